//! `report.html` for one run.

use bytesize::ByteSize;
use indicatif::HumanCount;
use maud::{Markup, html};

use super::engine_history::{EngineHistory, Moment, rollback_lengths};
use super::model_history::{Animation, ModelHistory};
use super::summary::Summary;
use crate::kernel::{Activity, Logbook, WorkerFigures};
use crate::page::{self, BarLayer, Line, MAX_CHARTS, MAX_LINES, Point, brief, percent, plain, properties, short};
use crate::scenario::Scenario;

const WALL_TIME: &str = "seconds";
/// About how many steps a chart of a rate has. Finer steps would each hold too few samples of the workers' activities.
const RATE_STEPS: usize = 48;

/// The whole report of a run, in HTML.
pub(super) fn page(
    summary: &Summary,
    scenario: &Scenario,
    model_history: &ModelHistory,
    engine_history: &EngineHistory,
) -> String {
    let undone = summary.events_executed - summary.events_committed;
    let headlines = [
        ("events", HumanCount(summary.events_committed).to_string()),
        ("run", format!("{:.2} s", summary.run_seconds)),
        ("events a second", short(summary.events_committed as f64 / summary.run_seconds.max(1e-9))),
        ("undone", percent(undone as f64 / summary.events_executed.max(1) as f64)),
        ("memory", ByteSize(summary.peak_rss_bytes).to_string()),
    ];
    let counters = scenario.model.counters();
    let body = html! {
        @if let Some(error) = &summary.error { p.alert { (brief(error)) } }
        @if let Some(reason) = summary.inexactness() { p.alert { "The result is not exact: " (reason) "." } }
        (page::headlines(&headlines))
        p.diagnosis { (summary.diagnosis) }
        @if !counters.is_empty() {
            h2 { "Counters" }
            div.grid {
                @for (index, counter) in counters.iter().enumerate().take(MAX_CHARTS) {
                    @let points = model_history.rows.iter().map(|(time, row)| Point::at(*time, row[index] as f64)).collect();
                    (page::lines(&counter.name, &counter.doc, "time", &[Line { name: String::new(), points }]))
                }
            }
            @if counters.len() > MAX_CHARTS { p.note { "The other counters are in counters.csv." } }
        }
        @if model_history.animations.iter().any(|animation| !animation.frames.is_empty()) {
            h2 { "Pictures" }
            div.grid { @for animation in &model_history.animations { (picture(animation)) } }
        }
        @if let Some(logbook) = &summary.auto { h2 { "What auto chose" } (choices(logbook)) }
        h2 { "Engine" }
        (engine(engine_history))
        h2 { "Settings" }
        (settings(summary, scenario))
    };
    page::page(&summary.model, &summary.sentence(), body)
}

fn picture(Animation { title, is_raster, inks, frames }: &Animation) -> Markup {
    let Some(last) = frames.last() else { return html! {} };
    let share = |time: f64| 100.0 * time / last.time;
    html! {
        figure.picture {
            figcaption { b { (brief(title)) } @if *is_raster { " From time 0 to " (short(last.time)) "." } }
            div.frames.raster[*is_raster] {
                @for frame in frames {
                    // A raster's frame is a pixel wider than its share, so that rounding leaves no seam.
                    @let place = is_raster.then(|| format!("left:{:.3}%;width:calc({:.3}% + 1px)", share(frame.since), share(frame.time - frame.since)));
                    img src=(format!("data:image/png;base64,{}", frame.png)) alt=(format!("time {}", short(frame.time)))
                        style=[place] hidden[!is_raster && frame.time != last.time];
                }
            }
            label.slider { input type="range" min="0" max=(frames.len() - 1) value=(frames.len() - 1); output {} }
            (page::legend(inks.iter().take(32).map(|(label, colour)| (label.as_str(), *colour))))
        }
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

/// The section of charts on the engine's figures.
fn engine(engine_history: &EngineHistory) -> Markup {
    let (workers, moments) = (engine_history.workers(), engine_history.moments.iter().collect::<Vec<_>>());
    let name = |worker: usize| format!("worker {worker}");
    let level = |name: String, value: &dyn Fn(&Moment) -> f64| Line {
        name,
        points: moments.iter().map(|&moment| Point::at(moment.seconds, value(moment))).collect(),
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
            Line { name: name(worker), points: points.collect() }
        };
        let lines: Vec<Line> = (0..workers.len().min(MAX_LINES)).map(line).collect();
        html! { @if workers.iter().any(|worker| total(worker) > 0.0) { (page::lines(title, note, WALL_TIME, &lines)) } }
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
                (page::bars("Rollbacks", "By the number of events undone.", "at least", &labels, &[BarLayer { name: String::new(), heights }]))
            }
            (page::lines("Commit horizon", "Simulated time.", WALL_TIME, &[level(String::new(), &|moment| moment.time)]))
            (rates("Windows", "In a second.", &|worker| worker.counts.windows as f64))
            (spent("Waiting", Activity::Waiting))
            (spent("Saving state", Activity::Saving))
            (spent("Exchanging mail", Activity::Mail))
            (page::lines("Memory", "Resident MiB.", WALL_TIME, &[level(String::new(), &|moment| moment.resident_bytes as f64 / f64::from(1 << 20))]))
            @for (policy, (count, decisions)) in engine_history.decisions.iter().take(MAX_LINES) {
                @let line = |worker: Option<u32>| Line {
                    name: worker.map_or(String::new(), |worker| name(worker as usize)),
                    points: decisions.iter().filter(|(_, made)| made.worker == worker).map(|(seconds, made)| Point::at(*seconds, made.value)).collect(),
                };
                @let lines: Vec<Line> = [None].into_iter().chain((0..workers.len() as u32).map(Some)).map(line).filter(|line| !line.points.is_empty()).collect();
                (page::lines(&format!("Policy: {policy}"), &format!("{} decision(s).", HumanCount(*count)), WALL_TIME, &lines))
            }
        }
        p.note {
            "These figures depend on timing. Waits are timed, and the other shares come from a look every 5 ms. A chart of nothing but zeros is left out. The files in engine/ have every worker and every decision."
        }
    }
}

fn settings(summary: &Summary, scenario: &Scenario) -> Markup {
    let listed = |values: &serde_json::Map<String, serde_json::Value>| {
        values.iter().map(|(name, value)| (name.clone(), plain(value))).collect::<Vec<_>>()
    };
    let run = [
        ("model", Some(format!("{} ({})", summary.model, scenario.model_plugin.origin()))),
        ("sync", Some(format!("{} ({})", summary.sync, scenario.syncs.origin()))),
        ("threads", Some(summary.threads.to_string())),
        ("ranks", (summary.ranks > 1).then(|| summary.ranks.to_string())),
        ("seed", Some(summary.seed.to_string())),
        ("until", Some(summary.until.to_string())),
        ("sample_every", Some(scenario.sample_every.to_string())),
        ("stop_when", scenario.stop_when.as_ref().map(ToString::to_string)),
        ("memory_limit", scenario.memory_limit.map(|bytes| ByteSize(bytes).to_string())),
        ("digest", summary.digest.clone()),
        ("warphost", Some(env!("CARGO_PKG_VERSION").into())),
    ];
    html! {
        div.grid {
            (properties("Run", run.into_iter().filter_map(|(name, value)| Some((name.into(), value?)))))
            (properties("Model", listed(&summary.params)))
            @if !summary.sync_params.is_empty() { (properties("Synchronizer", listed(&summary.sync_params))) }
        }
    }
}
