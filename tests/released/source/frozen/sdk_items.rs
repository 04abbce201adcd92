//! Every public item of `warphost-sdk` in the first release. Generated from its rustdoc JSON, and frozen.

const _: () = {
    use crate::frozen::sdk::{Error, agents, export_agents, export_model, export_sync, libm, logged, model, params,
        prelude, rand_core, sync, testing, topology};
};
const _: () = {
    use crate::frozen::sdk::agents::{AgentId, AgentModel, Peer, Scene, Site, Turn, prelude};
};
const _: () = {
    use crate::frozen::sdk::agents::prelude::{AgentId, AgentModel, Canvas, Column, Counter, Deserialize, Draw, Error,
        Footprint, Neighbourhood, Params, Peer, Picture, Preparation, RegionId, Row, Scene, Serialize, Site, Stream,
        TableInfo, Topology, export_agents, libm};
};
const _: () = {
    use crate::frozen::sdk::logged::{LoggedGrid, LoggedMap, LoggedVec};
};
const _: () = {
    use crate::frozen::sdk::model::{Canvas, Column, Context, Counter, Draw, EntityId, Footprint, Foresight, Links,
        Model, Picture, Preparation, RegionId, Regions, Reversible, Row, States, StepClock, Straggler, Stream,
        Subscriptions, SubscriptionsBuilder, TableInfo};
};
const _: () = {
    use crate::frozen::sdk::params::{IntoValue, Kind, Param, ParamType, Params, Value};
};
const _: () = {
    use crate::frozen::sdk::sync::{Claim, Conflict, Error, Figures, Graph, Group, Halt, Infallible, Overhead, Params,
        Place, Plan, Ran, Sharing, Stamp, Standing, Survey, Synchronizer, Tally, Width, Window, Worker, WorkerId,
        divide, even_plan, export_sync, next_review, pinned_plan, rank_by_rank, spread};
};
const _: () = {
    use crate::frozen::sdk::testing::{host};
};
const _: () = {
    use crate::frozen::sdk::topology::{Neighbourhood, Neighbours, Topology, TopologyError};
};
const _: () = {
    use crate::frozen::sdk::prelude::{Canvas, Column, Context, Counter, Deserialize, Draw, EntityId, Error, Footprint,
        Foresight, Links, LoggedGrid, LoggedMap, LoggedVec, Model, Params, Picture, Preparation, RegionId, Regions,
        Reversible, Row, Serialize, States, StepClock, Straggler, Stream, Subscriptions, SubscriptionsBuilder,
        TableInfo, export_model, libm};
};

mod error {
    use crate::frozen::*;
    fn alias(this: sdk::Error) -> Box<dyn std::error::Error + Send + Sync> { this }
}

mod agents_agent_id {
    use crate::frozen::*;
    fn literal() -> sdk::agents::AgentId {
        sdk::agents::AgentId(any::<u64>())
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash + serde::Serialize + std::fmt::Display + sdk::params::IntoValue {}
    impl Is0 for sdk::agents::AgentId {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::agents::AgentId {}
}

mod agents_agent_model {
    use crate::frozen::*;
    struct Required<T, Agent, Action, Place, Update>(T, Agent, Action, Place, Update);
    impl<T, Agent: Clone + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Action: Clone + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Place: Default + sdk::model::Reversible + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Update: serde::Serialize + serde::de::DeserializeOwned + 'static> sdk::agents::AgentModel for Required<T, Agent, Action, Place, Update> where Self: sdk::sync::Params + Send + Sync + 'static {
        type Agent = Agent;
        type Action = Action;
        type Place = Place;
        type Update = Update;
        fn topology(&self) -> Result<sdk::topology::Topology, sdk::Error> { any() }
        fn agents(&self) -> u32 { any() }
        fn start(&self, _: &mut sdk::agents::Scene<'_, '_, Self>) -> Self::Agent { any() }
        fn act(&self, _: &mut Self::Agent, _: Self::Action, _: &mut sdk::agents::Scene<'_, '_, Self>) { any() }
    }
    struct Complete<T, Agent, Action, Place, Update>(T, Agent, Action, Place, Update);
    impl<T, Agent: Clone + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Action: Clone + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Place: Default + sdk::model::Reversible + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Update: serde::Serialize + serde::de::DeserializeOwned + 'static> sdk::agents::AgentModel for Complete<T, Agent, Action, Place, Update> where Self: sdk::sync::Params + Send + Sync + 'static {
        type Agent = Agent;
        type Action = Action;
        type Place = Place;
        type Update = Update;
        const COUNTERS: &'static [sdk::abi::model::Column] = any();
        const TABLES: &'static [sdk::abi::model::TableInfo] = any();
        const HAS_CORE: bool = any();
        fn prepare(&mut self, _: &mut sdk::model::Preparation) -> Result<(), sdk::Error> { any() }
        fn topology(&self) -> Result<sdk::topology::Topology, sdk::Error> { any() }
        fn agents(&self) -> u32 { any() }
        fn position(&self, _: sdk::agents::AgentId, _: &sdk::topology::Topology, _: &mut sdk::model::Stream) -> sdk::abi::RegionId { any() }
        fn until(&self) -> f64 { any() }
        fn lookahead(&self) -> f64 { any() }
        fn footprint(&self) -> sdk::model::Footprint { any() }
        fn start_place(&self, _: &mut sdk::agents::Site<'_, '_, Self>) { any() }
        fn start(&self, _: &mut sdk::agents::Scene<'_, '_, Self>) -> Self::Agent { any() }
        fn act(&self, _: &mut Self::Agent, _: Self::Action, _: &mut sdk::agents::Scene<'_, '_, Self>) { any() }
        fn arrive(&self, _: &mut Self::Agent, _: sdk::abi::RegionId, _: &mut sdk::agents::Scene<'_, '_, Self>) { any() }
        fn miss(&self, _: &mut Self::Agent, _: sdk::agents::AgentId, _: Self::Action, _: &mut sdk::agents::Scene<'_, '_, Self>) { any() }
        fn update(&self, _: Self::Update, _: &mut sdk::agents::Site<'_, '_, Self>) { any() }
        fn core_of_agent(&self, _: &Self::Agent) -> Option<Self::Agent> { any() }
        fn rebuild_agent(&self, _: &mut Self::Agent, _: Option<(f64, &Self::Action)>, _: &mut sdk::model::Stream) { any() }
        fn core_of_place(&self, _: &Self::Place) -> Option<Self::Place> { any() }
        fn rebuild_place(&self, _: &mut Self::Place, _: &mut sdk::model::Stream) { any() }
        fn allows_approximation(&self, _: &Self::Place) -> bool { any() }
        fn pictures(&self) -> Vec<sdk::model::Picture> { any() }
        fn draw_place(&self, _: &Self::Place, _: (u32, u32), _: &mut sdk::model::Canvas<'_>) { any() }
        fn draw_agent(&self, _: &Self::Agent, _: (u32, u32), _: &mut sdk::model::Canvas<'_>) { any() }
    }
    trait Supertraits: sdk::sync::Params + Send + Sync + 'static {}
    impl<T: sdk::agents::AgentModel> Supertraits for T {}
}

mod agents_peer {
    use crate::frozen::*;
    fn id(this: sdk::agents::Peer) -> sdk::agents::AgentId { <sdk::agents::Peer>::id(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for sdk::agents::Peer {}
}

mod agents_scene {
    use crate::frozen::*;
    fn others<'s, M: sdk::agents::AgentModel, R>(this: &'s sdk::agents::Scene<'_, '_, M, R>) -> impl Iterator<Item = (sdk::agents::Peer, &'s M::Agent)> { <sdk::agents::Scene<'_, '_, M, R>>::others(this) }
    fn count_others<M: sdk::agents::AgentModel, R>(this: &sdk::agents::Scene<'_, '_, M, R>) -> u32 { <sdk::agents::Scene<'_, '_, M, R>>::count_others(this) }
    fn find<M: sdk::agents::AgentModel, R>(this: &sdk::agents::Scene<'_, '_, M, R>, id: sdk::agents::AgentId) -> Option<sdk::agents::Peer> { <sdk::agents::Scene<'_, '_, M, R>>::find(this, id) }
    fn random_other<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>) -> Option<sdk::agents::Peer> { <sdk::agents::Scene<'_, '_, M, R>>::random_other(this) }
    fn peek<'s, M: sdk::agents::AgentModel, R>(this: &'s sdk::agents::Scene<'_, '_, M, R>, peer: sdk::agents::Peer) -> &'s M::Agent { <sdk::agents::Scene<'_, '_, M, R>>::peek(this, peer) }
    fn visit<M: sdk::agents::AgentModel, R, T>(this: &mut sdk::agents::Scene<'_, '_, M, R>, peer: sdk::agents::Peer, visit: impl FnOnce(&mut M::Agent, &mut sdk::agents::Scene<'_, '_, M>) -> T) -> T { <sdk::agents::Scene<'_, '_, M, R>>::visit::<T>(this, peer, visit) }
    fn visit_each<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>, test: impl FnMut(&M::Agent) -> bool, visit: impl FnMut(&mut M::Agent, &mut sdk::agents::Scene<'_, '_, M>)) { <sdk::agents::Scene<'_, '_, M, R>>::visit_each(this, test, visit) }
    fn spawn<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>, make: impl FnOnce(&mut sdk::agents::Scene<'_, '_, M>) -> M::Agent) -> sdk::agents::AgentId { <sdk::agents::Scene<'_, '_, M, R>>::spawn(this, make) }
    fn now<'a, M: sdk::agents::AgentModel, R>(this: &sdk::agents::Scene<'a, '_, M, R>) -> f64 { <sdk::agents::Scene<'a, '_, M, R>>::now(this) }
    fn region<'a, M: sdk::agents::AgentModel, R>(this: &sdk::agents::Scene<'a, '_, M, R>) -> sdk::abi::RegionId { <sdk::agents::Scene<'a, '_, M, R>>::region(this) }
    fn topology<'a, M: sdk::agents::AgentModel, R>(this: &sdk::agents::Scene<'a, '_, M, R>) -> &'a sdk::topology::Topology { <sdk::agents::Scene<'a, '_, M, R>>::topology(this) }
    fn place<'s, 'a, M: sdk::agents::AgentModel, R>(this: &'s sdk::agents::Scene<'a, '_, M, R>) -> &'s M::Place { <sdk::agents::Scene<'a, '_, M, R>>::place(this) }
    fn place_mut<'s, 'a, M: sdk::agents::AgentModel, R>(this: &'s mut sdk::agents::Scene<'a, '_, M, R>) -> &'s mut M::Place { <sdk::agents::Scene<'a, '_, M, R>>::place_mut(this) }
    fn schedule_update<'a, M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'a, '_, M, R>, region: sdk::abi::RegionId, delay: f64, update: M::Update) { <sdk::agents::Scene<'a, '_, M, R>>::schedule_update(this, region, delay, update) }
    fn stream<'s, M: sdk::agents::AgentModel, R>(this: &'s mut sdk::agents::Scene<'_, '_, M, R>) -> &'s mut sdk::model::Stream { <sdk::agents::Scene<'_, '_, M, R>>::stream(this) }
    fn uniform<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>) -> f64 { <sdk::agents::Scene<'_, '_, M, R>>::uniform(this) }
    fn chance<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>, probability: f64) -> bool { <sdk::agents::Scene<'_, '_, M, R>>::chance(this, probability) }
    fn below<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>, bound: u32) -> u32 { <sdk::agents::Scene<'_, '_, M, R>>::below(this, bound) }
    fn exponential<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>, mean: f64) -> f64 { <sdk::agents::Scene<'_, '_, M, R>>::exponential(this, mean) }
    fn random_neighbour<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>) -> Option<sdk::abi::RegionId> { <sdk::agents::Scene<'_, '_, M, R>>::random_neighbour(this) }
    fn count<M: sdk::agents::AgentModel, R, C: sdk::model::Counter>(this: &mut sdk::agents::Scene<'_, '_, M, R>, counter: C, change: i64) { <sdk::agents::Scene<'_, '_, M, R>>::count::<C>(this, counter, change) }
    fn record<M: sdk::agents::AgentModel, R, T: sdk::model::Row>(this: &mut sdk::agents::Scene<'_, '_, M, R>, row: T) { <sdk::agents::Scene<'_, '_, M, R>>::record::<T>(this, row) }
    fn log<M: sdk::agents::AgentModel, R>(this: &mut sdk::agents::Scene<'_, '_, M, R>, line: impl std::fmt::Display) { <sdk::agents::Scene<'_, '_, M, R>>::log(this, line) }
    fn id<M: sdk::agents::AgentModel>(this: &sdk::agents::Scene<'_, '_, M>) -> sdk::agents::AgentId { <sdk::agents::Scene<'_, '_, M>>::id(this) }
    fn schedule<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>, delay: f64, action: M::Action) { <sdk::agents::Scene<'_, '_, M>>::schedule(this, delay, action) }
    fn schedule_at<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>, time: f64, action: M::Action) { <sdk::agents::Scene<'_, '_, M>>::schedule_at(this, time, action) }
    fn schedule_with<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>, partner: sdk::agents::AgentId, delay: f64, action: M::Action) { <sdk::agents::Scene<'_, '_, M>>::schedule_with(this, partner, delay, action) }
    fn partner<M: sdk::agents::AgentModel>(this: &sdk::agents::Scene<'_, '_, M>) -> sdk::agents::Peer { <sdk::agents::Scene<'_, '_, M>>::partner(this) }
    fn cancel<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>, action: M::Action) -> usize where M::Action: PartialEq { <sdk::agents::Scene<'_, '_, M>>::cancel(this, action) }
    fn cancel_if<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>, test: impl FnMut(&M::Action) -> bool) -> usize { <sdk::agents::Scene<'_, '_, M>>::cancel_if(this, test) }
    fn agenda<'s, M: sdk::agents::AgentModel>(this: &'s sdk::agents::Scene<'_, '_, M>) -> impl Iterator<Item = (f64, &'s M::Action)> { <sdk::agents::Scene<'_, '_, M>>::agenda(this) }
    fn move_to<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>, to: sdk::abi::RegionId, travel_time: f64) { <sdk::agents::Scene<'_, '_, M>>::move_to(this, to, travel_time) }
    fn die<M: sdk::agents::AgentModel>(this: &mut sdk::agents::Scene<'_, '_, M>) { <sdk::agents::Scene<'_, '_, M>>::die(this) }
}

