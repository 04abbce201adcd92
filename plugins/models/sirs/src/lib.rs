//! The agent-based SIRS epidemic of "Comparing Speculative Synchronization Algorithms for Continuous-Time Agent-Based
//! Simulations", section IV, on generated contacts or on a network from a file.
//!
//! Every delay is exponential. So a timer can be drawn again at any moment, and an agent's time of infection is the
//! earliest of one such delay for each infected contact.

#![forbid(unsafe_code)]

mod agent;
mod generated;
mod network;
mod pictures;

use std::path::PathBuf;

use agent::{Agent, Health};
use network::Contacts;
use pictures::Tiles;
use warphost_sdk::model::Chart;
use warphost_sdk::prelude::*;

/// This many agents fit in a core's cache, so a smaller run does not prefetch.
const CACHED_AGENTS: u32 = 2048;

/// An epidemic in which agents are susceptible, infected, recovered and then susceptible again.
#[derive(Params)]
struct Sirs {
    /// How many agents there are. With a network, its nodes.
    #[param(default = 65536, min = 1)]
    agents: u32,
    /// How many regions they are spread over. With a network, one for each 512 nodes by default.
    #[param(default = 128, min = 1)]
    regions: u32,
    /// The probability that an agent is infected at the start.
    #[param(default = 0.05, min = 0.0, max = 1.0)]
    infected_share: f64,
    /// The rate at which each infected contact infects a susceptible agent.
    #[param(default = 1.0, min = 0.0)]
    infection_rate: f64,
    /// The rate at which an infected agent recovers; 0 means never.
    #[param(default = 1.0, min = 0.0)]
    recovery_rate: f64,
    /// The rate at which a recovered agent becomes susceptible again; 0 means never.
    #[param(default = 1.0, min = 0.0)]
    waning_rate: f64,
    /// The rate at which an agent drops its contacts and finds new ones. With a network, 0.
    #[param(default = 1.0, min = 0.0)]
    relink_rate: f64,
    /// The rate at which an agent moves to another region and finds new contacts there. With a network, 0.
    #[param(default = 0.01, min = 0.0)]
    migration_rate: f64,
    /// How many of the first regions are busy.
    #[param(default = 0)]
    busy_regions: u32,
    /// What every rate but migration is multiplied by in a busy region.
    #[param(default = 20.0, min = 0.0)]
    busy_factor: f64,
    /// A file of fixed contacts: an edge list, Matrix Market, CSV or TSV.
    network: Option<PathBuf>,
    /// The two columns of the network file that hold the ends of a contact, such as 2,3.
    network_columns: Option<String>,
    /// The labels of the first cases in the network, such as 1,3,14, in place of infected_share.
    infected: Option<String>,
    #[param(skip)]
    contacts: Option<Contacts>,
    /// The mean time that one infected contact takes to infect.
    #[param(skip)]
    time_to_infect: f64,
    #[param(skip)]
    tiles: Tiles,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Event {
    /// A contact in another region has become infected.
    Exposed,
    /// A contact in another region has recovered.
    Relieved,
    /// A migrating agent reaches this region.
    Arrival(Health),
    /// A migrating agent has taken this seat, and has yet to find contacts.
    Seated,
    /// The timer of the next change of health.
    Progress,
    /// The timer of the next relink or migration, whichever comes first.
    Restless,
}

#[derive(Counter)]
enum Count {
    /// Agents that can be infected.
    Susceptible,
    /// Agents that infect their contacts.
    Infected,
    /// Agents that are immune.
    Recovered,
    /// Pairs of agents in contact.
    Contacts,
    /// Changes of health, relinks and migrations so far.
    Transitions,
}

impl Model for Sirs {
    type State = Agent;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Progress, Event::Restless];
    const COUNTERS: &[Column] = Count::ALL;
    const HAS_FORESIGHT: bool = true;

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        self.contacts = self.read_network(preparation)?;
        (self.tiles, self.time_to_infect) = (Tiles::of(self), 1.0 / self.infection_rate);
        if self.busy_regions > self.regions {
            return Err(format!("busy_regions={} is more than regions={}", self.busy_regions, self.regions).into());
        }
        Ok(())
    }

    fn entities(&self) -> u32 {
        // Travellers arrive at seat 0, so a generated region has one even if nobody lives there.
        if self.contacts.is_some() { self.agents } else { self.agents.max(self.regions) }
    }

    fn regions(&self) -> Regions {
        self.contacts.as_ref().map_or(Regions::Even(self.regions), Contacts::regions)
    }

    fn links(&self) -> Option<Links> {
        self.contacts.as_ref().map(Contacts::links)
    }

    fn lookahead(&self) -> f64 {
        // Without travellers, generated regions never hear of each other.
        if self.contacts.is_none() && self.migration_rate == 0.0 { f64::INFINITY } else { 0.0 }
    }

    fn until(&self) -> f64 {
        30.0
    }

    fn start(&self, cx: &mut Context<Self>) -> Agent {
        if self.contacts.is_none() && self.starts_empty(cx.region()) {
            return Agent::empty_region();
        }
        let named = self.contacts.as_ref().and_then(|contacts| contacts.is_first_case(cx.id()));
        let infected = named.unwrap_or_else(|| cx.chance(self.infected_share));
        let health = if infected { Health::Infected } else { Health::Susceptible };
        cx.count(health.counter(), 1);
        Agent::new(health)
    }

    fn connect(&self, agent: &mut Agent, cx: &mut Context<Self>) {
        match &self.contacts {
            Some(contacts) => self.join_network(contacts, agent, cx),
            None if agent.health.is_some() => self.settle(agent, cx),
            None => {}
        }
    }

    fn handle(&self, agent: &mut Agent, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Exposed => self.expose(agent, 1, cx),
            Event::Relieved => self.expose(agent, -1, cx),
            Event::Arrival(health) => self.admit(agent, health, cx),
            Event::Seated => self.settle(agent, cx),
            Event::Progress => self.progress(agent, cx),
            Event::Restless => self.relink_or_migrate(agent, cx),
        }
    }

    fn at_branch(&self, before: &Self, agent: &mut Agent, cx: &mut Context<Self>) {
        Self::change_rate(Event::Progress, before.progress_rate(agent, cx), self.progress_rate(agent, cx), cx);
        if self.contacts.is_none() && agent.health.is_some() {
            Self::change_rate(Event::Restless, before.restlessness(cx), self.restlessness(cx), cx);
        }
    }

    fn foresee(&self, agent: &Agent, event: Event, foresight: &mut Foresight<Self>) {
        let region = foresight.region();
        if event == Event::Restless || (event == Event::Progress && !agent.is(Health::Recovered)) {
            agent.contacts().iter().for_each(|&seat| foresight.prefetch(region.seat(seat)));
        }
        if event == Event::Restless {
            let seats = foresight.seats();
            for _ in 0..agent::MAX_CONTACTS {
                let seat = foresight.stream().below(seats);
                foresight.prefetch(region.seat(seat));
            }
        }
    }

    fn shared_charts(&self) -> Vec<Chart> {
        vec![Chart::new("Agents by health", [Count::Susceptible, Count::Infected, Count::Recovered])]
    }

    fn pictures(&self) -> Vec<Picture> {
        pictures::declare(self)
    }

    fn draw(&self, agent: &Agent, canvas: &mut Canvas) {
        pictures::draw(self, agent, canvas);
    }
}

