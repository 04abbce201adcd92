//! What a model can see and do at the end of a run.

use std::fmt::Display;

use warphost_abi::{EntityId, RegionId};

use super::{Context, Model, Row, Statistic};

/// One entity's view of the end of a run, in [`Model::at_end`]. It can read states and give output, and nothing else.
pub struct Ending<'a, M: Model> {
    pub(super) cx: Context<'a, M>,
    /// Set by the default of [`Model::at_end`], which spares a model without the hook a pass over its entities.
    pub(super) has_no_hook: bool,
}

impl<M: Model> Ending<'_, M> {
    /// The time at which the run ends.
    pub fn now(&self) -> f64 {
        self.cx.now()
    }

    /// This entity's address.
    pub fn id(&self) -> EntityId {
        self.cx.id()
    }

    /// This entity's region.
    pub fn region(&self) -> RegionId {
        self.cx.region()
    }

    /// See [`Context::seats`].
    pub fn seats(&self) -> u32 {
        self.cx.seats()
    }

    /// See [`Context::number`].
    pub fn number(&self) -> Option<u32> {
        self.cx.number()
    }

    /// Reads the state of another entity of this region.
    pub fn peek(&self, entity: EntityId) -> &M::State {
        self.cx.peek(entity)
    }

    /// See [`Context::observe`].
    pub fn observe<S: Statistic>(&mut self, statistic: S, value: f64) {
        self.cx.observe(statistic, value);
    }

    /// Adds a row to a table, after the rows of all events.
    pub fn record<R: Row>(&mut self, row: R) {
        self.cx.record(row);
    }

    /// See [`Context::log`].
    pub fn log(&mut self, line: impl Display) {
        self.cx.log(line);
    }
}
