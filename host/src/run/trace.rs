//! The lines that `--trace` prints.

use warphost_sdk::abi::EntityId;

use crate::kernel::{Event, Model};

/// The trace's line for an event, such as `2.5 +1 entity 3: Arrival(Infected)`, where `+1` is the generation.
pub(super) fn event_line(event: &Event, model: &Model) -> String {
    let generation = match event.stamp().generation {
        0 => String::new(),
        generation => format!(" +{generation}"),
    };
    let timer = if event.timer().is_some() { "timer " } else { "" };
    format!("{}{generation} {}: {timer}{}", event.time, model.describe_entity(event.to), model.describe_event(event))
}

/// The line for what an entity has logged, such as `2.5 entity 3 logs: the queue is full`.
pub(super) fn log_line(time: f64, entity: EntityId, line: &str, model: &Model) -> String {
    format!("{time} {} logs: {line}", model.describe_entity(entity))
}
