//! What a sweep makes of its runs: tables of points, pairing, precision, kept runs, and going on with more.

use std::collections::BTreeMap;

use crate::harness::{CLINIC, Folder, Running, assert_near, mean_and_sd, numbers, quantile, wait_for};

const SMALL: &str = "sweep --model @clinic --set wards=3 --until 6 --sample-every 2";

type Row = BTreeMap<String, String>;

fn of<'a>(rows: &'a [Row], column: &str, value: &str) -> Vec<&'a Row> {
    rows.iter().filter(|row| row[column] == value).collect()
}

#[test]
fn the_figures_of_each_point_follow_from_its_runs() {
    let folder = Folder::new();
    let line = format!("{SMALL} --vary doctors=1,2 --runs 25 --paired --keep counters");
    let (summary, log) = folder.call(&format!("{line} --threads 3 --out out --json"), 0);
    assert!(log.contains("drops the model's table(s) waits") && summary.contains(r#""tables_dropped":["waits"]"#));
    let [runs, points, counters, trajectories] =
        ["runs", "points", "counters", "trajectories"].map(|name| folder.rows(&format!("out/{name}.csv")));
    assert_eq!(numbers(&runs[..25], "seed"), numbers(&runs[25..], "seed"));
    assert!(numbers(&runs, "run").into_iter().eq((0..50).map(f64::from)));
    for measure in ["treated", "wait_p95", "crowding_mean"] {
        let (first, second) = (numbers(&runs[..25], measure), numbers(&runs[25..], measure));
        let differences: Vec<f64> = second.iter().zip(&first).map(|(second, first)| second - first).collect();
        let figure = |column: &str| numbers([of(&points, "measure", measure)[1]], column)[0];
        for (values, [centre, low, high]) in
            [(&second, ["mean", "low", "high"]), (&differences, ["difference", "difference_low", "difference_high"])]
        {
            let (mean, sd) = mean_and_sd(values);
            assert_near(figure(centre), mean, 1e-12);
            [figure(high) - mean, mean - figure(low)]
                .into_iter()
                .for_each(|margin| assert_near(margin, 2.063_899 * sd / 5.0, 1e-6));
        }
        assert_near(figure("p95"), quantile(&second, 0.95), 1e-12);
    }
    assert_eq!(of(&points, "measure", "probe_mean")[0]["runs"], "0");
    for row in of(&counters, "doctors", "[1]") {
        let values = numbers(of(&trajectories[..100], "time", &row["time"]), &row["counter"]);
        for (column, share) in [("p05", 0.05), ("p25", 0.25), ("p50", 0.5), ("p75", 0.75), ("p95", 0.95)] {
            assert_near(row[column].parse().unwrap(), quantile(&values, share), 1e-12);
        }
    }
}

#[test]
fn rows_too_many_to_rank_at_once_have_the_same_quantiles() {
    let folder = Folder::new();
    // The rankings of 300 runs hold about 350 rows at a time under this limit.
    for (out, spacing) in [("coarse", 1.0), ("fine", 0.005)] {
        folder.run(&format!(
            "{SMALL} --set wards=1 --runs 300 --memory-limit 120MiB --sample-every {spacing} --out {out}"
        ));
    }
    let mut fine = folder.rows("fine/counters.csv");
    fine.retain(|row| !row["time"].contains('.'));
    assert_eq!(fine, folder.rows("coarse/counters.csv"));
}

#[test]
fn a_table_of_points_is_read_as_people_save_it() {
    let folder = Folder::new();
    let sweep = |content: &[u8], flags: &str| {
        folder.write("points.csv", content);
        folder.run(&format!("sweep --model sirs --set agents=40 --set regions=2 --until 1 --points points.csv {flags} --out out --overwrite"));
        folder.rows("out/runs.csv")
    };
    let wanted = sweep(b"infection_rate,waning_rate\n0.5,0\n1.25,2\n", "");
    for content in [
        &b"\xef\xbb\xbfMy points\r\n\r\nInfection rate;waning_rate;\r\n0,5;0;\r\n1,25;2,0;\r\n;;\r\n"[..],
        b",waning_rate,infection_rate\n0,0.0,0.5\n1,2.0,1.25\n",
    ] {
        assert_eq!(sweep(content, ""), wanted);
    }
    assert_eq!(sweep(b"infection_rate,waning_rate\n0.5,0\n1.25,\n", "--set waning_rate=2"), wanted);
    assert_eq!(folder.run("sweep --resume out --runs 2")["vary"]["waning_rate"][1], 2.0);
    // A point has the same runs in a table as in a grid, and a row that is there twice gets others.
    let crossed = sweep(b"infection_rate\n0.5\n1.25\n0.5\n", "--vary waning_rate=0,2");
    assert!(
        crossed.len() == 6
            && crossed[0] == wanted[0]
            && crossed[3]["digest"] == wanted[1]["digest"]
            && crossed[4]["seed"] != crossed[0]["seed"]
    );

    for (content, naming) in [
        ("infection_rate,waning_rat\n1,2\n", "did you mean waning_rate?"),
        ("infection_rate,regions\n1,2\n3,x\n", "not x (line 3)"),
        ("infection_rate,regions\n", "has no points"),
        ("regions,regions\n1,2\n", "two columns"),
        ("agents,regions\n10,2\n", "a column of --points too"),
    ] {
        folder.write("bad.csv", content);
        folder.fail("sweep --model sirs --points bad.csv --vary agents=20 --out bad", 2, &[naming]);
    }
    folder.fail("sweep --model sirs --points points.csv --out . --overwrite", 2, &["points.csv is an input"]);
}

#[test]
fn each_point_runs_until_it_is_precise_and_paired_points_stop_together() {
    let folder = Folder::new();
    let counts = |flags: &str| {
        let line = format!("{SMALL} --vary wards=1,8 --precision treated=0.04 {flags} --overwrite");
        let summary = folder.run(&format!("{line} --threads 1 --out one"));
        folder.run(&format!("{line} --threads 4 --out four"));
        assert_eq!(folder.sheets("one"), folder.sheets("four"));
        let runs = folder.rows("one/runs.csv");
        assert!(summary["runs"] == runs.len() && summary["runs_done"] == runs.len());
        ["1", "8"].map(|wards| numbers(of(&runs, "wards", wards), "treated"))
    };
    let [noisy, steady] = counts("");
    assert!(steady.len() == 30 && noisy.len() > 50, "{} and {}", steady.len(), noisy.len());
    let margin = |values: &[f64]| 1.98 * mean_and_sd(values).1 / (values.len() as f64).sqrt() / mean_and_sd(values).0;
    assert!(margin(&noisy) < 0.0401 && margin(&noisy[..noisy.len() * 4 / 5]) > 0.039);

    let [first, second] = counts("--paired");
    assert!(first.len() == second.len() && first.len() > 50 && margin(&first) < 0.0401);
    assert_eq!(counts("--runs 35").map(|runs| runs.len()), [35, 30]);
    assert!(folder.read("one/summary.json").contains("1 point(s) lack the --precision"));
    folder.fail(&format!("{SMALL} --precision wait_p59=0.1 --out bad"), 2, &["did you mean wait_p"]);
    folder.fail(&format!("{SMALL} --precision treated=0.1 --runs 9 --out bad"), 2, &["from 30 runs on"]);
}

#[test]
fn a_finished_sweep_goes_on_with_more_runs_and_points_and_repeats_none() {
    let folder = Folder::new();
    let line = format!("{SMALL} --paired --keep tables");
    folder.run(&format!("{line} --vary doctors=2,3 --runs 3 --out out"));
    let archive = std::fs::read(folder.path("out/snapshots/sweep.runs.journal")).unwrap();
    let (_, log) = folder.call(&format!("{line} --vary doctors=1,3,2 --runs 5 --out out"), 0);
    assert!(log.contains("going on after 6 of 15 runs"), "{log}");
    folder.run("sweep --resume out --runs 6 --keep all");
    folder.run(&format!("{line} --vary doctors=1,3,2 --runs 6 --keep all --out whole"));
    assert_eq!(folder.sheets("out"), folder.sheets("whole"));
    let grown = std::fs::read(folder.path("out/snapshots/sweep.runs.journal")).unwrap();
    assert!(grown.starts_with(&archive) && grown.len() as u64 == folder.size("whole/snapshots/sweep.runs.journal"));

    for (flags, naming) in [
        ("--runs 5", "more than `runs`"),
        ("--vary doctors=1,2", "points that this `vary` or `points` lacks"),
        ("--vary order=first_come", "lacks"),
        ("--keep counters", "`--keep all`"),
        ("--until 7", "another `until`"),
    ] {
        folder.fail(&format!("sweep --resume out {flags}"), 2, &[naming]);
    }
    assert_eq!(folder.sheets("out"), folder.sheets("whole"));
    folder.run("--model phold --until 1 --out out --overwrite");
    assert_eq!(folder.sheets("out").into_keys().collect::<Vec<_>>(), ["counters.csv"]);
}

#[test]
fn interruptions_change_no_byte_and_lose_no_earlier_run() {
    let folder = Folder::new();
    let line = format!("sweep {CLINIC} --until 10 --paired --keep all --threads 2 --snapshot-every 10ms");
    folder.run(&format!("{line} --vary doctors=1,2 --runs 10 --out out"));
    let more = format!("{line} --vary doctors=1,2 --runs 400 --precision wait_mean=0.001");
    for (signal, least) in [("INT", 45), ("KILL", 130)] {
        let mut running = Running::start(&folder, &format!("{more} --out out"));
        running.logs("going on after");
        wait_for(|| {
            std::fs::read_to_string(folder.path("out/runs.csv")).is_ok_and(|rows| rows.lines().count() > least)
        });
        running.signal(signal);
        if running.status() == Some(130) {
            assert!(of(&folder.rows("out/runs.csv"), "doctors", "[2]").len() >= 10);
        }
    }
    folder.run("sweep --resume out");
    folder.run(&format!("{line} --vary doctors=1,2 --runs 400 --out whole"));
    assert!(folder.sheets("out") == folder.sheets("whole"));
}

#[test]
fn the_report_shows_every_point_of_a_grid_and_says_when_it_cannot() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --vary wards=1,2,3 --vary treatment=1,2,3 --runs 3 --paired --keep all --out out"));
    let page = folder.read("out/report.html");
    let colours = |name: &str| {
        let lines = page
            .split("<polyline ")
            .filter(|tag| tag.split('>').next().unwrap().contains(&format!("data-name=\"{name}\"")));
        lines.map(|tag| tag.split("stroke=").nth(1).unwrap()[..9].to_owned()).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(["1", "2", "3"].map(|value| colours(&format!("treatment = {value}")).len()), [1; 3]);
    for (wards, treatment) in (1..=3).flat_map(|wards| (1..=3).map(move |treatment| (wards, treatment))) {
        assert!(
            page.contains(&format!(">wards = {wards}, treatment = {treatment}<"))
                && page.contains(&format!("treated, at wards = {wards}"))
        );
    }
    folder.run("sweep --resume out --vary wards=1:4");
    assert!(folder.read("out/runs.csv").starts_with("wards,treatment,"));
    assert!(!page.contains("These are") && page.contains("Difference in treated") && page.contains("class=\"single\""));
    folder.run(&format!("{SMALL} --vary wards=1:40 --out many"));
    assert!(folder.read("many/report.html").contains("These are 12 of the 40 points"));
}
