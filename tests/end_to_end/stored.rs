//! What users have stored has to open in every later host. The files in `tests/stored` are never made anew.

use std::path::Path;

use crate::harness::Folder;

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
    assert_eq!(folder.run("sweep --resume old")["runs_done"], 120);
    let model = "--model sirs --set agents=12 --set regions=3 --set infected_share=0.5 --until 300 --sample-every 100";
    folder.run(&format!("sweep {model} --vary infection_rate=2,4 --runs 60 --out new"));
    assert_eq!(folder.sheets("old"), folder.sheets("new"));
}

#[test]
fn a_config_of_the_first_release_gives_its_digest() {
    let folder = Folder::new();
    folder.write("old.toml", include_bytes!("../stored/config-1.toml"));
    assert_eq!(folder.run("--config old.toml")["digest"], "c201fa18b324b31cabd07d072ce7c670");
}
