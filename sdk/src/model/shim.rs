//! A [`Model`] behind the ABI's table. Each function's requirements are in [`ModelApi`].

use std::marker::PhantomData;
use std::mem::needs_drop;

use warphost_abi::links::{Links, LinksApi};
use warphost_abi::model::{Call, Created, ModelApi};
use warphost_abi::params::Value;
use warphost_abi::pictures::{Picture, PicturesApi, Sketch};
use warphost_abi::presentation::{Presentation, PresentationApi};
use warphost_abi::state::{Described, StateApi};
use warphost_abi::statistics::StatisticsApi;
use warphost_abi::subscriptions::{self, SubscriptionsApi};
use warphost_abi::{
    EntityId, Extension, Extensions, Handle, ROption, RResult, RSlice, RStr, RString, RVec, RegionId, Table,
};

use super::context::Step;
use super::instance::Instance;
use super::preparation::InputCache;
use super::regions::Numbering;
use super::slot::Slot;
use super::{Canvas, Context, LinkLists, Model, Preparation, Reversible, Stream, Subscriptions};
use super::{hooks, payload, rollback, schema, streak};
use crate::params::About;
use crate::{Error, panics, params};

/// The tables of a model, for [`export_model!`](crate::export_model).
pub const fn extensions<M: Model>() -> Extensions {
    Extensions(Shim::<M>::table)
}

/// The host's tables that a model cannot do without, for [`export_model!`](crate::export_model).
pub const fn requires<M: Model>() -> &'static [RStr<'static>] {
    const FOR_STATISTICS: &[RStr] = &[RStr::from_str(StatisticsApi::NAME)];
    if M::STATISTICS.is_empty() { &[] } else { FOR_STATISTICS }
}

struct Shim<M>(PhantomData<M>);

impl<M: Model> Shim<M> {
    const API: &ModelApi = &ModelApi {
        counters: RSlice::from_slice(M::COUNTERS),
        tables: RSlice::from_slice(M::TABLES),
        create: Self::create,
        destroy: Self::destroy,
        entities_before: Self::entities_before,
        silence_panics: Self::silence_panics,
        start: Self::start,
        connect: Self::connect,
        handle: Self::handle,
        restore: Self::restore,
        discard: Self::discard,
        vacate: Self::vacate,
        encode: Self::encode,
        describe_event: Self::describe_event,
    };

    const STATE_API: &StateApi = &StateApi { schema: Self::schema, decode: Self::decode, describe: Self::describe };

    const PICTURES_API: &PicturesApi = &PicturesApi { declare: Self::pictures, draw: Self::draw };

    const LINKS_API: &LinksApi = &LinksApi { links: Self::links };

    const SUBSCRIPTIONS_API: &SubscriptionsApi = &SubscriptionsApi { subscriptions: Self::subscriptions };

    const STATISTICS_API: &StatisticsApi = &StatisticsApi { statistics: RSlice::from_slice(M::STATISTICS) };

    const PRESENTATION_API: &PresentationApi = &PresentationApi { presentation: Self::presentation };

    extern "C" fn table(name: RStr<'_>) -> ROption<Table> {
        About::<M>::offer(name)
            .or_else(|| Table::offer(name, Self::API))
            .or_else(|| Table::offer(name, Self::STATE_API))
            .or_else(|| Table::offer(name, Self::PICTURES_API))
            .or_else(|| Table::offer(name, Self::LINKS_API))
            .or_else(|| Table::offer(name, Self::SUBSCRIPTIONS_API))
            .or_else(|| Table::offer(name, Self::STATISTICS_API))
            .or_else(|| Table::offer(name, Self::PRESENTATION_API))
            .or_else(|| Table::offer(name, hooks::Table::<M>::API))
            .or_else(|| Table::offer(name, streak::Table::<M>::API))
            .or_else(|| Table::offer(name, rollback::Table::<M>::API))
            .into()
    }

    unsafe extern "C" fn create(
        _host: Extensions,
        values: RSlice<'_, Value>,
        seed: u64,
        sibling: Handle,
    ) -> RResult<Created, RString> {
        // SAFETY: a sibling that is not null is a live instance that `create` made for this model.
        let inputs = (!sibling.0.is_null()).then(|| unsafe { Instance::<M>::at(sibling) }.inputs.clone());
        panics::attempt(|| Self::build(&values, seed, inputs.unwrap_or_default())).map_err(RString::from).into()
    }

