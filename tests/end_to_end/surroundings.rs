//! What the host meets on a shared machine: lost streams, resource limits, launchers, locks and temporary directories.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::process::{Command, Output, Stdio};

use crate::harness::{Folder, patched};

/// The exit status and the standard error of a command.
fn outcome(command: &mut Command) -> (Option<i32>, String) {
    let Output { status, stderr, .. } = command.output().unwrap();
    (status.code(), String::from_utf8(stderr).unwrap())
}

/// A command that starts the host through a line of the shell, where it is `$0`.
fn shell(folder: &Folder, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_host")]).current_dir(folder.path(""));
    command
}

#[test]
fn a_lost_standard_error_loses_no_result() {
    let folder = Folder::new();
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    let full = || Stdio::from(File::options().write(true).open("/dev/full").unwrap());
    for (line, stream) in [("--sync sequential", closed()), ("--sync timewarp", full()), ("sweep --runs 2", closed())] {
        let mut command = folder.command(&format!("{line} --model @unbounded --until 50 --out out --overwrite"));
        assert_eq!(outcome(command.stderr(stream)).0, Some(0), "{line}");
        std::fs::remove_file(folder.path("out/summary.json")).unwrap();
    }
}

#[test]
fn a_file_at_its_size_limit_is_an_error_and_no_crash() {
    let script = "ulimit -f 1; exec \"$0\" --model phold --sync sequential --until 1 --out out";
    let (status, log) = outcome(&mut shell(&Folder::new(), script));
    assert!(matches!(status, Some(1 | 2)) && log.contains("cannot write out/"), "{status:?}: {log}");
}

#[test]
fn the_default_memory_limit_heeds_ulimit() {
    let folder = Folder::new();
    for flag in ["-v", "-d"] {
        let run = |entities| {
            let line = format!("--model phold --set entities={entities} --until 0 --sync sequential");
            outcome(&mut shell(&folder, &format!("ulimit {flag} 600000; exec \"$0\" {line}")))
        };
        let (status, log) = run("1e7");
        assert!(status == Some(2) && log.contains(&format!("free under ulimit {flag}")), "{status:?}: {log}");
        assert_eq!(run("1e4").0, Some(0));
    }
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_launcher_that_gives_no_count_is_recognised() {
    let folder = Folder::new();
    for variable in ["PMIX_RANK", "PMI_ID"] {
        let (status, log) = outcome(folder.command("--model phold --until 1").env(variable, "1"));
        assert!(status == Some(2) && log.contains("rank 1 of an MPI job, but was built without MPI"), "{log}");
    }
}

#[test]
fn a_command_that_runs_no_model_ignores_the_launcher() {
    let folder = Folder::new();
    for line in ["list", "describe phold", "completions bash", "new model mine"] {
        assert_eq!(outcome(folder.command(line).env("SLURM_STEP_NUM_TASKS", "4")).0, Some(0), "{line}");
    }
}

#[test]
fn a_rank_that_is_bound_to_one_core_is_warned() {
    let (folder, core) = (Folder::new(), nix::sched::sched_getcpu().unwrap());
    let warns = |launcher: &str, flags: &str| {
        let script = format!("{launcher} taskset -c {core} \"$0\" --model phold --until 1 --sync sequential {flags}");
        let (status, log) = outcome(&mut shell(&folder, &script));
        assert_eq!(status, Some(0), "{log}");
        log.contains("bound a rank to one core")
    };
    let has_several = std::fs::read_to_string("/sys/devices/system/cpu/online").unwrap().contains(['-', ',']);
    assert_eq!(
        [warns("PMI_SIZE=1", ""), warns("PMI_SIZE=1", "--threads 1"), warns("", "")],
        [has_several, false, false]
    );
}

#[test]
fn the_lock_on_the_results_is_one_that_nfs_passes_on() {
    let (folder, line) = (Folder::new(), "--model phold --until 1 --sync sequential --out out");
    // All that another machine sees of a run is its lock on this file.
    folder.write("out/.warphost.lock", "");
    let elsewhere = File::options().write(true).open(folder.path("out/.warphost.lock")).unwrap();
    elsewhere.lock().unwrap();
    folder.fail(line, 2, &["another run is writing to out"]);
    assert!(folder.path("out/.warphost.lock").exists());
    elsewhere.unlock().unwrap();
    folder.run(line);
    assert!(!folder.path("out/.warphost.lock").exists());
}

#[test]
fn a_plugin_needs_no_temporary_directory() {
    let folder = Folder::new();
    for plugin in ["@phold", "@unbounded"] {
        let mut command = folder.command(&format!("--model {plugin} --until 1 --sync sequential"));
        assert_eq!(outcome(command.env("TMPDIR", folder.path("absent"))).0, Some(0), "{plugin}");
    }
}

#[test]
#[cfg(target_env = "gnu")]
fn a_plugin_finds_the_libraries_beside_it_and_none_in_the_temporary_directory() {
    let (folder, maps) = (Folder::new(), std::fs::read_to_string("/proc/self/maps").unwrap());
    let needed = std::fs::read(maps.split_whitespace().find(|word| word.contains("/libgcc_s")).unwrap()).unwrap();
    folder.write("mine/clocks.so", patched("unbounded", "libgcc_s.so.1", "libown_s.so.1"));
    folder.write("shared/libown_s.so.1", &needed);
    let describe = || outcome(folder.command("describe mine/clocks.so").env("TMPDIR", folder.path("shared")));
    let (status, log) = describe();
    assert!(status == Some(2) && log.contains("libown_s.so.1"), "{log}");
    folder.write("mine/libown_s.so.1", &needed);
    assert_eq!(describe(), (Some(0), String::new()));
    assert_eq!(folder.path("mine").read_dir().unwrap().count(), 2);
}
