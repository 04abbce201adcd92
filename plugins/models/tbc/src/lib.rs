//! Tuberculosis in a city, after Piccione's thesis, sections 1.2.2 and 6.3.2. Time is in days.
//!
//! An agent stays in a region for an exponential time, and then travels to a neighbouring one. A sick agent exposes
//! those whom it finds there on arriving. An agent that is in a region has exactly one action on its agenda: the
//! earlier of its move and its next change. A traveller has none, and a change that falls due on the way waits for the
//! arrival.

#![forbid(unsafe_code)]

mod life;
mod person;
mod population;
#[cfg(test)]
mod tests;

use person::{Change, Class, Person};
use warphost_sdk::agents::prelude::*;

/// Tuberculosis spreads among agents who wander over a square of regions. Time is in days.
#[derive(Params)]
struct Tbc {
    /// How many agents there are.
    #[param(default = 102400)]
    agents: u32,
    /// The regions along a side of the square.
    #[param(default = 32, min = 1, max = 4096)]
    side: u32,
    /// The part of a day that a move takes, which is the lookahead. A stay takes the rest on average.
    #[param(default = 0.25, min = 0.0, max = 0.9)]
    move_time: f64,
    /// Whether a region forbids approximate rollback while it holds a sick agent.
    #[param(default = false)]
    precise_when_sick: bool,
    /// The time at which to list every agent in the table `census`.
    #[param(min = 0.0)]
    census_at: Option<f64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Action {
    Move,
    Undergo(Change),
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct District {
    /// How many sick agents are here. The count is kept only for `precise_when_sick`.
    sick: u32,
}

#[derive(Serialize, Deserialize)]
struct TakeCensus;

/// The agents at the time `census_at`. An agent that is travelling then is listed as it sets out.
#[derive(Row)]
struct Census {
    /// The agent's id.
    agent: AgentId,
    /// The counter that the agent belongs to.
    class: String,
    /// The agent's age in years.
    age: f64,
}

impl Census {
    fn of(agent: AgentId, person: &Person, now: f64) -> Self {
        Self { agent, class: person.class.name().into(), age: person.age(now) / life::YEAR }
    }
}

const PICTURE: u32 = 0;

/// Each class's colour, from the best state of health to the worst, since a later ink covers an earlier one.
const INKS: [(Class, u32); 5] = [
    (Class::Healthy, 0xf0f0f0),
    (Class::Infected, 0x9ecae1),
    (Class::Treated, 0x009e73),
    (Class::InTreatment, 0xe69f00),
    (Class::Sick, 0xb2182b),
];

impl AgentModel for Tbc {
    type Agent = Person;
    type Action = Action;
    type Place = District;
    type Update = TakeCensus;

    const COUNTERS: &[Column] = Class::ALL;
    const TABLES: &[TableInfo] = &[Census::TABLE];
    const HAS_CORE: bool = true;

    fn topology(&self) -> Result<Topology, Error> {
        Ok(Topology::square(self.side, self.side, Neighbourhood::Four)?)
    }

    fn agents(&self) -> u32 {
        self.agents
    }

    fn time_unit(&self) -> &str {
        "days"
    }

    fn until(&self) -> f64 {
        75.0
    }

    fn lookahead(&self) -> f64 {
        self.move_time
    }

    fn start_place(&self, site: &mut Site<Self>) {
        if let Some(time) = self.census_at {
            site.schedule_update(site.region(), time, TakeCensus);
        }
    }

    fn start(&self, scene: &mut Scene<Self>) -> Person {
        let class = population::first_class(scene.id(), self.agents);
        let person = population::member(class, 0.0, scene.stream());
        self.join(&person, scene);
        person
    }

    #[inline]
    fn act(&self, person: &mut Person, action: Action, scene: &mut Scene<Self>) {
        match action {
            Action::Move => self.start_move(person, scene),
            Action::Undergo(change) => self.undergo(person, change, scene),
        }
    }

    #[inline]
    fn arrive(&self, person: &mut Person, _: RegionId, scene: &mut Scene<Self>) {
        if person.class == Class::Sick {
            self.note_presence(person, 1, scene);
            self.expose_others(person, scene);
        }
        self.plan(person, 0.0, scene);
    }

    fn update(&self, _: TakeCensus, site: &mut Site<Self>) {
        let rows: Vec<_> = site.others().map(|(peer, person)| Census::of(peer.id(), person, site.now())).collect();
        rows.into_iter().for_each(|row| site.record(row));
    }

    #[inline]
    fn core_of_agent(&self, person: &Person) -> Option<Person> {
        (!matches!(person.class, Class::Healthy | Class::Treated)).then(|| Person::blank(person.class))
    }

    fn rebuild_agent(&self, core: &mut Person, next: Option<(f64, &Action)>, stream: &mut Stream) {
        // The agenda shows that the agent stays in its class until its next action.
        let (time, _) = next.expect("an agent in a region has an action");
        *core = population::member(core.class, time, stream);
    }

    #[inline]
    fn allows_approximation(&self, district: &District) -> bool {
        !self.precise_when_sick || district.sick == 0
    }

    fn pictures(&self) -> Vec<Picture> {
        let grid = Picture::grid("Regions, by the worst state of disease in them", self.side, self.side);
        vec![INKS.iter().fold(grid, |grid, &(class, colour)| grid.ink(&class.name().replace('_', " "), colour))]
    }

    fn draw_place(&self, _: &District, (column, row): (u32, u32), canvas: &mut Canvas) {
        canvas.cell(PICTURE, column, row, 0);
    }

    fn draw_agent(&self, person: &Person, (column, row): (u32, u32), canvas: &mut Canvas) {
        // `draw_place` has already filled the cell with the ink of the healthy.
        if let Some(ink @ 1..) = INKS.iter().position(|&(class, _)| class == person.class) {
            canvas.cell(PICTURE, column, row, ink as u32);
        }
    }
}

impl Tbc {
    /// Counts an agent into its class, and gives it its next action.
    fn join(&self, person: &Person, scene: &mut Scene<Self>) {
        scene.count(person.class, 1);
        self.note_presence(person, 1, scene);
        self.plan(person, 0.0, scene);
    }

    #[inline]
    fn note_presence(&self, person: &Person, change: i32, scene: &mut Scene<Self>) {
        if self.precise_when_sick && person.class == Class::Sick {
            let sick = &mut scene.place_mut().sick;
            *sick = sick.checked_add_signed(change).expect("an agent's class is core, so the count is exact");
        }
    }

    /// Schedules the earlier of the agent's next change and a move that is at least `wait` away. The length of a stay
    /// is memoryless, so its end may be drawn again at any time.
    #[inline]
    fn plan(&self, person: &Person, wait: f64, scene: &mut Scene<Self>) {
        let move_at = scene.now() + wait + scene.exponential(1.0 - self.move_time);
        if move_at < person.next_at {
            scene.schedule_at(move_at, Action::Move);
        } else {
            scene.schedule_at(person.next_at.max(scene.now()), Action::Undergo(person.next));
        }
    }

    #[inline]
    fn start_move(&self, person: &Person, scene: &mut Scene<Self>) {
        let Some(next) = scene.random_neighbour() else {
            // With only one region, the agent stays there, and exposes the others as if it had arrived.
            if person.class == Class::Sick {
                self.expose_others(person, scene);
            }
            return self.plan(person, self.move_time, scene);
        };
        let now = scene.now();
        // An update comes before the arrivals and actions of its time.
        if let Some(time) = self.census_at.filter(|&time| now < time && time <= now + self.move_time) {
            scene.record(Census::of(scene.id(), person, time));
        }
        self.note_presence(person, -1, scene);
        scene.move_to(next, self.move_time);
    }

    #[cold]
    fn undergo(&self, person: &mut Person, change: Change, scene: &mut Scene<Self>) {
        scene.count(person.class, -1);
        self.note_presence(person, -1, scene);
        person.undergo(change, scene.now(), scene.stream());
        if change == Change::Death {
            // The newborn is another agent, with an id of its own.
            scene.die();
            scene.spawn(|scene| {
                self.join(person, scene);
                *person
            });
        } else {
            self.join(person, scene);
        }
    }

    #[cold]
    fn expose_others(&self, sick: &Person, scene: &mut Scene<Self>) {
        // Drawing in the test avoids saving the agents who escape infection. The scene is borrowed meanwhile, so the
        // test draws from a copy of its stream.
        let (mut stream, contagion) = (scene.stream().clone(), sick.contagion());
        scene.visit_each(
            |other| other.class == Class::Healthy && stream.chance(contagion),
            |other, scene| {
                scene.cancel_if(|_| true);
                self.undergo(other, Change::Infection, scene);
            },
        );
        *scene.stream() = stream;
    }
}

export_agents!(Tbc);
