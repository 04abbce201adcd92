//! `cell-death` and `event-ties`.

use crate::harness::{Folder, syncs};

/// The time and cell of each row of `deaths`, in a run that must finish.
fn deaths(folder: &Folder, line: &str) -> Vec<(f64, usize)> {
    let summary = folder.run(&format!("--model cell-death {line} --sample-every 1e6 --out out --overwrite"));
    let rows = folder.rows("out/deaths.csv");
    assert_eq!(summary["stop_reason"], "no_events", "{line}");
    assert_eq!(summary["counters"]["dead"], rows.len(), "{line}");
    rows.iter().map(|row| (row["time"].parse().unwrap(), row["cell"].parse().unwrap())).collect()
}

#[test]
fn the_last_death_comes_when_the_paper_says() {
    const RUNS: u32 = 30;
    let folder = Folder::new();
    for (step, wanted) in [(0.0, 17.5), (0.5, 36.7), (0.125, 22.0), (0.03125, 18.6)] {
        let last = |seed| deaths(&folder, &format!("--set step={step} --seed {seed} --sync sequential"))[2499].0;
        let mean = (0..RUNS).map(last).sum::<f64>() / f64::from(RUNS);
        // Three standard errors.
        assert!((mean - wanted).abs() < 3.0 * 1.7 / f64::from(RUNS).sqrt(), "{mean} with step {step}");
    }
}

#[test]
fn each_cell_dies_once_and_no_sooner_than_a_neighbour() {
    let folder = Folder::new();
    // A tile has 30 cells on a side.
    for (side, step) in [(1, 0.0), (2, 0.0), (30, 0.0), (31, 0.1), (61, 0.0), (61, 0.1)] {
        let rows = deaths(&folder, &format!("--set side={side} --set step={step}"));
        assert_eq!((rows.len(), rows[0]), (side * side, (0.0, 0)));
        assert!(rows.is_sorted_by_key(|row| row.0));
        let mut is_dead = vec![false; side * side];
        for (time, cell) in rows {
            let near = |at: usize| at.saturating_sub(1)..side.min(at + 2);
            let has_killer = near(cell / side).any(|row| near(cell % side).any(|column| is_dead[row * side + column]));
            assert!(!is_dead[cell] && (has_killer || cell == 0), "cell {cell} with side {side}");
            assert!(step == 0.0 || time == (time / step).round() * step, "{time} is between steps");
            is_dead[cell] = true;
        }
    }
}

#[test]
fn with_certain_trials_death_advances_one_cell_a_step() {
    let rows = deaths(&Folder::new(), "--set side=70 --set step=1000");
    assert_eq!(rows.len(), 70 * 70);
    for (time, cell) in rows {
        // The first cell's trial is at time 0.
        assert_eq!(time, 1000.0 * (cell / 70).max(cell % 70).saturating_sub(1) as f64, "cell {cell}");
    }
}

#[test]
fn the_report_has_a_picture_of_the_grid() {
    let folder = Folder::new();
    folder.run("--model cell-death --out out");
    assert!(folder.read("out/report.html").contains("data:image/png;base64,"));
}

#[test]
fn every_round_has_all_of_its_chains() {
    for (entities, chains, length) in [(1, 1, 1), (7, 1, 2), (256, 3, 5)] {
        let params = format!("--set entities={entities} --set chains={chains} --set length={length}");
        let summary = Folder::new().run(&format!("--model event-ties {params} --until 9"));
        let (rounds, hops) = (10 * entities, 10 * entities * chains * length);
        assert_eq!(summary["counters"]["rounds"], rounds);
        assert_eq!(summary["counters"]["hops"], hops);
        assert_eq!(summary["events_committed"], rounds + hops);
    }
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_synchronizer() {
    let folder = Folder::new();
    for line in [
        "--model cell-death --set side=100 --sample-every 10",
        "--model cell-death --set side=100 --set step=0.1 --sample-every 10",
        "--model event-ties --set entities=256 --set chains=3 --set length=5 --until 20 --sample-every 10",
    ] {
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        assert!(folder.answer(&format!("{line} --sync sequential --seed 2")) != wanted, "{line}");
        for (sync, threads) in syncs()[1..].iter().flat_map(|sync| [(sync, 2), (sync, 8)]) {
            let line = format!("{line} --sync {sync} --threads {threads}");
            assert!(folder.answer(&line) == wanted, "{line}");
        }
    }
}

#[test]
fn both_pass_verification() {
    for line in ["cell-death", "cell-death --set step=0.5", "event-ties --set entities=64 --set chains=3 --until 5"] {
        assert_eq!(Folder::new().run(&format!("verify --model {line}"))["ok"], true, "{line}");
    }
}

#[test]
fn bad_parameters_are_named() {
    let folder = Folder::new();
    for (model, name, value) in [
        ("cell-death", "side", "0"),
        ("cell-death", "side", "70000"),
        ("cell-death", "step", "-1"),
        ("cell-death", "step", "1e-12"),
        ("event-ties", "entities", "0"),
        ("event-ties", "chains", "0"),
        ("event-ties", "length", "0"),
        ("event-ties", "remote", "2"),
    ] {
        folder.fail(&format!("--model {model} --set {name}={value}"), 2, &[name]);
    }
}
