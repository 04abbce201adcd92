//! One plain sentence on what limited a run's speed, and what to try.

use crate::kernel::Activity::{self, *};
use crate::kernel::{Logbook, WorkerFigures};
use crate::page::percent;

/// The shortest run that gets a diagnosis. The workers' activities are sampled every 5 ms, so a shorter run says
/// little.
const SHORTEST_SECONDS: f64 = 0.1;
/// The least share of the workers' time that a loss has to take to be named.
const NOTABLE: f64 = 0.2;

/// What a diagnosis is made from.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub(super) workers: &'a [WorkerFigures],
    /// What `auto` chose, if the run was under `auto`.
    pub(super) logbook: Option<&'a Logbook>,
    pub(super) cores: usize,
    pub(super) regions: u32,
    pub(super) setup_seconds: f64,
    /// Whether the memory limit held speculation back at the end.
    pub(super) is_held_back: bool,
}

/// The verdict on a run that `auto` mostly kept on one thread, although it had tried more.
fn fell_back(Logbook { stints, .. }: &Logbook, regions: u32) -> Option<String> {
    let share = stints[0].seconds / stints.iter().map(|stint| stint.seconds).sum::<f64>();
    let advice = if regions < 16 {
        "more regions"
    } else {
        "regions that exchange fewer events, a lookahead, or an idle machine"
    };
    (stints[0].threads == 1 && stints.iter().any(|stint| stint.threads > 1))
        .then(|| format!("One thread ran {} of the time, since more were no faster. Try {advice}.", percent(share)))
}

