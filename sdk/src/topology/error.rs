//! Why a topology cannot be made.

use std::fmt::{self, Display, Formatter};

/// What is wrong with the sizes or pairs of a [`Topology`](super::Topology).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TopologyError {
    /// The topology would have no regions.
    Empty,
    /// The grid would have more regions than can be numbered.
    TooLarge {
        /// The columns asked for.
        columns: u32,
        /// The rows asked for.
        rows: u32,
    },
    /// A pair names a region that does not exist.
    NoSuchRegion {
        /// The pair.
        pair: (u32, u32),
        /// How many regions there are.
        regions: u32,
    },
    /// A pair names this region twice.
    SelfLoop(u32),
}

impl Display for TopologyError {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Empty => write!(out, "a topology needs at least one region"),
            Self::TooLarge { columns, rows } => {
                write!(out, "a grid of {columns} by {rows} has more than {} regions", u32::MAX)
            }
            Self::NoSuchRegion { pair: (a, b), regions } => {
                write!(out, "the pair ({a}, {b}) names region {}, which does not exist (there are {regions})", a.max(b))
            }
            Self::SelfLoop(region) => write!(out, "the pair ({region}, {region}) joins a region to itself"),
        }
    }
}

impl std::error::Error for TopologyError {}
