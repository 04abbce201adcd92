//! Committing the events of one segment.

use super::Status;
use super::segment::{Record, Segment};
use crate::kernel::base::Stamp;
use crate::kernel::output::CommitBuffer;

/// Of the records that a commit leaves unsettled: the index of the first (`.0`), and the earliest time (`.1`).
struct Remainder(usize, f64);

impl Remainder {
    /// Settles a speculative record that the horizon has passed, and returns true. Any other unsettled record becomes
    /// part of the remainder.
    #[inline(always)]
    fn settles(&mut self, index: usize, record: &mut Record, horizon: Stamp) -> bool {
        if record.status == Status::Speculative && record.event.stamp() < horizon && !record.is_fault {
            record.status = Status::Settled;
            return true;
        } else if record.status != Status::Settled {
            self.0 = self.0.min(index);
            self.1 = if record.event.time < self.1 { record.event.time } else { self.1 };
        }
        false
    }
}

impl Segment {
    /// Commits the segment's speculative events before the horizon, and returns how many they were.
    pub(super) fn commit(&mut self, horizon: Stamp, commits: &mut CommitBuffer) -> u64 {
        let (first, before) = (self.first_unsettled, commits.committed());
        let mut remainder = Remainder(self.records.len(), Stamp::NEVER.time);
        if !self.effects.images_own_memory() && !self.effects.has_output() && !commits.is_tracing() {
            let records = (first..).zip(&mut self.records[first..]);
            commits.enter_each(
                records
                    .filter_map(|(index, record)| remainder.settles(index, record, horizon).then_some(&record.event)),
            );
        } else {
            for index in first..self.records.len() {
                if remainder.settles(index, &mut self.records[index], horizon) {
                    let (span, repeat) = (self.span(index), self.repeat(index));
                    let (event, effects) = (&self.records[index].event, &mut self.effects);
                    commits.enter(event, || repeat);
                    commits.enter_output(event, repeat, effects.output(span.clone()));
                    effects.discard_images(span);
                }
            }
        }
        Remainder(self.first_unsettled, self.earliest_time) = remainder;
        commits.committed() - before
    }
}
