//! Every public item of `warphost_sdk::abi` in the first release. Generated from its rustdoc JSON, and frozen.

const _: () = {
    use crate::frozen::sdk::abi::{ENTRY_MAGIC, ENTRY_PREFIX, EntityId, Entry, Extension, Extensions, Handle, Mismatch,
        RNone, ROption, RResult, RSlice, RSome, RStr, RString, RVec, RegionId, Stamp, Table, WorkerId, links, model,
        params, pictures, rollback, state, streak, subscriptions, sync};
};
const _: () = {
    use crate::frozen::sdk::abi::links::{Graph, Links, LinksApi};
};
const _: () = {
    use crate::frozen::sdk::abi::model::{Call, Column, Created, Delta, Effects, Layout, ModelApi, Outgoing, Row,
        TableInfo, Tag, Timer, prefetch};
};
const _: () = {
    use crate::frozen::sdk::abi::params::{AboutApi, Kind, Param, Value};
};
const _: () = {
    use crate::frozen::sdk::abi::pictures::{Ink, Mark, Picture, PicturesApi, Sketch, Surface};
};
const _: () = {
    use crate::frozen::sdk::abi::rollback::{CORE_IMAGE, RollbackApi};
};
const _: () = {
    use crate::frozen::sdk::abi::state::{Described, StateApi};
};
const _: () = {
    use crate::frozen::sdk::abi::streak::{Header, Outcome, Streak, StreakApi};
};
const _: () = {
    use crate::frozen::sdk::abi::subscriptions::{PUBLISHED, Subscription, Subscriptions, SubscriptionsApi};
};
const _: () = {
    use crate::frozen::sdk::abi::sync::{Attempt, ClaimApi, Claimed, Figures, Group, Linkage, Overhead, ParcelApi, Place,
        Plan, Ran, Sharing, Standing, Survey, SyncApi, Tally, WorkerApi};
};

mod entry_magic {
    use crate::frozen::*;
    const _: [u8; 8] = sdk::abi::ENTRY_MAGIC;
}

mod entry_prefix {
    use crate::frozen::*;
    const _: &str = sdk::abi::ENTRY_PREFIX;
}

