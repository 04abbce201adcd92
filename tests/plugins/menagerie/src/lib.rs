//! Animals that do all that the agent layer offers. They check it as they go, and panic if it is wrong.

#![forbid(unsafe_code)]

mod ledger;
mod misuse;

use ledger::Ledger;
use warphost_sdk::agents::Ending;
use warphost_sdk::agents::prelude::*;

/// Animals roam, greet, chase, hunt and breed, and rain drifts over them.
#[derive(Params)]
struct Menagerie {
    /// square, square8, torus, torus8, hexagonal or graph (a ring, and one region apart).
    #[param(default = "torus")]
    topology: String,
    /// The square root of the number of regions.
    #[param(default = 4)]
    side: u32,
    /// How many animals there are at the start.
    #[param(default = 100)]
    animals: u32,
    /// The region in which they all start, in place of a random one each.
    pen: Option<u32>,
    /// The least travel time. Half of the moves take longer.
    #[param(default = 0.0)]
    travel: f64,
    /// Whether they breed and hunt.
    #[param(default = true)]
    mortal: bool,
    /// How the layer is misused at time 2.5.
    misuse: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Animal {
    id: AgentId,
    age: u8,
    /// When its next birthday is due.
    birthday: f64,
    /// Where it left, where it is going and when it gets there.
    journey: Option<(RegionId, RegionId, f64)>,
    arrived: f64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Action {
    Roam,
    Birthday,
    Greet(AgentId),
    /// Always cancelled or put off before it is due.
    Starve,
}

#[derive(Serialize, Deserialize)]
enum Update {
    Census,
    Rain,
    Misuse,
}

#[derive(Counter)]
enum Count {
    /// Animals born after the start.
    Births,
    /// Animals that have died.
    Deaths,
    /// Moves begun.
    Departures,
    /// Moves completed.
    Arrivals,
    /// Birthdays, one for each whole unit of an animal's age up to ten.
    Birthdays,
    /// Those that fell due on a journey.
    Belated,
    /// Interactions carried out.
    Greetings,
    /// Interactions whose partner was gone.
    Missed,
    /// Updates of the environment.
    Showers,
    /// Animals that were rained on.
    Soaked,
    /// Animals in each region at its latest census, in all.
    Census,
}

#[derive(Statistic)]
enum Measured {
    /// The age of each animal that is in a region at the end.
    Age,
    /// The number of each region, at the end.
    Region,
}

/// The start of each animal.
#[derive(Row)]
struct Lives {
    time: f64,
    animal: AgentId,
    region: u32,
}

impl AgentModel for Menagerie {
    type Agent = Animal;
    type Action = Action;
    type Place = Ledger;
    type Update = Update;

    const COUNTERS: &[Column] = Count::ALL;
    const STATISTICS: &[StatisticInfo] = Measured::ALL;
    const TABLES: &[TableInfo] = &[Lives::TABLE];

    fn topology(&self) -> Result<Topology, Error> {
        let (side, ring) = (self.side, self.side.saturating_pow(2).saturating_sub(1));
        Ok(match self.topology.as_str() {
            "square" => Topology::square(side, side, Neighbourhood::Four),
            "square8" => Topology::square(side, side, Neighbourhood::Eight),
            "torus" => Topology::torus(side, side, Neighbourhood::Four),
            "torus8" => Topology::torus(side, side, Neighbourhood::Eight),
            "hexagonal" => Topology::hexagonal(side, side),
            "graph" => Topology::graph(ring + 1, (0..ring).map(|region| (region, (region + 1) % ring))),
            other => return Err(format!("there is no topology {other}").into()),
        }?)
    }

    fn agents(&self) -> u32 {
        self.animals
    }

    fn position(&self, _: AgentId, topology: &Topology, stream: &mut Stream) -> RegionId {
        RegionId(self.pen.unwrap_or_else(|| stream.below(topology.regions())))
    }

    fn until(&self) -> f64 {
        20.0
    }

    fn lookahead(&self) -> f64 {
        self.travel
    }

    fn start_place(&self, site: &mut Site<Self>) {
        site.schedule_update(site.region(), 1.0, Update::Census);
        if site.region() == RegionId(0) {
            site.schedule_update(site.region(), 0.5, Update::Rain);
            if self.misuse.is_some() {
                site.schedule_update(site.region(), 2.5, Update::Misuse);
            }
            if self.mortal {
                self.give_birth(site);
            }
        }
    }

    fn start(&self, scene: &mut Scene<Self>) -> Animal {
        scene.record(Lives { time: scene.now(), animal: scene.id(), region: scene.region().0 });
        scene.place_mut().enter();
        let mut animal = Animal { id: scene.id(), age: 0, birthday: scene.now() + 1.0, journey: None, arrived: 0.0 };
        scene.schedule_at(animal.birthday, Action::Birthday);
        scene.schedule(f64::INFINITY, Action::Starve);
        scene.schedule(1e6, Action::Starve);
        scene.schedule(0.0, Action::Roam);
        if scene.chance(0.2) {
            self.leave(&mut animal, scene);
        }
        animal
    }

    fn act(&self, animal: &mut Animal, action: Action, scene: &mut Scene<Self>) {
        assert_eq!((animal.id, animal.journey), (scene.id(), None));
        match action {
            Action::Roam => self.roam(animal, scene),
            Action::Birthday => {
                assert_eq!(scene.now(), animal.birthday.max(animal.arrived));
                scene.count(Count::Birthdays, 1);
                scene.count(Count::Belated, (scene.now() > animal.birthday).into());
                animal.birthday = (animal.birthday + 1.0).max(scene.now());
                animal.age += 1;
                if animal.age < 10 {
                    scene.schedule_at(animal.birthday, Action::Birthday);
                }
            }
            Action::Greet(friend) => {
                assert_eq!(scene.peek(scene.partner()).id, friend);
                scene.count(Count::Greetings, 1);
                scene.visit(scene.partner(), |_, scene| feed(scene));
            }
            Action::Starve => panic!("a cancelled action was carried out"),
        }
    }

    fn arrive(&self, animal: &mut Animal, from: RegionId, scene: &mut Scene<Self>) {
        assert_eq!(animal.journey.take(), Some((from, scene.region(), scene.now())));
        animal.arrived = scene.now();
        scene.place_mut().enter();
        scene.count(Count::Arrivals, 1);
        check_company(scene, 1);
        // Some only pass through.
        if scene.chance(0.1) {
            self.leave(animal, scene);
        }
    }

    fn miss(&self, _: &mut Animal, partner: AgentId, action: Action, scene: &mut Scene<Self>) {
        assert!(action == Action::Greet(partner) && scene.others().all(|(_, other)| other.id != partner));
        scene.count(Count::Missed, 1);
    }

    fn update(&self, update: Update, site: &mut Site<Self>) {
        check_company(site, 0);
        match update {
            Update::Census => {
                let change = site.place_mut().take_census();
                site.count(Count::Census, change);
                site.schedule_update(site.region(), 1.0, Update::Census);
            }
            Update::Rain => self.rain(site),
            Update::Misuse => misuse::commit(self, site),
        }
    }

    fn place_at_end(&self, _: &Ledger, ending: &mut Ending<Self>) {
        ending.observe(Measured::Region, ending.region().0.into());
    }

    fn agent_at_end(&self, id: AgentId, animal: &Animal, ending: &mut Ending<Self>) {
        assert_eq!(id, animal.id);
        ending.observe(Measured::Age, animal.age.into());
    }

    /// A change of `mortal` brings a shower to every region.
    fn place_at_branch(&self, before: &Self, site: &mut Site<Self>) {
        check_company(site, 0);
        site.count(Count::Showers, (before.mortal != self.mortal).into());
    }

    /// Any change scares every animal away.
    fn agent_at_branch(&self, _: &Self, animal: &mut Animal, scene: &mut Scene<Self>) {
        scene.count(Count::Soaked, 1);
        self.leave(animal, scene);
    }

    fn pictures(&self) -> Vec<Picture> {
        vec![Picture::grid("Animals", self.side, self.side).ink("ground", 0xd9d9d9).ink("animal", 0xd55e00)]
    }

    fn draw_place(&self, _: &Ledger, (column, row): (u32, u32), canvas: &mut Canvas) {
        canvas.cell(0, column, row, 0);
    }

    fn draw_agent(&self, _: &Animal, (column, row): (u32, u32), canvas: &mut Canvas) {
        canvas.cell(0, column, row, 1);
    }
}

impl Menagerie {
    fn roam(&self, animal: &mut Animal, scene: &mut Scene<Self>) {
        check_company(scene, 1);
        feed(scene);
        // Half of the pauses are whole numbers, for ties.
        let pause = if scene.chance(0.5) { scene.exponential(1.0) } else { scene.below(2).into() };
        scene.schedule(pause, Action::Roam);
        let other = scene.random_other();
        assert_eq!(other.is_some(), scene.count_others() > 0);
        match (scene.below(10), other) {
            (0 | 1, Some(friend)) => scene.schedule_with(friend.id(), 0.5, Action::Greet(friend.id())),
            (2, Some(chased)) => scene.visit(chased, |chased, scene| {
                check_company(scene, 2);
                self.leave(chased, scene);
            }),
            (3, Some(prey)) if self.mortal => {
                scene.visit(prey, |_, scene| die(scene));
                assert_eq!(scene.find(prey.id()), None);
            }
            (4, _) if self.mortal && scene.count_others() < 10 => self.give_birth(scene),
            (5, _) if self.mortal => {
                die(scene);
                self.give_birth(scene);
            }
            _ => self.leave(animal, scene),
        }
    }

    fn leave(&self, animal: &mut Animal, scene: &mut Scene<Self>) {
        let Some(next) = scene.random_neighbour() else { return };
        let time = self.travel + if scene.chance(0.5) { 0.0 } else { scene.uniform() / 2.0 };
        animal.journey = Some((scene.region(), next, scene.now() + time));
        scene.move_to(next, time);
        scene.place_mut().leave();
        scene.count(Count::Departures, 1);
    }

    fn give_birth<R>(&self, scene: &mut Scene<Self, R>) {
        let mut born = None;
        let id = scene.spawn(|scene| born.insert(self.start(scene)).clone());
        assert_eq!(born.map(|animal| (animal.id, animal.journey.is_none())), Some((id, scene.find(id).is_some())));
        scene.count(Count::Births, 1);
    }

    fn rain(&self, site: &mut Site<Self>) {
        let (present, mut soaked) = (site.count_others(), 0);
        site.visit_each(
            |_| true,
            |_, scene| {
                soaked += 1;
                if self.mortal && scene.chance(0.2) {
                    die(scene);
                    self.give_birth(scene);
                }
            },
        );
        assert_eq!(soaked, present);
        site.visit_each(|_| false, |_, _| panic!("an animal that failed the test was visited"));
        site.count(Count::Showers, 1);
        site.count(Count::Soaked, soaked.into());
        site.log(format_args!("it rains on {soaked}"));
        let next = site.random_neighbour().unwrap_or(site.region());
        site.schedule_update(next, self.travel.max(1.0), Update::Rain);
    }
}

/// Puts off starving, to beyond the next meal.
fn feed(scene: &mut Scene<Menagerie>) {
    assert_eq!(scene.cancel(Action::Starve), 1);
    scene.schedule(1000.0, Action::Starve);
    assert!(scene.agenda().map(|(time, _)| time).is_sorted());
}

fn die(scene: &mut Scene<Menagerie>) {
    scene.die();
    scene.place_mut().leave();
    scene.count(Count::Deaths, 1);
}

/// Checks the layer's account of who is here against the place's, while this many animals are acting.
fn check_company<R>(scene: &Scene<Menagerie, R>, acting: u32) {
    let others = scene.place().present() - acting;
    assert_eq!((scene.count_others(), scene.others().count() as u32), (others, others));
    assert!(scene.others().all(|(peer, animal)| peer.id() == animal.id));
}

export_agents!(Menagerie);
