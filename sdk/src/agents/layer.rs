//! The type that wraps an [`AgentModel`] for the host, and its events.

use serde::{Deserialize, Serialize};

use super::{AgentId, AgentModel};
use crate::model::RegionId;
use crate::topology::Topology;

/// What [`export_agents!`](crate::export_agents) exports.
pub struct Layer<M> {
    pub(super) model: M,
    /// The model's topology; `None` until the model is prepared.
    pub(super) topology: Option<Topology>,
    /// The first agents as (region, id), in the order of their seats.
    pub(super) first: Vec<(u32, u32)>,
}

/// The events of an agent model. At equal stamps in one region, they are handled in the order of these variants.
#[derive(Serialize, Deserialize)]
pub enum Event<U, R> {
    /// An update of a region, sent to the region's register.
    Update(U),
    /// An agent's arrival, sent to the register of its new region, which finds the traveller a seat.
    Arrival { from: RegionId, traveller: R },
    /// The timer of the next item on an agenda.
    Action,
}

/// Equality serves only to find an event in `Model::TIMERS`, so only `Action` equals anything.
impl<U, R> PartialEq for Event<U, R> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Action, Self::Action))
    }
}

impl<M: AgentModel> Layer<M> {
    #[inline]
    pub(super) fn topology(&self) -> &Topology {
        self.topology.as_ref().expect("a model is prepared first")
    }

    #[inline]
    pub(super) fn lookahead(&self) -> f64 {
        self.model.lookahead()
    }

    /// The id of the next agent born in a region that has had `births` births. Regions share no counter, so their ids
    /// are interleaved.
    pub(super) fn newborn_id(&self, RegionId(region): RegionId, births: u64) -> Option<AgentId> {
        let offset = self.first.len() as u64 + u64::from(region);
        births.checked_mul(self.topology().regions().into())?.checked_add(offset).map(AgentId)
    }
}
