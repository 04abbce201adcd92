//! A worker's mail, of whichever kind the plan has chosen.

use warphost_sdk::abi::sync::{Place, Sharing};
use warphost_sdk::abi::{Stamp, WorkerId};

use super::outbox::{Outbox, Posted};
use super::parcels::ParcelExchange;
use super::queue_client::QueueClient;
use crate::kernel::base::{Event, earliest_of};
use crate::kernel::phase::Phase;
use crate::kernel::placement::pool_of;
use crate::kernel::state::{PinnedRegions, Sends};
use crate::kernel::worker::core::Core;

enum MailKind<'a> {
    /// Mail goes to its receiver's mailbox whenever the worker exchanges mail.
    Mailboxes,
    /// Mail waits in the outbox until the synchronizer posts a parcel to its receiver.
    Parcels(ParcelExchange),
    /// Every event goes to the shared queue, and the outbox stays empty.
    Queue(QueueClient<'a>),
}

pub(crate) struct Mail<'a> {
    kind: MailKind<'a>,
    outbox: Outbox<'a>,
    /// Anti-messages that have overtaken their messages, which in a pool can come by another way. They rejoin the event
    /// set with the next mail.
    early_antis: Vec<Event>,
    /// Events on their way from the mailbox or from a rollback to wherever they belong. Empty between the worker's calls.
    in_transit: Vec<Event>,
}

impl<'a> Mail<'a> {
    pub(crate) fn new(phase: &'a Phase<'a>, place: Place) -> Self {
        let (kind, near) = match (phase.placement.sharing(), phase.queue) {
            (_, Some(queue)) => {
                (MailKind::Queue(QueueClient::new(queue, phase.control.parkers(), place.id.index())), 0..0)
            }
            (Sharing::Parcels, _) => {
                (MailKind::Parcels(ParcelExchange::new(phase.placement)), 0..place.workers as usize)
            }
            _ => (MailKind::Mailboxes, phase.comm.local()),
        };
        let outbox = Outbox::new(phase.world, phase.placement, place, phase.options.until, near);
        Self { kind, outbox, early_antis: Vec::new(), in_transit: Vec::new() }
    }

    /// The earliest event that waits in the mail, once the worker has posted and collected.
    pub(crate) fn earliest(&self) -> Stamp {
        earliest_of(&self.early_antis).min(match &self.kind {
            MailKind::Mailboxes => Stamp::NEVER,
            MailKind::Parcels(parcels) => parcels.earliest().min(self.outbox.earliest()),
            MailKind::Queue(queue) => queue.earliest(),
        })
    }

    /// The mail that may still be in flight, for reductions to count.
    pub(crate) fn posted(&mut self) -> &mut Posted {
        self.outbox.posted()
    }

    /// Whether mail that is counted in a horizon is also in its receiver's event set once that has collected its mail.
    pub(crate) fn flows_freely(&self) -> bool {
        !matches!(self.kind, MailKind::Parcels(_))
    }

