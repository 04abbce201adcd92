//! What a model does outside of events: at the end of a run, and where a run branches off a saved state.

use abi_stable::StableAbi;
use abi_stable::std_types::{RResult, RSlice, RString};

use crate::model::Call;
use crate::params::Value;
use crate::{Extension, Handle};

/// The table of a model's hooks.
///
/// The host calls a hook for one entity after another, while no event is being handled. The [`Call`] is as for
/// [`ModelApi::connect`](crate::model::ModelApi::connect), but its stamp has the run's time and generation 0.
#[repr(C)]
#[derive(StableAbi)]
pub struct HooksApi {
    /// Shows an entity the end of the run. The hook changes no slot, and its only effects are rows and observations.
    pub finish: unsafe extern "C" fn(model: Handle, call: &mut Call) -> Finished,
    /// Takes the value that each parameter had before a branch. Returns an *origin* for `branch`, or says what is wrong
    /// with the values.
    pub create_origin: extern "C" fn(values: RSlice<'_, Value>) -> RResult<Handle, RString>,
    /// Lets an entity adapt to changed parameters. The hook may do all that `connect` may, and fails in the same way.
    /// What it sends with no delay has the call's own stamp.
    pub branch: unsafe extern "C" fn(model: Handle, origin: Handle, call: &mut Call) -> bool,
    /// Frees an origin. The host calls this after its last other call with that origin.
    pub destroy_origin: unsafe extern "C" fn(origin: Handle),
}

impl Extension for HooksApi {
    const NAME: &'static str = "warphost.hooks/1";
}

/// The outcome of [`HooksApi::finish`].
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finished {
    /// The hook has run.
    Done,
    /// The hook has failed, and [`Call::fault`] says why.
    Failed,
    /// The model has no such hook, so the host need not go on to the other entities.
    NoHook,
}
