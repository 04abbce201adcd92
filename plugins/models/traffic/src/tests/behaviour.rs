//! How vehicles drive.

use super::*;
use crate::driving::{CAR, HEADWAY, JAM_GAP};
use crate::roads::{Groups, Roads, Street};
use crate::routing::Listed;
use crate::town::Routes;
use crate::vehicle::Departure;
use crate::vehicle::{Body, Lane};

const LIMIT: f32 = 20.0;

/// A town of one route, with vehicles placed on it by their hop, lane, front and speed.
fn staged(streets: &[Street], route: &[u32], placed: &[(u32, u32, f32, f32)]) -> World {
    let roads = Roads::new(streets, Groups::new(streets.len() as u32 + 1), 1, RULES.step);
    let mut routes = Listed::default();
    routes.add(0.0, route).unwrap();
    let mut world =
        World::new(Town::new(RULES, roads, Routes::Listed(routes), Vec::<Departure>::new(), Vec::new(), None));
    for (vehicle, &(hop, index, front, speed)) in (0..).zip(placed) {
        let (lane, trip) = (Lane::new(route[hop as usize], index), Trip { vehicle, hop, ..Trip::default() });
        let crossed = vec![Vehicle { body: Body { lane, front, speed }, trip, came_from: lane, waited: 0 }];
        let region = world.town.roads.get(lane.road()).owner(front).unwrap();
        world.mail.push((region, Notice { crossed, ..Notice::default() }));
    }
    world
}

/// Roads of these lengths, one after the other.
fn streets(lengths: &[f64], lanes: u32) -> Vec<Street> {
    let street = |(at, &length)| Street { ends: [at, at + 1], length, limit: LIMIT.into(), lanes };
    (0..).zip(lengths).map(street).collect()
}

#[test]
fn on_a_ring_vehicles_settle_at_the_equilibrium_gap() {
    // Two of the roads are cut, and sight spans the others.
    let lengths = [250.0, 8.0, 12.0, 200.0, 10.0];
    let mut ring = streets(&lengths, 1);
    ring[4].ends[1] = 0;
    let route: Vec<u32> = (0..5).cycle().take(1000).collect();
    for count in [12u16, 15, 18] {
        let placed: Vec<_> = (0..count).map(|at| (0, 0, 10.0 + 12.0 * f32::from(at), 0.0)).collect();
        let mut world = staged(&ring, &route, &placed);
        assert_eq!(world.districts.len(), 2);
        world.run(4000);
        let gap = 480.0 / f32::from(count) - CAR;
        assert_eq!(world.vehicles().len(), count.into());
        for Vehicle { body: Body { speed, .. }, .. } in world.vehicles() {
            let wanted = (JAM_GAP + speed * HEADWAY) / libm::sqrtf(1.0 - libm::powf(speed / LIMIT, 4.0));
            assert!((wanted / gap - 1.0).abs() < 0.005, "{count} vehicles: {wanted} m at {speed} m/s, not {gap}");
        }
    }
}

#[test]
fn a_driver_sees_forty_metres_across_the_ends_of_roads() {
    for (gap, brakes) in [(39.0, true), (41.0, false)] {
        let placed = [(0, 0, 90.0, LIMIT), (3, 0, gap - 10.0 - 6.0 - 9.0 + CAR, 0.0)];
        let mut world = staged(&streets(&[100.0, 6.0, 9.0, 300.0], 1), &[0, 1, 2, 3], &placed);
        world.advance();
        assert_eq!(world.by_number()[&0].body.speed < LIMIT, brakes, "{gap} m");
    }
}

#[test]
fn short_roads_do_not_slow_a_lone_vehicle() {
    let mut world = staged(&streets(&[6.0; 100], 1), &(0..100).collect::<Vec<_>>(), &[(0, 0, 0.0, LIMIT)]);
    world.run(100);
    assert_eq!(world.arrivals.iter().map(|&(step, _)| step + 1).collect::<Vec<_>>(), [60]);
}

#[test]
fn a_driver_overtakes_unless_that_cuts_somebody_up() {
    let (driver, slow) = ((1, 0, 8.0, 10.0), (1, 0, 40.0, 0.0));
    // The other lane is free, or has somebody alongside, close behind on the road before, or out of sight.
    for (other, lane) in
        [(None, 1), (Some((1, 1, 9.0, 10.0)), 0), (Some((0, 1, 90.0, LIMIT)), 0), (Some((0, 1, 80.0, LIMIT)), 1)]
    {
        let placed: Vec<_> = [driver, slow].into_iter().chain(other).collect();
        let mut world = staged(&streets(&[100.0, 300.0], 2), &[0, 1], &placed);
        world.advance();
        assert_eq!(world.by_number()[&0].body.lane.index(), lane, "{other:?}");
    }
}

#[test]
fn two_streams_share_a_merge() {
    let links = [(1, 3, 1, 300.0, 20.0), (2, 3, 1, 300.0, 20.0), (3, 4, 1, 300.0, 20.0)];
    let mut world = World::new(build(&net(1, &links), &[(1, 4, 1500.0), (2, 4, 1500.0)], RULES).town);
    world.run(7200);
    let from = |origin| world.arrivals.iter().filter(|(_, trip)| trip.origin == origin).count();
    assert!(from(1) > 500 && from(1).abs_diff(from(2)) < 50, "{} and {}", from(1), from(2));
    assert_eq!(world.jams_resolved, 0);
}

#[test]
fn at_the_line_the_longest_wait_goes_first() {
    for waits in [[9, 3], [3, 9]] {
        let mut roads = streets(&[50.0, 300.0], 2);
        roads[1].lanes = 1;
        let mut world = staged(&roads, &[0, 1], &[(0, 0, 49.75, 0.0), (0, 1, 48.0, 0.0)]);
        world.mail.iter_mut().zip(waits).for_each(|((_, notice), waited)| notice.crossed[0].waited = waited);
        world.run(5);
        assert_eq!([0, 1].map(|vehicle| world.by_number()[&vehicle].trip.hop == 1), waits.map(|waited| waited == 9));
    }
}

#[test]
fn on_the_grid_no_trip_beats_its_free_flow_time() {
    let mut world = World::new(grid([6, 4], 40, RULES));
    world.run(2000);
    assert!(world.arrivals.len() > 400);
    let delay =
        |&(step, trip): &(u32, Trip)| f64::from(step - trip.depart) * RULES.step - world.town.free_flow_time(&trip);
    assert!(world.arrivals.iter().map(delay).all(|delay| (0.0..40.0).contains(&delay)));
}

#[test]
fn the_corner_draws_the_trips_but_not_the_expected_work() {
    let town = |corner| Town::on_grid(Grid::new([12, 4], 14.0, corner, 1), 200, RULES);
    assert_eq!(town(0.0).flows, town(1.0).flows);
    let mut world = World::new(town(1.0));
    world.run(400);
    let is_in_corner = |junction: u32| junction <= 16 && (junction - 1) % 4 < 2;
    assert!(world.arrivals.len() > 100);
    assert!(world.vehicles().iter().all(|one| is_in_corner(world.town.roads.get(one.body.lane.road()).end)));
}

#[test]
fn empty_regions_sleep() {
    let mut world = World::new(grid([20, 20], 1, RULES));
    world.run(1000);
    assert!(!world.arrivals.is_empty() && world.events < 1500, "{}", world.events);
}
