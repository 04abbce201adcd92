//! When to ask for a new plan. An imbalance is expected to last about as long again as it has, so a plan is made once
//! the time lost to it is a few times what a plan costs, unless too little of the run is left to win that back.

use crate::kernel::base::WorkerId;

/// The load is judged over periods of this many seconds.
const PERIOD_SECONDS: f64 = 0.02;
/// The share of the time that chance and the partitioner's tolerance lose anyway.
const UNAVOIDABLE: f64 = 0.04;
/// A plan has to wait until this many times its cost is lost.
const PATIENCE: f64 = 3.0;
/// The seconds that a plan is taken to cost before one has been timed: `.0` in any case, plus `.1` for each pending
/// event.
const FIRST_COST: (f64, f64) = (2e-3, 3e-8);

/// What a worker has done since the run began.
#[derive(Clone, Copy, Default)]
pub(crate) struct WorkDone {
    pub(crate) committed: u64,
    /// The seconds that one of the worker's events takes lately.
    pub(crate) cost: f64,
}

/// Decides when an imbalance has cost enough to be worth a new plan.
#[derive(Default)]
pub(crate) struct Balancer {
    /// The current period: its seconds so far (`.0`), the share of the run that was done at its start (`.1`), and each
    /// worker's committed events at its start (`.2`).
    period: (f64, f64, Vec<u64>),
    /// Seconds that the imbalance has cost beyond what is unavoidable.
    lost: f64,
    /// What the last plan cost.
    cost: Option<f64>,
    /// Grows by two with each plan in a row that has gained nothing. The patience doubles for each unit.
    failures: i32,
    wants_a_plan: bool,
}

/// The share of the time that the workers wait for the busiest.
fn idle_share(loads: &[f64]) -> f64 {
    let most = loads.iter().copied().fold(0.0, f64::max);
    if most > 0.0 { 1.0 - loads.iter().sum::<f64>() / loads.len() as f64 / most } else { 0.0 }
}

impl Balancer {
    /// Hears that some seconds have passed, and that this share of the run is done. True if a plan is wanted now.
    pub(crate) fn observe(&mut self, seconds: f64, done: f64, workers: &[WorkDone], pending: u64) -> bool {
        self.period.0 += seconds;
        if self.period.0 < PERIOD_SECONDS && self.period.2.len() == workers.len() {
            return self.wants_a_plan;
        }
        let committed = workers.iter().map(|work| work.committed).collect();
        let (seconds, done_before, before) = std::mem::replace(&mut self.period, (0.0, done, committed));
        if before.len() == workers.len() {
            let loads: Vec<f64> =
                workers.iter().zip(before).map(|(work, before)| (work.committed - before) as f64 * work.cost).collect();
            let (idle, cost) = (idle_share(&loads) - UNAVOIDABLE, self.cost(pending));
            self.lost = (self.lost + idle * seconds).max(0.0);
            let seconds_left = seconds * (1.0 - done) / (done - done_before);
            self.wants_a_plan |= self.lost > PATIENCE * cost * 2f64.powi(self.failures) && idle * seconds_left > cost;
        }
        self.wants_a_plan
    }

    /// About how many seconds a plan takes.
    pub(crate) fn cost(&self, pending: u64) -> f64 {
        self.cost.unwrap_or(FIRST_COST.0 + FIRST_COST.1 * pending as f64)
    }

    /// Hears that another synchronizer has taken over.
    pub(crate) fn note_switch(&mut self) {
        (self.period.2, self.wants_a_plan) = (Vec::new(), false);
    }

    pub(crate) fn wants_a_plan(&self) -> bool {
        self.wants_a_plan
    }

    /// Hears of a new plan, whoever asked for it.
    pub(crate) fn note_plan(&mut self, load: &[u64], before: &[WorkerId], after: &[WorkerId]) {
        let busiest = |owners: &[WorkerId]| {
            let mut loads = vec![0; owners.iter().map(|owner| owner.index() + 1).max().unwrap_or(0)];
            owners.iter().zip(load).for_each(|(owner, load)| loads[owner.index()] += load);
            loads.into_iter().max().unwrap_or(0) as f64
        };
        if self.wants_a_plan {
            self.failures = if busiest(after) < (1.0 - UNAVOIDABLE) * busiest(before) { 0 } else { self.failures + 2 };
        }
        (self.period.2, self.lost, self.wants_a_plan) = (Vec::new(), 0.0, false);
    }

    /// Hears how long a rest with a new plan took.
    pub(crate) fn note_cost(&mut self, seconds: f64) {
        self.cost = Some(seconds.max(FIRST_COST.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds until a plan is wanted, in a run of this length whose two workers have these rates and costs.
    fn wait(balancer: &mut Balancer, length: f64, workers: [(f64, f64); 2]) -> Option<f64> {
        (1..).map(|tick| f64::from(tick) / 200.0).take_while(|&now| now < length).find(|&now| {
            let work = workers.map(|(rate, cost)| WorkDone { committed: (rate * now) as u64, cost });
            balancer.observe(0.005, now / length, &work, 0)
        })
    }

    const EVEN: [(f64, f64); 2] = [(1e6, 1.0), (0.52e6, 2.0)];
    const UNEVEN: [(f64, f64); 2] = [(1e6, 1.0), (1e6, 4.0)];

    #[test]
    fn only_an_imbalance_that_outweighs_the_cost_brings_a_plan() {
        assert_eq!(wait(&mut Balancer::default(), 100.0, EVEN), None);
        assert!(wait(&mut Balancer::default(), 100.0, UNEVEN).unwrap() < 0.1);
        let costly = || Balancer { cost: Some(1.0), ..Balancer::default() };
        assert!((8.0..10.0).contains(&wait(&mut costly(), 100.0, UNEVEN).unwrap()));
        assert_eq!(wait(&mut costly(), 11.0, UNEVEN), None);
    }

    #[test]
    fn plans_that_gain_nothing_grow_rare_until_one_does() {
        let (mut balancer, [zero, one]) = (Balancer::default(), [0, 1].map(WorkerId));
        let waits = [zero, zero, zero, one, one].map(|owner| {
            let waited = wait(&mut balancer, 100.0, UNEVEN).unwrap();
            balancer.note_plan(&[5, 5], &[zero, zero], &[zero, owner]);
            waited
        });
        assert!(waits[3] > 20.0 * waits[0] && waits[4] < 0.1, "{waits:?}");
    }
}
