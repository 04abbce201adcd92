//! The kernel on several ranks, with no MPI.

use std::cell::Cell;

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

use crate::support;

fn agrees_with_the_reference(name: &str) {
    let sync = support::synchronizers().find(|sync| sync.name() == name).unwrap();
    let config = Config {
        cases: 30,
        rng_seed: RngSeed::Fixed(2),
        max_shrink_iters: 20,
        failure_persistence: None,
        ..Config::default()
    };
    let totals = Cell::new(support::Totals::default());
    let outcome = TestRunner::new(config).run(&(support::cases(600, 0.5), 2..4usize), |(case, ranks)| {
        totals.set(totals.get().with(&case.on_ranks(ranks).check(&sync).map_err(TestCaseError::fail)?));
        Ok(())
    });
    outcome.unwrap();
    let totals = totals.get();
    assert!(totals.crossed > 5000 && (name != "appointment" || totals.replicated > 100), "{totals:?}");
}

#[test]
fn timewarp() {
    agrees_with_the_reference("timewarp");
}

#[test]
fn hybrid() {
    agrees_with_the_reference("hybrid");
}

#[test]
fn layered() {
    agrees_with_the_reference("layered");
}

#[test]
fn yawns() {
    agrees_with_the_reference("yawns");
}

#[test]
fn appointment() {
    agrees_with_the_reference("appointment");
}

#[test]
fn auto() {
    agrees_with_the_reference("auto");
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_does_not_run_copies() {
    let folder = crate::harness::Folder::new();
    for variable in ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"] {
        let mut command = folder.command("--model phold --until 1 --out results --overwrite");
        let output = command.env(variable, "4").output().unwrap();
        assert!(String::from_utf8(output.stderr).unwrap().contains("one of 4 processes, but was built without MPI"));
        assert!(output.status.code() == Some(2) && !folder.path("results").exists());
    }
    let mut command = folder.command("--model phold --until 1");
    assert!(command.env("PMI_SIZE", "4").env("WARPHOST_ALONE", "1").output().unwrap().status.success());
}
