//! `host sweep`.

use std::collections::BTreeSet;

use crate::harness::{Folder, Running, communities, wait_for};

const SMALL: &str = "--model sirs --set agents=100 --until 1.1 --sample-every 0.5";

#[test]
fn the_files_hold_what_single_runs_give_on_any_number_of_threads() {
    let folder = Folder::new();
    let line = format!("sweep {SMALL} --vary infection_rate=0.1:0.3:0.1 --vary regions=2,4 --runs 3");
    let summary = folder.run(&format!("{line} --threads 1 --out one"));
    folder.run(&format!("{line} --threads 5 --out five"));
    assert_eq!(folder.sheets("one"), folder.sheets("five"));
    assert_eq!((summary["points"].as_u64(), summary["runs_done"].as_u64()), (Some(6), Some(18)));

    let (runs, counters) = (folder.rows("one/runs.csv"), folder.rows("one/counters.csv"));
    assert_eq!(runs.iter().map(|row| &row["seed"]).filter(|seed| seed.len() <= 15).collect::<BTreeSet<_>>().len(), 18);
    assert_eq!(counters.len(), 6 * 4 * 5);
    let mut alone = Vec::new();
    for row in &runs[15..] {
        assert_eq!((row["infection_rate"].as_str(), row["regions"].as_str()), ("0.3", "4"));
        let summary = folder.run(&format!(
            "{SMALL} --set infection_rate=0.3 --set regions=4 --seed {} --out alone --overwrite",
            row["seed"]
        ));
        assert!(
            summary["digest"] == row["digest"]
                && summary["counters"]["contacts"] == row["contacts"].parse::<u64>().unwrap()
        );
        alone.push(folder.rows("alone/counters.csv"));
    }
    for row in &counters[5 * 4 * 5..] {
        let at_the_time = alone.iter().flatten().filter(|own| own["time"] == row["time"]);
        let values: Vec<f64> = at_the_time.map(|own| own[&row["counter"]].parse().unwrap()).collect();
        let mean = values.iter().sum::<f64>() / 3.0;
        let sd = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
        assert_eq!((row["mean"].parse(), row["runs"].as_str()), (Ok(mean), "3"));
        assert!((row["sd"].parse::<f64>().unwrap() - sd).abs() < 1e-9);
    }
}

#[test]
fn a_config_gives_the_same_and_a_larger_sweep_repeats_a_smaller_one() {
    let folder = Folder::new();
    folder.run(&format!("sweep {SMALL} --vary waning_rate=1,2 --vary regions=2..3 --runs 2 --out flags"));
    let config = "model = 'sirs'\nuntil = 1.1\nsample_every = 0.5\nruns = 2\n[params]\nagents = 100\n";
    folder.write("study.toml", format!("{config}[vary]\nwaning_rate = [1.0, 2]\nregions = '2:3'\n"));
    for (index, config) in ["study.toml", "flags/config.toml"].into_iter().enumerate() {
        folder.run(&format!("sweep --config {config} --out {index}"));
        assert_eq!(folder.sheets(&index.to_string()), folder.sheets("flags"));
    }
    folder.fail("--config study.toml", 2, &["host sweep"]);
    folder.fail("compare --config study.toml", 2, &["host sweep"]);
    assert_eq!(folder.run("sweep --config study.toml --set regions=5 --out fewer")["points"], 2);

    folder.run("sweep --config study.toml --vary waning_rate=0:3 --runs 3 --out more");
    let unnumbered = |out: &str| {
        let mut rows = folder.rows(&format!("{out}/runs.csv"));
        rows.iter_mut().for_each(|row| _ = row.remove("run"));
        rows
    };
    assert!(unnumbered("flags").iter().all(|row| unnumbered("more").contains(row)));
    folder.run("sweep --config study.toml --seed 2 --out other");
    assert!(folder.rows("flags/runs.csv").iter().all(|row| !folder.read("other/runs.csv").contains(&row["seed"])));
}

