//! Agents that live in the regions of a [`Topology`], and move, meet, are born and die.
//!
//! The interface has the abilities of RAMSES's (Cingolani, Pellegrini and Quaglia). An [`AgentModel`] is an ordinary
//! [`Model`](crate::model::Model) to the host, so it keeps the same contract and runs under every synchronizer.
//!
//! ```
//! use warphost_sdk::agents::prelude::*;
//!
//! /// Walkers leave footprints.
//! #[derive(Params)]
//! struct Walk {
//!     /// How many walkers there are.
//!     #[param(default = 100)]
//!     walkers: u32,
//! }
//!
//! #[derive(Clone, Serialize, Deserialize)]
//! struct Step;
//!
//! impl AgentModel for Walk {
//!     type Agent = ();
//!     type Action = Step;
//!     type Place = u64;
//!     type Update = ();
//!
//!     fn topology(&self) -> Result<Topology, Error> { Ok(Topology::hexagonal(16, 16)?) }
//!
//!     fn agents(&self) -> u32 { self.walkers }
//!
//!     fn start(&self, scene: &mut Scene<Self>) { scene.schedule(0.0, Step); }
//!
//!     fn act(&self, _: &mut (), step: Step, scene: &mut Scene<Self>) {
//!         *scene.place_mut() += 1;
//!         scene.schedule(1.0, step);
//!         if let Some(next) = scene.random_neighbour() {
//!             scene.move_to(next, 0.0);
//!         }
//!     }
//! }
//!
//! export_agents!(Walk);
//! ```
//!
//! # Order
//!
//! Within one time, generation and region, updates come first, then arrivals, then actions. An agent's actions for one
//! time run in the order in which it scheduled them, each in a generation of its own.

mod adapter;
mod agenda;
mod layer;
mod others;
mod scene;
mod seat;
mod turn;

use std::fmt::{self, Display, Formatter};

#[doc(hidden)]
pub use layer::Layer;
pub use scene::{Scene, Site, Turn};
pub use seat::Peer;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::model::{
    Canvas, Chart, Column, Footprint, Picture, Preparation, RegionId, Reversible, StatisticInfo, Stream, TableInfo,
};
use crate::panics::breach;
use crate::params::{IntoValue, Params, Value};
use crate::topology::Topology;

/// The names that an agent model needs.
pub mod prelude {
    pub use serde::{Deserialize, Serialize};

    pub use super::{AgentId, AgentModel, Peer, Scene, Site};
    pub use crate::model::{
        Canvas, Column, Counter, Draw, Footprint, Picture, Preparation, RegionId, Row, Statistic, StatisticInfo,
        Stream, TableInfo,
    };
    pub use crate::params::Params;
    pub use crate::topology::{Neighbourhood, Topology};
    pub use crate::{Error, export_agents, libm};
}

/// Exports an [`AgentModel`](crate::agents::AgentModel) from this crate, under the package's name.
#[macro_export]
macro_rules! export_agents {
    ($model:ty) => {
        $crate::export_model!($crate::agents::Layer<$model>);
    };
}

/// An agent's name, which it keeps wherever it goes and which no other ever has.
///
/// The first agents are numbered from 0. Those born later have higher numbers, with gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AgentId(pub u64);

impl Display for AgentId {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl IntoValue for AgentId {
    fn to_value(&self) -> Value {
        self.0.to_value()
    }
}

/// A region's view of the end of a run, in which it can observe and record.
pub type Ending<'a, M> = crate::model::Ending<'a, Layer<M>>;

/// A model of agents in regions. The value that implements this trait holds the parameters and whatever else never
/// changes during a run.
pub trait AgentModel: Params + Send + Sync + 'static {
    /// What each agent remembers. It is encoded for each move.
    type Agent: Clone + Serialize + DeserializeOwned + Send + Sync + 'static;

    /// What an agent can have on its agenda.
    type Action: Clone + Serialize + DeserializeOwned + Send + Sync + 'static;

    /// What each region remembers apart from its agents, or `()`. Derive `Clone` or [`Reversible`] for it.
    type Place: Default + Reversible + Serialize + DeserializeOwned + Send + Sync + 'static;

    /// What can happen to a region with no agent's doing, or `()`.
    type Update: Serialize + DeserializeOwned + 'static;

    /// The counters: [`Counter::ALL`](crate::model::Counter::ALL) of an enum.
    const COUNTERS: &'static [Column] = &[];

    /// The tables: [`Row::TABLE`](crate::model::Row::TABLE) of each kind of row.
    const TABLES: &'static [TableInfo] = &[];

    /// The statistics: [`Statistic::ALL`](crate::model::Statistic::ALL) of an enum.
    const STATISTICS: &'static [StatisticInfo] = &[];

    /// Whether the model defines [`Self::core_of_agent`] or [`Self::core_of_place`]. With neither, every rollback is
    /// precise.
    const HAS_CORE: bool = false;

    /// Checks the parameters and reads input files, as [`Model::prepare`](crate::model::Model::prepare) does. Called
    /// once, before any other method.
    fn prepare(&mut self, _preparation: &mut Preparation) -> Result<(), Error> {
        Ok(())
    }

    /// The regions, and which are adjacent. Called once.
    fn topology(&self) -> Result<Topology, Error>;

