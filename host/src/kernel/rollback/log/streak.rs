//! The records of a streak, which the model has handled in one call.

use warphost_sdk::abi::model::Effects;

use super::Log;
use super::segment::{Marks, Record, RecordId, Segment, Status};
use crate::kernel::base::Event;
use crate::kernel::state::{Frame, Region, StreakOutcome};

impl Log {
    /// Where a streak's effects go.
    #[inline(always)]
    pub(crate) fn effects_mut(&mut self) -> &mut Effects {
        &mut self.open.effects
    }

    /// Records the events that were handled from the end of a sorted list, with their before-images. Returns how many.
    #[inline(never)]
    pub(crate) fn append_streak(&mut self, sorted: &[Event], outcomes: &[StreakOutcome]) -> u32 {
        let (segment, mut count) = (&mut self.open, 0);
        let first = segment.records.len();
        // It also checks that the marks fit.
        Marks::end_of(&segment.effects);
        let room = &mut segment.records.spare_capacity_mut()[..Segment::RECORDS - first];
        let record_id = RecordId::new(self.worker, segment.serial, first);
        for (event, taken) in sorted.iter().rev().zip(outcomes).filter(|(_, taken)| !taken.is_retracted()) {
            room[count].write(Record {
                event: event.short_copy(),
                previous: taken.chain(record_id.after(count), event.time),
                end: Marks::from(taken.ends()),
                seats: taken.seats(),
                status: Status::Speculative,
                is_fault: false,
                is_saved: true,
            });
            count += 1;
        }
        // SAFETY: that many more have been written.
        unsafe { segment.records.set_len(first + count) };
        segment
            .records
            .get(first)
            .inspect(|record| segment.earliest_time = segment.earliest_time.min(record.event.time));
        self.uncommitted += count as u64;
        count as u32
    }

    /// Records the event that a streak has failed at.
    #[cold]
    pub(crate) fn append_fault(&mut self, event: Event, taken: &StreakOutcome, region: &mut Region, frame: &mut Frame) {
        self.keep(event, (Status::Speculative, taken.seats(), true, true), region, frame);
    }
}
