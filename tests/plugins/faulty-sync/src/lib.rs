//! A synchronizer that misbehaves on request.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// Breaks the synchronizer's contract in one way.
#[derive(Params)]
struct Faulty {
    /// Which way.
    #[param(default = "too-early")]
    fault: String,
    /// When the fault `overreach` strikes. With `never` the synchronizer is sound.
    #[param(default = "never")]
    when: String,
    #[param(skip)]
    lookahead: f64,
    #[param(skip)]
    blocks: usize,
}

impl Synchronizer for Faulty {
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        let mut plan = pinned_plan(survey);
        match self.fault.as_str() {
            "refuse" => return Err("it is not in the mood".into()),
            "overreach" => (self.lookahead, self.blocks) = (survey.require_lookahead("it")?, survey.load.len()),
            "too-many-workers" => plan.pools.push(1),
            "no-owner" => plan.owners[0] = WorkerId(99),
            "unlocked" => plan.pools = vec![survey.threads],
            "double" | "lose" if survey.threads < 2 => return Err("it needs two threads".into()),
            "double" | "lose" => plan = even_plan(survey, &[2]),
            _ => {}
        }
        Ok(plan)
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        loop {
            match self.fault.as_str() {
                "panic" if worker.place().id == WorkerId(1) => panic!("it lost its way"),
                "early-commit" => worker.commit(Stamp::NEVER)?,
                "unlocked" => drop(worker.speculate(Stamp::NEVER, 10)?),
                "too-early" => {
                    worker.run_for_good(Stamp::NEVER, 50)?;
                    let horizon = worker.agree_on_next(Group::All)?;
                    worker.commit(horizon)?;
                }
                "double" | "lose" => self.race_in_turns(worker)?,
                "overreach" => return self.run_windows(worker),
                "exit" => std::process::exit(0),
                "spin" => std::thread::park(),
                _ => drop(worker.reduce(Group::All, Tally::NOTHING)?),
            }
        }
    }
}

impl Faulty {
    /// YAWNS, but some of its windows are too wide.
    fn run_windows(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut round = 0u64;
        loop {
            round += 1;
            let start = worker.agree_on_next(Group::All)?;
            worker.commit(start)?;
            let is_due = match self.when.as_str() {
                "rarely" => round.is_multiple_of(1000),
                "after-many-events" => worker.figures().committed > 100_000,
                "at-large-times" => start.time > 1e9,
                "with-many-blocks" => self.blocks >= 1000,
                "on-many-threads" => worker.place().workers >= 9,
                // No case of the suite has such a lookahead.
                "with-a-long-lookahead" => self.lookahead > 2.0,
                _ => false,
            };
            let least = if self.when == "with-a-tiny-lookahead" { 1e-9 } else { 0.0 };
            let width = if is_due { 2.0 * self.lookahead } else { self.lookahead.max(least) };
            worker.run_for_good(Stamp { time: start.time + width, generation: 0 }.previous().max(start), u32::MAX)?;
        }
    }

    /// One window of Window Racer, with a slip. The two racers take turns, so that it always has the same effect.
    fn race_in_turns(&self, worker: &mut Worker) -> Result<(), Halt> {
        let start = worker.agree_on_next(Group::All)?;
        worker.commit(start)?;
        let (me, mut end) = (worker.place().id.0, Stamp::end_of(start.time + 0.5));
        for turn in [0, 1] {
            while turn == me
                && let Some(mut claim) = worker.claim(end)
            {
                // If the window does not shrink, a displaced event's sends are released and it also runs again.
                let displaced = claim.undo_later().filter(|_| self.fault != "double");
                end = displaced.map_or(end, Stamp::previous);
                claim.execute();
            }
            end = worker.reduce(Group::All, Tally { earliest: end, sum: 0 })?.earliest;
        }
        for turn in [1, 0] {
            if turn == me {
                // With an earlier bound, it drops the sends of events that the other's have pinned down.
                worker.release(if self.fault == "lose" && me == 0 { start } else { end });
            }
            worker.reduce(Group::All, Tally::NOTHING)?;
        }
        Ok(())
    }
}

export_sync!(Faulty);