    /// How many agents there are at the start. There may be none.
    fn agents(&self) -> u32;

    /// The region in which one of the first agents starts. The stream is that agent's alone, and follows from the run's
    /// seed.
    fn position(&self, _agent: AgentId, topology: &Topology, stream: &mut Stream) -> RegionId {
        RegionId(stream.below(topology.regions()))
    }

    /// The time at which a run ends unless the user says otherwise.
    fn until(&self) -> f64 {
        100.0
    }

    /// The least time that a move takes, and the least delay of an update for another region. See
    /// [`Model::lookahead`](crate::model::Model::lookahead).
    fn lookahead(&self) -> f64 {
        0.0
    }

    /// About how much memory the model needs. An agent has one pending event, however long its agenda.
    fn footprint(&self) -> Footprint {
        Footprint::events(self.agents().into())
    }

    /// Sets up a region before its first agents start. The region's place has its default value until then.
    fn start_place(&self, _site: &mut Site<Self>) {}

    /// Returns the initial state of one of the first agents. A region's agents start in the order of their ids, and
    /// each sees the earlier ones.
    fn start(&self, scene: &mut Scene<Self>) -> Self::Agent;

    /// Carries out an action that is due. For an interaction, [`Scene::partner`] is the other agent.
    fn act(&self, agent: &mut Self::Agent, action: Self::Action, scene: &mut Scene<Self>);

    /// Called when an agent has moved here from another region, before any action that fell due on the way.
    fn arrive(&self, _agent: &mut Self::Agent, _from: RegionId, _scene: &mut Scene<Self>) {}

    /// Called in place of [`Self::act`] when an interaction is due and the partner is elsewhere, travelling or dead.
    /// By default that fails the run.
    fn miss(&self, _agent: &mut Self::Agent, partner: AgentId, _action: Self::Action, scene: &mut Scene<Self>) {
        let (id, region) = (scene.id(), scene.region().0);
        breach(format!(
            "had an interaction due between agent {id} and agent {partner}, which is not in region {region}; \
             define `AgentModel::miss` to allow that"
        ))
    }

    /// Carries out an update that is due. A model that [schedules](Scene::schedule_update) any has to define it.
    fn update(&self, _update: Self::Update, _site: &mut Site<Self>) {
        breach("got an update, but the model does not define `AgentModel::update`".into())
    }

    /// Shows a region's place the end of the run, as [`Model::at_end`](crate::model::Model::at_end) does.
    fn place_at_end(&self, _place: &Self::Place, _ending: &mut Ending<Self>) {}

    /// Shows an agent the end of the run, after its region's place. An agent that is travelling is not shown it.
    fn agent_at_end(&self, _id: AgentId, _agent: &Self::Agent, _ending: &mut Ending<Self>) {}

    /// Lets a region adapt to the parameters of a branch, as [`Model::at_branch`](crate::model::Model::at_branch) does.
    fn place_at_branch(&self, _before: &Self, _site: &mut Site<Self>) {}

    /// Lets an agent adapt to the parameters of a branch, after its region. An agent that is travelling is left out.
    fn agent_at_branch(&self, _before: &Self, _agent: &mut Self::Agent, _scene: &mut Scene<Self>) {}

    /// A copy of an agent with all but its [core](crate::model::Model::core) left blank, or `None` to have the agent
    /// saved whole. The agent's id and agenda are always kept.
    fn core_of_agent(&self, _agent: &Self::Agent) -> Option<Self::Agent> {
        None
    }

    /// Makes up what [`Self::core_of_agent`] left blank. `next` is the first action on the agent's agenda, with its
    /// time. The rebuilt agent has to cope with every action on its agenda.
    fn rebuild_agent(&self, _core: &mut Self::Agent, _next: Option<(f64, &Self::Action)>, _stream: &mut Stream) {}

    /// A copy of a place with all but its [core](crate::model::Model::core) left blank, or `None` to have the place
    /// saved whole.
    fn core_of_place(&self, _place: &Self::Place) -> Option<Self::Place> {
        None
    }

    /// Makes up what [`Self::core_of_place`] left blank, as [`Model::rebuild`](crate::model::Model::rebuild) does.
    fn rebuild_place(&self, _core: &mut Self::Place, _stream: &mut Stream) {}

    /// Asked before each event that might be saved approximately. While the answer is false for a region's place, that
    /// place and the agents there are saved whole.
    fn allows_approximation(&self, _place: &Self::Place) -> bool {
        true
    }

    /// The unit of time for the axes of the report, such as `days`.
    fn time_unit(&self) -> &str {
        ""
    }

    /// The charts of the report that several counters share. Any other counter has a chart of its own.
    fn shared_charts(&self) -> Vec<Chart> {
        Vec::new()
    }

    /// The pictures for the report, which the drawing functions number from 0.
    fn pictures(&self) -> Vec<Picture> {
        Vec::new()
    }

    /// Draws a region that has these [coordinates](Topology::coordinates).
    fn draw_place(&self, _place: &Self::Place, _at: (u32, u32), _canvas: &mut Canvas) {}

    /// Draws an agent in the region that has these coordinates. An agent that is travelling is not drawn.
    fn draw_agent(&self, _agent: &Self::Agent, _at: (u32, u32), _canvas: &mut Canvas) {}
}
