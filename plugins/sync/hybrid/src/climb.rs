//! How many threads race: a hill climb on the committed rate.

/// A plan is judged over at least this many seconds.
const SHORTEST_SPELL: f64 = 0.02;
/// And over this many times what a rest takes.
const RESTS_IN_SPELL: f64 = 20.0;
/// A probe has to be this many times as fast to stay.
const MARGIN: f64 = 1.04;
/// A rate that has changed by this factor means that the workload has.
const SHIFT: f64 = 1.4;
/// The most spells between two probes.
const MOST_PATIENCE: u32 = 32;

/// It knows only what surveys say, so that every rank climbs alike.
#[derive(Default)]
pub(crate) struct Climb {
    threads: u32,
    racers: u32,
    /// Whether the next probe has more racers.
    is_rising: bool,
    /// During a probe, the racers and the rate that it has to beat.
    incumbent: Option<(u32, f64)>,
    /// The rate at which the last probe left the run.
    settled: f64,
    /// How many spells lie between probes, and how many are left until the next.
    patience: (u32, u32),
}

impl Climb {
    /// The racers of the next plan, given the rate of the last one or 0.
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

    /// How long the plan of the last step should run.
    pub(crate) fn seconds_to_review(&self, rest_seconds: f64) -> f64 {
        let spell = SHORTEST_SPELL.max(RESTS_IN_SPELL * rest_seconds);
        // A probe is probably slower, and its length is counted in events.
        if self.incumbent.is_some() { spell / 2.0 } else { spell }
    }

    fn judge(&mut self, rate: f64) {
        match self.incumbent.take() {
            Some((racers, best)) if rate < MARGIN * best => {
                // The more a probe loses, the rarer they become.
                let patience = (2.0 * f64::from(self.patience.0.max(1)) * best / rate) as u32;
                (self.racers, self.settled, self.is_rising) = (racers, best, !self.is_rising);
                self.patience = (patience.min(MOST_PATIENCE), patience.min(MOST_PATIENCE));
            }
            Some(_) => {
                (self.settled, self.patience) = (rate, (4, 4));
                self.probe(rate, false);
            }
            None if self.patience.1 == 0 => self.probe(rate, true),
            None if !(self.settled / SHIFT..self.settled * SHIFT).contains(&rate) => {
                self.patience.0 /= 2;
                self.probe(rate, true);
            }
            None => self.patience.1 -= 1,
        }
    }

    fn probe(&mut self, rate: f64, may_turn: bool) {
        self.is_rising ^= may_turn && self.neighbour() == self.racers;
        let neighbour = self.neighbour();
        if neighbour != self.racers {
            self.incumbent = Some((std::mem::replace(&mut self.racers, neighbour), rate));
        }
    }

    /// The next count in the current direction. A lone racer is passed over, since it has nobody to share with.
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

    /// The racers in each of 200 spells, when the rate is the highest with `best` of them.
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
