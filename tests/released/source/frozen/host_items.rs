//! Every public item of `warphost` in the first release. Generated from its rustdoc JSON, and frozen.

const _: () = {
    use crate::frozen::host::{Error, cli, kernel, launch, plugin, run, scaffold, sweep, verify};
};
const _: () = {
    use crate::frozen::host::cli::{main};
};
const _: () = {
    use crate::frozen::host::kernel::{Activity, Balance, Counts, Decision, Directive, Event, EventSets, Failure, HOST,
        Image, Lineup, Logbook, MAX_THREADS, Model, ModelTables, Move, Options, Outcome, Packet, Policies, Progress,
        Ranks, Reader, Rollback, STACK_BYTES, Samples, Shape, Simulation, Specimen, StateSaving, Statistics, Stint,
        StragglerCheck, Supervisor, Synchronizer, Topic, Totals, TraceFilter, Traffic, Transport, WorkerFigures,
        bytes_needed, poll};
};
const _: () = {
    use crate::frozen::host::launch::{Team, as_team, cores, is_launched_from_terminal};
};
const _: () = {
    use crate::frozen::host::plugin::{AUTO, Assignment, Listed, Plugin, Role, SearchPath, Syncs, Watcher, own_program,
        parse_integer, serve_trials};
};
const _: () = {
    use crate::frozen::host::run::{Audience, Condition, Job, Scenario, Settings, Snapshot, StopReason, Summary,
        TraceSettings, json, runs};
};
const _: () = {
    use crate::frozen::host::scaffold::{commands, create};
};
const _: () = {
    use crate::frozen::host::sweep::{Audience, Sweep, SweepSummary};
};
const _: () = {
    use crate::frozen::host::verify::{Case, Passed, Recording, Recreate, verify_model, verify_sync};
};

