//! `--snapshot-at` and `--from`.

use std::collections::{BTreeMap, BTreeSet};

use crate::harness::{CLINIC, Folder, all_syncs, assert_near, communities, mean_and_sd, numbers};

/// A folder with the clinic's state at time 8 in `trunk/at-8`.
fn with_trunk() -> Folder {
    let folder = Folder::new();
    folder.run(&format!("{CLINIC} --seed 5 --snapshot-at 8 --snapshot-at 2.50 --out trunk"));
    folder
}

fn files(folder: &Folder, directory: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(folder.path(directory)).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().display().to_string(), std::fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn a_branch_with_no_change_is_the_run_itself() {
    let folder = with_trunk();
    let (wanted, kept) = (folder.answer(&format!("{CLINIC} --seed 5")), files(&folder, "trunk/at-8/snapshots"));
    assert_eq!(folder.sheets("trunk"), wanted.3);
    for from in ["trunk/at-2.50", "trunk/at-8 --set order=first_come --sync timewarp --threads 2"] {
        assert_eq!(folder.answer(&format!("--from {from}")), wanted);
    }
    for (line, naming) in [
        ("--from trunk/at-8 --out trunk/at-8 --overwrite", "is an input"),
        ("--from trunk/at-8 --out trunk --overwrite", "is an input"),
        ("sweep --from trunk/at-8 --out trunk --overwrite", "is an input"),
        ("--resume trunk/at-8", "use --from"),
        ("--resume trunk/at-8 --out trunk --overwrite", "is an input"),
        ("--from trunk", "cannot branch from trunk"),
        ("--from trunk/at-8 --until 7", "already at time 8"),
        ("--from trunk/at-8 --set wards=25", "the size changed"),
        ("--from trunk/at-8 --snapshot-at 7 --out out", "before the run's start"),
        ("--model phold --until 1 --snapshot-at 2 --out out", "after the run's end"),
        ("--model phold --snapshot-at 2", "needs --out"),
    ] {
        folder.fail(line, 2, &[naming]);
    }
    assert!(files(&folder, "trunk/at-8/snapshots") == kept);
    folder.run("--model phold --until 1 --out trunk --overwrite");
    assert!(!folder.path("trunk/at-8").exists());
}

#[test]
fn a_changed_branch_is_exact_under_every_synchronizer_and_its_config_repeats_it() {
    let folder = with_trunk();
    let line = "--from trunk/at-8 --set doctors=3 --seed 9";
    let (summary, wanted) =
        (folder.run(&format!("{line} --out branch")), folder.answer(&format!("{line} --sync sequential")));
    assert!(
        summary["exact"] == true
            && summary["seed"] == 5
            && summary["branch_seed"] == 9
            && summary["branch_time"] == 8.0
    );
    assert!(summary["from"].as_str().unwrap().ends_with("/trunk/at-8"));
    // The row at the branch's own time is still the past's.
    let (rows, past) = (folder.rows("branch/counters.csv"), folder.rows("trunk/counters.csv"));
    assert!(rows[..9] == past[..9] && rows[9]["branched"] == "24" && summary["counters"]["branched"] == 24);
    for sync in all_syncs() {
        assert_eq!(folder.answer(&format!("{line} --sync {sync} --threads 3")), wanted, "{sync}");
    }
    assert_eq!(folder.answer("--config branch/config.toml"), wanted);
    assert_ne!(folder.answer("--config branch/config.toml --seed 10"), wanted);

    // A branch can be resumed and branched off in its turn, with its origin gone.
    folder.run(&format!("{line} --until 12 --snapshot-at 8,11 --out half --snapshot-every 1h"));
    folder.fail("--from trunk/at-8 --set fault=at_branch", 1, &["the hook for the branch at time 8", "no way back"]);
    std::fs::remove_dir_all(folder.path("trunk")).unwrap();
    for start in ["--resume half", "--from half/at-8", "--from half/at-11"] {
        assert_eq!(folder.answer(&format!("{start} --until 20")), wanted, "{start}");
    }
    folder.fail("--resume half --seed 10", 2, &["--seed changed"]);
}

#[test]
fn a_seed_alone_gives_another_future_and_calls_no_hook() {
    let folder = with_trunk();
    let future = |flags: &str| folder.run(&format!("--from trunk/at-8 {flags}"));
    let all = [future(""), future("--seed 5"), future("--seed 6")];
    assert!(all.iter().all(|summary| summary["counters"]["branched"] == 0));
    assert_eq!(BTreeSet::from_iter(all.iter().map(|summary| summary["statistics"].to_string())).len(), 3);
}

#[test]
fn a_sweep_gives_each_run_the_future_that_it_has_alone() {
    let folder = with_trunk();
    let sweep = "sweep --from trunk/at-8 --warm-up 8 --vary doctors=[1,2],3 --runs 4 --keep all";
    assert_eq!(folder.run(&format!("{sweep} --out futures"))["branch_time"], 8.0);
    let runs = folder.rows("futures/runs.csv");
    assert_eq!(BTreeSet::from_iter(runs.iter().map(|row| &row["wait_mean"])).len(), 8);
    let alone =
        folder.run(&format!("--from trunk/at-8 --warm-up 8 --set doctors=3 --seed {} --out alone", runs[6]["seed"]));
    assert_eq!(
        (&alone["digest"], alone["statistics"]["wait"]["p95"].as_f64()),
        (&runs[6]["digest"].as_str().into(), runs[6]["wait_p95"].parse().ok())
    );
    for (kept, own) in [("trajectories", "counters"), ("tables/waits", "waits")] {
        let mut rows = folder.rows(&format!("futures/{kept}.csv"));
        rows.retain_mut(|row| row.remove("run").unwrap() == "6");
        assert_eq!(rows, folder.rows(&format!("alone/{own}.csv")));
    }
    folder.run("sweep --config futures/config.toml --out again");
    assert_eq!(folder.sheets("again"), folder.sheets("futures"));
}

#[test]
fn futures_that_come_out_alike_get_a_warning_and_keyed_draws_do_not() {
    let folder = Folder::new();
    for (model, are_alike) in [
        ("@faulty-model", true),
        ("civil-violence --set side=40 --set legitimacy=0.6", false),
        ("traffic --set grid=3x2 --set vehicles=30 --until 300", false),
    ] {
        folder.run(&format!("--until 9 --model {model} --sync sequential --snapshot-at 3 --out trunk --overwrite"));
        let (_, log) = folder.call("sweep --from trunk/at-3 --runs 3 --out futures --overwrite", 0);
        assert_eq!(log.contains("came out alike"), are_alike, "{model}: {log}");
    }
}

#[test]
fn a_changed_rate_of_sirs_holds_at_once() {
    let folder = Folder::new();
    folder.write("network.txt", communities(50));
    let line = "--model sirs --set network=network.txt --set infected_share=0.5 --set waning_rate=0 --until 0.5";
    folder.run(&format!("{line} --set recovery_rate=0.01 --snapshot-at 0 --out trunk"));
    folder.run("sweep --from trunk/at-0 --set infection_rate=0 --set recovery_rate=2 --runs 2 --out futures");
    let (start, ends) = (&folder.rows("trunk/counters.csv")[..1], folder.rows("futures/runs.csv"));
    assert_eq!(numbers(&ends, "susceptible"), numbers(start, "susceptible").repeat(2));
    assert_near(mean_and_sd(&numbers(&ends, "infected")).0, numbers(start, "infected")[0] * (-1f64).exp(), 0.12);
}

#[test]
fn the_config_of_a_resume_with_changes_says_that_it_repeats_another_run() {
    let folder = Folder::new();
    folder.run(&format!("{CLINIC} --until 5 --out out --snapshot-every 1h"));
    assert!(!folder.read("out/config.toml").contains("caveat"));
    assert_eq!(folder.run("--resume out --until 9 --set doctors=3")["exact"], false);
    assert!(folder.call("--config out/config.toml", 0).1.contains("does not repeat its run"));
}

#[test]
fn a_config_repeats_what_its_branch_has_unset_and_notices_another_origin() {
    let folder = Folder::new();
    let trunk = "--model traffic --set grid=3x2 --set vehicles=9 --until 50 --stop-when departed>0 --snapshot-at 0 --out trunk --overwrite";
    folder.run(&format!("{trunk} --set speed_limit=20"));
    let branch = "--from trunk/at-0 --set speed_limit= --stop-when never";
    let wanted = folder.run(&format!("{branch} --out branch"));
    folder.run(&format!("sweep {branch} --out futures"));
    assert!(wanted["time"] == 50.0 && folder.run("--config branch/config.toml")["digest"] == wanted["digest"]);

    // The same state may be made again, and another is noticed.
    folder.run(&format!("{trunk} --set speed_limit=20 --sync sequential"));
    assert_eq!(folder.run("sweep --resume futures --runs 2")["runs_done"], 2);
    folder.run(&format!("{trunk} --set speed_limit=30"));
    folder.fail("--config branch/config.toml", 2, &["has been replaced"]);
    folder.fail("sweep --resume futures --runs 3", 2, &["has been replaced"]);
    folder.fail(&format!("sweep {branch} --runs 3 --out futures"), 2, &["another `from_hash`"]);
}

#[test]
fn a_resumed_run_keeps_the_states_that_are_still_to_come_and_replaces_no_other_run() {
    let folder = Folder::new();
    let line = format!("{CLINIC} --snapshot-at 2,15 --out out --snapshot-every 1h");
    assert!(
        folder.call(&format!("{line} --stop-when treated>200"), 0).1.contains("no state is kept for --snapshot-at 15")
    );
    let (_, log) = folder.call(&format!("{line} --resume out --stop-when never"), 0);
    assert_eq!(log.matches("kept the state").count(), 1);
    assert_eq!(folder.answer("--from out/at-15"), folder.answer(CLINIC));
    folder.run(&format!("{CLINIC} --until 1 --out other/at-2"));
    folder.fail(&format!("{CLINIC} --snapshot-at 2 --out other --overwrite"), 2, &["at-2 has another run's results"]);
}
