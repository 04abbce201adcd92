//! What any handler of an agent model can see and do in its region.

use std::fmt::Display;

use super::agenda::Agenda;
use super::layer::{Event, Layer};
use super::seat::{PLACE, REGISTER, Register, Seat};
use super::{AgentId, AgentModel, Peer};
use crate::distribution::Distribution;
use crate::model::{Context, Counter, RegionId, Row, Statistic, Stream};
use crate::panics::breach;
use crate::topology::Topology;

/// An agent's view of the simulation: its region, the others there, and its own agenda.
///
/// A call that breaks the contract ends the handler as a panic does. A helper that serves both a scene and a [`Site`]
/// takes a `Scene<M, R>` for any `R`.
pub struct Scene<'a, 'c, M: AgentModel, R = Turn<'a, M>> {
    pub(super) layer: &'a Layer<M>,
    pub(super) cx: &'a mut Context<'c, Layer<M>>,
    /// The region's register, if the event was sent to it. The context cannot reach a state that its handler holds.
    pub(super) register: Option<&'a mut Register>,
    pub(super) held: Option<&'a HeldAgent<'a>>,
    pub(super) role: R,
}

/// A region's view of the simulation: a [`Scene`] in which no agent is acting.
pub type Site<'a, 'c, M> = Scene<'a, 'c, M, ()>;

/// The part of a [`Scene`] that a [`Site`] lacks: the agent that is acting.
pub struct Turn<'a, M: AgentModel> {
    pub(super) id: AgentId,
    pub(super) agenda: &'a mut Agenda<M::Action>,
    pub(super) partner: Option<Peer>,
    pub(super) fate: Fate,
}

/// What happens to the acting agent when its turn ends.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    Stays,
    Moves { to: RegionId, travel_time: f64 },
    Dies,
}

/// An agent that the model holds as `&mut`. `outer` links to the agents that are held further out, which are visiting
/// this one.
pub(super) struct HeldAgent<'a> {
    pub(super) seat: u32,
    pub(super) id: AgentId,
    pub(super) outer: Option<&'a HeldAgent<'a>>,
}

impl<'a, 'c, M: AgentModel> Site<'a, 'c, M> {
    #[inline]
    pub(super) fn new(
        layer: &'a Layer<M>,
        cx: &'a mut Context<'c, Layer<M>>,
        register: Option<&'a mut Register>,
    ) -> Self {
        Self { layer, cx, register, held: None, role: () }
    }
}

/// Time and place.
impl<'a, M: AgentModel, R> Scene<'a, '_, M, R> {
    /// The simulated time; 0 in set-up.
    #[inline]
    pub fn now(&self) -> f64 {
        self.cx.now()
    }

    /// This region.
    #[inline]
    pub fn region(&self) -> RegionId {
        self.cx.region()
    }

    /// The topology: all the regions, and which are adjacent.
    #[inline]
    pub fn topology(&self) -> &'a Topology {
        self.layer.topology()
    }

    /// Reads this region's place.
    #[inline]
    pub fn place(&self) -> &M::Place {
        let Seat::Place(place) = self.cx.peek(self.region().seat(PLACE)) else { unreachable!("a place never moves") };
        place
    }

    /// Changes this region's place. The place may have to be saved first, so prefer [`Self::place`] for reading.
    #[inline]
    pub fn place_mut(&mut self) -> &mut M::Place {
        let Seat::Place(place) = self.cx.edit(self.region().seat(PLACE)) else { unreachable!("a place never moves") };
        place
    }

    /// Schedules [`AgentModel::update`] for any region. For another region, the delay is at least
    /// [`AgentModel::lookahead`]. An infinite delay means never.
    pub fn schedule_update(&mut self, region: RegionId, delay: f64, update: M::Update) {
        let regions = self.topology().regions();
        if region.0 >= regions {
            breach(format!("scheduled an update for region {}, which does not exist (there are {regions})", region.0));
        }
        // The context lets set-up send within the lookahead, but one rule for all handlers is easier for a model to
        // keep.
        let least = if region == self.region() { 0.0 } else { self.layer.lookahead() };
        if delay.is_nan() || delay < least {
            breach(format!("scheduled an update for region {} with delay {delay}; the least is {least}", region.0));
        }
        self.cx.send(region.seat(REGISTER), delay, Event::Update(update));
    }

    #[inline]
    pub(super) fn register(&self) -> &Register {
        self.register.as_deref().unwrap_or_else(|| match self.cx.peek(self.region().seat(REGISTER)) {
            Seat::Register(register) => register,
            _ => unreachable!("a register never moves"),
        })
    }

    #[inline]
    pub(super) fn register_mut(&mut self) -> &mut Register {
        self.register.as_deref_mut().unwrap_or_else(|| match self.cx.edit(self.cx.region().seat(REGISTER)) {
            Seat::Register(register) => register,
            _ => unreachable!("a register never moves"),
        })
    }
}

/// Random numbers. The stream belongs to the seat that an agent has in its region, and stays there when it leaves.
impl<M: AgentModel, R> Scene<'_, '_, M, R> {
    /// The random stream of the acting seat.
    #[inline]
    pub fn stream(&mut self) -> &mut Stream {
        self.cx.stream()
    }

    /// See [`Stream::uniform`].
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.cx.uniform()
    }

    /// See [`Stream::chance`].
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.cx.chance(probability)
    }

    /// See [`Stream::below`].
    #[inline]
    #[track_caller]
    pub fn below(&mut self, bound: u32) -> u32 {
        self.cx.below(bound)
    }

    /// See [`Stream::exponential`].
    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        self.cx.exponential(mean)
    }

    /// A value from a distribution.
    #[inline]
    pub fn sample(&mut self, distribution: &Distribution) -> f64 {
        self.cx.sample(distribution)
    }

    /// See [`Context::seed`].
    #[inline]
    pub fn seed(&self) -> u64 {
        self.cx.seed()
    }

    /// A region adjacent to this one, chosen uniformly, or `None` if there is none.
    #[inline]
    pub fn random_neighbour(&mut self) -> Option<RegionId> {
        self.topology().random_neighbour(self.region(), self.stream())
    }
}

/// Output, which appears once the event commits.
impl<M: AgentModel, R> Scene<'_, '_, M, R> {
    /// Changes a counter.
    #[inline]
    pub fn count<C: Counter>(&mut self, counter: C, change: i64) {
        self.cx.count(counter, change);
    }

    /// See [`Context::observe`].
    #[inline]
    pub fn observe<S: Statistic>(&mut self, statistic: S, value: f64) {
        self.cx.observe(statistic, value);
    }

    /// See [`Context::change_level`].
    #[inline]
    pub fn change_level<S: Statistic>(&mut self, level: S, change: f64) {
        self.cx.change_level(level, change);
    }

    /// Adds a row to a table.
    pub fn record<T: Row>(&mut self, row: T) {
        self.cx.record(row);
    }

    /// See [`Context::log`].
    pub fn log(&mut self, line: impl Display) {
        self.cx.log(line);
    }
}