mod agents_site {
    use crate::frozen::*;
    fn alias<'a, 'c, M: sdk::agents::AgentModel>(this: sdk::agents::Site<'a, 'c, M>) -> sdk::agents::Scene<'a, 'c, M, ()> { this }
}

mod agents_turn {
    use crate::frozen::*;
    trait Is0<'a, M: sdk::agents::AgentModel>: Send + Sync {}
    impl<'a, M: sdk::agents::AgentModel> Is0<'a, M> for sdk::agents::Turn<'a, M> {}
}

mod logged_logged_grid {
    use crate::frozen::*;
    fn from_fn<T>(columns: u32, rows: u32, cell: impl FnMut(u32, u32) -> T) -> sdk::logged::LoggedGrid<T> { <sdk::logged::LoggedGrid<T>>::from_fn(columns, rows, cell) }
    fn from_cells<T>(columns: u32, cells: Vec<T>) -> Option<sdk::logged::LoggedGrid<T>> { <sdk::logged::LoggedGrid<T>>::from_cells(columns, cells) }
    fn columns<T>(this: &sdk::logged::LoggedGrid<T>) -> u32 { <sdk::logged::LoggedGrid<T>>::columns(this) }
    fn rows<T>(this: &sdk::logged::LoggedGrid<T>) -> u32 { <sdk::logged::LoggedGrid<T>>::rows(this) }
    fn get<'s, T>(this: &'s sdk::logged::LoggedGrid<T>, at: (u32, u32)) -> Option<&'s T> { <sdk::logged::LoggedGrid<T>>::get(this, at) }
    fn row<'s, T>(this: &'s sdk::logged::LoggedGrid<T>, row: u32) -> &'s [T] { <sdk::logged::LoggedGrid<T>>::row(this, row) }
    fn new<T: Clone>(columns: u32, rows: u32, value: T) -> sdk::logged::LoggedGrid<T> { <sdk::logged::LoggedGrid<T>>::new(columns, rows, value) }
    fn get_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedGrid<T>, at: (u32, u32)) -> Option<&'s mut T> { <sdk::logged::LoggedGrid<T>>::get_mut(this, at) }
    fn set<T: Clone>(this: &mut sdk::logged::LoggedGrid<T>, at: (u32, u32), value: T) { <sdk::logged::LoggedGrid<T>>::set(this, at, value) }
    fn swap<T: Clone>(this: &mut sdk::logged::LoggedGrid<T>, a: (u32, u32), b: (u32, u32)) { <sdk::logged::LoggedGrid<T>>::swap(this, a, b) }
    fn row_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedGrid<T>, row: u32) -> &'s mut [T] { <sdk::logged::LoggedGrid<T>>::row_mut(this, row) }
    fn iter_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedGrid<T>) -> std::slice::IterMut<'s, T> { <sdk::logged::LoggedGrid<T>>::iter_mut(this) }
    fn fill<T: Clone>(this: &mut sdk::logged::LoggedGrid<T>, value: T) { <sdk::logged::LoggedGrid<T>>::fill(this, value) }
    trait Is0<T>: Send where T: Send {}
    impl<T> Is0<T> for sdk::logged::LoggedGrid<T> where T: Send {}
    trait Is1<T>: Sync where T: Sync + Send {}
    impl<T> Is1<T> for sdk::logged::LoggedGrid<T> where T: Sync + Send {}
    trait Is2<T: std::fmt::Debug>: std::fmt::Debug {}
    impl<T: std::fmt::Debug> Is2<T> for sdk::logged::LoggedGrid<T> {}
    trait Is3<T: PartialEq>: PartialEq {}
    impl<T: PartialEq> Is3<T> for sdk::logged::LoggedGrid<T> {}
    trait Is4<T: Eq>: Eq {}
    impl<T: Eq> Is4<T> for sdk::logged::LoggedGrid<T> {}
    trait Is5<T>: sdk::model::Reversible where T: 'static, u32: sdk::model::Reversible, sdk::logged::LoggedVec<T>: sdk::model::Reversible {}
    impl<T> Is5<T> for sdk::logged::LoggedGrid<T> where T: 'static, u32: sdk::model::Reversible, sdk::logged::LoggedVec<T>: sdk::model::Reversible {}
    trait Is6<T>: serde::Serialize where T: serde::Serialize {}
    impl<T> Is6<T> for sdk::logged::LoggedGrid<T> where T: serde::Serialize {}
    trait Is7<T>: std::ops::Deref<Target = [T]> + std::ops::Index<(u32, u32), Output = T> + Default {}
    impl<T> Is7<T> for sdk::logged::LoggedGrid<T> {}
    trait Is8<T: Clone>: std::ops::IndexMut<(u32, u32)> {}
    impl<T: Clone> Is8<T> for sdk::logged::LoggedGrid<T> {}
    trait Is9<T, const COLUMNS: usize, const ROWS: usize>: From<[[T; COLUMNS]; ROWS]> {}
    impl<T, const COLUMNS: usize, const ROWS: usize> Is9<T, COLUMNS, ROWS> for sdk::logged::LoggedGrid<T> {}
    trait Is10<T, R: IntoIterator<Item = T>>: FromIterator<R> {}
    impl<T, R: IntoIterator<Item = T>> Is10<T, R> for sdk::logged::LoggedGrid<T> {}
    trait Is11<'a, T: 'a>: IntoIterator<Item = &'a T, IntoIter = std::slice::Iter<'a, T>> {}
    impl<'a, T: 'a> Is11<'a, T> for &'a sdk::logged::LoggedGrid<T> {}
    trait Is12<'a, T: Clone + 'a>: IntoIterator<Item = &'a mut T, IntoIter = std::slice::IterMut<'a, T>> {}
    impl<'a, T: Clone + 'a> Is12<'a, T> for &'a mut sdk::logged::LoggedGrid<T> {}
    trait Is13<'de, T: serde::Deserialize<'de>>: serde::Deserialize<'de> {}
    impl<'de, T: serde::Deserialize<'de>> Is13<'de, T> for sdk::logged::LoggedGrid<T> {}
}

