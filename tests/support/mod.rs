//! Random scenarios, and the one check that they all go through. Shared by the tests and the soak.

mod network;
mod reference;

use chaos::Chaos;
use proptest::prelude::*;
use proptest::sample::select;
use warphost::kernel::{Directive, Failure, Policies, Statistics};
use warphost::plugin::{Assignment, Plugin, Role, Syncs};
use warphost::verify::{self, Recording};
use warphost_sdk::params::Value;

/// All of a run that must never vary. A failed run has no final counts.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    rows: Vec<Vec<Value>>,
    samples: Vec<(f64, Vec<i64>)>,
    counters: Vec<i64>,
    events: u64,
    failed_at: Option<f64>,
}

/// A random model, and how to run it.
#[derive(Clone, Debug)]
pub struct Case {
    run: verify::Case,
    ranks: usize,
    /// Taken modulo one more than the threads. From 7 on, it leaves them to the rate.
    racers: u32,
    max_batch: u32,
    review_after: u64,
    /// 0 leaves the groups to the load.
    group: u32,
    split_above: f64,
    layers: &'static str,
}

/// The bundled synchronizers, and `auto`.
pub fn synchronizers() -> impl Iterator<Item = Syncs> {
    Plugin::bundled().filter(|plugin| plugin.role() == Role::Synchronizer).map(Syncs::from).chain([Syncs::bundled()])
}

/// Whether a synchronizer needs a lookahead, and never rolls back.
pub fn is_conservative(sync: &str) -> bool {
    ["yawns", "appointment"].contains(&sync)
}

fn policies() -> impl Strategy<Value = Policies> {
    let state_saving = select(&["auto", "auto", "undo-log", "aimd", "every:1", "every:3", "every:40"][..]);
    let rollback = select(&["precise", "precise", "precise", "approximate", "autonomic"][..]);
    let straggler_check = select(&["auto", "off", "difference", "substate"][..]);
    let event_set = select(&["auto", "auto", "per-region"][..]);
    (state_saving, rollback, straggler_check, event_set).prop_map(
        |(state_saving, rollback, straggler_check, event_set)| Policies {
            event_set: event_set.parse().unwrap(),
            state_saving: state_saving.parse().unwrap(),
            rollback: rollback.parse().unwrap(),
            straggler_check: straggler_check.parse().unwrap(),
            ..Policies::default()
        },
    )
}

/// Cases of about this many tokens handled, this share of them with perturbed scheduling.
pub fn cases(tokens: u32, perturbed: f64) -> impl Strategy<Value = Case> {
    let shape = (prop_oneof![1..6u32, 1..40u32, 100..1500u32], 1..5u32, select(&[0.0, 0.0, 0.01, 0.25, 1.0][..]));
    let habits = (
        select(&[0.0, 0.1, 0.6][..]),
        select(&[0.02, 0.3, 1.0][..]),
        select(&[0.0, 0.2, 0.6][..]),
        select(&[0.0, 0.0, 0.0, 0.25][..]),
    );
    let panic_rarity = prop_oneof![3 => Just(0), 1 => tokens..8 * tokens];
    let threads =
        (select(&[1, 2, 2, 3, 4, 5, 8][..]), 0..9u32, select(&[1, 3, 16, 1024][..]), select(&[5, 200, 1 << 20][..]));
    let seeds = (any::<u64>(), prop::bool::weighted(perturbed));
    let pools = (0..4u32, select(&[0.0, 0.0, 0.25, 2.0][..]));
    let ties = (select(&[0, 1, 1, 2][..]), select(&[0, 0, 2, 6][..]), select(&["0", "1", "3", "9", "adaptive"][..]));
    (shape, habits, panic_rarity, threads, seeds, pools, policies(), ties).prop_map(
        move |(shape, habits, panic_rarity, threads, seeds, pools, policies, (reach, audience, layers))| {
            let ((regions, seats, grid), (instant, remote, activity, lookahead)) = (shape, habits);
            let ((threads, racers, max_batch, review_after), (seed, is_perturbed)) = (threads, seeds);
            let model =
                Chaos { regions, seats, grid, instant, remote, activity, lookahead, panic_rarity, reach, audience };
            let run = verify::Case { policies, ..verify::Case::new(model, tokens, seed, threads, is_perturbed) };
            let (group, split_above) = pools;
            Case { run, ranks: 1, racers, max_batch, review_after, group, split_above, layers }
        },
    )
}