#[test]
fn an_input_is_read_once() {
    let line = "sweep --model sirs --set network=/dev/stdin --vary regions=1,2 --vary infected=0,1,2 --runs 2 --until 1 --out out";
    assert_eq!(Folder::new().run_fed(line, &communities(2))["runs_done"], 12);
}

#[test]
fn a_failed_run_is_recorded_and_the_rest_go_on() {
    let folder = Folder::new();
    let line = "sweep --model @faulty-model --vary fault=panic,none,setup,branching --runs 2 --memory-limit 100MiB --threads 2";
    folder.fail(&format!("{line} --out out"), 1, &["6 of the runs failed", "the wheels came off"]);
    let runs = folder.rows("out/runs.csv");
    for (row, error) in runs.iter().step_by(2).zip(["the wheels came off", "", "no start", "outgrew the memory limit"])
    {
        assert!(
            row["error"].contains(error) && row["digest"].is_empty() == (row["stop_reason"] == "failed"),
            "{row:?}"
        );
    }
    assert!(runs[3]["ticks"] == "1020" && folder.rows("out/counters.csv").iter().all(|row| row["fault"] == "none"));

    folder.fail(
        "sweep --model sirs --set agents=50 --set busy_regions=3 --vary regions=2,3 --until 1 --out points",
        1,
        &["busy_regions=3"],
    );
    assert_eq!(
        folder.rows("points/runs.csv").iter().map(|row| row["stop_reason"].clone()).collect::<Vec<_>>(),
        ["failed", "until"]
    );
}

#[test]
fn a_model_that_asks_for_the_seed_is_prepared_for_each_run() {
    let folder = Folder::new();
    folder.fail(
        "sweep --model @unsteady-model --set seeded=true --runs 6 --threads 3 --out out",
        1,
        &["3 of the runs failed"],
    );
    for row in folder.rows("out/runs.csv").iter().filter(|row| row["error"].is_empty()) {
        assert_eq!(
            folder.run(&format!("--model @unsteady-model --set seeded=true --seed {}", row["seed"]))["digest"],
            row["digest"]
        );
    }
}

#[test]
fn a_run_that_stops_early_counts_until_then() {
    let folder = Folder::new();
    folder.write("network.txt", communities(1));
    let line = "--model sirs --set network=network.txt --set infected=0 --set waning_rate=0 --sample-every 1 --stop-when infected<=0";
    folder.run(&format!("sweep {line} --runs 20 --out out"));
    let runs = folder.rows("out/runs.csv");
    assert_eq!(folder.run(&format!("{line} --seed {}", runs[7]["seed"]))["digest"], runs[7]["digest"]);
    for row in folder.rows("out/counters.csv") {
        let lasting = runs.iter().filter(|run| run["time"].parse::<u32>().unwrap() >= row["time"].parse().unwrap());
        assert_eq!(row["runs"], lasting.count().to_string());
    }
}

#[test]
fn an_interrupted_sweep_goes_on_where_it_stopped() {
    let folder = Folder::new();
    folder.write("network.txt", communities(6));
    let line =
        "sweep --model sirs --set network=network.txt --vary waning_rate=1,2,3 --runs 1500 --until 3 --sample-every 1";
    let mut done = 0;
    for signal in ["INT", "KILL", "INT"] {
        if done > 0 {
            folder.write("out/runs.csv", "saved by a spreadsheet");
        }
        let mut running =
            Running::start(&folder, &format!("{line} --out out --overwrite --threads 3 --snapshot-every 10ms"));
        wait_for(|| {
            std::fs::read_to_string(folder.path("out/runs.csv")).is_ok_and(|rows| rows.lines().count() > done + 20)
        });
        running.logs(if done > 0 { "going on after" } else { "model sirs" });
        running.signal(signal);
        if signal == "INT" {
            let now = running.summary()["runs_done"].as_u64().unwrap() as usize;
            assert!(
                done < now && now < 4500 && folder.rows("out/runs.csv").len() == now && running.status() == Some(130)
            );
            done = now;
        }
    }
    folder.fail(&format!("{line} --out out --seed 2"), 2, &["another `seed`", "--overwrite"]);
    folder.write("network.txt", communities(5));
    folder.fail(&format!("{line} --out out"), 2, &["network.txt has changed", "--overwrite"]);
    folder.write("network.txt", communities(6));

    folder.run("sweep --resume out");
    folder.run(&format!("{line} --out whole"));
    assert!(folder.sheets("out") == folder.sheets("whole"));
    folder.fail(&format!("{line} --out out"), 2, &["complete", "--overwrite"]);
    let page = folder.read("out/report.html");
    assert!(folder.run("--resume out --out ./out/")["runs_done"] == 4500 && folder.read("out/report.html") == page);
    folder.run("--model phold --until 1 --out out --overwrite");
    assert_eq!(folder.sheets("out").into_keys().collect::<Vec<_>>(), ["counters.csv"]);
}

