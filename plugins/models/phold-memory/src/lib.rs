//! PHOLD with large states, after Piccione's thesis, sections 1.2.1 and 6.3.
//!
//! No draw, destination or delay depends on what a buffer holds. So an approximate rollback changes the bytes of the
//! buffers that are not core, and nothing that is counted.

#![forbid(unsafe_code)]

mod buffer;

use buffer::Buffer;
use warphost_sdk::prelude::*;
use warphost_sdk::rand_core::Rng;

/// PHOLD in which each entity holds buffers on the heap, rewrites some at each event, and now and then gives one away.
#[derive(Params)]
struct PholdMemory {
    /// How many entities there are. Each starts with one event.
    #[param(default = 1024, min = 1)]
    entities: u32,
    /// How many buffers each entity starts with.
    #[param(default = 100)]
    buffers: u32,
    /// The most bytes in a buffer. Lengths are uniform from 1 to this.
    #[param(default = 1024, min = 1, max = 1073741824)]
    buffer_bytes: u32,
    /// How many buffers an event reads and rewrites, each picked at random.
    #[param(default = 3)]
    rewrites: u32,
    /// The probability that an event takes a buffer to a random entity, which keeps it.
    #[param(default = 0.05, min = 0.0, max = 1.0)]
    transfer: f64,
    /// The share of the buffers that an approximate rollback restores. The rest are refilled at random.
    #[param(default = 0.25, min = 0.0, max = 1.0)]
    core_share: f64,
    /// The least delay of an event.
    #[param(default = 0.0, min = 0.0)]
    lookahead: f64,
    /// The mean of the exponential delay that is added to the lookahead.
    #[param(default = 1.0, min = 0.0)]
    mean_delay: f64,
    /// The probability that an event with no buffer goes to a random entity, and not to its sender.
    #[param(default = 0.25, min = 0.0, max = 1.0)]
    remote: f64,
    /// The time at which to count the buffers into the table `census`.
    #[param(min = 0.0)]
    census_at: Option<f64>,
}

#[derive(Reversible, Serialize, Deserialize)]
struct Store {
    buffers: LoggedVec<Buffer>,
}

/// An entity's events. `Census` is first, so that a census comes before the other events of its time.
#[derive(Serialize, Deserialize)]
enum Event {
    Census,
    Hop,
    Transfer(Buffer),
}

#[derive(Counter)]
enum Count {
    /// Buffers that are held or in flight.
    Buffers,
    /// Buffers that have been sent away.
    Transfers,
}

/// The buffers at the time `census_at`: a row for each entity, and one for each buffer in flight, written as it is
/// sent.
#[derive(Row)]
struct Census {
    /// The entity that holds the buffers, or that sent the buffer in flight.
    entity: u32,
    /// How many buffers the row counts.
    buffers: u64,
    /// How many of the buffers are core.
    core: u64,
    /// The buffers' total size in bytes.
    bytes: u64,
}

impl Census {
    fn of(buffers: &[Buffer], entity: EntityId) -> Self {
        let core = buffers.iter().filter(|buffer| buffer.is_core).count() as u64;
        Self {
            entity: entity.region.0,
            buffers: buffers.len() as u64,
            core,
            bytes: buffers.iter().map(Buffer::size).sum(),
        }
    }
}

/// What the allocator adds to a block, roughly.
const BLOCK_OVERHEAD: u64 = 16;

impl PholdMemory {
    #[inline]
    fn delay(&self, cx: &mut Context<Self>) -> f64 {
        self.lookahead + cx.exponential(self.mean_delay)
    }

    /// Whether the buffer with this number is core. The core buffers are spread evenly over the numbers of all buffers,
    /// so that their share is exact.
    fn is_core(&self, number: u64) -> bool {
        let among_first = |count: u64| (count as f64 * self.core_share) as u64;
        among_first(number + 1) > among_first(number)
    }

    fn send_on(&self, store: &mut Store, cx: &mut Context<Self>) {
        let delay = self.delay(cx);
        if cx.chance(self.transfer) && !store.buffers.is_empty() {
            let buffer = store.buffers.swap_remove(store.pick(cx));
            if self.census_at.is_some_and(|time| cx.now() < time && time <= cx.now() + delay) {
                cx.record(Census::of(std::slice::from_ref(&buffer), cx.id()));
            }
            cx.count(Count::Transfers, 1);
            let to = cx.random_entity();
            cx.send(to, delay, Event::Transfer(buffer));
        } else {
            let to = if cx.chance(self.remote) { cx.random_entity() } else { cx.id() };
            cx.send(to, delay, Event::Hop);
        }
    }
}

impl Store {
    /// The index of a random buffer. There must be one.
    #[inline]
    fn pick(&self, cx: &mut Context<PholdMemory>) -> usize {
        cx.below(u32::try_from(self.buffers.len()).unwrap_or(u32::MAX)) as usize
    }
}

impl Model for PholdMemory {
    type State = Store;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;
    const TABLES: &[TableInfo] = &[Census::TABLE];
    const HAS_CORE: bool = true;

    fn prepare(&mut self, _: &mut Preparation) -> Result<(), Error> {
        if self.lookahead + self.mean_delay == 0.0 {
            return Err("with mean_delay=0 and lookahead=0, time would never pass".into());
        }
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.entities
    }

    fn until(&self) -> f64 {
        1500.0
    }

    fn lookahead(&self) -> f64 {
        self.lookahead
    }

    fn footprint(&self) -> Footprint {
        let each = u64::from(self.buffer_bytes).div_ceil(2) + BLOCK_OVERHEAD + size_of::<Buffer>() as u64;
        let buffers = u64::from(self.entities) * u64::from(self.buffers);
        Footprint::events(self.entities.into()).with_heap(buffers.saturating_mul(each))
    }

    fn start(&self, cx: &mut Context<Self>) -> Store {
        let delay = self.delay(cx);
        cx.send(cx.id(), delay, Event::Hop);
        if let Some(time) = self.census_at {
            cx.send_at(cx.id(), time, Event::Census);
        }
        cx.count(Count::Buffers, self.buffers.into());
        let first = u64::from(cx.region().0) * u64::from(self.buffers);
        let buffer = |number| Buffer::random(1 + cx.below(self.buffer_bytes), self.is_core(number), cx.stream());
        Store { buffers: (first..first + u64::from(self.buffers)).map(buffer).collect() }
    }

    fn handle(&self, store: &mut Store, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Census => return cx.record(Census::of(&store.buffers, cx.id())),
            Event::Hop => {}
            Event::Transfer(buffer) => store.buffers.push(buffer),
        }
        if !store.buffers.is_empty() {
            for _ in 0..self.rewrites {
                let index = store.pick(cx);
                store.buffers[index].rewrite(cx.stream().next_u64());
            }
        }
        self.send_on(store, cx);
    }

    fn core(&self, store: &Store) -> Option<Store> {
        Some(Store { buffers: store.buffers.iter().map(Buffer::core).collect() })
    }

    fn rebuild(&self, core: &mut Store, stream: &mut Stream) {
        core.buffers.iter_mut().for_each(|buffer| buffer.rebuild(stream));
    }
}

export_model!(PholdMemory);
