//! `--state-saving`, `--straggler-check` and `--rollback`.
//!
//! What a policy does is counted under `lockstep`, whose stragglers are the same however the threads are scheduled.

use serde_json::Value;

use crate::harness::{Folder, syncs};

/// Balancing would move regions by the clock.
const LOCKSTEP: &str = "--sync @lockstep --threads 2 --balance off";

const MEMORY: &str = "--model phold-memory --set entities=16 --set buffers=12 --set transfer=0.3 --until 150";
const TBC: &str = "--model tbc --set side=4 --set agents=800 --until 4";
const CROWDED: &str = "--model civil-violence --set side=48 --until 20";
const SPARSE: &str =
    "--model civil-violence --set side=48 --set density=0.03 --set cop_density=0.005 --set vision=1 --until 40";
const LARGE_STATES: [&str; 4] = [MEMORY, TBC, CROWDED, SPARSE];

fn count(summary: &Value, key: &str) -> u64 {
    summary[key].as_u64().unwrap()
}

/// A model, and the answer of `sequential` that every exact run of it must give.
struct Trial {
    folder: Folder,
    model: String,
    wanted: Value,
}

impl Trial {
    fn of(model: &str) -> Self {
        let folder = Folder::new();
        Self { wanted: folder.run(&format!("{model} --sync sequential")), folder, model: model.into() }
    }

    fn run(&self, flags: &str) -> Value {
        self.folder.run(&format!("{} {LOCKSTEP} {flags}", self.model))
    }

    #[track_caller]
    fn exact(&self, flags: &str) -> Value {
        let summary = self.run(flags);
        for key in ["digest", "events_committed", "counters", "exact"] {
            assert_eq!(summary[key], self.wanted[key], "{key} of {} {flags}", self.model);
        }
        assert_eq!(summary["states_rebuilt"], 0);
        summary
    }
}

#[test]
fn each_way_of_saving_does_its_own_work_for_the_same_answer() {
    for trial in LARGE_STATES.map(Trial::of) {
        let runs = ["undo-log", "every:1", "every:8", "aimd", "auto"]
            .map(|way| trial.exact(&format!("--state-saving {way} --straggler-check off")));
        let figures = |key| runs.each_ref().map(|summary| count(summary, key));
        let ([undone, ..], [none, each, eighth, aimd, _]) = (figures("rollbacks"), figures("checkpoints"));
        assert!(undone > 20 && figures("rollbacks") == [undone; 5], "{}: {:?}", trial.model, figures("rollbacks"));
        assert!(none == 0 && 0 < eighth && eighth < each / 3 && 0 < aimd && aimd < each, "{runs:?}");
        assert!(matches!(figures("events_coasted"), [0, 0, (1..), (1..), _]), "{runs:?}");
        assert_eq!(figures("rollbacks_avoided"), [0; 5]);
    }
}

#[test]
fn auto_tries_checkpoints_only_for_large_states() {
    assert_eq!(Trial::of("--model phold --set entities=16 --until 500").exact("")["checkpoints"], 0);
    // No machine rewrites this much in the half microsecond below which the undo log is kept.
    assert!(count(&Trial::of(&format!("{MEMORY} --set rewrites=100")).exact(""), "checkpoints") > 0);
}

#[test]
fn aimd_takes_fewer_checkpoints_when_rollbacks_are_rare() {
    let [calm, stormy] = [0, 1].map(|remote| {
        let trial = Trial::of(&format!("{MEMORY} --set transfer=0 --set remote={remote} --until 600"));
        let summary = trial.exact("--state-saving aimd --straggler-check off");
        count(&summary, "events_executed") as f64 / count(&summary, "checkpoints") as f64
    });
    assert!(calm > 3.0 * stormy, "intervals of {calm} and {stormy}");
}

#[test]
fn straggler_checks_spare_rollbacks_and_keep_the_answer() {
    let trial = Trial::of(SPARSE);
    let unchecked = count(&trial.exact("--straggler-check off"), "rollbacks");
    for flags in ["difference", "substate", "auto --state-saving every:4", "substate --state-saving aimd"] {
        let summary = trial.exact(&format!("--straggler-check {flags}"));
        assert!(count(&summary, "rollbacks_avoided") > 0 && count(&summary, "rollbacks") < unchecked, "{summary}");
    }
    let summary = trial.exact("--straggler-check substate --state-saving every:1");
    assert!(count(&summary, "rollbacks") < unchecked / 2, "{summary} against {unchecked}");
}

