//! The kernel: entities, event sets, workers, rollback and commit. It knows nothing of files or terminals.
//!
//! A [`Simulation`] is either at rest, when one thread owns all of it, or in a *phase*, when each worker thread runs the
//! synchronizer's loop and the calling thread supervises.

mod antis;
mod balance;
mod collector;
mod control;
mod event;
mod event_set;
mod failure;
mod figures;
mod ledger;
mod log;
mod model;
mod overseer;
mod parcel;
mod partition;
mod phase;
mod pilot;
mod placement;
mod policies;
mod publication;
mod queue;
mod ranks;
mod samples;
mod saving;
mod setup;
mod shape;
mod simulation;
mod specimen;
mod splits;
mod supervisor;
mod synchronizer;
mod threads;
mod trace;
mod worker;
mod world;

pub use event::Event;
pub use failure::Failure;
pub use figures::{Activity, Counts, Decision, WorkerFigures};
pub use model::{Model, ModelTables};
pub use phase::STACK_BYTES;
pub use pilot::{Logbook, Move, Stint};
pub use placement::MAX_THREADS;
pub use policies::{Balance, EventSets, Policies, Rollback, StateSaving, StragglerCheck};
pub use ranks::{Packet, Ranks, Reader, Topic, Traffic, Transport, poll};
pub use samples::Samples;
pub use setup::bytes_needed;
pub use shape::Shape;
pub use simulation::{Image, Options, Simulation, Statistics, Totals};
pub use specimen::{Outcome, Specimen};
pub use supervisor::{Directive, Progress, Supervisor};
pub use synchronizer::{Lineup, Synchronizer};
pub use trace::TraceFilter;
pub use worker::HOST;
