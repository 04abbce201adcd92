//! `host compare`.

use serde_json::Value;

use crate::harness::{Folder, syncs};

const SCENARIO: &str = "--model phold --set entities=64 --until 300";

#[test]
fn every_synchronizer_that_fits_is_measured_and_the_others_say_why() {
    let folder = Folder::new();
    folder.install("plugins/mine.so", "template-sync");
    folder.install("plugins/moody.so", "faulty-sync");
    let line = format!("compare {SCENARIO} --threads 3 --sync-set fault=refuse --sync-set racers=2");
    let entries = folder.run(&format!("{line} --rounds 2 --out out"));
    let entry = |sync: &str| entries.as_array().unwrap().iter().find(|entry| entry["sync"] == sync).unwrap();
    let number = |sync: &str, key: &str| entry(sync)[key].as_f64().unwrap();
    let digest = folder.run(SCENARIO)["digest"].clone();
    for sync in syncs().into_iter().chain(["template-sync"]) {
        assert_eq!((&entry(sync)["digest"], &entry(sync)["agrees"]), (&digest, &Value::Bool(true)));
        assert_eq!(number(sync, "speedup"), number("sequential", "run_seconds") / number(sync, "run_seconds"));
        assert_eq!(number(sync, "efficiency"), number(sync, "events_committed") / number(sync, "events_executed"));
        assert!(number(sync, "peak_rss_bytes") > 0.0 && folder.path(&format!("out/{sync}/report.html")).exists());
    }
    assert!(
        folder
            .read("out/hybrid/summary.json")
            .contains(&format!("\"run_seconds\": {},", entry("hybrid")["run_seconds"]))
    );
    std::fs::remove_dir_all(folder.path("out/sequential")).unwrap();
    folder.fail(&format!("{line} --rounds 2 --out out"), 2, &["summary.json exists", "--overwrite"]);
    assert!(folder.read("out/hybrid/config.toml").contains("racers = 2"));
    assert!(entry("yawns")["unfit"].as_str().unwrap().contains("lookahead"));
    assert!(entry("faulty-sync")["unfit"].as_str().unwrap().ends_with("it is not in the mood"));

    let table = folder.call(&line, 0).0;
    assert!(
        table.starts_with("sync ")
            && table.contains("faulty-sync does not fit: ")
            && table.matches("same").count() == syncs().len() + 1,
        "{table}"
    );
}

#[test]
fn a_wrong_answer_or_a_failure_is_shown_and_fails_the_comparison() {
    let folder = Folder::new();
    let line = format!("compare {SCENARIO} --threads 2 --sync @faulty-sync");
    // Doubled events multiply, so this run has to be short.
    assert!(folder.call(&format!("{line} --until 5 --sync-set fault=double"), 1).0.contains("DIFFERENT"));
    assert!(
        folder
            .call(&format!("{line} --sync-set fault=panic"), 1)
            .0
            .contains("faulty-sync failed: the synchronizer faulty-sync panicked")
    );
    folder.fail("compare --model @faulty-model --set fault=panic", 1, &["the wheels came off"]);
}

#[test]
fn an_approximate_result_is_not_taken_for_a_wrong_one() {
    let model = "--model phold-memory --set entities=16 --set buffers=12 --set transfer=0.3 --until 150";
    let (table, _) =
        Folder::new().call(&format!("compare {model} --sync @lockstep --rollback approximate --threads 2"), 0);
    assert!(table.lines().any(|line| line.contains("lockstep") && line.ends_with("approximate")), "{table}");
}
