//! `--trace`, and logging from a handler.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::harness::{Folder, RUNNERS, syncs};

fn trace(line: &str) -> String {
    Folder::new().call(&format!("{line} --json -q"), 0).1
}

#[test]
fn events_are_shown_in_order_and_filtered() {
    let line = "--model @faulty-model --set call_off=true --trace-entity 1,3 --trace-from 2 --trace-until 2.5";
    let wanted = "2 entity 1: Tick\n2 entity 3: Tick\n2 entity 3: CallOff\n2 entity 3 logs: called off at 2\n\
                  2.5 entity 3: Trouble(level: 1)\n";
    assert_eq!(trace(line), wanted);
    assert!(Folder::new().call(line, 0).0.starts_with(wanted));
}

#[test]
fn the_trace_is_the_same_under_every_synchronizer() {
    let line = "--model sirs --set agents=400 --set regions=8 --set migration_rate=0.5 --until 2";
    let wanted = trace(&format!("{line} --trace --sync sequential"));
    assert_eq!(Folder::new().run(line)["events_committed"], wanted.lines().count());
    assert!(wanted.contains("): timer Progress\n") && wanted.contains(" +1 entity 50 (seat 0 of region 1): Arrival("));
    for sync in &syncs()[1..] {
        assert_eq!(trace(&format!("{line} --trace --sync {sync} --threads 3")), wanted, "{sync}");
    }
    let only = |part: &str| wanted.split_inclusive('\n').filter(|line| line.contains(part)).collect::<String>();
    assert_eq!(trace(&format!("{line} --trace-entity 2:")), only("of region 2"));
    assert_eq!(trace(&format!("{line} --trace-entity 101")), only("seat 1 of region 2"));
    assert_eq!(trace(&format!("{line} --trace-entity 2:1")), only("seat 1 of region 2"));
}

#[test]
fn a_log_line_appears_once_and_only_if_its_event_commits() {
    for sync in RUNNERS {
        let line = format!("--model @faulty-model --set call_off=true --set wait=true --sync {sync} --threads 2");
        let log = Folder::new().call(&line, 0).1;
        assert_eq!(log.lines().skip(2).collect::<Vec<_>>(), [" INFO 2 entity 3 logs: called off at 2"]);
    }
}

#[test]
fn a_run_ends_when_its_trace_is_no_longer_read() {
    let folder = Folder::new();
    let mut child = folder
        .command("--model phold --until 1e9 --trace -q")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap().ends_with(": Hop"));
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(130), Vec::new()));
}
