//! Ranks as threads of one process, with packets that take their time.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use warphost::kernel::{Ranks, Transport};

/// For each receiver and sender, the packets in order.
type Wires = Arc<Vec<Vec<Mutex<VecDeque<Vec<u8>>>>>>;

struct Socket {
    own: usize,
    wires: Wires,
    whims: SplitMix64,
    /// One sender's packets are seen at one look in this many, so that others' overtake them.
    lag: u64,
}

impl Transport for Socket {
    fn send(&mut self, to: usize, bytes: Vec<u8>) {
        self.wires[to][self.own].lock().unwrap().push_back(bytes);
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        let (count, first) = (self.wires.len(), self.whims.next_u64() as usize >> 1);
        let is_late = !self.whims.next_u64().is_multiple_of(self.lag);
        let mut senders = (first..first + count).map(|at| at % count);
        senders.find_map(|from| {
            let is_held = is_late && from == (self.own + 1) % count;
            Some((from, (!is_held).then(|| self.wires[self.own][from].lock().unwrap().pop_front())??))
        })
    }
}

/// Runs `body` as each of so many ranks, and returns what the leader's does.
pub fn together<T: Send>(count: usize, seed: u64, body: impl Fn(&Ranks) -> T + Sync) -> T {
    if count == 1 {
        return body(&Ranks::default());
    }
    let wires: Wires = Arc::new((0..count).map(|_| (0..count).map(|_| Mutex::default()).collect()).collect());
    let rank = |own: usize| {
        let mut whims = SplitMix64::seed_from_u64(seed ^ own as u64);
        let lag = 1 << (whims.next_u64() % 5);
        body(&Ranks::new(own, count, Box::new(Socket { own, wires: wires.clone(), whims, lag })))
    };
    std::thread::scope(|scope| {
        (1..count).for_each(|own| drop(scope.spawn(move || drop(rank(own)))));
        rank(0)
    })
}
