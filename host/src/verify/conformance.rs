//! The conformance suite: a synchronizer runs random models, and is compared with the reference event by event.

use std::cmp::Ordering;
use std::time::Duration;

use crossbeam::channel::{self, RecvTimeoutError};
use indicatif::HumanCount;

use super::callbacks::{Finding, Report};
use super::case::Manner;
use super::{Case, Passed, Recording, suite};
use crate::Error;
use crate::kernel::{Directive, Event, Failure, Lineup, Progress, Ranks};
use crate::plugin::verdicts::{HANGS, REFUSES};
use crate::plugin::{Assignment, Syncs};

/// A synchronizer that commits nothing for this long counts as hung.
const TIMEOUT: Duration = Duration::from_secs(10);
/// The timeout is counted in waits of this length. A process that is suspended, as by Ctrl-Z, so loses only one wait.
const WAIT: Duration = Duration::from_millis(100);

/// Runs the conformance suite, on the given number of threads or else on several numbers. A breach is an [`Error::Run`]
/// that names the first event at which the breach shows. After a hang the synchronizer's threads may still be running.
pub fn verify_sync(
    syncs: &Syncs,
    assignments: &[Assignment],
    seed: u64,
    threads: Option<u32>,
    passed: Passed,
) -> Result<(), Error> {
    check_sync(syncs, assignments, seed, threads, &mut |finding| passed(finding.into_line()))
}

/// As [`verify_sync`], but tells the cases that are skipped from those that are passed.
pub(crate) fn check_sync(
    syncs: &Syncs,
    assignments: &[Assignment],
    seed: u64,
    threads: Option<u32>,
    report: Report,
) -> Result<(), Error> {
    let (mut refusal, mut total) = (String::new(), 0);
    for kind in suite::kinds() {
        let name = kind.name;
        let cases = match kind.cases(threads) {
            Ok(cases) => cases,
            Err(reason) => {
                report(Finding::Skipped(format!("{name}: not tried, since {reason}")));
                continue;
            }
        };
        let (mut runs, mut events) = (0, 0);
        for case in &cases {
            let case = &Case { seed: seed.wrapping_add((total + runs) as u64), ..case.clone() };
            match try_case(case, kind.manner, &|| syncs.create(assignments))? {
                Tried::Right(committed) => (runs, events) = (runs + 1, events + committed),
                Tried::Refused(reason) => refusal = reason,
                Tried::Wrong(breach) => {
                    let stalls = if case.is_perturbed { ", with stalls, rests and little memory" } else { "" };
                    let place = format!("in the case \"{name}\", on {} thread(s){stalls}", case.threads);
                    return Err(Error::Run(format!("{breach} ({place})")));
                }
            }
        }
        total += runs;
        if runs > 0 {
            report(Finding::Passed(format!("{name}: {runs} run(s) commit the right {} events", HumanCount(events))));
        }
        if runs < cases.len() {
            let part = if runs > 0 { format!("{} run(s) ", cases.len() - runs) } else { String::new() };
            report(Finding::Skipped(format!("{name}: {part}not tried, since {refusal}")));
        }
    }
    if total > 0 { Ok(()) } else { Err(Error::Run(format!("{REFUSES}: {refusal}"))) }
}

/// What came of one run.
enum Tried {
    /// It committed the right events, this many.
    Right(u64),
    /// The synchronizer refused it, for this reason.
    Refused(String),
    /// It showed this breach.
    Wrong(String),
}

/// Compares a case's run under a new instance of the synchronizer with its run under the reference.
fn try_case(case: &Case, manner: Manner, create: &dyn Fn() -> Result<Lineup, Error>) -> Result<Tried, Error> {
    let (wanted, wanted_ending) = case.run_reference_in(manner);
    let events = wanted.statistics.events_committed;
    let breach = match run_watched(case, manner, create()?, events) {
        Ok((_, Err(Failure::Refused(reason)))) => return Ok(Tried::Refused(reason)),
        Ok((_, Ok(digest))) if !manner.is_recorded && Ok(digest) != wanted_ending => {
            // A recorded run can name the wrong event, if the fault comes again.
            match try_case(case, Manner { is_recorded: true, ..manner }, create)? {
                Tried::Wrong(breach) => Some(breach),
                _ => Some("the synchronizer gave a wrong digest, though not when the run was repeated".into()),
            }
        }
        Ok((got, ending)) => judge(case, (&wanted, &wanted_ending), (&got, &ending)),
        Err(hang) => Some(hang),
    };
    Ok(breach.map_or(Tried::Right(events), Tried::Wrong))
}