    fn build(values: &[Value], seed: u64, inputs: InputCache) -> Result<Created, Error> {
        let mut model: M = params::resolve(values)?;
        let given = M::declare().into_iter().zip(values).filter(|(_, value)| **value != Value::Unset);
        let given = given.map(|(param, _)| param.name.as_str()).collect();
        let mut preparation =
            Preparation { given, asked: Default::default(), notes: vec![], inputs, seed, is_seeded: false };
        model.prepare(&mut preparation)?;
        let numbering = Numbering::new(model.entities(), model.regions())?;
        let (footprint, lookahead) = (model.footprint(), model.lookahead());
        if lookahead.is_nan() || lookahead < 0.0 {
            return Err(format!("its lookahead must be 0 or more, not {lookahead}").into());
        }
        let links = model.links().map(|links| links.into_lists(numbering.regions)).transpose()?;
        let subscriptions = model.subscriptions();
        subscriptions.iter().try_for_each(|all| all.check(&numbering, lookahead, links.as_ref()))?;
        let timers = M::TIMERS.iter().map(|timer| postcard::to_allocvec(timer).map(RVec::from));
        Ok(Created {
            values: model.values().into(),
            minds_given: M::declare()
                .iter()
                .map(|param| preparation.asked.borrow().contains(&param.name.into()))
                .collect(),
            notes: preparation.notes.into_iter().map(RString::from).collect(),
            is_seeded: preparation.is_seeded,
            until: model.until(),
            entities: numbering.entities,
            regions: numbering.regions,
            flat: numbering.is_flat(),
            lookahead,
            pending_events: footprint.pending_events,
            heap_bytes: footprint.heap_bytes,
            timers: timers.collect::<Result<_, _>>().map_err(|error| format!("a timer cannot be encoded: {error}"))?,
            layout: Slot::<M>::LAYOUT,
            model: Handle(
                Box::into_raw(Box::new(Instance {
                    model,
                    numbering,
                    inputs: preparation.inputs,
                    lookahead,
                    links,
                    subscriptions,
                }))
                .cast(),
            ),
        })
    }

    unsafe extern "C" fn destroy(model: Handle) {
        // SAFETY: `create` made the handle from a `Box<Instance<M>>`, and the host makes no call on it after `destroy`.
        _ = panics::catch_quietly(|| drop(unsafe { Box::from_raw(model.0.cast::<Instance<M>>()) }));
    }

    unsafe extern "C" fn entities_before(model: Handle, region: RegionId) -> u32 {
        // SAFETY: `create` made the handle for this model, and the host has not destroyed it.
        unsafe { Instance::<M>::at(model) }.numbering.entities_before(region)
    }

