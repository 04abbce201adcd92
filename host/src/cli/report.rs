//! Summaries and tables, for a person.

use std::path::Path;

use bytesize::ByteSize;
use indicatif::HumanCount;

use crate::page::short;
use crate::results::REPORT;
use crate::run::{FullSummary, Summary};
use crate::scenario::{Origin, StopReason};
use crate::statistics::StatisticSummary;
use crate::sweep::{FullSweepSummary, SweepSummary};

const LABEL_WIDTH: usize = 9;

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

/// The lines of a model's statistics, of which all but the first are indented to stand under it.
fn statistics(all: &[StatisticSummary]) -> Option<String> {
    let line = |statistic: &StatisticSummary| {
        let figures = [
            ("mean", statistic.mean),
            ("sd", statistic.sd),
            ("p50", statistic.p50),
            ("p95", statistic.p95),
            ("max", statistic.max),
        ];
        let figures = figures.into_iter().filter_map(|(name, figure)| Some(format!("{name} {}, ", short(figure?))));
        format!("{}: {}count {}", statistic.name, figures.collect::<String>(), HumanCount(statistic.count))
    };
    all.iter().map(line).reduce(|lines, line| format!("{lines}\n  {:LABEL_WIDTH$}{line}", ""))
}

fn origin(Origin { from, branch_time, branch_seed, .. }: &Origin) -> String {
    let seed = branch_seed.map_or(String::new(), |seed| format!(", with the future's seed {seed}"));
    format!("{} at time {branch_time}{seed}", from.display())
}

/// A run's summary, as the lines that the terminal shows.
pub(super) fn readable(full: &FullSummary, out: Option<&Path>) -> String {
    let summary = &full.base;
    let dried_up = full.last_event_time.filter(|_| summary.stop_reason == StopReason::NoEvents);
    let Summary { events_committed, events_executed, run_seconds, .. } = summary;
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
        ("from", full.origin.as_ref().map(origin)),
        ("measured", statistics(&full.statistics)),
        ("counters", list(summary.counters.iter().map(|(name, value)| format!("{name} {value}")))),
        ("events", Some(format!("{} in {run_seconds:.3} s ({rate})", HumanCount(*events_committed)))),
        ("dried up", dried_up.map(|time| format!("at time {time}"))),
        ("undone", waste),
        ("sync", list(summary.sync_stats.iter().map(|(name, value)| format!("{name} {}", HumanCount(*value))))),
        (
            "ranks",
            summary.traffic.map(|traffic| {
                let (events, packets) = (HumanCount(traffic.events), HumanCount(traffic.packets));
                format!("{events} events crossed, in {packets} packets of {} together", ByteSize(traffic.bytes))
            }),
        ),
        ("set-up", Some(format!("{:.3} s", summary.setup_seconds))),
        ("memory", Some(format!("{} at most", ByteSize(summary.peak_rss_bytes)))),
        ("digest", summary.digest.clone()),
        ("exact", summary.inexactness().map(|reason| format!("no: {reason}"))),
        ("report", out.map(|directory| directory.join(REPORT).display().to_string())),
    ];
    labelled(summary.sentence(), lines)
}

fn labelled<const N: usize>(heading: String, lines: [(&str, Option<String>); N]) -> String {
    let lines = lines.into_iter().filter_map(|(label, text)| Some(format!("\n  {label:LABEL_WIDTH$}{}", text?)));
    heading + &lines.collect::<String>()
}

/// A sweep's summary, as the lines that the terminal shows.
pub(super) fn readable_sweep(full: &FullSweepSummary, out: &Path) -> String {
    let summary = &full.base;
    let SweepSummary { events_committed, run_seconds, .. } = *summary;
    let rate = per_second(events_committed, run_seconds);
    let lines = [
        ("from", full.origin.as_ref().map(origin)),
        ("events", Some(format!("{} in {run_seconds:.3} s ({rate})", HumanCount(events_committed)))),
        ("memory", Some(format!("{} at most", ByteSize(summary.peak_rss_bytes)))),
        ("report", Some(out.join(REPORT).display().to_string())),
    ];
    labelled(summary.sentence(), lines)
}

/// Formats rows as lines, with each column but the last padded to the width of its longest cell.
pub(super) fn aligned<const N: usize>(indent: &str, rows: Vec<[String; N]>) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{indent}{}", cells.trim_end())
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
