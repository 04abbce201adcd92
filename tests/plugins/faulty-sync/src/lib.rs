//! A synchronizer that misbehaves on request.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// Breaks the synchronizer's contract in one way.
#[derive(Params)]
struct Faulty {
    /// Which way.
    fault: String,
}

impl Synchronizer for Faulty {
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        let mut plan = even_plan(survey, &vec![1; survey.threads as usize]);
        match self.fault.as_str() {
            "refuse" => return Err("it is not in the mood".into()),
            "too-many-workers" => plan.pools.push(1),
            "no-owner" => plan.owners[0] = WorkerId(99),
            "unlocked" => plan.pools = vec![survey.threads].into(),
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
                _ => drop(worker.reduce(Group::All, Tally::NOTHING)?),
            }
        }
    }
}

export_sync!(Faulty);
