//! The other agents of a region: finding them, visiting them and adding to them.

use super::scene::HeldAgent;
use super::seat::{FIRST_AGENT, Peer, Seat, SeatOf};
use super::{AgentId, AgentModel, Scene, Site};
use crate::panics::breach;

/// How many seats [`Scene::random_other`] tries at random before it falls back on going through them all.
const PROBES: u32 = 8;

/// The *others* are the agents in this region, except the acting agent and, during a visit, the agents that are
/// visiting it.
impl<M: AgentModel, R> Scene<'_, '_, M, R> {
    /// The other agents of this region, in an order that is arbitrary but the same in every run.
    #[inline]
    pub fn others(&self) -> impl Iterator<Item = (Peer, &M::Agent)> {
        (FIRST_AGENT..self.cx.seats()).filter_map(|seat| self.other_in(seat))
    }

    /// How many other agents this region has. The count does not look at the agents.
    #[inline]
    pub fn count_others(&self) -> u32 {
        self.register().present - self.held().count() as u32
    }

    /// The other agent with this id, if it is in this region. The search goes through all the region's seats.
    pub fn find(&self, id: AgentId) -> Option<Peer> {
        self.others().map(|(peer, _)| peer).find(|peer| peer.id == id)
    }

    /// One of the other agents of this region, chosen uniformly, or `None` if there are none.
    pub fn random_other(&mut self) -> Option<Peer> {
        let seats = self.cx.seats() - FIRST_AGENT;
        // Trying seats at random avoids reading most of the seats, and the register, which every move changes.
        for _ in 0..PROBES.min(seats) {
            let seat = FIRST_AGENT + self.below(seats);
            if let Some((peer, _)) = self.other_in(seat) {
                return Some(peer);
            }
        }
        let others = self.count_others();
        let index = (others > 0).then(|| self.below(others))?;
        self.others().nth(index as usize).map(|(peer, _)| peer)
    }

    /// Reads the state of another agent of this region.
    #[inline]
    pub fn peek(&self, peer: Peer) -> &M::Agent {
        match (peer.seat < self.cx.seats()).then(|| self.other_in(peer.seat)).flatten() {
            Some((found, agent)) if found == peer => agent,
            _ => self.out_of_reach(peer.id),
        }
    }

    /// Runs `visit` as another agent of this region: with its state, and a scene in which it schedules, moves or dies.
    #[inline]
    pub fn visit<T>(&mut self, peer: Peer, visit: impl FnOnce(&mut M::Agent, &mut Scene<M>) -> T) -> T {
        self.peek(peer);
        self.enter(peer.seat, |seat, site| site.take_turn(seat, visit))
    }

    /// Visits each other agent of this region that passes `test`, except agents that are born meanwhile. Only the
    /// visited agents have their states saved.
    pub fn visit_each(
        &mut self,
        mut test: impl FnMut(&M::Agent) -> bool,
        mut visit: impl FnMut(&mut M::Agent, &mut Scene<M>),
    ) {
        // A newborn may take a vacant seat that the loop has yet to reach. It is recognized by its id, which is this
        // region's next id or a later one.
        let (next, regions) = (self.layer.newborn_id(self.region(), self.register().births), self.topology().regions());
        let is_new =
            |id: AgentId| next.is_some_and(|next| id >= next && (id.0 - next.0).is_multiple_of(regions.into()));
        for seat in FIRST_AGENT..self.cx.seats() {
            if self.other_in(seat).is_some_and(|(peer, agent)| !is_new(peer.id) && test(agent)) {
                self.enter(seat, |seat, site| site.take_turn(seat, &mut visit));
            }
        }
    }

    /// Adds an agent to this region at once. Like [`AgentModel::start`], `make` has the newborn's scene and returns
    /// its state.
    pub fn spawn(&mut self, make: impl FnOnce(&mut Scene<M>) -> M::Agent) -> AgentId {
        let id = self.layer.newborn_id(self.region(), self.register().births);
        let id = id.unwrap_or_else(|| breach("ran out of ids for the agents born in its region".into()));
        self.register_mut().births += 1;
        self.admit(|seat, site| site.create(seat, id, make));
        id
    }

    /// Takes a vacant seat, or adds one, for `fill` to put an agent in.
    #[inline]
    pub(super) fn admit(&mut self, fill: impl FnOnce(&mut SeatOf<M>, Site<M>)) {
        let vacant = self.register().vacant;
        let seat = vacant.unwrap_or_else(|| self.cx.add_entity(Seat::Vacant { next: None }).seat);
        self.enter(seat, |seat, mut site| {
            let Seat::Vacant { next } = *seat else { unreachable!("only vacant seats are listed") };
            let register = site.register_mut();
            (register.vacant, register.present) = (next, register.present + 1);
            fill(seat, site);
        });
    }

    #[inline]
    fn enter<T>(&mut self, seat: u32, body: impl FnOnce(&mut SeatOf<M>, Site<M>) -> T) -> T {
        let (layer, held, register) = (self.layer, self.held, self.register.as_deref_mut());
        self.cx.visit(self.cx.region().seat(seat), |seat, cx| body(seat, Site { layer, cx, register, held, role: () }))
    }

    #[inline]
    fn held(&self) -> impl Iterator<Item = &HeldAgent<'_>> {
        std::iter::successors(self.held, |held| held.outer)
    }

    #[inline]
    fn other_in(&self, seat: u32) -> Option<(Peer, &M::Agent)> {
        if self.held().any(|held| held.seat == seat) {
            return None;
        }
        let Seat::Agent(resident) = self.cx.peek(self.region().seat(seat)) else { return None };
        Some((Peer { id: resident.id, seat }, &resident.agent))
    }

    #[cold]
    fn out_of_reach(&self, id: AgentId) -> ! {
        let is_held = self.held().any(|held| held.id == id);
        let why = if is_held { "it is already visiting" } else { "has left the region or died" };
        breach(format!("reached for agent {id}, which {why}"))
    }
}
