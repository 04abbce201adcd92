//! Plugins as the first release compiled them load in every later host, and give the release's digests.
//!
//! `tests/released/plugins` has the two libraries. One holds five of the release's models and the other all of its
//! synchronizers, and an environment variable says which of them a library acts as.

use std::io::Read;

use flate2::read::GzDecoder;
use serde_json::Value;

use crate::harness::Folder;
use crate::stored_models::StoredModel;

/// A folder with the two libraries in it, as `models.so` and `syncs.so`.
struct Released(Folder);

impl Released {
    fn unpack() -> Self {
        let folder = Folder::new();
        for (name, packed) in [
            ("models.so", &include_bytes!("../released/plugins/models-x86_64-linux.so.gz")[..]),
            ("syncs.so", &include_bytes!("../released/plugins/syncs-x86_64-linux.so.gz")[..]),
        ] {
            let mut library = Vec::new();
            GzDecoder::new(packed).read_to_end(&mut library).unwrap();
            folder.write(name, library);
        }
        Self(folder)
    }

    /// The summary of a run that must succeed, in which the libraries act as this model and this synchronizer.
    #[track_caller]
    fn run(&self, model: &str, sync: &str, line: &str) -> Value {
        let mut command = self.0.command(&format!("{line} --json"));
        let output = command.envs([("RELEASED_MODEL", model), ("RELEASED_SYNC", sync)]).output().unwrap();
        assert!(output.status.success(), "{model}, {sync}: host {line}\n{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

/// Between them they publish, declare links, draw pictures, add entities and write tables.
const MODELS: [&str; 5] = ["civil-violence", "phold", "phold-memory", "snn", "tbc"];

/// The flags under which a run's rollbacks do not depend on timing.
const LOCKSTEP: &str = "--sync @lockstep --threads 2 --balance off";

#[test]
fn released_models_give_their_stored_results() {
    let released = Released::unpack();
    for model in MODELS {
        let stored = StoredModel::named(model);
        for sync in ["sequential", "timewarp --state-saving every:3", "window-racer", "./syncs.so"] {
            let line =
                format!("--model ./models.so {} --sync {sync} --threads 2 --out out --overwrite", stored.flags());
            released.run(model, "hybrid", &line);
            stored.assert_results_in(&released.0, "out");
        }
        let has_pictures = released.0.read("out/report.html").contains("image/png");
        assert_eq!(has_pictures, !model.starts_with("phold"), "the pictures of {model}");
    }
}

#[test]
fn released_models_resume_from_a_snapshot() {
    let released = Released::unpack();
    for model in MODELS {
        let stored = StoredModel::named(model);
        let flags = stored.flags();
        let (until, others) = flags.split_at(flags.find("--sample-every").unwrap());
        released.run(model, "", &format!("--model ./models.so {others} --until 3 --out {model} --snapshot-every 1h"));
        released.run(model, "", &format!("--resume {model} {until}"));
        stored.assert_results_in(&released.0, model);
    }
}

#[test]
fn a_released_model_has_the_futures_of_the_bundled_one() {
    let released = Released::unpack();
    let future = |model: &str| {
        released.run(
            "phold",
            "",
            &format!("--model {model} --set entities=30 --until 2 --snapshot-at 1 --out trunk --overwrite"),
        );
        ["", "--seed 2"].map(|seed| released.run("phold", "", &format!("--from trunk/at-1 {seed}"))["digest"].take())
    };
    let [plain, seeded] = future("./models.so");
    assert!(plain != seeded && [plain, seeded] == future("phold"));
}

#[test]
fn a_released_model_is_spared_rollbacks_by_its_summaries() {
    let scenario = "--set side=48 --set density=0.03 --set cop_density=0.005 --set vision=1 --until 40";
    let line = format!("--model ./models.so {scenario} {LOCKSTEP} --straggler-check substate --state-saving every:1");
    let summary = Released::unpack().run("civil-violence", "", &line);
    assert_eq!(summary["digest"], "f71bc1ef1ac729a78518e3f5e2000f8c");
    assert!(summary["rollbacks_avoided"].as_u64() > Some(0), "{summary}");
}

#[test]
fn a_released_model_rebuilds_states_from_their_cores() {
    let released = Released::unpack();
    let line = format!("--model ./models.so --set entities=16 --set buffers=12 --set remote=1 --until 50 {LOCKSTEP}");
    let [precise, approximate] =
        ["precise", "approximate"].map(|mode| released.run("phold-memory", "", &format!("{line} --rollback {mode}")));
    assert!(approximate["states_rebuilt"].as_u64() > Some(0), "{approximate}");
    assert_eq!(approximate["counters"], precise["counters"]);
}

#[test]
fn released_synchronizers_give_the_released_digests() {
    let released = Released::unpack();
    // An early review makes a synchronizer ask for a second plan.
    for (sync, settings) in [
        ("sequential", ""),
        ("timewarp", ""),
        ("window-racer", "--sync-set review_after=500"),
        ("hybrid", "--sync-set review_after=500 --sync-set racers=2"),
        ("yawns", ""),
        ("s3a", "--sync-set review_after=500 --sync-set split_above=0"),
        ("layered", "--sync-set review_after=500 --sync-set group=2"),
        ("ramses", ""),
        ("appointment", "--sync-set layers=3"),
    ] {
        let run =
            |scenario: &str| released.run("", sync, &format!("{scenario} --sync ./syncs.so {settings} --threads 3"));
        let summary = run("--model phold --set entities=200 --set lookahead=0.2 --set dense=3 --until 100");
        assert_eq!(summary["digest"], "901ae1ef9f857b8abb8e9c66f7c139c5", "under {sync}");

        // This model declares links, which the plans follow and `appointment` replicates along.
        let summary = run("--model traffic --set grid=24x4 --set vehicles=200 --until 60");
        assert_eq!(summary["digest"], "76e5210a6783f9a7607a63f0330bafd9", "under {sync}");
        let has_replicated = summary["sync_stats"]["replicated_events"].as_u64() > Some(0);
        assert_eq!(has_replicated, sync == "appointment", "{summary}");
    }
}
