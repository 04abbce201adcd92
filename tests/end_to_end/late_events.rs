//! A synchronizer that makes work final too soon ends the run with an error, and never with a wrong answer.

use crate::harness::Folder;

const SCENARIO: &str = "--model phold --set entities=8 --set start_events=40 --set lookahead=1 --set mean_delay=0.5 \
    --set remote=1 --until 20 --threads 2";

/// The times in a message, in order. Each has to come with a generation.
fn times(message: &str) -> Vec<f64> {
    let time = |part: &str| part.split_once(" (generation 0)").expect(message).0.parse().unwrap();
    message.split(" time ").skip(1).map(time).collect()
}

#[test]
fn one_late_event_is_noticed() {
    let (folder, slips) = (Folder::new(), ["for-good", "pool-commit"]);
    let wanted = folder.run(&format!("{SCENARIO} --sync sequential"))["digest"].clone();
    for slip in slips {
        let line = format!("{SCENARIO} --sync @hasty --sync-set slip={slip}");
        assert_eq!(folder.run(&format!("{line} --sync-set after=30"))["digest"], wanted);
        let naming = ["the synchronizer hasty committed too early: worker "];
        let message = folder.fail(&format!("{line} --sync-set after=15"), 1, &naming);
        assert!(matches!(times(&message)[..], [passed, late] if 15.0 < late && late < passed), "{message}");
    }
}

#[test]
fn a_commit_that_overlooks_mail_is_noticed() {
    let line = format!("{SCENARIO} --sync @hasty --sync-set slip=commit --sync-set after=15");
    let message = Folder::new().fail(&line, 1, &["the synchronizer hasty committed too early: worker "]);
    assert!(matches!(times(&message)[..], [passed, late] if 15.0 < late && late < passed), "{message}");
}

#[test]
fn a_straggler_needs_its_rollback() {
    let line = format!("{SCENARIO} --sync @hasty --sync-set slip=no-rollback --sync-set after=15");
    Folder::new().fail(&line, 1, &["the synchronizer hasty executed a straggler at time 1", "without a rollback"]);
}
