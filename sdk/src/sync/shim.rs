//! A [`Synchronizer`] behind the ABI's table. Each function's requirements are in [`SyncApi`].

use warphost_abi::params::Value;
use warphost_abi::sync::{self as abi, ClaimApi, ParcelApi, SyncApi, WorkerApi};
use warphost_abi::{Extension, Extensions, Handle, ROption, RResult, RSlice, RStr, RString, Table};

use super::worker::Tables;
use super::{Place, Plan, Survey, Synchronizer, Worker};
use crate::params::About;
use crate::{Error, panics, params};

/// The host's tables that a synchronizer needs, for [`export_sync!`](crate::export_sync).
pub const REQUIRES: &[RStr<'static>] =
    &[RStr::from_str(WorkerApi::NAME), RStr::from_str(ClaimApi::NAME), RStr::from_str(ParcelApi::NAME)];

/// The tables of a synchronizer, for [`export_sync!`](crate::export_sync).
pub const fn extensions<S: Synchronizer>() -> Extensions {
    Extensions(Instance::<S>::table)
}

struct Instance<S> {
    sync: S,
    tables: Tables,
}

fn require<T: Extension>(host: Extensions) -> Result<&'static T, Error> {
    host.get()?.ok_or_else(|| format!("it needs the extension {}, which this host lacks", T::NAME).into())
}

impl<S: Synchronizer> Instance<S> {
    const API: &SyncApi = &SyncApi {
        overhead: match S::OVERHEAD {
            Some(overhead) => ROption::RSome(overhead),
            None => ROption::RNone,
        },
        create: Self::create,
        destroy: Self::destroy,
        plan: Self::plan,
        run: Self::run,
    };

    extern "C" fn table(name: RStr<'_>) -> ROption<Table> {
        About::<S>::offer(name).or_else(|| Table::offer(name, Self::API)).into()
    }

    extern "C" fn create(host: Extensions, values: RSlice<'_, Value>) -> RResult<Handle, RString> {
        let build = || {
            let tables = Tables { api: require(host)?, claims: require(host)?, parcels: require(host)? };
            Ok(Self { sync: params::resolve(&values)?, tables })
        };
        panics::attempt(build)
            .map(|instance| Handle(Box::into_raw(Box::new(instance)).cast()))
            .map_err(RString::from)
            .into()
    }

    unsafe extern "C" fn destroy(sync: Handle) {
        // SAFETY: `create` made the handle from a `Box<Self>`, and the host makes no call on it after `destroy`.
        _ = panics::catch_quietly(|| drop(unsafe { Box::from_raw(sync.0.cast::<Self>()) }));
    }

    unsafe extern "C" fn plan(sync: Handle, survey: &abi::Survey<'_>) -> RResult<abi::Plan, RString> {
        // SAFETY: `create` made the handle from a `Box<Self>`, and no other call on the instance overlaps `plan`.
        let instance = unsafe { &mut *sync.0.cast::<Self>() };
        panics::attempt(|| instance.sync.plan(&Survey::of(survey)).map(Plan::for_host)).map_err(RString::from).into()
    }

    unsafe extern "C" fn run(sync: Handle, worker: Handle, place: Place) -> ROption<RString> {
        // SAFETY: `create` made the handle from a `Box<Self>`, and the instance is only read while workers run.
        let instance = unsafe { &*sync.0.cast::<Self>() };
        // SAFETY: the worker's handle is valid on this thread until this function returns, and the synchronizer only
        // borrows the `Worker`, so it cannot keep it longer.
        let mut worker = unsafe { Worker::new(worker, place, instance.tables) };
        panics::attempt(|| Ok(instance.sync.run(&mut worker))).err().map(RString::from).into()
    }
}