/// The disease.
impl Sirs {
    /// What the rates in this region are multiplied by.
    fn rate_factor(&self, cx: &Context<Self>) -> f64 {
        if cx.region().0 < self.busy_regions { self.busy_factor } else { 1.0 }
    }

    #[inline(always)]
    fn schedule(timer: Event, rate: f64, cx: &mut Context<Self>) {
        let delay = if rate > 0.0 { cx.exponential(1.0 / rate) } else { f64::INFINITY };
        cx.set_timer(timer, delay);
    }

    /// Makes a timer that was drawn at one rate follow another. What is left of an exponential delay is exponential too,
    /// so stretching it is exact, and keeps the futures of different policies alike.
    fn change_rate(timer: Event, old: f64, new: f64, cx: &mut Context<Self>) {
        match cx.timer(timer) {
            _ if old == new => {}
            Some(due) if new > 0.0 => cx.set_timer(timer, (due - cx.now()) * (old / new)),
            _ => Self::schedule(timer, new, cx),
        }
    }

    fn schedule_progress(&self, agent: &Agent, cx: &mut Context<Self>) {
        Self::schedule(Event::Progress, self.progress_rate(agent, cx), cx);
    }

    #[inline(always)]
    fn progress_rate(&self, agent: &Agent, cx: &Context<Self>) -> f64 {
        let rate = match agent.health {
            Some(Health::Susceptible) => self.infection_rate * f64::from(agent.infected_contacts),
            Some(Health::Infected) => self.recovery_rate,
            Some(Health::Recovered) => self.waning_rate,
            None => 0.0,
        };
        rate * self.rate_factor(cx)
    }

