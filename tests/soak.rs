//! Runs random models under every synchronizer with perturbed scheduling, and compares each with a plain reference.

mod support;

use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use clap::Parser;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs random models with perturbed scheduling, and compares each with a plain reference.
#[derive(Parser)]
struct Arguments {
    /// How many runs to make
    #[arg(long, default_value_t = 2000)]
    runs: u64,
    /// The number of the first run; a run's number fixes its model, settings and synchronizer
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// About how many tokens each model handles
    #[arg(long, default_value_t = 3000)]
    size: u32,
    /// Only this synchronizer
    #[arg(long)]
    sync: Option<String>,
    /// Spread each run over this many ranks, as threads of this process; give a --sync that can be
    #[arg(long, default_value_t = 1)]
    ranks: usize,
    /// A run takes a fraction of a second, so this many seconds mean a hang
    #[arg(long, default_value_t = 120)]
    patience: u64,
}

fn main() -> ExitCode {
    let Arguments { runs, first, size, sync, ranks, patience } = Arguments::parse();
    // The reference run of each case is under `sequential` already.
    let is_wanted = |name: &str| sync.as_deref().map_or(name != "sequential", |wanted| name == wanted);
    let syncs: Vec<_> = support::synchronizers().filter(|sync| is_wanted(sync.name())).collect();
    assert!(!syncs.is_empty(), "no bundled synchronizer has that name");
    let mut totals = support::Totals::default();
    for run in first..first + runs {
        let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(run), ..Config::default() });
        let case =
            support::cases(size, 0.9).new_tree(&mut runner).expect("no case is rejected").current().on_ranks(ranks);
        let sync = syncs[run as usize % syncs.len()].clone();
        let description = format!("run {run}, under {}: {case:?}", sync.name());
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || drop(sender.send(case.check(&sync))));
        match receiver.recv_timeout(Duration::from_secs(patience)).unwrap_or_else(|error| Err(error.to_string())) {
            Ok(statistics) => totals = totals.with(&statistics),
            Err(problem) => {
                eprintln!("{description}\n{problem}");
                return ExitCode::FAILURE;
            }
        }
    }
    println!("{runs} runs gave the reference's answer: {totals:?}");
    ExitCode::SUCCESS
}
