//! An instance of a model plugin.

use warphost_sdk::abi::model::{Column, Created, Layout, ModelApi, TableInfo};
use warphost_sdk::abi::params::Value;
use warphost_sdk::abi::{EntityId, RegionId};

use super::event::Event;
use super::worker::HOST;

/// A model with its parameters resolved and its input read. It has no entities yet.
pub struct Model {
    pub(super) api: &'static ModelApi,
    pub(super) created: Created,
}

// SAFETY: the ABI lets any thread use an instance, and several at once.
unsafe impl Send for Model {}
// SAFETY: as above.
unsafe impl Sync for Model {}

impl Model {
    /// Makes an instance from one value for each parameter, or returns the plugin's objection.
    pub fn create(api: &'static ModelApi, values: &[Value], seed: u64) -> Result<Self, String> {
        Ok(Self { api, created: (api.create)(HOST, values.into(), seed).into_result()? })
    }

    /// Every parameter, resolved.
    pub fn values(&self) -> &[Value] {
        &self.created.values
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

    /// The counters.
    pub fn counters(&self) -> &'static [Column] {
        self.api.counters.as_slice()
    }

    /// The tables.
    pub fn tables(&self) -> &'static [TableInfo] {
        self.api.tables.as_slice()
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.created.layout
    }

    /// How many entities start in the regions before this one, which may be one past the last.
    pub(super) fn entities_before(&self, region: RegionId) -> u32 {
        assert!(region.0 <= self.regions());
        // SAFETY: the instance is alive, and the region in range.
        unsafe { (self.api.entities_before)(self.created.model, region) }
    }

    /// Runs `body`, in which the panics of handlers on this thread are not printed.
    pub(super) fn silenced<T>(&self, body: impl FnOnce() -> T) -> T {
        (self.api.silence_panics)(true);
        let result = body();
        (self.api.silence_panics)(false);
        result
    }

    pub(super) fn describe_event(&self, event: &Event) -> String {
        (self.api.describe_event)(event.payload(&mut [0; 8]).into()).into()
    }

    /// An entity as the model's author thinks of it.
    pub(super) fn describe_entity(&self, EntityId { region, seat }: EntityId) -> String {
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
        // SAFETY: whatever calls the instance holds this value.
        unsafe { (self.api.destroy)(self.created.model) }
    }
}
