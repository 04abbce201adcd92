//! The sheets of a sweep, as they are written.

use super::course::Spread;
use super::findings::Finding;
use super::measures::unique;
use super::plan::Plan;
use super::run::{FinishedRun, RunOutcome};
use crate::results::{COUNTERS, Directory, Journaling, Sheet, TABLES, real, text};

/// The name of the sheet with a row for each run.
pub(super) const RUNS: &str = "runs";
const POINTS: &str = "points";
const TRAJECTORIES: &str = "trajectories";

/// The columns that `runs.csv` and `counters.csv` have had in every release. The counters come after the first two of
/// the former.
const OF_RUNS: [&str; 5] = ["seed", "digest", "stop_reason", "time", "error"];
const OF_COUNTERS: [&str; 5] = ["time", "counter", "mean", "sd", "runs"];
const QUANTILES: [&str; 5] = ["p05", "p25", "p50", "p75", "p95"];
/// The columns of `points.csv`. Only a paired sweep has the last three.
const OF_POINTS: [&str; 12] = [
    "measure",
    "runs",
    "mean",
    "sd",
    "low",
    "high",
    "p05",
    "p50",
    "p95",
    "difference",
    "difference_low",
    "difference_high",
];
/// The prefix of a new column of the host's whose name a parameter or one of the model's columns has.
const PREFIX: &str = "sweep_";

/// The names of a sweep's sheets other than `counters.csv`.
pub(super) fn names(plan: &Plan) -> Vec<String> {
    let tables = plan.first.model.tables().iter().filter(|_| plan.keep.tables);
    let own = [RUNS, POINTS].into_iter().chain(plan.keep.counters.then_some(TRAJECTORIES)).map(String::from);
    own.chain(tables.map(|table| format!("{TABLES}/{}", table.name))).collect()
}

/// Headings, followed by more that each get a prefix if their names are taken.
fn extended<'a>(mut headings: Vec<String>, more: impl IntoIterator<Item = &'a str>, prefix: &str) -> Vec<String> {
    more.into_iter()
        .for_each(|name| headings.push(unique(name, prefix, |name| headings.iter().any(|taken| taken == name))));
    headings
}

/// The headings of a sheet that has the run's number before these columns.
fn after_run<'a>(columns: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut headings = extended(columns.map(String::from).collect(), ["run"], PREFIX);
    headings.rotate_right(1);
    headings
}

fn optional(number: Option<f64>) -> String {
    number.map(real).unwrap_or_default()
}

/// The open sheets of a sweep.
pub(super) struct Sheets<'a> {
    plan: &'a Plan,
    runs: Sheet,
    counters: Sheet,
    points: Sheet,
    trajectories: Option<Sheet>,
    tables: Vec<Sheet>,
    /// The times of the rows of counters that were last written, each with its text.
    times: Vec<(f64, String)>,
    /// The rows of one run, on their way to a sheet.
    buffer: Vec<u8>,
}

impl<'a> Sheets<'a> {
    /// Starts the sheets anew, with only their headings.
    pub(super) fn create(directory: &Directory, plan: &'a Plan) -> Result<Self, String> {
        let (model, create) = (&plan.first.model, |name: &str, headings: Vec<String>| {
            Sheet::create(directory, name, headings, Journaling::Off)
        });
        let counters = || model.counters().iter().map(|counter| counter.name.as_str());
        // A parameter or a counter whose name is taken gets a prefix, so that no two columns have the same name.
        let varied = |taken: &[&str]| {
            let is_taken = |name: &&str| OF_RUNS.iter().chain(&OF_COUNTERS).chain(taken).any(|fixed| fixed == name);
            let names = plan.grid.axes.iter().map(|axis| axis.param.name.as_str());
            Vec::from_iter(names.map(|name| if is_taken(&name) { format!("param_{name}") } else { name.into() }))
        };
        let params = varied(&[]);
        let is_taken = |name: &str| OF_RUNS.contains(&name) || params.iter().any(|param| param == name);
        let finals = counters().map(|name| if is_taken(name) { format!("final_{name}") } else { name.into() });
        let owned = |names: &[&str]| Vec::from_iter(names.iter().map(|&name| name.to_owned()));

        let of_runs = extended(
            [params.clone(), owned(&OF_RUNS[..2]), finals.collect(), owned(&OF_RUNS[2..])].concat(),
            ["run"],
            PREFIX,
        );
        let figures = plan.measures.iter().filter(|measure| !measure.is_counter).map(|measure| measure.name.as_str());
        let of_points = &OF_POINTS[..if plan.is_paired() { 12 } else { 9 }];
        let trajectories = || create(TRAJECTORIES, after_run(["time"].into_iter().chain(counters())));
        let tables = model.tables().iter().filter(|_| plan.keep.tables).map(|table| {
            create(
                &format!("{TABLES}/{}", table.name),
                after_run(table.columns.iter().map(|column| column.name.as_str())),
            )
        });
        Ok(Self {
            plan,
            runs: create(RUNS, extended(of_runs, figures, "statistic_"))?,
            counters: create(COUNTERS, extended([params.clone(), owned(&OF_COUNTERS)].concat(), QUANTILES, PREFIX))?,
            points: create(POINTS, [varied(&OF_POINTS), owned(of_points)].concat())?,
            trajectories: plan.keep.counters.then(trajectories).transpose()?,
            tables: tables.collect::<Result<_, _>>()?,
            times: Vec::new(),
            buffer: Vec::new(),
        })
    }

