//! One worker's side of its appointments with one neighbour. Both sides go through the same windows of one lookahead.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use warphost_sdk::sync::{Stamp, Worker};

use crate::Terms;
use crate::adaptive::{self, Costs, Stopwatch};
use crate::borders::Border;

/// The number of layers is first chosen at this appointment, once a window has been timed.
const FIRST_REVIEW: u64 = 2;
/// It is chosen again after this many, or at the next one while it grows as fast as it may.
const REVIEW: u64 = 8;

/// What each side tells the other, so that both work out the same next appointment.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Note {
    /// Nothing is pending anywhere before this, so the windows up to it can be skipped.
    horizon: (f64, u32),
    costs: Costs,
    /// How many layers it would go on with. Only after a rest can the two differ.
    layers: usize,
}

pub(crate) struct Pair<'a> {
    border: &'a Border,
    terms: Terms,
    /// The stamp that the current window ends before.
    window_end: Stamp,
    /// How many layers are still right in it. With none, an appointment follows.
    live: usize,
    /// How many layers the next parcels carry.
    layers: usize,
    /// This side's note and when it was posted, until the other's has come.
    waiting: Option<(Note, Instant)>,
    appointments: u64,
    next_review: u64,
    /// The last choice, which outlasts the pair: a loop ends whenever the run rests.
    chosen: &'a AtomicUsize,
    stopwatch: Stopwatch,
}

impl<'a> Pair<'a> {
    /// A pair whose first appointment is at `start`.
    pub(crate) fn new(border: &'a Border, terms: Terms, chosen: &'a AtomicUsize, start: Stamp) -> Self {
        let (layers, stopwatch) = (terms.layers.unwrap_or(0).min(border.depth()), Stopwatch::default());
        Self {
            border,
            terms,
            window_end: start,
            live: 0,
            layers,
            waiting: None,
            appointments: 0,
            next_review: FIRST_REVIEW,
            chosen,
            stopwatch,
        }
    }

    /// No mail from the neighbour can be due before this that the worker lacks.
    pub(crate) fn safe_until(&self) -> Stamp {
        self.window_end
    }

    /// If the lookahead is lost in rounding, only the start itself is safe.
    fn open_window(&mut self, start: Stamp) {
        self.window_end = Stamp { time: start.time + self.terms.lookahead, generation: 0 }.max(start.next());
    }

    /// If a window ends at `now`, goes on to the next with one layer less, or posts this side's parcel.
    pub(crate) fn reach(&mut self, worker: &mut Worker, now: Stamp, horizon: Stamp) {
        if now < self.window_end {
            return;
        }
        self.stopwatch.end_window(self.border, self.live);
        if self.live > 0 {
            self.live -= 1;
            return self.open_window(now);
        }
        let began = Instant::now();
        worker.pack(self.border.neighbour, self.border.own.blocks(self.layers));
        let packed = Instant::now();
        while packed.elapsed() < self.terms.message_delay {
            std::hint::spin_loop();
        }
        let note = Note {
            horizon: (horizon.time, horizon.generation),
            costs: self.stopwatch.costs,
            layers: self.chosen.load(Relaxed),
        };
        worker.post(self.border.neighbour, &note);
        worker.count("messages", 1);
        let posted = Instant::now();
        self.stopwatch.note_posting(packed - began, self.border.own.load(self.layers), posted - packed);
        self.waiting = Some((note, posted));
    }

    /// Opens the neighbour's parcel if one is due. False while it has not come.
    pub(crate) fn has_met(&mut self, worker: &mut Worker) -> bool {
        let Some((own, posted)) = self.waiting else { return true };
        let waited = posted.elapsed();
        let Some(other) = worker.open::<Note>(self.border.neighbour) else { return false };
        self.stopwatch.note_wait(waited);
        let horizons = [own, other].map(|Note { horizon: (time, generation), .. }| Stamp { time, generation });
        self.open_window(horizons.into_iter().fold(self.window_end, Stamp::max));
        (self.waiting, self.live, self.appointments) = (None, self.layers, self.appointments + 1);

        if self.terms.layers.is_none() {
            self.adapt([own, other]);
        }
        if self.layers != self.live || self.appointments == 1 {
            worker.decide("layers", self.layers as f64);
        }
        true
    }

    /// Both sides have the same two notes, and come to the same number of layers.
    fn adapt(&mut self, notes: [Note; 2]) {
        if self.appointments == 1 {
            self.layers = notes.iter().map(|note| note.layers).fold(self.border.depth(), usize::min);
        } else if self.appointments == self.next_review {
            let most = 2 * self.layers + 1;
            self.layers = adaptive::choose(self.border, notes.map(|note| note.costs), most);
            self.next_review += if self.layers == most { 1 } else { REVIEW };
        }
        self.chosen.store(self.layers, Relaxed);
    }

    /// Runs the layers that are still right up to just before `end`, as the worker has its own regions in this time.
    pub(crate) fn replicate(&mut self, worker: &mut Worker, end: Stamp, own_time: Duration) {
        let began = Instant::now();
        if self.live > 0 {
            let blocks = self.border.theirs.blocks(self.live).len() as u32;
            let executed = worker.run_replicas(self.border.neighbour, blocks, end.previous());
            worker.count("replicated_events", executed);
        }
        self.stopwatch.note_work(own_time, began.elapsed());
    }
}
