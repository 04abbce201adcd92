//! What a handler can see and do.

use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;
use warphost_abi::model::{self as abi, Call, Delta, Effects, Outgoing, Tag, Timer};
use warphost_abi::statistics::{MAX_LEVEL_CHANGE, STATISTIC, StatisticInfo};
use warphost_abi::subscriptions::PUBLISHED;
use warphost_abi::{EntityId, RegionId, Stamp};

use super::instance::Instance;
use super::output::{same_columns, same_statistics, table_index};
use super::slot::{Slot, end_logging};
use super::{Counter, Model, Row, Statistic, Stream, payload};
use crate::distribution::Distribution;
use crate::panics::breach;
use crate::params::IntoValue;

/// Which of the model's functions is running.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Start,
    Connect,
    Handle,
    /// The hook for a branch or for the end of the run.
    Hook,
}

/// A seat whose state the model holds as `&mut`. `outer` links to the seats that are held further out, by the handlers
/// that are visiting this seat.
#[derive(Clone, Copy)]
struct Held<'a> {
    seat: u32,
    outer: Option<&'a Held<'a>>,
}

/// One entity's view of the simulation, while it handles an event or is set up.
///
/// A call that breaks the contract, such as a send into the past, ends the handler as a panic does. That fails the run
/// if the event commits, and leaves no trace if it is rolled back.
pub struct Context<'a, M: Model> {
    instance: &'a Instance<M>,
    call: &'a mut Call,
    step: Step,
    slot: Slot<M>,
    held: Held<'a>,
}

impl<'a, M: Model> Context<'a, M> {
    /// # Safety
    /// `call` is as the ABI describes it for `step`, and the stream and timers of its slot are initialized.
    #[inline(always)]
    pub(super) unsafe fn new(instance: &'a Instance<M>, call: &'a mut Call, step: Step) -> Self {
        Self { instance, step, slot: Slot::at(call.slot), held: Held { seat: call.entity.seat, outer: None }, call }
    }

    #[inline(always)]
    fn effects(&mut self) -> &mut Effects {
        // SAFETY: the host lends the effects for the whole call, and only the innermost context can be used.
        unsafe { &mut *self.call.effects }
    }
}

/// Time and place.
impl<M: Model> Context<'_, M> {
    /// The simulated time; 0 in set-up.
    #[inline]
    pub fn now(&self) -> f64 {
        self.call.stamp.time
    }

    /// This entity's address.
    #[inline]
    pub fn id(&self) -> EntityId {
        self.region().seat(self.held.seat)
    }

    /// This entity's region.
    #[inline]
    pub fn region(&self) -> RegionId {
        self.call.entity.region
    }

    /// How many entities this region has now. Their seats are numbered from 0.
    #[inline]
    pub fn seats(&self) -> u32 {
        self.call.seats
    }

    /// This entity's number among those that the run started with, or `None` if it was added later.
    #[inline]
    pub fn number(&self) -> Option<u32> {
        let seat = self.held.seat;
        (seat < self.call.initial_seats).then(|| self.instance.numbering.entities_before(self.region()) + seat)
    }

    /// The address of the entity that started with this number.
    #[inline]
    pub fn entity(&self, number: u32) -> EntityId {
        let entities = self.instance.numbering.entities;
        if number >= entities {
            breach(format!("addressed entity {number}, which does not exist (there are {entities})"));
        }
        self.instance.numbering.address(number)
    }
}

