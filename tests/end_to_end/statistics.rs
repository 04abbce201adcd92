//! A model's statistics, and its hook for the end of a run.

use crate::harness::{CLINIC, Folder, all_syncs, assert_near, mean_and_sd, numbers, quantile};

#[test]
fn the_figures_are_those_of_what_happened_after_the_warm_up() {
    let folder = Folder::new();
    let summary = folder.run(&format!("{CLINIC} --warm-up 5 --out out"));
    let figure = |name: &str, figure: &str| summary["statistics"][name][figure].as_f64().unwrap();
    let rows = folder.rows("out/waits.csv");
    assert_eq!(rows.last().unwrap()["outcome"], "waiting");
    let spans = |is_wanted: fn(&str) -> bool| {
        let wanted = || rows.iter().filter(|row| is_wanted(&row["outcome"]));
        numbers(wanted(), "since").into_iter().zip(numbers(wanted(), "until")).collect::<Vec<_>>()
    };

    let ended = spans(|outcome| outcome != "gave up").into_iter().filter(|&(_, until)| until > 5.0);
    let waits: Vec<f64> = ended.map(|(since, until)| until - since).collect();
    assert_eq!(figure("wait", "count"), waits.len() as f64);
    assert_eq!(numbers(&folder.rows("out/statistics/wait.csv"), "count").iter().sum::<f64>(), waits.len() as f64);
    assert_near(figure("wait", "mean"), mean_and_sd(&waits).0, 1e-12);
    assert_near(figure("wait", "sd"), mean_and_sd(&waits).1, 1e-12);
    for (name, share) in
        [("min", 0.0), ("p25", 0.25), ("p50", 0.5), ("p75", 0.75), ("p95", 0.95), ("p99", 0.99), ("max", 1.0)]
    {
        assert_near(figure("wait", name), quantile(&waits, share), 0.01);
    }

    let all = spans(|_| true);
    let waited: f64 = all.iter().map(|(since, until)| (until - since.max(5.0)).max(0.0)).sum();
    assert_near(figure("crowding", "mean"), 0.1 * waited / 15.0, 1e-12);
    assert_near(numbers(&folder.rows("out/statistics/crowding.csv"), "duration").iter().sum(), 15.0, 1e-12);
    let level_at = |time: f64| 0.1 * all.iter().filter(|&&(since, until)| since <= time && time < until).count() as f64;
    let levels: Vec<f64> = (0..3000).map(|step| level_at(5.0 + (f64::from(step) + 0.5) / 200.0)).collect();
    assert_near(figure("crowding", "sd"), mean_and_sd(&levels).1, 0.02);
    assert_near(figure("crowding", "p50"), quantile(&levels, 0.5), 0.05);
    assert!(summary["statistics"]["probe"]["count"] == 0 && summary["statistics"]["probe"]["mean"].is_null());
}

#[test]
fn they_are_the_same_under_every_synchronizer_and_across_resumes() {
    let folder = Folder::new();
    let line = format!("{CLINIC} --set probes=1 --warm-up 3.3");
    let wanted = folder.answer(&format!("{line} --sync sequential"));
    for sync in all_syncs() {
        assert_eq!(folder.answer(&format!("{line} --sync {sync} --threads 3")), wanted, "{sync}");
    }
    // Each part ends with the hook, and the first before the warm-up does.
    folder.run(&format!("{line} --until 2 --out parts --snapshot-every 1h"));
    folder.run("--resume parts --until 7.7 --sync timewarp --threads 2");
    assert_eq!(folder.answer("--resume parts --until 20 --sync hybrid --threads 3"), wanted);

    assert_eq!(folder.answer("--resume parts --until 20 --warm-up 9"), folder.answer(&format!("{line} --warm-up 9")));
    folder.fail("--resume parts --until 20 --warm-up 4", 2, &["--warm-up changed from 3.3 to 4", "7.7"]);
}

#[test]
fn a_value_that_does_not_fit_or_a_failing_hook_fails_the_run() {
    let folder = Folder::new();
    folder.fail(&format!("{CLINIC} --set fault=not_finite"), 1, &["observed NaN for wait"]);
    folder.fail(&format!("{CLINIC} --set fault=wrong_kind"), 1, &["crowding, which is a level", "change_level"]);
    let naming = ["the hook for the end at time 20 failed: entity 0", "no end in sight"];
    folder.fail(&format!("{CLINIC} --set fault=at_end --out out --snapshot-every 1h"), 1, &naming);
    assert_eq!(folder.run("--resume out --set fault=none")["time"], 20.0);
}

#[test]
fn a_hook_that_crashes_is_named_and_the_rows_before_it_stay() {
    let folder = Folder::new();
    let whole = folder.run(&format!("{CLINIC} --until 2.5 --out whole"));
    let line = format!("{CLINIC} --until 2.5 --set fault=exit_at_end --out out");
    folder.fail(&line, 1, &["a hook at time 2.5 failed: entity 0 called exit"]);
    assert_eq!(folder.read("out/counters.csv"), folder.read("whole/counters.csv"));
    assert!(folder.read("out/summary.json").contains(&format!("\"events_committed\": {},", whole["events_committed"])));
}

#[test]
fn other_results_replace_the_histograms() {
    let folder = Folder::new();
    folder.run(&format!("{CLINIC} --out out"));
    let page = folder.read("out/report.html");
    assert!(page.find("mean wait").unwrap() < page.find("<h2>").unwrap() && page.contains("time (hours)"));
    let (_, log) = folder.call("--model phold --until 1 --warm-up 0.5 --out out --overwrite", 0);
    assert!(log.contains("--warm-up has no effect") && !folder.path("out/statistics").exists());
}

#[test]
fn the_template_agrees_with_the_formula_for_its_queue() {
    let summary =
        Folder::new().run("--model @template-model --set servers=2 --set arrival_rate=1 --until 1e5 --sync sequential");
    // Of the customers of this M/M/2 queue a third wait, for one minute on average.
    assert_near(summary["statistics"]["wait"]["mean"].as_f64().unwrap(), 1.0 / 3.0, 0.05);
    assert_near(summary["statistics"]["utilization"]["mean"].as_f64().unwrap(), 0.5, 0.01);
}
