//! Choosing the number of layers from measured costs: section 3.3 of the paper. Times are in seconds.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::borders::Border;

/// The costs that one side of a pair has measured, as running averages in seconds.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Costs {
    /// The time to run a unit of load through one window.
    work: f64,
    /// The time to pack a unit of load. Unpacking costs about as much.
    copy: f64,
    /// The time to post a parcel.
    post: f64,
    /// The time spent waiting for the neighbour's parcel.
    wait: f64,
}

#[derive(Default)]
pub(crate) struct Stopwatch {
    pub(crate) costs: Costs,
    /// The time spent so far in this window on the worker's own regions, and on the replicas.
    window: (Duration, Duration),
}

/// Adds a sample to a running average. The thread may have been descheduled during the sample, so a sample counts for
/// at most four times the average.
fn average(mean: &mut f64, sample: f64) {
    *mean += if *mean > 0.0 { (sample.min(4.0 * *mean) - *mean) / 8.0 } else { sample };
}

impl Stopwatch {
    pub(crate) fn note_work(&mut self, own: Duration, replicas: Duration) {
        self.window = (self.window.0 + own, self.window.1 + replicas);
    }

    /// Adds the finished window's time to the cost of work. If the window had no replicas to time, the worker's own
    /// regions stand in for them.
    pub(crate) fn end_window(&mut self, border: &Border, valid_layers: usize) {
        let (own, replicas) = std::mem::take(&mut self.window);
        let (time, load) =
            if valid_layers > 0 { (replicas, border.theirs.load(valid_layers)) } else { (own, border.whole_load) };
        average(&mut self.costs.work, time.as_secs_f64() / load);
    }

    pub(crate) fn note_posting(&mut self, packing: Duration, load: f64, posting: Duration) {
        if load > 0.0 {
            average(&mut self.costs.copy, packing.as_secs_f64() / load);
        }
        average(&mut self.costs.post, posting.as_secs_f64());
    }

    pub(crate) fn note_wait(&mut self, wait: Duration) {
        average(&mut self.costs.wait, wait.as_secs_f64());
    }
}

/// The number of layers that minimizes the overhead per window, on whichever side has the larger overhead. The result
/// is at most `most`, since the costs were measured near the present number. `costs` are this side's and the
/// neighbour's, and both sides get the same result.
pub(crate) fn choose(border: &Border, costs: [Costs; 2], most: usize) -> usize {
    // Only the wait that both sides have is the parcel's latency. The rest is due to imbalance.
    let (latency, sides) = (costs[0].wait.min(costs[1].wait), [&border.theirs, &border.own]);
    let overhead = |layers: usize| {
        let copied = border.own.load(layers) + border.theirs.load(layers);
        let of = |side: usize| {
            let recomputed: f64 = (1..=layers).map(|valid_layers| sides[side].load(valid_layers)).sum();
            costs[side].work * recomputed + costs[side].copy * copied + costs[side].post + latency
        };
        of(0).max(of(1)) / (layers + 1) as f64
    };
    (0..=border.depth().min(most)).min_by(|&a, &b| overhead(a).total_cmp(&overhead(b))).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::borders::tests::on_grid;

    #[test]
    fn the_layers_follow_the_cost_of_a_message_and_both_sides_agree() {
        let borders = on_grid(40, &(0..40).map(|block| block / 20).collect::<Vec<_>>());
        let mut layers = 0;
        // With layers of equal work w and a message of cost m, the best K + 1 is near the square root of 2m / w.
        let settled = [0.1, 8.0, 50.0, 1e6, 0.1].map(|post| {
            let costs =
                [Costs { work: 1.0, post, wait: 9.0, ..Costs::default() }, Costs { work: 0.5, ..Costs::default() }];
            for _ in 0..8 {
                let next = choose(&borders[0][0], costs, 2 * layers + 1);
                assert!(next == choose(&borders[1][0], [costs[1], costs[0]], 2 * layers + 1) && next <= 2 * layers + 1);
                layers = next;
            }
            layers
        });
        assert_eq!(settled, [0, 3, 9, 20, 0]);
    }
}
