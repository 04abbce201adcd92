//! An instance of a model plugin.

use warphost_sdk::abi::hooks::HooksApi;
use warphost_sdk::abi::links::{Links, LinksApi};
use warphost_sdk::abi::model::{Column, Created, Layout, ModelApi, TableInfo, Timer};
use warphost_sdk::abi::params::Value;
use warphost_sdk::abi::pictures::{Picture, PicturesApi};
use warphost_sdk::abi::presentation::{Presentation, PresentationApi};
use warphost_sdk::abi::rollback::RollbackApi;
use warphost_sdk::abi::state::StateApi;
use warphost_sdk::abi::statistics::{StatisticInfo, StatisticsApi};
use warphost_sdk::abi::streak::StreakApi;
use warphost_sdk::abi::subscriptions::{Subscriptions, SubscriptionsApi};
use warphost_sdk::abi::{Extension, Extensions, Handle, Mismatch};

use crate::kernel::base::{EntityId, Event, Failure, RegionId};

/// The tables of a model plugin that this host knows.
#[derive(Clone, Copy)]
pub struct ModelTables {
    /// The table that every model has.
    pub api: &'static ModelApi,
    states: Option<&'static StateApi>,
    pub(crate) pictures: Option<&'static PicturesApi>,
    pub(crate) rollback: Option<&'static RollbackApi>,
    links: Option<&'static LinksApi>,
    subscriptions: Option<&'static SubscriptionsApi>,
    pub(crate) streak: Option<&'static StreakApi>,
    pub(crate) hooks: Option<&'static HooksApi>,
    presentation: Option<&'static PresentationApi>,
    pub(crate) statistics: &'static [StatisticInfo],
}

impl ModelTables {
    /// A plugin's tables, or `None` if the plugin is not a model.
    pub fn of(plugin: Extensions) -> Result<Option<Self>, Mismatch> {
        let Some(api) = plugin.get()? else { return Ok(None) };
        Ok(Some(Self {
            api,
            states: plugin.get()?,
            pictures: plugin.get()?,
            rollback: plugin.get()?,
            links: plugin.get()?,
            subscriptions: plugin.get()?,
            streak: plugin.get()?,
            hooks: plugin.get()?,
            presentation: plugin.get()?,
            statistics: plugin.get()?.map_or(&[], |api: &StatisticsApi| api.statistics.as_slice()),
        }))
    }
}

/// What it takes to free a model's slots and before-images. It outlives the instance, and is the same for all instances
/// of one plugin.
#[derive(Clone, Copy)]
pub(crate) struct StateFormat {
    pub(crate) api: &'static ModelApi,
    pub(crate) rollback: Option<&'static RollbackApi>,
    pub(crate) layout: Layout,
}

/// A model's parameters as they were before a branch, in the form that the model's hook takes.
pub(crate) struct EarlierParams {
    pub(crate) api: &'static HooksApi,
    handle: Handle,
}

impl EarlierParams {
    pub(crate) fn handle(&self) -> Handle {
        self.handle
    }
}

impl Drop for EarlierParams {
    fn drop(&mut self) {
        // SAFETY: every user of the handle borrows this value, so this is the last call.
        unsafe { (self.api.destroy_origin)(self.handle) }
    }
}

/// A model with its parameters resolved and its input read. It has no entities yet.
pub struct Model {
    pub(crate) tables: ModelTables,
    pub(crate) created: Created,
    /// The links and the subscriptions borrow from the instance, whatever their `'static` says.
    links: Option<Links<'static>>,
    subscriptions: Option<Subscriptions<'static>>,
}

// SAFETY: the ABI lets any thread use an instance, and several at once.
unsafe impl Send for Model {}
// SAFETY: the ABI lets several threads call one instance at once.
unsafe impl Sync for Model {}

