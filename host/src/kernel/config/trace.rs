//! Choosing the committed events that are shown.

use std::ops::RangeInclusive;

use crate::kernel::base::EntityId;

/// Which events the supervisor hears of.
#[derive(Clone, Debug)]
pub struct TraceFilter {
    /// The times of the events that are shown.
    pub times: RangeInclusive<f64>,
    /// The entities whose events are shown. An empty list means all entities.
    pub entities: Vec<RangeInclusive<EntityId>>,
}

impl TraceFilter {
    /// Every event.
    pub const ALL: Self = Self { times: 0.0..=f64::INFINITY, entities: Vec::new() };

    /// Whether what an entity does at this time is shown.
    pub fn admits(&self, time: f64, entity: EntityId) -> bool {
        self.times.contains(&time)
            && (self.entities.is_empty() || self.entities.iter().any(|range| range.contains(&entity)))
    }
}
