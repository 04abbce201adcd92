//! Steps on the inboxes that speculation makes.

use std::collections::BTreeSet;

use warphost_sdk::prelude::*;

use super::{World, rules};
use crate::TILE_IN_SIGHTS;
use crate::agent::{Agent, Border, Role};
use crate::rules::Rules;
use crate::summary::Summary;
use crate::window::covers;

/// Borders for each tile: the true ones, some twice, and some from other histories, in which anybody may be anywhere.
fn possible_borders(world: &World, stream: &mut Stream) -> Vec<Vec<Border>> {
    let mut inboxes = world.inboxes();
    for inbox in &mut inboxes {
        let twice: Vec<_> = inbox.iter().filter(|_| stream.chance(0.1)).cloned().collect();
        inbox.extend(twice);
    }
    let rules = world.tiling.rules;
    for from in (0..world.tiling.count()).flat_map(|from| [from; 3]) {
        let [columns, rows] = world.tiling.area(from);
        let stranger = |stream: &mut Stream| {
            let place = [&columns, &rows].map(|span| span.start + stream.below(span.end - span.start));
            let role = [Role::Quiet, Role::Active, Role::Jailed(2), Role::Cop][stream.below(4) as usize];
            Agent::new(stream.below(rules.citizens + rules.cops), place, role)
        };
        let agents: Vec<_> = (0..=stream.below(3)).map(|_| stranger(stream)).collect();
        world.tiling.borders(from, &agents).for_each(|(to, border)| inboxes[to as usize].push(border));
    }
    inboxes
}

/// Checks every tile at 60 steps, with the borders that it might be sent.
fn speculate(mut check: impl FnMut(&World, u32, &[Border], &mut Stream)) {
    let mut stream = Stream::new(1, EntityId::default());
    for (side, vision, tile) in [(6, 1, 3), (13, 1, 3), (16, 1, 5), (13, 2, 6), (25, 2, 6), (28, 3, 9)] {
        for (density, legitimacy) in [(0.05, 0.0), (0.15, 0.5), (0.3, 0.82), (0.7, 0.5)] {
            let rules = rules(stream.below(1000).into(), side, vision, density);
            let mut world = World::new(Rules { legitimacy, cops: rules.citizens / 3, max_jail: 2, ..rules }, tile);
            for _ in 0..60 {
                for (tile, borders) in (0..).zip(possible_borders(&world, &mut stream)) {
                    check(&world, tile, &borders, &mut stream);
                }
                world.advance();
            }
        }
    }
}

#[test]
fn harmless_borders_come_and_go_in_any_combination() {
    let (mut added, mut dropped) = (0, 0);
    speculate(|world, tile, borders, stream| {
        for share in [0.0, 0.15, 0.5, 1.0] {
            let was_there: Vec<_> = borders.iter().map(|_| stream.chance(share)).collect();
            let pick = |is_there: &[bool]| -> Vec<Border> {
                borders.iter().zip(is_there).filter(|(_, is_there)| **is_there).map(|pair| pair.0.clone()).collect()
            };
            let scene = world.scene(tile, &pick(&was_there));
            let (summary, wanted) = (Summary::of(&scene), scene.outcome());
            let is_harmless = |border| summary.is_harmless(&world.tiling, tile, &world.step_rules(), border);
            let harmless: Vec<_> = (0..borders.len()).filter(|&at| is_harmless(&borders[at])).collect();
            for flips in [0.3, 0.6, 1.0] {
                let mut is_there = was_there.clone();
                for &at in harmless.iter().filter(|_| stream.chance(flips)) {
                    is_there[at] ^= true;
                    *(if is_there[at] { &mut added } else { &mut dropped }) += 1;
                }
                // The sends and counts follow from the agents.
                let got = world.scene(tile, &pick(&is_there)).outcome();
                assert_eq!(got, wanted, "tile {tile} at step {} of {:?}", world.step, world.tiling.rules);
            }
        }
    });
    assert!(added > 100_000 && dropped > 100_000, "{added} and {dropped}");
}

#[test]
fn any_inbox_leaves_each_agent_a_cell_of_its_own() {
    speculate(|world, tile, borders, stream| {
        let mut inbox: Vec<_> = borders.iter().filter(|_| stream.chance(0.7)).cloned().collect();
        for border in &mut inbox {
            if stream.chance(0.1) {
                border.from = stream.below(world.tiling.count() + 2);
            }
        }
        let agents = world.scene(tile, &inbox).outcome();
        let places: BTreeSet<_> = agents.iter().map(|agent| agent.place()).collect();
        assert_eq!(places.len(), agents.len());
        assert!(places.into_iter().all(|place| covers(&world.tiling.area(tile), place)));
    });
}

/// The shares of a run's borders that are judged harmless when they come late, and that make no difference alone.
fn harmless_shares(rules: Rules, tile: u32) -> [f64; 2] {
    let (mut world, mut all, mut judged, mut idle) = (World::new(rules, tile), 0.0, 0.0, 0.0);
    while all < 20_000.0 {
        for (tile, inbox) in (0..).zip(world.inboxes()) {
            let wanted = world.scene(tile, &inbox).outcome();
            for late in 0..inbox.len() {
                let scene = world.scene(tile, &[&inbox[..late], &inbox[late + 1..]].concat());
                judged +=
                    f64::from(Summary::of(&scene).is_harmless(&world.tiling, tile, &world.step_rules(), &inbox[late]));
                idle += f64::from(scene.outcome() == wanted);
                all += 1.0;
            }
        }
        world.advance();
    }
    [judged / all, idle / all]
}

#[test]
fn few_harmless_borders_are_missed() {
    for (vision, density, least) in [(1, 0.02, 0.89), (1, 0.1, 0.78), (1, 0.3, 0.55), (2, 0.02, 0.84), (2, 0.1, 0.65)] {
        let rules = Rules { max_jail: 30, ..rules(1, 120, vision, density) };
        let [judged, idle] = harmless_shares(rules, TILE_IN_SIGHTS * vision);
        assert!(judged >= least && judged <= idle, "{judged} of {idle} with {rules:?}");
    }
}
