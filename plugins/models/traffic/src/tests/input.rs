//! From links and flows to roads and trips.

use super::*;
use crate::city::Unroutable;

/// The origin, destination, free-flow time and seconds taken of each trip, after two hours.
fn trips(town: Town) -> Vec<(u32, u32, f64, f64)> {
    let mut world = World::new(town);
    world.run(14_400);
    assert_eq!(world.departed, world.arrivals.len());
    world.arrivals.sort_by_key(|(_, trip)| trip.vehicle);
    let row = |&(step, trip): &(u32, Trip)| {
        (trip.origin, trip.destination, world.town.free_flow_time(&trip), f64::from(step - trip.depart) * RULES.step)
    };
    world.arrivals.iter().map(row).collect()
}

fn in_units(length: &str, time: Option<&str>, limit: Option<f64>, net: &Net) -> Result<Built, String> {
    let units = Units::new(Some(length), time, limit).map_err(|error| error.to_string())?;
    build_in(units, net, &[(1, 2, 1.0)], RULES).map_err(|error| error.to_string())
}

#[test]
fn a_route_is_the_fastest_and_passes_through_no_zone() {
    let through_zone = [(1, 2, 1, 100.0, 10.0), (2, 3, 1, 100.0, 10.0)];
    let around = [(1, 4, 1, 500.0, 50.0), (1, 4, 1, 900.0, 30.0), (4, 3, 1, 200.0, 20.0), (1, 3, 1, 300.0, 60.0)];
    for (first_thru, seconds) in [(1, 20.0), (4, 50.0)] {
        let net = net(first_thru, &[&through_zone[..], &around].concat());
        let found = trips(build(&net, &[(1, 2, 1.0), (1, 3, 1.0)], RULES).town);
        assert_eq!([found[0].2, found[1].2], [10.0, seconds]);
    }
}

#[test]
fn connectors_are_crossed_at_once_and_join_no_regions() {
    let roads = [(3, 4, 1, 200.0, 20.0), (5, 6, 1, 200.0, 20.0)];
    let connectors = [(1, 3, 1, 0.0, 0.0), (4, 5, 1, 700.0, 0.0), (6, 2, 1, 0.0, 9.0), (1, 7, 1, 0.0, 0.0)];
    let town =
        build(&net(3, &[&roads[..], &connectors].concat()), &[(1, 1, 1.0), (1, 2, 1.0), (1, 7, 1.0)], RULES).town;
    assert_eq!([0, 1].map(|road| town.roads.get(road).regions), [[0, 1], [1, 2]]);
    let found = trips(town);
    assert_eq!([found[0], found[2]], [(1, 1, 0.0, 0.0), (1, 7, 0.0, 0.0)]);
    assert!(found[1].2 == 40.0 && (40.0..46.0).contains(&found[1].3), "{found:?}");
}

#[test]
fn trips_with_no_route_are_counted_and_named() {
    let built = build(&net(1, &[(1, 2, 1, 200.0, 20.0)]), &[(1, 2, 2.0), (1, 9, 4.0), (2, 1, 3.0)], RULES);
    let pair = |origin, destination, trips| Unroutable { origin, destination, trips };
    assert_eq!(built.unroutable, [pair(1, 9, 4), pair(2, 1, 3)]);
    let note = "trips: no route for 7 of the trips: from 1 to 9 (line 2; no link has node 9), from 2 to 1 (line 3)";
    assert_eq!(built.notes, [note]);
    assert_eq!(trips(built.town).len(), 2);
}

#[test]
fn fractions_are_rounded_at_random_and_all_leave_within_the_hour() {
    let star: Vec<_> = (2..2002).map(|node| (1, node, 1, 200.0, 20.0)).collect();
    let town = build(&net(1, &star), &(2..2002).map(|node| (1, node, 1.25)).collect::<Vec<_>>(), RULES).town;
    let all: Vec<_> = (0..town.roads.regions).flat_map(|region| town.departures(region)).collect();
    // The standard deviations are 19 and 25.
    assert!(all.len().abs_diff(2500) < 80, "{}", all.len());
    assert!(all.iter().filter(|one| one.trip.depart < 3600).count().abs_diff(all.len() / 2) < 100);
    assert!(all.iter().all(|one| one.trip.depart < 7200));
}

#[test]
fn lanes_come_from_capacity_up_to_six() {
    let mut net = net(1, &[(1, 2, 1, 200.0, 20.0); 5]);
    net.links.iter_mut().zip([0.0, 1800.0, 2400.0, 9000.0, 1e6]).for_each(|(link, capacity)| link.capacity = capacity);
    let lanes: Vec<u32> = build(&net, &[], RULES).town.roads.all().iter().map(|road| road.lanes).collect();
    assert_eq!(lanes, [1, 1, 2, 5, 6]);
}

#[test]
fn a_speed_limit_replaces_the_free_flow_times() {
    for time in [0.0, 1e-3] {
        let town = in_units("km", None, Some(36.0), &net(1, &[(1, 2, 1, 0.5, time)])).unwrap().town;
        assert_eq!(trips(town)[0].2, 50.0);
    }
}

#[test]
fn absurd_units_get_a_message() {
    let mile_a_minute = net(1, &[(1, 2, 1, 5280.0, 1.0)]);
    assert!(in_units("FT", Some("min"), None, &mile_a_minute).unwrap().notes.is_empty());
    for (length, time) in [("m", "min"), ("ft", "s"), ("ft", "h")] {
        let message = in_units(length, Some(time), None, &mile_a_minute).err().unwrap();
        assert!(message.contains("absurd speed") && message.contains("length_unit=ft time_unit=min"), "{message}");
    }
    let message = in_units("mi", None, Some(50.0), &mile_a_minute).err().unwrap();
    assert!(message.starts_with("net, line 1: the road is 8497 km long"), "{message}");
    let notes = in_units("m", None, Some(50.0), &net(1, &[(1, 2, 1, 0.5, 1.0)])).unwrap().notes;
    assert_eq!(notes, ["net: the median road is 0.50 m long; is length_unit right?"]);
}

#[test]
fn a_few_absurd_speeds_get_a_note_and_many_an_error() {
    let mut links = vec![(1, 2, 1, 200.0, 20.0); 40];
    links[6].4 = 1.0;
    let notes = in_units("m", Some("s"), None, &net(1, &links)).unwrap().notes;
    assert!(notes[0].contains("1 of 40 roads") && notes[0].contains("line 7 has 720.00"), "{notes:?}");
    links[20..].iter_mut().for_each(|link| link.4 = 1e4);
    assert!(in_units("m", Some("s"), None, &net(1, &links)).err().unwrap().contains("its times fit no unit"));
}
