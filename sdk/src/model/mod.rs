//! Models: entities with state, which handle events.
//!
//! An *entity* is a state, a random stream, timers and an address. A *region* is a group of entities that a handler
//! may read and write directly, through [`Context::peek`] and [`Context::visit`]. Anything else is reached by
//! [`Context::send`]. Regions depend on the model and its input alone; the host assigns them to threads.

mod agenda;
mod chart;
#[allow(unsafe_code)]
mod context;
mod draw;
mod ending;
mod foresight;
#[allow(unsafe_code)]
mod handler;
#[allow(unsafe_code)]
mod hooks;
#[allow(unsafe_code)]
mod instance;
mod links;
mod output;
mod payload;
mod picture;
mod preparation;
mod regions;
mod reversible;
#[allow(unsafe_code)]
mod rollback;
mod schema;
#[allow(unsafe_code)]
mod shim;
#[allow(unsafe_code)]
mod slot;
mod steps;
#[allow(unsafe_code)]
mod streak;
mod subscriptions;

pub use agenda::{Agenda, Ticket};
pub use chart::Chart;
pub use context::Context;
pub use draw::Draw;
pub use ending::Ending;
pub use foresight::Foresight;
pub use links::Links;
#[doc(hidden)]
pub use links::{LinkLists, check_graph};
pub use output::{Counter, Row, Statistic};
#[doc(hidden)]
pub use output::{column, statistic, table};
pub use picture::{Canvas, Picture};
pub use preparation::Preparation;
pub use regions::Regions;
#[doc(hidden)]
pub use reversible::FieldSealer;
pub use reversible::Reversible;
pub use rollback::{States, Straggler};
use serde::Serialize;
use serde::de::DeserializeOwned;
#[doc(hidden)]
pub use shim::{extensions, requires};
pub use steps::StepClock;
pub use subscriptions::{Subscriptions, SubscriptionsBuilder};
pub use warphost_abi::model::{Column, TableInfo};
pub use warphost_abi::statistics::StatisticInfo;
pub use warphost_abi::{EntityId, RegionId};
pub use warphost_derive::{Counter, Reversible, Row, Statistic};

use crate::Error;
use crate::params::Params;
pub use crate::stream::Stream;

