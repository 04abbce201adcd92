//! Write a model or a synchronizer for warphost in safe Rust.
//!
//! `host new model NAME` and `host new sync NAME` start a plugin: a crate with `crate-type = ["cdylib"]` that depends
//! on this one. A model also depends on `serde`. A plugin is native code, and runs with the rights of whoever loads it.
//!
//! ```
//! use warphost_sdk::prelude::*;
//!
//! /// Jobs hop from server to server.
//! #[derive(Params)]
//! struct Hops {
//!     /// How many servers there are.
//!     #[param(default = 1024, min = 1)]
//!     servers: u32,
//! }
//!
//! #[derive(Serialize, Deserialize)]
//! struct Job;
//!
//! impl Model for Hops {
//!     type State = u64;
//!     type Event = Job;
//!
//!     fn entities(&self) -> u32 { self.servers }
//!
//!     fn start(&self, cx: &mut Context<Self>) -> u64 {
//!         cx.send(cx.id(), 0.0, Job);
//!         0
//!     }
//!
//!     fn handle(&self, served: &mut u64, job: Job, cx: &mut Context<Self>) {
//!         *served += 1;
//!         let (next, delay) = (cx.random_entity(), cx.exponential(1.0));
//!         cx.send(next, delay, job);
//!     }
//! }
//!
//! export_model!(Hops);
//! ```
//!
//! [`model`] has the rest of a model's contract, and [`sync`] a synchronizer's. [`logged`] has containers for large
//! states, and [`distribution`] the distributions that users can choose. [`agents`] is a layer for models whose agents move between the regions of a [`topology`].
//!
//! # The order of events
//!
//! Every synchronizer, on any number of threads, gives the result of handling events one at a time in this order:
//!
//! 1. by time;
//! 2. by generation: an event sent for its sender's own time (also through rounding) has the sender's generation plus
//!    one, and any other has zero, so a cause precedes its effect;
//! 3. by region;
//! 4. by the bytes of the payload, in which an enum's earlier variants come first (among its first 256);
//! 5. by seat;
//! 6. messages before timers, and timers in the order of [`Model::TIMERS`](model::Model::TIMERS).
//!
//! Events that are equal in all six respects are interchangeable. So events for one time are *not* handled first in,
//! first out. An [`Agenda`](model::Agenda) keeps the order in which an entity has scheduled its own.
//!
//! # What a handler must not do
//!
//! A handler may be run, undone and run again, on any thread. So a handler uses only its parameters, its states and its
//! [`Context`](model::Context): no globals, files, clocks or `HashMap` order. It takes its mathematics from [`libm`],
//! since the platform's `ln` varies with the processor. It must return or panic on any event, even one from a path that
//! never commits. `host verify` looks for breaches of these rules, and [`testing`] runs that check from a test.

// Only the modules that call across the ABI or touch the host's memory allow `unsafe`, each where it is declared.
#![deny(unsafe_code)]

// The code that the derives generate names this crate `warphost_sdk`, also when they are used inside it.
extern crate self as warphost_sdk;

#[cfg(panic = "abort")]
compile_error!(
    "a plugin has to unwind, since a handler may panic on a path that is rolled back; remove panic = \"abort\""
);

pub mod agents;
pub mod distribution;
pub mod logged;
pub mod model;
mod panics;
pub mod params;
mod stream;
pub mod sync;
pub mod testing;
pub mod topology;

pub use libm;
pub use rand_xoshiro::rand_core;
#[doc(hidden)]
pub use warphost_abi as abi;

/// What is wrong with a plugin's parameters or input. Any error or string converts into it, and the user sees its
/// message.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// The names that a model needs. A synchronizer takes its names from [`sync`].
pub mod prelude {
    pub use serde::{Deserialize, Serialize};

    pub use crate::logged::{LoggedGrid, LoggedMap, LoggedVec};
    pub use crate::model::{
        Canvas, Column, Context, Counter, Draw, EntityId, Footprint, Foresight, Links, Model, Picture, Preparation,
        RegionId, Regions, Reversible, Row, States, Statistic, StatisticInfo, StepClock, Straggler, Stream,
        Subscriptions, SubscriptionsBuilder, TableInfo,
    };
    pub use crate::params::Params;
    pub use crate::{Error, export_model, libm};
}

/// Exports a [`Model`](model::Model) from this crate, under the package's name.
#[macro_export]
macro_rules! export_model {
    ($model:ty) => {
        $crate::export_entry!($crate::model::extensions::<$model>(), $crate::model::requires::<$model>(), []);
    };
}

/// Exports a [`Synchronizer`](sync::Synchronizer) from this crate, under the package's name.
///
/// A crate that depends on other plugins names them, so that the host can tell which plugin in the library is the
/// crate's own: `export_sync!(Hybrid, builds_on = [timewarp, window_racer])`.
#[macro_export]
macro_rules! export_sync {
    ($sync:ty $(, builds_on = [$($other:ident),*])?) => {
        $crate::export_entry!($crate::sync::extensions::<$sync>(), $crate::sync::REQUIRES, [$($($other),*)?]);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! export_entry {
    ($extensions:expr, $requires:expr, [$($other:ident),*]) => {
        /// The entry that the host looks up to load this plugin.
        #[unsafe(export_name = concat!("warphost_plugin_", env!("CARGO_CRATE_NAME")))]
        pub static PLUGIN: $crate::abi::Entry = $crate::abi::Entry {
            magic: $crate::abi::ENTRY_MAGIC,
            name: $crate::abi::RStr::from_str(env!("CARGO_PKG_NAME")),
            builds_on: $crate::abi::RSlice::from_slice(&[$(&$other::PLUGIN),*]),
            requires: $crate::abi::RSlice::from_slice($requires),
            extensions: $extensions,
        };
    };
}