#[test]
fn a_straggler_that_matters_is_rolled_back_under_every_check() {
    for trial in [MEMORY, TBC, CROWDED].map(Trial::of) {
        for check in ["difference", "substate", "auto --state-saving every:4"] {
            assert!(count(&trial.exact(&format!("--straggler-check {check}")), "rollbacks") > 0, "{}", trial.model);
        }
    }
}

#[test]
fn auto_gives_up_a_check_that_never_succeeds() {
    // Every event of PHOLD draws, so no straggler is harmless. With a checkpoint for each event, only checks coast.
    let trial = Trial::of("--model phold --set entities=8 --set remote=0.5 --until 1000 --state-saving every:1");
    let [always, auto] = ["difference", "auto"]
        .map(|check| count(&trial.exact(&format!("--straggler-check {check}")), "events_coasted"));
    assert!(0 < auto && auto < always / 3, "{auto} against {always}");
}

#[test]
fn every_synchronizer_gives_one_answer_under_the_policies() {
    for trial in LARGE_STATES.map(Trial::of) {
        for sync in &syncs()[1..] {
            for flags in ["--state-saving every:5 --straggler-check substate", "--straggler-check difference"] {
                trial.exact(&format!("--sync {sync} --threads 3 {flags}"));
            }
        }
    }
}

#[test]
fn an_approximate_rollback_makes_the_run_inexact() {
    let trial = Trial::of(&format!("{MEMORY} --set remote=1"));
    // Whatever `autonomic` goes on to choose, it first has to try core states.
    for flags in ["--rollback approximate", "--rollback autonomic --state-saving undo-log"] {
        let summary = trial.run(flags);
        assert!(count(&summary, "states_rebuilt") > 0 && summary["exact"] == false, "{summary}");
        // Only the bytes of buffers are made up.
        assert_eq!(summary["counters"], trial.wanted["counters"]);
        assert_ne!(summary["digest"], trial.wanted["digest"]);
    }

    // No thread runs past a sample at which pictures are drawn.
    let folder = Folder::new();
    let (text, _) = folder.call(&format!("{TBC} {LOCKSTEP} --rollback approximate --sample-every 4 --out out"), 0);
    assert!([text, folder.read("out/report.html")].iter().all(|text| text.contains("rollbacks were approximate")));
    let summary: Value = serde_json::from_str(&folder.read("out/summary.json")).unwrap();
    assert_eq!(["checkpoints", "events_coasted"].map(|key| count(&summary, key)), [0, 0]);
}

#[test]
fn a_run_in_which_nothing_is_approximated_stays_exact() {
    let trial = Trial::of(&format!("{MEMORY} --rollback approximate"));
    assert_eq!(trial.wanted["exact"], true);
    assert_eq!(trial.exact("--threads 1")["rollbacks"], 0);
    // Tentative events are undone precisely.
    trial.exact("--sync window-racer");
    for mode in ["approximate", "autonomic"] {
        assert!(count(&Trial::of(CROWDED).exact(&format!("--rollback {mode}")), "rollbacks") > 0);
    }
}

#[test]
fn a_policy_that_can_have_no_effect_is_warned_of() {
    let warnings = |line: &str| Folder::new().call(&format!("{line} --until 1 -q"), 0).1;
    let undo_log = "has no effect: it needs checkpoints, and --state-saving undo-log";
    for (model, flags, naming) in [
        (MEMORY, "--state-saving undo-log --straggler-check difference", undo_log),
        (SPARSE, "--state-saving undo-log --straggler-check substate", undo_log),
        (MEMORY, "--rollback approximate --straggler-check difference", "and --rollback approximate takes none"),
        (MEMORY, "--rollback approximate --state-saving every:4", "--state-saving every:4 has no effect"),
        (SPARSE, "--rollback approximate --straggler-check substate", "civil-violence declares no core state"),
        (SPARSE, "--rollback autonomic", "--rollback autonomic has no effect"),
        ("compare --model phold", "--rollback approximate", "phold declares no core state"),
    ] {
        let log = warnings(&format!("{model} {flags}"));
        assert!(log.contains(naming) && log.lines().count() == 1, "{flags}: {log}");
    }
    for flags in
        ["--state-saving undo-log", "--rollback approximate", "--rollback autonomic --straggler-check substate"]
    {
        assert_eq!(warnings(&format!("{MEMORY} {flags}")), "", "{flags}");
    }
}

