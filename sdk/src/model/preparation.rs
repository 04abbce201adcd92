//! What a model can ask and tell before it has entities.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::{Arc, Mutex, PoisonError};

use crate::Error;

type CachedInput = Arc<Mutex<Option<Arc<dyn Any + Send + Sync>>>>;

/// The inputs that the instances of one sweep have read, by their type and key.
pub(super) type InputCache = Arc<Mutex<BTreeMap<(TypeId, String), CachedInput>>>;

/// What [`Model::prepare`](super::Model::prepare) can ask and tell.
pub struct Preparation {
    pub(super) given: Vec<&'static str>,
    pub(super) asked: RefCell<Vec<String>>,
    pub(super) notes: Vec<String>,
    pub(super) inputs: InputCache,
    pub(super) seed: u64,
    pub(super) is_seeded: bool,
}

impl Preparation {
    /// Whether the user set this parameter, even to its default.
    pub fn is_given(&self, param: &str) -> bool {
        self.asked.borrow_mut().push(param.into());
        self.given.contains(&param)
    }

    /// Tells the user something about how the input was understood.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// The run's seed. A model that asks for it is prepared anew for each run of a sweep. Other models are prepared
    /// once for each point of the sweep. In a branch this stays the seed of the run that was branched off.
    pub fn seed(&mut self) -> u64 {
        self.is_seeded = true;
        self.seed
    }

    /// Reads an input once for a whole sweep. `key` holds all that the result depends on, such as the file's path.
    pub fn once<T: Send + Sync + 'static>(
        &self,
        key: impl Debug,
        read: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        let key = (TypeId::of::<T>(), format!("{key:?}"));
        let item = self.inputs.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        // The lock is held while reading, so that another thread waits for the result and does not read the input too.
        let mut item = item.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = item.clone().and_then(|known| known.downcast().ok()) {
            return Ok(known);
        }
        read().map(Arc::new).inspect(|value| *item = Some(value.clone()))
    }
}
