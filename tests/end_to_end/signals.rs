//! Signals and `--time-limit`.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use crate::harness::{Folder, Running, wait_for};

/// A model with a table, which gets rows as the run goes on.
const TICKS: &str = "--model @faulty-model --set ticks=1e9 --sync sequential --sample-every 100";

fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

/// Checks that the run in `out` was stopped, and that its snapshot leads to the answer of a whole run.
#[track_caller]
fn assert_resumes(folder: &Folder, summary: &Value) {
    assert_eq!(summary["stop_reason"], "interrupted");
    let until = format!("--until {}", summary["time"].as_f64().unwrap() + 150.0);
    assert_eq!(folder.answer(&format!("--resume out {until}")), folder.answer(&format!("{TICKS} {until}")));
}

#[test]
fn a_schedulers_warning_saves_and_stops() {
    for signal in ["USR1", "USR2", "XCPU"] {
        let folder = Folder::new();
        let mut host = Running::start(&folder, &format!("{TICKS} --until 1e9 --out out"));
        wait_for(|| folder.size("out/ticks.csv") > 0);
        host.signal(signal);
        host.logs(&format!("stopping on SIG{signal}"));
        assert_eq!(host.status(), Some(130));
        assert_resumes(&folder, &host.summary());
    }
}

#[test]
fn a_time_limit_saves_and_stops_a_run() {
    let folder = Folder::new();
    let summary = folder.call(&format!("{TICKS} --until 1e9 --time-limit 0.05s --out out --json"), 130).0;
    assert_resumes(&folder, &serde_json::from_str(&summary).unwrap());
    folder.call("--resume out --time-limit 0.01s", 130);
    folder.call(&format!("{TICKS} --until 1e9 --time-limit 0.01s"), 130);

    assert_eq!(folder.run(&format!("{TICKS} --until 5 --time-limit 1h --out short"))["stop_reason"], "until");
    assert!(!folder.path("short/snapshots").exists());
    folder.fail("--model phold --time-limit soon", 2, &["--time-limit", "a duration"]);
}

#[test]
fn a_time_limit_counts_from_an_inherited_start() {
    let folder = Folder::new();
    let status = |start| {
        let mut command = folder.command(&format!("{TICKS} --until 1e9 --time-limit 1h"));
        command.env("WARPHOST_STARTED", start).output().unwrap().status.code()
    };
    assert_eq!(["1000000000", "noon"].map(status), [Some(130), Some(2)]);
}

#[test]
fn a_time_limit_stops_a_sweep_that_then_goes_on() {
    let folder = Folder::new();
    let sweep =
        "sweep --model phold --set entities=16 --until 1 --runs 1e8 --threads 1 --out out --time-limit 0.05s --json";
    let done = || serde_json::from_str::<Value>(&folder.call(sweep, 130).0).unwrap()["runs_done"].as_u64().unwrap();
    let first = done();
    wait_for(|| done() > first);
}

#[test]
fn a_hangup_stops_a_run_unless_it_is_under_nohup() {
    for (wrapper, stopped_by_hangup) in [("env --default-signal=HUP", true), ("nohup", false)] {
        let folder = Folder::new();
        let script = format!(
            "exec {wrapper} \"$0\" --model phold --sync sequential --until 1e9 --out out -v --snapshot-every 0.01s"
        );
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_host")]).current_dir(folder.path(""));
        let log = std::fs::File::create(folder.path("log")).unwrap();
        let mut host = command.stdout(Stdio::null()).stderr(log).spawn().unwrap();
        let snapshots = || folder.read("log").matches("took a snapshot").count();
        wait_for(|| snapshots() > 0);
        send(&host, Signal::SIGHUP);
        let before = snapshots();
        wait_for(|| host.try_wait().unwrap().is_some() || (!stopped_by_hangup && snapshots() > before + 5));
        assert_eq!(host.try_wait().unwrap().is_some(), stopped_by_hangup);
        if !stopped_by_hangup {
            send(&host, Signal::SIGTERM);
        }
        assert_eq!(host.wait().unwrap().code(), Some(130));
        assert!(folder.read("out/summary.json").contains("interrupted"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_sigterm_is_not_lost_in_the_partitioner() {
    let folder = Folder::new();
    let line =
        "--model civil-violence --set side=200 --set vision=1 --set tile=2 --sync timewarp --threads 8 --until 1e6";
    // The test may miss the moment, and then it starts again.
    wait_for(|| {
        let _ = std::fs::remove_dir_all(folder.path("out"));
        let mut host = folder.command(line).args(["-qq", "--out", "out"]).stdout(Stdio::null()).spawn().unwrap();
        // Only METIS installs a handler for SIGTERM.
        let is_partitioning = || {
            let status = std::fs::read_to_string(format!("/proc/{}/status", host.id())).unwrap();
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(caught.trim(), 16).unwrap() >> (Signal::SIGTERM as u32 - 1) & 1 == 1
        };
        let mut is_hit = false;
        wait_for(|| {
            is_hit = is_partitioning();
            is_hit || folder.path("out").exists()
        });
        send(&host, if is_hit { Signal::SIGTERM } else { Signal::SIGKILL });
        let status = host.wait().unwrap();
        assert!(!is_hit || status.signal() == Some(Signal::SIGTERM as i32) || status.code() == Some(130), "{status}");
        is_hit
    });
}
