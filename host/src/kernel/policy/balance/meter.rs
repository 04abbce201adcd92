//! What one worker's events cost. Quick events all cost about the same, and are only counted. Slow ones are timed one
//! by one, in a random part of the batches.

/// One batch in this many is timed.
const SAMPLING: u64 = 8;
/// Events that take less than this, in seconds, are not worth a reading of the clock each.
const QUICK: f64 = 1e-6;
/// With fewer timed events than this for each block that has any, the counts are the better guide.
const FEWEST: f64 = 2.0;

/// How a batch is timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    No,
    AsAWhole,
    EachEvent,
}

/// One worker's timings of its events, block by block.
#[derive(Default)]
pub(crate) struct LoadMeter {
    draws: u64,
    /// A moving average of the time of an event.
    typical: f64,
    /// For each block, the timed events and their seconds.
    blocks: Vec<(f64, f64)>,
}

impl LoadMeter {
    /// How to time the next batch. The choice is random, so that it cannot fall in step with a model.
    pub(crate) fn next_batch(&mut self) -> Timing {
        self.draws = self.draws.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        match self.draws < u64::MAX / SAMPLING {
            false => Timing::No,
            true if self.typical < QUICK => Timing::AsAWhole,
            true => Timing::EachEvent,
        }
    }

    /// Takes in the time of a batch. A thread can be put to sleep at any time, so a reading counts for at most a few
    /// times what is usual.
    pub(crate) fn note_batch(&mut self, events: u32, seconds: f64) {
        if events > 0 {
            self.typical += ((seconds / f64::from(events)).min(4.0 * self.typical + QUICK) - self.typical) / 4.0;
        }
    }

    pub(crate) fn note_event(&mut self, block: usize, seconds: f64) {
        self.blocks.resize(self.blocks.len().max(block + 1), (0.0, 0.0));
        let (events, total) = &mut self.blocks[block];
        let seconds = seconds.min(8.0 * *total / events.max(1.0) + 16.0 * self.typical);
        (*events, *total) = (*events + 1.0, *total + seconds);
    }

    /// The seconds of an event lately, but at least [`QUICK`], below which events are not told apart.
    pub(crate) fn cost(&self) -> f64 {
        self.typical.max(QUICK)
    }

    /// Each block that has timed events, with their count and seconds. The meter then measures afresh.
    pub(crate) fn take(&mut self) -> impl Iterator<Item = (usize, (f64, f64))> {
        self.blocks.drain(..).enumerate().filter(|(_, (events, _))| *events > 0.0)
    }

    /// Makes what has been measured so far count half.
    pub(crate) fn age(&mut self) {
        self.blocks.iter_mut().for_each(|(events, seconds)| (*events, *seconds) = (*events / 2.0, *seconds / 2.0));
    }
}

/// Each block's load, from its count of events and from what meters have taken. The total stays about the same.
pub(crate) fn weigh(counts: Vec<u64>, readings: impl Iterator<Item = (usize, (f64, f64))>) -> Vec<u64> {
    let mut timed = vec![(0.0, 0.0); counts.len()];
    readings.for_each(|(block, own)| timed[block] = (timed[block].0 + own.0, timed[block].1 + own.1));
    let (events, seconds) = timed.iter().fold((0.0, 0.0), |all, own| (all.0 + own.0, all.1 + own.1));
    if seconds == 0.0 || events < FEWEST * counts.iter().filter(|&&count| count > 0).count() as f64 {
        return counts;
    }
    let cost = |(own_events, own_seconds): (f64, f64)| {
        if own_events > 0.0 { own_seconds / own_events * events / seconds } else { 1.0 }
    };
    counts.into_iter().zip(timed).map(|(count, timed)| (count as f64 * cost(timed)).round() as u64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timings(meter: &mut LoadMeter, seconds: f64) -> Vec<Timing> {
        (0..40).for_each(|_| meter.note_batch(100, 100.0 * seconds));
        (0..8000).map(|_| meter.next_batch()).filter(|&timing| timing != Timing::No).collect()
    }

    #[test]
    fn only_slow_events_are_timed_one_by_one() {
        let mut meter = LoadMeter::default();
        for (seconds, wanted) in [(5e-8, Timing::AsAWhole), (1e-5, Timing::EachEvent), (5e-8, Timing::AsAWhole)] {
            let timings = timings(&mut meter, seconds);
            assert!((900..1100).contains(&timings.len()) && timings.iter().all(|&timing| timing == wanted));
        }
    }

    #[test]
    fn costly_events_weigh_more_and_a_sleep_counts_for_little() {
        let mut meter = LoadMeter::default();
        timings(&mut meter, 2e-6);
        (0..1000).for_each(|event| meter.note_event(event % 2, [1e-6, 3e-6][event % 2]));
        meter.note_event(0, 1.0);
        let load = weigh(vec![100, 100, 7], meter.take());
        assert!(matches!(load[..], [50..=55, 145..=150, 7]), "{load:?}");
        assert_eq!(weigh(vec![100, 100, 7], meter.take()), [100, 100, 7]);
    }
}
