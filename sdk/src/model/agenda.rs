//! Any number of an entity's own events that can be cancelled, on one timer.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::context::timer_index;
use super::{Context, Model};
use crate::panics::breach;

/// The claim to one item of an [`Agenda`], by which the item is cancelled. Tickets are ordered as their items fall due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Ticket {
    /// The bits of the time, whose order is the times' own since no time is negative.
    time: u64,
    /// How many items the agenda had got before this one.
    number: u64,
}

impl Ticket {
    /// The time at which the item is due.
    pub fn time(self) -> f64 {
        f64::from_bits(self.time)
    }
}

/// The items that an entity has scheduled for itself. Keep it in the entity's state.
///
/// The agenda keeps one of the entity's [timers](Model::TIMERS) set to its first item, and the handler of that timer
/// calls [`Self::take_due`]. Items for the same time come in the order in which they were scheduled.
///
/// ```
/// use warphost_sdk::model::Agenda;
/// use warphost_sdk::prelude::*;
///
/// #[derive(Params)]
/// struct Clinic {}
///
/// #[derive(PartialEq, Serialize, Deserialize)]
/// struct Due;
///
/// #[derive(Clone, Serialize, Deserialize)]
/// enum Task {
///     GiveUp { patient: u32 },
///     Close,
/// }
///
/// impl Model for Clinic {
///     type State = Agenda<Task>;
///     type Event = Due;
///
///     const TIMERS: &[Due] = &[Due];
///
///     fn entities(&self) -> u32 { 1 }
///
///     fn start(&self, cx: &mut Context<Self>) -> Agenda<Task> {
///         let mut agenda = Agenda::new(cx, Due);
///         let patience = agenda.schedule(cx, 30.0, Task::GiveUp { patient: 7 });
///         agenda.schedule(cx, 480.0, Task::Close);
///         agenda.cancel(cx, patience);
///         agenda
///     }
///
///     fn handle(&self, agenda: &mut Agenda<Task>, _: Due, cx: &mut Context<Self>) {
///         match agenda.take_due(cx) {
///             Task::GiveUp { patient } => cx.log(format_args!("patient {patient} leaves")),
///             Task::Close => cx.log("closed"),
///         }
///     }
/// }
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Agenda<T> {
    /// The index of the agenda's timer in [`Model::TIMERS`].
    timer: u8,
    /// How many items have ever been scheduled.
    scheduled: u64,
    items: BTreeMap<Ticket, T>,
}

impl<T> Agenda<T> {
    /// An empty agenda that uses this timer. Nothing else may set or cancel that timer.
    pub fn new<M: Model<Event: PartialEq>>(_cx: &Context<M>, timer: M::Event) -> Self {
        Self { timer: timer_index::<M>(&timer) as u8, scheduled: 0, items: BTreeMap::new() }
    }

    /// Schedules an item. The delay may be zero; an infinite one means never, and the item is dropped.
    pub fn schedule<M: Model>(&mut self, cx: &mut Context<M>, delay: f64, item: T) -> Ticket {
        let time = cx.time_after(delay);
        self.schedule_at(cx, time, item)
    }

    /// [Schedules](Self::schedule) an item for a time that is now or later.
    pub fn schedule_at<M: Model>(&mut self, cx: &mut Context<M>, time: f64, item: T) -> Ticket {
        if time.is_nan() || time < cx.now() {
            breach(format!("put an item on its agenda for time {time}, which is not now or later"));
        }
        // Adding zero turns -0 into 0.
        let ticket = Ticket { time: (time + 0.0).to_bits(), number: self.scheduled };
        self.scheduled += 1;
        if time < f64::INFINITY {
            self.items.insert(ticket, item);
            self.set_timer(cx);
        }
        ticket
    }

    /// Takes an item off the agenda. Returns `None` if the item has fallen due or been cancelled already.
    pub fn cancel<M: Model>(&mut self, cx: &mut Context<M>, ticket: Ticket) -> Option<T> {
        self.items.remove(&ticket).inspect(|_| self.set_timer(cx))
    }

    /// Takes the items that pass a test off the agenda, and returns how many there were.
    pub fn cancel_if<M: Model>(&mut self, cx: &mut Context<M>, mut test: impl FnMut(&T) -> bool) -> usize {
        let before = self.len();
        self.items.retain(|_, item| !test(item));
        self.set_timer(cx);
        before - self.len()
    }

    /// Takes the item for which the agenda's timer has fired. The handler of that timer has to call this once.
    pub fn take_due<M: Model>(&mut self, cx: &mut Context<M>) -> T {
        let Some((_, item)) = self.items.pop_first().filter(|(ticket, _)| ticket.time() == cx.now()) else {
            breach("took an item from its agenda while none was due; do that once for each event of its timer".into());
        };
        self.set_timer(cx);
        item
    }

    /// The items with their tickets, in the order in which they will fall due.
    pub fn iter(&self) -> impl Iterator<Item = (Ticket, &T)> {
        self.items.iter().map(|(&ticket, item)| (ticket, item))
    }

    /// How many items are scheduled.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether no item is scheduled.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Sets the timer to the first item. A timer that has the right time stays, and so keeps its generation.
    fn set_timer<M: Model>(&self, cx: &mut Context<M>) {
        let first = self.items.first_key_value().map_or(f64::INFINITY, |(ticket, _)| ticket.time());
        if cx.timer_time(self.timer.into()) != first {
            cx.move_timer(self.timer.into(), first);
        }
    }
}