mod logged_logged_map {
    use crate::frozen::*;
    const fn new<K, V>() -> sdk::logged::LoggedMap<K, V> { <sdk::logged::LoggedMap<K, V>>::new() }
    fn get_mut<'s, K: Ord + Clone, V: Clone, Q: Ord + ?Sized>(this: &'s mut sdk::logged::LoggedMap<K, V>, key: &Q) -> Option<&'s mut V> where K: std::borrow::Borrow<Q> { <sdk::logged::LoggedMap<K, V>>::get_mut::<Q>(this, key) }
    fn entry<'s, K: Ord + Clone, V: Clone>(this: &'s mut sdk::logged::LoggedMap<K, V>, key: K) -> std::collections::btree_map::Entry<'s, K, V> { <sdk::logged::LoggedMap<K, V>>::entry(this, key) }
    fn insert<K: Ord + Clone, V: Clone>(this: &mut sdk::logged::LoggedMap<K, V>, key: K, value: V) -> Option<V> { <sdk::logged::LoggedMap<K, V>>::insert(this, key, value) }
    fn remove<K: Ord + Clone, V: Clone, Q: Ord + ?Sized>(this: &mut sdk::logged::LoggedMap<K, V>, key: &Q) -> Option<V> where K: std::borrow::Borrow<Q> { <sdk::logged::LoggedMap<K, V>>::remove::<Q>(this, key) }
    fn pop_first<K: Ord + Clone, V: Clone>(this: &mut sdk::logged::LoggedMap<K, V>) -> Option<(K, V)> { <sdk::logged::LoggedMap<K, V>>::pop_first(this) }
    fn pop_last<K: Ord + Clone, V: Clone>(this: &mut sdk::logged::LoggedMap<K, V>) -> Option<(K, V)> { <sdk::logged::LoggedMap<K, V>>::pop_last(this) }
    fn retain<K: Ord + Clone, V: Clone>(this: &mut sdk::logged::LoggedMap<K, V>, keep: impl FnMut(&K, &V) -> bool) { <sdk::logged::LoggedMap<K, V>>::retain(this, keep) }
    fn clear<K: Ord + Clone, V: Clone>(this: &mut sdk::logged::LoggedMap<K, V>) { <sdk::logged::LoggedMap<K, V>>::clear(this) }
    fn iter_mut<'s, K: Ord + Clone, V: Clone>(this: &'s mut sdk::logged::LoggedMap<K, V>) -> std::collections::btree_map::IterMut<'s, K, V> { <sdk::logged::LoggedMap<K, V>>::iter_mut(this) }
    fn values_mut<'s, K: Ord + Clone, V: Clone>(this: &'s mut sdk::logged::LoggedMap<K, V>) -> std::collections::btree_map::ValuesMut<'s, K, V> { <sdk::logged::LoggedMap<K, V>>::values_mut(this) }
    trait Is0<K, V>: Send where K: Send, V: Send {}
    impl<K, V> Is0<K, V> for sdk::logged::LoggedMap<K, V> where K: Send, V: Send {}
    trait Is1<K, V>: Sync where K: Sync + Send, V: Sync + Send {}
    impl<K, V> Is1<K, V> for sdk::logged::LoggedMap<K, V> where K: Sync + Send, V: Sync + Send {}
    trait Is2<K, V>: std::ops::Deref<Target = std::collections::BTreeMap<K, V>> + Default + From<std::collections::BTreeMap<K, V>> {}
    impl<K, V> Is2<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is3<K: std::fmt::Debug, V: std::fmt::Debug>: std::fmt::Debug {}
    impl<K: std::fmt::Debug, V: std::fmt::Debug> Is3<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is4<K: PartialEq, V: PartialEq>: PartialEq {}
    impl<K: PartialEq, V: PartialEq> Is4<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is5<K: Eq, V: Eq>: Eq {}
    impl<K: Eq, V: Eq> Is5<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is6<K: Ord, V, const N: usize>: From<[(K, V); N]> {}
    impl<K: Ord, V, const N: usize> Is6<K, V, N> for sdk::logged::LoggedMap<K, V> {}
    trait Is7<K: Ord + Clone, V: Clone>: From<sdk::logged::LoggedMap<K, V>> {}
    impl<K: Ord + Clone, V: Clone> Is7<K, V> for std::collections::BTreeMap<K, V> {}
    trait Is8<K: Ord, V>: FromIterator<(K, V)> {}
    impl<K: Ord, V> Is8<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is9<K: Ord + Clone, V: Clone>: Extend<(K, V)> + IntoIterator<Item = (K, V), IntoIter = std::collections::btree_map::IntoIter<K, V>> {}
    impl<K: Ord + Clone, V: Clone> Is9<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is10<'a, K: 'a, V: 'a>: IntoIterator<Item = (&'a K, &'a V), IntoIter = std::collections::btree_map::Iter<'a, K, V>> {}
    impl<'a, K: 'a, V: 'a> Is10<'a, K, V> for &'a sdk::logged::LoggedMap<K, V> {}
    trait Is11<'a, K: Ord + Clone + 'a, V: Clone + 'a>: IntoIterator<Item = (&'a K, &'a mut V), IntoIter = std::collections::btree_map::IterMut<'a, K, V>> {}
    impl<'a, K: Ord + Clone + 'a, V: Clone + 'a> Is11<'a, K, V> for &'a mut sdk::logged::LoggedMap<K, V> {}
    trait Is12<K: serde::Serialize, V: serde::Serialize>: serde::Serialize {}
    impl<K: serde::Serialize, V: serde::Serialize> Is12<K, V> for sdk::logged::LoggedMap<K, V> {}
    trait Is13<'de, K: serde::Deserialize<'de> + Ord, V: serde::Deserialize<'de>>: serde::Deserialize<'de> {}
    impl<'de, K: serde::Deserialize<'de> + Ord, V: serde::Deserialize<'de>> Is13<'de, K, V> for sdk::logged::LoggedMap<K, V> {}
}

