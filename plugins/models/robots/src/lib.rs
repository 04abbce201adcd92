//! The exploring robots of "RAMSES: Reversibility-based Agent Modeling and Simulation Environment with
//! Speculation-support", section 4.
//!
//! A robot that enters a region surveys it, which shows the obstacles next to it, and merges maps with the robots
//! there. After a while the robot takes one step towards the nearest part of its frontier. A robot that has no frontier
//! left stays where it is, and still shares its map.

#![forbid(unsafe_code)]

mod cells;
mod map;
mod terrain;

use map::Map;
use terrain::Terrain;
use warphost_sdk::agents::prelude::*;

/// Robots explore a square of regions with obstacles, and merge their maps when they meet.
#[derive(Params)]
struct Robots {
    /// How many robots there are.
    #[param(default = 1000)]
    robots: u32,
    /// The regions along a side of the square.
    #[param(default = 64, min = 1, max = 4096)]
    side: u32,
    /// The probability that a region is an obstacle. At least one is left open.
    #[param(default = 0.2, min = 0.0, max = 1.0)]
    obstacle_share: f64,
    /// The mean of the exponential time that a robot spends in a region.
    #[param(default = 0.75, min = 0.0)]
    stay_time: f64,
    /// The time that a move to the next region takes. It is the lookahead.
    #[param(default = 0.25, min = 0.0)]
    move_time: f64,
    #[param(skip)]
    terrain: Terrain,
}

#[derive(Clone, Serialize, Deserialize)]
struct Step;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Ground {
    is_explored: bool,
}

#[derive(Counter)]
enum Count {
    /// Regions that some robot has been in.
    Explored,
    /// Moves from one region to the next that have been completed.
    Moves,
    /// Times that two robots came to be in one region.
    Meetings,
}

const PICTURE: u32 = 0;

/// The picture's inks, in the order in which they are declared.
enum Ink {
    Obstacle,
    Unexplored,
    Explored,
    Robot,
}

impl AgentModel for Robots {
    type Agent = Map;
    type Action = Step;
    type Place = Ground;
    type Update = ();

    const COUNTERS: &[Column] = Count::ALL;

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        self.terrain = Terrain::new(self.side * self.side, self.obstacle_share, preparation.seed());
        Ok(())
    }

    fn topology(&self) -> Result<Topology, Error> {
        Ok(Topology::square(self.side, self.side, Neighbourhood::Four)?)
    }

    fn agents(&self) -> u32 {
        self.robots
    }

    fn position(&self, _: AgentId, _: &Topology, stream: &mut Stream) -> RegionId {
        self.terrain.random_open(stream)
    }

    fn until(&self) -> f64 {
        500.0
    }

    fn lookahead(&self) -> f64 {
        self.move_time
    }

    fn footprint(&self) -> Footprint {
        let robots = u64::from(self.robots);
        Footprint::events(robots).with_heap(robots * Map::heap_bytes(self.side * self.side))
    }

    fn start(&self, scene: &mut Scene<Self>) -> Map {
        let mut map = Map::blank(scene.topology().regions());
        self.enter(&mut map, scene);
        map
    }

    fn act(&self, map: &mut Map, _: Step, scene: &mut Scene<Self>) {
        if let Some(next) = map.step_to_frontier(scene.region(), scene.topology(), scene.stream()) {
            scene.move_to(next, self.move_time);
        }
    }

    fn arrive(&self, map: &mut Map, _: RegionId, scene: &mut Scene<Self>) {
        scene.count(Count::Moves, 1);
        self.enter(map, scene);
    }

    fn pictures(&self) -> Vec<Picture> {
        let grid = Picture::grid("The regions and the robots in them", self.side, self.side);
        vec![
            grid.ink("obstacle", 0x333333).ink("unexplored", 0xd9d9d9).ink("explored", 0x9ecae1).ink("robot", 0xd55e00),
        ]
    }

    fn draw_place(&self, ground: &Ground, (column, row): (u32, u32), canvas: &mut Canvas) {
        let ink = match ground.is_explored {
            true => Ink::Explored,
            false if self.terrain.is_obstacle(canvas.id().region) => Ink::Obstacle,
            false => Ink::Unexplored,
        };
        canvas.cell(PICTURE, column, row, ink as u32);
    }

    fn draw_agent(&self, _: &Map, (column, row): (u32, u32), canvas: &mut Canvas) {
        canvas.cell(PICTURE, column, row, Ink::Robot as u32);
    }
}

impl Robots {
    fn enter(&self, map: &mut Map, scene: &mut Scene<Self>) {
        let here = scene.region();
        map.survey(here, scene.topology().neighbours(here).filter(|&next| self.terrain.is_obstacle(next)));
        if !scene.place().is_explored {
            scene.place_mut().is_explored = true;
            scene.count(Count::Explored, 1);
        }
        meet(map, scene);
        let stay = scene.exponential(self.stay_time);
        scene.schedule(stay, Step);
    }
}

/// Leaves all the robots of the region with the same map.
fn meet(map: &mut Map, scene: &mut Scene<Robots>) {
    // The robots that were already here have merged their maps, so one map stands for them all.
    let Some((_, theirs)) = scene.others().next() else { return };
    map.merge(theirs);
    if map != theirs {
        scene.visit_each(|_| true, |theirs, _| theirs.merge(map));
    }
    scene.count(Count::Meetings, scene.count_others().into());
}

export_agents!(Robots);
