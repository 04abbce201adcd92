//! The random models at large times, where a time has few digits left for a delay.

use warphost_sdk::abi::Extensions;
use warphost_sdk::abi::params::{Param, Value};
use warphost_sdk::prelude::*;

use crate::{Chaos, Event, State, TIMERS};

/// The tables through which the host drives a [`Late`] model.
pub static LATE: Extensions = warphost_sdk::model::extensions::<Late>();

/// A random model in which nothing happens before a given time. It has no links and no subscriptions.
pub struct Late {
    /// The model that says what the entities do.
    pub rules: Chaos,
    /// The time from which on the tokens set out.
    pub start: f64,
}

impl warphost_sdk::params::Params for Late {
    const DOC: &'static str = Chaos::DOC;

    fn declare() -> Vec<Param> {
        let start = warphost_sdk::params::declare::<f64>("start", "When the tokens set out.", None, Some(0.0), None);
        Chaos::declare().into_iter().chain([start]).collect()
    }

    fn from_values(values: &[Value]) -> Option<Self> {
        let [rules @ .., Value::Real(start)] = values else { return None };
        Some(Self { rules: Chaos::from_values(rules)?, start: *start })
    }

    fn values(&self) -> Vec<Value> {
        self.rules.values().into_iter().chain([Value::Real(self.start)]).collect()
    }
}

impl Model for Late {
    type State = State;
    type Event = Event;

    const TIMERS: &[Event] = TIMERS;
    const COUNTERS: &[Column] = Chaos::COUNTERS;
    const TABLES: &[TableInfo] = Chaos::TABLES;

    fn entities(&self) -> u32 {
        self.rules.entities()
    }

    fn regions(&self) -> Regions {
        self.rules.regions()
    }

    fn lookahead(&self) -> f64 {
        self.rules.lookahead
    }

    fn start(&self, cx: &mut Context<Self>) -> State {
        let delay = self.start + self.rules.draw_delay(cx.stream());
        cx.send(cx.id(), delay, Event::Token(0));
        State::random(cx.stream())
    }

    fn handle(&self, state: &mut State, event: Event, cx: &mut Context<Self>) {
        self.rules.react(state, event, cx);
    }
}
