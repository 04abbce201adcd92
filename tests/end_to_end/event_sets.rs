//! `--event-set`. The random models of `one_answer.rs` have both kinds too.

use crate::harness::{Folder, all_syncs};

fn slices(folder: &Folder) -> usize {
    folder.rows("answer/engine/decisions.csv").iter().filter(|row| row["policy"] == "slice").count()
}

#[test]
fn regions_advance_in_slices_to_the_same_answer() {
    let folder = Folder::new();
    let sirs = "--model sirs --set agents=4000 --set regions=20 --until 4";
    for (scenario, syncs) in [
        (
            format!("{sirs} --set migration_rate=0.05"),
            vec!["timewarp --threads 1", "timewarp", "hybrid --sync-set racers=0"],
        ),
        (format!("{sirs} --set migration_rate=0"), vec!["sequential", "yawns", "appointment", "timewarp"]),
        (
            "--model phold --set entities=50 --set start_events=20 --set lookahead=0.5 --until 60".into(),
            vec!["sequential", "yawns"],
        ),
    ] {
        let wanted = folder.answer(&format!("{scenario} --sync sequential --event-set per-worker"));
        assert_eq!(slices(&folder), 0);
        for sync in syncs {
            assert_eq!(
                folder.answer(&format!("{scenario} --threads 3 --event-set per-region --sync {sync}")),
                wanted,
                "{sync}"
            );
            assert!(slices(&folder) > 0, "{scenario} under {sync}");
        }
    }
}

#[test]
fn a_lone_worker_speculates_between_its_regions() {
    let line = "--model sirs --set agents=4000 --set regions=20 --set migration_rate=0.05 --until 4 --sync timewarp --threads 1";
    let rollbacks = |kind| Folder::new().run(&format!("{line} --event-set {kind}"))["rollbacks"].as_u64().unwrap();
    assert!(rollbacks("per-worker") == 0 && rollbacks("per-region") > 0);
}

#[test]
fn auto_keeps_events_by_region_only_for_a_large_world_of_small_independent_regions() {
    let folder = Folder::new();
    let slices_with = |settings: &str| {
        folder.run(&format!(
            "--model sirs --sync sequential --until 0.05 --set agents=400000 {settings} --out answer --overwrite"
        ));
        slices(&folder)
    };
    assert!(slices_with("--set regions=200 --set migration_rate=0") > 0);
    assert_eq!(["--set regions=200", "--set regions=2 --set migration_rate=0"].map(slices_with), [0; 2]);
}

#[test]
fn a_snapshot_resumes_with_either_kind_under_any_synchronizer() {
    let folder = Folder::new();
    let scenario = "--model sirs --set agents=2000 --set regions=10 --set migration_rate=0 --sample-every 0.5";
    let wanted = folder.answer(&format!("{scenario} --until 3 --sync sequential"));
    folder.run(&format!("{scenario} --until 2 --event-set per-region --out half --snapshot-every 0.001s"));
    assert!(folder.read("half/config.toml").contains("event_set = \"per-region\""));
    for sync in all_syncs() {
        assert_eq!(folder.answer(&format!("--resume half --until 3 --sync {sync}")), wanted, "{sync}");
    }
    folder.fail("--model sirs --event-set per-entity", 2, &["auto, per-worker or per-region"]);
}
