//! Flags, refusals, and what a run leaves behind.

use serde_json::{Value, json};

use crate::harness::{Folder, Running, syncs, wait_for};

#[test]
fn bad_input_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("bad.txt", "1 2\n2 3\n4\n5 6\n");
    folder.write("tij.txt", "20 1 2\n20 3 4\n40 1 3\n");
    folder.write("names.csv", "source,target\nAnna,Bert\n");
    for (line, naming) in [
        ("--model sirs --set agnets=10", &["agnets", "did you mean agents?"][..]),
        ("--model sirs --set agents=many", &["agents must be a whole number, not many"]),
        ("--model sirs --set agents=1.5", &["agents must be a whole number"]),
        ("--model sirs --set agents=99999999999", &["agents must be at most 4294967295"]),
        ("--model sirs --set migration_rate=-1", &["migration_rate must be at least 0"]),
        ("--model sirs --set migration_rate=nan", &["migration_rate must be a finite number"]),
        ("--model sirs --set infected_share=2", &["infected_share must be at most 1"]),
        ("--model sirs --set busy_regions=200", &["busy_regions=200", "regions=128"]),
        ("--model sirs --set agents", &["KEY=VALUE"]),
        ("--model sirs --set infected=1", &["infected needs a network"]),
        ("--model sirs --set network=absent.txt", &["absent.txt"]),
        ("--model sirs --set network=bad.txt", &["bad.txt", "3"]),
        ("--model sirs --set network=tij.txt", &["tij.txt", "network_columns"]),
        ("--model sirs --set network=names.csv --set infected=Ana", &["Ana", "Anna"]),
        ("--model phold --set dense=2000", &["dense=2000", "entities=1024"]),
        ("--model sris", &["no model called sris", "did you mean sirs?"]),
        ("--model sirs --sync timewrap", &["did you mean timewarp?"]),
        ("--model hybrid", &["hybrid is a synchronizer, not a model"]),
        ("--model sirs --sync phold", &["phold is a model, not a synchronizer"]),
        ("--model sirs --sync hybrid --sync-set racer=1", &["did you mean racers?"]),
        ("--model sirs --sync hybrid --sync-set racers=3 --threads 2", &["racers=3", "threads"]),
        ("--model sirs --threads 0", &["--threads"]),
        ("--model sirs --until -1", &["--until"]),
        ("--model sirs --until nan", &["--until"]),
        ("--model sirs --sample-every 0", &["--sample-every"]),
        ("--model sirs --sample-every 1e-12", &["--sample-every", "rows"]),
        ("--model sirs --memory-limit lots", &["--memory-limit", "512MiB"]),
        ("--model sirs --out bad.txt", &["bad.txt"]),
        ("--model sirs --thread 2", &["--threads"]),
        ("--model sirs --stop-when infcted<=0", &["--stop-when", "did you mean infected?"]),
        ("--model sirs --stop-when infected", &["--stop-when", "infected<=0"]),
        ("--model sirs --stop-when infected<=few", &["--stop-when", "whole number"]),
        ("--model sirs --snapshot-every 1s", &["--snapshot-every", "--out"]),
        ("--model sirs --snapshot-every soon --out out", &["--snapshot-every", "30s"]),
        ("--model sirs --snapshot-every 0s --out out", &["--snapshot-every", "above 0"]),
        ("--model sirs --trace-entity 65536", &["--trace-entity 65536", "0 to 65535"]),
        ("--model sirs --trace-entity 128:", &["regions", "0 to 127"]),
        ("--model sirs --trace-from 2 --trace-until 1", &["--trace-from", "--trace-until"]),
        ("--model sirs --watch", &["--watch", "bundled"]),
        ("--resume absent", &["absent", "no such directory"]),
        ("--resume .", &["--snapshot-every"]),
        ("describe sris", &["did you mean sirs?"]),
        ("verify", &["--model", "--sync"]),
        ("sweep --model sirs --runs 2", &["--out"]),
        ("sweep --model sirs --out out --runs 0", &["--runs"]),
        ("sweep --model sirs --out out --vary agnets=1,2", &["did you mean agents?"]),
        ("sweep --model sirs --out out --vary agents=1,x", &["agents must be a whole number, not x"]),
        ("sweep --model sirs --out out --vary agents=1:2:0.5", &["agents must be a whole number, not 1.5"]),
        ("sweep --model sirs --out out --vary agents=", &["--vary agents", "no values"]),
        ("sweep --model sirs --out out --vary agents=10,1e1", &["1e1 is there twice"]),
        ("sweep --model sirs --out out --vary agents=5:1", &["--vary agents", "FIRST:LAST:STEP"]),
        ("sweep --model sirs --out out --vary network=tij.txt,absent.txt", &["absent.txt"]),
        ("sweep --model sirs --out out --set network=bad.txt --vary waning_rate=0,1", &["bad.txt", "3"]),
        ("sweep --model sirs --out out --trace", &["--trace"]),
        ("sweep --resume .", &["no sweep"]),
        ("compare --model sirs --sync-set racer=1", &["racer"]),
        ("compare --model sirs --set agnets=1", &["did you mean agents?"]),
        ("--until 3", &["--model"]),
    ] {
        assert!(!folder.fail(line, 2, naming).contains("panicked"));
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn the_summary_says_what_ran() {
    let folder = Folder::new();
    let line = "--model sirs.so --sync hybrid --threads 3 --seed 7 --until 0.5 --set agents=x --set agents=1e3";
    let (stdout, stderr) = folder.call(&format!("{line} --json --out out"), 0);
    assert_eq!(stdout.lines().count(), 1);
    assert_eq!(stderr, " INFO model sirs (bundled)\n INFO synchronizer hybrid (bundled)\n");
    let summary: Value = serde_json::from_str(&stdout).unwrap();
    assert_eq!(summary, serde_json::from_str::<Value>(&folder.read("out/summary.json")).unwrap());
    let fixed = json!({"model": "sirs", "sync": "hybrid", "threads": 3, "seed": 7, "until": 0.5, "stop_reason": "until",
        "exact": true, "rollbacks_avoided": 0, "reloads": 0});
    fixed.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&summary[key], value, "{key}"));
    for key in ["events_committed", "events_executed", "setup_seconds", "run_seconds", "peak_rss_bytes"] {
        assert!(summary[key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert_eq!((&summary["params"]["agents"], &summary["params"]["waning_rate"]), (&json!(1000), &json!(1.0)));

    let (readable, _) = folder.call(line, 0);
    assert!(readable.starts_with("sirs ran to time 0.5 under hybrid, on 3 threads"), "{readable}");
    assert!(readable.contains(summary["digest"].as_str().unwrap()) && readable.lines().count() < 10);
}

#[test]
fn a_sample_follows_the_events_at_its_time() {
    let sheets = Folder::new().answer("--model @faulty-model --until 2.2 --sample-every 0.5").3;
    assert_eq!(sheets["counters.csv"], "time,ticks\n0,0\n0.5,0\n1,4\n1.5,4\n2,8\n2.2,8\n");
    assert!(sheets["ticks.csv"].starts_with("time,label\n1,\"'=\"\"0\"\", or so\"\n1,\"'=\"\"1\"\", or so\"\n"));
    assert_eq!(Folder::new().answer("--model @faulty-model --until 0").3["counters.csv"], "time,ticks\n0,0\n");
}

#[test]
fn earlier_results_are_replaced_only_when_asked() {
    let folder = Folder::new();
    folder.write("out/notes.csv", "mine");
    folder.run("--model @faulty-model --out out");
    let before = folder.sheets("out");
    folder.fail("--model phold --until 1 --out out", 2, &["--overwrite"]);
    folder.fail("--model phold --set entities=0 --out out --overwrite", 2, &["entities"]);
    assert_eq!(folder.sheets("out"), before);
    folder.run("--model phold --until 1 --out out --overwrite");
    assert_eq!(folder.sheets("out").into_keys().collect::<Vec<_>>(), ["counters.csv", "notes.csv"]);
}

#[test]
fn an_interrupted_run_keeps_what_a_shorter_one_would_give() {
    for sync in syncs() {
        let folder = Folder::new();
        let scenario = "--model sirs --set agents=2000 --set regions=16 --sample-every 0.1";
        let running = Running::start(&folder, &format!("{scenario} --until 1e6 --sync {sync} --threads 3 --out out"));
        wait_for(|| folder.size("out/counters.csv") > 0);
        folder.fail("--model phold --out out --overwrite", 2, &["another run is writing to out"]);
        let summary = running.interrupt();
        let time = &summary["time"];
        let shorter = folder.run(&format!("{scenario} --until {time} --sync sequential --out shorter"));
        assert_eq!(summary["digest"], shorter["digest"]);
        assert!(folder.read("shorter/counters.csv").starts_with(&folder.read("out/counters.csv")));
    }
}

#[test]
fn a_second_interrupt_stops_at_once() {
    let folder = Folder::new();
    // Time stands still, so the first one finds no time to stop at.
    let line =
        "--model phold --set mean_delay=0 --set work=100000 --max-generation 4e9 --trace-entity 0 --sync sequential";
    let mut running = Running::start(&folder, line);
    running.logs("Hop");
    running.signal("INT");
    running.signal("TERM");
    assert_eq!(running.status(), Some(130));
}

#[test]
fn every_command_has_examples_and_completions() {
    let folder = Folder::new();
    let script = folder.call("completions bash", 0).0;
    for command in ["list", "describe", "new", "verify", "compare", "sweep", "completions"] {
        assert!(folder.call(&format!("{command} --help"), 0).0.contains(&format!("Examples:\n  host {command}")));
        assert!(script.contains(&format!("host,{command})")), "{command}");
    }
    folder.write("host.bash", script);
    let completion =
        "source host.bash; COMP_WORDS=(host sweep --va); COMP_CWORD=2; _host host --va sweep; echo $COMPREPLY";
    let output =
        std::process::Command::new("bash").args(["-c", completion]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), "--vary\n");
    assert!(
        ["zsh", "fish"]
            .iter()
            .all(|shell| folder.call(&format!("completions {shell}"), 0).0.contains("snapshot-every"))
    );
}
