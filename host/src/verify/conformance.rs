//! The conformance suite: a synchronizer runs random models, and is compared with the reference event by event.

use std::cmp::Ordering;
use std::time::Duration;

use chaos::Chaos;
use crossbeam::channel::{self, RecvTimeoutError};

use super::{Case, Passed, Recording};
use crate::Error;
use crate::kernel::{Directive, Event, Failure, Lineup, Progress};
use crate::plugin::{Assignment, Syncs};

/// About how many tokens each model handles. Each token brings a few more events with it.
const TOKENS: u32 = 800;
const THREADS: [u32; 4] = [1, 2, 3, 8];
/// A synchronizer that commits nothing for this long counts as hung. A whole case takes a fraction of a second.
const TIMEOUT: Duration = Duration::from_secs(10);

/// The random models of the suite, each with the name of its case.
fn suite() -> [(&'static str, Chaos); 10] {
    let plain = Chaos {
        regions: 48,
        seats: 1,
        grid: 0.0,
        instant: 0.0,
        remote: 0.5,
        activity: 0.0,
        lookahead: 0.0,
        panic_rarity: 0,
        reach: 0,
        audience: 0,
    };
    let lively = Chaos { regions: 12, seats: 3, instant: 0.1, activity: 0.3, ..plain };
    [
        ("plain messages", plain.clone()),
        ("timers and direct access", lively.clone()),
        ("ties and zero delays", Chaos { grid: 0.25, instant: 0.4, ..lively }),
        ("mass ties", Chaos { regions: 100, seats: 1, grid: 1.0, ..lively }),
        ("a single region", Chaos { regions: 1, ..lively }),
        ("lookahead", Chaos { lookahead: 0.3, ..lively }),
        ("ties at the lookahead", Chaos { lookahead: 0.5, grid: 0.5, ..lively }),
        ("links", Chaos { regions: 32, seats: 2, lookahead: 0.5, reach: 1, ..lively }),
        ("publications", Chaos { lookahead: 0.1, grid: 0.25, audience: 4, ..lively }),
        ("a handler that fails", Chaos { lookahead: 0.1, panic_rarity: TOKENS, ..lively }),
    ]
}

/// Runs the conformance suite, on the given number of threads or else on several numbers. A breach is an [`Error::Run`]
/// that names the first event at which the breach shows. After a hang the synchronizer's threads may still be running.
pub fn verify_sync(
    syncs: &Syncs,
    assignments: &[Assignment],
    seed: u64,
    threads: Option<u32>,
    passed: Passed,
) -> Result<(), Error> {
    let thread_counts = threads.as_ref().map_or(&THREADS[..], std::slice::from_ref);
    let (mut refusal, mut total) = (String::new(), 0);
    for (name, model) in suite() {
        let mut runs = 0;
        for (&threads, is_perturbed) in
            [false, true].into_iter().flat_map(|flag| thread_counts.iter().zip(std::iter::repeat(flag)))
        {
            let case = Case::new(model.clone(), TOKENS, seed.wrapping_add(total + runs), threads, is_perturbed);
            let (wanted, wanted_ending) = case.run_reference();
            let breach = match run_watched(&case, syncs.create(assignments)?, wanted.statistics.events_committed) {
                Ok((_, Err(Failure::Refused(reason)))) => {
                    refusal = reason;
                    continue;
                }
                Ok((got, ending)) => judge(&case, (&wanted, &wanted_ending), (&got, &ending)),
                Err(hang) => Some(hang),
            };
            if let Some(breach) = breach {
                let stalls = if is_perturbed { ", with stalls, rests and little memory" } else { "" };
                return Err(Error::Run(format!("{breach} (in the case \"{name}\", on {threads} thread(s){stalls})")));
            }
            runs += 1;
        }
        total += runs;
        passed(if runs > 0 {
            format!("{name}: {runs} runs commit the right events")
        } else {
            format!("{name}: not tried, since {refusal}")
        });
    }
    if total == 0 { Err(Error::Run(format!("the synchronizer refuses every case: {refusal}"))) } else { Ok(()) }
}

/// Runs a case on a thread of its own, and fails if the case hangs or crashes. A hung thread is left behind. `events`
/// is how many events the reference committed.
fn run_watched(case: &Case, sync: Lineup, events: u64) -> Result<(Recording, Result<u128, Failure>), String> {
    let (case, (heartbeat, heartbeats)) = (case.clone(), channel::unbounded());
    let mut last = Progress { time: 0.0, committed: 0 };
    let runner = std::thread::spawn(move || {
        case.run(sync, &mut |progress| {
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
    loop {
        match heartbeats.recv_timeout(TIMEOUT) {
            Ok(progress) => last = progress,
            Err(RecvTimeoutError::Disconnected) => {
                return runner.join().map_err(|_| "the synchronizer crashed the run".into());
            }
            Err(RecvTimeoutError::Timeout) => {
                let (time, seconds) = (last.time, TIMEOUT.as_secs());
                return Err(format!(
                    "the synchronizer hangs: it committed nothing after time {time} in {seconds} seconds"
                ));
            }
        }
    }
}

/// What a run committed, with its digest or its failure.
type RecordedRun<'a> = (&'a Recording, &'a Result<u128, Failure>);

/// Describes the breach that a run's first wrong event shows, if the run has one. Later wrong events only follow from
/// the first.
fn judge(case: &Case, (wanted, wanted_ending): RecordedRun, (got, ending): RecordedRun) -> Option<String> {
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
