//! Generated contacts: finding them, dropping them, and migrating between regions.

use warphost_sdk::prelude::*;

use crate::agent::{Agent, Health, MAX_CONTACTS};
use crate::{Count, Event, Sirs};

impl Sirs {
    /// Whether spreading the agents evenly leaves none for this region.
    pub(crate) fn starts_empty(&self, RegionId(region): RegionId) -> bool {
        let agents_before = |region: u64| (region * u64::from(self.agents)).div_ceil(self.regions.into());
        agents_before(region.into()) == agents_before(u64::from(region) + 1)
    }

    /// Starts an agent's life in this region.
    pub(crate) fn settle(&self, agent: &mut Agent, cx: &mut Context<Self>) {
        self.find_contacts(agent, Picks::draw(MAX_CONTACTS - agent.contacts().len(), cx), cx);
        self.schedule_progress(agent, cx);
        self.schedule_restlessness(cx);
    }

    /// Relinks the agent, or sends it to another region.
    pub(crate) fn relink_or_migrate(&self, agent: &mut Agent, cx: &mut Context<Self>) {
        cx.count(Count::Transitions, 1);
        let picks = Picks::draw(MAX_CONTACTS, cx);
        self.drop_contacts(agent, cx);
        if self.regions > 1 && cx.chance(self.migration_rate / self.restlessness(cx)) {
            return self.emigrate(agent, cx);
        }
        self.find_contacts(agent, picks, cx);
        if agent.is(Health::Susceptible) {
            self.schedule_progress(agent, cx);
        }
        self.schedule_restlessness(cx);
    }

    /// Seats a traveller that has arrived at seat 0: in seat 0 if that is vacant, or else in another vacant seat or a
    /// new one.
    pub(crate) fn admit(&self, first: &mut Agent, health: Health, cx: &mut Context<Self>) {
        if first.health.is_none() {
            first.health = Some(health);
            return self.settle(first, cx);
        }
        let seat = match first.next_vacant() {
            Some(seat) => cx.region().seat(seat),
            None => cx.add_entity(Agent::new(health)),
        };
        let next_vacant = cx.visit(seat, |agent, cx| {
            agent.health = Some(health);
            // The traveller may pick seat 0 as a contact, whose state this handler holds, so it settles in an event of
            // its own.
            cx.send(cx.id(), 0.0, Event::Seated);
            agent.point_to(None)
        });
        first.point_to(next_vacant);
    }

    pub(crate) fn restlessness(&self, cx: &Context<Self>) -> f64 {
        self.relink_rate * self.rate_factor(cx) + self.migration_rate
    }

    fn schedule_restlessness(&self, cx: &mut Context<Self>) {
        Self::schedule(Event::Restless, self.restlessness(cx), cx);
    }

    fn emigrate(&self, agent: &mut Agent, cx: &mut Context<Self>) {
        let EntityId { region, seat } = cx.id();
        let health = agent.health.take().expect("a vacant seat has no timers");
        cx.cancel_timer(Event::Progress);
        if seat != 0 {
            agent.point_to(cx.visit(region.seat(0), |first, _| first.point_to(Some(seat))));
        }
        let other = cx.below(self.regions - 1);
        cx.send(RegionId(other + u32::from(other >= region.0)).seat(0), 0.0, Event::Arrival(health));
    }

    fn drop_contacts(&self, agent: &mut Agent, cx: &mut Context<Self>) {
        let EntityId { region, seat } = cx.id();
        let infectious = agent.is(Health::Infected);
        agent.contacts().iter().for_each(|&contact| cx.prefetch(region.seat(contact)));
        for &contact in agent.contacts() {
            cx.visit(region.seat(contact), |contact, cx| {
                contact.unlink(seat);
                if infectious {
                    self.expose(contact, -1, cx);
                }
            });
        }
        cx.count(Count::Contacts, -(agent.contacts().len() as i64));
        agent.unlink_all();
    }

    /// Tries to link the agent to each of the picks, one for each contact that it lacks.
    fn find_contacts(&self, agent: &mut Agent, picks: Picks, cx: &mut Context<Self>) {
        let EntityId { region, seat } = cx.id();
        let (infectious, before) = (agent.is(Health::Infected), agent.contacts().len());
        for &pick in &picks.seats[..picks.count] {
            let pick = first_occupied(pick, cx);
            if pick == seat
                || agent.contacts().contains(&pick)
                || cx.peek(region.seat(pick)).contacts().len() == MAX_CONTACTS
            {
                continue;
            }
            agent.link(pick);
            cx.visit(region.seat(pick), |contact, cx| {
                contact.link(seat);
                agent.infected_contacts += i32::from(contact.is(Health::Infected));
                if infectious {
                    self.expose(contact, 1, cx);
                }
            });
        }
        cx.count(Count::Contacts, (agent.contacts().len() - before) as i64);
    }
}

/// Uniformly random seats, one for each contact that an agent lacks. They are drawn early, so that the seats are in the
/// cache when they are tried.
struct Picks {
    seats: [u32; MAX_CONTACTS],
    count: usize,
}

impl Picks {
    fn draw(count: usize, cx: &mut Context<Sirs>) -> Self {
        let mut seats = [0; MAX_CONTACTS];
        for seat in &mut seats[..count] {
            *seat = cx.below(cx.seats());
            cx.prefetch(cx.region().seat(*seat));
        }
        Self { seats, count }
    }
}

/// The seat of a uniformly random agent of the region. Starts from a uniformly random seat, and draws again while the
/// seat is vacant.
fn first_occupied(mut seat: u32, cx: &mut Context<Sirs>) -> u32 {
    while seat != cx.id().seat && cx.peek(cx.region().seat(seat)).health.is_none() {
        seat = cx.below(cx.seats());
    }
    seat
}
