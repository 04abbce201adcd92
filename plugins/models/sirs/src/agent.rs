//! The state of a seat, and of the agent in it.

use warphost_sdk::prelude::*;

use crate::Count;

/// The most generated contacts that an agent has.
pub(crate) const MAX_CONTACTS: usize = 8;

/// The end of the list of vacant seats.
const NO_SEAT: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Health {
    Susceptible,
    Infected,
    Recovered,
}

impl Health {
    pub(crate) fn next(self) -> Self {
        match self {
            Self::Susceptible => Self::Infected,
            Self::Infected => Self::Recovered,
            Self::Recovered => Self::Susceptible,
        }
    }

    pub(crate) fn counter(self) -> Count {
        match self {
            Self::Susceptible => Count::Susceptible,
            Self::Infected => Count::Infected,
            Self::Recovered => Count::Recovered,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Agent {
    /// The agent's health; `None` while the seat is vacant.
    pub(crate) health: Option<Health>,
    pub(crate) infected_contacts: i32,
    degree: u8,
    /// The first `degree` elements are the seats of generated contacts.
    contacts: [u32; MAX_CONTACTS],
    /// The next seat in the region's list of vacant seats. Seat 0 points to the first, and is never in the list itself.
    next_vacant: u32,
}

impl Agent {
    pub(crate) fn new(health: Health) -> Self {
        Self { health: Some(health), ..Self::empty_region() }
    }

    /// The state of seat 0 in a region where nobody lives.
    pub(crate) fn empty_region() -> Self {
        Self { health: None, infected_contacts: 0, degree: 0, contacts: [0; MAX_CONTACTS], next_vacant: NO_SEAT }
    }

    pub(crate) fn is(&self, health: Health) -> bool {
        self.health == Some(health)
    }

    pub(crate) fn contacts(&self) -> &[u32] {
        &self.contacts[..self.degree.into()]
    }

    pub(crate) fn link(&mut self, seat: u32) {
        self.contacts[usize::from(self.degree)] = seat;
        self.degree += 1;
    }

    pub(crate) fn unlink(&mut self, seat: u32) {
        let place = self.contacts().iter().position(|&contact| contact == seat).expect("contacts are mutual");
        self.degree -= 1;
        self.contacts[place] = self.contacts[usize::from(self.degree)];
    }

    pub(crate) fn unlink_all(&mut self) {
        self.degree = 0;
        self.infected_contacts = 0;
    }

    pub(crate) fn next_vacant(&self) -> Option<u32> {
        (self.next_vacant != NO_SEAT).then_some(self.next_vacant)
    }

    /// Points this seat at another vacant one, and returns where it pointed before.
    pub(crate) fn point_to(&mut self, vacant: Option<u32>) -> Option<u32> {
        let before = self.next_vacant();
        self.next_vacant = vacant.unwrap_or(NO_SEAT);
        before
    }
}
