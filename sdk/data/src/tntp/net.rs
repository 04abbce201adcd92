//! The links of a road network: `*_net.tntp`.

use std::collections::BTreeMap;
use std::path::Path;

use super::sections::{Line, Sections, letters};
use crate::error::Error;
use crate::text::Text;
use crate::wording::{LineCount, count, quote};

/// For each column that is read, in the usual order, how its heading may start.
const HEADINGS: [&[&str]; 5] = [
    &["init", "tail", "from", "anode"],
    &["term", "head", "to", "bnode"],
    &["cap"],
    &["len", "dist"],
    &["freeflowt", "fft", "ftime"],
];

/// A one-way link, in the units of its file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The node at which the link starts.
    pub from: u32,
    /// The node at which the link ends.
    pub to: u32,
    /// How many vehicles the link can carry, usually per hour.
    pub capacity: f64,
    /// The link's length, or 0 if the file gives none.
    pub length: f64,
    /// The time to cross the link when it is empty, or 0 if the file gives none.
    pub free_flow_time: f64,
    /// The link's line in the file, counted from 1.
    pub line: usize,
}

/// A road network.
#[derive(Clone, Debug)]
pub struct Net {
    /// A route may start or end at a node numbered below this, but not pass through it. The value is 0 if the file does
    /// not say.
    pub first_thru_node: u32,
    /// At least one link, in the order of the file. Repeats are kept.
    pub links: Vec<Link>,
    /// What the reader decided or doubts, one line each, to be shown to the user.
    pub notes: Vec<String>,
}

impl Net {
    /// Reads a file whose rows start with two nodes, a capacity, a length and a free-flow time. A header that names all
    /// five may give them another order.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a bad line or no link.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = Text::read(path)?;
        let mut notes = text.notes().to_vec();
        let mut sections = Sections::of(&text)?;
        sections.skip_headings();
        sections.expect_rows("has no links")?;
        let width = usual_width(&sections.rows);
        let named = sections.comments.iter().rev().find_map(|&header| named_columns(header, width));
        let columns = named.unwrap_or([0, 1, 2, 3, 4]);

        let (mut links, mut blanks, mut narrow) = (Vec::new(), LineCount::default(), LineCount::default());
        for &row in &sections.rows {
            let cells = cells(row, width);
            if cells.first().is_some_and(|word| word.eq_ignore_ascii_case("origin")) {
                return Err(row.error("this looks like a file of trips, not of links"));
            }
            let [Some(from), Some(to), Some(capacity), Some(length), Some(time)] = columns.map(|at| cells.get(at))
            else {
                return Err(row.error(format!(
                    "a link needs two nodes, a capacity, a length and a free-flow time, between spaces or tabs, but {} \
                     has {}",
                    quote(row.text.trim()),
                    count(cells.len(), "field")
                )));
            };
            if length.is_empty() || time.is_empty() {
                blanks.add(row.number);
            } else if cells.len() < width {
                narrow.add(row.number);
            }
            let or_none = |what, cell: &str| if cell.is_empty() { Ok(0.0) } else { row.amount(what, cell) };
            links.push(Link {
                from: row.whole("first node", from)?,
                to: row.whole("second node", to)?,
                capacity: row.amount("capacity", capacity)?,
                length: or_none("length", length)?,
                free_flow_time: or_none("free-flow time", time)?,
                line: row.number,
            });
        }

        notes.extend(blanks.lines().map(|lines| format!("took a blank length or free-flow time for 0 on {lines}")));
        notes.extend(narrow.lines().map(|lines| format!("took the fields missing on {lines} to be the last ones")));
        if let Some(stated) = sections.tag("NUMBER OF LINKS", Line::whole)?
            && stated as usize != links.len()
        {
            notes.push(format!("<NUMBER OF LINKS> is {stated}, but the file has {}", count(links.len(), "link")));
        }
        let first_thru_node = sections.tag("FIRST THRU NODE", Line::whole)?.unwrap_or_else(|| {
            notes.push("there is no <FIRST THRU NODE>, so routes may pass through every node".into());
            0
        });
        Ok(Self { first_thru_node, links, notes })
    }
}

/// How many fields most rows have.
fn usual_width(rows: &[Line]) -> usize {
    let mut widths = BTreeMap::new();
    rows.iter().for_each(|row| *widths.entry(row.fields().count()).or_insert(0) += 1);
    widths.into_iter().max_by_key(|&(_, rows)| rows).map_or(0, |(width, _)| width)
}

fn between_tabs(line: Line<'_>) -> Vec<&str> {
    line.text.trim().trim_end_matches(';').trim_end().split('\t').map(str::trim).collect()
}

/// A row's fields. Each tab separates a field only where that explains a short row, since files also pad with tabs.
fn cells(row: Line<'_>, width: usize) -> Vec<&str> {
    let fields: Vec<&str> = row.fields().collect();
    let tabbed = (fields.len() < width).then(|| between_tabs(row));
    tabbed.filter(|cells| cells.len() == width).unwrap_or(fields)
}

/// The indices of the five columns that are read, if the header has a name for each field and names all five.
fn named_columns(header: Line, width: usize) -> Option<[usize; 5]> {
    let names = [between_tabs(header), header.fields().collect()].into_iter().find(|names| names.len() == width)?;
    let names: Vec<String> = names.into_iter().map(letters).collect();
    let mut columns = [0; 5];
    for (column, starts) in columns.iter_mut().zip(HEADINGS) {
        let fits = |name: &String| !name.starts_with("toll") && starts.iter().any(|start| name.starts_with(start));
        *column = names.iter().position(fits)?;
    }
    Some(columns)
}
