//! The demand between zones: `*_trips.tntp`.

use std::path::Path;

use super::sections::{Line, Sections};
use crate::error::Error;
use crate::text::Text;
use crate::wording::{LineCount, quote};

/// How far the sum of the flows may be from the stated total without a note, as a share of that total. Files round
/// both.
const TOTAL_TOLERANCE: f64 = 1e-3;

/// The trips from one node to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// The node at which the trips start.
    pub origin: u32,
    /// The node at which the trips end, which may be the origin.
    pub destination: u32,
    /// How many trips there are: above zero, and not always whole.
    pub trips: f64,
    /// The line on which the pair first appears in the file, counted from 1.
    pub line: usize,
}

/// A table of origins and destinations.
#[derive(Clone, Debug)]
pub struct Trips {
    /// One flow for each pair that has trips, by origin and then by destination.
    pub flows: Vec<Flow>,
    /// What the reader decided or doubts, one line each, to be shown to the user.
    pub notes: Vec<String>,
}

impl Trips {
    /// Reads a file in which each `Origin 1` is followed by entries such as `2 : 13.5;`. Repeats of a pair add up.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a bad line or no origin.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = Text::read(path)?;
        let mut notes = text.notes().to_vec();
        let sections = Sections::of(&text)?;
        sections.expect_rows("has no origins")?;
        let (mut flows, mut origin) = (Vec::new(), None);
        for &row in &sections.rows {
            read_row(row, &mut origin, &mut flows)?;
        }

        flows.sort_by_key(|flow| (flow.origin, flow.destination));
        let mut repeats = LineCount::default();
        flows.dedup_by(|later, first| {
            let is_repeat = (later.origin, later.destination) == (first.origin, first.destination);
            if is_repeat {
                first.trips += later.trips;
                repeats.add(later.line);
            }
            is_repeat
        });
        notes.extend(repeats.lines().map(|lines| format!("added up the flows of a pair that is repeated on {lines}")));
        let total = flows.iter().fold(0.0, |sum, flow| sum + flow.trips);
        if let Some(stated) = sections.tag("TOTAL OD FLOW", Line::amount)?
            && (stated - total).abs() > TOTAL_TOLERANCE * stated
        {
            notes.push(format!("<TOTAL OD FLOW> is {stated}, but the flows add up to {total:.2}"));
        }
        Ok(Self { flows, notes })
    }
}

fn read_row(row: Line, origin: &mut Option<u32>, flows: &mut Vec<Flow>) -> Result<(), Error> {
    let spaced = row.text.replace(':', " : ");
    let mut fields = row.with_text(&spaced).fields().peekable();
    while let Some(field) = fields.next() {
        if field.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("origin")) {
            let number = Some(&field[6..]).filter(|number| !number.is_empty());
            *origin = Some(row.whole("origin", number.or_else(|| fields.find(|&next| next != ":")).unwrap_or(""))?);
            fields.next_if_eq(&":");
            continue;
        }
        let Some(origin) = *origin else {
            return Err(
                row.error(format!("trips start with a line such as `Origin 1`, not {}", quote(row.text.trim())))
            );
        };
        let (Some(":"), Some(trips)) = (fields.next(), fields.next()) else {
            return Err(row.error(format!("expected an entry such as `2 : 13.5;` at {}", quote(field))));
        };
        let (destination, trips) = (row.whole("destination", field)?, row.amount("flow", trips)?);
        if trips > 0.0 {
            flows.push(Flow { origin, destination, trips, line: row.number });
        }
    }
    Ok(())
}
