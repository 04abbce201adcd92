//! The kernel: entities, event sets, workers, rollback and commit. It knows nothing of files or terminals.
//!
//! A [`Simulation`] is either at rest, when one thread owns all of it, or in a *phase*, when each worker thread runs the
//! synchronizer's loop and the calling thread supervises.

#![deny(unsafe_code)]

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
pub use engine::{Outcome, STACK_BYTES, SavedRun, Simulation, Stepper, Totals, bytes_needed};
pub use model::{Model, ModelTables, Shape};
pub use output::{Activity, Counts, Decision, Directive, Progress, Statistics, Supervisor, Traffic, WorkerFigures};
pub use placement::MAX_THREADS;
pub use policy::{Logbook, Move, Stint};
pub use worker::{HOST, Lineup, Synchronizer};

// The released names of these types.
#[doc(hidden)]
pub use engine::{SavedRun as Image, Stepper as Specimen};
