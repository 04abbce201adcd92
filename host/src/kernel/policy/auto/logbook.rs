//! What `--sync auto` chose, and why.

use serde::Serialize;

/// The most moves that a logbook keeps: half from the start of the run, and half from the latest.
const MOST_MOVES: usize = 200;

/// One change of synchronizer or thread count, or the decision to stay with one that was on trial.
#[derive(Clone, Debug, Serialize)]
pub struct Move {
    /// The wall time, without rests.
    pub seconds: f64,
    /// The commit horizon.
    pub time: f64,
    /// The synchronizer that runs from this move on.
    pub sync: &'static str,
    /// The threads of each rank from this move on.
    pub threads: u32,
    /// Why the move was made.
    pub reason: String,
}

/// All that ran under one synchronizer on one number of threads.
#[derive(Clone, Debug, Serialize)]
pub struct Stint {
    /// The synchronizer.
    pub sync: &'static str,
    /// The threads of each rank.
    pub threads: u32,
    /// The wall time, without rests.
    pub seconds: f64,
    /// The events committed in the stint.
    pub events: u64,
}

/// The record of a run's choices. Its keys are only ever added to.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Logbook {
    /// The stints, the longest first.
    pub stints: Vec<Stint>,
    /// The moves, in the order in which they were made.
    pub moves: Vec<Move>,
    /// How many moves from the middle of the run are left out.
    pub moves_left_out: u64,
    /// About how long trials have delayed the run.
    pub trial_seconds: f64,
    /// The synchronizers that refused the run, each with its reason.
    pub unfit: Vec<(&'static str, String)>,
}

impl Logbook {
    pub(super) fn enter(&mut self, entry: Move) {
        tracing::debug!("at time {}, {}: {}", entry.time, label(entry.sync, entry.threads), entry.reason);
        if self.moves.len() == MOST_MOVES {
            self.moves.remove(MOST_MOVES / 2);
            self.moves_left_out += 1;
        }
        self.moves.push(entry);
    }

    pub(super) fn add(&mut self, stint: Stint) {
        match self.stints.iter_mut().find(|known| (known.sync, known.threads) == (stint.sync, stint.threads)) {
            Some(known) => (known.seconds, known.events) = (known.seconds + stint.seconds, known.events + stint.events),
            None => self.stints.push(stint),
        }
        self.stints.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    }
}

impl Stint {
    /// The stint's name for people, such as `timewarp on 2 threads`.
    pub fn label(&self) -> String {
        label(self.sync, self.threads)
    }
}

pub(super) fn label(sync: &str, threads: u32) -> String {
    format!("{sync} on {threads} thread{}", if threads == 1 { "" } else { "s" })
}
