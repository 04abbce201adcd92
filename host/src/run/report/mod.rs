//! `report.html` for one run. It opens with the model's answer, and ends with the engine's figures.

mod engine;

use bytesize::ByteSize;
use maud::{Markup, html};

use super::engine_history::EngineHistory;
use super::model_history::{Animation, ModelHistory};
use super::summary::FullSummary;
use crate::page::{
    self, Caption, Colour, LEAST_ENGINE_SECONDS, Line, MAX_CHARTS, Point, brief, plain, precise, properties, short,
};
use crate::scenario::Scenario;
use crate::statistics::{Bins, StatisticSummary};

/// The most bars in the histogram of a statistic.
const BINS: usize = 40;

/// The whole report of a run, in HTML.
pub(super) fn page(
    full: &FullSummary,
    scenario: &Scenario,
    model_history: &ModelHistory,
    engine_history: &EngineHistory,
) -> String {
    let summary = &full.base;
    let means = full
        .statistics
        .iter()
        .filter_map(|statistic| Some((format!("mean {}", statistic.name), precise(statistic.mean?))));
    let finals = summary.counters.iter().map(|(name, value)| (name.clone(), plain(value)));
    let body = html! {
        @if let Some(error) = &summary.error { p.alert { (brief(error)) } }
        @if let Some(reason) = summary.inexactness() { p.alert { "The result is not exact: " (reason) "." } }
        (page::headlines(&Vec::from_iter(means.chain(finals).take(MAX_CHARTS))))
        @if !full.statistics.is_empty() { h2 { "Statistics" } (statistics(full, scenario)) }
        @if !scenario.model.counters().is_empty() { h2 { "Counters" } (counters(scenario, model_history)) }
        @if model_history.animations.iter().any(|animation| !animation.frames.is_empty()) {
            h2 { "Pictures" }
            div.grid { @for animation in &model_history.animations { (picture(animation)) } }
        }
        h2 { "Settings" }
        (settings(full, scenario))
        @if summary.run_seconds >= LEAST_ENGINE_SECONDS {
            (engine::section(summary, engine_history))
        }
    };
    page::page(&summary.model, &summary.sentence(), body)
}

/// The table of the model's statistics, and a histogram of each.
fn statistics(full: &FullSummary, scenario: &Scenario) -> Markup {
    html! {
        @if full.warm_up > 0.0 { p.note { "They count what happened after time " (precise(full.warm_up)) "." } }
        div.scroll { table {
            tr { th {} @for figure in StatisticSummary::FIGURES { th { (figure) } } }
            @for statistic in &full.statistics {
                tr { th { (brief(&statistic.name)) } @for figure in statistic.figures() { td { (figure.map(precise).unwrap_or_default()) } } }
            }
        } }
        div.grid {
            @for (declared, statistic) in scenario.model.statistics().iter().zip(&full.statistics).take(MAX_CHARTS) {
                @let note = format!("{} Percent of the {}.", declared.doc, if declared.is_level { "time" } else { "observations" });
                @if !statistic.buckets.is_empty() {
                    (page::histogram(Caption::new(&statistic.name, &note, &statistic.name), &Bins::alike(&[&statistic.buckets], BINS)[0]))
                }
            }
        }
        @if full.statistics.len() > MAX_CHARTS { p.note { "The other histograms are in statistics/." } }
    }
}

/// The charts of the counters over time.
fn counters(scenario: &Scenario, model_history: &ModelHistory) -> Markup {
    let (counters, presentation) = (scenario.model.counters(), scenario.model.presentation());
    html! {
        div.grid {
            @for (title, note, members) in page::counter_charts(&presentation, counters) {
                @let line = |(place, &counter): (usize, &usize)| Line::solid(
                    if members.len() > 1 { counters[counter].name.as_str() } else { "" },
                    Colour::among(place, members.len()),
                    model_history.rows.iter().map(|(time, row)| Point::at(*time, row[counter] as f64)),
                );
                (page::lines(Caption::new(title, note, &page::time_axis(&presentation)), &Vec::from_iter(members.iter().enumerate().map(line))))
            }
        }
        @if counters.len() > MAX_CHARTS { p.note { "The other counters are in counters.csv." } }
    }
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
            (page::legend(inks.iter().take(32).map(|(label, colour)| (label.as_str(), Colour(*colour)))))
        }
    }
}

fn settings(full: &FullSummary, scenario: &Scenario) -> Markup {
    let summary = &full.base;
    let listed = |values: &serde_json::Map<String, serde_json::Value>| {
        values.iter().map(|(name, value)| (name.clone(), plain(value))).collect::<Vec<_>>()
    };
    let run = [
        ("model", Some(format!("{} ({})", summary.model, scenario.model_plugin.origin()))),
        ("sync", Some(format!("{} ({})", summary.sync, scenario.syncs.origin()))),
        ("threads", Some(summary.threads.to_string())),
        ("ranks", (summary.ranks > 1).then(|| summary.ranks.to_string())),
        ("seed", Some(summary.seed.to_string())),
        (
            "from",
            full.origin.as_ref().map(|origin| format!("{} at time {}", origin.from.display(), origin.branch_time)),
        ),
        ("branch_seed", full.origin.as_ref().and_then(|origin| origin.branch_seed).map(|seed| seed.to_string())),
        ("warm_up", (full.warm_up > 0.0).then(|| full.warm_up.to_string())),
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
