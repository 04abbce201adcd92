//! `host verify`.

use crate::harness::{Folder, all_syncs};

#[test]
fn sound_models_pass() {
    for line in [
        "phold --until 5 --set lookahead=0.1",
        "sirs --until 1 --set agents=2000 --set migration_rate=1",
        "@template-model --until 3",
        "@unsteady-model",
    ] {
        let verdict = Folder::new().run(&format!("verify --model {line}"));
        let checks = verdict["checks"].to_string();
        assert!(
            ["second run", "forced rollbacks", "read back", "under hybrid", "snapshot"]
                .iter()
                .all(|check| checks.contains(check))
        );
        assert_eq!(verdict["ok"], true);
    }
}

#[test]
fn each_flaw_of_a_model_is_named_at_its_first_event() {
    const AT: &str = "diverges at the event Tick for entity 2 at time 3:";
    let flaws: [(&str, &[&str]); 15] = [
        (
            "global",
            &[
                "a second run",
                AT,
                "the state of entity 2",
                "expected  State(value: 0,",
                "found     State(value: 4,",
                "global",
            ],
        ),
        ("global-count", &[AT, "counters", "expected  none", "found     sum +4"]),
        ("global-draw", &[AT, "the random stream of entity 2"]),
        ("thread-local", &[AT, "its rows", "thread-local"]),
        ("thread", &["a run under sequential has another result", "thread"]),
        ("hash-order", &[AT, "the messages that it sent", "Word(", "HashMap"]),
        ("hash-state", &[AT, "the state of entity 2", "HashMap"]),
        ("clock", &[AT, "the state of entity 2", "wall clock"]),
        ("static-clock", &["the library loaded anew", AT, "each process sets once"]),
        ("clock-in-set-up", &["diverges at the set-up of region 0", "wall clock"]),
        ("in-the-model", &["forced rollbacks", AT, "in the model itself"]),
        (
            "clone",
            &["forced rollbacks", "for entity 2 at time 3.125", "after it is undone", "Forgetful(1)", "Forgetful(0)"],
        ),
        (
            "skipped",
            &["saved and read back", "for entity 2 at time 4", "value: 1", "value: 0", "does not survive saving"],
        ),
        ("unreadable", &["saved and read back", AT, "cannot be read back"]),
        ("lookahead", &["the event Tick at time 3 failed: entity 2", "for time 3.25", "lookahead of 0.5"]),
    ];
    // Each mostly waits for the clock to move.
    std::thread::scope(|scope| {
        for (flaw, naming) in flaws {
            scope.spawn(move || {
                Folder::new().fail(&format!("verify --model @unsteady-model --set flaw={flaw} --threads 2"), 1, naming)
            });
        }
    });
}

#[test]
fn a_broken_lookahead_fails_every_synchronizer_alike() {
    let message = |sync: &str| {
        Folder::new().fail(&format!("--model @unsteady-model --set flaw=lookahead --sync {sync}"), 1, &["lookahead"])
    };
    all_syncs().into_iter().for_each(|sync| assert_eq!(message(sync), message("sequential")));
}

#[test]
fn sound_synchronizers_pass() {
    for sync in all_syncs().into_iter().map(|sync| format!("{sync} --threads 3")).chain(["@template-sync".into()]) {
        let report = Folder::new().call(&format!("verify --sync {sync}"), 0).0;
        let untried = if ["yawns", "appointment"].iter().any(|name| sync.starts_with(name)) { 5 } else { 0 };
        assert!(report.ends_with("keeps the contract\n") && report.matches("not tried").count() == untried, "{report}");
    }
}

#[test]
fn each_fault_of_a_synchronizer_is_named() {
    std::thread::scope(|scope| {
        for (fault, naming) in [
            ("lose", "lost an event: Token("),
            ("double", "doubled an event"),
            ("too-early", "committed too early: Token("),
            ("early-commit", "was pending"),
            ("never-commit", "hangs"),
            ("spin", "hangs"),
            ("refuse", "refuses every case"),
        ] {
            let line = format!("verify --sync @faulty-sync --sync-set fault={fault}");
            scope.spawn(move || Folder::new().fail(&line, 1, &["the synchronizer", naming]));
        }
    });
}
