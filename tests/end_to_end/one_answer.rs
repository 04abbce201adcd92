//! The first promise: the synchronizer and the threads change nothing.

use std::cell::Cell;

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};
use warphost::kernel::Directive;
use warphost::verify::Case;

use crate::harness::{Folder, all_syncs, communities, syncs};
use crate::support;

fn agrees_with_the_reference(name: &str) {
    let sync = support::synchronizers().find(|sync| sync.name() == name).unwrap();
    let config = Config {
        cases: 80,
        rng_seed: RngSeed::Fixed(1),
        max_shrink_iters: 50,
        failure_persistence: None,
        ..Config::default()
    };
    let totals = Cell::new(support::Totals::default());
    let outcome = TestRunner::new(config).run(&support::cases(1000, 0.5), |case| {
        totals.set(totals.get().with(&case.check(&sync).map_err(TestCaseError::fail)?));
        Ok(())
    });
    outcome.unwrap();
    let support::Totals { committed, undone, coasted, avoided, rebuilt, replicated, .. } = totals.get();
    assert!(committed > 100_000);
    assert!(name != "appointment" || replicated > 1000, "{totals:?}");
    assert!(name != "timewarp" || [coasted, avoided, rebuilt].iter().all(|&count| count > 20), "{totals:?}");
    assert!(name == "sequential" || support::is_conservative(name) || undone > 1000, "it hardly speculated");
}

macro_rules! for_each_synchronizer {
    ($($module:ident: $name:literal),*) => {
        $(#[test]
        fn $module() {
            agrees_with_the_reference($name);
        })*

        #[test]
        fn every_bundled_synchronizer_is_tested() {
            assert_eq!(all_syncs(), [$($name),*]);
        }
    };
}

for_each_synchronizer!(
    random_models_under_sequential: "sequential",
    random_models_under_timewarp: "timewarp",
    random_models_under_window_racer: "window-racer",
    random_models_under_hybrid: "hybrid",
    random_models_under_yawns: "yawns",
    random_models_under_s3a: "s3a",
    random_models_under_layered: "layered",
    random_models_under_ramses: "ramses",
    random_models_under_appointment: "appointment",
    random_models_under_auto: "auto"
);

#[test]
fn bundled_models_give_one_answer_from_their_shared_libraries() {
    let folder = Folder::new();
    folder.write("network.txt", communities(12));
    for scenario in [
        "phold --until 60 --set entities=200 --set remote=0.5 --set dense=5 --set work=3",
        "phold --until 30 --set entities=3 --set start_events=4 --set mean_delay=0 --set lookahead=0.5",
        "sirs --until 2 --set agents=2000 --set regions=16 --set migration_rate=0.3 --set busy_regions=2",
        "sirs --until 20 --set agents=10 --set regions=30 --set migration_rate=3 --set infected_share=0.5",
        "sirs --until 4 --set network=network.txt --set regions=6",
    ] {
        let wanted = folder.answer(&format!("--model {scenario} --sync sequential"));
        assert_ne!(folder.answer(&format!("--model {scenario} --sync sequential --seed 2")), wanted);
        for (sync, threads) in syncs().into_iter().flat_map(|sync| [1, 2, 3, 8].map(|threads| (sync, threads))) {
            let library = if sync == "auto" { "" } else { "@" };
            let line = format!("--model @{scenario} --sync {library}{sync} --threads {threads}");
            assert_eq!(folder.answer(&line), wanted, "{line}");
        }
    }
}

/// A change here changes every user's results.
#[test]
fn digests_are_the_same_on_every_machine() {
    let digest = |line| Folder::new().run(line)["digest"].as_str().unwrap().to_owned();
    assert_eq!(
        [digest("--model phold --until 20"), digest("--model sirs --until 1 --set agents=4096")],
        ["3b7f2fe685bd3f6d82fff17352f1e520", "7cfb69efc3f15f8a382180418ee8c5cd"]
    );
}

#[test]
fn each_synchronizer_works_in_its_own_way() {
    let run = |sync: &str| {
        Folder::new()
            .run(&format!("--model phold --set entities=16 --set remote=0.5 --until 2000 --threads 4 --sync {sync}"))
    };
    let traits = |summary: serde_json::Value| {
        let figures = [&summary["rollbacks"], &summary["anti_messages"], &summary["sync_stats"]["windows"]];
        (summary["threads"].as_u64().unwrap(), figures.map(|figure| figure.as_u64() > Some(0)))
    };
    assert_eq!(traits(run("sequential")), (1, [false, false, false]));
    assert_eq!(traits(run("timewarp")), (4, [true, true, false]));
    assert_eq!(traits(run("window-racer")), (4, [true, false, true]));
    assert_eq!(traits(run("hybrid --sync-set racers=2")), (4, [true, true, true]));
    assert_eq!(traits(run("hybrid --sync-set racers=0")), (4, [true, true, false]));
    assert_eq!(traits(run("yawns --set lookahead=0.1")), (4, [false, false, true]));
    assert_eq!(traits(run("s3a")), (4, [true, false, true]));
    assert_eq!(traits(run("layered --sync-set group=2")), (4, [true, true, true]));
    assert_eq!(traits(run("layered --sync-set group=1")), (4, [true, true, false]));
    // Its threads seldom overlap on a busy machine; `tests/end_to_end/sharing.rs` makes them.
    assert!(matches!(traits(run("ramses")), (4, [_, false, false])));
}

#[test]
fn hybrid_moves_regions_only_when_some_are_busy() {
    let first_review = |dense: u32| {
        let line = format!("--model phold --set entities=256 --set dense={dense} --set dense_share=0.9 --until 1000");
        let (_, log) = Folder::new()
            .call(&format!("{line} --sync hybrid --threads 2 --sync-set racers=1 --sync-set review_after=50000 -v"), 0);
        log.split("a new plan moves ").nth(1).unwrap().split(' ').next().unwrap().parse::<u32>().unwrap()
    };
    assert_eq!(first_review(0), 0);
    assert!(first_review(8) > 0);
}

/// Without its throttle Time Warp undoes hundreds of events here for each that it commits, or never ends.
#[test]
fn a_cascade_of_anti_messages_dies_out() {
    let model = chaos::Chaos {
        regions: 3,
        seats: 3,
        grid: 1.0,
        instant: 0.0,
        remote: 1.0,
        activity: 0.0,
        lookahead: 0.0,
        panic_rarity: 0,
        reach: 0,
        audience: 0,
    };
    let timewarp = support::synchronizers().find(|sync| sync.name() == "timewarp").unwrap();
    let case = Case::new(model, 1000, 11384921830958784024, 8, false);
    for _ in 0..5 {
        let (recording, ending) = case.run(timewarp.create(&[]).unwrap(), &mut |_| Directive::Proceed);
        let statistics = recording.statistics;
        assert!(ending.is_ok() && statistics.events_executed < 30 * statistics.events_committed, "{statistics:?}");
    }
}
