//! Mutual appointments with computation replication: sections 2 and 3 of "Reducing Synchronization Overhead with
//! Computation Replication in Parallel Agent-Based Road Traffic Simulation" (Xu, Viswanathan and Cai, 2017).
//!
//! Every two workers whose regions are linked trade one parcel at an *appointment*, and work out their next appointment
//! from the lookahead. No other worker takes part, so there is no barrier. With K layers, a parcel also carries copies
//! of the sender's regions within K links of the receiver's regions. The outermost layer stays right for one lookahead,
//! and each layer further in for one lookahead more. So the receiver computes its neighbour's mail by itself for K
//! lookaheads, and the two meet only once in K + 1 lookaheads.

#![forbid(unsafe_code)]

mod adaptive;
mod borders;
mod pair;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use borders::{Border, MOST_LAYERS};
use pair::Pair;
use warphost_sdk::sync::*;

/// A window with more events than this on one worker is run in parts, so that output and progress keep appearing.
const MAX_BATCH: u32 = 1 << 16;

/// Appointments: neighbouring threads meet in pairs, and meet less often by replicating each other's border regions.
#[derive(Params)]
struct Appointment {
    /// How many layers of a neighbour's regions a thread replicates; or adaptive, to choose for each pair from the
    /// measured costs. A pair has fewer if the model declares no links, or where a third thread's regions are near.
    #[param(default = "adaptive")]
    layers: String,
    /// Microseconds that posting a parcel is made to take, to study a slower network.
    #[param(default = 0.0, min = 0.0, max = 1e6)]
    message_delay: f64,
    #[param(skip)]
    settings: Settings,
    /// Each worker's borders with its neighbours.
    #[param(skip)]
    borders: Vec<Vec<Border>>,
    /// The number of layers that each worker last chose for each neighbour.
    #[param(skip)]
    chosen: BTreeMap<(WorkerId, WorkerId), AtomicUsize>,
}

/// The settings that all pairs share.
#[derive(Clone, Copy, Default)]
struct Settings {
    lookahead: f64,
    /// The fixed number of layers, or `None` if each pair adapts it.
    layers: Option<usize>,
    message_delay: Duration,
}

impl Synchronizer for Appointment {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 10.0, per_lookahead: 1500.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        let layers = match self.layers.parse::<usize>() {
            Ok(layers @ ..=MOST_LAYERS) => Some(layers),
            _ if self.layers.eq_ignore_ascii_case("adaptive") => None,
            _ => {
                return Err(format!(
                    "layers must be adaptive or a whole number up to {MOST_LAYERS}, not {}",
                    self.layers
                )
                .into());
            }
        };
        let lookahead = survey.require_lookahead("appointment")?;
        let message_delay = Duration::from_secs_f64(self.message_delay / 1e6);
        self.settings = Settings { lookahead, layers, message_delay };
        let plan;
        (plan, self.borders) = borders::plan(survey, layers);
        for (worker, borders) in (0..).map(WorkerId).zip(&self.borders) {
            borders.iter().for_each(|border| _ = self.chosen.entry((worker, border.neighbour)).or_default());
        }
        Ok(plan)
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        // Every event before `now` has run on this worker.
        let mut now = worker.agree_on_next(Group::All)?;
        let mut horizon = now;
        let me = worker.place().id;
        let mut pairs: Vec<Pair> = (self.borders[me.index()].iter())
            .map(|border| Pair::new(border, self.settings, &self.chosen[&(me, border.neighbour)], now))
            .collect();
        ["messages", "replicated_events"].into_iter().for_each(|figure| worker.count(figure, 0));
        loop {
            pairs.iter_mut().for_each(|pair| pair.advance_window(worker, now, horizon));
            for pair in &mut pairs {
                while !pair.receive_parcel(worker) {
                    horizon = worker.poll_and_commit()?.unwrap_or(horizon);
                    if !pair.receive_parcel(worker) {
                        worker.wait()?;
                    }
                }
            }
            now = pairs.iter().map(Pair::safe_until).min().unwrap_or(Stamp::NEVER);
            loop {
                let began = Instant::now();
                let ran = worker.run_for_good(now.previous(), MAX_BATCH)?;
                let spent = began.elapsed();
                pairs.iter_mut().for_each(|pair| pair.replicate(worker, now, spent));
                horizon = worker.poll_and_commit()?.unwrap_or(horizon);
                if ran.executed < MAX_BATCH {
                    break;
                }
            }
            if pairs.is_empty() {
                worker.wait()?;
            }
        }
    }
}

export_sync!(Appointment);
