//! The entities of a region: its register, its place, and a seat for each agent.
//!
//! Each of these entities is saved and locked separately. So a move, which changes two registers, never copies a place,
//! however large.

use serde::{Deserialize, Serialize};

use super::agenda::Agenda;
use super::{AgentId, AgentModel};
use crate::model::Reversible;
use crate::panics::overwrite;

pub(super) const REGISTER: u32 = 0;
pub(super) const PLACE: u32 = 1;
pub(super) const FIRST_AGENT: u32 = 2;

/// A region's bookkeeping: its number of agents, its vacant seats and its births.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Register {
    /// How many agents are here.
    pub(super) present: u32,
    /// The head of the list of vacant seats: the seat that was vacated last. Each vacant seat names the next, so saving
    /// the register allocates nothing.
    pub(super) vacant: Option<u32>,
    /// How many agents were ever born here.
    pub(super) births: u64,
}

/// An agent's state with its id and agenda, which travel with it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Resident<G, A> {
    pub(super) id: AgentId,
    pub(super) agent: G,
    pub(super) agenda: Agenda<A>,
}

/// Another agent of this region, for the length of a handler. To remember it for longer, keep its [id](Self::id).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Peer {
    pub(super) id: AgentId,
    pub(super) seat: u32,
}

impl Peer {
    /// The agent's id.
    #[inline]
    pub fn id(self) -> AgentId {
        self.id
    }
}

/// The state of one entity of an agent model.
#[derive(Serialize, Deserialize)]
pub enum Seat<P, R> {
    Register(Register),
    /// Boxed, since every seat is as large as the largest variant.
    Place(Box<P>),
    Vacant {
        next: Option<u32>,
    },
    Agent(R),
}

pub(super) type ResidentOf<M> = Resident<<M as AgentModel>::Agent, <M as AgentModel>::Action>;
pub(super) type SeatOf<M> = Seat<<M as AgentModel>::Place, ResidentOf<M>>;

/// What is kept of a [`Seat`] to undo one event.
pub enum Saved<S, R> {
    Register(Register),
    Place(S),
    Vacant { next: Option<u32> },
    Agent(R),
}

impl<P: Reversible, R: Clone + Send + 'static> Reversible for Seat<P, R> {
    type Saved = Saved<P::Saved, R>;

    const LOGS: bool = P::LOGS;

    #[inline]
    fn save(&mut self) -> Self::Saved {
        match self {
            Self::Register(register) => Saved::Register(*register),
            Self::Place(place) => Saved::Place(P::save(place)),
            Self::Vacant { next } => Saved::Vacant { next: *next },
            Self::Agent(resident) => Saved::Agent(resident.clone()),
        }
    }

    #[inline]
    fn seal(&mut self, saved: &mut Self::Saved) {
        if let (Self::Place(place), Saved::Place(saved)) = (self, saved) {
            P::seal(place, saved);
        }
    }

    fn restore(&mut self, saved: Self::Saved) {
        match (self, saved) {
            (Self::Place(place), Saved::Place(saved)) => P::restore(place, saved),
            (_, Saved::Place(_)) => unreachable!("a place never leaves its seat"),
            (seat, Saved::Register(register)) => overwrite(seat, Self::Register(register)),
            (seat, Saved::Vacant { next }) => overwrite(seat, Self::Vacant { next }),
            (seat, Saved::Agent(resident)) => overwrite(seat, Self::Agent(resident)),
        }
    }

    fn duplicate(&self) -> Self {
        match self {
            Self::Register(register) => Self::Register(*register),
            Self::Place(place) => Self::Place(Box::new(P::duplicate(place))),
            Self::Vacant { next } => Self::Vacant { next: *next },
            Self::Agent(resident) => Self::Agent(resident.clone()),
        }
    }
}
