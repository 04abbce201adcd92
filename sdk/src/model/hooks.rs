//! A model's hooks behind the ABI's table. Each function's requirements are in [`HooksApi`].

use std::marker::PhantomData;

use warphost_abi::hooks::{Finished, HooksApi};
use warphost_abi::model::Call;
use warphost_abi::params::Value;
use warphost_abi::{Handle, RResult, RSlice, RString};

use super::context::Step;
use super::instance::Instance;
use super::slot::Slot;
use super::{Context, Ending, Model};
use crate::{panics, params};

pub(super) struct Table<M>(PhantomData<M>);

impl<M: Model> Table<M> {
    pub(super) const API: &'static HooksApi = &HooksApi {
        finish: Self::finish,
        create_origin: Self::create_origin,
        branch: Self::branch,
        destroy_origin: Self::destroy_origin,
    };

    unsafe extern "C" fn finish(model: Handle, call: &mut Call) -> Finished {
        // SAFETY: the region is filled, and the call has sole use of it. An `Ending` changes no state.
        let outcome = panics::catch(|| unsafe {
            let (instance, slot) = (Instance::<M>::at(model), Slot::<M>::at(call.slot));
            let mut ending = Ending { cx: Context::new(instance, call, Step::Hook), has_no_hook: false };
            instance.model.at_end(slot.view().1, &mut ending);
            if ending.has_no_hook { Finished::NoHook } else { Finished::Done }
        });
        outcome.unwrap_or_else(|fault| {
            call.fault = fault.into();
            Finished::Failed
        })
    }

    extern "C" fn create_origin(values: RSlice<'_, Value>) -> RResult<Handle, RString> {
        let origin = panics::attempt(|| params::resolve::<M>(&values));
        origin.map(|origin| Handle(Box::into_raw(Box::new(origin)).cast())).map_err(RString::from).into()
    }

    unsafe extern "C" fn branch(model: Handle, origin: Handle, call: &mut Call) -> bool {
        // SAFETY: `create_origin` made the origin from a `Box<M>`. The region is filled, and the call has sole use of
        // it. The `&mut` to the state is unique, since a context refuses to reach the seat that it holds.
        let outcome = panics::catch(|| unsafe {
            let (instance, slot, before) = (Instance::<M>::at(model), Slot::<M>::at(call.slot), &*origin.0.cast::<M>());
            instance.model.at_branch(before, slot.state(), &mut Context::new(instance, call, Step::Hook));
        });
        outcome.map_err(|fault| call.fault = fault.into()).is_ok()
    }

    unsafe extern "C" fn destroy_origin(origin: Handle) {
        // SAFETY: `create_origin` made the handle from a `Box<M>`, and the host makes no call with it after this one.
        _ = panics::catch_quietly(|| drop(unsafe { Box::from_raw(origin.0.cast::<M>()) }));
    }
}
