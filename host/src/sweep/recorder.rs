//! One *pass* through a sweep's points, which records their runs in order and writes the results.
//!
//! A point's runs come first from the archive, and then from the pool. The results depend only on that order, so neither
//! the number of threads nor the sweep's interruptions change a byte of them. A sweep makes one pass, unless it is paired
//! and has a precision: it then makes a pass for each count of runs at which that is tested.

use super::archive::{Archive, Entries, Entry};
use super::axis::Axis;
use super::course::Course;
use super::findings::{Finding, Findings};
use super::measures::next_test;
use super::plan::Plan;
use super::run::{FinishedRun, RunOutcome};
use super::sheets::Sheets;
use super::state::SweepState;
use crate::results::{Directory, cell};
use crate::statistics::{Moments, Sample};

/// What a sweep has on the disk, beside its results.
pub(super) struct Store {
    pub(super) directory: Directory,
    pub(super) state: SweepState,
    pub(super) archive: Archive,
}

impl Store {
    /// Writes the archive and the state through to the disk, so that the sweep can go on from here.
    pub(super) fn save(&mut self) -> Result<(), String> {
        self.state.journals = vec![self.archive.sync()?];
        self.state.write(self.directory.path())
    }
}

/// What a pass has added up to.
#[derive(Default)]
pub(super) struct Totals {
    /// How many runs are recorded, which is also the row number of the next.
    pub(super) done: u64,
    pub(super) failed: u64,
    /// The seed and the message of the first run that failed.
    pub(super) first_failure: Option<(u64, String)>,
    pub(super) events: u64,
    /// How many points lack one of the precisions that are wanted.
    pub(super) imprecise_points: u64,
    /// In a branch: how many runs had the same results as the first of their point, and how many had others.
    pub(super) likenesses: [u64; 2],
}

/// The point whose runs are being recorded.
struct OpenPoint {
    number: u64,
    key: u64,
    /// The cells of the point's parameters.
    labels: Vec<String>,
    /// How many runs are recorded, and how many of those reached their end.
    runs: u64,
    finished: u64,
    course: Course,
    /// For each measure: its values, and their differences from the first point's.
    samples: Vec<Sample>,
    differences: Vec<Moments>,
    /// In a paired sweep, the first point's runs that have not yet been paired with one of this point's.
    baseline: Entries,
    /// In a branch, the first run that reached its end.
    first_run: Option<FinishedRun>,
}

/// A pass that is under way.
pub(super) struct Recorder<'a> {
    plan: &'a Plan,
    pub(super) store: &'a mut Store,
    /// The most runs that a point has in this pass.
    target: u64,
    memory_limit: u64,
    sheets: Sheets<'a>,
    /// `None` once the pass is over.
    point: Option<OpenPoint>,
    pub(super) totals: Totals,
    pub(super) findings: Findings,
}

impl<'a> Recorder<'a> {
    /// Starts the sheets anew. No point is open yet, so [`Self::begin`] has to follow.
    pub(super) fn new(plan: &'a Plan, store: &'a mut Store, target: u64, memory_limit: u64) -> Result<Self, String> {
        let (sheets, findings) = (Sheets::create(&store.directory, plan)?, Findings::new(plan));
        Ok(Self { plan, store, target, memory_limit, sheets, point: None, totals: Totals::default(), findings })
    }

    /// Records the archive's runs up to the first run that it lacks.
    pub(super) fn begin(&mut self) -> Result<(), String> {
        self.open(0).and_then(|()| self.close_full_points())
    }

    /// The index of the run that has to be recorded next, or `None` if the pass is over.
    pub(super) fn wanted(&self) -> Option<u64> {
        self.point.as_ref().map(|point| point.number * self.plan.runs + point.runs)
    }

    /// The index of the first run from `from` on that may be wanted, and that the archive lacks. `from` is 0, or follows
    /// an index that this method has returned.
    pub(super) fn next_missing(&self, from: u64) -> Option<u64> {
        let (Plan { runs, grid, .. }, from) = (self.plan, from.max(self.wanted()?));
        let stored = |point: u64| self.store.archive.catalogue.runs(grid.key(point));
        let first_missing = |point: u64| if point * runs < from { from % runs } else { stored(point) };
        (from / runs..grid.points)
            .find_map(|point| Some(first_missing(point)).filter(|&run| run < self.target).map(|run| point * runs + run))
    }

    /// Records the run that is [wanted](Self::wanted).
    pub(super) fn record(&mut self, run: RunOutcome) -> Result<(), String> {
        let (key, entry) = (self.point.as_ref().expect("a run is wanted").key, Entry::Run(run));
        self.store.archive.append(key, &entry)?;
        self.take(entry).and_then(|()| self.close_full_points())
    }

    /// Ends a pass that has been interrupted. The later points' runs that the archive has go into the results too.
    pub(super) fn cut_short(&mut self) -> Result<(), String> {
        let stored: u64 = self.store.archive.catalogue.counts().sum();
        while let Some(point) = self.point.take() {
            let next = point.number + 1;
            (point.runs > 0).then(|| self.close(point)).transpose()?;
            (self.totals.done < stored).then(|| self.open(next)).transpose()?;
        }
        Ok(())
    }

