//! Finds the column of each field.

use crate::error::Error;
use crate::network::names::{is_row_index, key};
use crate::table::{Delimiter, Header, Row, Table};
use crate::wording::{count, nearest, quote};

/// A column that a reader of [`Records`](super::Records) needs.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    names: &'static [&'static str],
    pub(super) unit: &'static str,
}

impl Field {
    /// A column of labels, with the names that its header may have. The first name is used in messages, and an earlier
    /// name wins over a later one. Case, spaces and punctuation do not matter.
    pub const fn label(names: &'static [&'static str]) -> Self {
        Self::number(names, "")
    }

    /// A column of numbers, with `names` as for [`Field::label`]. The header may add the unit, as in `delay (ms)` and
    /// `delay_ms`.
    pub const fn number(names: &'static [&'static str], unit: &'static str) -> Self {
        assert!(!names.is_empty(), "a field needs a name");
        Self { names, unit }
    }

    pub(super) fn name(&self) -> &'static str {
        self.names[0]
    }

    /// The columns that have the earliest of this field's names that occurs in the header.
    fn columns(&self, header: &Row) -> Vec<usize> {
        let keys: Vec<String> = header.cells().map(key).collect();
        let named = |name: &&str| -> Vec<usize> {
            let spellings = [key(name), key(name) + &key(self.unit)];
            (0..keys.len()).filter(|&column| spellings.contains(&keys[column])).collect()
        };
        self.names.iter().map(named).find(|columns| !columns.is_empty()).unwrap_or_default()
    }
}

pub(super) fn recognise(row: &Row, fields: &[Field]) -> Header {
    match fields.iter().filter(|field| !field.columns(row).is_empty()).count() {
        named if named == fields.len() => Header::Certain,
        named if 2 * named > fields.len() => Header::Likely,
        _ => Header::Unknown,
    }
}

/// Each field's column, and how many columns there are.
pub(super) fn locate(table: &Table, fields: &[Field], notes: &mut Vec<String>) -> Result<(Vec<usize>, usize), Error> {
    let wanted = fields.iter().map(Field::name).collect::<Vec<_>>().join(", ");
    let Some(header) = table.header().cloned().or_else(|| commented_header(table, fields, notes)) else {
        if table.width() != fields.len() {
            let problem = format!("{} and no header; the columns needed are {wanted}", count(table.width(), "column"));
            return Err(table.text().bad_line(table.sample().first().map_or(1, Row::line), problem));
        }
        notes.push(format!("found no header, and took the columns for {wanted}"));
        return Ok(((0..fields.len()).collect(), fields.len()));
    };

    let locate = |field: &Field| match field.columns(&header)[..] {
        [column] => Ok(column),
        [] => Err(format!("{}; the columns needed are {wanted}", absence(field, &header))),
        [a, b, ..] => Err(format!("columns {} and {} are both the {}; rename one", a + 1, b + 1, field.name())),
    };
    let columns: Result<Vec<usize>, _> = fields.iter().map(locate).collect();
    let columns = columns.map_err(|problem| table.text().bad_line(header.line(), problem))?;
    let others = header.cells().enumerate().filter(|(column, name)| !columns.contains(column) && !is_row_index(name));
    notes.extend(others.map(|(_, name)| format!("ignored the column {}", quote(name))));
    Ok((columns, header.width()))
}

/// Finds a header among the comments above the data, where NumPy and NEST write the names of the columns.
fn commented_header<'a>(table: &Table<'a>, fields: &[Field], notes: &mut Vec<String>) -> Option<Row<'a>> {
    let delimiters = [table.delimiter(), Delimiter::Comma, Delimiter::Blanks];
    let mut rows = table.comments().rev().flat_map(|(line, text)| delimiters.map(|by| Row::parse(text, line, by)));
    let header = rows.find(|row| row.width() == table.width() && recognise(row, fields) != Header::Unknown)?;
    notes.push(format!("took the comment on line {} as the header: {}", header.line(), quote(header.source())));
    Some(header)
}

/// A message that says that a field has no column, and which column may have been meant.
fn absence(field: &Field, header: &Row) -> String {
    let name = field.name();
    let longer = header.cells().find(|cell| !field.unit.is_empty() && key(cell).starts_with(&key(name)));
    match (nearest(name, header.cells()), longer) {
        (_, Some(cell)) => format!("no column is the {name} in {}, though one is {}", field.unit, quote(cell)),
        (Some(cell), _) => format!("no column is the {name}, though one is {}", quote(cell)),
        (None, None) => format!("no column is the {name} in {}", quote(header.source())),
    }
}