/// What many runs did between them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// Events.
    pub committed: u64,
    /// Events.
    pub undone: u64,
    /// Events.
    pub coasted: u64,
    /// Rollbacks.
    pub avoided: u64,
    /// States.
    pub rebuilt: u64,
    /// Events.
    pub replicated: u64,
    /// Events that went to another rank.
    pub crossed: u64,
}

impl Totals {
    /// These with one more run.
    pub fn with(self, run: &Statistics) -> Self {
        Self {
            committed: self.committed + run.events_committed,
            undone: self.undone + run.events_executed - run.events_committed,
            coasted: self.coasted + run.events_coasted,
            avoided: self.avoided + run.rollbacks_avoided,
            rebuilt: self.rebuilt + run.states_rebuilt,
            crossed: self.crossed + run.traffic.events,
            replicated: self.replicated + run.sync_stats.get("replicated_events").unwrap_or(&0),
        }
    }
}

impl Case {
    /// The same with about as many workers, spread over ranks.
    pub fn on_ranks(mut self, ranks: usize) -> Self {
        self.run.threads = self.run.threads.div_ceil(ranks as u32);
        Self { ranks, ..self }
    }

    /// Compares a synchronizer with the reference engine, and with `sequential` for the trace and for the digest or
    /// the failure's message. Returns what the workers did.
    pub fn check(mut self, sync: &Syncs) -> Result<Statistics, String> {
        let wants_lookahead = is_conservative(sync.name()) || (sync.name() == "auto" && self.group.is_multiple_of(2));
        if wants_lookahead && self.run.model.lookahead == 0.0 {
            self.run.model.lookahead = [1e-300, 0.01, 1.0][self.racers as usize % 3];
        }
        let mut settings = vec![
            ("max_batch", self.max_batch.to_string()),
            ("review_after", self.review_after.to_string()),
            ("split_above", self.split_above.to_string()),
            ("layers", self.layers.into()),
        ];
        settings.extend((self.racers < 7).then(|| ("racers", (self.racers % (self.run.threads + 1)).to_string())));
        settings.extend((self.group > 0).then(|| ("group", self.group.to_string())));
        let assign =
            |(key, value): (&str, String)| Assignment { key: key.into(), value, config: None, inherited: true };
        let settings: Vec<Assignment> = settings.into_iter().map(assign).collect();
        let wanted = reference::run(&self.run.model, self.run.seed, self.run.until);
        let (sequential, wanted_ending) = self.run.run_reference();
        let (Recording { events, rows, samples, counters, statistics }, ending) =
            network::together(self.ranks, self.run.seed, |ranks| {
                self.run.run_among(ranks, sync.create(&settings).unwrap(), &mut |_| Directive::Proceed)
            });
        let got = match ending {
            Err(Failure::Handler { time, .. }) => {
                Outcome { rows, samples, failed_at: Some(time), ..Outcome::default() }
            }
            _ => Outcome { rows, samples, counters, events: statistics.events_committed, failed_at: None },
        };
        let difference = if ending != wanted_ending && ending.is_err() {
            format!("it ended with {ending:?}, not {wanted_ending:?}")
        } else if let Some(at) =
            (0..got.rows.len().max(wanted.rows.len())).find(|&at| got.rows.get(at) != wanted.rows.get(at))
        {
            format!("row {at} is {:?}, not {:?}", got.rows.get(at), wanted.rows.get(at))
        } else if got != wanted || ending != wanted_ending {
            let brief = |outcome: Outcome, ending| format!("{:?}, {ending:?}", Outcome { rows: Vec::new(), ..outcome });
            format!("it gave {}, not {}", brief(got, ending), brief(wanted, wanted_ending))
        } else if events != sequential.events {
            "its trace is not that of sequential".into()
        } else {
            return Ok(statistics);
        };
        Err(format!("under {}, {difference}", sync.name()))
    }
}