mod error {
    use crate::frozen::*;
    fn variants(this: host::Error) -> host::Error {
        match this {
            host::Error::Input(_) => host::Error::Input(any::<String>()),
            host::Error::Run(_) => host::Error::Run(any::<String>()),
        }
    }
    fn status(this: &host::Error) -> u8 { <host::Error>::status(this) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + std::error::Error + std::fmt::Display + serde::Serialize + From<host::kernel::Failure> {}
    impl Is0 for host::Error {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::Error {}
}

mod cli_main_fn {
    use crate::frozen::*;
    fn main() -> std::process::ExitCode { host::cli::main() }
}

mod kernel_activity {
    use crate::frozen::*;
    fn variants(this: host::kernel::Activity) -> host::kernel::Activity {
        match this {
            host::kernel::Activity::Handling => host::kernel::Activity::Handling,
            host::kernel::Activity::Saving => host::kernel::Activity::Saving,
            host::kernel::Activity::Undoing => host::kernel::Activity::Undoing,
            host::kernel::Activity::Mail => host::kernel::Activity::Mail,
            host::kernel::Activity::Committing => host::kernel::Activity::Committing,
            host::kernel::Activity::Waiting => host::kernel::Activity::Waiting,
            host::kernel::Activity::Output => host::kernel::Activity::Output,
            host::kernel::Activity::Deciding => host::kernel::Activity::Deciding,
            host::kernel::Activity::Resting => host::kernel::Activity::Resting,
        }
    }
    const _: [(host::kernel::Activity, &str); 9] = <host::kernel::Activity>::ALL;
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for host::kernel::Activity {}
}

mod kernel_balance {
    use crate::frozen::*;
    fn variants(this: host::kernel::Balance) -> host::kernel::Balance {
        match this {
            host::kernel::Balance::Auto => host::kernel::Balance::Auto,
            host::kernel::Balance::Off => host::kernel::Balance::Off,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::str::FromStr<Err = String> + std::fmt::Display {}
    impl Is0 for host::kernel::Balance {}
}

mod kernel_counts {
    use crate::frozen::*;
    fn literal() -> host::kernel::Counts {
        host::kernel::Counts {
            committed: any::<u64>(),
            wasted: any::<u64>(),
            anti_messages: any::<u64>(),
            windows: any::<u64>(),
            pending: any::<u64>(),
            rollbacks: any::<[u64; 12]>(),
            event_seconds: any::<f64>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + serde::Serialize {}
    impl Is0 for host::kernel::Counts {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Counts {}
}

mod kernel_decision {
    use crate::frozen::*;
    fn literal() -> host::kernel::Decision {
        host::kernel::Decision {
            time: any::<f64>(),
            worker: any::<Option<u32>>(),
            policy: any::<&'static str>(),
            value: any::<f64>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + serde::Serialize {}
    impl Is0 for host::kernel::Decision {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Decision {}
}

mod kernel_directive {
    use crate::frozen::*;
    fn variants(this: host::kernel::Directive) -> host::kernel::Directive {
        match this {
            host::kernel::Directive::Proceed => host::kernel::Directive::Proceed,
            host::kernel::Directive::Rest => host::kernel::Directive::Rest,
            host::kernel::Directive::Abort(_) => host::kernel::Directive::Abort(any::<String>()),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for host::kernel::Directive {}
}

mod kernel_event {
    use crate::frozen::*;
    fn fields(this: &mut host::kernel::Event) {
        let _: &mut f64 = &mut this.time;
        let _: &mut sdk::abi::EntityId = &mut this.to;
    }
    fn stamp(this: &host::kernel::Event) -> sdk::abi::Stamp { <host::kernel::Event>::stamp(this) }
    fn timer(this: &host::kernel::Event) -> Option<usize> { <host::kernel::Event>::timer(this) }
    trait Is0: Send + Sync + std::fmt::Debug + Default + serde::Serialize + Clone + Ord + PartialOrd + PartialEq + Eq {}
    impl Is0 for host::kernel::Event {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Event {}
}

mod kernel_event_sets {
    use crate::frozen::*;
    fn variants(this: host::kernel::EventSets) -> host::kernel::EventSets {
        match this {
            host::kernel::EventSets::Auto => host::kernel::EventSets::Auto,
            host::kernel::EventSets::PerWorker => host::kernel::EventSets::PerWorker,
            host::kernel::EventSets::PerRegion => host::kernel::EventSets::PerRegion,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::str::FromStr<Err = String> + std::fmt::Display {}
    impl Is0 for host::kernel::EventSets {}
}

mod kernel_failure {
    use crate::frozen::*;
    fn variants(this: host::kernel::Failure) -> host::kernel::Failure {
        match this {
            host::kernel::Failure::Handler { .. } => host::kernel::Failure::Handler { entity: any::<String>(), time: any::<f64>(), event: any::<String>(), cause: any::<String>() },
            host::kernel::Failure::Setup { .. } => host::kernel::Failure::Setup { entity: any::<String>(), cause: any::<String>() },
            host::kernel::Failure::Encoding { .. } => host::kernel::Failure::Encoding { entity: any::<String>(), cause: any::<String>() },
            host::kernel::Failure::Image(_) => host::kernel::Failure::Image(any::<String>()),
            host::kernel::Failure::DoesNotFit(_) => host::kernel::Failure::DoesNotFit(any::<String>()),
            host::kernel::Failure::Refused(_) => host::kernel::Failure::Refused(any::<String>()),
            host::kernel::Failure::Synchronizer(_) => host::kernel::Failure::Synchronizer(any::<String>()),
            host::kernel::Failure::Aborted(_) => host::kernel::Failure::Aborted(any::<String>()),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display + serde::Serialize + From<std::io::Error> {}
    impl Is0 for host::kernel::Failure {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Failure {}
}

mod kernel_host {
    use crate::frozen::*;
    const _: sdk::abi::Extensions = host::kernel::HOST;
}

mod kernel_image {
    use crate::frozen::*;
    fn literal<'a>() -> host::kernel::Image<'a> {
        host::kernel::Image {
            totals: any::<host::kernel::Totals>(),
            bytes: any::<&'a mut dyn std::io::Read>(),
        }
    }
}

mod kernel_lineup {
    use crate::frozen::*;
    fn to_choose_among(syncs: Vec<host::kernel::Synchronizer>) -> host::kernel::Lineup { <host::kernel::Lineup>::to_choose_among(syncs) }
    trait Is0: Send + Sync + From<host::kernel::Synchronizer> {}
    impl Is0 for host::kernel::Lineup {}
}

mod kernel_logbook {
    use crate::frozen::*;
    fn literal() -> host::kernel::Logbook {
        host::kernel::Logbook {
            stints: any::<Vec<host::kernel::Stint>>(),
            moves: any::<Vec<host::kernel::Move>>(),
            moves_left_out: any::<u64>(),
            trial_seconds: any::<f64>(),
            unfit: any::<Vec<(&'static str, String)>>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default + serde::Serialize {}
    impl Is0 for host::kernel::Logbook {}
}

mod kernel_max_threads {
    use crate::frozen::*;
    const _: u32 = host::kernel::MAX_THREADS;
}

mod kernel_model {
    use crate::frozen::*;
    fn create(tables: host::kernel::ModelTables, values: &[sdk::abi::params::Value], seed: u64, sibling: Option<&host::kernel::Model>) -> Result<host::kernel::Model, String> { <host::kernel::Model>::create(tables, values, seed, sibling) }
    fn is_seeded(this: &host::kernel::Model) -> bool { <host::kernel::Model>::is_seeded(this) }
    fn has_core(this: &host::kernel::Model) -> bool { <host::kernel::Model>::has_core(this) }
    fn is_harmless(this: &host::kernel::Model, message: &host::kernel::Event, summary: &[u8]) -> bool { <host::kernel::Model>::is_harmless(this, message, summary) }
    fn pictures(this: &host::kernel::Model) -> Result<Vec<sdk::abi::pictures::Picture>, String> { <host::kernel::Model>::pictures(this) }
    fn values<'s>(this: &'s host::kernel::Model) -> &'s [sdk::abi::params::Value] { <host::kernel::Model>::values(this) }
    fn minds_given(this: &host::kernel::Model, param: usize) -> bool { <host::kernel::Model>::minds_given(this, param) }
    fn notes<'s>(this: &'s host::kernel::Model) -> impl Iterator<Item = &'s str> { <host::kernel::Model>::notes(this) }
    fn default_until(this: &host::kernel::Model) -> f64 { <host::kernel::Model>::default_until(this) }
    fn entities(this: &host::kernel::Model) -> u32 { <host::kernel::Model>::entities(this) }
    fn regions(this: &host::kernel::Model) -> u32 { <host::kernel::Model>::regions(this) }
    fn counters(this: &host::kernel::Model) -> &'static [sdk::abi::model::Column] { <host::kernel::Model>::counters(this) }
    fn tables(this: &host::kernel::Model) -> &'static [sdk::abi::model::TableInfo] { <host::kernel::Model>::tables(this) }
    fn address(this: &host::kernel::Model, number: u32) -> Option<sdk::abi::EntityId> { <host::kernel::Model>::address(this, number) }
    fn describe_event(this: &host::kernel::Model, event: &host::kernel::Event) -> String { <host::kernel::Model>::describe_event(this, event) }
    fn describe_parts<'a>(this: &host::kernel::Model, bytes: &'a [u8]) -> Vec<(&'static str, &'a [u8], String)> { <host::kernel::Model>::describe_parts(this, bytes) }
    fn describe_entity(this: &host::kernel::Model, a1: sdk::abi::EntityId) -> String { <host::kernel::Model>::describe_entity(this, a1) }
    trait Is0: Send + Sync {}
    impl Is0 for host::kernel::Model {}
}

mod kernel_model_tables {
    use crate::frozen::*;
    fn fields(this: &mut host::kernel::ModelTables) {
        let _: &mut &'static sdk::abi::model::ModelApi = &mut this.api;
    }
    fn of(plugin: sdk::abi::Extensions) -> Result<Option<host::kernel::ModelTables>, sdk::abi::Mismatch> { <host::kernel::ModelTables>::of(plugin) }
    trait Is0: Send + Sync + Clone + Copy {}
    impl Is0 for host::kernel::ModelTables {}
}

mod kernel_move {
    use crate::frozen::*;
    fn literal() -> host::kernel::Move {
        host::kernel::Move {
            seconds: any::<f64>(),
            time: any::<f64>(),
            sync: any::<&'static str>(),
            threads: any::<u32>(),
            reason: any::<String>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + serde::Serialize {}
    impl Is0 for host::kernel::Move {}
}

mod kernel_options {
    use crate::frozen::*;
    fn literal() -> host::kernel::Options {
        host::kernel::Options {
            ranks: any::<host::kernel::Ranks>(),
            threads: any::<u32>(),
            cores: any::<usize>(),
            is_inline: any::<bool>(),
            seed: any::<u64>(),
            until: any::<f64>(),
            samples: any::<host::kernel::Samples>(),
            max_generation: any::<u32>(),
            policies: any::<host::kernel::Policies>(),
            wants_rows: any::<bool>(),
            wants_logs: any::<bool>(),
            trace: any::<Option<host::kernel::TraceFilter>>(),
            perturbation: any::<Option<u64>>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for host::kernel::Options {}
}

mod kernel_outcome {
    use crate::frozen::*;
    fn literal() -> host::kernel::Outcome {
        host::kernel::Outcome {
            sends: any::<Vec<host::kernel::Event>>(),
            changes: any::<Vec<i64>>(),
            rows: any::<Vec<sdk::abi::model::Row>>(),
            entities: any::<Vec<(sdk::abi::EntityId, sdk::abi::RVec<u8>)>>(),
            summary: any::<Option<sdk::abi::RVec<u8>>>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq {}
    impl Is0 for host::kernel::Outcome {}
}

mod kernel_packet {
    use crate::frozen::*;
    fn of(value: &impl serde::Serialize) -> host::kernel::Packet { <host::kernel::Packet>::of(value) }
    fn put(this: &mut host::kernel::Packet, value: &impl serde::Serialize) { <host::kernel::Packet>::put(this, value) }
    fn put_bytes(this: &mut host::kernel::Packet, bytes: &[u8]) { <host::kernel::Packet>::put_bytes(this, bytes) }
    trait Is0: Send + Sync + Clone + Default {}
    impl Is0 for host::kernel::Packet {}
}

mod kernel_policies {
    use crate::frozen::*;
    fn literal() -> host::kernel::Policies {
        host::kernel::Policies {
            state_saving: any::<host::kernel::StateSaving>(),
            rollback: any::<host::kernel::Rollback>(),
            straggler_check: any::<host::kernel::StragglerCheck>(),
            balance: any::<host::kernel::Balance>(),
            event_set: any::<host::kernel::EventSets>(),
        }
    }
    fn demands_check(this: host::kernel::Policies) -> bool { <host::kernel::Policies>::demands_check(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq {}
    impl Is0 for host::kernel::Policies {}
}

mod kernel_progress {
    use crate::frozen::*;
    fn literal() -> host::kernel::Progress {
        host::kernel::Progress {
            time: any::<f64>(),
            committed: any::<u64>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for host::kernel::Progress {}
}

mod kernel_ranks {
    use crate::frozen::*;
    fn new(own: usize, count: usize, transport: Box<dyn host::kernel::Transport>) -> host::kernel::Ranks { <host::kernel::Ranks>::new(own, count, transport) }
    fn own(this: &host::kernel::Ranks) -> usize { <host::kernel::Ranks>::own(this) }
    fn count(this: &host::kernel::Ranks) -> usize { <host::kernel::Ranks>::count(this) }
    fn is_alone(this: &host::kernel::Ranks) -> bool { <host::kernel::Ranks>::is_alone(this) }
    fn is_leader(this: &host::kernel::Ranks) -> bool { <host::kernel::Ranks>::is_leader(this) }
    fn others(this: &host::kernel::Ranks) -> impl Iterator<Item = usize> + use<> { <host::kernel::Ranks>::others(this) }
    fn send(this: &host::kernel::Ranks, topic: host::kernel::Topic, to: usize, packet: host::kernel::Packet) { <host::kernel::Ranks>::send(this, topic, to, packet) }
    fn try_receive(this: &host::kernel::Ranks, topic: host::kernel::Topic) -> Option<(usize, Vec<u8>)> { <host::kernel::Ranks>::try_receive(this, topic) }
    fn receive(this: &host::kernel::Ranks, topic: host::kernel::Topic, from: usize) -> Vec<u8> { <host::kernel::Ranks>::receive(this, topic, from) }
    fn exchange(this: &host::kernel::Ranks, packets: Vec<host::kernel::Packet>) -> Vec<Vec<u8>> { <host::kernel::Ranks>::exchange(this, packets) }
    fn gather<T: serde::Serialize + serde::de::DeserializeOwned>(this: &host::kernel::Ranks, own: T) -> Vec<T> { <host::kernel::Ranks>::gather::<T>(this, own) }
    fn agree<T, E: serde::Serialize + serde::de::DeserializeOwned>(this: &host::kernel::Ranks, own: Result<T, E>) -> Result<T, E> { <host::kernel::Ranks>::agree::<T, E>(this, own) }
    trait Is0: Send + Sync + Clone + Default + std::fmt::Debug {}
    impl Is0 for host::kernel::Ranks {}
}

mod kernel_reader {
    use crate::frozen::*;
    fn new<'a>(bytes: &'a [u8]) -> host::kernel::Reader<'a> { <host::kernel::Reader<'a>>::new(bytes) }
    fn take<'a, T: serde::de::DeserializeOwned>(this: &mut host::kernel::Reader<'a>) -> T { <host::kernel::Reader<'a>>::take::<T>(this) }
    fn take_bytes<'a>(this: &mut host::kernel::Reader<'a>) -> &'a [u8] { <host::kernel::Reader<'a>>::take_bytes(this) }
    trait Is0<'a>: Send + Sync {}
    impl<'a> Is0<'a> for host::kernel::Reader<'a> {}
}

mod kernel_rollback {
    use crate::frozen::*;
    fn variants(this: host::kernel::Rollback) -> host::kernel::Rollback {
        match this {
            host::kernel::Rollback::Precise => host::kernel::Rollback::Precise,
            host::kernel::Rollback::Approximate => host::kernel::Rollback::Approximate,
            host::kernel::Rollback::Autonomic => host::kernel::Rollback::Autonomic,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::str::FromStr<Err = String> + std::fmt::Display {}
    impl Is0 for host::kernel::Rollback {}
}

mod kernel_stack_bytes {
    use crate::frozen::*;
    const _: usize = host::kernel::STACK_BYTES;
}

mod kernel_samples {
    use crate::frozen::*;
    const _: host::kernel::Samples = <host::kernel::Samples>::FIRST_ONLY;
    fn new(every: f64) -> host::kernel::Samples { <host::kernel::Samples>::new(every) }
    fn tidy(number: f64) -> f64 { <host::kernel::Samples>::tidy(number) }
    fn after(this: host::kernel::Samples, time: f64) -> f64 { <host::kernel::Samples>::after(this, time) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for host::kernel::Samples {}
}

mod kernel_shape {
    use crate::frozen::*;
    fn of(model: &host::kernel::Model) -> Result<host::kernel::Shape, String> { <host::kernel::Shape>::of(model) }
    fn check_readable(this: &host::kernel::Shape) -> Result<(), String> { <host::kernel::Shape>::check_readable(this) }
    fn admit(this: &host::kernel::Shape, new: &host::kernel::Shape) -> Result<(), String> { <host::kernel::Shape>::admit(this, new) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize {}
    impl Is0 for host::kernel::Shape {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Shape {}
}

mod kernel_simulation {
    use crate::frozen::*;
    fn draw(this: &mut host::kernel::Simulation, since: f64, take: &mut dyn FnMut(&sdk::abi::pictures::Mark)) -> Result<(), String> { <host::kernel::Simulation>::draw(this, since, take) }
    fn has_events(this: &mut host::kernel::Simulation) -> bool { <host::kernel::Simulation>::has_events(this) }
    fn digest(this: &mut host::kernel::Simulation) -> Result<u128, host::kernel::Failure> { <host::kernel::Simulation>::digest(this) }
    fn totals(this: &host::kernel::Simulation) -> host::kernel::Totals { <host::kernel::Simulation>::totals(this) }
    fn save(this: &mut host::kernel::Simulation, out: &mut dyn std::io::Write) -> Result<(), host::kernel::Failure> { <host::kernel::Simulation>::save(this, out) }
    fn follow(this: &mut host::kernel::Simulation, supervisor: &mut dyn host::kernel::Supervisor) { <host::kernel::Simulation>::follow(this, supervisor) }
    fn peak_bytes_elsewhere(this: &host::kernel::Simulation) -> u64 { <host::kernel::Simulation>::peak_bytes_elsewhere(this) }
    fn statistics(this: &host::kernel::Simulation) -> host::kernel::Statistics { <host::kernel::Simulation>::statistics(this) }
    fn replace_sync(this: &mut host::kernel::Simulation, sync: host::kernel::Synchronizer) -> Result<(), host::kernel::Failure> { <host::kernel::Simulation>::replace_sync(this, sync) }
    fn logbook(this: &host::kernel::Simulation) -> Option<host::kernel::Logbook> { <host::kernel::Simulation>::logbook(this) }
    fn new(model: std::sync::Arc<host::kernel::Model>, lineup: impl Into<host::kernel::Lineup>, options: host::kernel::Options, image: Option<host::kernel::Image<'_>>, check: &'_ mut dyn FnMut(f64) -> Result<(), String>) -> Result<host::kernel::Simulation, host::kernel::Failure> { <host::kernel::Simulation>::new(model, lineup, options, image, check) }
    fn advance(this: &mut host::kernel::Simulation, to: f64, supervisor: &mut dyn host::kernel::Supervisor) -> Result<f64, host::kernel::Failure> { <host::kernel::Simulation>::advance(this, to, supervisor) }
    fn next_time(this: &mut host::kernel::Simulation) -> f64 { <host::kernel::Simulation>::next_time(this) }
    fn workers(this: &host::kernel::Simulation) -> u32 { <host::kernel::Simulation>::workers(this) }
    fn counters(this: &host::kernel::Simulation) -> Vec<i64> { <host::kernel::Simulation>::counters(this) }
    fn figures<'s>(this: &'s host::kernel::Simulation) -> &'s [host::kernel::WorkerFigures] { <host::kernel::Simulation>::figures(this) }
    fn into_sync(this: host::kernel::Simulation) -> host::kernel::Synchronizer { <host::kernel::Simulation>::into_sync(this) }
    trait Is0: Send + Sync {}
    impl Is0 for host::kernel::Simulation {}
}

mod kernel_specimen {
    use crate::frozen::*;
    fn new(model: std::sync::Arc<host::kernel::Model>, seed: u64, max_generation: u32) -> Result<host::kernel::Specimen, host::kernel::Failure> { <host::kernel::Specimen>::new(model, seed, max_generation) }
    fn set_up(this: &mut host::kernel::Specimen, id: sdk::abi::RegionId) -> Result<host::kernel::Outcome, host::kernel::Failure> { <host::kernel::Specimen>::set_up(this, id) }
    fn has_retracted(this: &mut host::kernel::Specimen, event: &host::kernel::Event) -> bool { <host::kernel::Specimen>::has_retracted(this, event) }
    fn execute(this: &mut host::kernel::Specimen, event: &host::kernel::Event) -> Result<host::kernel::Outcome, host::kernel::Failure> { <host::kernel::Specimen>::execute(this, event) }
    fn undo(this: &mut host::kernel::Specimen) { <host::kernel::Specimen>::undo(this) }
    fn commit(this: &mut host::kernel::Specimen) { <host::kernel::Specimen>::commit(this) }
    fn encode(this: &mut host::kernel::Specimen, entity: sdk::abi::EntityId) -> Result<Option<sdk::abi::RVec<u8>>, host::kernel::Failure> { <host::kernel::Specimen>::encode(this, entity) }
    fn decode(this: &mut host::kernel::Specimen, entity: sdk::abi::EntityId, bytes: &[u8]) -> Result<(), host::kernel::Failure> { <host::kernel::Specimen>::decode(this, entity, bytes) }
}

mod kernel_state_saving {
    use crate::frozen::*;
    fn variants(this: host::kernel::StateSaving) -> host::kernel::StateSaving {
        match this {
            host::kernel::StateSaving::Auto => host::kernel::StateSaving::Auto,
            host::kernel::StateSaving::UndoLog => host::kernel::StateSaving::UndoLog,
            host::kernel::StateSaving::Aimd => host::kernel::StateSaving::Aimd,
            host::kernel::StateSaving::Every(_) => host::kernel::StateSaving::Every(any::<std::num::NonZeroU32>()),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::str::FromStr<Err = String> + std::fmt::Display {}
    impl Is0 for host::kernel::StateSaving {}
}

mod kernel_statistics {
    use crate::frozen::*;
    fn literal() -> host::kernel::Statistics {
        host::kernel::Statistics {
            events_committed: any::<u64>(),
            events_executed: any::<u64>(),
            rollbacks: any::<u64>(),
            rollbacks_avoided: any::<u64>(),
            checkpoints: any::<u64>(),
            events_coasted: any::<u64>(),
            states_rebuilt: any::<u64>(),
            anti_messages: any::<u64>(),
            sync_stats: any::<std::collections::BTreeMap<String, u64>>(),
            traffic: any::<host::kernel::Traffic>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default + serde::Serialize {}
    impl Is0 for host::kernel::Statistics {}
    trait Is1<'de>: serde::Deserialize<'de> where host::kernel::Statistics: Default {}
    impl<'de> Is1<'de> for host::kernel::Statistics where host::kernel::Statistics: Default {}
}

mod kernel_stint {
    use crate::frozen::*;
    fn literal() -> host::kernel::Stint {
        host::kernel::Stint {
            sync: any::<&'static str>(),
            threads: any::<u32>(),
            seconds: any::<f64>(),
            events: any::<u64>(),
        }
    }
    fn label(this: &host::kernel::Stint) -> String { <host::kernel::Stint>::label(this) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + serde::Serialize {}
    impl Is0 for host::kernel::Stint {}
}

mod kernel_straggler_check {
    use crate::frozen::*;
    fn variants(this: host::kernel::StragglerCheck) -> host::kernel::StragglerCheck {
        match this {
            host::kernel::StragglerCheck::Auto => host::kernel::StragglerCheck::Auto,
            host::kernel::StragglerCheck::Off => host::kernel::StragglerCheck::Off,
            host::kernel::StragglerCheck::Difference => host::kernel::StragglerCheck::Difference,
            host::kernel::StragglerCheck::Substate => host::kernel::StragglerCheck::Substate,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::str::FromStr<Err = String> + std::fmt::Display {}
    impl Is0 for host::kernel::StragglerCheck {}
}

mod kernel_supervisor {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> host::kernel::Supervisor for Required<T> {
        fn sample(&mut self, _: f64, _: &[i64]) { any() }
        fn tick(&mut self, _: host::kernel::Progress, _: &[host::kernel::WorkerFigures]) -> host::kernel::Directive { any() }
        fn allowance(&self) -> u64 { any() }
    }
    struct Complete<T>(T);
    impl<T> host::kernel::Supervisor for Complete<T> {
        fn sample(&mut self, _: f64, _: &[i64]) { any() }
        fn row(&mut self, _: &sdk::abi::model::Row) { any() }
        fn event(&mut self, _: &host::kernel::Event) { any() }
        fn log(&mut self, _: f64, _: sdk::abi::EntityId, _: &str) { any() }
        fn decision(&mut self, _: host::kernel::Decision) { any() }
        fn tick(&mut self, _: host::kernel::Progress, _: &[host::kernel::WorkerFigures]) -> host::kernel::Directive { any() }
        fn allowance(&self) -> u64 { any() }
        fn peak_bytes(&self) -> u64 { any() }
    }
    fn object(_: &dyn host::kernel::Supervisor) {}
}

mod kernel_synchronizer {
    use crate::frozen::*;
    fn create(name: &'static str, api: &'static sdk::abi::sync::SyncApi, values: &[sdk::abi::params::Value]) -> Result<host::kernel::Synchronizer, String> { <host::kernel::Synchronizer>::create(name, api, values) }
    trait Is0: Send + Sync {}
    impl Is0 for host::kernel::Synchronizer {}
}

mod kernel_topic {
    use crate::frozen::*;
    fn variants(this: host::kernel::Topic) -> host::kernel::Topic {
        match this {
            host::kernel::Topic::Phase => host::kernel::Topic::Phase,
            host::kernel::Topic::Output => host::kernel::Topic::Output,
            host::kernel::Topic::Meeting => host::kernel::Topic::Meeting,
            host::kernel::Topic::Request => host::kernel::Topic::Request,
            host::kernel::Topic::Reply => host::kernel::Topic::Reply,
            host::kernel::Topic::Stop => host::kernel::Topic::Stop,
        }
    }
    trait Is0: Send + Sync + Clone + Copy {}
    impl Is0 for host::kernel::Topic {}
}

mod kernel_totals {
    use crate::frozen::*;
    fn fields(this: &mut host::kernel::Totals) {
        let _: &mut f64 = &mut this.time;
        let _: &mut host::kernel::Statistics = &mut this.statistics;
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default + serde::Serialize {}
    impl Is0 for host::kernel::Totals {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Totals {}
}

mod kernel_trace_filter {
    use crate::frozen::*;
    fn literal() -> host::kernel::TraceFilter {
        host::kernel::TraceFilter {
            times: any::<std::ops::RangeInclusive<f64>>(),
            entities: any::<Vec<std::ops::RangeInclusive<sdk::abi::EntityId>>>(),
        }
    }
    const _: host::kernel::TraceFilter = <host::kernel::TraceFilter>::ALL;
    fn admits(this: &host::kernel::TraceFilter, time: f64, entity: sdk::abi::EntityId) -> bool { <host::kernel::TraceFilter>::admits(this, time, entity) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for host::kernel::TraceFilter {}
}

mod kernel_traffic {
    use crate::frozen::*;
    fn literal() -> host::kernel::Traffic {
        host::kernel::Traffic {
            packets: any::<u64>(),
            bytes: any::<u64>(),
            events: any::<u64>(),
            rounds: any::<u64>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + std::ops::AddAssign {}
    impl Is0 for host::kernel::Traffic {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::Traffic {}
}

mod kernel_transport {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> host::kernel::Transport for Required<T> where Self: Send {
        fn send(&mut self, _: usize, _: Vec<u8>) { any() }
        fn receive(&mut self) -> Option<(usize, Vec<u8>)> { any() }
    }
    trait Supertraits: Send {}
    impl<T: host::kernel::Transport> Supertraits for T {}
    fn object(_: &dyn host::kernel::Transport) {}
}

mod kernel_worker_figures {
    use crate::frozen::*;
    fn literal() -> host::kernel::WorkerFigures {
        host::kernel::WorkerFigures {
            counts: any::<host::kernel::Counts>(),
            horizon: any::<f64>(),
            seconds: any::<[f64; 9]>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + serde::Serialize {}
    impl Is0 for host::kernel::WorkerFigures {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::kernel::WorkerFigures {}
}

mod kernel_bytes_needed_fn {
    use crate::frozen::*;
    fn bytes_needed(model: &host::kernel::Model) -> u64 { host::kernel::bytes_needed(model) }
}

mod kernel_poll_fn {
    use crate::frozen::*;
    fn poll<T>(answer: impl FnMut() -> Option<T>) -> T { host::kernel::poll::<T>(answer) }
}

mod launch_team {
    use crate::frozen::*;
    fn fields(this: &mut host::launch::Team) {
        let _: &mut host::kernel::Ranks = &mut this.ranks;
    }
    fn of(ranks: host::kernel::Ranks) -> host::launch::Team { <host::launch::Team>::of(ranks) }
    fn cores(this: &host::launch::Team) -> usize { <host::launch::Team>::cores(this) }
    fn least_cores(this: &host::launch::Team) -> usize { <host::launch::Team>::least_cores(this) }
    fn on_machine(this: &host::launch::Team) -> u64 { <host::launch::Team>::on_machine(this) }
    fn agree<T>(this: &host::launch::Team, own: Result<T, host::Error>) -> Result<T, host::Error> { <host::launch::Team>::agree::<T>(this, own) }
    fn check_alike(this: &host::launch::Team, facts: impl FnOnce() -> Vec<(String, String)>) -> Result<(), host::Error> { <host::launch::Team>::check_alike(this, facts) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default {}
    impl Is0 for host::launch::Team {}
}

mod launch_as_team_fn {
    use crate::frozen::*;
    fn as_team<T>(body: impl FnOnce(host::launch::Team) -> T) -> Result<T, host::Error> { host::launch::as_team::<T>(body) }
}

mod launch_cores_fn {
    use crate::frozen::*;
    fn cores() -> usize { host::launch::cores() }
}

mod launch_is_launched_from_terminal_fn {
    use crate::frozen::*;
    fn is_launched_from_terminal() -> bool { host::launch::is_launched_from_terminal() }
}

mod plugin_auto {
    use crate::frozen::*;
    const _: &str = host::plugin::AUTO;
}

mod plugin_assignment {
    use crate::frozen::*;
    fn literal() -> host::plugin::Assignment {
        host::plugin::Assignment {
            key: any::<String>(),
            value: any::<String>(),
            config: any::<Option<std::path::PathBuf>>(),
            inherited: any::<bool>(),
        }
    }
    fn name(this: &host::plugin::Assignment) -> String { <host::plugin::Assignment>::name(this) }
    fn refuse(this: &host::plugin::Assignment, problem: String) -> host::Error { <host::plugin::Assignment>::refuse(this, problem) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + std::str::FromStr<Err = String> {}
    impl Is0 for host::plugin::Assignment {}
}

mod plugin_listed {
    use crate::frozen::*;
    fn literal() -> host::plugin::Listed {
        host::plugin::Listed {
            path: any::<Option<std::path::PathBuf>>(),
            plugin: any::<Result<host::plugin::Plugin, String>>(),
            hidden_by: any::<Option<std::path::PathBuf>>(),
        }
    }
    trait Is0: Send + Sync {}
    impl Is0 for host::plugin::Listed {}
}

mod plugin_plugin {
    use crate::frozen::*;
    fn values(this: &host::plugin::Plugin, assignments: &[host::plugin::Assignment]) -> Result<Vec<sdk::abi::params::Value>, host::Error> { <host::plugin::Plugin>::values(this, assignments) }
    fn linked(entry: &'static sdk::abi::Entry) -> Result<host::plugin::Plugin, String> { <host::plugin::Plugin>::linked(entry) }
    fn load(path: &std::path::Path) -> Result<host::plugin::Plugin, String> { <host::plugin::Plugin>::load(path) }
    fn bundled() -> impl Iterator<Item = host::plugin::Plugin> { <host::plugin::Plugin>::bundled() }
    fn reference() -> host::plugin::Plugin { <host::plugin::Plugin>::reference() }
    fn name(this: &host::plugin::Plugin) -> &'static str { <host::plugin::Plugin>::name(this) }
    fn path<'s>(this: &'s host::plugin::Plugin) -> Option<&'s std::path::Path> { <host::plugin::Plugin>::path(this) }
    fn code(this: &host::plugin::Plugin) -> Option<u128> { <host::plugin::Plugin>::code(this) }
    fn origin(this: &host::plugin::Plugin) -> String { <host::plugin::Plugin>::origin(this) }
    fn role(this: &host::plugin::Plugin) -> host::plugin::Role { <host::plugin::Plugin>::role(this) }
    fn doc(this: &host::plugin::Plugin) -> &'static str { <host::plugin::Plugin>::doc(this) }
    fn params(this: &host::plugin::Plugin) -> Vec<sdk::abi::params::Param> { <host::plugin::Plugin>::params(this) }
    fn outputs(this: &host::plugin::Plugin) -> (&'static [sdk::abi::model::Column], &'static [sdk::abi::model::TableInfo]) { <host::plugin::Plugin>::outputs(this) }
    fn create_model(this: &host::plugin::Plugin, assignments: &[host::plugin::Assignment], seed: u64, sibling: Option<&host::kernel::Model>) -> Result<host::kernel::Model, host::Error> { <host::plugin::Plugin>::create_model(this, assignments, seed, sibling) }
    fn create_sync(this: &host::plugin::Plugin, assignments: &[host::plugin::Assignment]) -> Result<host::kernel::Synchronizer, host::Error> { <host::plugin::Plugin>::create_sync(this, assignments) }
    trait Is0: Send + Sync + Clone {}
    impl Is0 for host::plugin::Plugin {}
    trait Is1: From<host::plugin::Plugin> {}
    impl Is1 for host::plugin::Syncs {}
}

mod plugin_role {
    use crate::frozen::*;
    fn variants(this: host::plugin::Role) -> host::plugin::Role {
        match this {
            host::plugin::Role::Model => host::plugin::Role::Model,
            host::plugin::Role::Synchronizer => host::plugin::Role::Synchronizer,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}
    impl Is0 for host::plugin::Role {}
}

mod plugin_search_path {
    use crate::frozen::*;
    fn new(first: &[std::path::PathBuf]) -> Result<host::plugin::SearchPath, host::Error> { <host::plugin::SearchPath>::new(first) }
    fn list(this: &host::plugin::SearchPath) -> Vec<host::plugin::Listed> { <host::plugin::SearchPath>::list(this) }
    fn find(this: &host::plugin::SearchPath, wanted: &str, role: Option<host::plugin::Role>) -> Result<host::plugin::Plugin, host::Error> { <host::plugin::SearchPath>::find(this, wanted, role) }
    trait Is0: Send + Sync {}
    impl Is0 for host::plugin::SearchPath {}
}

mod plugin_syncs {
    use crate::frozen::*;
    fn variants(this: host::plugin::Syncs) -> host::plugin::Syncs {
        match this {
            host::plugin::Syncs::Named(_) => host::plugin::Syncs::Named(any::<host::plugin::Plugin>()),
            host::plugin::Syncs::Auto(_) => host::plugin::Syncs::Auto(any::<Vec<host::plugin::Plugin>>()),
        }
    }
    fn bundled() -> host::plugin::Syncs { <host::plugin::Syncs>::bundled() }
    fn is_auto(wanted: Option<&str>) -> bool { <host::plugin::Syncs>::is_auto(wanted) }
    fn find(search: &host::plugin::SearchPath, wanted: Option<&str>) -> Result<host::plugin::Syncs, host::Error> { <host::plugin::Syncs>::find(search, wanted) }
    fn plugins<'s>(this: &'s host::plugin::Syncs) -> &'s [host::plugin::Plugin] { <host::plugin::Syncs>::plugins(this) }
    fn named<'s>(this: &'s host::plugin::Syncs) -> Option<&'s host::plugin::Plugin> { <host::plugin::Syncs>::named(this) }
    fn name(this: &host::plugin::Syncs) -> &'static str { <host::plugin::Syncs>::name(this) }
    fn origin(this: &host::plugin::Syncs) -> String { <host::plugin::Syncs>::origin(this) }
    fn share(this: &host::plugin::Syncs, assignments: &[host::plugin::Assignment]) -> Result<Vec<host::plugin::Assignment>, host::Error> { <host::plugin::Syncs>::share(this, assignments) }
    fn params(this: &host::plugin::Syncs, assignments: &[host::plugin::Assignment]) -> Vec<(sdk::abi::params::Param, sdk::abi::params::Value)> { <host::plugin::Syncs>::params(this, assignments) }
    fn create(this: &host::plugin::Syncs, assignments: &[host::plugin::Assignment]) -> Result<host::kernel::Lineup, host::Error> { <host::plugin::Syncs>::create(this, assignments) }
    trait Is0: Send + Sync + Clone {}
    impl Is0 for host::plugin::Syncs {}
}

mod plugin_watcher {
    use crate::frozen::*;
    fn new(plugins: &[&host::plugin::Plugin]) -> Option<host::plugin::Watcher> { <host::plugin::Watcher>::new(plugins) }
    fn has_change(this: &host::plugin::Watcher) -> bool { <host::plugin::Watcher>::has_change(this) }
    fn next(this: &host::plugin::Watcher, patience: std::time::Duration) -> Option<host::plugin::Plugin> { <host::plugin::Watcher>::next(this, patience) }
    trait Is0: Send + Sync {}
    impl Is0 for host::plugin::Watcher {}
}

mod plugin_own_program_fn {
    use crate::frozen::*;
    fn own_program() -> std::io::Result<std::path::PathBuf> { host::plugin::own_program() }
}

mod plugin_parse_integer_fn {
    use crate::frozen::*;
    fn parse_integer(text: &str) -> Option<i128> { host::plugin::parse_integer(text) }
}

mod plugin_serve_trials_fn {
    use crate::frozen::*;
    fn serve_trials() -> bool { host::plugin::serve_trials() }
}

mod run_audience {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> host::run::Audience for Required<T> {
    }
    struct Complete<T>(T);
    impl<T> host::run::Audience for Complete<T> {
        fn begin(&mut self, _: host::kernel::Progress, _: f64) { any() }
        fn show(&mut self, _: host::kernel::Progress) { any() }
        fn wants_logs(&self) -> bool { any() }
        fn log(&mut self, _: &str) { any() }
        fn trace(&mut self, _: &str) { any() }
        fn end(&mut self) { any() }
        fn is_interrupted(&self) -> bool { any() }
    }
    fn object(_: &dyn host::run::Audience) {}
}

mod run_condition {
    use crate::frozen::*;
    fn parse(text: &str, counters: &'static [sdk::abi::model::Column]) -> Result<Option<host::run::Condition>, String> { <host::run::Condition>::parse(text, counters) }
    fn passes(this: &host::run::Condition, counters: &[i64]) -> bool { <host::run::Condition>::passes(this, counters) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + std::fmt::Display {}
    impl Is0 for host::run::Condition {}
}

mod run_job {
    use crate::frozen::*;
    fn follow(this: host::run::Job) -> Result<(), host::Error> { <host::run::Job>::follow(this) }
    fn prepare(settings: host::run::Settings, resume: Option<&std::path::Path>, team: &host::launch::Team) -> Result<host::run::Job, host::Error> { <host::run::Job>::prepare(settings, resume, team) }
    fn scenario<'s>(this: &'s host::run::Job) -> &'s host::run::Scenario { <host::run::Job>::scenario(this) }
    fn watch(this: &mut host::run::Job) -> Result<(), host::Error> { <host::run::Job>::watch(this) }
    fn execute(this: &mut host::run::Job, audience: &mut dyn host::run::Audience) -> Result<host::run::Summary, host::Error> { <host::run::Job>::execute(this, audience) }
    fn await_change(this: &mut host::run::Job, audience: &dyn host::run::Audience) -> bool { <host::run::Job>::await_change(this, audience) }
    trait Is0: Send + Sync {}
    impl Is0 for host::run::Job {}
}

mod run_scenario {
    use crate::frozen::*;
    fn literal() -> host::run::Scenario {
        host::run::Scenario {
            model_plugin: any::<host::plugin::Plugin>(),
            model: any::<std::sync::Arc<host::kernel::Model>>(),
            given: any::<Vec<sdk::abi::params::Value>>(),
            syncs: any::<host::plugin::Syncs>(),
            sync_set: any::<Vec<host::plugin::Assignment>>(),
            team: any::<host::launch::Team>(),
            threads: any::<u32>(),
            until: any::<f64>(),
            seed: any::<u64>(),
            sample_every: any::<f64>(),
            memory_limit: any::<Option<u64>>(),
            max_generation: any::<u32>(),
            policies: any::<host::kernel::Policies>(),
            out: any::<Option<std::path::PathBuf>>(),
            overwrite: any::<bool>(),
            stop_when: any::<Option<host::run::Condition>>(),
            snapshot_every: any::<Option<std::time::Duration>>(),
            trace: any::<Option<host::kernel::TraceFilter>>(),
        }
    }
    fn config(this: &host::run::Scenario) -> String { <host::run::Scenario>::config(this) }
    fn find_plugins(settings: &host::run::Settings) -> Result<(host::plugin::Plugin, host::plugin::Syncs), host::Error> { <host::run::Scenario>::find_plugins(settings) }
    fn with_plugins(settings: &host::run::Settings, model_plugin: host::plugin::Plugin, syncs: host::plugin::Syncs, sibling: Option<&host::kernel::Model>) -> Result<host::run::Scenario, host::Error> { <host::run::Scenario>::with_plugins(settings, model_plugin, syncs, sibling) }
    fn lineup(this: &host::run::Scenario) -> Result<host::kernel::Lineup, host::Error> { <host::run::Scenario>::lineup(this) }
    fn options(this: &host::run::Scenario, wants_logs: bool) -> host::kernel::Options { <host::run::Scenario>::options(this, wants_logs) }
    fn params(this: &host::run::Scenario) -> Vec<(sdk::abi::params::Param, sdk::abi::params::Value)> { <host::run::Scenario>::params(this) }
    fn inputs(this: &host::run::Scenario) -> Vec<std::path::PathBuf> { <host::run::Scenario>::inputs(this) }
    fn sync_params(this: &host::run::Scenario) -> Vec<(sdk::abi::params::Param, sdk::abi::params::Value)> { <host::run::Scenario>::sync_params(this) }
    fn warnings(this: &host::run::Scenario) -> Vec<String> { <host::run::Scenario>::warnings(this) }
    trait Is0: Send + Sync + Clone {}
    impl Is0 for host::run::Scenario {}
}

mod run_settings {
    use crate::frozen::*;
    fn literal() -> host::run::Settings {
        host::run::Settings {
            model: any::<Option<String>>(),
            sync: any::<Option<String>>(),
            plugin_dir: any::<Vec<std::path::PathBuf>>(),
            threads: any::<Option<u32>>(),
            until: any::<Option<f64>>(),
            seed: any::<Option<u64>>(),
            set: any::<Vec<host::plugin::Assignment>>(),
            sync_set: any::<Vec<host::plugin::Assignment>>(),
            out: any::<Option<std::path::PathBuf>>(),
            overwrite: any::<bool>(),
            sample_every: any::<Option<f64>>(),
            stop_when: any::<Option<String>>(),
            snapshot_every: any::<Option<std::time::Duration>>(),
            memory_limit: any::<Option<u64>>(),
            max_generation: any::<Option<u32>>(),
            state_saving: any::<Option<host::kernel::StateSaving>>(),
            rollback: any::<Option<host::kernel::Rollback>>(),
            straggler_check: any::<Option<host::kernel::StragglerCheck>>(),
            balance: any::<Option<host::kernel::Balance>>(),
            event_set: any::<Option<host::kernel::EventSets>>(),
            vary: any::<Vec<host::plugin::Assignment>>(),
            runs: any::<Option<u64>>(),
            trace: any::<host::run::TraceSettings>(),
        }
    }
    fn read(path: &std::path::Path) -> Result<host::run::Settings, host::Error> { <host::run::Settings>::read(path) }
    fn parse(source: &str, path: &std::path::Path) -> Result<host::run::Settings, host::Error> { <host::run::Settings>::parse(source, path) }
    fn check_single(this: &host::run::Settings) -> Result<(), host::Error> { <host::run::Settings>::check_single(this) }
    fn or(this: host::run::Settings, fallback: host::run::Settings) -> host::run::Settings { <host::run::Settings>::or(this, fallback) }
    trait Is0: Send + Sync + clap::FromArgMatches + clap::Args + Clone + std::fmt::Debug + Default + PartialEq {}
    impl Is0 for host::run::Settings {}
}

mod run_snapshot {
    use crate::frozen::*;
    fn open(out: &std::path::Path) -> Result<host::run::Snapshot, host::Error> { <host::run::Snapshot>::open(out) }
    fn settings(this: &host::run::Snapshot) -> Result<host::run::Settings, host::Error> { <host::run::Snapshot>::settings(this) }
    trait Is0: Send + Sync {}
    impl Is0 for host::run::Snapshot {}
}

mod run_stop_reason {
    use crate::frozen::*;
    fn variants(this: host::run::StopReason) -> host::run::StopReason {
        match this {
            host::run::StopReason::Until => host::run::StopReason::Until,
            host::run::StopReason::NoEvents => host::run::StopReason::NoEvents,
            host::run::StopReason::Condition => host::run::StopReason::Condition,
            host::run::StopReason::Interrupted => host::run::StopReason::Interrupted,
            host::run::StopReason::Failed => host::run::StopReason::Failed,
        }
    }
    fn name(this: host::run::StopReason) -> &'static str { <host::run::StopReason>::name(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize {}
    impl Is0 for host::run::StopReason {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::run::StopReason {}
}

mod run_summary {
    use crate::frozen::*;
    fn literal() -> host::run::Summary {
        host::run::Summary {
            model: any::<String>(),
            sync: any::<String>(),
            threads: any::<u32>(),
            ranks: any::<usize>(),
            seed: any::<u64>(),
            until: any::<f64>(),
            params: any::<serde_json::Map<String, serde_json::Value>>(),
            sync_params: any::<serde_json::Map<String, serde_json::Value>>(),
            stop_reason: any::<host::run::StopReason>(),
            time: any::<f64>(),
            error: any::<Option<String>>(),
            digest: any::<Option<String>>(),
            exact: any::<bool>(),
            events_committed: any::<u64>(),
            events_executed: any::<u64>(),
            rollbacks: any::<u64>(),
            rollbacks_avoided: any::<u64>(),
            checkpoints: any::<u64>(),
            events_coasted: any::<u64>(),
            states_rebuilt: any::<u64>(),
            anti_messages: any::<u64>(),
            reloads: any::<u64>(),
            setup_seconds: any::<f64>(),
            run_seconds: any::<f64>(),
            peak_rss_bytes: any::<u64>(),
            counters: any::<serde_json::Map<String, serde_json::Value>>(),
            tables: any::<Vec<String>>(),
            sync_stats: any::<std::collections::BTreeMap<String, u64>>(),
            auto: any::<Option<host::kernel::Logbook>>(),
            traffic: any::<Option<host::kernel::Traffic>>(),
            diagnosis: any::<String>(),
        }
    }
    fn inexactness(this: &host::run::Summary) -> Option<&'static str> { <host::run::Summary>::inexactness(this) }
    fn sentence(this: &host::run::Summary) -> String { <host::run::Summary>::sentence(this) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + serde::Serialize {}
    impl Is0 for host::run::Summary {}
}

mod run_trace_settings {
    use crate::frozen::*;
    fn literal() -> host::run::TraceSettings {
        host::run::TraceSettings {
            trace: any::<bool>(),
            trace_entity: any::<Vec<String>>(),
            trace_from: any::<Option<f64>>(),
            trace_until: any::<Option<f64>>(),
        }
    }
    trait Is0: Send + Sync + clap::FromArgMatches + clap::Args + Clone + std::fmt::Debug + Default + PartialEq {}
    impl Is0 for host::run::TraceSettings {}
}

mod run_json_fn {
    use crate::frozen::*;
    fn json(value: &sdk::abi::params::Value) -> serde_json::Value { host::run::json(value) }
}

mod run_runs_fn {
    use crate::frozen::*;
    fn runs(text: &str) -> Result<u64, String> { host::run::runs(text) }
}

mod scaffold_commands_fn {
    use crate::frozen::*;
    fn commands(role: host::plugin::Role, name: &str) -> String { host::scaffold::commands(role, name) }
}

mod scaffold_create_fn {
    use crate::frozen::*;
    fn create(role: host::plugin::Role, directory: &std::path::Path) -> Result<String, host::Error> { host::scaffold::create(role, directory) }
}

mod sweep_audience {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> host::sweep::Audience for Required<T> {
        fn begin(&mut self, _: u64, _: u64) { any() }
        fn show(&mut self, _: u64, _: u64) { any() }
        fn end(&mut self) { any() }
        fn is_interrupted(&self) -> bool { any() }
    }
    fn object(_: &dyn host::sweep::Audience) {}
}

mod sweep_sweep {
    use crate::frozen::*;
    fn is_under(directory: &std::path::Path) -> bool { <host::sweep::Sweep>::is_under(directory) }
    fn prepare(settings: host::run::Settings, resume: Option<&std::path::Path>, team: &host::launch::Team) -> Result<host::sweep::Sweep, host::Error> { <host::sweep::Sweep>::prepare(settings, resume, team) }
    fn example<'s>(this: &'s host::sweep::Sweep) -> &'s host::run::Scenario { <host::sweep::Sweep>::example(this) }
    fn out<'s>(this: &'s host::sweep::Sweep) -> &'s std::path::Path { <host::sweep::Sweep>::out(this) }
    fn follow(this: &host::sweep::Sweep) -> Result<(), host::Error> { <host::sweep::Sweep>::follow(this) }
    fn execute(this: &host::sweep::Sweep, audience: &mut dyn host::sweep::Audience) -> Result<host::sweep::SweepSummary, host::Error> { <host::sweep::Sweep>::execute(this, audience) }
    trait Is0: Send + Sync {}
    impl Is0 for host::sweep::Sweep {}
}

mod sweep_sweep_summary {
    use crate::frozen::*;
    fn literal() -> host::sweep::SweepSummary {
        host::sweep::SweepSummary {
            model: any::<String>(),
            threads: any::<usize>(),
            seed: any::<u64>(),
            params: any::<serde_json::Map<String, serde_json::Value>>(),
            vary: any::<serde_json::Map<String, serde_json::Value>>(),
            points: any::<u64>(),
            runs: any::<u64>(),
            runs_done: any::<u64>(),
            runs_failed: any::<u64>(),
            error: any::<Option<String>>(),
            events_committed: any::<u64>(),
            setup_seconds: any::<f64>(),
            run_seconds: any::<f64>(),
            peak_rss_bytes: any::<u64>(),
            tables: any::<Vec<String>>(),
            diagnosis: any::<String>(),
        }
    }
    fn sentence(this: &host::sweep::SweepSummary) -> String { <host::sweep::SweepSummary>::sentence(this) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + serde::Serialize {}
    impl Is0 for host::sweep::SweepSummary {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for host::sweep::SweepSummary {}
}

mod verify_case {
    use crate::frozen::*;
    fn literal() -> host::verify::Case {
        host::verify::Case {
            model: any::<chaos::Chaos>(),
            seed: any::<u64>(),
            until: any::<f64>(),
            threads: any::<u32>(),
            is_perturbed: any::<bool>(),
            policies: any::<host::kernel::Policies>(),
        }
    }
    fn new(model: chaos::Chaos, tokens: u32, seed: u64, threads: u32, is_perturbed: bool) -> host::verify::Case { <host::verify::Case>::new(model, tokens, seed, threads, is_perturbed) }
    fn instance(this: &host::verify::Case) -> host::kernel::Model { <host::verify::Case>::instance(this) }
    fn run(this: &host::verify::Case, sync: impl Into<host::kernel::Lineup>, monitor: &mut dyn FnMut(host::kernel::Progress) -> host::kernel::Directive) -> (host::verify::Recording, Result<u128, host::kernel::Failure>) { <host::verify::Case>::run(this, sync, monitor) }
    fn run_among(this: &host::verify::Case, ranks: &host::kernel::Ranks, sync: impl Into<host::kernel::Lineup>, monitor: &mut dyn FnMut(host::kernel::Progress) -> host::kernel::Directive) -> (host::verify::Recording, Result<u128, host::kernel::Failure>) { <host::verify::Case>::run_among(this, ranks, sync, monitor) }
    fn run_reference(this: &host::verify::Case) -> (host::verify::Recording, Result<u128, host::kernel::Failure>) { <host::verify::Case>::run_reference(this) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for host::verify::Case {}
}

mod verify_passed {
    use crate::frozen::*;
    fn alias<'a>(this: host::verify::Passed<'a>) -> &'a mut dyn FnMut(String) { this }
}

mod verify_recording {
    use crate::frozen::*;
    fn literal() -> host::verify::Recording {
        host::verify::Recording {
            events: any::<Vec<(host::kernel::Event, usize)>>(),
            rows: any::<Vec<Vec<sdk::abi::params::Value>>>(),
            samples: any::<Vec<(f64, Vec<i64>)>>(),
            counters: any::<Vec<i64>>(),
            statistics: any::<host::kernel::Statistics>(),
        }
    }
    trait Is0: Send + Sync + Default {}
    impl Is0 for host::verify::Recording {}
}

mod verify_recreate {
    use crate::frozen::*;
    fn alias<'a>(this: host::verify::Recreate<'a>) -> &'a dyn Fn(host::plugin::Plugin) -> Result<host::run::Scenario, host::Error> { this }
}

mod verify_verify_model_fn {
    use crate::frozen::*;
    fn verify_model(scenario: &host::run::Scenario, recreate: host::verify::Recreate<'_>, to_the_end: bool, passed: host::verify::Passed<'_>) -> Result<(), host::Error> { host::verify::verify_model(scenario, recreate, to_the_end, passed) }
}

mod verify_verify_sync_fn {
    use crate::frozen::*;
    fn verify_sync(syncs: &host::plugin::Syncs, assignments: &[host::plugin::Assignment], seed: u64, threads: Option<u32>, passed: host::verify::Passed<'_>) -> Result<(), host::Error> { host::verify::verify_sync(syncs, assignments, seed, threads, passed) }
}
