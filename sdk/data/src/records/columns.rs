//! Reading a table whose header says which columns it has.

use super::number::DecimalMarks;
use crate::error::Error;
use crate::table::{Header, Row, Table};
use crate::text::Text;
use crate::wording::{count, quote};

/// How the cells under a heading are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// As they are.
    Text,
    /// As numbers, which may have a decimal comma or thousands separators. A cell that is no number stays as it is.
    Number,
}

/// A whole table as text, under the headings of its columns.
#[derive(Debug)]
#[non_exhaustive]
pub struct Columns {
    /// The heading of each column.
    pub headings: Vec<String>,
    /// Each row's line, counted from 1, and a cell for each heading. A number is spelled as Rust reads it.
    pub rows: Vec<(usize, Vec<String>)>,
    /// What was decided or skipped, one line each, to be shown to the user.
    pub notes: Vec<String>,
}

impl Columns {
    /// Reads a table. `kind` knows the headings that the caller expects, and the header is the row that has one of them.
    /// Failing that, it is the row that looks like a header, or else the first.
    ///
    /// # Errors
    ///
    /// If the file is empty, a row has too many cells, or the file leaves open what `1,234` means.
    pub fn read(text: &Text, kind: impl Fn(&str) -> Option<ColumnKind>) -> Result<Self, Error> {
        let is_header = |row: &Row| row.cells().any(|cell| kind(cell).is_some());
        let table = Table::new(text, |row| if is_header(row) { Header::Certain } else { Header::Unknown })?;
        let (mut rows, mut notes) = (table.rows(), [text.notes(), table.notes()].concat());
        // A table of one column has no shape by which its header could be told from a title.
        let header =
            table.header().or_else(|| table.sample().iter().find(|row| is_header(row)).or(table.sample().first()));
        let (top, headings) =
            header.map_or((0, Vec::new()), |row| (row.line(), row.cells().map(str::to_owned).collect()));
        let is_number: Vec<bool> = headings.iter().map(|heading| kind(heading) == Some(ColumnKind::Number)).collect();
        let (mut marks, mut read) = (DecimalMarks::default(), Vec::new());
        while let Some(row) = rows.next_row()? {
            if row.line() <= top {
                continue;
            } else if row.width() > headings.len() && !row.cell(headings.len()).starts_with('#') {
                let (cells, columns) = (count(row.width(), "cell"), count(headings.len(), "column"));
                let advice = format!("quote a cell that holds {}", table.delimiter().name());
                return Err(
                    text.bad_line(row.line(), format!("{cells} for {columns} ({advice}): {}", quote(row.source())))
                );
            }
            let cell = |(column, &is_number): (usize, &bool)| match row.cell(column) {
                // A whole number keeps its digits, which may be more than an `f64` has.
                cell if !is_number || cell.parse::<i128>().is_ok() => cell.to_owned(),
                cell => marks.parse(cell, "", row.line()).map_or_else(|| cell.to_owned(), |number| number.to_string()),
            };
            read.push((row.line(), is_number.iter().enumerate().map(cell).collect()));
        }
        if let Some(row) = rows.marked().first() {
            let problem = format!(
                "a row starts with an error or a comment's mark; quote it, or remove it: {}",
                quote(row.source())
            );
            return Err(text.bad_line(row.line(), problem));
        }
        notes.extend(rows.notes());
        notes.extend(marks.settle(text)?);
        Ok(Self { headings, rows: read, notes })
    }
}
