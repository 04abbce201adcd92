//! Records whose states are someone else's business: a region's history puts those back.

use std::mem;

use warphost_sdk::abi::model::{Effects, Outgoing};

use super::segment::{Marks, Record, RecordId, Status};
use super::{Log, Sends};
use crate::kernel::base::Event;

impl Log {
    /// Adds a speculative record of an event that has had these effects, with no before-images.
    pub(crate) fn append(&mut self, event: Event, effects: Effects) -> RecordId {
        self.make_room();
        let (segment, Effects { sends, long_payloads, deltas, rows, .. }) = (&mut self.open, effects);
        let offset = (segment.effects.long_payloads.len() as u64) << 32;
        let moved =
            |send: Outgoing| Outgoing { payload: send.payload + if send.tag.is_long() { offset } else { 0 }, ..send };
        segment.effects.sends.extend(sends.into_iter().map(moved));
        segment.effects.long_payloads.extend_from_copy_slice(&long_payloads);
        segment.effects.deltas.extend(deltas);
        segment.effects.rows.extend(rows);
        segment.earliest_time = segment.earliest_time.min(event.time);
        let (end, status) = (Marks::end_of(&segment.effects), Status::Speculative);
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
        let (span, effects) = (segment.span(record_id.index()), &segment.effects);
        Sends(&effects.sends[span.sends()], &effects.long_payloads).for_each(|event| {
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
        8 * self.open.effects.images.len() / self.open.records.len().max(1)
    }
}
