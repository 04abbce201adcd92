//! Describing how two executions of one step differ.

use warphost_sdk::abi::EntityId;

use crate::kernel::{Model, Outcome};
use crate::scenario::json;
use crate::wording::contrast;

fn lines(what: &str, expected: &str, found: &str) -> String {
    let (expected, found) = contrast(expected, found);
    format!("  {what}\n    expected  {expected}\n    found     {found}")
}

fn of_texts(what: &str, expected: String, found: String) -> Option<String> {
    (expected != found).then(|| lines(what, &expected, &found))
}

/// Describes the first part in which two encodings of an entity differ, if they differ. An encoding of `None` stands
/// for an entity that does not exist.
pub(super) fn of_entities(
    entity: EntityId,
    expected: Option<&[u8]>,
    found: Option<&[u8]>,
    model: &Model,
) -> Option<String> {
    if expected == found {
        return None;
    }
    let entity = model.describe_entity(entity);
    let (Some(expected), Some(found)) = (expected, found) else {
        return Some(format!("  {entity} exists in only one of the runs"));
    };
    let mut parts = model.describe_parts(expected).into_iter().zip(model.describe_parts(found));
    let ((part, expected_bytes, expected), (_, found_bytes, found)) =
        parts.find(|(expected, found)| expected.1 != found.1)?;
    let bytes = || {
        lines(
            &format!("the bytes of the {part} of {entity}"),
            &format!("{expected_bytes:02x?}"),
            &format!("{found_bytes:02x?}"),
        )
    };
    Some(of_texts(&format!("the {part} of {entity}"), expected, found).unwrap_or_else(bytes))
}

/// Describes the first difference between two outcomes of one step, if they differ.
pub(super) fn of_outcomes(expected: &Outcome, found: &Outcome, model: &Model) -> Option<String> {
    if expected == found {
        return None;
    }
    let list = |items: Vec<String>| if items.is_empty() { "none".to_owned() } else { items.join("; ") };
    let sent =
        |outcome: &Outcome| outcome.sends.iter().filter(|sent| sent.timer().is_none()).cloned().collect::<Vec<_>>();
    let messages = |outcome: &Outcome| {
        let describe = |sent: &crate::kernel::Event| {
            format!("{} to {} for time {}", model.describe_event(sent), model.describe_entity(sent.to), sent.time)
        };
        list(sent(outcome).iter().map(describe).collect())
    };
    let changes = |outcome: &Outcome| {
        let changed = model.counters().iter().zip(&outcome.changes).filter(|(_, change)| **change != 0);
        list(changed.map(|(counter, change)| format!("{} {change:+}", counter.name)).collect())
    };
    // Rows are compared as text, in which a NaN equals itself.
    let rows = |outcome: &Outcome| {
        let cells = |cells: &[_]| cells.iter().map(|cell| json(cell).to_string()).collect::<Vec<_>>().join(", ");
        let table = |index| {
            if index == Outcome::STATISTICS { "statistic" } else { model.tables()[index as usize].name.as_str() }
        };
        list(outcome.rows.iter().map(|row| format!("{}({})", table(row.table), cells(&row.cells))).collect())
    };
    let touched =
        |outcome: &Outcome| list(outcome.entities.iter().map(|&(entity, _)| model.describe_entity(entity)).collect());
    let mut entities = expected.entities.iter().zip(&found.entities);

    of_texts("the entities that it changed", touched(expected), touched(found))
        .or_else(|| {
            (sent(expected) != sent(found))
                .then(|| lines("the messages that it sent", &messages(expected), &messages(found)))
        })
        .or_else(|| {
            entities
                .find_map(|((entity, expected), (_, found))| of_entities(*entity, Some(expected), Some(found), model))
        })
        .or_else(|| of_texts("its changes of counters", changes(expected), changes(found)))
        .or_else(|| of_texts("its rows and observations", rows(expected), rows(found)))
}