    /// Writes all that is kept of the run with this row number. `labels` are the cells of its point's parameters.
    pub(super) fn write_run(
        &mut self,
        labels: &[String],
        number: u64,
        (seed, outcome): &RunOutcome,
    ) -> Result<(), String> {
        let (width, number, mut cells) = (self.plan.first.model.counters().len(), number.to_string(), labels.to_vec());
        cells.push(seed.to_string());
        match outcome {
            Ok(run) => {
                cells.push(format!("{:032x}", run.digest));
                cells.extend(run.finals.iter().map(i64::to_string).chain([
                    run.reason.name().into(),
                    real(run.time),
                    String::new(),
                ]));
                self.write_kept(&number, run)?;
            }
            Err(error) => cells.extend(vec![String::new(); 1 + width].into_iter().chain([
                "failed".into(),
                String::new(),
                text(error),
            ])),
        }
        let figures = (width..self.plan.measures.len())
            .map(|measure| optional(outcome.as_ref().ok().and_then(|run| run.measure(measure))));
        self.runs.write(cells.into_iter().chain([number]).chain(figures))
    }

    fn write_kept(&mut self, number: &str, run: &FinishedRun) -> Result<(), String> {
        let Self { trajectories, tables, times, buffer, .. } = self;
        let put = |buffer: &mut Vec<u8>, parts: &[&str]| {
            parts.iter().for_each(|part| buffer.extend_from_slice(part.as_bytes()))
        };
        if let Some(sheet) = trajectories {
            buffer.clear();
            for (index, time) in run.times().enumerate() {
                if times.get(index).is_none_or(|(known, _)| *known != time) {
                    times.splice(index.., [(time, real(time))]);
                }
                put(buffer, &[number, ",", &times[index].1]);
                run.row(index).iter().for_each(|&value| put(buffer, &[",", itoa::Buffer::new().format(value)]));
                buffer.push(b'\n');
            }
            sheet.write_encoded(buffer)?;
        }
        for (sheet, table) in tables.iter_mut().zip(&run.tables) {
            buffer.clear();
            table.rows().for_each(|row| put(buffer, &[number, ",", row]));
            sheet.write_encoded(buffer)?;
        }
        Ok(())
    }

    /// Writes each counter's spread over the `runs` of a point that have reached this time.
    pub(super) fn write_spreads(
        &mut self,
        labels: &[String],
        time: f64,
        runs: u64,
        spreads: &[Spread],
    ) -> Result<(), String> {
        let (time, runs) = (real(time), runs.to_string());
        for (counter, &Spread { mean, sd, quantiles }) in self.plan.first.model.counters().iter().zip(spreads) {
            let (name, mean, sd) = (text(&counter.name), real(mean), optional(sd));
            let quantiles = quantiles.map(|all| all.map(real)).unwrap_or_default();
            self.counters.write(labels.iter().chain([&time, &name, &mean, &sd, &runs]).chain(&quantiles))?;
        }
        Ok(())
    }

    /// Writes a point's finding for each measure.
    pub(super) fn write_findings(&mut self, labels: &[String], findings: &[Finding]) -> Result<(), String> {
        for (measure, Finding { runs, estimate, quantiles, difference }) in self.plan.measures.iter().zip(findings) {
            let [(low, high), (least, most)] = [estimate, difference].map(|of| of.and_then(|of| of.interval()).unzip());
            let own = [estimate.map(|estimate| estimate.mean), estimate.and_then(|estimate| estimate.sd), low, high];
            let paired = [difference.map(|difference| difference.mean), least, most]
                .into_iter()
                .filter(|_| self.plan.is_paired());
            let figures =
                own.into_iter().chain(quantiles.map_or([None; 3], |all| all.map(Some))).chain(paired).map(optional);
            self.points.write(labels.iter().cloned().chain([text(&measure.name), runs.to_string()]).chain(figures))?;
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<(), String> {
        let kept = self.trajectories.iter_mut().chain(&mut self.tables);
        kept.chain([&mut self.runs, &mut self.counters, &mut self.points]).try_for_each(Sheet::flush)
    }
}
