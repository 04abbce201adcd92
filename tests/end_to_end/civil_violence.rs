//! `civil-violence`.

use crate::harness::{Folder, all_syncs};

/// The quiet, active and jailed at each step from 0.
fn history(folder: &Folder, line: &str) -> Vec<[u32; 3]> {
    folder.run(&format!("--model civil-violence {line} --sync sequential --sample-every 1 --out out --overwrite"));
    let rows = folder.rows("out/counters.csv");
    rows.iter().map(|row| ["quiet", "active", "jailed"].map(|name| row[name].parse().unwrap())).collect()
}

#[test]
fn the_counters_add_up_to_the_citizens_whatever_the_tiles() {
    let folder = Folder::new();
    let line = "--set side=50 --until 40";
    let wanted = history(&folder, line);
    assert_eq!((wanted.len(), wanted[0]), (41, [1750, 0, 0]));
    assert!(wanted.iter().all(|counts| counts.iter().sum::<u32>() == 1750));
    assert!(wanted[40].iter().all(|&count| count > 0));
    // Narrower than a border, not dividing the side, two a side, and one in all.
    for tile in [1, 7, 25, 1000] {
        assert_eq!(history(&folder, &format!("{line} --set tile={tile}")), wanted, "tile {tile}");
    }
}

#[test]
fn with_long_sight_outbursts_punctuate_calm() {
    let steps = history(&Folder::new(), "--set side=40 --set vision=7 --until 200");
    let (mut outbursts, mut is_calm) = (0, true);
    for [_, active, _] in steps {
        if active < 10 {
            is_calm = true;
        } else if active > 100 && is_calm {
            (outbursts, is_calm) = (outbursts + 1, false);
        }
    }
    assert!(outbursts >= 4, "{outbursts}");
}

#[test]
fn rebellion_needs_grievance_and_jail_needs_cops() {
    let folder = Folder::new();
    let content = history(&folder, "--set side=30 --set legitimacy=0.9 --until 10");
    assert_eq!(content, [[630, 0, 0]; 11]);
    let lawless = history(&folder, "--set side=30 --set cop_density=0 --until 10");
    let [_, active, jailed] = lawless[1];
    // Four in nine are aggrieved: 280, with a standard deviation of 12.5.
    assert!(active.abs_diff(280) < 40 && jailed == 0, "{active} and {jailed}");
    assert!(lawless[1..].iter().all(|&counts| counts == lawless[1]));
}

#[test]
fn an_empty_border_is_not_sent() {
    let line = "--model civil-violence --set side=30 --set tile=10 --set cop_density=0 --until 10";
    // Each of nine tiles has a step, and if the torus is full, eight borders.
    for (density, events) in [(0, 90), (1, 810)] {
        assert_eq!(Folder::new().run(&format!("{line} --set density={density}"))["events_committed"], events);
    }
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_synchronizer() {
    let folder = Folder::new();
    for params in ["--set side=60", "--set side=60 --set density=0.05 --set cop_density=0.005 --set vision=1"] {
        let line = format!("--model civil-violence {params} --until 40 --sample-every 10");
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        assert!(folder.answer(&format!("{line} --sync sequential --seed 2")) != wanted, "{line}");
        for (sync, threads) in all_syncs()[1..].iter().flat_map(|sync| [(sync, 2), (sync, 8)]) {
            let line = format!("{line} --sync {sync} --threads {threads}");
            assert!(folder.answer(&line) == wanted, "{line}");
        }
    }
}

#[test]
fn it_passes_verification() {
    for params in ["--set tile=10", "--set density=0.05 --set cop_density=0.005 --set vision=1"] {
        let line = format!("verify --model civil-violence --set side=30 {params} --until 15");
        assert_eq!(Folder::new().run(&line)["ok"], true, "{line}");
    }
}

#[test]
fn the_report_has_a_picture_of_the_grid() {
    let folder = Folder::new();
    folder.run("--model civil-violence --set side=30 --until 10 --out out");
    assert!(folder.read("out/report.html").contains("data:image/png;base64,"));
}

#[test]
fn bad_parameters_are_named() {
    let folder = Folder::new();
    for (name, value) in [
        ("side", "4"),
        ("side", "5000"),
        ("density", "0.97"),
        ("cop_density", "0.31"),
        ("cop_density", "-0.1"),
        ("vision", "0"),
        ("legitimacy", "1.5"),
        ("max_jail", "70000"),
        ("tile", "-1"),
    ] {
        folder.fail(&format!("--model civil-violence --set {name}={value}"), 2, &[name]);
    }
}
