//! The host's tables: a [`Worker`] behind the ABI. Every function requires a handle from `Synchronizer::run`, on its
//! own thread and during that call.

use warphost_sdk::abi::sync::{Attempt, ClaimApi, Claimed, Figures, Group, ParcelApi, Ran, Standing, Tally, WorkerApi};
use warphost_sdk::abi::{Extensions, Handle, ROption, RSlice, RStr, RVec, Stamp, Table, WorkerId};

use super::Worker;
use crate::kernel::output::{Activity, Decision};

/// The tables that the host offers to plugins.
pub const HOST: Extensions = Extensions(table);

extern "C" fn table(name: RStr<'_>) -> ROption<Table> {
    Table::offer(name, &WORKER).or_else(|| Table::offer(name, &CLAIM)).or_else(|| Table::offer(name, &PARCEL)).into()
}

/// Defines a table whose functions run these bodies on the worker behind their handle, each as an activity.
macro_rules! table {
    ($name:ident: $table:ident { $($activity:ident fn $function:ident($worker:ident $(, $argument:ident: $type:ty)*) $(-> $result:ty)? $body:block)* }) => {
        static $name: $table = $table { $($function: {
            unsafe extern "C" fn $function(handle: Handle $(, $argument: $type)*) $(-> $result)? {
                // SAFETY: the handle is a worker that is lent to this thread, and calls on it do not nest.
                let $worker = unsafe { &mut *handle.0.cast::<Worker>() };
                if let Some(jitter) = &mut $worker.jitter {
                    jitter.maybe_stall();
                }
                $worker.indicator.show(Activity::$activity);
                let result = $body;
                $worker.indicator.show(Activity::Deciding);
                result
            }
            $function
        }),* };
    };
}

impl Worker<'_> {
    /// The worker with no claim, so that it holds no region while it does anything else.
    #[inline(always)]
    fn free(&mut self) -> &mut Self {
        self.give_back();
        self
    }
}

table!(WORKER: WorkerApi {
    Handling fn run(worker, bound: Stamp, budget: u32, for_good: bool) -> ROption<Ran> {
        worker.free().run(bound, budget, for_good).into()
    }
    Mail fn exchange_mail(worker) {
        worker.free().exchange_mail();
    }
    Mail fn poll_horizon(worker) -> ROption<Stamp> {
        worker.free().poll_horizon().into()
    }
    Mail fn agree_on_next(worker, group: Group) -> ROption<Stamp> {
        worker.free().agree_on_next(group).into()
    }
    Waiting fn reduce(worker, group: Group, share: Tally) -> ROption<Tally> {
        worker.free().reduce(group, share).into()
    }
    Committing fn commit(worker, horizon: Stamp) -> bool {
        worker.free().commit(horizon)
    }
    Mail fn wait(worker) -> bool {
        worker.free().wait()
    }
    Deciding fn figures(worker) -> Figures {
        worker.free().figures()
    }
    Deciding fn request_plan(worker) {
        worker.free().phase.lower_fence();
    }
    Deciding fn count(worker, name: RStr<'_>, amount: u64) {
        worker.free().state.count(name.as_str(), amount);
    }
    Deciding fn decide(worker, policy: RStr<'static>, value: f64) {
        let (time, id) = (worker.horizon.time, worker.place.id.0);
        worker.free().state.commits.decide(Decision { time, worker: Some(id), policy: policy.as_str(), value });
    }
});

table!(CLAIM: ClaimApi {
    Handling fn claim(worker, bound: Stamp) -> ROption<Claimed> {
        worker.free().claim(bound).into()
    }
    Undoing fn undo_later(worker) -> Stamp {
        worker.undo_later()
    }
    Handling fn execute(worker) -> Stamp {
        worker.execute()
    }
    Handling fn attempt(worker) -> Attempt {
        worker.attempt()
    }
    Undoing fn displace(worker) -> Stamp {
        worker.displace()
    }
    Handling fn give_back(worker) {
        worker.give_back();
    }
    Undoing fn release(worker, bound: Stamp) {
        worker.free().release(bound);
    }
    Mail fn standing(worker) -> Standing {
        worker.free().standing()
    }
});

table!(PARCEL: ParcelApi {
    Saving fn pack(worker, to: WorkerId, blocks: RSlice<'_, u32>) {
        worker.free().pack(to, &blocks);
    }
    Mail fn post(worker, to: WorkerId, note: RSlice<'_, u8>) {
        worker.free().post(to, &note);
    }
    Mail fn open(worker, from: WorkerId) -> ROption<RVec<u8>> {
        worker.free().open(from).map(RVec::from).into()
    }
    Handling fn run_replicas(worker, of: WorkerId, blocks: u32, bound: Stamp) -> u64 {
        worker.free().run_replicas(of, blocks, bound)
    }
});