mod entity_id {
    use crate::frozen::*;
    fn literal() -> sdk::abi::EntityId {
        sdk::abi::EntityId {
            region: any::<sdk::abi::RegionId>(),
            seat: any::<u32>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash + serde::Serialize {}
    impl Is0 for sdk::abi::EntityId {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::abi::EntityId {}
}

mod entry {
    use crate::frozen::*;
    fn literal() -> sdk::abi::Entry {
        sdk::abi::Entry {
            magic: any::<[u8; 8]>(),
            name: any::<sdk::abi::RStr<'static>>(),
            builds_on: any::<sdk::abi::RSlice<'static, &'static sdk::abi::Entry>>(),
            requires: any::<sdk::abi::RSlice<'static, sdk::abi::RStr<'static>>>(),
            extensions: any::<sdk::abi::Extensions>(),
        }
    }
    trait Is0: Send + Sync {}
    impl Is0 for sdk::abi::Entry {}
}

mod extensions {
    use crate::frozen::*;
    fn literal() -> sdk::abi::Extensions {
        sdk::abi::Extensions(any::<extern "C" fn(sdk::abi::RStr<'_>) -> sdk::abi::ROption<sdk::abi::Table>>())
    }
    fn has(this: sdk::abi::Extensions, name: sdk::abi::RStr<'_>) -> bool { <sdk::abi::Extensions>::has(this, name) }
    fn get<T: sdk::abi::Extension>(this: sdk::abi::Extensions) -> Result<Option<&'static T>, sdk::abi::Mismatch> { <sdk::abi::Extensions>::get::<T>(this) }
    trait Is0: Send + Sync + Clone + Copy {}
    impl Is0 for sdk::abi::Extensions {}
}

mod handle {
    use crate::frozen::*;
    fn literal() -> sdk::abi::Handle {
        sdk::abi::Handle(any::<*mut ()>())
    }
    trait Is0: Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::Handle {}
}

mod mismatch {
    use crate::frozen::*;
    fn literal() -> sdk::abi::Mismatch {
        sdk::abi::Mismatch(any::<&'static str>())
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + std::fmt::Display + std::error::Error {}
    impl Is0 for sdk::abi::Mismatch {}
}

mod region_id {
    use crate::frozen::*;
    fn literal() -> sdk::abi::RegionId {
        sdk::abi::RegionId(any::<u32>())
    }
    const fn seat(this: sdk::abi::RegionId, seat: u32) -> sdk::abi::EntityId { <sdk::abi::RegionId>::seat(this, seat) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash + serde::Serialize {}
    impl Is0 for sdk::abi::RegionId {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::abi::RegionId {}
}

mod stamp {
    use crate::frozen::*;
    fn literal() -> sdk::abi::Stamp {
        sdk::abi::Stamp {
            time: any::<f64>(),
            generation: any::<u32>(),
        }
    }
    const _: sdk::abi::Stamp = <sdk::abi::Stamp>::ZERO;
    const _: sdk::abi::Stamp = <sdk::abi::Stamp>::NEVER;
    const fn end_of(time: f64) -> sdk::abi::Stamp { <sdk::abi::Stamp>::end_of(time) }
    fn previous(this: sdk::abi::Stamp) -> sdk::abi::Stamp { <sdk::abi::Stamp>::previous(this) }
    fn next(this: sdk::abi::Stamp) -> sdk::abi::Stamp { <sdk::abi::Stamp>::next(this) }
    trait Is0: Send + Sync + From<sdk::abi::model::Timer> + Clone + Copy + std::fmt::Debug + Default + serde::Serialize + Ord + PartialOrd + PartialEq + Eq {}
    impl Is0 for sdk::abi::Stamp {}
    trait Is1: From<sdk::abi::Stamp> {}
    impl Is1 for sdk::abi::model::Timer {}
    trait Is2<'de>: serde::Deserialize<'de> {}
    impl<'de> Is2<'de> for sdk::abi::Stamp {}
}

mod table {
    use crate::frozen::*;
    fn offer<T: sdk::abi::Extension>(name: sdk::abi::RStr<'_>, table: &'static T) -> Option<sdk::abi::Table> { <sdk::abi::Table>::offer::<T>(name, table) }
    trait Is0: Clone + Copy {}
    impl Is0 for sdk::abi::Table {}
}

mod worker_id {
    use crate::frozen::*;
    fn literal() -> sdk::abi::WorkerId {
        sdk::abi::WorkerId(any::<u32>())
    }
    const fn index(this: sdk::abi::WorkerId) -> usize { <sdk::abi::WorkerId>::index(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}
    impl Is0 for sdk::abi::WorkerId {}
}

mod links_graph {
    use crate::frozen::*;
    fn literal<'a>() -> sdk::abi::links::Graph<'a> {
        sdk::abi::links::Graph {
            starts: any::<sdk::abi::RSlice<'a, u32>>(),
            ends: any::<sdk::abi::RSlice<'a, u32>>(),
            weights: any::<sdk::abi::RSlice<'a, u32>>(),
        }
    }
    fn neighbours<'a>(this: &sdk::abi::links::Graph<'a>, vertex: usize) -> &'a [u32] { <sdk::abi::links::Graph<'a>>::neighbours(this, vertex) }
    fn links<'a>(this: &sdk::abi::links::Graph<'a>, vertex: usize) -> impl Iterator<Item = (usize, u32)> + use<'a> { <sdk::abi::links::Graph<'a>>::links(this, vertex) }
    trait Is0<'a>: Send + Sync + Clone + Copy + std::fmt::Debug + Default {}
    impl<'a> Is0<'a> for sdk::abi::links::Graph<'a> {}
}

mod links_links {
    use crate::frozen::*;
    fn literal<'a>() -> sdk::abi::links::Links<'a> {
        sdk::abi::links::Links {
            graph: any::<sdk::abi::links::Graph<'a>>(),
            work: any::<sdk::abi::RSlice<'a, u64>>(),
        }
    }
    trait Is0<'a>: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl<'a> Is0<'a> for sdk::abi::links::Links<'a> {}
}

mod links_links_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::links::LinksApi {
        sdk::abi::links::LinksApi {
            links: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::ROption<sdk::abi::links::Links<'static>>>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::links::LinksApi {}
}

mod model_call {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Call {
        sdk::abi::model::Call {
            stamp: any::<sdk::abi::Stamp>(),
            entity: any::<sdk::abi::EntityId>(),
            slot: any::<*mut u8>(),
            first_slot: any::<*mut u8>(),
            initial_seats: any::<u32>(),
            seats: any::<u32>(),
            world: any::<sdk::abi::Handle>(),
            added_slot: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::EntityId) -> *mut u8>(),
            locker: any::<sdk::abi::Handle>(),
            lock: any::<unsafe extern "C" fn(sdk::abi::Handle, u32) -> bool>(),
            effects: any::<*mut sdk::abi::model::Effects>(),
            saving: any::<bool>(),
            approximates: any::<bool>(),
            wants_summary: any::<bool>(),
            summary: any::<sdk::abi::ROption<sdk::abi::RVec<u8>>>(),
            wants_rows: any::<bool>(),
            wants_logs: any::<bool>(),
            seed: any::<u64>(),
            is_saving: any::<*const std::sync::atomic::AtomicBool>(),
            max_generation: any::<u32>(),
            number: any::<u64>(),
            saved_in: any::<sdk::abi::RVec<u64>>(),
            fault: any::<sdk::abi::RString>(),
        }
    }
    const _: u32 = <sdk::abi::model::Call>::ALL_SEATS;
}

mod model_column {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Column {
        sdk::abi::model::Column {
            name: any::<sdk::abi::RStr<'static>>(),
            doc: any::<sdk::abi::RStr<'static>>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::model::Column {}
}

mod model_created {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Created {
        sdk::abi::model::Created {
            model: any::<sdk::abi::Handle>(),
            values: any::<sdk::abi::RVec<sdk::abi::params::Value>>(),
            minds_given: any::<sdk::abi::RVec<bool>>(),
            notes: any::<sdk::abi::RVec<sdk::abi::RString>>(),
            is_seeded: any::<bool>(),
            until: any::<f64>(),
            entities: any::<u32>(),
            regions: any::<u32>(),
            flat: any::<bool>(),
            lookahead: any::<f64>(),
            pending_events: any::<u64>(),
            heap_bytes: any::<u64>(),
            timers: any::<sdk::abi::RVec<sdk::abi::RVec<u8>>>(),
            layout: any::<sdk::abi::model::Layout>(),
        }
    }
}

mod model_delta {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Delta {
        sdk::abi::model::Delta {
            counter: any::<u32>(),
            change: any::<i64>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::model::Delta {}
}

mod model_effects {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Effects {
        sdk::abi::model::Effects {
            sends: any::<sdk::abi::RVec<sdk::abi::model::Outgoing>>(),
            long_payloads: any::<sdk::abi::RVec<u8>>(),
            images: any::<sdk::abi::RVec<u64>>(),
            deltas: any::<sdk::abi::RVec<sdk::abi::model::Delta>>(),
            rows: any::<sdk::abi::RVec<sdk::abi::model::Row>>(),
        }
    }
    trait Is0: Send + Sync + Default {}
    impl Is0 for sdk::abi::model::Effects {}
}

mod model_layout {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Layout {
        sdk::abi::model::Layout {
            slot_bytes: any::<usize>(),
            slot_align: any::<usize>(),
            timer_words: any::<usize>(),
            image_words: any::<usize>(),
            state_owns_memory: any::<bool>(),
            saved_owns_memory: any::<bool>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::model::Layout {}
}

mod model_model_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::ModelApi {
        sdk::abi::model::ModelApi {
            counters: any::<sdk::abi::RSlice<'static, sdk::abi::model::Column>>(),
            tables: any::<sdk::abi::RSlice<'static, sdk::abi::model::TableInfo>>(),
            create: any::<unsafe extern "C" fn(sdk::abi::Extensions, sdk::abi::RSlice<'_, sdk::abi::params::Value>, u64, sdk::abi::Handle) -> sdk::abi::RResult<sdk::abi::model::Created, sdk::abi::RString>>(),
            destroy: any::<unsafe extern "C" fn(sdk::abi::Handle)>(),
            entities_before: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::RegionId) -> u32>(),
            silence_panics: any::<extern "C" fn(bool)>(),
            start: any::<unsafe extern "C" fn(sdk::abi::Handle, &mut sdk::abi::model::Call) -> bool>(),
            connect: any::<unsafe extern "C" fn(sdk::abi::Handle, &mut sdk::abi::model::Call) -> bool>(),
            handle: any::<unsafe extern "C" fn(sdk::abi::Handle, &mut sdk::abi::model::Call, sdk::abi::RSlice<'_, u8>) -> bool>(),
            restore: any::<unsafe extern "C" fn(*mut u8, *mut u64)>(),
            discard: any::<unsafe extern "C" fn(*mut u64)>(),
            vacate: any::<unsafe extern "C" fn(*mut u8)>(),
            encode: any::<unsafe extern "C" fn(*mut u8, &mut sdk::abi::RVec<u8>) -> bool>(),
            describe_event: any::<extern "C" fn(sdk::abi::RSlice<'_, u8>) -> sdk::abi::RString>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::model::ModelApi {}
}

mod model_outgoing {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Outgoing {
        sdk::abi::model::Outgoing {
            time: any::<f64>(),
            payload: any::<u64>(),
            to: any::<sdk::abi::EntityId>(),
            tag: any::<sdk::abi::model::Tag>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::model::Outgoing {}
}

mod model_row {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Row {
        sdk::abi::model::Row {
            table: any::<u32>(),
            cells: any::<sdk::abi::RVec<sdk::abi::params::Value>>(),
        }
    }
    const _: u32 = <sdk::abi::model::Row>::LOG;
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + serde::Serialize {}
    impl Is0 for sdk::abi::model::Row {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::abi::model::Row {}
}

mod model_table_info {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::TableInfo {
        sdk::abi::model::TableInfo {
            name: any::<sdk::abi::RStr<'static>>(),
            doc: any::<sdk::abi::RStr<'static>>(),
            columns: any::<sdk::abi::RSlice<'static, sdk::abi::model::Column>>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::model::TableInfo {}
}

mod model_tag {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Tag {
        sdk::abi::model::Tag(any::<u64>())
    }
    const _: u16 = <sdk::abi::model::Tag>::LONG;
    fn new(generation: u32, length: u16, timer: Option<usize>) -> sdk::abi::model::Tag { <sdk::abi::model::Tag>::new(generation, length, timer) }
    fn generation(this: sdk::abi::model::Tag) -> u32 { <sdk::abi::model::Tag>::generation(this) }
    fn length(this: sdk::abi::model::Tag) -> u16 { <sdk::abi::model::Tag>::length(this) }
    fn is_long(this: sdk::abi::model::Tag) -> bool { <sdk::abi::model::Tag>::is_long(this) }
    fn timer(this: sdk::abi::model::Tag) -> Option<usize> { <sdk::abi::model::Tag>::timer(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default {}
    impl Is0 for sdk::abi::model::Tag {}
}

mod model_timer {
    use crate::frozen::*;
    fn literal() -> sdk::abi::model::Timer {
        sdk::abi::model::Timer {
            time: any::<f64>(),
            generation: any::<u32>(),
        }
    }
    const _: sdk::abi::model::Timer = <sdk::abi::model::Timer>::OFF;
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::abi::model::Timer {}
}

mod model_prefetch_fn {
    use crate::frozen::*;
    fn prefetch(address: *const u8) { sdk::abi::model::prefetch(address) }
}

mod params_about_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::params::AboutApi {
        sdk::abi::params::AboutApi {
            doc: any::<sdk::abi::RStr<'static>>(),
            params: any::<extern "C" fn() -> sdk::abi::RVec<sdk::abi::params::Param>>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::params::AboutApi {}
}

mod params_kind {
    use crate::frozen::*;
    fn variants(this: sdk::abi::params::Kind) -> sdk::abi::params::Kind {
        match this {
            sdk::abi::params::Kind::Flag => sdk::abi::params::Kind::Flag,
            sdk::abi::params::Kind::Integer(_, _) => sdk::abi::params::Kind::Integer(any::<i64>(), any::<i64>()),
            sdk::abi::params::Kind::Real(_, _) => sdk::abi::params::Kind::Real(any::<f64>(), any::<f64>()),
            sdk::abi::params::Kind::Text => sdk::abi::params::Kind::Text,
            sdk::abi::params::Kind::Path => sdk::abi::params::Kind::Path,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::abi::params::Kind {}
}

mod params_param {
    use crate::frozen::*;
    fn literal() -> sdk::abi::params::Param {
        sdk::abi::params::Param {
            name: any::<sdk::abi::RStr<'static>>(),
            doc: any::<sdk::abi::RStr<'static>>(),
            kind: any::<sdk::abi::params::Kind>(),
            default: any::<sdk::abi::params::Value>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for sdk::abi::params::Param {}
}

mod params_value {
    use crate::frozen::*;
    fn variants(this: sdk::abi::params::Value) -> sdk::abi::params::Value {
        match this {
            sdk::abi::params::Value::Unset => sdk::abi::params::Value::Unset,
            sdk::abi::params::Value::Flag(_) => sdk::abi::params::Value::Flag(any::<bool>()),
            sdk::abi::params::Value::Integer(_) => sdk::abi::params::Value::Integer(any::<i64>()),
            sdk::abi::params::Value::Real(_) => sdk::abi::params::Value::Real(any::<f64>()),
            sdk::abi::params::Value::Text(_) => sdk::abi::params::Value::Text(any::<sdk::abi::RString>()),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq + serde::Serialize {}
    impl Is0 for sdk::abi::params::Value {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::abi::params::Value {}
}

mod pictures_ink {
    use crate::frozen::*;
    fn literal() -> sdk::abi::pictures::Ink {
        sdk::abi::pictures::Ink {
            label: any::<sdk::abi::RString>(),
            colour: any::<u32>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for sdk::abi::pictures::Ink {}
}

mod pictures_mark {
    use crate::frozen::*;
    fn literal() -> sdk::abi::pictures::Mark {
        sdk::abi::pictures::Mark {
            picture: any::<u32>(),
            ink: any::<u32>(),
            from: any::<[f64; 2]>(),
            to: any::<[f64; 2]>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + serde::Serialize {}
    impl Is0 for sdk::abi::pictures::Mark {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::abi::pictures::Mark {}
}

mod pictures_picture {
    use crate::frozen::*;
    fn literal() -> sdk::abi::pictures::Picture {
        sdk::abi::pictures::Picture {
            title: any::<sdk::abi::RString>(),
            surface: any::<sdk::abi::pictures::Surface>(),
            inks: any::<sdk::abi::RVec<sdk::abi::pictures::Ink>>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for sdk::abi::pictures::Picture {}
}

mod pictures_pictures_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::pictures::PicturesApi {
        sdk::abi::pictures::PicturesApi {
            declare: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::RResult<sdk::abi::RVec<sdk::abi::pictures::Picture>, sdk::abi::RString>>(),
            draw: any::<unsafe extern "C" fn(sdk::abi::Handle, *mut u8, &mut sdk::abi::pictures::Sketch) -> sdk::abi::ROption<sdk::abi::RString>>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::pictures::PicturesApi {}
}

mod pictures_sketch {
    use crate::frozen::*;
    fn literal() -> sdk::abi::pictures::Sketch {
        sdk::abi::pictures::Sketch {
            entity: any::<sdk::abi::EntityId>(),
            since: any::<f64>(),
            time: any::<f64>(),
            marks: any::<sdk::abi::RVec<sdk::abi::pictures::Mark>>(),
        }
    }
    trait Is0: Send + Sync {}
    impl Is0 for sdk::abi::pictures::Sketch {}
}

mod pictures_surface {
    use crate::frozen::*;
    fn variants(this: sdk::abi::pictures::Surface) -> sdk::abi::pictures::Surface {
        match this {
            sdk::abi::pictures::Surface::Grid(_, _) => sdk::abi::pictures::Surface::Grid(any::<u32>(), any::<u32>()),
            sdk::abi::pictures::Surface::Map(_, _) => sdk::abi::pictures::Surface::Map(any::<[f64; 2]>(), any::<[f64; 2]>()),
            sdk::abi::pictures::Surface::Raster(_) => sdk::abi::pictures::Surface::Raster(any::<u32>()),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::abi::pictures::Surface {}
}

mod rollback_core_image {
    use crate::frozen::*;
    const _: u64 = sdk::abi::rollback::CORE_IMAGE;
}

mod rollback_rollback_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::rollback::RollbackApi {
        sdk::abi::rollback::RollbackApi {
            has_core: any::<bool>(),
            copy: any::<unsafe extern "C" fn(*mut u8, *mut u8, bool) -> bool>(),
            rebuild: any::<unsafe extern "C" fn(sdk::abi::Handle, *mut u8, *mut u64)>(),
            discard_core: any::<unsafe extern "C" fn(*mut u64)>(),
            is_harmless: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::EntityId, f64, sdk::abi::RSlice<'_, u8>, sdk::abi::RSlice<'_, u8>) -> bool>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::rollback::RollbackApi {}
}

mod state_described {
    use crate::frozen::*;
    fn literal() -> sdk::abi::state::Described {
        sdk::abi::state::Described {
            stream_bytes: any::<usize>(),
            state: any::<sdk::abi::RString>(),
        }
    }
    trait Is0: Send + Sync {}
    impl Is0 for sdk::abi::state::Described {}
}

mod state_state_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::state::StateApi {
        sdk::abi::state::StateApi {
            schema: any::<extern "C" fn() -> sdk::abi::RString>(),
            decode: any::<unsafe extern "C" fn(*mut u8, sdk::abi::RSlice<'_, u8>, bool) -> sdk::abi::ROption<sdk::abi::RString>>(),
            describe: any::<extern "C" fn(sdk::abi::RSlice<'_, u8>) -> sdk::abi::state::Described>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::state::StateApi {}
}

mod streak_header {
    use crate::frozen::*;
    fn literal() -> sdk::abi::streak::Header {
        sdk::abi::streak::Header {
            last_time: any::<f64>(),
            link: any::<u64>(),
            seats: any::<u32>(),
            lock: any::<u32>(),
        }
    }
    trait Is0: Send + Sync {}
    impl Is0 for sdk::abi::streak::Header {}
}

mod streak_outcome {
    use crate::frozen::*;
    fn literal() -> sdk::abi::streak::Outcome {
        sdk::abi::streak::Outcome {
            ends: any::<[u32; 4]>(),
            header: any::<*mut sdk::abi::streak::Header>(),
            seats: any::<u32>(),
            is_retracted: any::<bool>(),
        }
    }
    trait Is0: Clone + Copy {}
    impl Is0 for sdk::abi::streak::Outcome {}
}

mod streak_streak {
    use crate::frozen::*;
    fn literal<'a>() -> sdk::abi::streak::Streak<'a> {
        sdk::abi::streak::Streak {
            events: any::<sdk::abi::RSlice<'a, sdk::abi::model::Outgoing>>(),
            most: any::<usize>(),
            limit: any::<f64>(),
            base: any::<*mut u8>(),
            entities_before: any::<sdk::abi::RSlice<'a, u32>>(),
            is_large: any::<bool>(),
            outcomes: any::<*mut sdk::abi::streak::Outcome>(),
            taken: any::<usize>(),
        }
    }
}

mod streak_streak_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::streak::StreakApi {
        sdk::abi::streak::StreakApi {
            handle: any::<unsafe extern "C" fn(sdk::abi::Handle, &mut sdk::abi::model::Call, &mut sdk::abi::streak::Streak<'_>) -> bool>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::streak::StreakApi {}
}

mod subscriptions_published {
    use crate::frozen::*;
    const _: u16 = sdk::abi::subscriptions::PUBLISHED;
}

mod subscriptions_subscription {
    use crate::frozen::*;
    fn literal() -> sdk::abi::subscriptions::Subscription {
        sdk::abi::subscriptions::Subscription {
            subscriber: any::<u32>(),
            delay_and_length: any::<u32>(),
            data: any::<u64>(),
        }
    }
    fn delay(this: sdk::abi::subscriptions::Subscription) -> usize { <sdk::abi::subscriptions::Subscription>::delay(this) }
    fn length(this: sdk::abi::subscriptions::Subscription) -> usize { <sdk::abi::subscriptions::Subscription>::length(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord {}
    impl Is0 for sdk::abi::subscriptions::Subscription {}
}

mod subscriptions_subscriptions {
    use crate::frozen::*;
    fn literal<'a>() -> sdk::abi::subscriptions::Subscriptions<'a> {
        sdk::abi::subscriptions::Subscriptions {
            starts: any::<sdk::abi::RSlice<'a, u64>>(),
            lists: any::<sdk::abi::RSlice<'a, sdk::abi::subscriptions::Subscription>>(),
            delays: any::<sdk::abi::RSlice<'a, f64>>(),
        }
    }
    fn to<'a>(this: &sdk::abi::subscriptions::Subscriptions<'a>, publisher: u32) -> &'a [sdk::abi::subscriptions::Subscription] { <sdk::abi::subscriptions::Subscriptions<'a>>::to(this, publisher) }
    trait Is0<'a>: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl<'a> Is0<'a> for sdk::abi::subscriptions::Subscriptions<'a> {}
}

mod subscriptions_subscriptions_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::subscriptions::SubscriptionsApi {
        sdk::abi::subscriptions::SubscriptionsApi {
            subscriptions: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::ROption<sdk::abi::subscriptions::Subscriptions<'static>>>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::subscriptions::SubscriptionsApi {}
}

mod sync_attempt {
    use crate::frozen::*;
    fn variants(this: sdk::abi::sync::Attempt) -> sdk::abi::sync::Attempt {
        match this {
            sdk::abi::sync::Attempt::Done(_) => sdk::abi::sync::Attempt::Done(any::<sdk::abi::Stamp>()),
            sdk::abi::sync::Attempt::Conflict(_) => sdk::abi::sync::Attempt::Conflict(any::<sdk::abi::Stamp>()),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::sync::Attempt {}
}

mod sync_claim_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::ClaimApi {
        sdk::abi::sync::ClaimApi {
            claim: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::Stamp) -> sdk::abi::ROption<sdk::abi::sync::Claimed>>(),
            undo_later: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::Stamp>(),
            execute: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::Stamp>(),
            attempt: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::sync::Attempt>(),
            displace: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::Stamp>(),
            give_back: any::<unsafe extern "C" fn(sdk::abi::Handle)>(),
            release: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::Stamp)>(),
            standing: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::sync::Standing>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::sync::ClaimApi {}
}

mod sync_claimed {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Claimed {
        sdk::abi::sync::Claimed {
            stamp: any::<sdk::abi::Stamp>(),
            straggler: any::<bool>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::sync::Claimed {}
}

mod sync_figures {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Figures {
        sdk::abi::sync::Figures {
            executed: any::<u64>(),
            committed: any::<u64>(),
            uncommitted: any::<u64>(),
            ahead: any::<u64>(),
            oldest: any::<sdk::abi::Stamp>(),
            allowance: any::<u64>(),
        }
    }
    fn undone(this: &sdk::abi::sync::Figures) -> u64 { <sdk::abi::sync::Figures>::undone(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default {}
    impl Is0 for sdk::abi::sync::Figures {}
}

mod sync_group {
    use crate::frozen::*;
    fn variants(this: sdk::abi::sync::Group) -> sdk::abi::sync::Group {
        match this {
            sdk::abi::sync::Group::All => sdk::abi::sync::Group::All,
            sdk::abi::sync::Group::Pool => sdk::abi::sync::Group::Pool,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for sdk::abi::sync::Group {}
}

mod sync_linkage {
    use crate::frozen::*;
    fn literal<'a>() -> sdk::abi::sync::Linkage<'a> {
        sdk::abi::sync::Linkage {
            graph: any::<sdk::abi::links::Graph<'a>>(),
            partition: any::<extern "C" fn(sdk::abi::links::Graph<'_>, sdk::abi::RSlice<'_, u64>, sdk::abi::RSlice<'_, usize>, sdk::abi::RSlice<'_, f64>) -> sdk::abi::RVec<usize>>(),
        }
    }
    trait Is0<'a>: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl<'a> Is0<'a> for sdk::abi::sync::Linkage<'a> {}
}

mod sync_overhead {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Overhead {
        sdk::abi::sync::Overhead {
            per_event: any::<f64>(),
            per_lookahead: any::<f64>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::abi::sync::Overhead {}
}

mod sync_parcel_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::ParcelApi {
        sdk::abi::sync::ParcelApi {
            pack: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::WorkerId, sdk::abi::RSlice<'_, u32>)>(),
            post: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::WorkerId, sdk::abi::RSlice<'_, u8>)>(),
            open: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::WorkerId) -> sdk::abi::ROption<sdk::abi::RVec<u8>>>(),
            run_replicas: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::WorkerId, u32, sdk::abi::Stamp) -> u64>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::sync::ParcelApi {}
}

mod sync_place {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Place {
        sdk::abi::sync::Place {
            id: any::<sdk::abi::WorkerId>(),
            workers: any::<u32>(),
            pool_leader: any::<sdk::abi::WorkerId>(),
            pool_size: any::<u32>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for sdk::abi::sync::Place {}
}

mod sync_plan {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Plan {
        sdk::abi::sync::Plan {
            pools: any::<sdk::abi::RVec<u32>>(),
            owners: any::<sdk::abi::RVec<sdk::abi::WorkerId>>(),
            sharing: any::<sdk::abi::sync::Sharing>(),
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::abi::sync::Plan {}
}

mod sync_ran {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Ran {
        sdk::abi::sync::Ran {
            executed: any::<u32>(),
            met_straggler: any::<bool>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for sdk::abi::sync::Ran {}
}

mod sync_sharing {
    use crate::frozen::*;
    fn variants(this: sdk::abi::sync::Sharing) -> sdk::abi::sync::Sharing {
        match this {
            sdk::abi::sync::Sharing::Regions => sdk::abi::sync::Sharing::Regions,
            sdk::abi::sync::Sharing::Entities(_) => sdk::abi::sync::Sharing::Entities(any::<sdk::abi::RVec<u32>>()),
            sdk::abi::sync::Sharing::Queue => sdk::abi::sync::Sharing::Queue,
            sdk::abi::sync::Sharing::Parcels => sdk::abi::sync::Sharing::Parcels,
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::abi::sync::Sharing {}
}

mod sync_standing {
    use crate::frozen::*;
    fn variants(this: sdk::abi::sync::Standing) -> sdk::abi::sync::Standing {
        match this {
            sdk::abi::sync::Standing::Safe => sdk::abi::sync::Standing::Safe,
            sdk::abi::sync::Standing::Behind => sdk::abi::sync::Standing::Behind,
            sdk::abi::sync::Standing::Undone => sdk::abi::sync::Standing::Undone,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for sdk::abi::sync::Standing {}
}

mod sync_survey {
    use crate::frozen::*;
    fn literal<'a>() -> sdk::abi::sync::Survey<'a> {
        sdk::abi::sync::Survey {
            threads: any::<u32>(),
            ranks: any::<u32>(),
            lookahead: any::<f64>(),
            rate: any::<f64>(),
            rest_seconds: any::<f64>(),
            entities: any::<sdk::abi::RSlice<'a, u64>>(),
            load: any::<sdk::abi::RSlice<'a, u64>>(),
            rollbacks: any::<sdk::abi::RSlice<'a, u64>>(),
            owners: any::<sdk::abi::RSlice<'a, sdk::abi::WorkerId>>(),
            links: any::<sdk::abi::ROption<sdk::abi::sync::Linkage<'a>>>(),
        }
    }
    trait Is0<'a>: Send + Sync + Clone + Copy + std::fmt::Debug + Default {}
    impl<'a> Is0<'a> for sdk::abi::sync::Survey<'a> {}
}

mod sync_sync_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::SyncApi {
        sdk::abi::sync::SyncApi {
            overhead: any::<sdk::abi::ROption<sdk::abi::sync::Overhead>>(),
            create: any::<extern "C" fn(sdk::abi::Extensions, sdk::abi::RSlice<'_, sdk::abi::params::Value>) -> sdk::abi::RResult<sdk::abi::Handle, sdk::abi::RString>>(),
            destroy: any::<unsafe extern "C" fn(sdk::abi::Handle)>(),
            plan: any::<unsafe extern "C" fn(sdk::abi::Handle, &sdk::abi::sync::Survey<'_>) -> sdk::abi::RResult<sdk::abi::sync::Plan, sdk::abi::RString>>(),
            run: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::Handle, sdk::abi::sync::Place) -> sdk::abi::ROption<sdk::abi::RString>>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::sync::SyncApi {}
}

mod sync_tally {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::Tally {
        sdk::abi::sync::Tally {
            earliest: any::<sdk::abi::Stamp>(),
            sum: any::<u64>(),
        }
    }
    const _: sdk::abi::sync::Tally = <sdk::abi::sync::Tally>::NOTHING;
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize {}
    impl Is0 for sdk::abi::sync::Tally {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::abi::sync::Tally {}
}

mod sync_worker_api {
    use crate::frozen::*;
    fn literal() -> sdk::abi::sync::WorkerApi {
        sdk::abi::sync::WorkerApi {
            run: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::Stamp, u32, bool) -> sdk::abi::ROption<sdk::abi::sync::Ran>>(),
            exchange_mail: any::<unsafe extern "C" fn(sdk::abi::Handle)>(),
            poll_horizon: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::ROption<sdk::abi::Stamp>>(),
            agree_on_next: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::sync::Group) -> sdk::abi::ROption<sdk::abi::Stamp>>(),
            reduce: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::sync::Group, sdk::abi::sync::Tally) -> sdk::abi::ROption<sdk::abi::sync::Tally>>(),
            commit: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::Stamp) -> bool>(),
            wait: any::<unsafe extern "C" fn(sdk::abi::Handle) -> bool>(),
            figures: any::<unsafe extern "C" fn(sdk::abi::Handle) -> sdk::abi::sync::Figures>(),
            request_plan: any::<unsafe extern "C" fn(sdk::abi::Handle)>(),
            count: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::RStr<'_>, u64)>(),
            decide: any::<unsafe extern "C" fn(sdk::abi::Handle, sdk::abi::RStr<'static>, f64)>(),
        }
    }
    trait Is0: Send + Sync + sdk::abi::Extension {}
    impl Is0 for sdk::abi::sync::WorkerApi {}
}
