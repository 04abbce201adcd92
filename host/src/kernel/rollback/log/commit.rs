//! Committing the events of one segment.

use warphost_sdk::abi::Stamp;

use super::segment::{Record, Segment, Status};
use crate::kernel::output::CommitBuffer;
use crate::kernel::state::Discarder;

/// The index of the first record that stays unsettled, and the earliest time of any.
struct Remainder(usize, f64);

impl Remainder {
    /// Settles a record that the horizon has passed, or else notes it.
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
    /// Returns how many events it committed.
    pub(super) fn commit(&mut self, horizon: Stamp, discarder: Option<Discarder>, commits: &mut CommitBuffer) -> u64 {
        let (first, before) = (self.first_unsettled, commits.committed);
        let mut remainder = Remainder(self.records.len(), Stamp::NEVER.time);
        if discarder.is_none()
            && self.effects.deltas.is_empty()
            && self.effects.rows.is_empty()
            && !commits.is_tracing()
        {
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
                    commits.enter_output(event, repeat, &effects.deltas[span.deltas()], &mut effects.rows[span.rows()]);
                    // SAFETY: the record is settled, so its images are not used again.
                    discarder.inspect(|discarder| unsafe { discarder.discard(&mut effects.images[span.images()]) });
                }
            }
        }
        Remainder(self.first_unsettled, self.earliest_time) = remainder;
        commits.committed - before
    }
}
