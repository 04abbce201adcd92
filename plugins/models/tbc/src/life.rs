//! Ages and deaths from causes other than the disease. All times are in days.

use warphost_sdk::agents::prelude::*;

pub(crate) const YEAR: f64 = 365.0;

/// The bands of age: where each starts and ends, and its daily rate of death.
const BANDS: [(f64, f64, f64); 3] =
    [(0.0, 10.0 * YEAR, 6.877e-7), (10.0 * YEAR, 65.0 * YEAR, 4.65e-6), (65.0 * YEAR, f64::INFINITY, 1.2299e-4)];

/// How much longer someone of this age lives.
pub(crate) fn days_left(age: f64, stream: &mut Stream) -> f64 {
    let (mut hazard, mut days) = (stream.exponential(1.0), 0.0);
    for (from, to, rate) in BANDS {
        let span = (to - age.max(from)).max(0.0).min(hazard / rate);
        days += span;
        hazard = (hazard - span * rate).max(0.0);
    }
    days
}

/// A random age in a population whose births have long matched its deaths, so that a run keeps the distribution.
pub(crate) fn age(stream: &mut Stream) -> f64 {
    // The density is the chance of living that long. Each band's part of the density is a truncated exponential.
    let mut alive = 1.0;
    let bands = BANDS.map(|(from, to, rate)| {
        let dying = -libm::expm1(-rate * (to - from));
        let days_lived = alive * dying / rate;
        alive *= 1.0 - dying;
        (days_lived, from, rate, dying)
    });
    let mut pick = stream.uniform() * bands.iter().map(|band| band.0).sum::<f64>();
    let is_picked = |band: &(f64, f64, f64, f64)| {
        pick -= band.0;
        pick < 0.0
    };
    let (_, from, rate, dying) = bands.iter().copied().find(is_picked).unwrap_or(bands[2]);
    from - libm::log1p(-dying * stream.uniform()) / rate
}
