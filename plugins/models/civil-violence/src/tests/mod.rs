//! The tiles run in lockstep, without a host.

mod one_grid;
mod stragglers;

use crate::agent::{Agent, Border};
use crate::rules::Rules;
use crate::scene::Scene;
use crate::tiling::Tiling;

/// Rules with a cop for every ten citizens.
fn rules(seed: u64, side: u32, vision: u32, density: f64) -> Rules {
    let citizens = (density * f64::from(side * side)) as u32;
    Rules { seed, side, vision, citizens, cops: citizens / 10, legitimacy: 0.82, max_jail: 5 }
}

struct World {
    tiling: Tiling,
    tiles: Vec<Vec<Agent>>,
    /// The number of the next step.
    step: u64,
}

impl World {
    fn new(rules: Rules, tile: u32) -> Self {
        let tiling = Tiling::new(rules, tile).unwrap();
        Self { tiles: (0..tiling.count()).map(|tile| tiling.initial_agents(tile)).collect(), tiling, step: 1 }
    }

    fn inboxes(&self) -> Vec<Vec<Border>> {
        let mut inboxes = vec![Vec::new(); self.tiles.len()];
        for (from, agents) in (0..).zip(&self.tiles) {
            self.tiling.borders(from, agents).for_each(|(to, border)| inboxes[to as usize].push(border));
        }
        inboxes
    }

    fn scene(&self, tile: u32, inbox: &[Border]) -> Scene<'_> {
        Scene::new(&self.tiling, tile, self.step_rules(), &self.tiles[tile as usize], inbox)
    }

    fn step_rules(&self) -> crate::rules::StepRules<'_> {
        self.tiling.rules.step_rules(self.tiling.rules.seed, self.step)
    }

    fn advance(&mut self) {
        self.tiles = (0..).zip(self.inboxes()).map(|(tile, inbox)| self.scene(tile, &inbox).outcome()).collect();
        self.step += 1;
    }

    /// All agents, in order of their numbers.
    fn agents(&self) -> Vec<Agent> {
        let mut agents = self.tiles.concat();
        agents.sort_by_key(|agent| agent.number());
        agents
    }
}