mod logged_logged_vec {
    use crate::frozen::*;
    const fn new<T>() -> sdk::logged::LoggedVec<T> { <sdk::logged::LoggedVec<T>>::new() }
    fn as_slice<'s, T>(this: &'s sdk::logged::LoggedVec<T>) -> &'s [T] { <sdk::logged::LoggedVec<T>>::as_slice(this) }
    fn get_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedVec<T>, index: usize) -> Option<&'s mut T> { <sdk::logged::LoggedVec<T>>::get_mut(this, index) }
    fn last_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedVec<T>) -> Option<&'s mut T> { <sdk::logged::LoggedVec<T>>::last_mut(this) }
    fn set<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, index: usize, value: T) { <sdk::logged::LoggedVec<T>>::set(this, index, value) }
    fn slice_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedVec<T>, range: std::ops::Range<usize>) -> &'s mut [T] { <sdk::logged::LoggedVec<T>>::slice_mut(this, range) }
    fn as_mut_slice<'s, T: Clone>(this: &'s mut sdk::logged::LoggedVec<T>) -> &'s mut [T] { <sdk::logged::LoggedVec<T>>::as_mut_slice(this) }
    fn iter_mut<'s, T: Clone>(this: &'s mut sdk::logged::LoggedVec<T>) -> std::slice::IterMut<'s, T> { <sdk::logged::LoggedVec<T>>::iter_mut(this) }
    fn push<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, value: T) { <sdk::logged::LoggedVec<T>>::push(this, value) }
    fn extend_from_slice<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, values: &[T]) { <sdk::logged::LoggedVec<T>>::extend_from_slice(this, values) }
    fn pop<T: Clone>(this: &mut sdk::logged::LoggedVec<T>) -> Option<T> { <sdk::logged::LoggedVec<T>>::pop(this) }
    fn insert<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, index: usize, value: T) { <sdk::logged::LoggedVec<T>>::insert(this, index, value) }
    fn remove<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, index: usize) -> T { <sdk::logged::LoggedVec<T>>::remove(this, index) }
    fn swap_remove<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, index: usize) -> T { <sdk::logged::LoggedVec<T>>::swap_remove(this, index) }
    fn swap<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, a: usize, b: usize) { <sdk::logged::LoggedVec<T>>::swap(this, a, b) }
    fn retain<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, keep: impl FnMut(&T) -> bool) { <sdk::logged::LoggedVec<T>>::retain(this, keep) }
    fn truncate<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, length: usize) { <sdk::logged::LoggedVec<T>>::truncate(this, length) }
    fn resize<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, length: usize, value: T) { <sdk::logged::LoggedVec<T>>::resize(this, length, value) }
    fn clear<T: Clone>(this: &mut sdk::logged::LoggedVec<T>) { <sdk::logged::LoggedVec<T>>::clear(this) }
    fn fill<T: Clone>(this: &mut sdk::logged::LoggedVec<T>, value: T) { <sdk::logged::LoggedVec<T>>::fill(this, value) }
    trait Is0<T>: Send where T: Send {}
    impl<T> Is0<T> for sdk::logged::LoggedVec<T> where T: Send {}
    trait Is1<T>: Sync where T: Sync + Send {}
    impl<T> Is1<T> for sdk::logged::LoggedVec<T> where T: Sync + Send {}
    trait Is2<T>: std::ops::Deref<Target = [T]> + Default + From<Vec<T>> + FromIterator<T> {}
    impl<T> Is2<T> for sdk::logged::LoggedVec<T> {}
    trait Is3<T, I: std::slice::SliceIndex<[T]>>: std::ops::Index<I, Output = I::Output> {}
    impl<T, I: std::slice::SliceIndex<[T]>> Is3<T, I> for sdk::logged::LoggedVec<T> {}
    trait Is4<T: Clone>: std::ops::IndexMut<usize> + Extend<T> + IntoIterator<Item = T, IntoIter = std::vec::IntoIter<T>> {}
    impl<T: Clone> Is4<T> for sdk::logged::LoggedVec<T> {}
    trait Is5<T: std::fmt::Debug>: std::fmt::Debug {}
    impl<T: std::fmt::Debug> Is5<T> for sdk::logged::LoggedVec<T> {}
    trait Is6<T: PartialEq>: PartialEq {}
    impl<T: PartialEq> Is6<T> for sdk::logged::LoggedVec<T> {}
    trait Is7<T: Eq>: Eq {}
    impl<T: Eq> Is7<T> for sdk::logged::LoggedVec<T> {}
    trait Is8<T, const N: usize>: From<[T; N]> {}
    impl<T, const N: usize> Is8<T, N> for sdk::logged::LoggedVec<T> {}
    trait Is9<T: Clone>: From<sdk::logged::LoggedVec<T>> {}
    impl<T: Clone> Is9<T> for Vec<T> {}
    trait Is10<'a, T: 'a>: IntoIterator<Item = &'a T, IntoIter = std::slice::Iter<'a, T>> {}
    impl<'a, T: 'a> Is10<'a, T> for &'a sdk::logged::LoggedVec<T> {}
    trait Is11<'a, T: Clone + 'a>: IntoIterator<Item = &'a mut T, IntoIter = std::slice::IterMut<'a, T>> {}
    impl<'a, T: Clone + 'a> Is11<'a, T> for &'a mut sdk::logged::LoggedVec<T> {}
    trait Is12<T: serde::Serialize>: serde::Serialize {}
    impl<T: serde::Serialize> Is12<T> for sdk::logged::LoggedVec<T> {}
    trait Is13<'de, T: serde::Deserialize<'de>>: serde::Deserialize<'de> {}
    impl<'de, T: serde::Deserialize<'de>> Is13<'de, T> for sdk::logged::LoggedVec<T> {}
}

mod model_canvas {
    use crate::frozen::*;
    fn id(this: &sdk::model::Canvas<'_>) -> sdk::abi::EntityId { <sdk::model::Canvas<'_>>::id(this) }
    fn number(this: &sdk::model::Canvas<'_>) -> Option<u32> { <sdk::model::Canvas<'_>>::number(this) }
    fn now(this: &sdk::model::Canvas<'_>) -> f64 { <sdk::model::Canvas<'_>>::now(this) }
    fn since(this: &sdk::model::Canvas<'_>) -> f64 { <sdk::model::Canvas<'_>>::since(this) }
    fn cell(this: &mut sdk::model::Canvas<'_>, picture: u32, column: u32, row: u32, ink: u32) { <sdk::model::Canvas<'_>>::cell(this, picture, column, row, ink) }
    fn dot(this: &mut sdk::model::Canvas<'_>, picture: u32, at: [f64; 2], ink: u32) { <sdk::model::Canvas<'_>>::dot(this, picture, at, ink) }
    fn line(this: &mut sdk::model::Canvas<'_>, picture: u32, from: [f64; 2], to: [f64; 2], ink: u32) { <sdk::model::Canvas<'_>>::line(this, picture, from, to, ink) }
    trait Is0<'a>: Send + Sync {}
    impl<'a> Is0<'a> for sdk::model::Canvas<'a> {}
}

