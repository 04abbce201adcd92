//! `--sync auto`, and `hybrid`'s own choices. What they choose depends on timing, so `host/src/kernel/pilot/tests.rs` has
//! made-up runs for that.

use crate::harness::{Folder, Running};

const ENDLESS: &str = "--model phold --until 1e12 --threads 2";

fn has_two_cores() -> bool {
    std::thread::available_parallelism().unwrap().get() >= 2
}

#[test]
fn it_is_the_default_and_the_report_says_what_it_chose() {
    let folder = Folder::new();
    let summary = folder.run("--model phold --until 500 --threads 64 --out out");
    let (logbook, cores) = (&summary["auto"], std::thread::available_parallelism().unwrap().get() as u64);
    let stints = logbook["stints"].as_array().unwrap();
    assert!(summary["sync"] == "auto" && summary["threads"] == stints[0]["threads"]);
    assert!(stints.iter().all(|stint| stint["threads"].as_u64().unwrap() <= cores));
    assert_eq!(summary["events_committed"], stints.iter().map(|stint| stint["events"].as_u64().unwrap()).sum::<u64>());
    let page = folder.read("out/report.html");
    assert!(page.contains("What auto chose") && page.contains(logbook["moves"][0]["reason"].as_str().unwrap()));
    assert!(!has_two_cores() || page.contains("the model declares no lookahead"));
    assert_eq!(folder.run("--config out/config.toml")["sync"], "auto");
    assert!(folder.run("--model phold --until 1 --sync timewarp").get("auto").is_none());
}

#[test]
fn one_thread_is_sequential() {
    let summary = Folder::new().run("--model phold --until 200 --threads 1");
    let stints = summary["auto"]["stints"].as_array().unwrap();
    assert!(stints.len() == 1 && stints[0]["sync"] == "sequential", "{summary}");
}

#[test]
fn a_third_partys_is_tried_once_it_has_passed_the_suite() {
    let folder = Folder::new();
    folder.install("plugins/mine.so", "template-sync");
    folder.install("plugins/wrong.so", "faulty-sync");
    let [first, second] = [0; 2].map(|_| folder.call("--model phold --until 1", 0).1);
    assert!(first.contains("mine.so, which is new") && !second.contains("which is new"), "{first}{second}");
    for log in [first, second] {
        assert!(
            log.contains("wrong.so, which fails host verify: the synchronizer faulty-sync committed too early"),
            "{log}"
        );
        assert!(log.lines().any(|line| line.contains("synchronizer auto") && line.ends_with("mine.so)")), "{log}");
    }
    if has_two_cores() {
        let running = Running::start(&folder, &format!("{ENDLESS} -v"));
        running.logs("template-sync on 2 threads: on trial");
        let summary = running.interrupt();
        let wanted = folder.run(&format!("--model phold --until {} --sync sequential", summary["time"]));
        assert_eq!(summary["digest"], wanted["digest"]);
    }
}

#[test]
fn a_parameter_goes_to_each_synchronizer_that_has_it() {
    let folder = Folder::new();
    let summary = folder.run("--model phold --until 1 --sync-set max_batch=7 --out out");
    assert_eq!(summary["sync_params"], serde_json::json!({"max_batch": 7}));
    assert_eq!(folder.run("--config out/config.toml")["sync_params"], summary["sync_params"]);
    folder.fail("--model phold --sync-set max_bach=7", 2, &["no synchronizer has", "max_batch"]);
    folder.fail("--model phold --sync-set max_batch=0", 2, &["at least 1"]);
}

#[test]
fn hybrid_moves_threads_unless_it_is_told_how_many_race() {
    let folder = Folder::new();
    let racers = |out: &str| {
        let text = std::fs::read_to_string(folder.path(&format!("{out}/engine/decisions.csv"))).unwrap_or_default();
        let values = text.lines().filter_map(|line| Some(line.split_once(",racers,")?.1.to_owned()));
        values.collect::<std::collections::BTreeSet<_>>()
    };
    let running = Running::start(&folder, &format!("{ENDLESS} --sync hybrid --out free --snapshot-every 0.2s"));
    crate::harness::wait_for(|| racers("free").len() == 3);
    running.interrupt();
    folder.run("--model phold --until 500 --threads 2 --sync hybrid --sync-set racers=2 --out fixed");
    assert_eq!(Vec::from_iter(racers("fixed")), ["2"]);
}
