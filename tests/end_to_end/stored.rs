//! What users have stored has to open in every later host. The files in `tests/stored` are never made anew.

use std::path::Path;

use crate::harness::{Folder, assert_near};

/// A folder whose directory `old` has these files as its snapshots.
fn with_stored(name: &str) -> Folder {
    let folder = Folder::new();
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/stored").join(name).read_dir().unwrap() {
        let file = file.unwrap();
        folder.write(&format!("old/snapshots/{}", file.file_name().display()), std::fs::read(file.path()).unwrap());
    }
    folder
}

#[test]
fn a_snapshot_of_format_1_resumes() {
    let folder = with_stored("snapshot-1");
    let line = "--model sirs --set agents=12 --set regions=3 --set infected_share=0.5 --set migration_rate=1 --sample-every 0.5";
    assert_eq!(folder.answer("--resume old --until 4"), folder.answer(&format!("{line} --until 4")));
}

#[test]
fn so_does_one_with_a_table_and_pictures() {
    let folder = with_stored("snapshot-1-tables");
    let resumed = folder.answer("--resume old --until 60");
    assert!(resumed.3["spikes.csv"].lines().count() > 17 && folder.read("answer/report.html").contains("image/png"));
    assert_eq!(resumed, folder.answer("--model snn --set size=60 --until 60 --sample-every 10"));
}

/// It was stopped after 97 of its 120 runs.
#[test]
fn a_sweep_of_format_1_goes_on() {
    let folder = with_stored("sweep-1");
    let model = "--model sirs --set agents=12 --set regions=3 --set infected_share=0.5 --until 300 --sample-every 100";
    let (summary, log) = folder.call("sweep --resume old --json", 0);
    assert!(log.contains("going on after 97 of 120 runs") && log.contains("no quantiles"), "{log}");
    let fresh = folder.run(&format!("sweep {model} --vary infection_rate=2,4 --runs 60 --out new"));
    assert!(summary.contains(&format!("\"events_committed\":{}", fresh["events_committed"])));
    // Format 1 did not keep the runs' own rows of counters, so their quantiles are unknown.
    let without_quantiles = |out: &str| {
        let mut sheets = folder.sheets(out);
        let released = |line: &str| line.split(',').take(6).collect::<Vec<_>>().join(",") + "\n";
        sheets.insert("counters.csv".into(), sheets["counters.csv"].lines().map(released).collect());
        sheets
    };
    assert_eq!(without_quantiles("old"), without_quantiles("new"));
    assert!(folder.rows("old/counters.csv").iter().all(|row| row["p50"].is_empty()));

    ["old", "new"]
        .iter()
        .for_each(|out| _ = folder.run(&format!("sweep --resume {out} --runs 70 --vary infection_rate=2,3,4")));
    assert_eq!(folder.rows("old/runs.csv"), folder.rows("new/runs.csv"));
    for (old, new) in folder.rows("old/counters.csv").iter().zip(folder.rows("new/counters.csv")) {
        assert_eq!((&old["mean"], old["p50"] == new["p50"]), (&new["mean"], old["infection_rate"] == "3"));
        assert_near(old["sd"].parse().unwrap(), new["sd"].parse().unwrap(), 1e-12);
    }
}

#[test]
fn a_damaged_archive_is_refused_and_left_as_it_is() {
    let folder = with_stored("sweep-1");
    folder.run("sweep --resume old");
    let (sheets, mut bytes) =
        (folder.sheets("old"), std::fs::read(folder.path("old/snapshots/sweep.runs.journal")).unwrap());
    bytes[100] ^= 1;
    folder.write("old/snapshots/sweep.runs.journal", bytes);
    folder.fail("sweep --resume old --runs 70", 2, &["sweep.runs.journal", "damaged"]);
    assert_eq!(folder.sheets("old"), sheets);
}

#[test]
fn a_config_of_the_first_release_gives_its_digest() {
    let folder = Folder::new();
    folder.write("old.toml", include_bytes!("../stored/config-1.toml"));
    assert_eq!(folder.run("--config old.toml")["digest"], "c201fa18b324b31cabd07d072ce7c670");
}
