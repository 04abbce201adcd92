//! The kernel: entities, event sets, workers, rollback and commit. It knows nothing of files or terminals.
//!
//! A [`Simulation`] is either at *rest*, when one thread owns all of it, or in a *phase*, when each worker thread runs
//! the synchronizer's loop and the calling thread supervises. `docs/architecture.md` says where to start reading.
//!
//! The folders are layers. This table has the lowest first, and a folder imports only those that come before it.
//!
//! | Folder | Job |
//! |---|---|
//! | `base` | Events and their order, anti-messages, failures, and the ids of log records. |
//! | `comm` | Mailboxes, parking and reductions between threads; packets between ranks. |
//! | `config` | A run's options and policies, and perturbation for tests. |
//! | `model` | An instance of a model plugin, and the shape that saved states have to fit. |
//! | `placement` | Which worker owns which region, and the graph partitioner. |
//! | `pending` | Event sets. |
//! | `state` | The entities' memory, the effects of handlers, and the safe ways into a region. |
//! | `output` | Committed output on its way to the supervisor, and the figures of what workers did. |
//! | `rollback` | The log of uncommitted events, and the choice of how states are saved. |
//! | `policy` | Decisions from measurements: the synchronizer, load balancing, and the width of slices. |
//! | `phase` | What the workers share while they run: the fence, the communicator, and the shared queue. |
//! | `worker` | One worker thread, and the tables through which a synchronizer drives it. |
//! | `engine` | A whole run: set-up, phases, rests and plans. |
//!
//! To follow an event that is rolled back, read in this order. `worker/mail/outbox.rs` routes the event, and
//! `worker/pinned/batch.rs` executes it and later stops at a straggler. `worker/pool/claims.rs` claims the straggler
//! and rolls its region back, for which `rollback/log` undoes the event and makes its anti-messages. `worker/commit.rs`
//! commits the event once it has run again, and `output/collector.rs` puts its output in order.

mod base;
mod comm;
mod config;
mod engine;
mod model;
mod output;
mod pending;
mod phase;
mod placement;
mod policy;
mod rollback;
mod state;
mod worker;

pub use base::{Event, Failure};
pub use comm::{Packet, Ranks, Reader, Topic, Transport, poll};
pub use config::{Balance, EventSets, Options, Policies, Rollback, Samples, StateSaving, StragglerCheck, TraceFilter};
pub(crate) use engine::{Branch, Start, wrap_workers};
pub use engine::{Outcome, STACK_BYTES, SavedRun, Simulation, Stepper, Totals, bytes_needed};
pub use model::{Model, ModelTables, Shape};
pub use output::{Activity, Counts, Decision, Directive, Progress, Statistics, Supervisor, Traffic, WorkerFigures};
pub use placement::MAX_THREADS;
pub use policy::{Logbook, Move, Stint};
pub(crate) use state::{Sighting, Standing, sighting};
pub use worker::{HOST, Lineup, Synchronizer};

// The released names of these types.
#[doc(hidden)]
pub use engine::{SavedRun as Image, Stepper as Specimen};