/// Runs a case on a thread of its own, and fails if the case hangs or crashes. A hung thread is left behind. `events`
/// is how many events the reference committed.
fn run_watched(
    case: &Case,
    manner: Manner,
    sync: Lineup,
    events: u64,
) -> Result<(Recording, Result<u128, Failure>), String> {
    let (case, (heartbeat, heartbeats)) = (case.clone(), channel::unbounded());
    let mut last = Progress { time: 0.0, committed: 0 };
    let runner = std::thread::spawn(move || {
        case.run_in(manner, &Ranks::default(), sync, &mut |progress| {
            if progress.committed > last.committed || progress.time > last.time {
                last = progress;
                // Sending fails only once the case counts as hung, when nobody listens any more.
                let _ = heartbeat.send(progress);
            }
            if progress.committed > 2 * events + 1000 {
                Directive::Abort("the synchronizer commits far too many events".into())
            } else {
                Directive::Proceed
            }
        })
    });
    let mut silence = Duration::ZERO;
    while silence < TIMEOUT {
        match heartbeats.recv_timeout(WAIT) {
            Ok(progress) => (last, silence) = (progress, Duration::ZERO),
            Err(RecvTimeoutError::Disconnected) => {
                return runner.join().map_err(|_| "the synchronizer crashed the run".into());
            }
            Err(RecvTimeoutError::Timeout) => silence += WAIT,
        }
    }
    Err(format!("{HANGS}: it committed nothing after time {} in {} seconds", last.time, TIMEOUT.as_secs()))
}

/// What a run committed, with its digest or its failure.
type RecordedRun<'a> = (&'a Recording, &'a Result<u128, Failure>);

/// Describes the breach that a run's first wrong event shows, if the run has one. Later wrong events only follow from
/// the first.
fn judge(case: &Case, (wanted, wanted_ending): RecordedRun, (got, ending): RecordedRun) -> Option<String> {
    // If the kernel has caught the breach itself, it has cut the run short, and the record has gaps that prove nothing.
    if let Err(failure @ Failure::Synchronizer(_)) = ending {
        return Some(failure.to_string());
    }
    let model = case.instance();
    let name = |event: &Event| {
        format!("{} for {} at time {}", model.describe_event(event), model.describe_entity(event.to), event.time)
    };
    let is_whole = matches!(ending, Ok(_) | Err(Failure::Handler { .. }));
    // The events are sorted, since one that was committed too early may have been recorded before earlier events.
    let mut events: Vec<&(Event, usize)> = got.events.iter().collect();
    events.sort_by_key(|(event, _)| event);
    for at in 0..if is_whole { events.len().max(wanted.events.len()) } else { events.len() } {
        let (due, found) = (wanted.events.get(at), events.get(at).copied());
        let order = due.zip(found).map_or(found.is_none().cmp(&due.is_none()), |(due, found)| found.0.cmp(&due.0));
        let breach = match (order, due, found) {
            (Ordering::Equal, Some((event, row)), Some((_, own_row)))
                if wanted.rows.get(*row) != got.rows.get(*own_row) =>
            {
                format!(
                    "committed too early: {} found its region in the wrong state, so a later event ran first and was never undone",
                    name(event)
                )
            }
            (Ordering::Greater, Some((event, _)), _) => format!("lost an event: {} was never committed", name(event)),
            (Ordering::Less, _, Some((event, _))) if at > 0 && events[at - 1].0 == *event => {
                format!("doubled an event: {} was committed once too often", name(event))
            }
            (Ordering::Less, _, Some((event, _))) => {
                format!(
                    "doubled an event's sends: {} was committed, though it comes from an execution that was undone or ran too early",
                    name(event)
                )
            }
            _ => continue,
        };
        return Some(format!("the synchronizer {breach}"));
    }
    match (ending, wanted_ending) {
        _ if ending == wanted_ending => None,
        (Err(failure), _) => Some(failure.to_string()),
        (_, Err(failure)) => Some(format!("the synchronizer went on although {failure}")),
        _ => Some("the synchronizer committed the right events, but left an entity in the wrong state".into()),
    }
}