/// Random numbers, from this entity's own stream.
impl<M: Model> Context<'_, M> {
    /// This entity's random stream.
    #[inline]
    pub fn stream(&mut self) -> &mut Stream {
        // SAFETY: only this context reaches the stream of the seat that it holds.
        unsafe { self.slot.stream() }
    }

    /// See [`Stream::uniform`].
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.stream().uniform()
    }

    /// See [`Stream::chance`].
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.stream().chance(probability)
    }

    /// See [`Stream::below`].
    #[inline]
    #[track_caller]
    pub fn below(&mut self, bound: u32) -> u32 {
        self.stream().below(bound)
    }

    /// See [`Stream::exponential`].
    #[inline(always)]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        self.stream().exponential(mean)
    }

    /// A value from a distribution.
    #[inline]
    pub fn sample(&mut self, distribution: &Distribution) -> f64 {
        distribution.sample(self.stream())
    }

    /// The seed for [keyed draws](super::Draw) of what happens from now on: the run's, or after a branch the future's.
    /// [`Preparation::seed`](super::Preparation::seed) is for what has to stay the same in all futures.
    #[inline]
    pub fn seed(&self) -> u64 {
        self.call.seed
    }

    /// One of the entities that the run started with, chosen uniformly.
    #[inline]
    pub fn random_entity(&mut self) -> EntityId {
        let number = self.below(self.instance.numbering.entities);
        self.instance.numbering.address(number)
    }
}

/// Messages and timers. A delay may be zero; an infinite one means never.
impl<M: Model> Context<'_, M> {
    /// Sends an event to any entity.
    #[inline(always)]
    pub fn send(&mut self, to: EntityId, delay: f64, event: M::Event) {
        self.send_at(to, self.time_after(delay), event);
    }

    /// Sends an event for a time that is now or later.
    #[inline(always)]
    pub fn send_at(&mut self, to: EntityId, time: f64, event: M::Event) {
        let regions = self.instance.numbering.regions;
        if to.region.0 >= regions {
            no_such_region(to.region, regions, self.instance.numbering.is_flat());
        }
        let due = self.stamp_at(time);
        if time < self.now() + self.instance.lookahead && to.region != self.region() && self.step == Step::Handle {
            too_soon(time, self.instance.lookahead);
        }
        if let Some(links) = &self.instance.links
            && to.region != self.region()
            && self.step == Step::Handle
            && !links.joins(self.region(), to.region)
        {
            not_linked(to.region);
        }
        self.post(to, due, &event, None);
    }

    /// Sends an event to all of this entity's [subscribers](Model::subscriptions), at about the cost of one send. Each
    /// gets `event(data)` for the data of its subscription, after that subscription's delay.
    ///
    /// `event` is called only once, not for each subscriber, so it has to put the data in the event's last field and
    /// use the data for nothing else, as `cx.publish(Signal::Input)` and `cx.publish(|weight| Signal::From { sender,
    /// weight })` do.
    pub fn publish<D: DeserializeOwned>(&mut self, event: impl FnOnce(D) -> M::Event) {
        let Some(subscriptions) = &self.instance.subscriptions else {
            breach("published an event, but Model::subscriptions declares none".into());
        };
        let Some(number) = self.number() else { return };
        let Some((sample, least_delay)) = subscriptions.sample(number) else { return };
        let (now, to, Stamp { time, generation }) = (self.now(), self.id(), self.stamp_at(self.now() + least_delay));
        if time < f64::INFINITY {
            let effects = self.effects();
            let payload = payload::pack_publication((now, number), sample, event, &mut effects.long_payloads);
            effects.sends.push(Outgoing { time, payload, to, tag: Tag::new(generation, PUBLISHED, None) });
        }
    }

    /// Sets or moves one of this entity's [`Model::TIMERS`]. When the timer is due, it is cleared, and its event is
    /// handled.
    #[inline(always)]
    pub fn set_timer(&mut self, timer: M::Event, delay: f64)
    where
        M::Event: PartialEq,
    {
        self.set_timer_at(timer, self.time_after(delay));
    }

    /// Sets or moves a timer to a time that is now or later.
    #[inline(always)]
    pub fn set_timer_at(&mut self, timer: M::Event, time: f64)
    where
        M::Event: PartialEq,
    {
        self.move_timer(timer_index::<M>(&timer), time);
    }

    /// Sets or moves the timer with this index in [`Model::TIMERS`].
    #[inline(always)]
    pub(super) fn move_timer(&mut self, index: usize, time: f64) {
        let due = self.stamp_at(time);
        // SAFETY: only this context reaches the timers of the seat that it holds.
        let timers = unsafe { self.slot.timers() };
        if std::mem::replace(&mut timers[index], Timer::from(due)) != due.into() {
            self.post(self.id(), due, &M::TIMERS[index], Some(index));
        }
    }

    /// Clears a timer, whether or not it is set.
    #[inline]
    pub fn cancel_timer(&mut self, timer: M::Event)
    where
        M::Event: PartialEq,
    {
        self.set_timer_at(timer, f64::INFINITY);
    }

    /// The time at which a timer is due, if it is set.
    #[inline]
    pub fn timer(&self, timer: M::Event) -> Option<f64>
    where
        M::Event: PartialEq,
    {
        Some(self.timer_time(timer_index::<M>(&timer))).filter(|time| time.is_finite())
    }

    /// The time of the timer with this index in [`Model::TIMERS`], which is infinite if the timer is not set.
    #[inline]
    pub(super) fn timer_time(&self, index: usize) -> f64 {
        // SAFETY: only this context reaches the timers of the seat that it holds.
        unsafe { self.slot.timer(index) }.time
    }

    #[inline(always)]
    pub(super) fn time_after(&self, delay: f64) -> f64 {
        // Checked before adding, since a small negative delay would round away.
        if delay < 0.0 {
            into_the_past("with delay", delay);
        }
        self.now() + delay
    }

    #[inline(always)]
    fn stamp_at(&self, time: f64) -> Stamp {
        if time > self.now() { Stamp { time, generation: 0 } } else { self.stamp_now(time) }
    }

    fn stamp_now(&self, time: f64) -> Stamp {
        if time.is_nan() {
            breach("scheduled an event at a time that is NaN".into());
        } else if time < self.now() {
            into_the_past("for time", time);
        } else if self.step != Step::Handle {
            return self.call.stamp;
        } else if self.call.stamp.generation >= self.call.max_generation {
            let most = self.call.max_generation;
            breach(format!("made a chain of zero-delay events longer than {most} (--max-generation); is it a loop?"));
        }
        self.call.stamp.next()
    }

    #[inline(always)]
    fn post(&mut self, to: EntityId, Stamp { time, generation }: Stamp, event: &M::Event, timer: Option<usize>) {
        if time < f64::INFINITY {
            let effects = self.effects();
            let (payload, length) = payload::pack(event, &mut effects.long_payloads);
            effects.sends.push(Outgoing { time, payload, to, tag: Tag::new(generation, length, timer) });
        }
    }
}

