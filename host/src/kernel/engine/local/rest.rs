//! Emptying the logs once the workers have left a phase: what lies within the fence is committed, and the rest undone.

use super::LocalRank;
use crate::kernel::base::{Event, Stamp};
use crate::kernel::output::Collector;
use crate::kernel::rollback::{Rewind, SplitRecord, Undone};
use crate::kernel::state::Frame;

impl LocalRank {
    /// Commits every worker's events before a horizon, and hands their reports to the collector.
    pub(crate) fn commit(&mut self, horizon: Stamp, collector: &mut Collector) {
        for worker in self.options.local() {
            let (state, log) = (&mut self.workers[worker], self.logs[worker].get_mut());
            log.commit(horizon, &mut state.commits);
            collector.take(state.take_report(worker, horizon, log.uncommitted, self.pending.count(worker)));
        }
    }

    /// Undoes every event that is left in the logs. All ranks call it.
    pub(crate) fn undo_uncommitted(&mut self) {
        let (placement, mut chained, mut split) = (self.pending.placement(), Vec::new(), Vec::new());
        for (record, event, status) in self.logs.iter_mut().flat_map(|log| log.get_mut().unsettled()) {
            match event.to.region {
                region if placement.is_split(region) => split.push(SplitRecord::new(record, event, status)),
                region => chained.push(region),
            }
        }
        let (frame, undone) = (&mut Frame::for_run(&self.options), &mut Undone::default());
        for id in chained {
            let (region, pool) = (&mut self.world.region(id), placement.pool(id));
            if pool.len() == 1 {
                let log = self.logs[pool.start].get_mut();
                self.workers[pool.start].saver.roll_back(Rewind { region, log, frame, undone }, &|_, _| true);
            }
            while self.logs[region.last().worker()].get_mut().undo_last(region, &|_, _| true, undone) {}
        }
        self.workers.iter_mut().for_each(|worker| worker.saver.forget());
        split.sort_unstable();
        for SplitRecord { event, record, .. } in split.into_iter().rev() {
            self.logs[record.worker()].get_mut().undo(record, &mut self.world.region(event.to.region), undone);
        }
        let mut messages = Vec::new();
        undone.pending.drain(..).for_each(|event| self.world.for_each_message(event, |one| messages.push(one)));
        self.distribute(messages);
    }

    /// Whether the logs are empty and hold no fault.
    pub(crate) fn is_clean(&mut self) -> bool {
        self.logs.iter_mut().map(|log| log.get_mut()).all(|log| log.uncommitted == 0 && log.first_fault().is_none())
    }

    /// The first event here whose handler failed, how many equal events came before it, and why it failed.
    pub(crate) fn take_first_fault(&mut self) -> Option<(Event, u32, String)> {
        self.logs.iter_mut().filter_map(|log| log.get_mut().take_first_fault()).min()
    }
}