    /// Gives the agent one infected contact more, or one less.
    fn expose(&self, agent: &mut Agent, change: i32, cx: &mut Context<Self>) {
        agent.infected_contacts += change;
        if agent.is(Health::Susceptible) {
            Self::adjust_infection(agent, change, self.time_to_infect / self.rate_factor(cx), cx);
        }
    }

    /// Updates a susceptible agent's infection timer after it has gained or lost an infected contact. Moving a timer is
    /// costly, so the timer moves only if the contact is the one that would infect first.
    #[inline(always)]
    fn adjust_infection(agent: &Agent, change: i32, mean: f64, cx: &mut Context<Self>) {
        let due = cx.timer(Event::Progress).unwrap_or(f64::INFINITY);
        if change > 0 {
            let own = cx.now() + cx.exponential(mean);
            if own < due {
                Self::move_infection(own, cx);
            }
        } else if cx.below(agent.infected_contacts as u32 + 1) == 0 {
            // The lost contact was the one that would have infected first. All that is known of the others is that they
            // come later.
            let later = due + cx.exponential(mean / f64::from(agent.infected_contacts));
            Self::move_infection(later, cx);
        }
    }

    #[inline(never)]
    fn move_infection(time: f64, cx: &mut Context<Self>) {
        cx.set_timer_at(Event::Progress, time);
    }

    fn expose_contacts(&self, agent: &Agent, change: i32, cx: &mut Context<Self>) {
        let region = cx.region();
        let (near, far) = self.contacts.as_ref().map_or((agent.contacts(), &[][..]), |contacts| contacts.of(cx.id()));
        if self.agents > CACHED_AGENTS {
            near.iter().for_each(|&seat| cx.prefetch(region.seat(seat)));
        }
        let mean = self.time_to_infect / self.rate_factor(cx);
        for seats in near.chunks(u64::BITS as usize) {
            // Which contacts are susceptible is unpredictable, so they are picked out without a branch.
            let mut susceptible = 0u64;
            for (index, &seat) in seats.iter().enumerate() {
                cx.visit(region.seat(seat), |contact, _| {
                    contact.infected_contacts += change;
                    susceptible |= u64::from(contact.is(Health::Susceptible)) << index;
                });
            }
            while susceptible != 0 {
                let seat = seats[susceptible.trailing_zeros() as usize];
                cx.visit(region.seat(seat), |contact, cx| Self::adjust_infection(contact, change, mean, cx));
                susceptible &= susceptible - 1;
            }
        }
        for &contact in far {
            cx.send(contact, 0.0, if change > 0 { Event::Exposed } else { Event::Relieved });
        }
    }

    fn progress(&self, agent: &mut Agent, cx: &mut Context<Self>) {
        let before = agent.health.expect("a vacant seat has no timers");
        let after = before.next();
        agent.health = Some(after);
        cx.count(before.counter(), -1);
        cx.count(after.counter(), 1);
        cx.count(Count::Transitions, 1);
        match after {
            Health::Infected => self.expose_contacts(agent, 1, cx),
            Health::Recovered => self.expose_contacts(agent, -1, cx),
            Health::Susceptible => {}
        }
        self.schedule_progress(agent, cx);
    }
}

export_model!(Sirs);