/// Direct access to the other entities of this region.
impl<M: Model> Context<'_, M> {
    /// Reads another entity's state.
    #[inline(always)]
    pub fn peek(&self, entity: EntityId) -> &M::State {
        // SAFETY: `reach` checks that the slot is filled and that no handler holds its state. Changing the state needs
        // `&mut self`, which the returned borrow rules out.
        unsafe { self.reach(entity).view().1 }
    }

    /// Changes another entity's state.
    #[inline(always)]
    pub fn edit(&mut self, entity: EntityId) -> &mut M::State {
        // SAFETY: `reach_to_change` checks that no handler holds the state, and the result mutably borrows this
        // context, which is the only way to reach the state again.
        unsafe { self.reach_to_change(entity).state() }
    }

    /// Runs `visit` as another entity: with its state, and a context that has its address, stream and timers.
    #[inline(always)]
    pub fn visit<T>(&mut self, entity: EntityId, visit: impl FnOnce(&mut M::State, &mut Context<M>) -> T) -> T {
        let slot = self.reach_to_change(entity);
        let held = Held { seat: entity.seat, outer: Some(&self.held) };
        let mut inner = Context { instance: self.instance, call: self.call, step: self.step, slot, held };
        // SAFETY: `reach_to_change` checked that no handler holds the state, and `held` keeps the inner context from
        // reaching it until `visit` returns.
        visit(unsafe { slot.state() }, &mut inner)
    }

    /// Starts loading an entity of this region into the cache. Prefetching changes no result. A handler that is about
    /// to reach several entities calls this on all of them first, and then waits for memory once and not once for each.
    #[inline(always)]
    pub fn prefetch(&self, entity: EntityId) {
        Slot::<M>::prefetch(self.call.first_slot, entity.seat);
    }

    /// Adds an entity to this region, in the next seat, with no timers set.
    pub fn add_entity(&mut self, mut state: M::State) -> EntityId {
        if self.step == Step::Start {
            too_early();
        }
        self.lock(Call::ALL_SEATS);
        let entity = self.region().seat(self.call.seats);
        let seats = entity.seat.checked_add(1).unwrap_or_else(|| breach("ran out of seats in its region".into()));
        end_logging(&mut state);
        // SAFETY: the host gives an empty slot for the first free seat.
        unsafe {
            let slot = Slot::<M>::of(self.call, entity.seat);
            slot.begin(Stream::new(self.call.seed, entity));
            slot.fill(state);
        }
        self.call.seats = seats;
        entity
    }

    /// The slot of another entity of this region, locked if the region is split. Ends the handler if the entity does
    /// not exist, is in another region, or has its state held already.
    #[inline(always)]
    fn reach(&self, entity: EntityId) -> Slot<M> {
        if self.step == Step::Start {
            too_early();
        }
        if entity.region != self.region() || entity.seat >= self.call.seats {
            out_of_reach(entity, self.region());
        }
        if std::iter::successors(Some(&self.held), |held| held.outer).any(|held| held.seat == entity.seat) {
            already_held(entity.seat);
        }
        self.lock(entity.seat);
        // SAFETY: the seat was checked to be below `call.seats`, so it is filled.
        unsafe { Slot::of(self.call, entity.seat) }
    }

    /// Locks a seat if other threads are running in this region too. If another thread has the lock, ends the handler,
    /// which the host then undoes.
    #[inline(always)]
    fn lock(&self, seat: u32) {
        // SAFETY: a locker that is not null is valid for the whole call.
        if !self.call.locker.0.is_null() && !unsafe { (self.call.lock)(self.call.locker, seat) } {
            lost_a_lock();
        }
    }

    /// [Reaches](Self::reach) an entity's slot and, if the host is saving state, takes a before-image the first time
    /// that this event changes the entity.
    #[inline(always)]
    fn reach_to_change(&mut self, entity: EntityId) -> Slot<M> {
        let slot = self.reach(entity);
        if self.call.saving && self.is_first_change(entity.seat) {
            // SAFETY: `reach` checked that the slot is filled and that no handler holds its state.
            unsafe { slot.save(&self.instance.model, entity.seat, self.call) };
        }
        slot
    }

    #[inline(always)]
    fn is_first_change(&mut self, seat: u32) -> bool {
        let saved_in = &mut self.call.saved_in;
        if saved_in.len() <= seat as usize {
            saved_in.resize(self.call.seats as usize, 0);
        }
        std::mem::replace(&mut saved_in[seat as usize], self.call.number) != self.call.number
    }
}

