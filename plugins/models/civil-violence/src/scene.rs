//! One step of one tile. Every agent acts on the state that the previous step left.

use crate::agent::{Agent, Border, Role};
use crate::rules::StepRules;
use crate::tiling::Tiling;
use crate::window::{Spot, Window};

/// An agent in the window.
#[derive(Clone, Copy)]
pub(crate) struct Actor {
    pub(crate) agent: Agent,
    pub(crate) spot: Spot,
    /// The tile that the agent belongs to.
    pub(crate) from: u32,
    /// The number of the border that the agent came in, counted from 1; or 0 for the tile's own agents.
    border: u32,
    /// The next actor in the same cell, encoded as [`Cell::occupant`] is. There is one only if a tile has sent two
    /// borders.
    below: u32,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// One more than the index of an actor here, or 0.
    occupant: u32,
    /// One more than the index of the actor that gets to move here, or 0.
    winner: u32,
    has_cop: bool,
    has_active: bool,
    has_arrest: bool,
}

/// A window with its agents in it, and their moves and arrests settled.
pub(crate) struct Scene<'a> {
    pub(crate) window: Window<'a>,
    pub(crate) step_rules: StepRules<'a>,
    pub(crate) actors: Vec<Actor>,
    /// The cell that each actor aims at, which is its own if it stays.
    aims: Vec<u32>,
    cells: Vec<Cell>,
    has_doubles: bool,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(
        tiling: &'a Tiling,
        tile: u32,
        step_rules: StepRules<'a>,
        agents: &[Agent],
        inbox: &[Border],
    ) -> Self {
        let window = Window::new(tiling, tile);
        let mut cells = vec![Cell::default(); window.cells()];
        let foreign: usize = inbox.iter().map(|border| border.agents.len()).sum();
        let mut actors = Vec::with_capacity(agents.len() + foreign);
        let mut enter = |agent: Agent, spot: Spot, from, border| {
            let cell = &mut cells[spot.cell];
            actors.push(Actor { agent, spot, from, border, below: cell.occupant });
            cell.occupant = actors.len() as u32;
            cell.has_cop |= agent.role() == Role::Cop;
            cell.has_active |= agent.role() == Role::Active;
        };
        for &agent in agents {
            window.locate(agent, |spot| enter(agent, spot, tile, 0));
        }
        for (number, border) in (1..).zip(inbox) {
            window.unpack(border, |agent, spot| enter(agent, spot, border.from, number));
        }
        let has_doubles = (1..inbox.len()).any(|at| inbox[..at].iter().any(|other| other.from == inbox[at].from));
        let aims = actors.iter().map(|actor| actor.spot.cell as u32).collect();
        let mut scene = Self { window, step_rules, actors, aims, cells, has_doubles };
        scene.settle();
        scene
    }

    fn settle(&mut self) {
        let mut spare = Vec::new();
        for (index, actor) in self.actors.iter().enumerate() {
            let (agent, at) = (actor.agent, actor.spot.cell);
            if !(agent.is_free() && self.window.is_near(actor.spot)) {
                continue;
            }
            if agent.role() == Role::Cop {
                let draw = self.step_rules.arrest_draw(agent);
                if let Some(cell) = self.window.find(at, draw, &mut spare, |cell| self.cells[cell].has_active) {
                    self.cells[cell].has_arrest = true;
                }
            }
            let draw = self.step_rules.move_draw(agent);
            if let Some(aim) = self.window.find(at, draw, &mut spare, |cell| self.is_open(cell, actor)) {
                self.aims[index] = aim as u32;
                let rival = self.actor(self.cells[aim].winner);
                if rival.is_none_or(|rival| (draw, agent) > (self.step_rules.move_draw(rival.agent), rival.agent)) {
                    self.cells[aim].winner = index as u32 + 1;
                }
            }
        }
    }

    #[inline]
    fn actor(&self, link: u32) -> Option<&Actor> {
        self.actors.get((link as usize).wrapping_sub(1))
    }

    /// Whether a cell is empty to an actor. Two borders from one tile are rival accounts of that tile, so their agents
    /// do not see each other. This lets each border be judged alone.
    #[inline]
    pub(crate) fn is_open(&self, cell: usize, to: &Actor) -> bool {
        let top = self.cells[cell].occupant;
        let mut occupants = std::iter::successors(self.actor(top), |actor| self.actor(actor.below));
        top == 0 || self.has_doubles && occupants.all(|other| other.from == to.from && other.border != to.border)
    }

    /// How many cops and active citizens are in sight of a cell.
    #[inline]
    pub(crate) fn look(&self, from: usize) -> [u32; 2] {
        self.window.around(from).map(|cell| self.cells[cell]).fold([0, 0], |[cops, actives], cell| {
            [cops + u32::from(cell.has_cop), actives + u32::from(cell.has_active)]
        })
    }

    pub(crate) fn has_cop(&self, cell: usize) -> bool {
        self.cells[cell].has_cop
    }

    /// The actors that end the step in the tile, each with the cell that it ends in.
    #[inline]
    pub(crate) fn residents(&self) -> impl Iterator<Item = (&Actor, usize)> {
        (1..).zip(self.actors.iter().zip(&self.aims)).filter_map(|(link, (actor, &aim))| {
            let cell = if self.cells[aim as usize].winner == link { aim as usize } else { actor.spot.cell };
            self.window.is_inside(cell).then_some((actor, cell))
        })
    }

    /// The tile's agents after the step, in an order that does not depend on the order of the inbox.
    pub(crate) fn outcome(&self) -> Vec<Agent> {
        let (mut agents, mut stayed) = (Vec::with_capacity(self.actors.len()), 0);
        for (actor, cell) in self.residents() {
            let was = actor.spot.cell;
            let role = self.step_rules.next_role(actor.agent, self.cells[was].has_arrest, || self.look(was));
            agents.push(Agent::new(actor.agent.number(), self.window.place(cell), role));
            stayed += usize::from(actor.border == 0);
        }
        agents[stayed..].sort_unstable();
        agents
    }
}
