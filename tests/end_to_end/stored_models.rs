//! Each bundled model gives, in every later host, the results that it was released with.
//!
//! `tests/stored/models` has a folder for each model, which `scripts/store-model` wrote with the released executable.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use warphost::plugin::{Plugin, Role};

use crate::harness::Folder;

/// The flags of a small run of one model, the run's results, and a snapshot from part of the way through it.
pub struct StoredModel(PathBuf);

fn names_in(directory: &Path) -> BTreeSet<String> {
    directory.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn stored_models() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/stored/models")
}

impl StoredModel {
    /// What is stored for the model of this name.
    pub fn named(name: &str) -> Self {
        Self(stored_models().join(name))
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.0.join(file)).unwrap()
    }

    /// The flags of the run, without `--model` and `--sync`.
    pub fn flags(&self) -> String {
        self.read("flags")
    }

    fn summary(&self) -> Value {
        serde_json::from_str(&self.read("summary.json")).unwrap()
    }

    /// Asserts that the results in the folder's directory `out` are the stored ones.
    #[track_caller]
    pub fn assert_results_in(&self, folder: &Folder, out: &str) {
        let summary: Value = serde_json::from_str(&folder.read(&format!("{out}/summary.json"))).unwrap();
        let wanted = self.summary();
        for key in ["digest", "events_committed", "counters", "exact"] {
            assert_eq!(summary[key], wanted[key], "{key} of {} under {}", wanted["model"], summary["sync"]);
        }
        let files = names_in(&self.0).into_iter().filter(|name| name.ends_with(".csv"));
        let sheets = files.map(|name| (name.clone(), self.read(&name))).collect();
        // The first release had no statistics.
        let mut got = folder.sheets(out);
        got.retain(|name, _| !name.starts_with("statistics/"));
        assert_eq!(got, sheets, "the CSV files of {} under {}", wanted["model"], summary["sync"]);
    }
}

#[test]
fn the_stored_models_are_the_bundled_ones() {
    let models = Plugin::bundled().filter(|plugin| plugin.role() == Role::Model);
    let bundled: BTreeSet<_> = models.map(|plugin| plugin.name().to_owned()).collect();
    assert_eq!(names_in(&stored_models()), bundled, "scripts/store-model stores a new model");
}

#[test]
fn each_model_gives_its_stored_results() {
    for name in names_in(&stored_models()) {
        let (folder, stored) = (Folder::new(), StoredModel::named(&name));
        folder.run(&format!("--model {name} {} --sync sequential --out out", stored.flags()));
        stored.assert_results_in(&folder, "out");
    }
}

#[test]
fn each_stored_snapshot_resumes_to_the_stored_results() {
    for name in names_in(&stored_models()) {
        let stored = StoredModel::named(&name);
        // With no flag, the run goes on under the snapshot's own synchronizer, which is `timewarp`.
        for sync in ["", "--sync sequential"] {
            let (folder, snapshots) = (Folder::new(), stored.0.join("snapshots"));
            for file in names_in(&snapshots) {
                folder.write(&format!("out/snapshots/{file}"), fs::read(snapshots.join(&file)).unwrap());
            }
            folder.run(&format!("--resume out --until {} {sync}", stored.summary()["until"]));
            stored.assert_results_in(&folder, "out");
        }
    }
}

#[test]
fn statistics_start_at_a_snapshot_that_has_none() {
    let (folder, stored) = (Folder::new(), StoredModel::named("traffic"));
    let snapshots = stored.0.join("snapshots");
    for file in names_in(&snapshots) {
        folder.write(&format!("old/snapshots/{file}"), fs::read(snapshots.join(&file)).unwrap());
    }
    let (summary, log) = folder.call(&format!("--resume old --until {} --json", stored.summary()["until"]), 0);
    let summary: Value = serde_json::from_str(&summary).unwrap();
    assert!(log.contains("the snapshot has no statistics") && summary["warm_up"].as_f64() > Some(0.0), "{log}");
    assert!(summary["statistics"]["trip_time"]["count"].as_u64() > Some(0));
    assert_eq!(folder.run("--config old/config.toml")["statistics"], summary["statistics"]);
}
