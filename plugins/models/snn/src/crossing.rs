//! When a membrane will next reach its threshold: a cheap upper bound on the potential, and a search for when the bound
//! is inconclusive.

use warphost_sdk::libm;

use crate::membrane::{Decaying, Membrane, Propagator, Propagators};

/// How many spans the bound is tried on. Each is √2 times the one before, and the last is infinite.
const SPANS: usize = 16;
/// The length of the first span, in membrane time constants.
const SHORTEST_SPAN: f64 = 1.0 / 32.0;
/// The share of its distance from the threshold that a neuron keeps free for the inputs to come.
const RESERVE: f64 = 0.25;
/// A search stops this many membrane time constants ahead, since input is likely to change what lies beyond.
const SEARCH_SPAN: f64 = 0.125;
/// A search also stops after this many steps, and goes on from there when the timer is due.
const SEARCH_STEPS: u32 = 64;

/// What a membrane does with no more input. Times count from now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Forecast {
    /// The potential reaches the threshold after this time.
    Spike(f64),
    /// The potential stays at least `headroom` mV below the threshold for a `span`, which may be infinite.
    Quiet { span: f64, headroom: f64 },
}

/// Spans of time, with what the bound needs to know of them. They are stored in columns, so that the processor tries
/// several spans at once.
#[derive(Default)]
struct Spans {
    length: [f64; SPANS],
    /// `kept`, `from_drive` and `from_inhibition` are the entries of each span's [`Propagator`] that give the
    /// potential.
    kept: [f64; SPANS],
    from_drive: [f64; SPANS],
    from_inhibition: [f64; SPANS],
    /// The most that a unit of excitation adds to the potential within the span.
    rise: [f64; SPANS],
}

impl Spans {
    fn new(rates: Decaying) -> Self {
        let (tau_m, ratio) = (1.0 / rates.potential, rates.excitation / rates.potential);
        let time_to_peak = tau_m * if ratio == 1.0 { 1.0 } else { libm::log(ratio) / (ratio - 1.0) };
        let mut length = std::array::from_fn(|span| tau_m * SHORTEST_SPAN * libm::exp2(span as f64 / 2.0));
        let mut ends = length.map(|length| Propagator::exact(rates, length));
        length[SPANS - 1] = f64::INFINITY;
        ends[SPANS - 1] = Propagator { from_drive: tau_m, ..Propagator::default() };
        Self {
            length,
            kept: ends.map(|end| end.kept.potential),
            from_drive: ends.map(|end| end.from_drive),
            from_inhibition: ends.map(|end| end.from_inhibition),
            rise: length.map(|length| Propagator::exact(rates, length.min(time_to_peak)).from_excitation),
        }
    }

    #[inline(always)]
    fn headroom(&self, membrane: Membrane, span: usize) -> f64 {
        let Membrane { potential, drive, inhibition, .. } = membrane;
        let end = self.kept[span] * potential + self.from_drive[span] * drive + self.from_inhibition[span] * inhibition;
        headroom(membrane, end, self.rise[span])
    }
}

/// Forecasts when a membrane will reach its threshold, for one set of time constants.
#[derive(Default)]
pub(crate) struct Forecaster {
    pub(crate) propagators: Propagators,
    /// The most that a unit of excitation ever adds to the potential.
    pub(crate) peak: f64,
    spans: Spans,
    tolerance: f64,
}

impl Forecaster {
    pub(crate) fn new(propagators: Propagators, tolerance: f64) -> Self {
        let spans = Spans::new(propagators.rates);
        Self { propagators, peak: spans.rise[SPANS - 1], spans, tolerance }
    }

    /// How far the potential is sure to stay below the threshold for a finite span. A negative result is inconclusive.
    pub(crate) fn headroom(&self, membrane: Membrane, span: f64) -> f64 {
        let end = self.propagators.advance(Membrane { excitation: 0.0, ..membrane }, span);
        headroom(membrane, end.potential, self.peak.min(span))
    }

    /// The longest span that the bound shows to be quiet with room to spare, or else the result of a search.
    pub(crate) fn forecast(&self, membrane: Membrane) -> Forecast {
        let wanted = RESERVE * membrane.potential.abs();
        // A longer span never has more headroom, so counting the spans that have enough finds the longest.
        let roomy: usize = (0..SPANS).map(|span| usize::from(self.spans.headroom(membrane, span) > wanted)).sum();
        match roomy.checked_sub(1) {
            Some(at) => Forecast::Quiet { span: self.spans.length[at], headroom: self.spans.headroom(membrane, at) },
            None => self.search(membrane),
        }
    }

    /// Closes in on the first crossing from below, in steps that cannot pass one.
    ///
    /// Multiplied by `exp(t / tau_m)`, the potential keeps its sign, and against `z = tau_m (exp(t / tau_m) - 1)` its
    /// slope is the sum of the currents. That sum grows only as inhibition fades, which is fastest now. So the
    /// potential lies under a parabola in `z`, and a step goes to that parabola's root. Near a crossing this is
    /// Newton's method.
    fn search(&self, mut membrane: Membrane) -> Forecast {
        let rates = self.propagators.rates;
        let mut time = 0.0;
        for _ in 0..SEARCH_STEPS {
            let Membrane { potential, drive, excitation, inhibition } = membrane;
            if potential > 0.0 {
                return Forecast::Spike(time);
            } else if drive + excitation <= 0.0 {
                return Forecast::Quiet { span: f64::INFINITY, headroom: 0.0 };
            }
            let (gap, slope) = (potential.abs(), drive + excitation + inhibition);
            let bend = inhibition.abs() * rates.inhibition;
            let root = (slope * slope + 2.0 * bend * gap).sqrt();
            let inverse_z = if slope > 0.0 { (slope + root) / (2.0 * gap) } else { bend / (root - slope) };
            // The step is a little less than the time that `z` stands for, as ln(1 + x) > 2x / (2 + x).
            let step = 1.0 / (inverse_z.max(0.0) + 0.5 * rates.potential);

            // The sum of the currents falls only as excitation fades, which gives a time by which the crossing is sure.
            let soon = self.tolerance.min(2.0 * step);
            let is_sure = soon * (slope - soon * excitation * rates.excitation) >= gap;
            if is_sure || time + step == time {
                return Forecast::Spike(time + step);
            }
            time += step;
            if time * rates.potential > SEARCH_SPAN {
                break;
            }
            membrane = self.propagators.advance(membrane, step);
        }
        Forecast::Quiet { span: time, headroom: 0.0 }
    }
}

/// A lower bound on how far the potential stays below the threshold during a span. With no excitation the current only
/// grows, so the potential is highest at one end of a span: now, or at `unexcited_end`. Each unit of excitation adds at
/// most `rise` to that.
#[inline(always)]
fn headroom(now: Membrane, unexcited_end: f64, rise: f64) -> f64 {
    let highest = if now.potential > unexcited_end { now.potential } else { unexcited_end };
    -highest - now.excitation * rise
}