/// Avoiding rollbacks.
impl<M: Model> Context<'_, M> {
    /// Declares that this event absorbs the messages that its entity has received since the entity's last call to
    /// `summarize`. The summary is what [`Model::is_harmless`] needs to judge a straggler among those messages.
    /// `summary` is called only if the host will use the result.
    #[inline]
    pub fn summarize<T: Serialize>(&mut self, summary: impl FnOnce() -> T) {
        if self.call.wants_summary {
            self.call.summary = postcard::to_allocvec(&summary()).ok().map(Into::into).into();
        }
    }
}

/// Output, which appears once the event commits.
impl<M: Model> Context<'_, M> {
    /// Changes a counter.
    #[inline(always)]
    pub fn count<C: Counter>(&mut self, counter: C, change: i64) {
        const { assert!(same_columns(M::COUNTERS, C::ALL), "set Model::COUNTERS to this counter's ALL") };
        self.effects().deltas.push(Delta { counter: counter.index(), change });
    }

    /// Adds a finite number to a statistic that is not a level.
    #[inline(always)]
    pub fn observe<S: Statistic>(&mut self, statistic: S, value: f64) {
        self.give_value::<S>(statistic.index(), value, false);
    }

    /// Raises or lowers a level. Changes are added exactly, once each has been cut to a multiple of 2^-64, so a change
    /// and its opposite leave no trace. The size of a change has to be below 2^63.
    #[inline(always)]
    pub fn change_level<S: Statistic>(&mut self, level: S, change: f64) {
        self.give_value::<S>(level.index(), change, true);
    }

    #[inline(always)]
    fn give_value<S: Statistic>(&mut self, index: u32, value: f64, is_for_level: bool) {
        const { assert!(same_statistics(M::STATISTICS, S::ALL), "set Model::STATISTICS to this statistic's ALL") };
        let statistic = &M::STATISTICS[index as usize];
        let is_in_range = value.abs() < if is_for_level { MAX_LEVEL_CHANGE } else { f64::INFINITY };
        if statistic.is_level != is_for_level || !is_in_range {
            unfit_value(statistic, value, is_for_level);
        }
        self.effects().deltas.push(Delta { counter: STATISTIC | index, change: value.to_bits() as i64 });
    }

    /// Adds a row to a table.
    pub fn record<R: Row>(&mut self, row: R) {
        let table = const { table_index(M::TABLES, R::TABLE) };
        if self.call.wants_rows {
            self.effects().rows.push(abi::Row { table, cells: row.cells().into() });
        }
    }

    /// Logs a line, such as `cx.log(format_args!("{queue} are waiting"))`. Unlike a line from `println!`, it appears
    /// once and in the order of events, and never from a path that is rolled back.
    pub fn log(&mut self, line: impl Display) {
        if self.call.wants_logs {
            let cells = vec![self.region().0.to_value(), self.held.seat.to_value(), line.to_string().to_value()];
            self.effects().rows.push(abi::Row { table: abi::Row::LOG, cells: cells.into() });
        }
    }
}

