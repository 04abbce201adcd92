//! The last section of a run's report: how the run was executed.

use bytesize::ByteSize;
use indicatif::HumanCount;
use maud::{Markup, html};

use crate::kernel::{Activity, Logbook, WorkerFigures};
use crate::page::{self, BarLayer, Caption, Colour, Line, MAX_LINES, Point, percent, properties, short};
use crate::run::engine_history::{EngineHistory, Moment, rollback_lengths};
use crate::run::summary::Summary;

const WALL_TIME: &str = "seconds";
/// About how many steps a chart of a rate has. Finer steps would each hold too few samples of the workers' activities.
const RATE_STEPS: usize = 48;

pub(super) fn section(summary: &Summary, engine_history: &EngineHistory) -> Markup {
    let undone = summary.events_executed - summary.events_committed;
    let headlines = [
        ("events", HumanCount(summary.events_committed).to_string()),
        ("run", format!("{:.2} s", summary.run_seconds)),
        ("events a second", short(summary.events_committed as f64 / summary.run_seconds.max(1e-9))),
        ("undone", percent(undone as f64 / summary.events_executed.max(1) as f64)),
        ("memory", ByteSize(summary.peak_rss_bytes).to_string()),
    ];
    html! {
        h2 { "Engine" }
        (page::headlines(&headlines))
        p.diagnosis { (summary.diagnosis) }
        (charts(engine_history))
        @if let Some(logbook) = &summary.auto { h2 { "What auto chose" } (choices(logbook)) }
    }
}

/// The section on what `auto` chose.
fn choices(Logbook { stints, moves, moves_left_out, trial_seconds, unfit }: &Logbook) -> Markup {
    let shares = stints.iter().map(|stint| {
        let rate = short(stint.events as f64 / stint.seconds.max(1e-9));
        (stint.label(), format!("{:.3} s, {rate} events a second", stint.seconds))
    });
    html! {
        div.grid {
            (properties("Time under each", shares.chain([("lost to trials".into(), format!("{trial_seconds:.3} s"))])))
            @if !unfit.is_empty() { (properties("Did not fit", unfit.iter().map(|(sync, reason)| (sync.to_string(), reason.clone())))) }
        }
        details open[moves.len() <= 12] {
            summary { (moves.len()) " decision(s)" }
            div.scroll { table {
                tr { @for heading in ["seconds", "time", "synchronizer", "threads", "why"] { th { (heading) } } }
                @for entry in moves {
                    tr { td { (format!("{:.3}", entry.seconds)) } td { (short(entry.time)) } td { (entry.sync) } td { (entry.threads) } td.prose { (entry.reason) } }
                }
            } }
            @if *moves_left_out > 0 { p.note { (moves_left_out) " from the middle of the run are left out." } }
        }
    }
}

/// The charts of the engine's figures.
fn charts(engine_history: &EngineHistory) -> Markup {
    let (workers, moments) = (engine_history.workers(), engine_history.moments.iter().collect::<Vec<_>>());
    let name = |worker: usize| format!("worker {worker}");
    let level = |title: &str, note: &str, value: &dyn Fn(&Moment) -> f64| {
        let points = moments.iter().map(|&moment| Point::at(moment.seconds, value(moment)));
        page::lines(Caption::new(title, note, WALL_TIME), &[Line::solid("", Colour::FIRST, points)])
    };
    // The moments are picked from the end backwards, so that the last step is as long as the others.
    let mut coarse: Vec<&Moment> =
        moments.iter().copied().rev().step_by(moments.len().div_ceil(RATE_STEPS).max(1)).collect();
    coarse.reverse();
    let rates = |title: &str, note: &str, total: &dyn Fn(&WorkerFigures) -> f64| {
        let line = |worker: usize| {
            let totals = [(0.0, 0.0)]
                .into_iter()
                .chain(coarse.iter().map(|moment| (moment.seconds, total(&moment.workers[worker]))));
            let points = totals
                .clone()
                .zip(totals.skip(1))
                .map(|(before, after)| Point::at(after.0, (after.1 - before.1) / (after.0 - before.0)));
            Line::solid(name(worker), Colour::nth(worker), points)
        };
        let lines: Vec<Line> = (0..workers.len().min(MAX_LINES)).map(line).collect();
        html! { @if workers.iter().any(|worker| total(worker) > 0.0) { (page::lines(Caption::new(title, note, WALL_TIME), &lines)) } }
    };
    let spent = |title: &str, activity: Activity| {
        rates(title, "Percent of the time.", &|worker| 100.0 * worker.seconds[activity as usize])
    };

    let classes = workers.first().map_or(0, |worker| worker.counts.rollbacks.len());
    let mut heights: Vec<f64> =
        (0..classes).map(|class| workers.iter().map(|worker| worker.counts.rollbacks[class] as f64).sum()).collect();
    heights.truncate(heights.iter().rposition(|&count| count > 0.0).map_or(0, |last| last + 1));
    let labels: Vec<String> = (0..heights.len()).map(|class| rollback_lengths(class, classes).0.to_string()).collect();
    html! {
        div.grid {
            (page::activities(workers))
            (rates("Committed events", "In a second.", &|worker| worker.counts.committed as f64))
            (rates("Wasted events", "Executed and undone, in a second.", &|worker| worker.counts.wasted as f64))
            @if !heights.is_empty() {
                (page::bars(Caption::new("Rollbacks", "By the number of events undone.", "at least"), &labels, &[BarLayer { name: String::new(), heights }]))
            }
            (level("Commit horizon", "Simulated time.", &|moment| moment.time))
            (rates("Windows", "In a second.", &|worker| worker.counts.windows as f64))
            (spent("Waiting", Activity::Waiting))
            (spent("Saving state", Activity::Saving))
            (spent("Exchanging mail", Activity::Mail))
            (level("Memory", "Resident MiB.", &|moment| moment.resident_bytes as f64 / f64::from(1 << 20)))
            @for (policy, (count, decisions)) in engine_history.decisions.iter().take(MAX_LINES) {
                @let line = |worker: Option<u32>| Line::solid(
                    worker.map_or(String::new(), |worker| name(worker as usize)),
                    Colour::nth(worker.unwrap_or(0) as usize),
                    decisions.iter().filter(|(_, made)| made.worker == worker).map(|(seconds, made)| Point::at(*seconds, made.value)),
                );
                @let deciders = [None].into_iter().chain((0..workers.len().min(MAX_LINES) as u32).map(Some));
                @let lines: Vec<Line> = deciders.map(line).filter(|line| !line.points.is_empty()).collect();
                (page::lines(Caption::new(&format!("Policy: {policy}"), &format!("{} decision(s).", HumanCount(*count)), WALL_TIME), &lines))
            }
        }
        p.note {
            "These figures depend on timing. Waits are timed, and the other shares come from a look every 5 ms. A chart of nothing but zeros is left out. The files in engine/ have every worker and every decision."
        }
    }
}
