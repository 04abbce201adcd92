//! `host verify`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::harness::{Folder, all_syncs};

#[test]
fn sound_models_pass() {
    for line in [
        "phold --until 5 --set lookahead=0.1",
        "sirs --until 1 --set agents=2000 --set migration_rate=1",
        "@clinic --set wards=6 --set probes=1 --until 3",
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
    let flaws: [(&str, &[&str]); 19] = [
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
        ("duplicate", &["replaced by checkpoints", AT, "Uncopied(1)", "Uncopied(0)", "Reversible::duplicate"]),
        ("memo", &["in descending order", "Tick for entity 3 at time 1", "who fills it first"]),
        ("static-memo", &["in descending order", "Tick for entity 3 at time 1", "who fills it first"]),
        ("late-memo", &["in ascending order", "Tick for entity 0 at time 3", "who fills it first"]),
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
fn the_verdict_on_a_model_says_how_much_was_tried() {
    let folder = Folder::new();
    let report = folder.call("verify --model @unsteady-model --set flaw=on-seed-3 --runs 2", 0).0;
    let verdict = report.lines().last().unwrap();
    assert!(verdict.contains(": 2 seeds (1 to 2), ") && verdict.ends_with("100% of each run to time 6"), "{report}");
    assert!(report.contains("ok  with --seed 2, a run under timewarp has the same digest"), "{report}");
    let line = "verify --model @unsteady-model --set flaw=on-seed-3 --seed 2 --runs 2";
    folder.fail(line, 1, &["with --seed 3, a second run"]);
    folder.fail("verify --model phold --runs 0", 2, &["--runs"]);
    folder.fail("verify --sync timewarp --runs 2", 2, &["--runs needs --model"]);
}

#[test]
fn a_model_is_not_blamed_for_a_synchronizer_that_passes_the_suite() {
    let model = "--model phold --set entities=64 --set lookahead=3 --until 150";
    let sync = "--sync @faulty-sync --sync-set fault=overreach --sync-set when=with-a-long-lookahead";
    let naming = ["the fault seems to lie with the synchronizer faulty-sync"];
    let message = Folder::new().fail(&format!("verify {model} {sync} --threads 2"), 1, &naming);
    assert!(!message.contains("Does a handler"), "{message}");
}

#[test]
fn sound_synchronizers_pass() {
    for sync in all_syncs().into_iter().map(|sync| format!("{sync} --threads 3")).chain(["@template-sync".into()]) {
        let report = Folder::new().call(&format!("verify --sync {sync}"), 0).0;
        let refused = if ["yawns", "appointment"].iter().any(|name| sync.starts_with(name)) { 5 } else { 0 };
        let untried: Vec<&str> = report.lines().filter(|line| line.contains("not tried")).collect();
        assert_eq!(untried.len(), refused + usize::from(sync.contains("--threads")), "{report}");
        assert!(untried.iter().all(|line| line.starts_with("skipped  ")), "{report}");
        assert!(report.ends_with("keeps the contract\n"), "{report}");
    }
}

#[test]
fn a_fault_that_needs_a_long_or_large_run_is_found() {
    for (when, threads, case) in [
        ("rarely", "--threads 2", "in the case"),
        ("after-many-events", "--threads 2", "a long run"),
        ("at-large-times", "--threads 2", "large times"),
        ("with-a-tiny-lookahead", "--threads 2", "a tiny lookahead"),
        ("with-many-blocks", "--threads 2", "a thousand blocks"),
        ("on-many-threads", "", "\"many threads\", on 9 thread"),
    ] {
        let line = format!("verify --sync @faulty-sync --sync-set fault=overreach --sync-set when={when} {threads}");
        let message = Folder::new().fail(&line, 1, &["the synchronizer", case]);
        assert!(!message.contains("hangs"), "{message}");
    }
}

/// Suspends the suite for longer than its timeout while it waits for a synchronizer, and expects it to wait on.
fn a_suspension_is_not_taken_for_a_hang() {
    let folder = Folder::new();
    let mut command = folder.command("verify --sync @faulty-sync --sync-set fault=spin");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("verifying")));
    for (pause, signal) in [(300, "STOP"), (10_000, "CONT")] {
        sleep(Duration::from_millis(pause));
        assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
    }
    sleep(Duration::from_millis(300));
    let ending = child.try_wait().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(ending, None);
}

#[test]
fn each_fault_of_a_synchronizer_is_named() {
    std::thread::scope(|scope| {
        // The suspension takes as long as the hangs do, so it shares their wait.
        scope.spawn(a_suspension_is_not_taken_for_a_hang);
        for (fault, naming) in [
            ("lose", "lost an event: Token("),
            ("double", "doubled an event"),
            ("too-early", "committed too early: worker "),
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
