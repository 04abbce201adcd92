//! Adding and withdrawing records that have no before-images, because their region's history of checkpoints restores
//! its states.

use super::segment::{Record, Segment};
use super::{Log, Status};
use crate::kernel::base::{Event, RecordId};
use crate::kernel::state::EffectBuffer;

impl Log {
    /// Adds a speculative record of an event that has had these effects, with no before-images.
    pub(crate) fn append(&mut self, event: Event, effects: EffectBuffer) -> RecordId {
        self.make_room();
        let segment = &mut self.open;
        segment.effects.append(effects);
        segment.earliest_time = segment.earliest_time.min(event.time);
        segment.received_bytes += event.long_payload_bytes();
        let (previous, end, status) = (RecordId::NONE, segment.effects.end(), Status::Speculative);
        segment.records.push(Record { event, previous, end, seats: 0, status, is_fault: false, is_saved: false });
        self.uncommitted += 1;
        RecordId::new(self.worker, segment.serial, segment.records.len() - 1)
    }

    /// Settles an unsettled speculative record that has no before-images as undone, and appends its anti-messages.
    pub(crate) fn withdraw(&mut self, id: RecordId, antis: &mut Vec<Event>) {
        let segment = self.find(id).expect("only an unsettled record is withdrawn");
        antis.extend(segment.effects.sends(segment.span(id.index())).messages().map(Event::negated));
        let record = &mut segment.records[id.index()];
        let (event, is_fault) = (std::mem::take(&mut record.event), record.is_fault);
        (record.status, segment.earliest_time) = (Status::Settled, 0.0);
        if is_fault {
            self.faults.remove(&(event, id));
        }
        self.uncommitted -= 1;
    }

    /// The mean size of the before-images of the latest events, in bytes. Images that own memory count as huge.
    pub(crate) fn image_bytes(&self) -> usize {
        let Segment { effects, records, .. } = &self.open;
        if effects.images_own_memory() { usize::MAX } else { effects.image_bytes() / records.len().max(1) }
    }
}