/// A simulation model. The value that implements this trait holds the parameters and whatever else never changes during
/// a run.
pub trait Model: Params + Send + Sync + 'static {
    /// What each entity remembers. Derive `Serialize`, `Deserialize`, and `Clone` or [`Reversible`] for it. The
    /// encoding does not describe itself, so serde's `untagged`, `tag`, `flatten` and `skip_serializing_if` cannot be
    /// read back.
    type State: Reversible + Serialize + DeserializeOwned + Send + Sync + 'static;

    /// What entities send each other.
    type Event: Serialize + DeserializeOwned + 'static;

    /// Each entity's timers, given as the events that they deliver. See [`Context::set_timer`].
    const TIMERS: &'static [Self::Event] = &[];

    /// The counters: [`Counter::ALL`] of an enum.
    const COUNTERS: &'static [Column] = &[];

    /// The tables: [`Row::TABLE`] of each kind of row.
    const TABLES: &'static [TableInfo] = &[];

    /// The statistics: [`Statistic::ALL`] of an enum.
    const STATISTICS: &'static [StatisticInfo] = &[];

    /// Whether the model defines [`Model::core`]. Without a core, every rollback is precise.
    const HAS_CORE: bool = false;

    /// Whether the model defines [`Model::foresee`].
    const HAS_FORESIGHT: bool = false;

    /// Checks the parameters against each other, reads input files and fills in what follows from them. Called once,
    /// before any other method. The summary reports the parameters as this method leaves them.
    fn prepare(&mut self, _preparation: &mut Preparation) -> Result<(), Error> {
        Ok(())
    }

    /// How many entities there are at the start.
    fn entities(&self) -> u32;

    /// How the entities are grouped into regions.
    fn regions(&self) -> Regions {
        Regions::OnePerEntity
    }

    /// The time at which a run ends unless the user says otherwise.
    fn until(&self) -> f64 {
        100.0
    }

    /// The least delay of a message to another region. It lets a synchronizer know that events are safe. A handler
    /// that sends sooner fails under every synchronizer; set-up is exempt.
    fn lookahead(&self) -> f64 {
        0.0
    }

    /// Which regions send to each other, or `None` if any may send to any other. The host then keeps linked regions on
    /// one thread as far as it can. A handler that sends where there is no link fails under every synchronizer; set-up
    /// is exempt.
    fn links(&self) -> Option<Links> {
        None
    }

    /// Who hears what an entity [publishes](Context::publish). Build the subscriptions in [`Model::prepare`].
    fn subscriptions(&self) -> Option<Subscriptions> {
        None
    }

    /// About how much memory the model needs, so that a run that cannot fit is refused before it starts.
    fn footprint(&self) -> Footprint {
        Footprint::events(u64::from(self.entities()) * Self::TIMERS.len().max(1) as u64)
    }

    /// Returns an entity's initial state. This method may draw random numbers, send, set timers and count, but cannot
    /// reach other entities yet.
    fn start(&self, cx: &mut Context<Self>) -> Self::State;

    /// The second step of set-up, with direct access: called for each of a region's entities in order, once they
    /// have all started.
    fn connect(&self, _state: &mut Self::State, _cx: &mut Context<Self>) {}

    /// Handles a message, or the event of a timer.
    fn handle(&self, state: &mut Self::State, event: Self::Event, cx: &mut Context<Self>);

    /// Called for every entity when a run ends, in the order of regions and seats, to observe and record what the final
    /// states hold. A run that is resumed later goes on as if this had not been called.
    fn at_end(&self, _state: &Self::State, ending: &mut Ending<Self>) {
        ending.has_no_hook = true;
    }

    /// Called for every entity when `--from` branches off a saved state with changed parameters, so that a policy can
    /// start there. It may do all that [`Model::connect`] may, at the time of the saved state and after all its events.
    ///
    /// `before` has the parameters as they were. It is not prepared, so its skipped fields have their defaults.
    fn at_branch(&self, _before: &Self, _state: &mut Self::State, _cx: &mut Context<Self>) {}

    /// Called a few events before `event` is probably handled, so that the model can [prefetch](Foresight::prefetch)
    /// the entities that the handler will reach. The host is free not to call this method, and calls it when the
    /// entities are too many for the cache.
    fn foresee(&self, _state: &Self::State, _event: Self::Event, _foresight: &mut Foresight<Self>) {}

    /// For `--rollback approximate`: a copy of a state with only its *core*, and the rest left blank; or `None` to have
    /// this state saved whole. The core is all that counters, pending events and other entities depend on. The stream
    /// and the timers are always kept.
    fn core(&self, _state: &Self::State) -> Option<Self::State> {
        None
    }

    /// Makes up what [`Model::core`] left blank, when an event is undone. The stream is not the entity's own. A
    /// [logging container](crate::logged) has to get back the length or keys that it had.
    fn rebuild(&self, _core: &mut Self::State, _stream: &mut Stream) {}

    /// Asked before each event that might be saved approximately. While the answer for a region is false, the states
    /// there are saved whole.
    fn allows_approximation(&self, _region: &States<Self>) -> bool {
        true
    }

    /// For `--straggler-check substate`: whether a late message needs no rollback, since the next event of its entity
    /// that left a [summary](Context::summarize) would have *absorbed* it.
    ///
    /// Returning true promises three things: the message sends, counts and records nothing; the events up to and
    /// including the absorbing event do the same with the message as without it; and the region is the same afterwards.
    /// The promise has to hold whichever other harmless messages arrive or are cancelled. `host verify` tests it.
    fn is_harmless(&self, _straggler: Straggler<Self>) -> bool {
        false
    }

    /// The unit of time for the axes of the report, such as `days`.
    fn time_unit(&self) -> &str {
        ""
    }

    /// The charts of the report that several counters share. Any other counter has a chart of its own.
    fn shared_charts(&self) -> Vec<Chart> {
        Vec::new()
    }

    /// The pictures for the report, which [`Model::draw`] numbers from 0.
    fn pictures(&self) -> Vec<Picture> {
        Vec::new()
    }

    /// Draws one entity. Called for every entity at some of the sample times, with their committed states.
    fn draw(&self, _state: &Self::State, _canvas: &mut Canvas) {}
}

/// A model's estimate of the memory that it needs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Footprint {
    /// How many messages and timers are pending at once.
    pub pending_events: u64,
    /// How many bytes all states own on the heap.
    pub heap_bytes: u64,
}

impl Footprint {
    /// A footprint with this many pending events, and states that own nothing on the heap.
    pub fn events(pending_events: u64) -> Self {
        Self { pending_events, heap_bytes: 0 }
    }

    /// This footprint, with states that own `heap_bytes` bytes on the heap in total.
    pub fn with_heap(self, heap_bytes: u64) -> Self {
        Self { heap_bytes, ..self }
    }
}