    unsafe extern "C" fn links(model: Handle) -> ROption<Links<'static>> {
        // SAFETY: `create` made the handle for this model, and the host keeps the links no longer than the instance.
        unsafe { Instance::<M>::at(model) }.links.as_ref().map(LinkLists::view).into()
    }

    unsafe extern "C" fn subscriptions(model: Handle) -> ROption<subscriptions::Subscriptions<'static>> {
        // SAFETY: `create` made the handle for this model, and the host keeps the subscriptions no longer than the
        // instance.
        unsafe { Instance::<M>::at(model) }.subscriptions.as_ref().map(Subscriptions::view).into()
    }

    extern "C" fn silence_panics(silent: bool) {
        panics::silence(silent);
    }

    #[inline(always)]
    fn guard(call: &mut Call, body: impl FnOnce(&mut Call)) -> bool {
        panics::catch(|| body(call)).map_err(|fault| call.fault = fault.into()).is_ok()
    }

    unsafe extern "C" fn start(model: Handle, call: &mut Call) -> bool {
        // SAFETY: the slot is empty, and the call has sole use of it. During `start` a context touches no state.
        Self::guard(call, |call| unsafe {
            let (instance, slot) = (Instance::<M>::at(model), Slot::<M>::at(call.slot));
            slot.begin(Stream::new(call.seed, call.entity));
            slot.fill(instance.model.start(&mut Context::new(instance, call, Step::Start)));
        })
    }

    unsafe extern "C" fn connect(model: Handle, call: &mut Call) -> bool {
        // SAFETY: the region is filled, and the call has sole use of it. The `&mut` to the state is unique, since a
        // context refuses to reach the seat that it holds.
        Self::guard(call, |call| unsafe {
            let (instance, slot) = (Instance::<M>::at(model), Slot::<M>::at(call.slot));
            instance.model.connect(slot.state(), &mut Context::new(instance, call, Step::Connect));
        })
    }

    unsafe extern "C" fn handle(model: Handle, call: &mut Call, payload: RSlice<'_, u8>) -> bool {
        // SAFETY: the host lends the effects for the whole call.
        let first_word = if M::State::LOGS { unsafe { &*call.effects }.images.len() } else { 0 };
        // SAFETY: `create` made the handle for this model, and the host passes a call as the ABI describes it for a
        // handler.
        let handled = Self::guard(call, |call| unsafe { Instance::<M>::at(model).handle(call, &payload) });
        if M::State::LOGS && call.saving {
            // SAFETY: the handler has ended, so it holds no state, and the images from `first_word` on are the ones
            // that it saved.
            if let (Err(fault), true) = (unsafe { Slot::<M>::seal(call, first_word) }, handled) {
                call.fault = fault.into();
                return false;
            }
        }
        handled
    }

    unsafe extern "C" fn restore(slot: *mut u8, saved: *mut u64) {
        // SAFETY: `saved` is an image of this slot, which the host has sole use of.
        let restore = || unsafe { Slot::<M>::at(slot).restore(saved) };
        let is_plain = !(needs_drop::<M::State>() || M::State::LOGS);
        if let Err(fault) = if is_plain { panics::catch(restore) } else { panics::catch_quietly(restore) } {
            rollback::failed_to_restore::<M>(&fault);
        }
    }

    unsafe extern "C" fn discard(saved: *mut u64) {
        // SAFETY: `saved` is an image that this model wrote, and the host does not use it again.
        unsafe { Slot::<M>::discard(saved) }
    }

    unsafe extern "C" fn vacate(slot: *mut u8) {
        // SAFETY: the slot is filled, and the host has sole use of it.
        unsafe { Slot::<M>::at(slot).vacate() }
    }

    unsafe extern "C" fn encode(slot: *mut u8, bytes: &mut RVec<u8>) -> bool {
        // SAFETY: the slot is filled, and the host has sole use of it.
        let body = unsafe { Slot::<M>::at(slot).view() };
        let outcome =
            panics::catch(|| postcard::to_extend(&body, std::mem::take(bytes)).map_err(|error| error.to_string()));
        match outcome.and_then(|encoded| encoded) {
            Ok(encoded) => *bytes = encoded,
            Err(message) => {
                *bytes = message.into_bytes().into();
                return false;
            }
        }
        true
    }

    extern "C" fn describe_event(payload: RSlice<'_, u8>) -> RString {
        let text = panics::catch(|| payload::describe::<M::Event>(&payload)).ok().flatten();
        text.unwrap_or_else(|| format!("{:02x?}", payload.as_slice())).into()
    }

    unsafe extern "C" fn presentation(model: Handle) -> RResult<Presentation, RString> {
        // SAFETY: `create` made the handle for this model, and the host has not destroyed it.
        let model = &unsafe { Instance::<M>::at(model) }.model;
        let charts = || model.shared_charts().into_iter().map(|chart| chart.0).collect();
        let presentation =
            panics::attempt(|| Ok(Presentation { time_unit: model.time_unit().into(), charts: charts() }));
        presentation.map_err(RString::from).into()
    }

    unsafe extern "C" fn pictures(model: Handle) -> RResult<RVec<Picture>, RString> {
        // SAFETY: `create` made the handle for this model, and the host has not destroyed it.
        let model = &unsafe { Instance::<M>::at(model) }.model;
        panics::attempt(|| Ok(model.pictures().into_iter().map(|picture| picture.0).collect()))
            .map_err(RString::from)
            .into()
    }

    unsafe extern "C" fn draw(model: Handle, slot: *mut u8, sketch: &mut Sketch) -> ROption<RString> {
        // SAFETY: `create` made the handle for this model. The slot is filled, and the host has sole use of it.
        let (Instance { model, numbering, .. }, state) =
            unsafe { (Instance::<M>::at(model), Slot::<M>::at(slot).view().1) };
        let EntityId { region, seat } = sketch.entity;
        let (before, after) = (numbering.entities_before(region), numbering.entities_before(RegionId(region.0 + 1)));
        let mut canvas = Canvas { sketch, number: (seat < after - before).then(|| before + seat) };
        panics::catch(|| model.draw(state, &mut canvas)).err().map(RString::from).into()
    }

    extern "C" fn schema() -> RString {
        format!("state {}; event {}", schema::of::<M::State>(), schema::of::<M::Event>()).into()
    }

    unsafe extern "C" fn decode(slot: *mut u8, bytes: RSlice<'_, u8>, is_filled: bool) -> ROption<RString> {
        let slot = Slot::<M>::at(slot);
        let outcome = panics::attempt(|| {
            let ((stream, state), rest) = postcard::take_from_bytes(&bytes).map_err(|error| error.to_string())?;
            if !rest.is_empty() {
                return Err("it reads fewer bytes than it wrote".into());
            }
            // SAFETY: the host has sole use of the slot, and `is_filled` says whether the slot holds a state.
            unsafe {
                if is_filled {
                    *slot.stream() = stream;
                    panics::overwrite(slot.state(), state);
                } else {
                    slot.begin(stream);
                    slot.fill(state);
                }
            }
            Ok(())
        });
        outcome.err().map(RString::from).into()
    }

    extern "C" fn describe(bytes: RSlice<'_, u8>) -> Described {
        let state = postcard::take_from_bytes::<Stream>(&bytes).map_or(&bytes[..], |(_, rest)| rest);
        let text = panics::attempt(|| {
            let Ok(state) = postcard::from_bytes::<M::State>(state) else { return Ok(None) };
            let text = payload::notation(&state);
            panics::dispose(state);
            Ok(text)
        });
        let text = text.ok().flatten().unwrap_or_else(|| format!("{state:02x?}"));
        Described { stream_bytes: bytes.len() - state.len(), state: text.into() }
    }
}
