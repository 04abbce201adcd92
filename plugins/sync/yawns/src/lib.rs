//! YAWNS (Nicol, 1993), as in section 2.2.1 of Piccione's thesis.
//!
//! No message between regions arrives sooner than the lookahead after it is sent. So nothing can arrive within one
//! lookahead of the earliest pending event, and all events in that window are safe: they run for good, with no state
//! saved. Then the workers exchange mail, and agree on the start of the next window.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// A window with more events than this on one worker is cut short, so that output and progress keep appearing.
const MAX_BATCH: u32 = 1 << 16;

/// YAWNS: threads run safe windows as wide as the model's lookahead, and never roll back.
#[derive(Params)]
struct Yawns {
    #[param(skip)]
    lookahead: f64,
}

impl Synchronizer for Yawns {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 5.0, per_lookahead: 1000.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        self.lookahead = survey.require_lookahead("yawns")?;
        Ok(pinned_plan(survey))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        loop {
            let start = worker.agree_on_next(Group::All)?;
            worker.commit(start)?;
            worker.run_for_good(window_end(start, self.lookahead), MAX_BATCH)?;
            if worker.place().id == WorkerId(0) {
                worker.count("windows", 1);
            }
        }
    }
}

/// The last stamp that is safe in the window that opens at `start`. A message may arrive exactly one lookahead later,
/// so that time is left out. If the lookahead is lost in rounding, only `start` itself is safe.
fn window_end(start: Stamp, lookahead: f64) -> Stamp {
    Stamp { time: start.time + lookahead, generation: 0 }.previous().max(start)
}

export_sync!(Yawns);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_ends_just_before_the_first_possible_arrival() {
        let start = Stamp { time: 1.0, generation: 3 };
        assert_eq!(window_end(start, 0.5).next(), Stamp { time: 1.5, generation: 0 });
        assert_eq!(window_end(start, 1e-300), start);
        assert_eq!(window_end(start, f64::INFINITY), Stamp::end_of(f64::MAX));
    }
}
