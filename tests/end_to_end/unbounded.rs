//! Parameters whose values are infinite, or otherwise outside their ranges.

use crate::harness::Folder;

const CLOCKS: &str = "--model @unbounded --sync sequential --sample-every 1";

#[test]
fn an_infinite_value_is_repeated_resumed_and_compared() {
    let folder = Folder::new();
    let scenario = format!("{CLOCKS} --set logged_from=inf");
    let wanted = folder.run(&format!("{scenario} --until 6"))["digest"].take();
    folder.run(&format!("{scenario} --until 3 --out out --snapshot-every 1h"));
    assert!(folder.read("out/config.toml").contains("last = inf"));
    for line in ["--config out/config.toml --until 6", "--resume out --until 6"] {
        let summary = folder.run(line);
        assert_eq!((&summary["digest"], &summary["exact"]), (&wanted, &true.into()), "{line}");
    }
    assert_eq!(folder.run(&format!("compare {scenario} --until 6 --threads 1"))[0]["digest"], wanted);
    folder.fail(&format!("{CLOCKS} --set last=-inf"), 2, &["last must be a finite number"]);
}

#[test]
fn a_sweep_varies_infinite_values() {
    let folder = Folder::new();
    folder.run("sweep --model @unbounded --until 2 --vary logged_from=1,-inf,inf --out out");
    let values: Vec<String> = folder.rows("out/runs.csv").iter().map(|row| row["logged_from"].clone()).collect();
    assert_eq!(values, ["1", "-inf", "inf"]);
    assert_eq!(folder.run("sweep --resume out")["runs_done"], 3);
}

#[test]
fn a_resume_names_every_change() {
    let folder = Folder::new();
    folder.run(&format!("{CLOCKS} --set logged_from=inf --until 3 --out out --snapshot-every 1h"));
    let (summary, log) =
        folder.call("--resume out --until 4 --set last=9 --set logged_from=-inf --set pause=2 --json", 0);
    let changes =
        ["last changed from \"inf\" to 9", "logged_from changed from \"inf\" to \"-inf\"", "pause changed from 0 to 2"];
    assert!(changes.iter().all(|change| log.contains(change)), "{log}");
    assert!(summary.contains("\"exact\":false"));
}
