//! `--stop-when`.

use crate::harness::{Folder, syncs};

const EPIDEMIC: &str = "--model sirs --set agents=1000 --set regions=8 --set waning_rate=0 --sample-every 0.25";

#[test]
fn every_synchronizer_stops_at_the_first_row_that_passes() {
    let folder = Folder::new();
    let rows = folder.answer(&format!("{EPIDEMIC} --until 30")).3.remove("counters.csv").unwrap();
    let last = rows.lines().skip(1).find(|row| row.split(',').nth(2) == Some("0")).unwrap();
    let time = last.split(',').next().unwrap();
    let wanted = folder.answer(&format!("{EPIDEMIC} --until {time}"));
    for sync in syncs() {
        let line = format!("{EPIDEMIC} --until 1000 --stop-when infected<=0 --sync {sync} --threads 3");
        assert_eq!(folder.answer(&line), wanted, "{line}");
        let summary = folder.run(&line);
        assert_eq!((summary["stop_reason"].as_str(), summary["time"].as_f64()), (Some("condition"), time.parse().ok()));
    }
}

#[test]
fn the_first_and_last_rows_count_and_empty_ones_cost_nothing() {
    let ending = |line: &str| {
        let summary = Folder::new().run(&format!("--model @faulty-model {line}"));
        (summary["stop_reason"].as_str().unwrap().to_owned(), summary["time"].as_f64().unwrap())
    };
    assert_eq!(ending("--stop-when ticks=0"), ("condition".into(), 0.0));
    assert_eq!(ending("--stop-when ticks>=4 --until 1.2 --sample-every 0.7"), ("condition".into(), 1.2));
    assert_eq!(ending("--stop-when ticks<0 --until 9 --sample-every 1e-7"), ("until".into(), 9.0));
    // Other threads reach the fault, but the run ends before it.
    assert_eq!(ending("--stop-when ticks>=8 --set fault=panic --threads 4"), ("condition".into(), 2.0));
}

#[test]
fn a_sum_stops_a_run_and_its_config_too() {
    let folder = Folder::new();
    let summary =
        folder.run(&format!("{EPIDEMIC} --until 99 --stop-when infected+susceptible<=100|infected>1e6 --out out"));
    let rows = folder.rows("out/counters.csv");
    let is_met: Vec<bool> = rows.iter().map(|row| row["recovered"].parse::<u32>().unwrap() >= 900).collect();
    assert_eq!(is_met.iter().position(|&is_met| is_met), Some(rows.len() - 1));
    assert_eq!(folder.run("--config out/config.toml")["digest"], summary["digest"]);
}

#[test]
fn a_resumed_run_keeps_its_condition_unless_told_never() {
    let folder = Folder::new();
    let first = folder.run(&format!("{EPIDEMIC} --until 9 --stop-when infected>200 --out out --snapshot-every 1h"));
    assert_eq!(folder.run("--resume out")["digest"], first["digest"]);
    assert_eq!(folder.run("--config out/config.toml")["digest"], first["digest"]);
    assert_eq!(folder.answer("--resume out --stop-when never"), folder.answer(&format!("{EPIDEMIC} --until 9")));
}
