//! One worker's side of its appointments with one neighbour. Both sides go through the same windows of one lookahead.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use warphost_sdk::sync::{Stamp, Worker};

use crate::Settings;
use crate::adaptive::{self, Costs, Stopwatch};
use crate::borders::Border;

/// The number of layers is first chosen at this appointment, once a window has been timed.
const FIRST_REVIEW: u64 = 2;
/// The number of layers is chosen again after this many appointments, or at the very next one while the number is
/// growing as fast as it may.
const REVIEW: u64 = 8;

/// What each side tells the other, so that both work out the same next appointment.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Note {
    /// The commit horizon, as time and generation. Nothing is pending anywhere before it, so earlier windows can be
    /// skipped.
    horizon: (f64, u32),
    costs: Costs,
    /// The number of layers that this side last chose. The two sides' numbers can differ only after the run has rested.
    layers: usize,
}

pub(crate) struct Pair<'a> {
    border: &'a Border,
    settings: Settings,
    /// The stamp that the current window ends before.
    window_end: Stamp,
    /// How many layers of replicas are still right in the current window. If none is, an appointment follows the
    /// window.
    valid_layers: usize,
    /// How many layers the next parcels carry.
    layers: usize,
    /// This side's note and the time when it was posted, kept until the neighbour's parcel has arrived.
    waiting: Option<(Note, Instant)>,
    appointments: u64,
    next_review: u64,
    /// The number of layers last chosen. It is stored outside the pair, which is dropped whenever the run rests.
    chosen: &'a AtomicUsize,
    stopwatch: Stopwatch,
}

impl<'a> Pair<'a> {
    /// A pair whose first appointment is at `start`.
    pub(crate) fn new(border: &'a Border, settings: Settings, chosen: &'a AtomicUsize, start: Stamp) -> Self {
        let (layers, stopwatch) = (settings.layers.unwrap_or(0).min(border.depth()), Stopwatch::default());
        Self {
            border,
            settings,
            window_end: start,
            valid_layers: 0,
            layers,
            waiting: None,
            appointments: 0,
            next_review: FIRST_REVIEW,
            chosen,
            stopwatch,
        }
    }

    /// The worker has all the neighbour's mail that is due before this stamp.
    pub(crate) fn safe_until(&self) -> Stamp {
        self.window_end
    }

    /// Opens a window of one lookahead. If the lookahead is lost in rounding, the window holds only `start` itself.
    fn open_window(&mut self, start: Stamp) {
        self.window_end = Stamp { time: start.time + self.settings.lookahead, generation: 0 }.max(start.next());
    }

    /// If the current window ends at `now`, opens the next window with one layer fewer or, when no layers are left,
    /// posts this side's parcel.
    pub(crate) fn advance_window(&mut self, worker: &mut Worker, now: Stamp, horizon: Stamp) {
        if now < self.window_end {
            return;
        }
        self.stopwatch.end_window(self.border, self.valid_layers);
        if self.valid_layers > 0 {
            self.valid_layers -= 1;
            return self.open_window(now);
        }
        let began = Instant::now();
        worker.pack(self.border.neighbour, self.border.own.blocks(self.layers));
        let packed = Instant::now();
        while packed.elapsed() < self.settings.message_delay {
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

    /// Opens the neighbour's parcel if one is due. Returns false while a parcel is due and has not arrived.
    pub(crate) fn receive_parcel(&mut self, worker: &mut Worker) -> bool {
        let Some((own, posted)) = self.waiting else { return true };
        let waited = posted.elapsed();
        let Some(other) = worker.open::<Note>(self.border.neighbour) else { return false };
        self.stopwatch.note_wait(waited);
        let horizons = [own, other].map(|Note { horizon: (time, generation), .. }| Stamp { time, generation });
        self.open_window(horizons.into_iter().fold(self.window_end, Stamp::max));
        (self.waiting, self.valid_layers, self.appointments) = (None, self.layers, self.appointments + 1);

        if self.settings.layers.is_none() {
            self.adapt([own, other]);
        }
        if self.layers != self.valid_layers || self.appointments == 1 {
            worker.decide("layers", self.layers as f64);
        }
        true
    }

    /// Chooses the number of layers. Both sides have the same two notes, so they come to the same number.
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

    /// Runs the layers of replicas that are still right, up to just before `end`. `own_time` is how long the worker has
    /// just spent on its own regions.
    pub(crate) fn replicate(&mut self, worker: &mut Worker, end: Stamp, own_time: Duration) {
        let began = Instant::now();
        if self.valid_layers > 0 {
            let blocks = self.border.theirs.blocks(self.valid_layers).len() as u32;
            let executed = worker.run_replicas(self.border.neighbour, blocks, end.previous());
            worker.count("replicated_events", executed);
        }
        self.stopwatch.note_work(own_time, began.elapsed());
    }
}
