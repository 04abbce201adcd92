//! The product as its users meet it.

mod agents;
mod auto;
mod branches;
mod cellular;
mod civil_violence;
mod command_line;
mod compare;
mod configs;
mod containers;
mod crashes;
mod ensembles;
mod event_sets;
mod evolution;
mod extremes;
mod failures;
mod harness;
mod large_states;
mod late_events;
mod memory;
mod models;
#[cfg(feature = "mpi")]
mod mpi;
mod one_answer;
mod parameters;
mod partitions;
mod plugins;
mod ranks;
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
mod released_plugins;
mod reports;
mod rollback;
mod safety;
mod scaffold;
mod sharing;
mod signals;
mod snapshots;
mod snn;
mod statistics;
mod stop_when;
mod stored;
mod stored_models;
#[path = "../support/mod.rs"]
mod support;
mod surroundings;
mod sweeps;
mod trace;
mod traffic;
mod unbounded;
mod verify;
mod vetting;
mod watch;
