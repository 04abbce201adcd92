//! Every interleaving of the kernel's mail, commit horizon and barrier, on their real source with Loom's primitives.
//! A lost wake-up shows as a deadlock, which Loom reports.

#[path = "../../host/src/kernel/comm/all_reduce.rs"]
mod all_reduce;
#[path = "../../host/src/kernel/comm/mailbox.rs"]
mod mailbox;
#[path = "../../host/src/kernel/comm/parker.rs"]
mod parker;
mod primitives;

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use all_reduce::{AllReduce, Participant};
use mailbox::Mailbox;
use parker::Parker;
use primitives::AtomicBool;
use warphost_sdk::sync::{Stamp, Tally};

/// Explores the schedules of some threads with up to this many preemptions. Each gets the shared value, all the parkers
/// and its own number.
fn explore<T: Send + Sync + 'static>(
    threads: usize,
    preemptions: usize,
    share: fn() -> T,
    body: fn(&T, &[Parker], usize),
) {
    let mut model = loom::model::Builder::new();
    (model.preemption_bound, model.max_branches) = (Some(preemptions), 10_000);
    model.check(move || {
        let shared = Arc::new((share(), (0..threads).map(|_| Parker::new(0)).collect::<Vec<_>>()));
        let spawn = |me| {
            let shared = shared.clone();
            loom::thread::spawn(move || body(&shared.0, &shared.1, me))
        };
        let others: Vec<_> = (1..threads).map(spawn).collect();
        body(&shared.0, &shared.1, 0);
        others.into_iter().for_each(|other| other.join().unwrap());
    });
}

fn at(time: u32) -> Stamp {
    Stamp { time: time.into(), generation: 0 }
}

/// A reduction among the threads of one rank.
fn alone() -> AllReduce {
    AllReduce::new(0, 1)
}

/// Meets at a barrier as a worker of a lone rank does.
fn reduce(
    barrier: &AllReduce,
    share: Tally,
    parkers: &[Parker],
    me: usize,
    is_halted: impl Fn() -> bool,
) -> Option<Tally> {
    barrier.meet(share, parkers, drop, |is_closed| parkers[me].park_until(|| is_closed() || is_halted()))
}

#[test]
fn mail_wakes_its_receiver_and_arrives_once_in_order() {
    explore(3, 2, Mailbox::new, |mailbox, parkers, me| {
        if me > 0 {
            return (0..2).for_each(|number| mailbox.post(&mut vec![(me, number)], &parkers[0]));
        }
        let mut received = Vec::new();
        while received.len() < 4 {
            parkers[0].park_until(|| mailbox.has_mail());
            let mut mail = Vec::new();
            mailbox.collect(&mut mail);
            received.append(&mut mail);
        }
        received.sort_by_key(|&(sender, _)| sender);
        assert_eq!(received, [(1, 0), (1, 1), (2, 0), (2, 1)]);
    });
}

#[test]
fn a_barrier_gives_everyone_each_meetings_result() {
    explore(3, 2, alone, |barrier, parkers, me| {
        for meeting in [10, 20] {
            let share = Tally { earliest: at(meeting + me as u32), sum: u64::from(meeting) << me };
            let wanted = Tally { earliest: at(meeting), sum: 7 * u64::from(meeting) };
            assert_eq!(reduce(barrier, share, parkers, me, || false), Some(wanted));
        }
    });
}

#[test]
fn an_arrival_fetches_idle_members() {
    explore(3, 3, alone, |barrier, parkers, me| {
        if me > 0 {
            parkers[me].park_until(|| barrier.has_shares());
        }
        assert_eq!(reduce(barrier, Tally { sum: 1, ..Tally::NOTHING }, parkers, me, || false).unwrap().sum, 3);
    });
}

#[test]
fn a_halt_breaks_a_barrier() {
    explore(
        3,
        3,
        || (alone(), AtomicBool::new(false)),
        |(barrier, halted), parkers, me| {
            if me == 0 {
                halted.store(true, SeqCst);
                parkers.iter().for_each(Parker::unpark);
            } else {
                assert_eq!(reduce(barrier, Tally::NOTHING, parkers, me, || halted.load(Relaxed)), None);
            }
        },
    );
}

/// Another rank's tally for the second round may arrive before this rank has closed the first.
#[test]
fn rounds_with_another_rank_stay_apart() {
    explore(
        3,
        2,
        || AllReduce::new(0, 2),
        |barrier, parkers, me| {
            let of = |sum| Tally { sum, ..Tally::NOTHING };
            if me == 2 {
                [100, 200].into_iter().for_each(|sum| barrier.receive(1, of(sum)));
                return parkers.iter().for_each(Parker::unpark);
            }
            let results = [1, 2].map(|sum| reduce(barrier, of(sum), &parkers[..2], me, || false));
            assert_eq!(results, [Some(of(102)), Some(of(204))]);
        },
    );
}

/// One event goes back and forth between two workers, a unit of time later at each hop.
struct Rally {
    horizon: AllReduce,
    mailboxes: [Mailbox<u32>; 2],
    /// The time of the event, wherever it is. Not Loom's atomic, so that it synchronizes nothing.
    truth: std::sync::atomic::AtomicU32,
    is_over: AtomicBool,
}

const LAST_HOP: u32 = 3;

#[test]
fn the_horizon_never_passes_mail_in_flight_and_reaches_the_end() {
    let rally = || Rally {
        horizon: alone(),
        mailboxes: [Mailbox::new(), Mailbox::new()],
        truth: 1.into(),
        is_over: AtomicBool::new(false),
    };
    explore(2, 3, rally, |rally, parkers, me| {
        let (mut participant, mut posted, mut last) = (Participant::default(), Stamp::NEVER, Stamp::ZERO);
        let mut pending = if me == 0 { vec![1] } else { vec![] };
        while !rally.is_over.load(Relaxed) {
            let is_awaited = rally.horizon.awaits(&participant);
            if pending.is_empty() {
                rally.mailboxes[me].collect(&mut pending);
            }
            if is_awaited {
                let share =
                    pending.iter().copied().map(at).fold(std::mem::replace(&mut posted, Stamp::NEVER), Stamp::min);
                if let Some(horizon) = rally
                    .horizon
                    .share(&mut participant, Tally { earliest: share, sum: 0 }, parkers, drop)
                    .map(|tally| tally.earliest)
                {
                    assert!(participant.has_taken_part());
                    let truth =
                        Some(rally.truth.load(SeqCst)).filter(|&time| time <= LAST_HOP).map_or(Stamp::NEVER, at);
                    assert!(
                        last <= horizon && horizon <= truth,
                        "{horizon:?} after {last:?}, with an event at {truth:?}"
                    );
                    last = horizon;
                }
            }
            if last == Stamp::NEVER {
                rally.is_over.store(true, SeqCst);
                parkers.iter().for_each(Parker::unpark);
            } else if let Some(time) = pending.pop() {
                rally.truth.store(time + 1, SeqCst);
                if time < LAST_HOP {
                    posted = posted.min(at(time + 1));
                    rally.mailboxes[1 - me].post(&mut vec![time + 1], &parkers[1 - me]);
                }
            } else {
                let is_wanted = || rally.mailboxes[me].has_mail() || rally.horizon.awaits(&participant);
                parkers[me].park_until(|| is_wanted() || rally.is_over.load(Relaxed));
            }
        }
    });
}
