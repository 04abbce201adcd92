//! All that the workers of one phase have in common.

use super::control::Logs;
use super::{Communicator, Control, Queue};
use crate::kernel::base::{Failure, Stamp, describe};
use crate::kernel::config::Options;
use crate::kernel::output::ActivityIndicator;
use crate::kernel::placement::Placement;
use crate::kernel::state::SharedWorld;

/// One stretch of parallel work, from a rest to the next.
pub(crate) struct Phase<'a> {
    pub(crate) world: &'a SharedWorld<'a>,
    pub(crate) placement: &'a Placement,
    pub(crate) logs: &'a Logs,
    pub(crate) options: &'a Options,
    pub(crate) control: &'a Control,
    pub(crate) comm: &'a Communicator<'a>,
    pub(crate) indicators: &'a [ActivityIndicator],
    /// The one event set, if the plan has the workers share it.
    pub(crate) queue: Option<&'a Queue>,
    /// Whether the host measures the load, to move regions.
    pub(crate) is_balanced: bool,
}

impl Phase<'_> {
    /// Fails the run because the synchronizer has broken its contract.
    #[cold]
    pub(crate) fn reject(&self, what_it_did: String) {
        self.control.fail(Failure::Synchronizer(what_it_did));
    }

    /// Fails the run because a `late` event has come after a worker has made the work up to `passed` final.
    #[cold]
    pub(crate) fn reject_late(&self, late: Stamp, worker: usize, passed: Stamp) {
        let (late, passed) = (describe(late), describe(passed));
        self.reject(format!(
            "committed too early: worker {worker} had reached {passed} for good when an event at {late} came"
        ));
    }
}