impl Model {
    /// Has the plugin make an instance. `host` gives it the host's tables, which belong to a higher layer.
    pub(crate) fn new(
        host: Extensions,
        tables: ModelTables,
        values: &[Value],
        seed: u64,
        sibling: Option<&Self>,
    ) -> Result<Self, String> {
        let sibling = sibling.filter(|sibling| std::ptr::eq(sibling.tables.api, tables.api));
        let sibling = sibling.map_or(Handle(std::ptr::null_mut()), |sibling| sibling.created.model);
        // SAFETY: the sibling is borrowed, and is this table's. The links and subscriptions are lent out only while the
        // new instance is alive.
        unsafe {
            let created = (tables.api.create)(host, values.into(), seed, sibling).into_result()?;
            let links = tables.links.and_then(|api| (api.links)(created.model).into_option());
            let subscriptions = tables.subscriptions.and_then(|api| (api.subscriptions)(created.model).into_option());
            Ok(Self { tables, created, links, subscriptions })
        }
    }

    pub(crate) fn links(&self) -> Option<Links<'_>> {
        self.links
    }

    pub(crate) fn subscriptions(&self) -> Option<Subscriptions<'_>> {
        self.subscriptions
    }

    /// Whether the instance depends on the seed that it was made with. If not, it serves runs with any seed.
    pub fn is_seeded(&self) -> bool {
        self.created.is_seeded
    }

    /// Whether the model declares a core state, without which every rollback is precise.
    pub fn has_core(&self) -> bool {
        self.tables.rollback.is_some_and(|api| api.has_core)
    }

    /// Whether the model says that a message makes no difference to the event that left this summary.
    pub fn is_harmless(&self, message: &Event, summary: &[u8]) -> bool {
        let (scratch, instance) = (&mut [0; 8], self.created.model);
        let payload = message.payload(scratch).into();
        // SAFETY: the instance is alive.
        self.tables.rollback.is_some_and(|api| unsafe {
            (api.is_harmless)(instance, message.to, message.time, payload, summary.into())
        })
    }

    /// The pictures that the model declares, or the message of its panic.
    pub fn pictures(&self) -> Result<Vec<Picture>, String> {
        let Some(api) = self.tables.pictures else { return Ok(Vec::new()) };
        // SAFETY: the instance is alive.
        Ok(unsafe { (api.declare)(self.created.model) }.into_result()?.into())
    }

    /// How the model wants its results shown. A model that panics here gets the plain report, since no result is at stake.
    pub(crate) fn presentation(&self) -> Presentation {
        // SAFETY: the instance is alive.
        let wishes =
            self.tables.presentation.and_then(|api| unsafe { (api.presentation)(self.created.model) }.ok().into());
        wishes.unwrap_or_default()
    }

    /// Hands the plugin the values that its parameters had before a branch. `None` if the plugin has no hooks.
    pub(crate) fn earlier_params(&self, values: &[Value]) -> Result<Option<EarlierParams>, String> {
        let Some(api) = self.tables.hooks else { return Ok(None) };
        Ok(Some(EarlierParams { api, handle: (api.create_origin)(values.into()).into_result()? }))
    }

    /// Every parameter, resolved.
    pub fn values(&self) -> &[Value] {
        &self.created.values
    }

    /// Whether it mattered to the model that the user did or did not give the parameter with this index.
    pub fn minds_given(&self, param: usize) -> bool {
        self.created.minds_given[param]
    }

    /// What the user should know about how the input was read.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.created.notes.iter().map(|note| note.as_str())
    }

    /// The time at which a run ends unless the user says otherwise.
    pub fn default_until(&self) -> f64 {
        self.created.until
    }

    /// How many entities there are at the start.
    pub fn entities(&self) -> u32 {
        self.created.entities
    }

    /// How many regions there are.
    pub fn regions(&self) -> u32 {
        self.created.regions
    }

    /// The counters that the model declares.
    pub fn counters(&self) -> &'static [Column] {
        self.tables.api.counters.as_slice()
    }

    /// The statistics that the model declares.
    pub fn statistics(&self) -> &'static [StatisticInfo] {
        self.tables.statistics
    }

    /// The output tables that the model declares.
    pub fn tables(&self) -> &'static [TableInfo] {
        self.tables.api.tables.as_slice()
    }

    /// The address of the entity that started with this number.
    pub fn address(&self, number: u32) -> Option<EntityId> {
        let (mut region, mut end) = (0, self.regions());
        while end - region > 1 {
            let middle = region.midpoint(end);
            if self.entities_before(RegionId(middle)) <= number { region = middle } else { end = middle }
        }
        (number < self.entities()).then(|| RegionId(region).seat(number - self.entities_before(RegionId(region))))
    }

    pub(crate) fn state_api(&self) -> Result<&'static StateApi, String> {
        let lack =
            || format!("the model was built without the extension {}; rebuild it with this host's SDK", StateApi::NAME);
        self.tables.states.ok_or_else(lack)
    }

    pub(crate) fn format(&self) -> StateFormat {
        StateFormat { api: self.tables.api, rollback: self.tables.rollback, layout: self.created.layout }
    }

    /// Panics unless states of this format are this model's.
    pub(crate) fn check_format(&self, format: &StateFormat) {
        assert!(std::ptr::eq(self.tables.api, format.api));
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.created.layout
    }

    /// How many entities start in the regions before this one, which may be one past the last.
    pub(crate) fn entities_before(&self, region: RegionId) -> u32 {
        assert!(region.0 <= self.regions());
        // SAFETY: the instance is alive, and the region in range.
        unsafe { (self.tables.api.entities_before)(self.created.model, region) }
    }

    /// Runs `body`, in which the panics of handlers on this thread are not printed.
    pub(crate) fn silenced<T>(&self, body: impl FnOnce() -> T) -> T {
        (self.tables.api.silence_panics)(true);
        let result = body();
        (self.tables.api.silence_panics)(false);
        result
    }

    /// The failure of an event whose entity did what `cause` says.
    pub(crate) fn fault(&self, event: &Event, cause: String) -> Failure {
        let entity = self.describe_entity(event.to);
        Failure::Handler { entity, time: event.time, event: self.describe_event(event), cause }
    }

    /// An event's payload as the model's author would write it.
    pub fn describe_event(&self, event: &Event) -> String {
        (self.tables.api.describe_event)(event.payload(&mut [0; 8]).into()).into()
    }

    /// The parts of an encoded entity, each with its name, its bytes and a description.
    pub fn describe_parts<'a>(&self, bytes: &'a [u8]) -> Vec<(&'static str, &'a [u8], String)> {
        let (timers, body) = bytes.split_at(self.created.timers.len() * size_of::<Timer>());
        let times = timers.chunks(size_of::<Timer>()).filter_map(<[u8]>::first_chunk).copied().map(f64::from_le_bytes);
        let described = self.tables.states.map(|api| (api.describe)(body.into()));
        let (stream, state) = body.split_at(described.as_ref().map_or(0, |described| described.stream_bytes));
        vec![
            ("state", state, described.map_or_else(|| format!("{state:02x?}"), |described| described.state.into())),
            ("timers", timers, format!("{:?}", times.collect::<Vec<_>>())),
            ("random stream", stream, stream.iter().map(|byte| format!("{byte:02x}")).collect()),
        ]
    }

    /// An entity as the model's author thinks of it.
    pub fn describe_entity(&self, EntityId { region, seat }: EntityId) -> String {
        let before = self.entities_before(region);
        if seat >= self.entities_before(RegionId(region.0 + 1)) - before {
            format!("the entity in seat {seat} of region {}", region.0)
        } else if self.created.flat {
            format!("entity {before}")
        } else {
            format!("entity {} (seat {seat} of region {})", before + seat, region.0)
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // SAFETY: every caller of the instance borrows or owns this `Model`, so this is the last call.
        unsafe { (self.tables.api.destroy)(self.created.model) }
    }
}
