//! The agent layer, and `robots` on it. `menagerie` checks much of the layer as it runs, and fails if it is wrong.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::{Folder, syncs};

const TOPOLOGIES: [&str; 6] = ["square", "square8", "torus", "torus8", "hexagonal", "graph"];
const ROBOTS: &str = "--model robots --set side=16 --set robots=40";

fn counters<const N: usize>(summary: &Value, names: [&str; N]) -> [i64; N] {
    names.map(|name| summary["counters"][name].as_i64().unwrap())
}

#[test]
fn births_deaths_and_moves_add_up() {
    let folder = Folder::new();
    for topology in TOPOLOGIES {
        let summary = folder.run(&format!("--model @menagerie --set topology={topology} --out out --overwrite"));
        let [births, deaths, greetings, missed, showers] =
            counters(&summary, ["births", "deaths", "greetings", "missed", "showers"]);
        assert!(births > 100 && deaths > 100 && greetings > 0 && missed > 0 && showers == 20, "{summary}");
        let lives = folder.rows("out/lives.csv");
        let ids: BTreeSet<_> = lives.iter().map(|row| &row["animal"]).collect();
        assert_eq!([lives.len() as i64, ids.len() as i64], [100 + births; 2]);

        // The census is taken at time 1 before anything else, so it finds what the instant before left.
        let run = |until| folder.run(&format!("--model @menagerie --set topology={topology} --until {until}"));
        let [births, deaths, departures, arrivals] =
            counters(&run(0.999_999), ["births", "deaths", "departures", "arrivals"]);
        assert_eq!(counters(&run(1.0), ["census"]), [100 + births - deaths - (departures - arrivals)], "{topology}");
    }
}

#[test]
fn agendas_travel_and_nobody_is_lost() {
    for topology in TOPOLOGIES {
        let line = format!("--model @menagerie --set topology={topology} --set mortal=false");
        let [birthdays, belated, arrivals] = counters(&Folder::new().run(&line), ["birthdays", "belated", "arrivals"]);
        assert_eq!(birthdays, 10 * 100, "{topology}");
        assert!(belated > 0 && arrivals > 500, "{topology}");
    }
}

#[test]
fn the_hooks_see_every_region_and_every_agent_that_is_in_one() {
    let folder = Folder::new();
    let trunk = folder.run("--model @menagerie --set travel=0.1 --until 2.25 --snapshot-at 2.25 --out trunk");
    let [births, deaths, departures, arrivals, showers, soaked] =
        counters(&trunk, ["births", "deaths", "departures", "arrivals", "showers", "soaked"]);
    let present = 100 + births - deaths - (departures - arrivals);
    assert!(trunk["statistics"]["age"]["count"] == present && trunk["statistics"]["region"]["mean"] == 7.5, "{trunk}");

    let branch = "--from trunk/at-2.25 --set mortal=false";
    let got = counters(&folder.run(branch), ["showers", "soaked", "departures"]);
    assert_eq!(got, [showers + 16, soaked + present, departures + present]);
    let later = |sync: &str| folder.answer(&format!("{branch} --until 5 --threads 3 --sync {sync}"));
    assert_eq!(later("timewarp"), later("sequential"));
}

#[test]
fn first_agents_start_where_the_model_or_the_seed_says() {
    let folder = Folder::new();
    let homes = |more: &str| -> Vec<String> {
        folder.run(&format!("--model @menagerie --set mortal=false --until 0 --out out --overwrite {more}"));
        folder.rows("out/lives.csv").iter().map(|row| row["region"].clone()).collect()
    };
    assert_eq!(homes("--set pen=5"), ["5"; 100]);
    assert_ne!(homes("--seed 1"), homes("--seed 2"));
    assert_eq!(BTreeSet::from_iter(homes("--set animals=1000")).len(), 16);
}

#[test]
fn every_synchronizer_gives_one_answer() {
    let folder = Folder::new();
    let menageries = TOPOLOGIES.map(|topology| format!("--model @menagerie --set topology={topology}"));
    let others = ["--model @menagerie --set travel=0.5 --set pen=3".to_owned(), format!("{ROBOTS} --until 100")];
    for line in menageries.into_iter().chain(others) {
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        for sync in &syncs()[1..] {
            for threads in [2, 8] {
                assert_eq!(
                    folder.answer(&format!("{line} --sync {sync} --threads {threads}")),
                    wanted,
                    "{line} {sync}"
                );
            }
        }
    }
}