mod model_context {
    use crate::frozen::*;
    fn now<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>) -> f64 { <sdk::model::Context<'_, M>>::now(this) }
    fn id<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>) -> sdk::abi::EntityId { <sdk::model::Context<'_, M>>::id(this) }
    fn region<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>) -> sdk::abi::RegionId { <sdk::model::Context<'_, M>>::region(this) }
    fn seats<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>) -> u32 { <sdk::model::Context<'_, M>>::seats(this) }
    fn number<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>) -> Option<u32> { <sdk::model::Context<'_, M>>::number(this) }
    fn entity<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>, number: u32) -> sdk::abi::EntityId { <sdk::model::Context<'_, M>>::entity(this, number) }
    fn stream<'s, M: sdk::model::Model>(this: &'s mut sdk::model::Context<'_, M>) -> &'s mut sdk::model::Stream { <sdk::model::Context<'_, M>>::stream(this) }
    fn uniform<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>) -> f64 { <sdk::model::Context<'_, M>>::uniform(this) }
    fn chance<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, probability: f64) -> bool { <sdk::model::Context<'_, M>>::chance(this, probability) }
    fn below<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, bound: u32) -> u32 { <sdk::model::Context<'_, M>>::below(this, bound) }
    fn exponential<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, mean: f64) -> f64 { <sdk::model::Context<'_, M>>::exponential(this, mean) }
    fn random_entity<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>) -> sdk::abi::EntityId { <sdk::model::Context<'_, M>>::random_entity(this) }
    fn send<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, to: sdk::abi::EntityId, delay: f64, event: M::Event) { <sdk::model::Context<'_, M>>::send(this, to, delay, event) }
    fn send_at<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, to: sdk::abi::EntityId, time: f64, event: M::Event) { <sdk::model::Context<'_, M>>::send_at(this, to, time, event) }
    fn publish<M: sdk::model::Model, D: serde::de::DeserializeOwned>(this: &mut sdk::model::Context<'_, M>, event: impl FnOnce(D) -> M::Event) { <sdk::model::Context<'_, M>>::publish::<D>(this, event) }
    fn set_timer<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, timer: M::Event, delay: f64) where M::Event: PartialEq { <sdk::model::Context<'_, M>>::set_timer(this, timer, delay) }
    fn set_timer_at<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, timer: M::Event, time: f64) where M::Event: PartialEq { <sdk::model::Context<'_, M>>::set_timer_at(this, timer, time) }
    fn cancel_timer<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, timer: M::Event) where M::Event: PartialEq { <sdk::model::Context<'_, M>>::cancel_timer(this, timer) }
    fn timer<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>, timer: M::Event) -> Option<f64> where M::Event: PartialEq { <sdk::model::Context<'_, M>>::timer(this, timer) }
    fn peek<'s, M: sdk::model::Model>(this: &'s sdk::model::Context<'_, M>, entity: sdk::abi::EntityId) -> &'s M::State { <sdk::model::Context<'_, M>>::peek(this, entity) }
    fn edit<'s, M: sdk::model::Model>(this: &'s mut sdk::model::Context<'_, M>, entity: sdk::abi::EntityId) -> &'s mut M::State { <sdk::model::Context<'_, M>>::edit(this, entity) }
    fn visit<M: sdk::model::Model, T>(this: &mut sdk::model::Context<'_, M>, entity: sdk::abi::EntityId, visit: impl FnOnce(&mut M::State, &mut sdk::model::Context<'_, M>) -> T) -> T { <sdk::model::Context<'_, M>>::visit::<T>(this, entity, visit) }
    fn prefetch<M: sdk::model::Model>(this: &sdk::model::Context<'_, M>, entity: sdk::abi::EntityId) { <sdk::model::Context<'_, M>>::prefetch(this, entity) }
    fn add_entity<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, state: M::State) -> sdk::abi::EntityId { <sdk::model::Context<'_, M>>::add_entity(this, state) }
    fn summarize<M: sdk::model::Model, T: serde::Serialize>(this: &mut sdk::model::Context<'_, M>, summary: impl FnOnce() -> T) { <sdk::model::Context<'_, M>>::summarize::<T>(this, summary) }
    fn count<M: sdk::model::Model, C: sdk::model::Counter>(this: &mut sdk::model::Context<'_, M>, counter: C, change: i64) { <sdk::model::Context<'_, M>>::count::<C>(this, counter, change) }
    fn record<M: sdk::model::Model, R: sdk::model::Row>(this: &mut sdk::model::Context<'_, M>, row: R) { <sdk::model::Context<'_, M>>::record::<R>(this, row) }
    fn log<M: sdk::model::Model>(this: &mut sdk::model::Context<'_, M>, line: impl std::fmt::Display) { <sdk::model::Context<'_, M>>::log(this, line) }
}

mod model_counter {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> sdk::model::Counter for Required<T> {
        const ALL: &'static [sdk::abi::model::Column] = any();
        fn index(self) -> u32 { any() }
    }
}

mod model_draw {
    use crate::frozen::*;
    fn new(seed: u64) -> sdk::model::Draw { <sdk::model::Draw>::new(seed) }
    fn with(this: sdk::model::Draw, key: impl Into<u64>) -> sdk::model::Draw { <sdk::model::Draw>::with(this, key) }
    fn uniform(this: sdk::model::Draw) -> f64 { <sdk::model::Draw>::uniform(this) }
    fn chance(this: sdk::model::Draw, probability: f64) -> bool { <sdk::model::Draw>::chance(this, probability) }
    fn below(this: sdk::model::Draw, bound: u32) -> u32 { <sdk::model::Draw>::below(this, bound) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord {}
    impl Is0 for sdk::model::Draw {}
}

mod model_footprint {
    use crate::frozen::*;
    fn fields(this: &mut sdk::model::Footprint) {
        let _: &mut u64 = &mut this.pending_events;
        let _: &mut u64 = &mut this.heap_bytes;
    }
    fn events(pending_events: u64) -> sdk::model::Footprint { <sdk::model::Footprint>::events(pending_events) }
    fn with_heap(this: sdk::model::Footprint, heap_bytes: u64) -> sdk::model::Footprint { <sdk::model::Footprint>::with_heap(this, heap_bytes) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default {}
    impl Is0 for sdk::model::Footprint {}
}

mod model_foresight {
    use crate::frozen::*;
    fn region<M: sdk::model::Model>(this: &sdk::model::Foresight<M>) -> sdk::abi::RegionId { <sdk::model::Foresight<M>>::region(this) }
    fn seats<M: sdk::model::Model>(this: &sdk::model::Foresight<M>) -> u32 { <sdk::model::Foresight<M>>::seats(this) }
    fn stream<'s, M: sdk::model::Model>(this: &'s mut sdk::model::Foresight<M>) -> &'s mut sdk::model::Stream { <sdk::model::Foresight<M>>::stream(this) }
    fn prefetch<M: sdk::model::Model>(this: &sdk::model::Foresight<M>, entity: sdk::abi::EntityId) { <sdk::model::Foresight<M>>::prefetch(this, entity) }
}

mod model_links {
    use crate::frozen::*;
    fn new() -> sdk::model::Links { <sdk::model::Links>::new() }
    fn link(this: &mut sdk::model::Links, one: sdk::abi::RegionId, other: sdk::abi::RegionId, weight: u32) { <sdk::model::Links>::link(this, one, other, weight) }
    fn expect_load(this: &mut sdk::model::Links, work: Vec<u64>) { <sdk::model::Links>::expect_load(this, work) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + Default {}
    impl Is0 for sdk::model::Links {}
}

mod model_model {
    use crate::frozen::*;
    struct Required<T, State, Event>(T, State, Event);
    impl<T, State: sdk::model::Reversible + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Event: serde::Serialize + serde::de::DeserializeOwned + 'static> sdk::model::Model for Required<T, State, Event> where Self: sdk::sync::Params + Send + Sync + 'static {
        type State = State;
        type Event = Event;
        fn entities(&self) -> u32 { any() }
        fn start(&self, _: &mut sdk::model::Context<'_, Self>) -> Self::State { any() }
        fn handle(&self, _: &mut Self::State, _: Self::Event, _: &mut sdk::model::Context<'_, Self>) { any() }
    }
    struct Complete<T, State, Event>(T, State, Event);
    impl<T, State: sdk::model::Reversible + serde::Serialize + serde::de::DeserializeOwned + Send + Sync + 'static, Event: serde::Serialize + serde::de::DeserializeOwned + 'static> sdk::model::Model for Complete<T, State, Event> where Self: sdk::sync::Params + Send + Sync + 'static {
        type State = State;
        type Event = Event;
        const TIMERS: &'static [Self::Event] = any();
        const COUNTERS: &'static [sdk::abi::model::Column] = any();
        const TABLES: &'static [sdk::abi::model::TableInfo] = any();
        const HAS_CORE: bool = any();
        const HAS_FORESIGHT: bool = any();
        fn prepare(&mut self, _: &mut sdk::model::Preparation) -> Result<(), sdk::Error> { any() }
        fn entities(&self) -> u32 { any() }
        fn regions(&self) -> sdk::model::Regions { any() }
        fn until(&self) -> f64 { any() }
        fn lookahead(&self) -> f64 { any() }
        fn links(&self) -> Option<sdk::model::Links> { any() }
        fn subscriptions(&self) -> Option<sdk::model::Subscriptions> { any() }
        fn footprint(&self) -> sdk::model::Footprint { any() }
        fn start(&self, _: &mut sdk::model::Context<'_, Self>) -> Self::State { any() }
        fn connect(&self, _: &mut Self::State, _: &mut sdk::model::Context<'_, Self>) { any() }
        fn handle(&self, _: &mut Self::State, _: Self::Event, _: &mut sdk::model::Context<'_, Self>) { any() }
        fn foresee(&self, _: &Self::State, _: Self::Event, _: &mut sdk::model::Foresight<Self>) { any() }
        fn core(&self, _: &Self::State) -> Option<Self::State> { any() }
        fn rebuild(&self, _: &mut Self::State, _: &mut sdk::model::Stream) { any() }
        fn allows_approximation(&self, _: &sdk::model::States<'_, Self>) -> bool { any() }
        fn is_harmless(&self, _: sdk::model::Straggler<'_, Self>) -> bool { any() }
        fn pictures(&self) -> Vec<sdk::model::Picture> { any() }
        fn draw(&self, _: &Self::State, _: &mut sdk::model::Canvas<'_>) { any() }
    }
    trait Supertraits: sdk::sync::Params + Send + Sync + 'static {}
    impl<T: sdk::model::Model> Supertraits for T {}
}

mod model_picture {
    use crate::frozen::*;
    fn grid(title: &str, columns: u32, rows: u32) -> sdk::model::Picture { <sdk::model::Picture>::grid(title, columns, rows) }
    fn map(title: &str, x: std::ops::Range<f64>, y: std::ops::Range<f64>) -> sdk::model::Picture { <sdk::model::Picture>::map(title, x, y) }
    fn raster(title: &str, rows: u32) -> sdk::model::Picture { <sdk::model::Picture>::raster(title, rows) }
    fn ink(this: sdk::model::Picture, label: &str, colour: u32) -> sdk::model::Picture { <sdk::model::Picture>::ink(this, label, colour) }
    trait Is0: Send + Sync {}
    impl Is0 for sdk::model::Picture {}
}

mod model_preparation {
    use crate::frozen::*;
    fn is_given(this: &sdk::model::Preparation, param: &str) -> bool { <sdk::model::Preparation>::is_given(this, param) }
    fn note(this: &mut sdk::model::Preparation, note: impl Into<String>) { <sdk::model::Preparation>::note(this, note) }
    fn seed(this: &mut sdk::model::Preparation) -> u64 { <sdk::model::Preparation>::seed(this) }
    fn once<T: Send + Sync + 'static>(this: &sdk::model::Preparation, key: impl std::fmt::Debug, read: impl FnOnce() -> Result<T, sdk::Error>) -> Result<std::sync::Arc<T>, sdk::Error> { <sdk::model::Preparation>::once::<T>(this, key, read) }
    trait Is0: Send {}
    impl Is0 for sdk::model::Preparation {}
}

mod model_regions {
    use crate::frozen::*;
    fn variants(this: sdk::model::Regions) -> sdk::model::Regions {
        match this {
            sdk::model::Regions::OnePerEntity => sdk::model::Regions::OnePerEntity,
            sdk::model::Regions::Even(_) => sdk::model::Regions::Even(any::<u32>()),
            sdk::model::Regions::Sizes(_) => sdk::model::Regions::Sizes(any::<Vec<u32>>()),
            other => other,
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for sdk::model::Regions {}
}

mod model_reversible {
    use crate::frozen::*;
    struct Required<T, Saved>(T, Saved);
    impl<T, Saved: Send + 'static> sdk::model::Reversible for Required<T, Saved> where Self: Sized {
        type Saved = Saved;
        const LOGS: bool = any();
        fn save(&mut self) -> Self::Saved { any() }
        fn seal(&mut self, _: &mut Self::Saved) { any() }
        fn restore(&mut self, _: Self::Saved) { any() }
        fn duplicate(&self) -> Self { any() }
    }
    trait Supertraits: Sized {}
    impl<T: sdk::model::Reversible> Supertraits for T {}
    trait Is0<T: Clone + Send + 'static>: sdk::model::Reversible<Saved = T> {}
    impl<T: Clone + Send + 'static> Is0<T> for T {}
}

mod model_row {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> sdk::model::Row for Required<T> {
        const TABLE: sdk::abi::model::TableInfo = any();
        fn cells(&self) -> Vec<sdk::abi::params::Value> { any() }
    }
}

mod model_states {
    use crate::frozen::*;
    fn region<'a, M: sdk::model::Model>(this: &sdk::model::States<'a, M>) -> sdk::abi::RegionId { <sdk::model::States<'a, M>>::region(this) }
    fn get<'s, 'a, M: sdk::model::Model>(this: &'s sdk::model::States<'a, M>, seat: u32) -> Option<&'s M::State> { <sdk::model::States<'a, M>>::get(this, seat) }
}

mod model_step_clock {
    use crate::frozen::*;
    const fn new(length: f64) -> sdk::model::StepClock { <sdk::model::StepClock>::new(length) }
    fn time(this: sdk::model::StepClock, step: u64) -> f64 { <sdk::model::StepClock>::time(this, step) }
    fn step(this: sdk::model::StepClock, time: f64) -> u64 { <sdk::model::StepClock>::step(this, time) }
    fn lookahead(this: sdk::model::StepClock) -> f64 { <sdk::model::StepClock>::lookahead(this) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::model::StepClock {}
}

mod model_straggler {
    use crate::frozen::*;
    fn fields<'a, M: sdk::model::Model>(this: &mut sdk::model::Straggler<'a, M>) {
        let _: &mut sdk::abi::EntityId = &mut this.to;
        let _: &mut f64 = &mut this.time;
        let _: &mut M::Event = &mut this.event;
    }
    fn summary<M: sdk::model::Model, T: serde::de::DeserializeOwned>(this: &sdk::model::Straggler<'_, M>) -> T { <sdk::model::Straggler<'_, M>>::summary::<T>(this) }
    trait Is0<'a, M: sdk::model::Model>: Send where M::Event: Send {}
    impl<'a, M: sdk::model::Model> Is0<'a, M> for sdk::model::Straggler<'a, M> where M::Event: Send {}
    trait Is1<'a, M: sdk::model::Model>: Sync where M::Event: Sync {}
    impl<'a, M: sdk::model::Model> Is1<'a, M> for sdk::model::Straggler<'a, M> where M::Event: Sync {}
}

mod model_stream {
    use crate::frozen::*;
    fn new(seed: u64, entity: sdk::abi::EntityId) -> sdk::model::Stream { <sdk::model::Stream>::new(seed, entity) }
    fn uniform(this: &mut sdk::model::Stream) -> f64 { <sdk::model::Stream>::uniform(this) }
    fn chance(this: &mut sdk::model::Stream, probability: f64) -> bool { <sdk::model::Stream>::chance(this, probability) }
    fn below(this: &mut sdk::model::Stream, bound: u32) -> u32 { <sdk::model::Stream>::below(this, bound) }
    fn exponential(this: &mut sdk::model::Stream, mean: f64) -> f64 { <sdk::model::Stream>::exponential(this, mean) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + serde::Serialize + sdk::rand_core::TryRng<Error = std::convert::Infallible> {}
    impl Is0 for sdk::model::Stream {}
    trait Is1<'de>: serde::Deserialize<'de> {}
    impl<'de> Is1<'de> for sdk::model::Stream {}
}

mod model_subscriptions {
    use crate::frozen::*;
    const _: u64 = <sdk::model::Subscriptions>::BYTES_EACH;
    fn count(this: &sdk::model::Subscriptions) -> u64 { <sdk::model::Subscriptions>::count(this) }
    fn least_delay(this: &sdk::model::Subscriptions) -> f64 { <sdk::model::Subscriptions>::least_delay(this) }
    trait Is0: Send + Sync + Clone {}
    impl Is0 for sdk::model::Subscriptions {}
}

mod model_subscriptions_builder {
    use crate::frozen::*;
    fn new() -> sdk::model::SubscriptionsBuilder { <sdk::model::SubscriptionsBuilder>::new() }
    fn subscribe(this: &mut sdk::model::SubscriptionsBuilder, publisher: u32, subscriber: u32, delay: f64, data: &impl serde::Serialize) -> Result<(), sdk::Error> { <sdk::model::SubscriptionsBuilder>::subscribe(this, publisher, subscriber, delay, data) }
    fn finish(this: sdk::model::SubscriptionsBuilder) -> sdk::model::Subscriptions { <sdk::model::SubscriptionsBuilder>::finish(this) }
    trait Is0: Send + Sync + Default {}
    impl Is0 for sdk::model::SubscriptionsBuilder {}
}

mod params_into_value {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> sdk::params::IntoValue for Required<T> {
        fn to_value(&self) -> sdk::abi::params::Value { any() }
    }
    fn object(_: &dyn sdk::params::IntoValue) {}
    trait Is0: sdk::params::IntoValue {}
    impl Is0 for u8 {}
    trait Is1: sdk::params::IntoValue {}
    impl Is1 for u16 {}
    trait Is2: sdk::params::IntoValue {}
    impl Is2 for u32 {}
    trait Is3: sdk::params::IntoValue {}
    impl Is3 for u64 {}
    trait Is4: sdk::params::IntoValue {}
    impl Is4 for usize {}
    trait Is5: sdk::params::IntoValue {}
    impl Is5 for i8 {}
    trait Is6: sdk::params::IntoValue {}
    impl Is6 for i16 {}
    trait Is7: sdk::params::IntoValue {}
    impl Is7 for i32 {}
    trait Is8: sdk::params::IntoValue {}
    impl Is8 for i64 {}
    trait Is9: sdk::params::IntoValue {}
    impl Is9 for bool {}
    trait Is10: sdk::params::IntoValue {}
    impl Is10 for f64 {}
    trait Is11: sdk::params::IntoValue {}
    impl Is11 for &str {}
    trait Is12: sdk::params::IntoValue {}
    impl Is12 for String {}
    trait Is13: sdk::params::IntoValue {}
    impl Is13 for std::path::PathBuf {}
    trait Is14<T: sdk::params::IntoValue>: sdk::params::IntoValue {}
    impl<T: sdk::params::IntoValue> Is14<T> for Option<T> {}
}

mod params_param_type {
    use crate::frozen::*;
    struct Required<T, Literal>(T, Literal);
    impl<T, Literal> sdk::params::ParamType for Required<T, Literal> where Self: sdk::params::IntoValue + Default {
        type Literal = Literal;
        fn literal(_: Self::Literal) -> Self { any() }
        fn kind(_: Option<Self>, _: Option<Self>) -> sdk::abi::params::Kind { any() }
        fn from_value(_: &sdk::abi::params::Value) -> Option<Self> { any() }
    }
    trait Supertraits: sdk::params::IntoValue + Default {}
    impl<T: sdk::params::ParamType> Supertraits for T {}
    trait Is0: sdk::params::ParamType<Literal = u8> {}
    impl Is0 for u8 {}
    trait Is1: sdk::params::ParamType<Literal = u16> {}
    impl Is1 for u16 {}
    trait Is2: sdk::params::ParamType<Literal = u32> {}
    impl Is2 for u32 {}
    trait Is3: sdk::params::ParamType<Literal = u64> {}
    impl Is3 for u64 {}
    trait Is4: sdk::params::ParamType<Literal = usize> {}
    impl Is4 for usize {}
    trait Is5: sdk::params::ParamType<Literal = i8> {}
    impl Is5 for i8 {}
    trait Is6: sdk::params::ParamType<Literal = i16> {}
    impl Is6 for i16 {}
    trait Is7: sdk::params::ParamType<Literal = i32> {}
    impl Is7 for i32 {}
    trait Is8: sdk::params::ParamType<Literal = i64> {}
    impl Is8 for i64 {}
    trait Is9: sdk::params::ParamType<Literal = bool> {}
    impl Is9 for bool {}
    trait Is10: sdk::params::ParamType<Literal = f64> {}
    impl Is10 for f64 {}
    trait Is11: sdk::params::ParamType<Literal = &'static str> {}
    impl Is11 for String {}
    trait Is12: sdk::params::ParamType<Literal = &'static str> {}
    impl Is12 for std::path::PathBuf {}
    trait Is13<T: sdk::params::ParamType>: sdk::params::ParamType<Literal = T::Literal> {}
    impl<T: sdk::params::ParamType> Is13<T> for Option<T> {}
}

mod sync_claim {
    use crate::frozen::*;
    fn stamp<'a>(this: &sdk::sync::Claim<'a>) -> sdk::abi::Stamp { <sdk::sync::Claim<'a>>::stamp(this) }
    fn is_straggler<'a>(this: &sdk::sync::Claim<'a>) -> bool { <sdk::sync::Claim<'a>>::is_straggler(this) }
    fn undo_later<'a>(this: &mut sdk::sync::Claim<'a>) -> Option<sdk::abi::Stamp> { <sdk::sync::Claim<'a>>::undo_later(this) }
    fn execute<'a>(this: sdk::sync::Claim<'a>) -> Option<sdk::abi::Stamp> { <sdk::sync::Claim<'a>>::execute(this) }
    fn attempt<'a>(this: sdk::sync::Claim<'a>) -> Result<Option<sdk::abi::Stamp>, sdk::sync::Conflict<'a>> { <sdk::sync::Claim<'a>>::attempt(this) }
}

mod sync_conflict {
    use crate::frozen::*;
    fn rival(this: &sdk::sync::Conflict<'_>) -> sdk::abi::Stamp { <sdk::sync::Conflict<'_>>::rival(this) }
    fn displace(this: sdk::sync::Conflict<'_>) -> Option<sdk::abi::Stamp> { <sdk::sync::Conflict<'_>>::displace(this) }
}

mod sync_halt {
    use crate::frozen::*;
    trait Is0: Send + Sync + std::fmt::Debug {}
    impl Is0 for sdk::sync::Halt {}
}

mod sync_params {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> sdk::sync::Params for Required<T> where Self: Sized {
        const DOC: &'static str = any();
        fn declare() -> Vec<sdk::abi::params::Param> { any() }
        fn from_values(_: &[sdk::abi::params::Value]) -> Option<Self> { any() }
        fn values(&self) -> Vec<sdk::abi::params::Value> { any() }
    }
    trait Supertraits: Sized {}
    impl<T: sdk::sync::Params> Supertraits for T {}
}

mod sync_plan {
    use crate::frozen::*;
    fn fields(this: &mut sdk::sync::Plan) {
        let _: &mut Vec<u32> = &mut this.pools;
        let _: &mut Vec<sdk::abi::WorkerId> = &mut this.owners;
        let _: &mut sdk::sync::Sharing = &mut this.sharing;
    }
    fn new(pools: Vec<u32>, owners: Vec<sdk::abi::WorkerId>) -> sdk::sync::Plan { <sdk::sync::Plan>::new(pools, owners) }
    fn shared_by(this: sdk::sync::Plan, sharing: sdk::sync::Sharing) -> sdk::sync::Plan { <sdk::sync::Plan>::shared_by(this, sharing) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::sync::Plan {}
}

mod sync_sharing {
    use crate::frozen::*;
    fn variants(this: sdk::sync::Sharing) -> sdk::sync::Sharing {
        match this {
            sdk::sync::Sharing::Regions => sdk::sync::Sharing::Regions,
            sdk::sync::Sharing::Entities(_) => sdk::sync::Sharing::Entities(any::<Vec<u32>>()),
            sdk::sync::Sharing::Queue => sdk::sync::Sharing::Queue,
            sdk::sync::Sharing::Parcels => sdk::sync::Sharing::Parcels,
            other => other,
        }
    }
    trait Is0: Send + Sync + Clone + std::fmt::Debug + PartialEq {}
    impl Is0 for sdk::sync::Sharing {}
}

mod sync_survey {
    use crate::frozen::*;
    fn fields<'a>(this: &mut sdk::sync::Survey<'a>) {
        let _: &mut u32 = &mut this.threads;
        let _: &mut u32 = &mut this.ranks;
        let _: &mut f64 = &mut this.lookahead;
        let _: &mut f64 = &mut this.rate;
        let _: &mut f64 = &mut this.rest_seconds;
        let _: &mut &'a [u64] = &mut this.entities;
        let _: &mut &'a [u64] = &mut this.load;
        let _: &mut &'a [u64] = &mut this.rollbacks;
        let _: &mut &'a [sdk::abi::WorkerId] = &mut this.owners;
        let _: &mut Option<sdk::abi::links::Graph<'a>> = &mut this.links;
    }
    fn new<'a>(threads: u32, load: &'a [u64]) -> sdk::sync::Survey<'a> { <sdk::sync::Survey<'a>>::new(threads, load) }
    fn weights<'a>(this: &sdk::sync::Survey<'a>) -> Vec<f64> { <sdk::sync::Survey<'a>>::weights(this) }
    fn require_lookahead<'a>(this: &sdk::sync::Survey<'a>, name: &str) -> Result<f64, sdk::Error> { <sdk::sync::Survey<'a>>::require_lookahead(this, name) }
    trait Is0<'a>: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl<'a> Is0<'a> for sdk::sync::Survey<'a> {}
}

mod sync_synchronizer {
    use crate::frozen::*;
    struct Required<T>(T);
    impl<T> sdk::sync::Synchronizer for Required<T> where Self: sdk::sync::Params + Send + Sync + 'static {
        fn run(&self, _: &mut sdk::sync::Worker) -> Result<std::convert::Infallible, sdk::sync::Halt> { any() }
    }
    struct Complete<T>(T);
    impl<T> sdk::sync::Synchronizer for Complete<T> where Self: sdk::sync::Params + Send + Sync + 'static {
        const OVERHEAD: Option<sdk::abi::sync::Overhead> = any();
        fn plan(&mut self, _: &sdk::sync::Survey<'_>) -> Result<sdk::sync::Plan, sdk::Error> { any() }
        fn run(&self, _: &mut sdk::sync::Worker) -> Result<std::convert::Infallible, sdk::sync::Halt> { any() }
    }
    trait Supertraits: sdk::sync::Params + Send + Sync + 'static {}
    impl<T: sdk::sync::Synchronizer> Supertraits for T {}
}

mod sync_width {
    use crate::frozen::*;
    fn opening(this: sdk::sync::Width, start: sdk::abi::Stamp) -> sdk::abi::Stamp { <sdk::sync::Width>::opening(this, start) }
    fn adapt(this: &mut sdk::sync::Width, start: sdk::abi::Stamp, end: sdk::abi::Stamp) { <sdk::sync::Width>::adapt(this, start, end) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + Default {}
    impl Is0 for sdk::sync::Width {}
}

mod sync_window {
    use crate::frozen::*;
    fn line_up(this: &sdk::sync::Window, worker: &mut sdk::sync::Worker) -> Result<sdk::abi::Stamp, sdk::sync::Halt> { <sdk::sync::Window>::line_up(this, worker) }
    fn end(this: &sdk::sync::Window) -> sdk::abi::Stamp { <sdk::sync::Window>::end(this) }
    fn lower(this: &sdk::sync::Window, bound: &mut sdk::abi::Stamp, to: sdk::abi::Stamp) { <sdk::sync::Window>::lower(this, bound, to) }
    trait Is0: Send + Sync + Default {}
    impl Is0 for sdk::sync::Window {}
}

mod sync_worker {
    use crate::frozen::*;
    fn pack(this: &mut sdk::sync::Worker, to: sdk::abi::WorkerId, blocks: &[u32]) { <sdk::sync::Worker>::pack(this, to, blocks) }
    fn post<N: serde::Serialize>(this: &mut sdk::sync::Worker, to: sdk::abi::WorkerId, note: &N) { <sdk::sync::Worker>::post::<N>(this, to, note) }
    fn open<N: serde::de::DeserializeOwned>(this: &mut sdk::sync::Worker, from: sdk::abi::WorkerId) -> Option<N> { <sdk::sync::Worker>::open::<N>(this, from) }
    fn run_replicas(this: &mut sdk::sync::Worker, of: sdk::abi::WorkerId, blocks: u32, bound: sdk::abi::Stamp) -> u64 { <sdk::sync::Worker>::run_replicas(this, of, blocks, bound) }
    fn place(this: &sdk::sync::Worker) -> sdk::abi::sync::Place { <sdk::sync::Worker>::place(this) }
    fn run_for_good(this: &mut sdk::sync::Worker, bound: sdk::abi::Stamp, budget: u32) -> Result<sdk::abi::sync::Ran, sdk::sync::Halt> { <sdk::sync::Worker>::run_for_good(this, bound, budget) }
    fn speculate(this: &mut sdk::sync::Worker, bound: sdk::abi::Stamp, budget: u32) -> Result<sdk::abi::sync::Ran, sdk::sync::Halt> { <sdk::sync::Worker>::speculate(this, bound, budget) }
    fn roll_back(this: &mut sdk::sync::Worker) { <sdk::sync::Worker>::roll_back(this) }
    fn claim<'s>(this: &'s mut sdk::sync::Worker, bound: sdk::abi::Stamp) -> Option<sdk::sync::Claim<'s>> { <sdk::sync::Worker>::claim(this, bound) }
    fn release(this: &mut sdk::sync::Worker, bound: sdk::abi::Stamp) { <sdk::sync::Worker>::release(this, bound) }
    fn standing(this: &mut sdk::sync::Worker) -> sdk::abi::sync::Standing { <sdk::sync::Worker>::standing(this) }
    fn exchange_mail(this: &mut sdk::sync::Worker) { <sdk::sync::Worker>::exchange_mail(this) }
    fn poll_horizon(this: &mut sdk::sync::Worker) -> Option<sdk::abi::Stamp> { <sdk::sync::Worker>::poll_horizon(this) }
    fn poll_and_commit(this: &mut sdk::sync::Worker) -> Result<Option<sdk::abi::Stamp>, sdk::sync::Halt> { <sdk::sync::Worker>::poll_and_commit(this) }
    fn agree_on_next(this: &mut sdk::sync::Worker, group: sdk::abi::sync::Group) -> Result<sdk::abi::Stamp, sdk::sync::Halt> { <sdk::sync::Worker>::agree_on_next(this, group) }
    fn reduce(this: &mut sdk::sync::Worker, group: sdk::abi::sync::Group, share: sdk::abi::sync::Tally) -> Result<sdk::abi::sync::Tally, sdk::sync::Halt> { <sdk::sync::Worker>::reduce(this, group, share) }
    fn commit(this: &mut sdk::sync::Worker, horizon: sdk::abi::Stamp) -> Result<(), sdk::sync::Halt> { <sdk::sync::Worker>::commit(this, horizon) }
    fn wait(this: &mut sdk::sync::Worker) -> Result<(), sdk::sync::Halt> { <sdk::sync::Worker>::wait(this) }
    fn figures(this: &mut sdk::sync::Worker) -> sdk::abi::sync::Figures { <sdk::sync::Worker>::figures(this) }
    fn request_plan(this: &mut sdk::sync::Worker) { <sdk::sync::Worker>::request_plan(this) }
    fn request_plan_after(this: &mut sdk::sync::Worker, events: u64) { <sdk::sync::Worker>::request_plan_after(this, events) }
    fn count(this: &mut sdk::sync::Worker, name: &str, amount: u64) { <sdk::sync::Worker>::count(this, name, amount) }
    fn decide(this: &mut sdk::sync::Worker, policy: &'static str, value: f64) { <sdk::sync::Worker>::decide(this, policy, value) }
}

mod sync_divide_fn {
    use crate::frozen::*;
    fn divide(survey: &sdk::sync::Survey<'_>, blocks: &[usize], shares: &[f64]) -> Vec<usize> { sdk::sync::divide(survey, blocks, shares) }
}

mod sync_even_plan_fn {
    use crate::frozen::*;
    fn even_plan(survey: &sdk::sync::Survey<'_>, pools: &[u32]) -> sdk::sync::Plan { sdk::sync::even_plan(survey, pools) }
}

mod sync_next_review_fn {
    use crate::frozen::*;
    fn next_review(survey: &sdk::sync::Survey<'_>, interval: u64) -> u64 { sdk::sync::next_review(survey, interval) }
}

mod sync_pinned_plan_fn {
    use crate::frozen::*;
    fn pinned_plan(survey: &sdk::sync::Survey<'_>) -> sdk::sync::Plan { sdk::sync::pinned_plan(survey) }
}

mod sync_rank_by_rank_fn {
    use crate::frozen::*;
    fn rank_by_rank(survey: &sdk::sync::Survey<'_>, plan: impl FnMut(&sdk::sync::Survey<'_>) -> sdk::sync::Plan) -> sdk::sync::Plan { sdk::sync::rank_by_rank(survey, plan) }
}

mod sync_spread_fn {
    use crate::frozen::*;
    fn spread(survey: &sdk::sync::Survey<'_>, blocks: &[usize], workers: std::ops::Range<u32>, owners: &mut [sdk::abi::WorkerId]) { sdk::sync::spread(survey, blocks, workers, owners) }
}

mod testing_host_fn {
    use crate::frozen::*;
    fn host(package: &str, arguments: &str) -> String { sdk::testing::host(package, arguments) }
}

mod topology_neighbourhood {
    use crate::frozen::*;
    fn variants(this: sdk::topology::Neighbourhood) -> sdk::topology::Neighbourhood {
        match this {
            sdk::topology::Neighbourhood::Four => sdk::topology::Neighbourhood::Four,
            sdk::topology::Neighbourhood::Eight => sdk::topology::Neighbourhood::Eight,
            other => other,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}
    impl Is0 for sdk::topology::Neighbourhood {}
}

mod topology_neighbours {
    use crate::frozen::*;
    trait Is0<'a>: Send + Sync + Clone + std::fmt::Debug {}
    impl<'a> Is0<'a> for sdk::topology::Neighbours<'a> {}
    trait Is1: Iterator<Item = sdk::abi::RegionId> + ExactSizeIterator {}
    impl Is1 for sdk::topology::Neighbours<'_> {}
}

mod topology_topology {
    use crate::frozen::*;
    fn square(columns: u32, rows: u32, neighbourhood: sdk::topology::Neighbourhood) -> Result<sdk::topology::Topology, sdk::topology::TopologyError> { <sdk::topology::Topology>::square(columns, rows, neighbourhood) }
    fn torus(columns: u32, rows: u32, neighbourhood: sdk::topology::Neighbourhood) -> Result<sdk::topology::Topology, sdk::topology::TopologyError> { <sdk::topology::Topology>::torus(columns, rows, neighbourhood) }
    fn hexagonal(columns: u32, rows: u32) -> Result<sdk::topology::Topology, sdk::topology::TopologyError> { <sdk::topology::Topology>::hexagonal(columns, rows) }
    fn graph(regions: u32, pairs: impl IntoIterator<Item = (u32, u32)>) -> Result<sdk::topology::Topology, sdk::topology::TopologyError> { <sdk::topology::Topology>::graph(regions, pairs) }
    fn regions(this: &sdk::topology::Topology) -> u32 { <sdk::topology::Topology>::regions(this) }
    fn size(this: &sdk::topology::Topology) -> (u32, u32) { <sdk::topology::Topology>::size(this) }
    fn coordinates(this: &sdk::topology::Topology, region: sdk::abi::RegionId) -> (u32, u32) { <sdk::topology::Topology>::coordinates(this, region) }
    fn region_at(this: &sdk::topology::Topology, column: u32, row: u32) -> Option<sdk::abi::RegionId> { <sdk::topology::Topology>::region_at(this, column, row) }
    fn neighbours<'s>(this: &'s sdk::topology::Topology, region: sdk::abi::RegionId) -> sdk::topology::Neighbours<'s> { <sdk::topology::Topology>::neighbours(this, region) }
    fn are_adjacent(this: &sdk::topology::Topology, a1: sdk::abi::RegionId, a2: sdk::abi::RegionId) -> bool { <sdk::topology::Topology>::are_adjacent(this, a1, a2) }
    fn links(this: &sdk::topology::Topology) -> sdk::model::Links { <sdk::topology::Topology>::links(this) }
    fn random_neighbour(this: &sdk::topology::Topology, region: sdk::abi::RegionId, stream: &mut sdk::model::Stream) -> Option<sdk::abi::RegionId> { <sdk::topology::Topology>::random_neighbour(this, region, stream) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for sdk::topology::Topology {}
}

mod topology_topology_error {
    use crate::frozen::*;
    fn variants(this: sdk::topology::TopologyError) -> sdk::topology::TopologyError {
        match this {
            sdk::topology::TopologyError::Empty => sdk::topology::TopologyError::Empty,
            sdk::topology::TopologyError::TooLarge { .. } => sdk::topology::TopologyError::TooLarge { columns: any::<u32>(), rows: any::<u32>() },
            sdk::topology::TopologyError::NoSuchRegion { .. } => sdk::topology::TopologyError::NoSuchRegion { pair: any::<(u32, u32)>(), regions: any::<u32>() },
            sdk::topology::TopologyError::SelfLoop(_) => sdk::topology::TopologyError::SelfLoop(any::<u32>()),
            other => other,
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display + std::error::Error {}
    impl Is0 for sdk::topology::TopologyError {}
}