    /// Flushes the sheets, and saves the sweep.
    pub(super) fn save(&mut self) -> Result<(), String> {
        self.store.save().and_then(|()| self.sheets.flush())
    }

    /// Opens the point with this number if there is one, and records what the archive has of it.
    fn open(&mut self, number: u64) -> Result<(), String> {
        let (Plan { grid, measures, first, .. }, Store { state, archive, .. }) = (self.plan, &mut *self.store);
        if number == grid.points {
            return Ok(());
        }
        let label = |(axis, index): (&Axis, usize)| {
            let known = axis.stored(index).as_str().and_then(|path| state.path_labels.get(path)).cloned();
            known.filter(|_| axis.is_of_paths()).unwrap_or_else(|| cell(&axis.values[index].value))
        };
        let key = grid.key(number);
        self.point = Some(OpenPoint {
            number,
            key,
            labels: grid.places(number).map(label).collect(),
            runs: 0,
            finished: 0,
            course: Course::new(self.target, first.model.counters().len(), self.memory_limit),
            samples: vec![Sample::default(); measures.len()],
            differences: vec![Moments::default(); measures.len()],
            baseline: if self.plan.is_paired() && number > 0 {
                archive.entries(grid.key(0))?
            } else {
                Entries::default()
            },
            first_run: None,
        });
        let mut stored = archive.entries(key)?;
        while let Some(entry) = stored.next_entry()? {
            self.take(entry)?;
        }
        Ok(())
    }

    /// Adds the next entry of the open point to the results.
    fn take(&mut self, entry: Entry) -> Result<(), String> {
        let (point, totals) = (self.point.as_mut().expect("a point is open"), &mut self.totals);
        let outcome = match entry {
            Entry::Run(outcome) => outcome,
            Entry::Tallies(rows) => {
                point.course = Course::migrated(rows);
                return Ok(());
            }
        };
        self.sheets.write_run(&point.labels, totals.done, &outcome)?;
        (point.runs, totals.done) = (point.runs + 1, totals.done + 1);
        let partner = point.baseline.next_run()?.and_then(|(_, outcome)| outcome.ok());
        let run = match outcome {
            (_, Ok(run)) => run,
            (seed, Err(error)) => {
                totals.failed += 1;
                totals.first_failure.get_or_insert((seed, error));
                return Ok(());
            }
        };
        self.findings.note_run(self.plan, (point.number, point.finished), &run);
        (point.finished, totals.events) = (point.finished + 1, totals.events + run.events);
        point.course.add(&run);
        let partner = if self.plan.is_paired() && point.number == 0 { Some(&run) } else { partner.as_ref() };
        for (measure, value) in (0..point.samples.len()).filter_map(|measure| Some((measure, run.measure(measure)?))) {
            point.samples[measure].add(value);
            partner
                .and_then(|partner| partner.measure(measure))
                .inspect(|other| point.differences[measure].add(value - other));
        }
        match &point.first_run {
            Some(first) => totals.likenesses[usize::from(!run.is_like(first))] += 1,
            None => point.first_run = self.plan.origin.is_some().then_some(run),
        }
        Ok(())
    }

    fn is_precise(&self, point: &OpenPoint) -> bool {
        self.plan.precisions.iter().all(|precision| precision.is_reached(&point.samples))
    }

    /// Whether a point needs no more runs in this pass.
    fn is_full(&self, point: &OpenPoint) -> bool {
        let stops_alone = !self.plan.precisions.is_empty() && !self.plan.is_paired();
        point.runs >= self.target || (stops_alone && next_test(point.runs) == point.runs && self.is_precise(point))
    }

    fn close_full_points(&mut self) -> Result<(), String> {
        while self.point.as_ref().is_some_and(|point| self.is_full(point))
            && let Some(point) = self.point.take()
        {
            let next = point.number + 1;
            self.close(point).and_then(|()| self.open(next))?;
        }
        Ok(())
    }

    /// Writes a point's rows of `counters.csv` and `points.csv`.
    fn close(&mut self, point: OpenPoint) -> Result<(), String> {
        self.totals.imprecise_points += u64::from(!self.is_precise(&point));
        let OpenPoint { number, key, labels, finished, course, mut samples, differences, .. } = point;
        let Self { plan, store, sheets, findings, .. } = self;
        course.close(
            || store.archive.entries(key),
            |time, runs, spreads| {
                sheets
                    .write_spreads(&labels, time, runs, &spreads)
                    .map(|()| findings.note_row(plan, number, time, spreads))
            },
        )?;
        let all: Vec<Finding> = samples
            .iter_mut()
            .zip(&differences)
            .map(|(sample, differences)| Finding::new(sample, differences))
            .collect();
        findings.note_end(plan, (number, finished), &all, &mut samples);
        sheets.write_findings(&labels, &all)
    }
}
