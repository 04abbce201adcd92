//! How much of a run a check has covered.

/// The part of one run in which a model was checked.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// How many events were checked.
    pub(crate) events: u64,
    /// The simulated time up to which they reach.
    pub(crate) reached: f64,
    /// The simulated time at which the run ends.
    pub(crate) until: f64,
}

impl Extent {
    /// The share of the run's simulated time that was checked.
    pub(crate) fn share(self) -> f64 {
        if self.reached < self.until { self.reached / self.until } else { 1.0 }
    }
}
