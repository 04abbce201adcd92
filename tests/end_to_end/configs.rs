//! Config files.

use std::path::Path;

use crate::harness::{Folder, communities};

#[test]
fn the_ready_scenarios_run() {
    let configs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../configs");
    let paths = std::fs::read_dir(configs).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml")).collect();
    assert!(paths.len() >= 5);
    for path in paths {
        let is_sweep = std::fs::read_to_string(&path).unwrap().contains("[vary]");
        let line = format!("{} --until 0.01 --json --config", if is_sweep { "sweep --out out" } else { "" });
        let output = Folder::new().command(&line).arg(&path).output().unwrap();
        assert!(output.status.success(), "{}: {}", path.display(), String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn flags_win_and_paths_are_relative_to_the_file() {
    let folder = Folder::new();
    folder.write("study/data/network.txt", communities(2));
    let params =
        "[params]\nnetwork = 'data/network.txt'\ninfected = [1, 3]\nwaning_rate = 2\n[sync_params]\nracers = 1";
    folder.write(
        "study/run.toml",
        format!("model = 'sirs'\nsync = 'hybrid'\nuntil = 2\nseed = 5\nout = 'results'\n{params}"),
    );
    let summary = folder.run("--config study/run.toml --seed 6 --set waning_rate=0 --sync sequential");
    let flags =
        "--model sirs --until 2 --seed 6 --set network=study/data/network.txt --set infected=1,3 --set waning_rate=0";
    assert_eq!(summary["digest"], folder.run(flags)["digest"]);
    assert!(folder.path("study/results/summary.json").exists());
}

#[test]
fn the_written_config_repeats_the_run_from_anywhere() {
    let (folder, elsewhere) = (Folder::new(), Folder::new());
    folder.write("network.txt", communities(2));
    let line = "--model @sirs --sync hybrid --set network=network.txt --seed 18446744073709551615 --sample-every 0.3";
    let wanted = folder.answer(&format!("{line} --until 2 --memory-limit 1GiB"));
    elsewhere.write("copy.toml", folder.read("answer/config.toml"));
    assert_eq!(elsewhere.answer("--config copy.toml"), wanted);
    assert_eq!(elsewhere.read("answer/config.toml"), folder.read("answer/config.toml"));
}

#[test]
fn a_config_as_windows_saves_it_is_the_same() {
    let folder = Folder::new();
    let text = "\u{feff}model = 'phold'\r\nuntil\u{a0}= 3\r\nsample-every = 1\r\n\r\n[params]\r\nentities = 1e2\r\n";
    folder.write("utf8.toml", text);
    folder.write("utf16.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let wanted = folder.answer("--model phold --until 3 --sample-every 1 --set entities=100");
    assert_eq!(folder.answer("--config utf8.toml"), wanted);
    assert_eq!(folder.answer("--config utf16.toml"), wanted);
}

#[test]
fn a_bad_config_is_refused_with_its_place() {
    let folder = Folder::new();
    folder.fail("--config absent.toml", 2, &["absent.toml"]);
    for (text, naming) in [
        ("model = 'sirs'\n\nuntil = = 3", "run.toml, line 3"),
        ("model = 'sirs'\nthraeds = 2", "did you mean threads?"),
        ("model = 'sirs'\nagents = 2", "[params]"),
        ("model = 'sirs'\nthreads = 'all'", "threads: expected a whole number"),
        ("model = 'sirs'\n[params]\nagnets = 2", "did you mean agents?"),
        ("model = 'sirs'\n[params]\nagents = true", "agents must be a whole number"),
    ] {
        folder.write("run.toml", text);
        folder.fail("--config run.toml", 2, &["run.toml", naming]);
    }
}

#[test]
fn a_model_that_converts_its_parameters_is_repeated_and_resumed_alike() {
    let folder = Folder::new();
    for given in ["", "--set hours=12"] {
        let wanted = folder.answer(&format!("--model @unsteady-model {given} --sample-every 1"));
        folder.run(&format!(
            "--model @unsteady-model {given} --sample-every 1 --until 2 --out out --overwrite --snapshot-every 1h"
        ));
        assert_eq!(folder.answer("--config out/config.toml --until 6"), wanted);
        assert_eq!(folder.run("--resume out")["exact"], true);
    }
}
