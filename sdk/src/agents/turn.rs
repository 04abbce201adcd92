//! An agent's turn: what it decides about itself, and what follows when its handler returns.

use super::agenda::{Agenda, Item};
use super::layer::Event;
use super::scene::{Fate, HeldAgent};
use super::seat::{REGISTER, Resident, Seat, SeatOf};
use super::{AgentId, AgentModel, Peer, Scene, Site, Turn};
use crate::model::RegionId;
use crate::panics::breach;

/// The acting agent.
impl<M: AgentModel> Scene<'_, '_, M> {
    /// The acting agent's id.
    #[inline]
    pub fn id(&self) -> AgentId {
        self.role.id
    }

    /// Puts an action on the acting agent's agenda, which travels with the agent. An action that falls due during a
    /// move waits for the arrival. The delay may be zero; an infinite delay means never.
    #[inline]
    pub fn schedule(&mut self, delay: f64, action: M::Action) {
        self.add(self.time_after(delay), action, None);
    }

    /// [Schedules](Self::schedule) an action for a time that is now or later.
    #[inline]
    pub fn schedule_at(&mut self, time: f64, action: M::Action) {
        if time.is_nan() || time < self.now() {
            breach(format!("scheduled an action of agent {} for time {time}, which is not now or later", self.id()));
        }
        self.add(time, action, None);
    }

    /// Schedules an interaction: an action that needs `partner` to be in the same region when the action is due. If the
    /// partner is there, [`AgentModel::act`] finds it in [`Self::partner`]; otherwise [`AgentModel::miss`] is called.
    pub fn schedule_with(&mut self, partner: AgentId, delay: f64, action: M::Action) {
        if partner == self.id() {
            breach(format!("scheduled an interaction of agent {partner} with itself"));
        }
        self.add(self.time_after(delay), action, Some(partner));
    }

    /// The other agent of the interaction that is being carried out.
    pub fn partner(&self) -> Peer {
        let id = self.id();
        self.role
            .partner
            .unwrap_or_else(|| breach(format!("asked for the partner of agent {id} outside an interaction")))
    }

    /// Takes every action that equals `action` off the acting agent's agenda, and returns how many there were.
    pub fn cancel(&mut self, action: M::Action) -> usize
    where
        M::Action: PartialEq,
    {
        self.cancel_if(|other| *other == action)
    }

    /// Takes the actions that pass `test` off the acting agent's agenda, and returns how many there were.
    pub fn cancel_if(&mut self, test: impl FnMut(&M::Action) -> bool) -> usize {
        self.role.agenda.remove(test)
    }

    /// The actions on the acting agent's agenda, with their times, the earliest first.
    pub fn agenda(&self) -> impl Iterator<Item = (f64, &M::Action)> {
        self.role.agenda.iter().map(|item| (item.time, &item.action))
    }

    /// Makes the acting agent leave for an adjacent region when its handler or visit returns. The agent is in no region
    /// until the travel time has passed. The travel time may be 0, unless [`AgentModel::lookahead`] is more.
    #[inline]
    pub fn move_to(&mut self, to: RegionId, travel_time: f64) {
        let least = self.layer.lookahead();
        if !self.topology().are_adjacent(self.region(), to) {
            not_adjacent(self.id(), self.region(), to, self.topology().regions());
        } else if !(travel_time >= least && (self.now() + travel_time).is_finite()) {
            bad_travel_time(self.id(), travel_time, least);
        }
        self.decide(Fate::Moves { to, travel_time });
    }

    /// Makes the acting agent die when its handler or visit returns. Its agenda is dropped.
    pub fn die(&mut self) {
        self.decide(Fate::Dies);
    }

    #[inline]
    fn decide(&mut self, fate: Fate) {
        let already = match std::mem::replace(&mut self.role.fate, fate) {
            Fate::Stays => return,
            Fate::Moves { .. } => "leaving",
            Fate::Dies => "dying",
        };
        let verb = if matches!(fate, Fate::Dies) { "die" } else { "move" };
        breach(format!("told agent {} to {verb}, but it is already {already}", self.id()))
    }

