//! Model I of Epstein's "Modeling Civil Violence", cut into tiles as in "Improving the Performance of Optimistic Time
//! Management Mechanism with Sub-State Saving", section 4.
//!
//! An entity is a tile. The borders that a tile receives tell it enough to settle every move and arrest that touches
//! it, and its neighbours settle them alike from the same draws. So no agent is handed over: one tile drops an agent as
//! the other takes it up.

#![forbid(unsafe_code)]

mod agent;
mod draws;
mod rules;
mod scene;
mod summary;
#[cfg(test)]
mod tests;
mod tiling;
mod window;

use std::sync::Arc;

use agent::{Agent, Border, tally};
use rules::Rules;
use scene::Scene;
use summary::Summary;
use tiling::{DEPTH, Tiling};
use warphost_sdk::model::Chart;
use warphost_sdk::prelude::*;

/// The default side of a tile, in multiples of the vision. Larger tiles repeat less of their neighbours' work, but more
/// of their borders have somebody crossing, and so are not harmless.
const TILE_IN_SIGHTS: u32 = 8;

/// Citizens rebel when their grievance outweighs the risk, and cops arrest them.
#[derive(Params)]
struct CivilViolence {
    /// The cells along a side of the torus.
    #[param(default = 240, min = 3, max = 4096)]
    side: u32,
    /// The share of the cells that hold citizens.
    #[param(default = 0.7, min = 0.0, max = 1.0)]
    density: f64,
    /// The share of the cells that hold cops.
    #[param(default = 0.04, min = 0.0, max = 1.0)]
    cop_density: f64,
    /// The radius, in cells, within which agents see and move.
    #[param(default = 2, min = 1, max = 100)]
    vision: u32,
    /// How legitimate the citizens think their rulers.
    #[param(default = 0.82, min = 0.0, max = 1.0)]
    legitimacy: f64,
    /// The longest sentence, in steps.
    #[param(default = 30, max = 65000)]
    max_jail: u32,
    /// The least cells along a side of a tile; 0 means 8 times the vision. The counters do not depend on it.
    #[param(default = 0)]
    tile: u32,
    #[param(skip)]
    tiling: Option<Tiling>,
}

/// A tile's state. The agents are in shared slices, which make the copy before each event cheap.
#[derive(Clone, Serialize, Deserialize)]
struct Tile {
    agents: Arc<[Agent]>,
    inbox: Vec<Border>,
}

/// A tile's events. `Border` is first, so that a step finds the borders that are due at the same time.
#[derive(Serialize, Deserialize)]
enum Event {
    Border(Border),
    Step,
}

#[derive(Clone, Copy, Counter)]
enum Count {
    /// Free citizens who are not rebelling.
    Quiet,
    /// Citizens who are rebelling.
    Active,
    /// Citizens in jail.
    Jailed,
}

impl CivilViolence {
    fn tiling(&self) -> &Tiling {
        self.tiling.as_ref().expect("the model has been prepared")
    }

    /// Counts the change in a tile's agents, sends its borders to its neighbours, and schedules its next step.
    fn finish_step(&self, before: &[Agent], after: &[Agent], cx: &mut Context<Self>) {
        let changes = tally(after).into_iter().zip(tally(before)).map(|(after, before)| after - before);
        for (counter, change) in [Count::Quiet, Count::Active, Count::Jailed].into_iter().zip(changes) {
            if change != 0 {
                cx.count(counter, change);
            }
        }
        for (to, border) in self.tiling().borders(cx.region().0, after) {
            cx.send(cx.entity(to), 1.0, Event::Border(border));
        }
        cx.send(cx.id(), 1.0, Event::Step);
    }
}

impl Model for CivilViolence {
    type State = Tile;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        let Self { side, density, cop_density, vision, legitimacy, max_jail, .. } = *self;
        if density + cop_density > 1.0 + f64::EPSILON {
            return Err(format!("density={density} and cop_density={cop_density} add up to more than 1").into());
        }
        if side <= 2 * vision {
            let least = 2 * vision + 1;
            return Err(format!("vision={vision} reaches around side={side}; the side must be at least {least}").into());
        }
        let border = DEPTH * vision;
        if self.tile == 0 {
            self.tile = TILE_IN_SIGHTS * vision;
        } else if self.tile < border {
            preparation.note(format!("tile={} is enlarged to {border}, the border for vision={vision}", self.tile));
            self.tile = border;
        }
        let cells = side * side;
        let citizens = libm::round(density * f64::from(cells)) as u32;
        let cops = (libm::round(cop_density * f64::from(cells)) as u32).min(cells - citizens);
        let rules = Rules { seed: preparation.seed(), side, vision, citizens, cops, legitimacy, max_jail };
        self.tiling = Some(Tiling::new(rules, self.tile)?);
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.tiling().count()
    }

    fn time_unit(&self) -> &str {
        "steps"
    }

    fn until(&self) -> f64 {
        300.0
    }

    fn lookahead(&self) -> f64 {
        1.0
    }

    fn links(&self) -> Option<Links> {
        Some(self.tiling().links())
    }

    fn footprint(&self) -> Footprint {
        let (rules, tiles) = (self.tiling().rules, u64::from(self.entities()));
        // An agent is stored in its tile and in borders, so the copies grow as a window's area does over its tile's.
        let width = u64::from(self.tile.min(self.side));
        let window = width + u64::from(2 * DEPTH * self.vision);
        let copies = u64::from(rules.citizens + rules.cops) * window.pow(2) / width.pow(2);
        Footprint::events(9 * tiles).with_heap(copies * size_of::<Agent>() as u64)
    }

    fn start(&self, cx: &mut Context<Self>) -> Tile {
        let agents = self.tiling().initial_agents(cx.region().0);
        self.finish_step(&[], &agents, cx);
        Tile { agents: agents.into(), inbox: Vec::new() }
    }

    fn handle(&self, tile: &mut Tile, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Border(border) => tile.inbox.push(border),
            Event::Step => {
                let step_rules = self.tiling().rules.step_rules(cx.seed(), cx.now() as u64);
                let scene = Scene::new(self.tiling(), cx.region().0, step_rules, &tile.agents, &tile.inbox);
                let seed = cx.seed();
                cx.summarize(|| (seed, Summary::of(&scene)));
                let agents = scene.outcome();
                self.finish_step(&tile.agents, &agents, cx);
                tile.agents = agents.into();
                tile.inbox.clear();
            }
        }
    }

    fn is_harmless(&self, straggler: Straggler<Self>) -> bool {
        let Event::Border(border) = &straggler.event else { return false };
        let (seed, summary): (u64, Summary) = straggler.summary();
        let step_rules = self.tiling().rules.step_rules(seed, straggler.time as u64);
        summary.is_harmless(self.tiling(), straggler.to.region.0, &step_rules, border)
    }

    fn shared_charts(&self) -> Vec<Chart> {
        vec![Chart::new("Citizens", [Count::Quiet, Count::Active, Count::Jailed])]
    }

    fn pictures(&self) -> Vec<Picture> {
        let picture = Picture::grid("Citizens and cops", self.side, self.side);
        vec![picture.ink("quiet", 0x9ecae1).ink("active", 0xd55e00).ink("jailed", 0x999999).ink("cops", 0x08306b)]
    }

    fn draw(&self, tile: &Tile, canvas: &mut Canvas) {
        for agent in tile.agents.iter() {
            let [column, row] = agent.place();
            canvas.cell(0, column, row, agent.role().index() as u32);
        }
    }
}

export_model!(CivilViolence);
