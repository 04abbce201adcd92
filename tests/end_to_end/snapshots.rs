//! `--snapshot-every` and `--resume`.

use std::process::Command;

use crate::harness::{Folder, Running, communities, patched, syncs};

const EPIDEMIC: &str = "--model sirs --set agents=2000 --set regions=16 --set migration_rate=0.3 --sample-every 0.25";
const TICKS: &str = "--model @faulty-model --set entities=50 --sample-every 1";

#[test]
fn a_resumed_run_equals_a_whole_one_under_any_synchronizer() {
    let folder = Folder::new();
    for scenario in [EPIDEMIC, TICKS, "--model phold --set entities=100 --sample-every 0.5"] {
        let wanted = folder.answer(&format!("{scenario} --until 3.1 --sync sequential"));
        for (first, second) in syncs().into_iter().zip(syncs().into_iter().rev()) {
            folder.run(&format!(
                "{scenario} --until 0 --sync {first} --threads 2 --out out --overwrite --snapshot-every 1h"
            ));
            folder.run("--resume out --until 1.1");
            folder.run(&format!("--resume out --until 2 --sync {second} --threads 5"));
            let before = folder.sheets("out");
            assert_eq!(folder.answer("--resume out --until 3.1 --threads 3"), wanted, "{scenario} {first}");
            assert_eq!(folder.sheets("out"), before);
            assert_eq!(folder.run("--resume answer")["exact"], true);
            assert_eq!(folder.sheets("answer"), wanted.3);
        }
    }
}

#[test]
fn a_kill_at_any_moment_loses_and_doubles_no_row() {
    let folder = Folder::new();
    let mut line = format!("{TICKS} --until 1e6 --out out --snapshot-every 1ms");
    for (round, sync) in syncs().into_iter().cycle().take(14).enumerate() {
        let running = Running::start(&folder, &format!("{line} --sync {sync} --threads 3 -v"));
        running.logs("took a snapshot");
        std::thread::sleep(std::time::Duration::from_micros(round as u64 * 900));
        line = "--resume out".into();
    }
    // What becomes of the results meanwhile does not matter.
    folder.write("out/ticks.csv", "saved by a spreadsheet");
    let running = Running::start(&folder, "--resume out -v");
    running.logs("took a snapshot");
    let until = running.interrupt()["time"].as_f64().unwrap() + 2.0;
    assert_eq!(
        folder.answer(&format!("--resume out --until {until}")),
        folder.answer(&format!("{TICKS} --until {until}"))
    );
}

#[test]
fn a_full_disk_leaves_the_last_snapshot() {
    // Files cannot grow past 50 KiB. In one run it is the state that does not fit, and in the other the counters.
    for (scenario, file) in
        [(EPIDEMIC, "snapshots/state"), ("--model sirs --set agents=50 --sample-every 0.0005", "counters.csv")]
    {
        let folder = Folder::new();
        folder.run(&format!("{scenario} --until 0.5 --out out --snapshot-every 1h"));
        let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" --resume out --until 3";
        let output = Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_host")])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && stderr.contains(&format!("out/{file}: ")), "{stderr}");
        assert!(!folder.path("out/snapshots/state.part").exists());
        assert_eq!(folder.answer("--resume out --until 3"), folder.answer(&format!("{scenario} --until 3")));
    }
}

#[test]
fn a_damaged_snapshot_is_refused_by_name() {
    let folder = Folder::new();
    folder.run(&format!("{TICKS} --out out --snapshot-every 1h"));
    let results = folder.sheets("out");
    for name in ["out/snapshots/state", "out/snapshots/ticks.journal"] {
        let whole = std::fs::read(folder.path(name)).unwrap();
        for at in [0, 8, 13, 40, whole.len() / 2, whole.len() - 1] {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for damaged in [&flipped, &whole[..at]] {
                folder.write(name, damaged);
                assert_eq!(folder.fail("--resume out --until 9", 2, &[name, "damaged"]).lines().count(), 1);
            }
        }
        folder.write(name, whole);
    }
    assert_eq!(folder.sheets("out"), results);

    let mut newer = std::fs::read(folder.path("out/snapshots/state")).unwrap();
    newer.truncate(newer.len() - 16);
    newer[8] = 2;
    folder.write("out/snapshots/state", [&newer[..], &xxhash_rust::xxh3::xxh3_128(&newer).to_le_bytes()].concat());
    folder.fail("--resume out", 2, &["out/snapshots/state", "version 2", "newer host"]);
}

#[test]
fn a_snapshot_of_something_else_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("network.txt", communities(2));
    folder.write("moved.txt", communities(2));
    folder.write("other.txt", communities(2) + "0 20\n");
    folder.run("--model sirs --set network=network.txt --until 2 --out out --snapshot-every 1h");
    for (line, naming) in [
        ("--model phold", "the model changed from sirs to phold"),
        ("--set regions=2", "80 entities in 1 regions to 80 entities in 2 regions"),
        ("--set network=other.txt", "the file of the parameter network changed"),
        ("--seed 2", "--seed"),
        ("--sample-every 1", "--sample-every"),
        ("--until 1", "already at time 2"),
    ] {
        folder.fail(&format!("--resume out {line}"), 2, &["cannot resume from out", naming]);
    }
    folder.fail("--resume out --watch --sync @timewarp", 2, &["--watch", "another --out"]);
    folder.fail("--model phold --out out", 2, &["--overwrite"]);
    assert_eq!(folder.run("--resume out --set network=moved.txt --until 3")["exact"], true);
    assert_eq!(folder.run("--resume out --set infection_rate=0.5 --until 4")["exact"], false);
    assert_eq!(folder.run("--resume out --until 5")["exact"], false);

    folder.run("--model phold --until 1 --out out --overwrite");
    folder.fail("--resume out", 2, &["no snapshots/state"]);
}

#[test]
fn a_rebuilt_model_resumes_only_with_the_same_schema() {
    let folder = Folder::new();
    folder.install("model.so", "faulty-model");
    folder.run("--model ./model.so --out out --snapshot-every 1h");
    folder.write("model.so", patched("faulty-model", "is_called_off", "is_called_out"));
    folder.fail("--resume out", 2, &["schema", "is_called_off: bool", "is_called_out: bool"]);
    folder.write("model.so", patched("faulty-model", ", or so", ", or no"));
    assert_eq!(folder.run("--resume out --until 6")["exact"], false);
}

#[test]
fn input_from_a_pipe_cannot_be_vouched_for() {
    let folder = Folder::new();
    folder.write("network.txt", communities(2));
    folder.run_fed("--model sirs --set network=/dev/stdin --until 1 --out out --snapshot-every 1h", &communities(2));
    assert_eq!(folder.run("--resume out --set network=network.txt --until 2")["exact"], false);
}
