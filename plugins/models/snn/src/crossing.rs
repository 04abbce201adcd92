//! When a membrane will next reach its threshold: a cheap bound, and a search for when that says nothing.

use warphost_sdk::libm;

use crate::membrane::{Flow, Membrane, Propagator};

/// The longest and the shortest finite span that the bound is tried on, in membrane time constants, as powers of √2.
const LONGEST: i32 = 4;
const SHORTEST: i32 = -10;
/// The share of its distance from the threshold that a neuron keeps free for the inputs to come.
const RESERVE: f64 = 0.25;
/// A search stops this many membrane time constants ahead, since input is likely to change what lies beyond.
const SEARCH_SPAN: f64 = 0.125;
/// Or after so many steps. It goes on from there when the timer is due.
const SEARCH_STEPS: u32 = 64;

/// What a membrane does with no more input. Times count from now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outlook {
    /// It reaches the threshold after this time.
    Spike(f64),
    /// It stays at least `headroom` mV below the threshold for a `span`, which may be infinite.
    Quiet { span: f64, headroom: f64 },
}

/// A span of time, with what the bound needs to know of it.
struct Span {
    length: f64,
    propagator: Propagator,
    /// The most that a unit of excitation adds to the potential within it.
    rise: f64,
}

/// Looks ahead, for one set of time constants.
#[derive(Default)]
pub(crate) struct Forecaster {
    pub(crate) flow: Flow,
    /// The most that a unit of excitation ever adds to the potential.
    pub(crate) peak: f64,
    /// From the shortest to an infinite one.
    spans: Vec<Span>,
    tolerance: f64,
}

impl Forecaster {
    pub(crate) fn new(flow: Flow, tolerance: f64) -> Self {
        let (rates, tau_m) = (flow.rates, 1.0 / flow.rates.potential);
        let ratio = rates.excitation / rates.potential;
        let time_to_peak = tau_m * if ratio == 1.0 { 1.0 } else { libm::log(ratio) / (ratio - 1.0) };
        let rise = |length: f64| Propagator::exact(rates, length.min(time_to_peak)).from_excitation;
        let lengths = (SHORTEST..=LONGEST).map(|power| tau_m * libm::exp2(f64::from(power) / 2.0));
        let finite = lengths.map(|length| (length, Propagator::exact(rates, length)));
        let spans = finite.chain([(f64::INFINITY, Propagator { from_drive: tau_m, ..Propagator::default() })]);
        let spans = spans.map(|(length, propagator)| Span { length, propagator, rise: rise(length) }).collect();
        Self { flow, peak: rise(f64::INFINITY), spans, tolerance }
    }

    /// How far the potential is sure to stay below the threshold for a finite span. If negative, it says nothing.
    pub(crate) fn headroom(&self, membrane: Membrane, span: f64) -> f64 {
        let end = self.flow.advance(Membrane { excitation: 0.0, ..membrane }, span);
        headroom(membrane, end, self.peak.min(span))
    }

    /// The longest span that the bound shows to be quiet with room to spare, or else the result of a search.
    pub(crate) fn outlook(&self, membrane: Membrane) -> Outlook {
        let unexcited = Membrane { excitation: 0.0, ..membrane };
        let within = |span: &Span| headroom(membrane, span.propagator.apply(unexcited), span.rise);
        let wanted = RESERVE * membrane.potential.abs();
        match self.spans[..self.spans.partition_point(|span| within(span) > wanted)].last() {
            Some(span) => Outlook::Quiet { span: span.length, headroom: within(span) },
            None => self.search(membrane),
        }
    }

    /// Closes in on the first crossing from below, in steps that cannot pass one.
    ///
    /// Times `exp(t / tau_m)` the potential keeps its sign, and against `z = tau_m (exp(t / tau_m) - 1)` its slope is the
    /// sum of the currents. That sum grows only as inhibition fades, which is fastest now. So the potential lies under a
    /// parabola in `z`, and a step goes to that parabola's root. Near a crossing this is Newton's method.
    fn search(&self, mut membrane: Membrane) -> Outlook {
        let rates = self.flow.rates;
        let mut time = 0.0;
        for _ in 0..SEARCH_STEPS {
            let Membrane { potential, drive, excitation, inhibition } = membrane;
            if potential > 0.0 {
                return Outlook::Spike(time);
            } else if drive + excitation <= 0.0 {
                return Outlook::Quiet { span: f64::INFINITY, headroom: 0.0 };
            }
            let (gap, slope) = (potential.abs(), drive + excitation + inhibition);
            let bend = inhibition.abs() * rates.inhibition;
            let root = (slope * slope + 2.0 * bend * gap).sqrt();
            let inverse_z = if slope > 0.0 { (slope + root) / (2.0 * gap) } else { bend / (root - slope) };
            // A little less than the time that `z` stands for, as ln(1 + x) > 2x / (2 + x).
            let step = 1.0 / (inverse_z.max(0.0) + 0.5 * rates.potential);

            // The sum falls only as excitation fades, which gives a time by which the crossing is sure.
            let soon = self.tolerance.min(2.0 * step);
            let is_sure = soon * (slope - soon * excitation * rates.excitation) >= gap;
            if is_sure || time + step == time {
                return Outlook::Spike(time + step);
            }
            time += step;
            if time * rates.potential > SEARCH_SPAN {
                break;
            }
            membrane = self.flow.advance(membrane, step);
        }
        Outlook::Quiet { span: time, headroom: 0.0 }
    }
}

/// The bound. With no excitation the current only grows, so the potential is highest at one end of a span: now, or at
/// `unexcited_end`. Each unit of excitation adds at most `rise` to that.
#[inline(always)]
fn headroom(now: Membrane, unexcited_end: Membrane, rise: f64) -> f64 {
    -now.potential.max(unexcited_end.potential) - now.excitation * rise
}
