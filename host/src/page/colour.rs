//! The colours of charts.

use std::fmt;

/// The most lines in one chart that can be told apart by colours with no order.
pub(crate) const MAX_LINES: usize = 8;
/// Okabe and Ito's colours, which colour-blind readers can tell apart, with a darker yellow and two greys.
const DISTINCT: [u32; MAX_LINES + 1] =
    [0x0072b2, 0xe69f00, 0xd55e00, 0x009e73, 0xcc79a7, 0x56b4e9, 0x444444, 0x9a9a00, 0xbbbbbb];
/// A ramp from dark blue through green to yellow, whose lightness rises steadily.
const RAMP: [u32; 5] = [0x30205c, 0x32608d, 0x21918c, 0x5ec962, 0xe8d830];

/// A colour as `0xRRGGBB`. It is shown as CSS writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub(crate) u32);

impl Colour {
    pub(crate) const FIRST: Self = Self(DISTINCT[0]);

    /// One of the colours that have no order. They repeat after the ninth.
    pub(crate) fn nth(index: usize) -> Self {
        Self(DISTINCT[index % DISTINCT.len()])
    }

    /// The colour of one of `count` things, which no other of them has.
    pub(crate) fn among(index: usize, count: usize) -> Self {
        if count <= MAX_LINES { Self::nth(index) } else { Self::ramp(index as f64 / (count - 1) as f64) }
    }

    /// The colour at a share of the way along the ramp.
    pub(super) fn ramp(share: f64) -> Self {
        let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
        let [from, to] = [place.floor(), place.ceil()].map(|stop| RAMP[stop as usize].to_be_bytes());
        let mix =
            |at: usize| (f64::from(from[at]) + (f64::from(to[at]) - f64::from(from[at])) * place.fract()).round() as u8;
        Self(u32::from_be_bytes(std::array::from_fn(mix)))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0 & 0xff_ffff)
    }
}
