//! What the report shows of a sweep's points, in bounded memory.

use super::course::Spread;
use super::grid::Subgrid;
use super::plan::Plan;
use super::run::FinishedRun;
use crate::page::{Downsampled, MAX_CHARTS};
use crate::statistics::{Bucket, Estimate, Moments, Sample};

/// The most points whose final measures are shown.
const MAX_ENDS: usize = 625;
/// The most points of a sweep that each get their own histogram.
pub(super) const MAX_DISTRIBUTIONS: u64 = 24;
/// The most points whose counters over time are shown: in one chart, and in a grid of charts.
const MAX_CURVES: [usize; 2] = [12, 36];
/// About the most times, over all curves and counters, which keeps the page small.
const CURVE_BUDGET: usize = 12_000;
/// About how many single runs are drawn of each counter, over all points.
const SINGLE_RUNS: usize = 20;

/// One measure over one point's runs.
#[derive(Clone)]
pub(super) struct Finding {
    /// How many of the runs have the measure.
    pub(super) runs: u64,
    pub(super) estimate: Option<Estimate>,
    /// The 5th, 50th and 95th percentiles.
    pub(super) quantiles: Option<[f64; 3]>,
    /// In a paired sweep, the mean difference from the first point.
    pub(super) difference: Option<Estimate>,
}

impl Finding {
    pub(super) fn new(sample: &mut Sample, differences: &Moments) -> Self {
        let (Sample { moments, ranking }, difference) = (sample, differences.estimate());
        Self {
            runs: moments.count,
            estimate: moments.estimate(),
            quantiles: ranking.quantiles([0.05, 0.5, 0.95]),
            difference,
        }
    }
}

/// How one point's runs have ended.
pub(super) struct PointEnd {
    pub(super) point: u64,
    /// How many of the point's runs reached their end.
    pub(super) runs: u64,
    /// Each shown measure's finding, with its histogram if the sweep has few points.
    pub(super) measures: Vec<(Finding, Vec<Bucket>)>,
}

/// One point's counters over time.
pub(super) struct Curve {
    pub(super) point: u64,
    pub(super) rows: Downsampled<(f64, Vec<Spread>)>,
    /// The first few runs, if the sweep keeps their counters.
    pub(super) singles: Vec<Downsampled<(f64, Vec<i64>)>>,
}

/// The ends and the curves of the points that the report has room for.
pub(super) struct Findings {
    /// The indices of the measures that are shown.
    pub(super) measures: Vec<usize>,
    pub(super) ends: Vec<PointEnd>,
    pub(super) curves: Vec<Curve>,
    with_end: Subgrid,
    with_curve: Subgrid,
    /// The most times in a curve, and the most single runs of a point.
    most: (usize, usize),
}

impl Findings {
    pub(super) fn new(plan: &Plan) -> Self {
        // The measures that a precision is wanted of come first, and then the statistics, as the more telling.
        let mut measures: Vec<usize> = plan.precisions.iter().map(|precision| precision.measure).collect();
        let mut others = Vec::from_iter(
            (0..plan.measures.len()).filter(|at| plan.measures[*at].is_headline && !measures.contains(at)),
        );
        others.sort_by_key(|&at| plan.measures[at].is_counter);
        measures.extend(others);
        measures.truncate(MAX_CHARTS);

        let lengths = plan.grid.lengths();
        let most_curves = MAX_CURVES[usize::from(lengths.iter().filter(|&&length| length > 1).count() > 1)];
        let curves = plan.grid.points.min(most_curves as u64) as usize;
        let times =
            (CURVE_BUDGET / curves / plan.first.model.counters().len().clamp(1, MAX_CHARTS)).clamp(16, 160) / 2 * 2;
        let most = (times, if plan.keep.counters { (SINGLE_RUNS / curves).max(2) } else { 0 });
        let [with_end, with_curve] = [MAX_ENDS, most_curves].map(|most| Subgrid::new(&lengths, most));
        Self { measures, ends: Vec::new(), curves: Vec::new(), with_end, with_curve, most }
    }

    /// The curve of a point, if the report has room for it. It is made when it is first asked for.
    fn curve(&mut self, plan: &Plan, point: u64) -> Option<&mut Curve> {
        if self.curves.last().is_none_or(|last| last.point != point) && self.with_curve.has(&plan.grid.indices(point)) {
            self.curves.push(Curve { point, rows: Downsampled::new(self.most.0), singles: Vec::new() });
        }
        self.curves.last_mut().filter(|last| last.point == point)
    }

    /// Takes note of the run with this number at a point.
    pub(super) fn note_run(&mut self, plan: &Plan, (point, number): (u64, u64), run: &FinishedRun) {
        let (times, singles) = self.most;
        if let Some(curve) = (number < singles as u64).then(|| self.curve(plan, point)).flatten() {
            let mut rows = Downsampled::new(times);
            run.times()
                .enumerate()
                .for_each(|(index, time)| rows.push((time, run.row(index).iter().copied().take(MAX_CHARTS).collect())));
            curve.singles.push(rows);
        }
    }

    /// Takes note of the next row of a point's counters.
    pub(super) fn note_row(&mut self, plan: &Plan, point: u64, time: f64, mut spreads: Vec<Spread>) {
        spreads.truncate(MAX_CHARTS);
        self.curve(plan, point).into_iter().for_each(|curve| curve.rows.push((time, std::mem::take(&mut spreads))));
    }

    /// Takes note of a point's findings and samples, of which there is one for every measure.
    pub(super) fn note_end(
        &mut self,
        plan: &Plan,
        (point, runs): (u64, u64),
        findings: &[Finding],
        samples: &mut [Sample],
    ) {
        if self.with_end.has(&plan.grid.indices(point)) {
            let has_histograms = plan.grid.points <= MAX_DISTRIBUTIONS;
            let measure = |&at: &usize| {
                (findings[at].clone(), if has_histograms { samples[at].ranking.buckets().to_vec() } else { Vec::new() })
            };
            self.ends.push(PointEnd { point, runs, measures: self.measures.iter().map(measure).collect() });
        }
    }
}