#[test]
fn agent_models_verify_and_resume() {
    let folder = Folder::new();
    for model in ["--model @menagerie", ROBOTS] {
        assert!(folder.call(&format!("verify {model} --until 10"), 0).0.contains("keeps the contract"));
        let wanted = folder.answer(&format!("{model} --sample-every 1 --until 10"));
        folder.run(&format!("{model} --sample-every 1 --until 4.6 --out out --overwrite --snapshot-every 1h"));
        assert_eq!(folder.answer("--resume out --until 10 --threads 3"), wanted);
    }
}

#[test]
fn a_trace_shows_who_arrives() {
    let (trace, _) = Folder::new().call("--model @menagerie --until 1 --trace", 0);
    for part in ["timer Action", "Update(Rain)", "Arrival(from: RegionId(", "id: AgentId("] {
        assert!(trace.contains(part), "{part}");
    }
}

#[test]
fn misuse_fails_with_its_cause() {
    let folder = Folder::new();
    for (misuse, naming) in [
        ("far", "from region 0 to region 10, which is not adjacent"),
        ("nowhere", "to region 99, which does not exist (there are 16)"),
        ("here", "to region 0, which is where it is"),
        ("hasty", "with travel time 0.25; it must be finite and at least 0.5"),
        ("endless", "with travel time inf"),
        ("twice", "to move, but it is already leaving"),
        ("undead", "to move, but it is already dying"),
        ("past", "with delay -1, which is not 0 or more"),
        ("past-time", "for time 1, which is not now or later"),
        ("nan", "with delay NaN"),
        ("own-partner", "with itself"),
        ("no-partner", "outside an interaction"),
        ("revisit", "which it is already visiting"),
        ("gone", "which has left the region or died"),
        ("update-nowhere", "an update for region 99, which does not exist"),
        ("update-soon", "an update for region 1 with delay 0.25; the least is 0.5"),
        ("update-past", "an update for region 0 with delay -1; the least is 0"),
    ] {
        folder.fail(&format!("--model @menagerie --set travel=0.5 --set misuse={misuse}"), 1, &["time 2.5", naming]);
    }
    folder.fail(
        "--model @forgetful",
        1,
        &["between agent 0 and agent 7, which is not in region 0", "AgentModel::miss"],
    );
    folder.fail("--model @forgetful --set update=true", 1, &["does not define `AgentModel::update`"]);
}

#[test]
fn a_world_that_cannot_be_is_refused() {
    for (setting, naming) in [
        ("side=0", "needs at least one region"),
        ("side=70000", "a grid of 70000 by 70000 has more than"),
        ("side=60000", "need more than 4294967295 entities"),
        ("pen=16", "agent 0 starts in region 16, which does not exist"),
        ("travel=-1", "least travel time must be finite and 0 or more"),
    ] {
        Folder::new().fail(&format!("--model @menagerie --set {setting}"), 2, &[naming]);
    }
}

#[test]
fn robots_explore_all_of_an_open_square_and_stop() {
    let folder = Folder::new();
    let moves_each = |robots: i64| {
        let summary = folder.run(&format!("{ROBOTS} --set robots={robots} --set obstacle_share=0 --until 10000"));
        let [explored, moves, meetings] = counters(&summary, ["explored", "moves", "meetings"]);
        assert_eq!((summary["stop_reason"].as_str(), explored, meetings > 0), (Some("no_events"), 256, robots > 1));
        moves / robots
    };
    // Alone, a robot has to enter every region itself. Merging maps spares it most of that.
    assert!(moves_each(1) >= 255 && moves_each(40) < 128);
}

#[test]
fn robots_cope_with_odd_worlds() {
    let run = |settings: &str| {
        counters(&Folder::new().run(&format!("{ROBOTS} {settings}")), ["explored", "moves", "meetings"])
    };
    assert_eq!(run("--set robots=0"), [0, 0, 0]);
    assert_eq!(run("--set side=1"), [1, 0, 40 * 39 / 2]);
    assert_eq!(run("--set obstacle_share=1"), [1, 0, 40 * 39 / 2]);
    assert_eq!(run("--set side=3 --set obstacle_share=0")[0], 9);
    assert_ne!(run("--seed 1"), run("--seed 2"));
}
