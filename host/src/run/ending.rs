//! The end of a run: its last snapshot, its summary and its report.

use super::diagnosis::{Evidence, diagnose};
use super::report;
use super::results::RunResults;
use super::session::Session;
use super::summary::{FullSummary, Summary};
use super::supervisor::RunSupervisor;
use crate::kernel::{Failure, Simulation, Supervisor};
use crate::memory;
use crate::results::REPORT;
use crate::scenario::{StopReason, json_params};
use crate::statistics::StatisticSummary;

/// Takes the last snapshot and completes the files of a run that has not failed. Returns the run's digest, and its
/// statistics.
fn close(session: &mut Session, simulation: &mut Simulation) -> Result<(u128, Vec<StatisticSummary>), String> {
    session.draw(simulation, true);
    let snapshot = session.take_snapshot(simulation);
    for (_, time) in session.snapshot_at.iter().filter(|_| !session.supervisor.audience.is_interrupted()) {
        tracing::warn!("no state is kept for --snapshot-at {time}, since the run has ended at time {}", session.time);
    }
    // What follows is written after the snapshot, since a run resumed to a later end would not have it.
    if session.job.scenario.needs_closing_row(session.time) && !simulation.is_within_instant() {
        session.supervisor.sample(session.time, &simulation.counters());
    }
    session.supervisor.secure(simulation, session.time);
    let statistics = simulation.finish(&mut session.supervisor).map_err(|failure| failure.to_string())?;
    session.supervisor.write(|results| results.write_histograms(&session.job.scenario, &statistics));
    snapshot.and_then(|()| Ok((simulation.digest().map_err(|failure| failure.to_string())?, statistics)))
}

/// Ends a session, failed or not: completes its results, writes its report, and returns its summary.
pub(super) fn finish(
    mut session: Session,
    simulation: &mut Simulation,
    ending: Result<StopReason, Failure>,
) -> FullSummary {
    session.supervisor.write(RunResults::flush);
    let run_seconds = session.run_seconds();
    let time = match ending {
        Ok(_) => session.time,
        Err(Failure::Handler { time, .. }) => time,
        Err(_) => session.supervisor.progress.time,
    };
    let allowance = session.supervisor.allowance();
    session.supervisor.engine_history.record_moment(time, memory::resident_bytes(), allowance, simulation.figures());
    let mut measured = Vec::new();
    let ending = ending.map_err(|failure| failure.to_string()).and_then(|reason| {
        let digest;
        (digest, measured) = close(&mut session, simulation)?;
        Ok((reason, digest))
    });
    session.supervisor.write(RunResults::flush);
    let ending = ending.and_then(|ending| session.supervisor.write_error.clone().map_or(Ok(ending), Err));

    let (scenario, statistics) = (&session.job.scenario, simulation.statistics());
    // A failed run reports no counters, since which other events were committed by then depends on timing.
    let counters = if ending.is_ok() { simulation.counters() } else { Vec::new() };
    let names = scenario.model.counters().iter().map(|counter| counter.name.to_string());
    let ranks = scenario.team.ranks.count();
    let mut summary = Summary {
        model: scenario.model_plugin.name().into(),
        sync: scenario.syncs.name().into(),
        threads: simulation.workers(),
        ranks,
        seed: scenario.seed,
        until: scenario.until,
        params: json_params(scenario.params()),
        sync_params: json_params(scenario.sync_params()),
        stop_reason: ending.as_ref().map_or(StopReason::Failed, |&(reason, _)| reason),
        time,
        digest: ending.as_ref().ok().map(|(_, digest)| format!("{digest:032x}")),
        error: ending.err(),
        exact: session.exact && statistics.states_rebuilt == 0,
        events_committed: statistics.events_committed,
        events_executed: statistics.events_executed,
        rollbacks: statistics.rollbacks,
        rollbacks_avoided: statistics.rollbacks_avoided,
        checkpoints: statistics.checkpoints,
        events_coasted: statistics.events_coasted,
        states_rebuilt: statistics.states_rebuilt,

        anti_messages: statistics.anti_messages,
        reloads: session.job.reloads,
        setup_seconds: session.setup_seconds,
        run_seconds,
        peak_rss_bytes: memory::peak_bytes().max(simulation.peak_bytes_elsewhere()),
        counters: names.zip(counters.into_iter().map(Into::into)).collect(),
        tables: scenario.model.tables().iter().map(|table| table.name.to_string()).collect(),
        sync_stats: statistics.sync_stats,
        auto: simulation.logbook(),
        traffic: Some(statistics.traffic).filter(|traffic| traffic.packets > 0),
        diagnosis: diagnose(Evidence {
            workers: session.supervisor.engine_history.workers(),
            logbook: simulation.logbook().as_ref(),
            cores: scenario.team.least_cores() * ranks,
            regions: scenario.model.regions(),
            setup_seconds: session.setup_seconds,
            is_held_back: session.supervisor.limiter.is_holding_back(),
        }),
    };
    if let Some(fallback) = &session.job.fallback {
        summary.diagnosis = format!("The run went on with no speculation, on one thread, after {}.", fallback.cause);
    }
    let mut full = FullSummary::new(summary, &session.job.experiment);
    if full.base.error.is_none() {
        (full.last_event_time, full.statistics) = (simulation.last_event_time(), measured);
    }
    let RunSupervisor { results, model_history, engine_history, .. } = &session.supervisor;
    let write = |RunResults { directory, .. }: &RunResults| {
        engine_history.write(directory)?;
        directory.write(REPORT, &report::page(&full, scenario, model_history, engine_history))?;
        directory.write_summary(&full)
    };
    if let (Some(Err(error)), None) = (results.as_ref().map(write), &full.base.error) {
        (full.base.stop_reason, full.base.error) = (StopReason::Failed, Some(error));
    }
    full
}
