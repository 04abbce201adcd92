//! Records whose states are someone else's business: a region's history puts those back.

use std::mem;

use super::Log;
use super::segment::{Record, Status};
use crate::kernel::base::{Event, RecordId};
use crate::kernel::state::EffectBuffer;

impl Log {
    /// Adds a speculative record of an event that has had these effects, with no before-images.
    pub(crate) fn append(&mut self, event: Event, effects: EffectBuffer) -> RecordId {
        self.make_room();
        let segment = &mut self.open;
        segment.effects.append(effects);
        segment.earliest_time = segment.earliest_time.min(event.time);
        let (end, status) = (segment.effects.end(), Status::Speculative);
        segment.records.push(Record {
            event,
            previous: RecordId::NONE,
            end,
            seats: 0,
            status,
            is_fault: false,
            is_saved: false,
        });
        self.uncommitted += 1;
        RecordId::new(self.worker, segment.serial, segment.records.len() - 1)
    }

    /// Settles an unsettled speculative record that has no before-images as undone, and hands over its messages.
    pub(crate) fn withdraw(&mut self, record_id: RecordId, mut sent: impl FnMut(Event)) {
        let segment = self.find(record_id).expect("only an unsettled record is withdrawn");
        segment.effects.sends(segment.span(record_id.index())).for_each(|event| {
            if event.timer().is_none() {
                sent(event);
            }
        });
        let record = &mut segment.records[record_id.index()];
        let (event, is_fault) = (mem::take(&mut record.event), record.is_fault);
        (record.status, segment.earliest_time) = (Status::Settled, 0.0);
        if is_fault {
            self.faults.remove(&(event, record_id));
        }
        self.uncommitted -= 1;
    }

    /// The mean size of the before-images of the latest events, in bytes.
    pub(crate) fn image_bytes(&self) -> usize {
        self.open.effects.image_bytes() / self.open.records.len().max(1)
    }
}
