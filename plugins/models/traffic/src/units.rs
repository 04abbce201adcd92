//! What the numbers in a TNTP file mean, and whether that is believable.

use std::ops::RangeInclusive;

use warphost_data::tntp::Link;
use warphost_sdk::prelude::*;

const LENGTHS: [(&str, f64); 4] = [("m", 1.0), ("km", 1000.0), ("ft", 0.3048), ("mi", 1609.344)];
const TIMES: [(&str, f64); 3] = [("s", 1.0), ("min", 60.0), ("h", 3600.0)];
/// One metre a second, in km/h.
pub(crate) const KMH: f64 = 3.6;
/// The speed limits that are believable, in km/h.
const BELIEVABLE_SPEEDS: RangeInclusive<f64> = 3.0..=200.0;
/// The lengths that are believable for the median road, in metres.
const BELIEVABLE_LENGTHS: RangeInclusive<f64> = 5.0..=50_000.0;
/// The units are wrong if more than one road in this many has an absurd speed.
const ROADS_PER_ABSURD_SPEED: usize = 5;
/// The longest road that is allowed, in metres. Further along, a position is too coarse for a vehicle to creep.
const LONGEST_ROAD: f64 = 500_000.0;

/// Where speed limits come from.
#[derive(Clone, Copy)]
enum LimitSource {
    /// The free-flow times, in a unit of this many seconds.
    Times(f64),
    /// One limit, in metres a second.
    Limit(f64),
}

/// A file's units, as the user states them.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    metres: f64,
    limit_source: LimitSource,
}

fn look_up(param: &str, given: &str, units: &[(&str, f64)]) -> Result<f64, Error> {
    let names: Vec<&str> = units.iter().map(|unit| unit.0).collect();
    let unit = units.iter().find(|unit| unit.0.eq_ignore_ascii_case(given.trim()));
    Ok(unit.ok_or_else(|| format!("{param} must be one of {}, not {given:?}", names.join(", ")))?.1)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Units {
    pub(crate) fn new(length: Option<&str>, time: Option<&str>, speed_limit: Option<f64>) -> Result<Self, Error> {
        let length = length.ok_or("a TNTP file does not state its units: set length_unit to m, km, ft or mi")?;
        let metres = look_up("length_unit", length, &LENGTHS)?;
        let seconds = time.map(|time| look_up("time_unit", time, &TIMES)).transpose()?;
        let limit_source = speed_limit.map(|limit| LimitSource::Limit(limit / KMH)).or(seconds.map(LimitSource::Times));
        let lack = "a TNTP file does not state its units: set time_unit to s, min or h, or speed_limit in km/h";
        Ok(Self { metres, limit_source: limit_source.ok_or(lack)? })
    }

    pub(crate) fn needs_times(self) -> bool {
        matches!(self.limit_source, LimitSource::Times(_))
    }

    /// A link's length, in metres.
    pub(crate) fn length(self, link: &Link) -> f64 {
        link.length * self.metres
    }

    /// A link's speed limit, in metres a second.
    pub(crate) fn limit(self, link: &Link) -> f64 {
        match self.limit_source {
            LimitSource::Times(seconds) => self.length(link) / (link.free_flow_time * seconds),
            LimitSource::Limit(limit) => limit,
        }
    }

    fn absurd_speeds<'a>(self, roads: &'a [&Link]) -> Vec<&'a Link> {
        let is_absurd = |link: &&Link| self.needs_times() && !BELIEVABLE_SPEEDS.contains(&(self.limit(link) * KMH));
        roads.iter().copied().filter(is_absurd).collect()
    }

    fn median_length(self, roads: &[&Link]) -> f64 {
        median(roads.iter().map(|link| self.length(link)))
    }

    /// Fails if these units make the roads absurd, and gives notes if they only make them doubtful.
    pub(crate) fn check(self, file: &str, roads: &[&Link]) -> Result<Vec<String>, Error> {
        if roads.is_empty() {
            return Ok(vec![format!("{file}: no link has both a length and a free-flow time, so all are connectors")]);
        }
        let (mut notes, absurd) = (Vec::new(), self.absurd_speeds(roads));
        if let Some(first) = absurd.first() {
            let (least, most) = BELIEVABLE_SPEEDS.into_inner();
            let finding = format!(
                "{file}: by length_unit and time_unit, {} of {} roads have an absurd speed, outside {least} to {most} \
                 km/h (line {} has {:.2}, and the median road {:.2})",
                absurd.len(),
                roads.len(),
                first.line,
                self.limit(first) * KMH,
                median(roads.iter().map(|link| self.limit(link) * KMH)),
            );
            if absurd.len() * ROADS_PER_ABSURD_SPEED > roads.len() {
                return Err(format!("{finding}; {}", advice(roads)).into());
            }
            notes.push(format!("{finding}; they are driven so unless speed_limit is set"));
        }
        if let Some(link) = roads.iter().find(|link| self.length(link) > LONGEST_ROAD) {
            let (line, length, most) = (link.line, self.length(link) / 1000.0, LONGEST_ROAD / 1000.0);
            let problem = format!("the road is {length:.0} km long, and may be {most} at most; is length_unit right?");
            return Err(format!("{file}, line {line}: {problem}").into());
        }
        let length = self.median_length(roads);
        if !BELIEVABLE_LENGTHS.contains(&length) {
            notes.push(format!("{file}: the median road is {length:.2} m long; is length_unit right?"));
        }
        Ok(notes)
    }
}

/// Names the units that would make all but one road in a hundred believable.
fn advice(roads: &[&Link]) -> String {
    let mut fitting = Vec::new();
    for ((length, metres), (time, seconds)) in LENGTHS.into_iter().flat_map(|length| TIMES.map(|time| (length, time))) {
        let units = Units { metres, limit_source: LimitSource::Times(seconds) };
        if units.absurd_speeds(roads).len() * 100 <= roads.len()
            && BELIEVABLE_LENGTHS.contains(&units.median_length(roads))
        {
            fitting.push(format!("length_unit={length} time_unit={time}"));
        }
    }
    if fitting.is_empty() {
        "its times fit no unit, so set speed_limit".into()
    } else {
        format!("try {}, or set speed_limit", fitting.join(", or "))
    }
}