#[inline(always)]
pub(super) fn timer_index<M: Model<Event: PartialEq>>(timer: &M::Event) -> usize {
    let index = M::TIMERS.iter().position(|declared| declared == timer);
    index.unwrap_or_else(|| breach("used a timer that is not listed in Model::TIMERS".into()))
}

#[cold]
fn unfit_value(&StatisticInfo { name, is_level, .. }: &StatisticInfo, value: f64, is_for_level: bool) -> ! {
    breach(match (is_level, is_for_level) {
        (true, false) => format!("observed {name}, which is a level; use `change_level`"),
        (false, true) => format!("changed {name}, which is not a level; use `observe`, or mark it #[statistic(level)]"),
        (true, true) => format!("changed the level {name} by {value}, which is not a number below 2^63 in size"),
        (false, false) => format!("observed {value} for {name}, which takes only finite numbers"),
    })
}

#[cold]
fn into_the_past(how: &str, value: f64) -> ! {
    breach(format!("scheduled an event in the past, {how} {value}"))
}

#[cold]
fn no_such_region(RegionId(region): RegionId, regions: u32, flat: bool) -> ! {
    let what = if flat { "entity" } else { "an entity of region" };
    breach(format!("sent to {what} {region}, which does not exist (there are {regions})"))
}

#[cold]
fn too_soon(time: f64, lookahead: f64) -> ! {
    breach(format!("sent to another region for time {time}, which is within the model's lookahead of {lookahead}"))
}

#[cold]
fn not_linked(RegionId(region): RegionId) -> ! {
    breach(format!("sent to region {region}, to which its own has no link (Model::links)"))
}

#[cold]
fn lost_a_lock() -> ! {
    breach(String::new())
}

#[cold]
fn too_early() -> ! {
    breach("used direct access in `start`, before its region exists; do that in `connect`".into())
}

#[cold]
fn out_of_reach(EntityId { region, seat }: EntityId, own: RegionId) -> ! {
    let why = if region == own { "does not exist" } else { "is outside its own region; send it an event instead" };
    breach(format!("touched seat {seat} of region {}, which {why}", region.0))
}

#[cold]
fn already_held(seat: u32) -> ! {
    breach(format!("reached for seat {seat} through its context, while it already holds that state"))
}