#[test]
fn names_from_files_stay_text_and_no_two_columns_share_a_name() {
    let folder = Folder::new();
    folder.write("<b>.csv", "source,target\n=cmd|x,<script>a</script>\n<script>a</script>,Bo\n");
    folder.run(r#"sweep --model sirs --set network=<b>.csv --vary infected==cmd|x,"<script>a</script>,Bo","" --until 0 --out out"#);
    let runs = folder.rows("out/runs.csv");
    assert_eq!(
        [&runs[0]["infected"], &runs[1]["infected"], &runs[1]["final_infected"]],
        ["'=cmd|x", "<script>a</script>,Bo", "2"]
    );
    assert_eq!(folder.rows("out/counters.csv")[0]["infected"], "'=cmd|x");
    let page = folder.read("out/report.html");
    assert!(page.contains("&lt;script&gt;a") && !page.contains("<script>a") && page.contains("&lt;b&gt;.csv"));
    folder.run("sweep --config out/config.toml --out again");
    assert_eq!(folder.sheets("again"), folder.sheets("out"));
}

#[test]
fn memory_and_the_report_do_not_grow_with_the_runs() {
    let folder = Folder::new();
    let peak = |last: u32| {
        let line = format!(
            "sweep --model sirs --set agents=4 --set regions=1 --until 1 --sample-every 1 --vary waning_rate=1:{last}"
        );
        folder.run(&format!("{line} --runs 20 --threads 2 --out out --overwrite"))["peak_rss_bytes"].as_u64().unwrap()
    };
    // Keeping even 64 bytes of each run would take 3.6 MB.
    assert!(peak(500) + 3_000_000 > peak(3500));
    assert!(folder.size("out/report.html") < 1_000_000);
}

#[test]
fn a_file_keeps_its_seeds_among_others_and_is_never_replaced() {
    let folder = Folder::new();
    ["a.txt", "b.txt", "out/runs.csv", "out/b.txt"].iter().for_each(|name| folder.write(name, communities(1)));
    let seeds = |files: &str| {
        folder.run(&format!("sweep --model sirs --vary network={files} --until 0 --out results --overwrite"));
        folder.rows("results/runs.csv").iter().map(|row| row["seed"].clone()).collect::<Vec<_>>()
    };
    let among_others = seeds("a.txt,b.txt,out/b.txt");
    assert!(seeds("./b.txt")[0] == among_others[1] && among_others[1] != among_others[2]);

    folder.fail(
        "sweep --model sirs --set network=out/runs.csv --out out --overwrite",
        2,
        &["out/runs.csv is an input"],
    );
    folder.write("config.toml", "model = 'phold' # Mine.");
    folder.fail("--config config.toml --out . --overwrite", 2, &["config.toml is an input"]);
}

#[test]
fn runs_that_fit_only_alone_give_the_same_files() {
    let folder = Folder::new();
    // Each takes 60 MiB.
    let line =
        "sweep --model @faulty-model --set entities=60000 --set ballast=900 --until 3 --runs 4 --memory-limit 110MiB";
    folder.run(&format!("{line} --threads 1 --out one"));
    folder.run(&format!("{line} --threads 4 --out four"));
    assert_eq!(folder.sheets("one"), folder.sheets("four"));
}
