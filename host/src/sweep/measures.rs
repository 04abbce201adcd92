//! A sweep's *measures*, which are the numbers that each run ends with, and the precision that is wanted of them.

use crate::Error;
use crate::kernel::Model;
use crate::statistics::{Sample, StatisticSummary};
use crate::wording::hint;

/// The fewest runs at which a precision is tested. The spread of fewer is too uncertain.
pub(super) const FIRST_TEST: u64 = 30;

/// A final counter, or a figure of a statistic.
pub(super) struct Measure {
    pub(super) name: String,
    pub(super) doc: &'static str,
    pub(super) is_counter: bool,
    /// Whether the report shows the measure even if no precision is wanted of it.
    pub(super) is_headline: bool,
}

/// A name for a new column or measure, with a prefix for as long as the name is taken.
pub(super) fn unique(name: &str, prefix: &str, is_taken: impl Fn(&str) -> bool) -> String {
    std::iter::successors(Some(name.to_owned()), |name| Some(format!("{prefix}{name}")))
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

/// A model's measures: its counters, and then the figures of each statistic.
pub(super) fn measures(model: &Model) -> Vec<Measure> {
    let counters = model.counters().iter().map(|counter| (counter.name.to_string(), counter.doc.as_str()));
    let mut all: Vec<Measure> =
        counters.map(|(name, doc)| Measure { name, doc, is_counter: true, is_headline: true }).collect();
    for statistic in model.statistics() {
        for figure in StatisticSummary::FIGURES {
            let is_taken = |name: &str| all.iter().any(|measure| measure.name == name);
            let name = unique(&format!("{}_{figure}", statistic.name), "statistic_", is_taken);
            let is_headline = figure == "mean" || (figure == "p95" && !statistic.is_level);
            all.push(Measure { name, doc: statistic.doc.as_str(), is_counter: false, is_headline });
        }
    }
    all
}

/// One `--precision`.
pub(super) struct Precision {
    /// The measure's index.
    pub(super) measure: usize,
    /// The share of the mean that half the interval may be.
    pub(super) share: f64,
}

impl Precision {
    pub(super) fn parse(text: &str, measures: &[Measure]) -> Result<Self, Error> {
        let refuse = |problem: &str| Error::Input(format!("--precision {text}: {problem}"));
        let usage = || refuse("expected a measure and a share above 0 and below 1, such as recovered=0.02");
        let (name, share) = text.split_once('=').map(|(name, share)| (name.trim(), share.trim())).ok_or_else(usage)?;
        let share = match share.strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|percent: f64| percent / 100.0),
            None => share.parse(),
        };
        let share = share.ok().filter(|&share| share > 0.0 && share < 1.0).ok_or_else(usage)?;
        let names = || measures.iter().map(|measure| measure.name.as_str());
        let unknown = || refuse(&format!("the model has no measure called {name}; {}", hint(name, names())));
        Ok(Self { measure: names().position(|known| known == name).ok_or_else(unknown)?, share })
    }

    /// Whether the samples of a point's measures have this precision.
    pub(super) fn is_reached(&self, samples: &[Sample]) -> bool {
        let moments = samples[self.measure].moments;
        let margin_and_mean = moments.estimate().and_then(|estimate| Some((estimate.margin?, estimate.mean)));
        moments.count >= FIRST_TEST && margin_and_mean.is_some_and(|(margin, mean)| margin <= self.share * mean.abs())
    }
}

/// The least count of runs from `runs` on at which precisions are tested: 30, 40, 50, 62, 77 and so on, each a quarter
/// above the last. Testing after every run would favour stopping at a spread that is small by chance.
pub(super) fn next_test(runs: u64) -> u64 {
    let mut count = FIRST_TEST;
    while count < runs {
        count += (count / 4).max(10);
    }
    count
}
