//! Vehicles never overlap, vanish or double, and no order matters.

use super::*;
use crate::driving::CAR;

/// Checks that bodies are apart, with their rears in the lanes before, and that every trip is in one place.
fn check(world: &World) {
    let (vehicles, mut fronts) = (world.vehicles(), Vec::new());
    for Vehicle { body, came_from, .. } in &vehicles {
        let road = world.town.roads.get(body.lane.road());
        assert!(body.front >= 0.0 && (0.0..=road.limit).contains(&body.speed) && body.lane.index() < road.lanes);
        fronts.push((body.lane, body.front));
        if body.front < CAR && *came_from != body.lane {
            fronts.push((*came_from, world.town.roads.get(came_from.road()).length + body.front));
        }
    }
    fronts.sort_by(|a, b| a.partial_cmp(b).unwrap());
    for pair in fronts.windows(2) {
        assert!(pair[0].0 != pair[1].0 || pair[1].1 - pair[0].1 >= CAR, "step {}: {pair:?}", world.step);
    }
    let trips = vehicles.iter().map(|vehicle| vehicle.trip).chain(world.waiting());
    let mut numbers: Vec<u32> = trips.map(|trip| trip.vehicle).collect();
    assert_eq!(numbers.len() + world.arrivals.len(), world.departed, "step {}", world.step);
    numbers.sort_unstable();
    assert!(numbers.windows(2).all(|pair| pair[0] != pair[1]), "step {}", world.step);
}

/// Checks every step, and that nobody passes through another or reverses. Returns the changes of lane.
fn run_checked(world: &mut World, steps: u32) -> usize {
    let mut changes = 0;
    for _ in 0..steps {
        let before = world.vehicles();
        world.advance();
        check(world);
        let after = world.by_number();
        let later = |old: &Vehicle| after.get(&old.trip.vehicle).filter(|new| new.trip == old.trip).map(|new| new.body);
        for (at, old) in before.iter().enumerate() {
            let Some(new) = later(old) else { continue };
            assert!(new.front >= old.body.front);
            changes += usize::from(new.lane != old.body.lane);
            let leader = before.get(at + 1).filter(|leader| leader.body.lane == old.body.lane);
            assert!(leader.is_none_or(|leader| new.front <= leader.body.front - CAR));
        }
    }
    changes
}

#[test]
fn nobody_overlaps_on_short_roads_and_at_merges() {
    for (seed, step) in (0..8).zip([0.5, 0.5, 0.3, 1.0, 2.0].into_iter().cycle()) {
        let mut world = World::new(tangle(seed, Rules { step, patience: 20.0, ..RULES }));
        let changes = run_checked(&mut world, 1000);
        assert!(changes > 10 && world.arrivals.len() > 100, "seed {seed}: {changes}, {}", world.arrivals.len());
    }
}

#[test]
fn a_packed_grid_keeps_all_of_its_vehicles() {
    let mut world = World::new(grid([3, 3], 1500, Rules { patience: 10.0, ..RULES }));
    run_checked(&mut world, 1500);
    assert_eq!(world.departed - world.arrivals.len(), 1500);
    assert!(world.arrivals.len() > 500 && world.vehicles().len() > 500);
}

#[test]
fn neither_the_regions_nor_their_order_change_anything() {
    let towns: [&dyn Fn(Rules) -> Town; 4] =
        [&|rules| grid([5, 4], 600, rules), &|rules| tangle(11, rules), &|rules| tangle(12, rules), &|rules| {
            tangle(13, Rules { step: 0.8, ..rules })
        }];
    for town in towns {
        let mut worlds = [100, 1, 1, 2].map(|block| World::new(town(Rules { block, patience: 20.0, ..RULES })));
        worlds[2].is_reversed = true;
        assert!(worlds[0].districts.len() == 1 && worlds[1].districts.len() > 1);
        for step in 0..800 {
            worlds.iter_mut().for_each(World::advance);
            let wanted = worlds[0].vehicles();
            assert!(worlds[1..].iter().all(|world| world.vehicles() == wanted), "step {step}");
        }
        worlds.iter_mut().for_each(|world| world.arrivals.sort_unstable());
        assert!(worlds.iter().all(|world| world.arrivals == worlds[0].arrivals));
    }
}

/// A short one-way ring that four roads feed. Every trip goes most of the way round.
fn roundabout(patience: f64) -> World {
    let ring = (0..4).map(|at| (at + 1, (at + 1) % 4 + 1, 1, 30.0, 3.0));
    let links: Vec<_> = ring.chain((1..=4).map(|node| (node + 4, node, 1, 100.0, 10.0))).collect();
    let flows: Vec<_> = (0..4).map(|at| (at + 5, (at + 3) % 4 + 1, 600.0)).collect();
    World::new(build(&net(1, &links), &flows, Rules { patience, ..RULES }).town)
}

#[test]
fn a_ring_locks_without_the_jam_rule() {
    let mut world = roundabout(1e6);
    run_checked(&mut world, 3000);
    let arrived = world.arrivals.len();
    run_checked(&mut world, 1000);
    assert_eq!((world.arrivals.len(), world.jams_resolved), (arrived, 0));
    assert!(world.vehicles().iter().all(|vehicle| vehicle.body.speed < 1e-3));
}

#[test]
fn the_jam_rule_gets_everybody_home_and_counts_each_use() {
    let (mut world, mut pulled_off) = (roundabout(10.0), 0);
    while world.arrivals.len() < 2400 {
        let before = world.by_number();
        world.advance();
        for (trip, old) in world.waiting().filter_map(|trip| Some((trip, before.get(&trip.vehicle)?))) {
            assert!(old.waited + 1 >= 20 && trip.hop == old.trip.hop + 1);
            pulled_off += 1;
        }
        // A vehicle that pulls off and finds its next road free is back on it at once, with no rear behind it.
        let is_back = |new: &Vehicle, old: &Vehicle| new.trip.hop > old.trip.hop && new.came_from == new.body.lane;
        let vehicles = world.vehicles().into_iter();
        pulled_off += vehicles.filter(|new| before.get(&new.trip.vehicle).is_some_and(|old| is_back(new, old))).count();
        if world.step.is_multiple_of(10) {
            check(&world);
        }
        assert!(world.step < 200_000);
    }
    assert!(pulled_off > 0);
    assert_eq!((world.jams_resolved as usize, world.departed), (pulled_off, 2400));
}