/// Names the largest loss of time in a run, and says what to try.
pub(super) fn diagnose(Evidence { workers, logbook, cores, regions, setup_seconds, is_held_back }: Evidence) -> String {
    let total: f64 = workers.iter().flat_map(|worker| worker.seconds).sum();
    let count = workers.len();
    let seconds = workers.iter().map(|worker| worker.seconds.iter().sum()).fold(0.0, f64::max);
    if setup_seconds > seconds.max(SHORTEST_SECONDS) {
        return format!(
            "Set-up took {setup_seconds:.1} s, longer than the events did, and no synchronizer shortens that. Make reading the \
             input and starting the entities cheaper; for many runs, host sweep reads the input once."
        );
    } else if seconds < SHORTEST_SECONDS {
        return "The run was too short to tell what limited its speed. Try a later --until.".into();
    } else if let Some(verdict) = logbook.and_then(|logbook| fell_back(logbook, regions)) {
        return verdict;
    }
    // It is no use to suggest `--sync auto` for a run that was under `auto`.
    let or_auto = if logbook.is_some() { "" } else { ", or --sync auto" };
    let share =
        |activity: Activity| workers.iter().map(|worker| worker.seconds[activity as usize]).sum::<f64>() / total;
    let executed = |worker: &WorkerFigures| (worker.counts.committed + worker.counts.wasted) as f64;
    let all_executed = workers.iter().map(executed).sum::<f64>().max(1.0);
    let waste = workers.iter().map(|worker| worker.counts.wasted as f64).sum::<f64>() / all_executed;
    let busiest = workers.iter().map(executed).fold(0.0, f64::max) / all_executed;

    let waiting = if count > cores {
        format!("waiting, since {count} threads shared {cores} cores. Try --threads {cores}")
    } else if count > regions as usize {
        format!("waiting, since the model has only {regions} region(s) for {count} threads. Try more regions{or_auto}")
    } else if is_held_back {
        "waiting, since the memory limit held speculation back. Try a higher --memory-limit, or smaller states".into()
    } else if busiest * count as f64 > 1.3 {
        format!("waiting for one of them, which had {} of the events. Try smaller regions{or_auto}", percent(busiest))
    } else {
        format!(
            "waiting for each other: the regions are tightly coupled, or the machine was busy. Try regions that exchange fewer events{or_auto}"
        )
    };
    let undone = format!(
        "on rollbacks, with {} of the events undone. Try regions that exchange fewer events{or_auto}",
        percent(waste)
    );
    let losses = [
        (share(Waiting), waiting),
        (share(Undoing) + waste * (share(Handling) + share(Saving)), undone),
        (
            share(Saving) + share(Committing),
            format!("saving states and freeing the copies. Try smaller states, logging containers{or_auto}"),
        ),
        (share(Mail), "exchanging mail. Try regions that keep more events inside, or fewer --threads".into()),
        (
            share(Output),
            "waiting for output to be written. Try fewer rows, log lines or traced events, or a faster disk".into(),
        ),
        (share(Deciding), "in the synchronizer's own code. Try host compare for another one".into()),
        (
            share(Resting),
            "at rest. Pictures and --stop-when cost less with a longer --sample-every, and snapshots with a longer --snapshot-every".into(),
        ),
    ];
    let (whose, handling) =
        (if count == 1 { "The worker spent" } else { "The workers spent" }, percent(share(Handling)));
    match losses.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(loss, _)| *loss >= NOTABLE) {
        Some((loss, cause)) => format!("{whose} {} of the time {cause}.", percent(loss)),
        None if count < cores.min(regions as usize) => {
            format!(
                "{whose} {handling} of the time handling events, on {count} of {cores} cores. Try more --threads{or_auto}."
            )
        }
        None if count < cores => format!(
            "{whose} {handling} of the time handling events, and the model has too few regions for more threads. Split the model into more."
        ),
        None => format!(
            "{whose} {handling} of the time handling events, and lost little to any one thing. Try cheaper handlers, or more cores."
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The diagnosis of workers that each spend half a second handling events, and half a second on `other`.
    fn with(other: Activity, events: &[(u64, u64)], change: impl FnOnce(&mut Evidence)) -> String {
        let worker = |&(committed, wasted)| {
            let mut figures = WorkerFigures::default();
            (figures.counts.committed, figures.counts.wasted) = (committed, wasted);
            [Handling, other].into_iter().for_each(|activity| figures.seconds[activity as usize] += 0.5);
            figures
        };
        let workers: Vec<WorkerFigures> = events.iter().map(worker).collect();
        let mut evidence = Evidence {
            workers: &workers,
            logbook: None,
            cores: 2,
            regions: 100,
            setup_seconds: 0.0,
            is_held_back: false,
        };
        change(&mut evidence);
        diagnose(evidence)
    }

    #[test]
    fn a_fall_back_to_one_thread_is_named() {
        let stint = |threads, seconds| crate::kernel::Stint { sync: "some", threads, seconds, events: 1 };
        let verdict = |stints| fell_back(&Logbook { stints, ..Logbook::default() }, 100);
        assert!(verdict(vec![stint(1, 9.0), stint(2, 1.0)]).unwrap().starts_with("One thread ran 90% of the time"));
        assert_eq!([verdict(vec![stint(2, 9.0), stint(1, 1.0)]), verdict(vec![stint(1, 9.0)])], [None, None]);
    }

    #[test]
    fn the_largest_loss_is_named() {
        let even = [(100, 0), (100, 0)];
        for (got, wanted) in [
            (with(Handling, &even, |_| {}), "100% of the time handling events, and lost little"),
            (with(Handling, &even[..1], |_| {}), "on 1 of 2 cores"),
            (with(Handling, &even[..1], |evidence| evidence.regions = 1), "Split the model"),
            (with(Handling, &[(60, 40), (60, 40)], |_| {}), "40% of the time on rollbacks"),
            (with(Waiting, &even, |_| {}), "50% of the time waiting for each other"),
            (with(Waiting, &[(90, 0), (10, 0)], |_| {}), "had 90% of the events"),
            (with(Waiting, &even, |evidence| evidence.cores = 1), "Try --threads 1"),
            (with(Waiting, &even, |evidence| evidence.is_held_back = true), "--memory-limit"),
            (with(Saving, &even, |_| {}), "smaller states"),
            (with(Resting, &even, |_| {}), "--snapshot-every"),
            (with(Mail, &even, |evidence| evidence.setup_seconds = 3.0), "Set-up took 3.0 s"),
            (with(Mail, &[], |_| {}), "too short"),
        ] {
            assert!(got.contains(wanted), "{got}");
        }
    }
}
