//! The host's tables: a [`Worker`] behind the ABI. Every function requires a handle from `Synchronizer::run`, on its
//! own thread and during that call.

use warphost_sdk::abi::params::Value;
use warphost_sdk::abi::statistics::StatisticsApi;
use warphost_sdk::abi::sync::{Attempt, ClaimApi, Claimed, Figures, Group, ParcelApi, Ran, Standing, Tally, WorkerApi};
use warphost_sdk::abi::{Extensions, Handle, ROption, RSlice, RStr, RVec, Table};

use super::Worker;
use super::pinned::RunRequest;
use crate::kernel::base::{Stamp, WorkerId};
use crate::kernel::model::{Model, ModelTables};
use crate::kernel::output::Activity;
use crate::kernel::phase::Lowering;

/// The tables that the host offers to plugins.
pub const HOST: Extensions = Extensions(find_table);

impl Model {
    /// Makes an instance from one value for each parameter, or returns the plugin's objection. The instance shares the
    /// input that has been read with a `sibling` of the same plugin.
    pub fn create(tables: ModelTables, values: &[Value], seed: u64, sibling: Option<&Self>) -> Result<Self, String> {
        Self::new(HOST, tables, values, seed, sibling)
    }
}

extern "C" fn find_table(name: RStr<'_>) -> ROption<Table> {
    static STATISTICS: StatisticsApi = StatisticsApi { statistics: RSlice::EMPTY };
    Table::offer(name, &WORKER)
        .or_else(|| Table::offer(name, &CLAIM))
        .or_else(|| Table::offer(name, &PARCEL))
        .or_else(|| Table::offer(name, &STATISTICS))
        .into()
}

/// A stamp from the synchronizer. One whose time is NaN has no place in the order and would pass the fence, so it fails
/// the run and admits no event.
#[inline(always)]
fn checked(worker: &Worker, stamp: Stamp) -> Stamp {
    if stamp.time.is_nan() {
        worker.core.phase.reject("gave a stamp whose time is NaN".into());
        return Stamp::ZERO.previous();
    }
    stamp
}

/// Defines a table whose functions run these bodies on the worker behind their handle, each shown as an activity.
///
/// Unless a function is marked `with_claim`, the worker first gives its claim back. So a worker holds no region's lock
/// while it does anything but act on its claim, whatever order the synchronizer makes its calls in.
macro_rules! table {
    ($name:ident: $table:ident { $($activity:ident $([$with_claim:ident])? $function:ident($w:ident $(, $argument:ident: $type:ty)*) $(-> $result:ty)? => $body:expr;)* }) => {
        static $name: $table = $table { $($function: {
            unsafe extern "C" fn $function(handle: Handle $(, $argument: $type)*) $(-> $result)? {
                // SAFETY: the handle is a worker that is lent to this thread, and calls on it do not nest.
                let $w = unsafe { &mut *handle.0.cast::<Worker>() };
                $w.perturbation.stall();
                $w.core.indicator.show(Activity::$activity);
                if stringify!($($with_claim)?).is_empty() {
                    $w.claims.give_back(&mut $w.core, &mut $w.mail);
                }
                let result = $body;
                $w.core.indicator.show(Activity::Deciding);
                result
            }
            $function
        }),* };
    };
}

table!(WORKER: WorkerApi {
    Handling run(w, bound: Stamp, budget: u32, for_good: bool) -> ROption<Ran> =>
        w.run(RunRequest { bound: checked(w, bound), budget, for_good }).into();
    Mail exchange_mail(w) => w.mail.exchange(&mut w.core);
    Mail poll_horizon(w) -> ROption<Stamp> => w.poll_horizon().into();
    Mail agree_on_next(w, group: Group) -> ROption<Stamp> => w.agree_on_next(group).into();
    Waiting reduce(w, group: Group, share: Tally) -> ROption<Tally> => w.reduce(group, share).into();
    Committing commit(w, horizon: Stamp) -> bool => w.commit(checked(w, horizon));
    Mail wait(w) -> bool => w.wait();
    Deciding figures(w) -> Figures => w.figures();
    Deciding request_plan(w) => w.core.phase.comm.lower_fence(Lowering::ToTime);
    Deciding count(w, name: RStr<'_>, amount: u64) => w.core.state.counts.add_sync_stat(name.as_str(), amount);
    Deciding decide(w, policy: RStr<'static>, value: f64) => w.core.decide(policy.as_str(), value);
});

table!(CLAIM: ClaimApi {
    Handling claim(w, bound: Stamp) -> ROption<Claimed> => {
        let bound = checked(w, bound);
        w.claims.claim(&mut w.core, &mut w.mail, bound).into()
    };
    Undoing [with_claim] undo_later(w) -> Stamp => w.claims.undo_later(&mut w.core, &mut w.mail);
    Handling [with_claim] execute(w) -> Stamp => if w.claims.is_in_split(w.core.phase.placement) {
        w.core.phase.reject("executed an event of a split region, which needs an attempt".into());
        Stamp::NEVER
    } else {
        w.claims.execute(&mut w.core, &mut w.mail).map_or(Stamp::NEVER, |sends| sends.out_of_pool)
    };
    Handling [with_claim] attempt(w) -> Attempt => match w.claims.execute(&mut w.core, &mut w.mail) {
        Ok(sends) => Attempt::Done(sends.in_pool),
        Err(rival) => Attempt::Conflict(rival),
    };
    Undoing [with_claim] displace(w) -> Stamp => w.claims.displace(&mut w.core, &mut w.mail);
    Handling [with_claim] give_back(w) => w.claims.give_back(&mut w.core, &mut w.mail);
    Undoing release(w, bound: Stamp) => {
        let bound = checked(w, bound);
        w.claims.release(&mut w.core, &mut w.mail, bound)
    };
    Mail standing(w) -> Standing => w.mail.queue().map(|queue| queue.standing(w.core.log)).unwrap_or_else(|| {
        w.core.phase.reject("asked for its standing, with no shared queue".into());
        Standing::Behind
    });
});

table!(PARCEL: ParcelApi {
    Saving pack(w, to: WorkerId, blocks: RSlice<'_, u32>) => {
        let (control, trade) = (w.core.phase.control, w.mail.trade(&mut w.core, to).zip(w.claims.access.own_regions()));
        trade.and_then(|(trade, regions)| control.ok_or_fail(trade.pack(regions, &blocks)));
    };
    Mail post(w, to: WorkerId, note: RSlice<'_, u8>) => _ = w.mail.trade(&mut w.core, to).map(|trade| trade.post(&note));
    Mail open(w, from: WorkerId) -> ROption<RVec<u8>> => {
        let (control, trade) = (w.core.phase.control, w.mail.trade(&mut w.core, from));
        trade.and_then(|trade| control.ok_or_fail(trade.open())?).map(RVec::from).into()
    };
    Handling run_replicas(w, of: WorkerId, blocks: u32, bound: Stamp) -> u64 => {
        let bound = checked(w, bound);
        w.mail.trade(&mut w.core, of).map_or(0, |trade| trade.run_replicas(blocks, bound).into())
    };
});