    #[inline]
    fn time_after(&self, delay: f64) -> f64 {
        if delay.is_nan() || delay < 0.0 {
            breach(format!("scheduled an action of agent {} with delay {delay}, which is not 0 or more", self.id()));
        }
        self.now() + delay
    }

    #[inline]
    fn add(&mut self, time: f64, action: M::Action, partner: Option<AgentId>) {
        if time < f64::INFINITY {
            self.role.agenda.add(Item { time, action, partner });
        }
    }
}

/// Running turns. The `seat` that these methods take is the state of the entity that the site's context holds.
impl<M: AgentModel> Site<'_, '_, M> {
    /// Gives the agent in a seat a turn.
    #[inline]
    pub(super) fn take_turn<T>(
        mut self,
        seat: &mut SeatOf<M>,
        body: impl FnOnce(&mut M::Agent, &mut Scene<M>) -> T,
    ) -> T {
        let Seat::Agent(Resident { id, agent, agenda }) = seat else { unreachable!("only an agent has a turn") };
        let (result, fate) = self.turn(*id, agenda, |scene| body(agent, scene));
        self.end_turn(seat, fate);
        result
    }

    /// Runs a new agent's first turn, and puts the agent that `make` returns in the seat. The register already counts
    /// the seat as taken.
    pub(super) fn create(mut self, seat: &mut SeatOf<M>, id: AgentId, make: impl FnOnce(&mut Scene<M>) -> M::Agent) {
        let mut agenda = Agenda::new();
        let (agent, fate) = self.turn(id, &mut agenda, make);
        *seat = Seat::Agent(Resident { id, agent, agenda });
        self.end_turn(seat, fate);
    }

    #[inline]
    fn turn<T>(
        &mut self,
        id: AgentId,
        agenda: &mut Agenda<M::Action>,
        body: impl FnOnce(&mut Scene<M>) -> T,
    ) -> (T, Fate) {
        let held = HeldAgent { seat: self.cx.id().seat, id, outer: self.held };
        let role = Turn { id, agenda, partner: None, fate: Fate::Stays };
        let register = self.register.as_deref_mut();
        let mut scene = Scene { layer: self.layer, cx: self.cx, register, held: Some(&held), role };
        (body(&mut scene), scene.role.fate)
    }

    /// Carries out the agent's fate, and restores the invariant that a seat's timer is set exactly for the next item on
    /// its agent's agenda.
    #[inline]
    fn end_turn(mut self, seat: &mut SeatOf<M>, fate: Fate) {
        if let (Fate::Stays, Seat::Agent(resident)) = (fate, &*seat) {
            let due = resident.agenda.next_time().map(|time| time.max(self.now()));
            // Setting the timer again for the present time would put the action off by a generation.
            if due != self.cx.timer(Event::Action) {
                self.cx.set_timer_at(Event::Action, due.unwrap_or(f64::INFINITY));
            }
            return;
        }
        self.cx.cancel_timer(Event::Action);
        let here = self.cx.id();
        let register = self.register_mut();
        register.present -= 1;
        let left = std::mem::replace(seat, Seat::Vacant { next: register.vacant.replace(here.seat) });
        if let (Fate::Moves { to, travel_time }, Seat::Agent(traveller)) = (fate, left) {
            self.cx.send(to.seat(REGISTER), travel_time, Event::Arrival { from: here.region, traveller });
        }
    }
}

#[cold]
fn not_adjacent(id: AgentId, RegionId(from): RegionId, RegionId(to): RegionId, regions: u32) -> ! {
    let why = if to >= regions {
        format!("does not exist (there are {regions})")
    } else if to == from {
        "is where it is".into()
    } else {
        "is not adjacent".into()
    };
    breach(format!("moved agent {id} from region {from} to region {to}, which {why}"))
}

#[cold]
fn bad_travel_time(id: AgentId, time: f64, least: f64) -> ! {
    breach(format!(
        "moved agent {id} with travel time {time}; it must be finite and at least {least} \
         (`AgentModel::lookahead`)"
    ))
}
