//! Deciding which late borders are harmless: those with which a step has the same outcome as without.
//!
//! The summary marks the cells that the outcome was read from. A border is harmless if none of its agents stands in a
//! cell marked for its kind, and none could aim at the tile or at a cell that one of the tile's agents wants, whatever
//! other borders there are. No set of such borders changes anything that was read, so they are harmless together.

use warphost_sdk::prelude::*;

use crate::agent::{Agent, Border, Role};
use crate::rules::StepRules;
use crate::scene::Scene;
use crate::tiling::Tiling;
use crate::window::{Window, covers};

/// Marks an occupied cell of the tile that is in sight from outside.
const HELD: u8 = 1;
/// Marks a cell outside the tile that one of the tile's agents aims at.
const WANTED: u8 = 2;
/// Marks a cell in which any agent would affect the outcome.
const ANYBODY: u8 = 4;
/// Marks a cell in which a cop would affect the outcome.
const COP: u8 = 8;
/// Marks a cell in which an active citizen would affect the outcome.
const ACTIVE: u8 = 16;

/// The marked cells of a window: each one's distance from the previous marked cell, and its marks.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summary(Vec<(u32, u8)>);

impl Summary {
    pub(crate) fn of(scene: &Scene) -> Self {
        let mut marks = vec![0; scene.window.cells()];
        mark_moves(scene, &mut marks);
        mark_roles(scene, &mut marks);
        let mut last = 0;
        let marked = (0..).zip(marks).filter(|&(_, marks)| marks != 0);
        Self(marked.map(|(cell, marks)| (cell - std::mem::replace(&mut last, cell), marks)).collect())
    }

    /// Whether the summarized step comes out the same with a border as without it.
    pub(crate) fn is_harmless(&self, tiling: &Tiling, tile: u32, step_rules: &StepRules, border: &Border) -> bool {
        let window = Window::new(tiling, tile);
        let (mut marks, mut cell) = (vec![0; window.cells()], 0);
        for &(skip, mark) in &self.0 {
            cell += skip as usize;
            marks[cell] = mark;
        }
        let (mut is_held, mut is_relevant) = (vec![false; window.cells()], false);
        window.unpack(border, |agent, spot| {
            is_held[spot.cell] = true;
            is_relevant |= marks[spot.cell] & relevant_marks(agent) != 0;
        });
        let mut spare = Vec::new();
        window.unpack(border, |agent, spot| {
            if !is_relevant && agent.is_free() && window.is_near(spot) {
                let mover = Mover { from: border.from, cell: spot.cell, draw: step_rules.move_draw(agent) };
                is_relevant = mover.may_intrude(&window, &marks, &mut spare, |cell| !is_held[cell]);
            }
        });
        !is_relevant
    }
}

/// The marks of the cells in which this agent would affect the outcome just by standing there.
fn relevant_marks(agent: Agent) -> u8 {
    match agent.role() {
        Role::Cop => ANYBODY | COP,
        Role::Active => ANYBODY | ACTIVE,
        Role::Quiet | Role::Jailed(_) => ANYBODY,
    }
}

/// A free agent of another tile.
struct Mover {
    from: u32,
    cell: usize,
    draw: Draw,
}

impl Mover {
    /// Whether the agent might aim at a cell of the tile, or at a cell marked `WANTED`. `is_open` is asked only about
    /// the cells of the agent's own tile, which its border settles. A third tile's cells may be open or not.
    fn may_intrude(
        &self,
        window: &Window,
        marks: &[u8],
        spare: &mut Vec<isize>,
        is_open: impl Fn(usize) -> bool,
    ) -> bool {
        let (home, mut intrudes) = (window.tiling.area(self.from), false);
        window.find(self.cell, self.draw, spare, |cell| {
            let is_home = covers(&home, window.place(cell));
            if marks[cell] & HELD != 0 || is_home && !is_open(cell) {
                return false;
            }
            intrudes = window.is_inside(cell) || marks[cell] & WANTED != 0;
            intrudes || is_home
        });
        intrudes
    }
}

/// Marks the cells that decided where the agents end up.
fn mark_moves(scene: &Scene, marks: &mut [u8]) {
    let (window, mut spare) = (&scene.window, Vec::new());
    // The tile's own agents come first, so that `HELD` and `WANTED` are complete when the others need them.
    for actor in scene.actors.iter().filter(|actor| window.is_near(actor.spot)) {
        let (at, is_own) = (actor.spot.cell, actor.from == window.tile);
        if is_own {
            if window.is_deep(at) {
                continue;
            }
            marks[at] |= HELD;
        }
        let mover = Mover { from: actor.from, cell: at, draw: scene.step_rules.move_draw(actor.agent) };
        let is_open = |cell| scene.is_open(cell, actor);
        if !(actor.agent.is_free() && (is_own || mover.may_intrude(window, marks, &mut spare, is_open))) {
            continue;
        }
        let home = window.tiling.area(actor.from);
        window.find(at, mover.draw, &mut spare, |cell| {
            if !window.is_inside(cell) && !covers(&home, window.place(cell)) {
                marks[cell] |= if is_own && is_open(cell) { ANYBODY | WANTED } else { ANYBODY };
            }
            is_open(cell)
        });
    }
}

/// Marks the cells that decided which of the tile's agents rebel or are arrested.
fn mark_roles(scene: &Scene, marks: &mut [u8]) {
    let window = &scene.window;
    let mut mark_around = |cell, mark| {
        if !window.is_deep(cell) {
            window.around(cell).filter(|&seen| !window.is_inside(seen)).for_each(|seen| marks[seen] |= mark);
        }
    };
    for (actor, _) in scene.residents() {
        let (at, is_active) = (actor.spot.cell, actor.agent.role() == Role::Active);
        if is_active || scene.step_rules.is_aggrieved(actor.agent) {
            // With no cop in sight there is no risk, however few the actives are.
            let [cops, _] = scene.look(at);
            mark_around(at, if cops == 0 { COP } else { COP | ACTIVE });
        }
        if is_active {
            window.around(at).filter(|&cell| scene.has_cop(cell)).for_each(|cop| mark_around(cop, ACTIVE));
        }
    }
}
