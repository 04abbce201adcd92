//! A worker's mail, of whichever kind the plan has chosen.

use warphost_sdk::abi::sync::{Group, Place, Sharing};

use super::QueueClient;
use super::outbox::Outbox;
use super::parcels::{ParcelExchange, Trade};
use crate::kernel::base::{Event, Stamp, WorkerId, earliest_of};
use crate::kernel::phase::Phase;
use crate::kernel::placement::pool_of;
use crate::kernel::rollback::Undone;
use crate::kernel::state::Sends;
use crate::kernel::worker::core::Core;

#[expect(clippy::large_enum_variant, reason = "a worker has only one, so its size does not matter")]
enum MailKind<'a> {
    /// Mail goes to its receiver's mailbox whenever the worker exchanges mail.
    Mailboxes,
    /// Mail waits in the outbox until the synchronizer posts a parcel to its receiver.
    Parcels(ParcelExchange),
    /// Every event goes to the shared queue, and the outbox stays empty.
    Queue(QueueClient<'a>),
}

/// Routes a worker's sends and what its rollbacks make pending, and takes in the events that others send it.
pub(crate) struct Mail<'a> {
    kind: MailKind<'a>,
    outbox: Outbox<'a>,
    /// Anti-messages that have overtaken their messages, which in a pool can come by another way. They rejoin the event
    /// set with the next mail.
    early_antis: Vec<Event>,
    /// The buffer that is swapped with the mailbox's, and what a rollback has undone. Both are empty between calls.
    arrivals: Vec<Event>,
    undone: Undone,
}

impl<'a> Mail<'a> {
    pub(crate) fn new(phase: &'a Phase<'a>, place: Place) -> Self {
        let kind = match (phase.placement.sharing(), phase.queue) {
            (_, Some(queue)) => MailKind::Queue(QueueClient::new(queue, phase.control.parkers(), place.id.index())),
            (Sharing::Parcels, _) => MailKind::Parcels(ParcelExchange::new(phase.placement)),
            _ => MailKind::Mailboxes,
        };
        let workers = place.workers as usize;
        let near = if let MailKind::Parcels(_) = kind { 0..workers } else { phase.comm.local() };
        let outbox = Outbox::new(phase.world, workers, phase.options.until, near);
        Self { kind, outbox, early_antis: Vec::new(), arrivals: Vec::new(), undone: Undone::default() }
    }

    /// The earliest event that waits in the mail, once the worker has posted and collected.
    pub(crate) fn earliest(&self) -> Stamp {
        earliest_of(&self.early_antis).min(match &self.kind {
            MailKind::Mailboxes => Stamp::NEVER,
            MailKind::Parcels(parcels) => parcels.earliest().min(self.outbox.earliest()),
            MailKind::Queue(queue) => queue.earliest(),
        })
    }

    /// The earliest mail that may still be in flight, as [`Outbox::take_posted`] counts it.
    pub(crate) fn take_posted(&mut self, group: Option<Group>) -> Stamp {
        self.outbox.take_posted(group)
    }

    /// Whether mail that is counted in a horizon is also in its receiver's event set once that has collected its mail.
    pub(crate) fn flows_freely(&self) -> bool {
        !matches!(self.kind, MailKind::Parcels(_))
    }

    pub(crate) fn queue(&mut self) -> Option<&mut QueueClient<'a>> {
        if let MailKind::Queue(queue) = &mut self.kind { Some(queue) } else { None }
    }

    /// Whether the shared queue, if there is one, has changed since the worker last found nothing to do in it.
    pub(crate) fn has_queue_changed(&self) -> bool {
        matches!(&self.kind, MailKind::Queue(queue) if queue.has_changed())
    }

    /// Sends an event on its way to the event set that it belongs in.
    pub(crate) fn route(&mut self, core: &mut Core, event: Event) {
        match &mut self.kind {
            MailKind::Queue(_) if event.is_timer_after(core.phase.options.until) => {}
            MailKind::Queue(queue) => core.phase.world.for_each_message(event, |message| queue.send(message)),
            _ => self.outbox.route(event, &mut core.events),
        }
    }

    /// Routes the sends of a batch. A worker that runs batches has no shared queue.
    pub(crate) fn route_all(&mut self, core: &mut Core, sends: Sends) {
        self.outbox.route_all(sends, &mut core.events);
    }

    /// Routes a publication whose deliveries within the worker's pool have been routed already.
    pub(crate) fn publish_beyond_pool(&mut self, core: &mut Core, publication: Event) {
        if self.queue().is_none() {
            self.outbox.publish(publication, pool_of(core.place), &mut core.events);
        }
    }

    /// Where a rollback collects what it has undone, for [`Self::finish_rollback`].
    pub(crate) fn undone(&mut self) -> &mut Undone {
        &mut self.undone
    }

    /// Counts a rollback, and routes what it has made pending. Returns the earliest undone event that was tentative.
    pub(crate) fn finish_rollback(&mut self, core: &mut Core) -> Stamp {
        let Undone { count, earliest_tentative, mut pending } = std::mem::take(&mut self.undone);
        core.state.counts.add_rollback(count, pending.iter().filter(|event| event.is_anti()).count());
        pending.drain(..).for_each(|event| self.route(core, event));
        self.undone.pending = pending;
        earliest_tentative.unwrap_or(Stamp::NEVER)
    }

    /// Keeps an anti-message whose message is neither pending here nor executed.
    pub(crate) fn defer_anti(&mut self, anti: Event) {
        match self.queue() {
            Some(queue) => queue.send(anti),
            None => self.early_antis.push(anti),
        }
    }

    /// Posts at once what has been routed to the shared queue, if there is one. Other mail waits for a larger batch.
    pub(crate) fn post_to_queue(&mut self, has_claim: bool) {
        self.queue().into_iter().for_each(|queue| queue.post(has_claim));
    }

    /// Posts the mail of a worker that has no claim. Mail for other ranks leaves at the communicator's next flush.
    pub(crate) fn post(&mut self, core: &Core) {
        match &mut self.kind {
            MailKind::Mailboxes => self.outbox.post(core),
            MailKind::Parcels(_) => {}
            MailKind::Queue(queue) => queue.post(false),
        }
    }

    /// Takes the mail that has arrived into the event set. Parcels stay unopened.
    pub(crate) fn collect(&mut self, core: &mut Core) {
        if let MailKind::Parcels(parcels) = &mut self.kind {
            parcels.collect(core);
        }
        core.phase.comm.collect(core.id(), &mut self.arrivals);
        self.arrivals.append(&mut self.early_antis);
        core.accept(self.arrivals.drain(..));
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

    /// The worker's dealings with a peer, if the plan lets it trade parcels with that peer. If not, the run fails.
    pub(crate) fn trade<'t>(&'t mut self, core: &'t mut Core<'a>, peer: WorkerId) -> Option<Trade<'t, 'a>> {
        let is_peer = peer.0 < core.place.workers && peer != core.place.id;
        let (MailKind::Parcels(exchange), true) = (&mut self.kind, is_peer) else {
            core.phase.reject(format!("named worker {} for parcels, which its plan does not allow", peer.0));
            return None;
        };
        Some(Trade { exchange, outbox: &mut self.outbox, core, peer: peer.index() })
    }
}
