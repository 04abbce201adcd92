//! Which events `--trace` shows.

use std::ops::RangeInclusive;

use clap::Args;
use warphost_sdk::abi::{EntityId, RegionId};

use super::parse;
use crate::kernel::{Model, TraceFilter};

/// Which committed events are shown. Any filter turns the trace on.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub struct TraceSettings {
    /// Print each committed event, on standard output (with --json, on standard error)
    #[arg(long)]
    pub trace: bool,

    /// Trace only these: an entity's number, REGION:SEAT, or REGION: for a whole region; with commas, or repeated
    #[arg(long, value_name = "ENTITY")]
    pub trace_entity: Vec<String>,

    /// Trace only from this time on
    #[arg(long, value_name = "T", value_parser = parse::time, allow_negative_numbers = true)]
    pub trace_from: Option<f64>,

    /// Trace only up to and including this time
    #[arg(long, value_name = "T", value_parser = parse::time, allow_negative_numbers = true)]
    pub trace_until: Option<f64>,
}

impl TraceSettings {
    /// These settings, with the missing ones taken from `fallback`.
    pub(super) fn or(self, fallback: Self) -> Self {
        Self {
            trace: self.trace || fallback.trace,
            trace_entity: if self.trace_entity.is_empty() { fallback.trace_entity } else { self.trace_entity },
            trace_from: self.trace_from.or(fallback.trace_from),
            trace_until: self.trace_until.or(fallback.trace_until),
        }
    }

    /// The filter that these settings make for a model, or `None` if the trace is off.
    pub(super) fn filter(&self, model: &Model) -> Result<Option<TraceFilter>, String> {
        let times = self.trace_from.unwrap_or(0.0)..=self.trace_until.unwrap_or(f64::INFINITY);
        if times.is_empty() {
            return Err(format!("--trace-from {} is after --trace-until {}", times.start(), times.end()));
        }
        let named = self.trace_entity.iter().flat_map(|list| list.split(',')).map(str::trim);
        let entities =
            named.map(|text| entities(text, model).map_err(|problem| format!("--trace-entity {text}: {problem}")));
        let filter = TraceFilter { times, entities: entities.collect::<Result<_, _>>()? };
        Ok((*self != Self::default()).then_some(filter))
    }
}

/// The entities that one item of `--trace-entity` names.
fn entities(text: &str, model: &Model) -> Result<RangeInclusive<EntityId>, String> {
    let number = |text: &str| text.parse::<u32>().map_err(|_| "expected a number, REGION:SEAT or REGION:");
    let Some((region, seat)) = text.split_once(':') else {
        let missing = || format!("the entities are numbered from 0 to {}", model.entities() - 1);
        return model.address(number(text)?).map(|entity| entity..=entity).ok_or_else(missing);
    };
    let region = RegionId(number(region)?);
    if region.0 >= model.regions() {
        return Err(format!("the regions are numbered from 0 to {}", model.regions() - 1));
    }
    let (first, last) = if seat.is_empty() { (0, u32::MAX) } else { (number(seat)?, number(seat)?) };
    Ok(region.seat(first)..=region.seat(last))
}
