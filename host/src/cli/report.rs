//! The summary, for a person.

use std::path::Path;

use bytesize::ByteSize;
use indicatif::HumanCount;

use crate::run::{StopReason, Summary};

/// A rate of events, to about three digits.
pub(super) fn per_second(events: u64, seconds: f64) -> String {
    match events as f64 / seconds.max(1e-9) {
        rate @ 1e6.. => format!("{:.1} M events/s", rate / 1e6),
        rate @ 1e3.. => format!("{:.1} k events/s", rate / 1e3),
        rate => format!("{rate:.0} events/s"),
    }
}

fn list(pairs: impl Iterator<Item = String>) -> Option<String> {
    pairs.reduce(|list, pair| format!("{list}, {pair}"))
}

pub(super) fn readable(summary: &Summary, out: Option<&Path>) -> String {
    let Summary { model, sync, threads, seed, time, events_committed, events_executed, run_seconds, .. } = summary;
    let ending = match summary.stop_reason {
        StopReason::Until => format!("ran to time {time}"),
        StopReason::NoEvents => format!("ran out of events by time {time}"),
        StopReason::Condition => format!("met its condition at time {time}"),
        StopReason::Interrupted => format!("was interrupted at time {time}"),
        StopReason::Failed => format!("failed at time {time}"),
    };
    let plural = if *threads == 1 { "" } else { "s" };
    let undone = events_executed - events_committed;
    let waste = (undone > 0).then(|| {
        let (share, rollbacks) = (100.0 * undone as f64 / *events_executed as f64, HumanCount(summary.rollbacks));
        format!(
            "{share:.1}% of the work, in {rollbacks} rollbacks with {} anti-messages",
            HumanCount(summary.anti_messages)
        )
    });
    let rate = per_second(*events_committed, *run_seconds);
    let lines = [
        ("counters", list(summary.counters.iter().map(|(name, value)| format!("{name} {value}")))),
        ("events", Some(format!("{} in {run_seconds:.3} s ({rate})", HumanCount(*events_committed)))),
        ("undone", waste),
        ("sync", list(summary.sync_stats.iter().map(|(name, value)| format!("{name} {}", HumanCount(*value))))),
        ("set-up", Some(format!("{:.3} s", summary.setup_seconds))),
        ("memory", Some(format!("{} at most", ByteSize(summary.peak_rss_bytes)))),
        ("digest", summary.digest.clone()),
        ("exact", (!summary.exact).then(|| "no: the model changed during the run".into())),
        ("results", out.map(|directory| directory.display().to_string())),
    ];
    let lines: String =
        lines.into_iter().filter_map(|(label, text)| Some(format!("\n  {label:<9}{}", text?))).collect();
    format!("{model} {ending} under {sync}, on {threads} thread{plural}, with seed {seed}{lines}")
}
