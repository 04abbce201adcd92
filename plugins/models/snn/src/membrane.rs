//! The exact course of a membrane between events.
//!
//! The equations are linear, so a lapse of time is a matrix, the *propagator*. A propagator is computed as the product
//! of a tabulated one, for whole steps, and a short power series for the rest of the lapse. The result is exact up to
//! rounding, and needs no exponential.

use warphost_sdk::prelude::*;

/// How many of the table's steps make up the shortest time constant. Half a step leaves the series an error of 5e-17.
const STEPS_PER_TAU: f64 = 32.0;
const SERIES_TERMS: usize = 7;
const TABLE_STEPS: u32 = 1024;
/// Adding this constant rounds a number to a whole one and leaves the result in the lowest bits, faster than a
/// conversion does.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// A potential and what moves it. Currents are divided by the capacitance, and so are in mV/ms:
///
/// `potential' = -potential / tau_m + drive + excitation + inhibition`
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Membrane {
    /// The potential in mV above the threshold, which makes it most precise near the threshold.
    pub(crate) potential: f64,
    /// The constant current: the external current, less the leak at the threshold.
    pub(crate) drive: f64,
    /// The excitatory current, which is never negative.
    pub(crate) excitation: f64,
    /// The inhibitory current, which is never positive.
    pub(crate) inhibition: f64,
}

/// A value for each of the three things that decay.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decaying {
    pub(crate) potential: f64,
    pub(crate) excitation: f64,
    pub(crate) inhibition: f64,
}

/// What a lapse of time does to a membrane.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Propagator {
    /// The shares of the potential and of each current that remain after the lapse.
    pub(crate) kept: Decaying,
    /// The potential gained from a unit of each current.
    pub(crate) from_drive: f64,
    pub(crate) from_excitation: f64,
    pub(crate) from_inhibition: f64,
}

impl Propagator {
    /// The propagator for a lapse, from the closed form.
    pub(crate) fn exact(rates: Decaying, lapse: f64) -> Self {
        let kept = |rate: f64| libm::exp(-rate * lapse);
        // A difference of two exponentials, in a form that loses no precision where the rates are close or equal.
        let gain = |rate: f64| {
            let apart = (rate - rates.potential).abs();
            kept(rate.min(rates.potential)) * if apart > 0.0 { -libm::expm1(-apart * lapse) / apart } else { lapse }
        };
        Self {
            kept: Decaying {
                potential: kept(rates.potential),
                excitation: kept(rates.excitation),
                inhibition: kept(rates.inhibition),
            },
            from_drive: gain(0.0),
            from_excitation: gain(rates.excitation),
            from_inhibition: gain(rates.inhibition),
        }
    }

    /// The series' coefficient for the given power of the lapse, if `self` is the coefficient for the power before.
    fn next_term(&self, rates: Decaying, power: f64) -> Self {
        let gain = |gained: f64, current: f64| (current - rates.potential * gained) / power;
        Self {
            kept: Decaying {
                potential: -rates.potential * self.kept.potential / power,
                excitation: -rates.excitation * self.kept.excitation / power,
                inhibition: -rates.inhibition * self.kept.inhibition / power,
            },
            from_drive: gain(self.from_drive, if power == 1.0 { 1.0 } else { 0.0 }),
            from_excitation: gain(self.from_excitation, self.kept.excitation),
            from_inhibition: gain(self.from_inhibition, self.kept.inhibition),
        }
    }

    #[inline(always)]
    fn times_plus(self, factor: f64, term: &Self) -> Self {
        Self {
            kept: Decaying {
                potential: self.kept.potential * factor + term.kept.potential,
                excitation: self.kept.excitation * factor + term.kept.excitation,
                inhibition: self.kept.inhibition * factor + term.kept.inhibition,
            },
            from_drive: self.from_drive * factor + term.from_drive,
            from_excitation: self.from_excitation * factor + term.from_excitation,
            from_inhibition: self.from_inhibition * factor + term.from_inhibition,
        }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, Membrane { potential, drive, excitation, inhibition }: Membrane) -> Membrane {
        Membrane {
            potential: (self.kept.potential * potential + self.from_drive * drive)
                + (self.from_excitation * excitation + self.from_inhibition * inhibition),
            drive,
            excitation: self.kept.excitation * excitation,
            inhibition: self.kept.inhibition * inhibition,
        }
    }
}

/// The propagators for one set of time constants.
#[derive(Default)]
pub(crate) struct Propagators {
    /// The inverses of the time constants.
    pub(crate) rates: Decaying,
    step: f64,
    steps_per_ms: f64,
    /// The propagator for each whole number of steps.
    table: Vec<Propagator>,
    /// The power series of the propagator: the coefficient of each power of the lapse.
    series: [Propagator; SERIES_TERMS],
}

impl Propagators {
    pub(crate) fn new(rates: Decaying) -> Self {
        let steps_per_ms = STEPS_PER_TAU * rates.potential.max(rates.excitation).max(rates.inhibition);
        let step = 1.0 / steps_per_ms;
        let table: Vec<_> = (0..TABLE_STEPS).map(|steps| Propagator::exact(rates, f64::from(steps) * step)).collect();
        let mut series = [table[0]; SERIES_TERMS];
        (1..SERIES_TERMS).for_each(|power| series[power] = series[power - 1].next_term(rates, power as f64));
        Self { rates, step, steps_per_ms, table, series }
    }

    /// The membrane after a finite time with no input, as if it had no threshold.
    #[inline(always)]
    pub(crate) fn advance(&self, membrane: Membrane, lapse: f64) -> Membrane {
        let rounded = lapse * self.steps_per_ms + ROUNDER;
        let steps = usize::try_from(rounded.to_bits().wrapping_sub(ROUNDER.to_bits())).unwrap_or(usize::MAX);
        let Some(whole) = self.table.get(steps) else { return self.beyond_table(lapse).apply(membrane) };
        let rest = lapse - (rounded - ROUNDER) * self.step;
        // Estrin's scheme, in which few products wait for each other.
        let (terms, square) = (&self.series, rest * rest);
        let pair = |power: usize| terms[power + 1].times_plus(rest, &terms[power]);
        let (low, high) = (pair(2).times_plus(square, &pair(0)), terms[6].times_plus(square, &pair(4)));
        let part = high.times_plus(square * square, &low);
        part.apply(whole.apply(membrane))
    }

    #[cold]
    fn beyond_table(&self, lapse: f64) -> Propagator {
        Propagator::exact(self.rates, lapse)
    }
}
