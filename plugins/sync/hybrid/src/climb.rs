//! Choosing how many threads are racers, by a hill climb on the rate of committed events. Each plan is measured for one
//! *period*. A *probe* is a period that tries a neighbouring number of racers.

/// A period lasts at least this many seconds.
const SHORTEST_PERIOD: f64 = 0.02;
/// A period lasts at least this many times as long as the rest that a new plan takes.
const RESTS_PER_PERIOD: f64 = 20.0;
/// A probe's number of racers is kept only if it is this many times as fast as the previous number.
const MARGIN: f64 = 1.04;
/// A rate that has changed by this factor means that the workload has changed.
const WORKLOAD_SHIFT: f64 = 1.4;
/// The most periods between two probes.
const MAX_PROBE_INTERVAL: u32 = 32;

/// The state of the hill climb. It uses only what surveys say, so that every rank makes the same choices.
#[derive(Default)]
pub(crate) struct Climb {
    threads: u32,
    racers: u32,
    /// Whether the next probe has more racers.
    is_rising: bool,
    /// During a probe, the previous number of racers and its rate, which the probe has to beat.
    incumbent: Option<(u32, f64)>,
    /// The rate at which the last probe left the run.
    settled_rate: f64,
    /// How many periods lie between probes, and how many are left until the next probe.
    probe_interval: (u32, u32),
}

impl Climb {
    /// The number of racers for the next plan, given the last plan's rate, or 0 if that was not measured.
    pub(crate) fn step(&mut self, threads: u32, rate: f64) -> u32 {
        if threads != self.threads {
            *self = Self { threads, racers: threads.div_ceil(4), ..Self::default() };
        } else if rate > 0.0 && threads > 1 {
            self.judge(rate);
        } else if let Some((racers, _)) = self.incumbent.take() {
            self.racers = racers;
        }
        self.racers
    }

    /// How many seconds the plan that [`Self::step`] last chose should run.
    pub(crate) fn seconds_to_review(&self, rest_seconds: f64) -> f64 {
        let period = SHORTEST_PERIOD.max(RESTS_PER_PERIOD * rest_seconds);
        // A period is counted in events, and a probe will probably run them more slowly.
        if self.incumbent.is_some() { period / 2.0 } else { period }
    }

    fn judge(&mut self, rate: f64) {
        match self.incumbent.take() {
            Some((racers, best)) if rate < MARGIN * best => {
                // The more a probe loses by, the rarer probes become.
                let probe_interval = (2.0 * f64::from(self.probe_interval.0.max(1)) * best / rate) as u32;
                (self.racers, self.settled_rate, self.is_rising) = (racers, best, !self.is_rising);
                self.probe_interval = (probe_interval.min(MAX_PROBE_INTERVAL), probe_interval.min(MAX_PROBE_INTERVAL));
            }
            Some(_) => {
                (self.settled_rate, self.probe_interval) = (rate, (4, 4));
                self.probe(rate, false);
            }
            None if self.probe_interval.1 == 0 => self.probe(rate, true),
            None if !(self.settled_rate / WORKLOAD_SHIFT..self.settled_rate * WORKLOAD_SHIFT).contains(&rate) => {
                self.probe_interval.0 /= 2;
                self.probe(rate, true);
            }
            None => self.probe_interval.1 -= 1,
        }
    }

    fn probe(&mut self, rate: f64, may_turn: bool) {
        self.is_rising ^= may_turn && self.neighbour() == self.racers;
        let neighbour = self.neighbour();
        if neighbour != self.racers {
            self.incumbent = Some((std::mem::replace(&mut self.racers, neighbour), rate));
        }
    }

    /// The next number of racers in the current direction. One is skipped, since a lone racer has nobody to share with.
    fn neighbour(&self) -> u32 {
        let stride = (self.threads / 8).max(1);
        match if self.is_rising { self.racers + stride } else { self.racers.saturating_sub(stride) } {
            1 if self.is_rising => 2,
            1 => 0,
            racers => racers.min(self.threads),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The racers in each of 200 periods, when the rate is the highest with `best` of them.
    fn follow(climb: &mut Climb, threads: u32, best: u32) -> Vec<u32> {
        let rate = |racers: u32| 1e6 / (1.0 + 0.3 * f64::from(racers.abs_diff(best)));
        (0..200).map(|_| climb.step(threads, rate(climb.racers))).collect()
    }

    #[test]
    fn it_follows_the_best_count_and_seldom_leaves_it() {
        for (threads, phases) in [(2, [0, 2, 0]), (8, [6, 0, 8])] {
            let mut climb = Climb::default();
            for best in phases {
                let racers = follow(&mut climb, threads, best);
                let at_best = racers[50..].iter().filter(|&&racers| racers == best).count();
                assert!(at_best > 135, "{racers:?}");
            }
        }
    }

    #[test]
    fn a_probe_that_was_not_measured_is_dropped() {
        let mut climb = Climb::default();
        assert_eq!([0.0, 5.0, 0.0].map(|rate| climb.step(8, rate)), [2, 0, 2]);
    }
}
