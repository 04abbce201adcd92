//! `traffic`.

use crate::harness::{Folder, all_syncs};

const GRID: &str = "--model traffic --set grid=6x4 --set vehicles=150";
const FILES: &str = "--model traffic --set network=net.tntp --set trips=trips.tntp";
const UNITS: &str = "--set length_unit=m --set time_unit=s";

/// Zones 1 and 2 at the ends of a street with a short link and a connector in it. Nothing leads to zone 3.
fn town() -> Folder {
    let folder = Folder::new();
    let links = [
        "1 4 9999 0 0",
        "4 5 3600 300 20",
        "5 6 1800 3 0.2",
        "6 7 9999 0 0",
        "7 8 1800 447 29.8",
        "8 2 9999 0 0",
        "3 4 9999 0 0",
    ];
    folder.write("net.tntp", format!("<FIRST THRU NODE> 4\n<END OF METADATA>\n{} ;\n", links.join(" ;\n")));
    folder.write("trips.tntp", "<END OF METADATA>\nOrigin 1\n1 : 2; 2 : 40; 3 : 5;\n");
    folder.write("nodes.tntp", "Node X Y ;\n4 0 0 ;\n5 300 0 ;\n6 303 0 ;\n7 303 0 ;\n8 303 447 ;\n");
    folder
}

#[test]
fn the_grid_keeps_its_vehicles_whatever_the_regions() {
    let folder = Folder::new();
    let history = |block: u32| {
        folder.run(&format!("{GRID} --set block={block} --until 150 --sample-every 10 --out out --overwrite"));
        folder.rows("out/counters.csv")
    };
    let wanted = history(2);
    for row in &wanted {
        let [departed, arrived, en_route] =
            ["departed", "arrived", "en_route"].map(|name| row[name].parse::<u32>().unwrap());
        assert_eq!([departed - arrived, en_route], [150; 2]);
    }
    let trips = folder.rows("out/trips.csv").len();
    assert!(trips > 150 && wanted[15]["arrived"] == trips.to_string(), "{trips}");
    for block in [1, 3, 100] {
        assert_eq!(history(block), wanted, "block {block}");
    }
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_synchronizer() {
    let folder = town();
    for line in [
        format!("{GRID} --until 40"),
        format!("{GRID} --set vehicles=4 --set block=1 --set step=0.3 --until 60"),
        format!("{FILES} {UNITS} --set block=1 --set demand_scale=10 --until 150"),
    ] {
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        assert!(folder.answer(&format!("{line} --sync sequential --seed 2")) != wanted, "{line}");
        for sync in &all_syncs()[1..] {
            let line = format!("{line} --sync {sync} --threads 3");
            assert!(folder.answer(&line) == wanted, "{line}");
        }
    }
}

#[test]
fn it_passes_verification() {
    assert_eq!(Folder::new().run(&format!("verify {GRID} --until 15"))["ok"], true);
}

#[test]
fn a_network_is_driven_and_trips_with_no_route_are_named() {
    let folder = town();
    let line = format!("{FILES} {UNITS} --sync sequential --until 3700");
    let counters = &folder.run(&format!("{line} --out out"))["counters"];
    for (name, wanted) in [("departed", 42), ("arrived", 42), ("en_route", 0), ("unroutable", 5), ("jams_resolved", 0)]
    {
        assert_eq!(counters[name], wanted, "{name}");
    }
    let trips = folder.rows("out/trips.csv");
    assert_eq!(trips.len(), 42);
    for trip in trips {
        let [depart, arrive, free] =
            ["depart", "arrive", "free_flow_time"].map(|name| trip[name].parse::<f64>().unwrap());
        let wanted = if trip["destination"] == "1" { 0.0 } else { 50.0 };
        assert!((free - wanted).abs() < 1e-6 && (wanted..=1.4 * wanted).contains(&(arrive - depart)), "{trip:?}");
    }
    assert_eq!(folder.read("out/unroutable.csv").lines().collect::<Vec<_>>(), ["origin,destination,trips", "1,3,5"]);
    assert!(folder.call(&line, 0).1.contains("no route for 5 of the trips: from 1 to 3 (line 3)"));
}

#[test]
fn the_report_has_a_map_if_the_nodes_have_places() {
    let folder = town();
    let network = format!("{FILES} {UNITS}");
    for (line, has_map) in [(GRID, true), (&format!("{network} --set nodes=nodes.tntp"), true), (&network, false)] {
        folder.run(&format!("{line} --until 5 --out out --overwrite"));
        assert_eq!(folder.read("out/report.html").contains("data:image/png;base64,"), has_map, "{line}");
    }
}

#[test]
fn bad_input_is_named() {
    let folder = town();
    for (name, value) in [("grid", "12"), ("grid", "1x1"), ("step", "0"), ("corner", "2"), ("trips", "trips.tntp")] {
        folder.fail(&format!("--model traffic --set {name}={value}"), 2, &[name]);
    }
    folder.fail("--model traffic --set network=net.tntp", 2, &["set trips"]);
    folder.fail(&format!("{FILES} --set time_unit=s"), 2, &["length_unit"]);
    folder.fail(&format!("{FILES} --set length_unit=m"), 2, &["time_unit", "speed_limit"]);
    folder.fail(&format!("{FILES} --set length_unit=yd --set time_unit=s"), 2, &["length_unit", "yd"]);
    folder.fail(&format!("{FILES} --set length_unit=km --set time_unit=s"), 2, &["net.tntp", "absurd speed"]);
    folder.write("trips.tntp", "Origin 1\n2 : many;\n");
    folder.fail(&format!("{FILES} {UNITS}"), 2, &["trips.tntp, line 2", "many"]);
}
