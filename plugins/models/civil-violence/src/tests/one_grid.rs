//! Tiles against the same rules on one plain grid.

use std::collections::{BTreeMap, BTreeSet};

use warphost_sdk::libm;

use super::{World, rules};
use crate::agent::{Agent, Role};
use crate::rules::Rules;

fn plain_step(rules: &Rules, step: u64, agents: &[Agent]) -> Vec<Agent> {
    let (step_rules, sight) = (rules.step_rules(rules.seed, step), rules.sight());
    let grid: BTreeMap<_, _> = agents.iter().map(|agent| (agent.place(), agent.role())).collect();
    assert_eq!(grid.len(), agents.len(), "two agents share a cell");
    let seen_by = |agent: Agent| -> Vec<[u32; 2]> {
        let wrap = |at: u32, by: i32| (at as i32 + by).rem_euclid(rules.side as i32) as u32;
        sight.iter().map(|&[across, down]| [wrap(agent.place()[0], across), wrap(agent.place()[1], down)]).collect()
    };
    let holds = |place: [u32; 2], role| grid.get(&place) == Some(&role);
    let (mut raided, mut claims) = (BTreeSet::new(), BTreeMap::<_, Vec<_>>::new());
    for &agent in agents.iter().filter(|agent| agent.is_free()) {
        if agent.role() == Role::Cop {
            raided.extend(crate::draws::find(step_rules.arrest_draw(agent), &mut seen_by(agent), |place| {
                holds(place, Role::Active)
            }));
        }
        if let Some(aim) =
            crate::draws::find(step_rules.move_draw(agent), &mut seen_by(agent), |place| !grid.contains_key(&place))
        {
            claims.entry(aim).or_default().push(agent);
        }
    }
    let winner = |rivals: Vec<Agent>| rivals.into_iter().max_by_key(|&agent| step_rules.move_draw(agent)).unwrap();
    let moves: BTreeMap<_, _> = claims.into_iter().map(|(aim, rivals)| (winner(rivals), aim)).collect();
    let next = |&agent: &Agent| {
        let count = |role| seen_by(agent).into_iter().filter(|&place| holds(place, role)).count() as u32;
        let role =
            step_rules.next_role(agent, raided.contains(&agent.place()), || [Role::Cop, Role::Active].map(count));
        Agent::new(agent.number(), moves.get(&agent).copied().unwrap_or(agent.place()), role)
    };
    agents.iter().map(next).collect()
}

#[test]
fn every_tiling_gives_what_one_grid_does() {
    let mut roles = BTreeSet::new();
    for (side, vision) in [(3, 1), (5, 2), (6, 1), (13, 2), (20, 1), (31, 2), (29, 3), (31, 5)] {
        for density in [0.1, 0.5, 0.9] {
            let rules = rules(side.into(), side, vision, density);
            let mut worlds = [1, 7, side / 2, side, 1000].map(|tile| World::new(rules, tile));
            let mut agents = worlds[0].agents();
            assert!(agents.iter().map(|agent| agent.number()).eq(0..rules.citizens + rules.cops));
            for step in 1..30 {
                agents = plain_step(&rules, step, &agents);
                roles.extend(agents.iter().map(|agent| agent.role().index()));
                for world in &mut worlds {
                    world.advance();
                    assert!(world.agents() == agents, "step {step} of {rules:?} in {} tiles", world.tiles.len());
                }
            }
        }
    }
    assert_eq!(roles.len(), 4);
}

#[test]
fn a_citizen_weighs_whole_cops_for_each_active() {
    let rules = rules(1, 100, 2, 0.7);
    let step_rules = rules.step_rules(rules.seed, 1);
    let share = |seen| {
        let citizens = (0..100_000).map(|number| Agent::new(number, [0, 0], Role::Quiet));
        citizens.filter(|&citizen| step_rules.next_role(citizen, false, || seen) == Role::Active).count() as f64 / 1e5
    };
    // At no risk, a citizen rebels if its hardship H is above 5/9. At an arrest probability of 0.9, the share that
    // rebel is the area of the triangle under the risk aversion R = (0.18 H - 0.1) / 0.9.
    for (seen, wanted) in [([0, 0], 4.0 / 9.0), ([2, 2], 4.0 / 9.0), ([1, 0], 0.0198), ([3, 1], 0.0198)] {
        assert!((share(seen) - wanted).abs() < 0.01 * libm::sqrt(wanted), "{} with {seen:?}", share(seen));
    }
}

#[test]
fn a_sentence_is_from_one_step_to_the_longest() {
    for (max_jail, wanted) in [(0, 0..=0), (1, 1..=1), (5, 1..=5)] {
        let rules = Rules { max_jail, ..rules(1, 100, 2, 0.7) };
        let step_rules = rules.step_rules(rules.seed, 1);
        let served = |number| {
            let next =
                |role, is_arrested| step_rules.next_role(Agent::new(number, [0, 0], role), is_arrested, || [0, 0]);
            let roles = std::iter::successors(Some(next(Role::Active, true)), |&role| Some(next(role, false)));
            roles.take_while(|&role| role != Role::Quiet).count()
        };
        assert!((0..200).map(served).collect::<BTreeSet<_>>().into_iter().eq(wanted));
    }
}