    #[inline(always)]
    pub(crate) fn queue(&mut self) -> Option<&mut QueueClient<'a>> {
        if let MailKind::Queue(queue) = &mut self.kind { Some(queue) } else { None }
    }

    /// Whether the shared queue, if there is one, has changed since the worker last found nothing to do in it.
    pub(crate) fn has_queue_changed(&self) -> bool {
        matches!(&self.kind, MailKind::Queue(queue) if queue.has_changed())
    }

    /// Sends an event on its way to the event set that it belongs in.
    #[inline]
    pub(crate) fn route(&mut self, core: &mut Core, event: Event) {
        match &mut self.kind {
            MailKind::Queue(_) if event.is_timer_after(core.phase.options.until) => {}
            MailKind::Queue(queue) => core.phase.world.for_each_message(event, |message| queue.send(message)),
            _ => self.outbox.route(event, &mut core.events),
        }
    }

    /// Routes the sends of a batch. A worker that runs batches has no shared queue.
    #[inline(always)]
    pub(crate) fn route_all(&mut self, core: &mut Core, sends: Sends) {
        self.outbox.route_all(sends, &mut core.events);
    }

    /// Routes a publication whose deliveries within the worker's pool have been routed already.
    pub(crate) fn publish_beyond_pool(&mut self, core: &mut Core, publication: Event) {
        if self.queue().is_none() {
            self.outbox.publish(publication, pool_of(core.place), &mut core.events);
        }
    }

    /// Where a rollback puts the events that it makes pending and its anti-messages, for [`Self::finish_rollback`].
    pub(crate) fn undone(&mut self) -> &mut Vec<Event> {
        &mut self.in_transit
    }

    /// Counts a rollback that has undone `length` events, and routes what it has made pending.
    pub(crate) fn finish_rollback(&mut self, core: &mut Core, length: u32) {
        let mut undone = std::mem::take(&mut self.in_transit);
        core.state.counts.add_rollback(length, undone.iter().filter(|event| event.is_anti()).count());
        undone.drain(..).for_each(|event| self.route(core, event));
        self.in_transit = undone;
    }

    /// Keeps an anti-message whose message is neither pending here nor executed.
    pub(crate) fn defer_anti(&mut self, anti: Event) {
        match self.queue() {
            Some(queue) => queue.send(anti),
            None => self.early_antis.push(anti),
        }
    }

    /// Posts at once what has been routed to the shared queue, if there is one. Other mail waits for a larger batch.
    #[inline(always)]
    pub(crate) fn post_to_queue(&mut self, has_claim: bool) {
        self.queue().into_iter().for_each(|queue| queue.post(has_claim));
    }

    /// Posts the mail of a worker that has no claim. Mail for other ranks leaves at the communicator's next flush.
    pub(crate) fn post(&mut self, core: &Core) {
        match &mut self.kind {
            MailKind::Mailboxes => self.outbox.post(core.phase.comm),
            MailKind::Parcels(_) => {}
            MailKind::Queue(queue) => queue.post(false),
        }
    }

    /// Takes the mail that has arrived into the event set. Parcels stay unopened.
    pub(crate) fn collect(&mut self, core: &mut Core) {
        if let MailKind::Parcels(parcels) = &mut self.kind {
            parcels.collect(core);
        }
        core.phase.comm.collect(core.id(), &mut self.in_transit);
        self.in_transit.append(&mut self.early_antis);
        core.accept(self.in_transit.drain(..));
    }

    pub(crate) fn exchange(&mut self, core: &mut Core) {
        self.post(core);
        core.phase.comm.flush();
        core.phase.comm.receive();
        self.collect(core);
    }

    /// Ends the phase: whatever waits for a parcel or in one goes to its event set by the plain way.
    pub(crate) fn close(mut self, core: &mut Core) {
        self.post_to_queue(false);
        if let MailKind::Parcels(parcels) = std::mem::replace(&mut self.kind, MailKind::Mailboxes) {
            core.accept(parcels.into_mail());
        }
        self.exchange(core);
    }

    /// The worker's parcels and outbox, if the plan lets it trade with this peer. If not, the run fails.
    fn trade_with(&mut self, core: &Core, peer: WorkerId) -> Option<(&mut ParcelExchange, &mut Outbox<'a>)> {
        match &mut self.kind {
            MailKind::Parcels(parcels) if peer.0 < core.place.workers && peer != core.place.id => {
                Some((parcels, &mut self.outbox))
            }
            _ => {
                core.phase.reject(format!("named worker {} for parcels, which its plan does not allow", peer.0));
                None
            }
        }
    }

    pub(crate) fn pack(&mut self, core: &Core, regions: Option<&mut PinnedRegions>, to: WorkerId, blocks: &[u32]) {
        // After a fault the states are half-changed, and nothing later matters.
        if let (Some((parcels, _)), Some(regions), false) =
            (self.trade_with(core, to), regions, core.is_stopped || blocks.is_empty())
        {
            parcels.pack(core, regions, to.index(), blocks).unwrap_or_else(|failure| core.phase.control.fail(failure));
        }
    }

    pub(crate) fn post_parcel(&mut self, core: &Core, to: WorkerId, note: &[u8]) {
        self.trade_with(core, to)
            .into_iter()
            .for_each(|(parcels, outbox)| parcels.post(core, outbox, to.index(), note));
    }

    pub(crate) fn open_parcel(&mut self, core: &mut Core, from: WorkerId) -> Option<Vec<u8>> {
        self.trade_with(core, from)?
            .0
            .open(core, from.index())
            .map_err(|failure| core.phase.control.fail(failure))
            .ok()?
    }

    pub(crate) fn run_replicas(&mut self, core: &mut Core, of: WorkerId, blocks: u32, bound: Stamp) -> u64 {
        let trade = self.trade_with(core, of).filter(|_| !core.is_stopped);
        trade.map_or(0, |(parcels, outbox)| parcels.run_replicas(core, outbox, of.index(), blocks, bound).into())
    }
}