#[test]
fn a_bad_policy_is_refused_with_the_choices() {
    let folder = Folder::new();
    for (key, values, choices) in [
        ("state-saving", &["often", "every", "every:0", "every:-1", "every:2.5", "every:4294967296"][..], "every:N"),
        ("rollback", &["exact", "1"], "precise, approximate or autonomic"),
        ("straggler-check", &["on", "every:2"], "auto, off, difference or substate"),
    ] {
        for value in values {
            folder.fail(&format!("--model phold --{key} {value}"), 2, &[key, value, choices]);
            folder.write("run.toml", format!("model = 'phold'\n{key} = '{value}'"));
            folder.fail("--config run.toml", 2, &["run.toml", key, choices]);
        }
    }
}

#[test]
fn policies_survive_the_written_config_and_a_resume() {
    const FIGURES: [&str; 3] = ["checkpoints", "events_coasted", "rollbacks_avoided"];
    let trial = Trial::of(SPARSE);
    let policies = "--state-saving every:3 --straggler-check substate --rollback autonomic";
    let first = trial.run(&format!("{policies} --until 20 --sample-every 10 --out out --snapshot-every 1h"));
    let config = trial.folder.read("out/config.toml");
    for line in ["state_saving = \"every:3\"", "straggler_check = \"substate\"", "rollback = \"autonomic\""] {
        assert!(config.contains(line), "{config}");
    }
    let repeated = trial.folder.run("--config out/config.toml --out again");
    assert_eq!(FIGURES.map(|key| &repeated[key]), FIGURES.map(|key| &first[key]));

    // The figures cover the whole run, so they grow only if the policies still hold.
    let resume = |flags: &str| {
        let summary = trial.folder.run(&format!("--resume out --until 40 --out later --overwrite {flags}"));
        assert_eq!(summary["digest"], trial.wanted["digest"]);
        FIGURES.map(|key| count(&summary, key) > count(&first, key))
    };
    assert_eq!(resume(""), [true; 3]);
    assert_eq!(resume("--state-saving undo-log"), [false; 3]);
}

#[test]
fn an_inexact_run_stays_so_when_it_is_resumed_precisely() {
    let trial = Trial::of(MEMORY);
    let first = trial.run("--rollback approximate --until 75 --sample-every 25 --out out --snapshot-every 1h");
    let resume = |flags: &str| trial.folder.run(&format!("--resume out --until 150 --out later --overwrite {flags}"));
    assert!(count(&resume(""), "states_rebuilt") > count(&first, "states_rebuilt"));
    let precise = resume("--rollback precise");
    assert!(precise["exact"] == false && precise["states_rebuilt"] == first["states_rebuilt"], "{precise}");
}

#[test]
fn verify_catches_a_summary_that_wrongly_calls_a_straggler_harmless() {
    const BREACH: &str = "a summary wrongly calls a straggler harmless: Word(1) at time 3.125 for entity 2";
    let folder = Folder::new();
    for (flaw, difference) in [("summary-state", "the state of entity 2"), ("summary-count", "sum +1")] {
        let line = format!("verify --model @unsteady-model --set flaw={flaw}");
        folder.fail(&line, 1, &[BREACH, "the event Tick at time 4", difference, "is_harmless"]);
    }
    let checks = folder.run(&format!("verify {SPARSE} --until 10"))["checks"].to_string();
    assert!(checks.contains("that its summaries call harmless are so"), "{checks}");
}

#[test]
fn checkpoints_are_held_under_the_memory_limit() {
    // The states take 8 MiB, and each has about 20 events in a window. The run is too short to earn an allowance
    // with which a burst could overshoot the limit.
    let trial = Trial::of("--model phold-memory --set entities=32 --set buffers=512 --set remote=0.02 --until 30");
    let peak = |flags: &str| count(&trial.exact(flags), "peak_rss_bytes") >> 20;
    assert!(peak("--state-saving every:1 --sync-set width=20") > 96);
    for flags in
        ["every:1 --sync-set width=20", "every:1 --sync timewarp", "aimd --sync timewarp", "auto --sync timewarp"]
    {
        let held = peak(&format!("--memory-limit 96MiB --state-saving {flags}"));
        assert!(held <= 96, "{held} MiB with {flags}");
    }
}

#[test]
fn a_committed_state_that_does_not_fit_is_reported() {
    let folder = Folder::new();
    folder.fail("--model phold-memory --memory-limit 32MiB", 2, &["needs about", "--memory-limit"]);
    for flags in ["--sync sequential", "--state-saving undo-log", "--state-saving every:4"] {
        let line = format!("--model @faulty-model --set growth=500000 --until 500 --memory-limit 48MiB {flags}");
        folder.fail(
            &format!("{line} --threads 2"),
            1,
            &["--memory-limit", "states and pending events alone exceed it"],
        );
    }
}
