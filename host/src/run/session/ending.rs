//! The end of a run: its last snapshot, its summary and its report.

use super::Session;
use crate::kernel::{Failure, Simulation, Supervisor};
use crate::memory;
use crate::results::REPORT;
use crate::run::diagnosis::{Evidence, diagnose};
use crate::run::report;
use crate::run::results::Results;
use crate::run::steward::Steward;
use crate::run::summary::Summary;
use crate::scenario::{StopReason, json_params};

impl Session<'_> {
    /// Takes the last snapshot and completes the files of a run that has not failed. Returns its digest.
    fn close(&mut self, simulation: &mut Simulation) -> Result<u128, String> {
        self.draw(simulation, true);
        let snapshot = self.take_snapshot(simulation);
        // It comes after the snapshot, since a longer run would not have it.
        if self.job.scenario.needs_closing_row(self.time) {
            self.steward.sample(self.time, &simulation.counters());
        }
        snapshot.and_then(|()| simulation.digest().map_err(|failure| failure.to_string()))
    }

    pub(super) fn finish(mut self, simulation: &mut Simulation, ending: Result<StopReason, Failure>) -> Summary {
        self.steward.write(Results::flush);
        let run_seconds = self.run_seconds();
        let time = match ending {
            Ok(_) => self.time,
            Err(Failure::Handler { time, .. }) => time,
            Err(_) => self.steward.progress.time,
        };
        let allowance = self.steward.allowance();
        self.steward.chronicle.note(time, memory::resident_bytes(), allowance, simulation.figures());
        let ending =
            ending.map_err(|failure| failure.to_string()).and_then(|reason| Ok((reason, self.close(simulation)?)));
        self.steward.write(Results::flush);
        let ending = ending.and_then(|ending| self.steward.write_error.clone().map_or(Ok(ending), Err));

        let (scenario, statistics) = (&self.job.scenario, simulation.statistics());
        // What was committed beside a failure depends on timing.
        let counters = if ending.is_ok() { simulation.counters() } else { Vec::new() };
        let names = scenario.model.counters().iter().map(|counter| counter.name.to_string());
        let ranks = scenario.team.ranks.count();
        let summary = Summary {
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
            exact: self.exact && statistics.states_rebuilt == 0,
            events_committed: statistics.events_committed,
            events_executed: statistics.events_executed,
            rollbacks: statistics.rollbacks,
            rollbacks_avoided: statistics.rollbacks_avoided,
            checkpoints: statistics.checkpoints,
            events_coasted: statistics.events_coasted,
            states_rebuilt: statistics.states_rebuilt,

            anti_messages: statistics.anti_messages,
            reloads: self.job.reloads,
            setup_seconds: self.setup_seconds,
            run_seconds,
            peak_rss_bytes: memory::peak_bytes().max(simulation.peak_bytes_elsewhere()),
            counters: names.zip(counters.into_iter().map(Into::into)).collect(),
            tables: scenario.model.tables().iter().map(|table| table.name.to_string()).collect(),
            sync_stats: statistics.sync_stats,
            auto: simulation.logbook(),
            traffic: Some(statistics.traffic).filter(|traffic| traffic.packets > 0),
            diagnosis: diagnose(Evidence {
                workers: self.steward.chronicle.workers(),
                logbook: simulation.logbook().as_ref(),
                cores: scenario.team.least_cores() * ranks,
                regions: scenario.model.regions(),
                setup_seconds: self.setup_seconds,
                is_held_back: self.steward.governor.is_holding_back(),
            }),
        };
        let Steward { results, album, chronicle, .. } = &self.steward;
        let write = |Results { directory, .. }: &Results| {
            chronicle.write(directory)?;
            directory.write(REPORT, &report::page(&summary, scenario, album, chronicle))?;
            directory.write_summary(&summary)
        };
        match results.as_ref().map(write) {
            Some(Err(error)) if summary.error.is_none() => {
                Summary { stop_reason: StopReason::Failed, error: Some(error), ..summary }
            }
            _ => summary,
        }
    }
}
