//! Reading records from the rows of a file: labels and numbers in named columns.

mod columns;
mod fields;
mod number;
mod roster;

use std::borrow::Cow;

pub use columns::{ColumnKind, Columns};
pub use fields::Field;
use number::DecimalMarks;
pub use roster::Roster;

use crate::error::Error;
use crate::label;
use crate::table::{Row, Table};
use crate::text::Text;
use crate::wording::{LineCount, count, did_you_mean, quote};

/// A table in which each of some [`Field`]s has been given its column.
///
/// The header names the fields, in any order and among any other columns. A comment above the data can serve as the
/// header. With no header, the columns are taken to be the fields in order.
#[derive(Debug)]
pub struct Records<'a> {
    table: Table<'a>,
    fields: &'a [Field],
    /// Each field's column.
    columns: Vec<usize>,
    /// The most cells that a row may have.
    width: usize,
    notes: Vec<String>,
}

impl<'a> Records<'a> {
    /// Finds the layout of `text`, and the column of each field.
    ///
    /// # Errors
    ///
    /// If the file is empty, or a field has no column, more than one, or one in another unit.
    pub fn new(text: &'a Text, fields: &'a [Field]) -> Result<Self, Error> {
        let table = Table::new(text, |row| fields::recognise(row, fields))?;
        let mut notes = [text.notes(), table.notes()].concat();
        let (columns, width) = fields::locate(&table, fields, &mut notes)?;
        Ok(Self { table, fields, columns, width, notes })
    }

    /// Shows each record to `visit`. Returns what was decided or skipped, one line each, to be shown to the user.
    ///
    /// # Errors
    ///
    /// The first error from `visit`. Also fails if a row has too many cells, or if the file leaves open what `1,234`
    /// means.
    pub fn read<E: From<Error>>(
        mut self,
        mut visit: impl FnMut(&mut Record) -> Result<(), E>,
    ) -> Result<Vec<String>, E> {
        let (text, mut rows) = (self.table.text(), self.table.rows());
        let (mut seen, mut commented) = (Seen::default(), LineCount::default());
        if let Some(units) = self.table.sample().first().filter(|row| self.holds_units(row)) {
            self.notes.push(format!("skipped line {} as the units: {}", units.line(), quote(units.source())));
            rows.next_row()?;
        }
        while let Some(row) = rows.next_row()? {
            if row.width() > self.width && !row.cell(self.width).starts_with('#') {
                let (cells, delimiter) = (count(row.width(), "cell"), self.table.delimiter().name());
                let advice = format!("quote a cell that holds {delimiter}");
                let problem = format!("{cells} for {} columns ({advice}): {}", self.width, quote(row.source()));
                return Err(text.bad_line(row.line(), problem).into());
            }
            visit(&mut Record { records: &self, row, seen: &mut seen })?;
        }
        for row in rows.marked() {
            if label::is_missing(row.cell(0)) {
                let problem = format!("a spreadsheet error stands in place of a value: {}", quote(row.source()));
                return Err(text.bad_line(row.line(), problem).into());
            }
            commented.add(row.line());
        }
        self.notes.extend(rows.notes());
        self.notes.extend(seen.marks.settle(text)?);
        self.notes.extend(commented.lines().map(|lines| {
            format!("took the `#` or `%` that starts {lines} for a comment; quote a label that starts with one")
        }));
        Ok(self.notes)
    }

    /// Whether a row such as `,mV,[pA]` repeats the unit of each field that has one.
    fn holds_units(&self, row: &Row) -> bool {
        let mut measured = self.fields.iter().zip(&self.columns).filter(|(field, _)| !field.unit.is_empty()).peekable();
        measured.peek().is_some()
            && measured.all(|(field, &column)| row.cell(column).trim_matches(['(', ')', '[', ']']) == field.unit)
    }
}

/// What the rows read so far imply for reading the remaining rows.
#[derive(Debug, Default)]
struct Seen {
    marks: DecimalMarks,
    has_integer_label: bool,
}

/// One row of [`Records`]. A field is given by its place in the list of fields.
#[derive(Debug)]
pub struct Record<'r> {
    records: &'r Records<'r>,
    row: &'r Row<'r>,
    seen: &'r mut Seen,
}

impl<'r> Record<'r> {
    /// The line on which the record starts, counted from 1.
    pub fn line(&self) -> usize {
        self.row.line()
    }

    /// A label, in the one spelling that a [`Network`](crate::Network) would give it.
    ///
    /// # Errors
    ///
    /// If the cell is empty, or is a word such as `NA` or `Total` below numbers.
    pub fn label(&mut self, field: usize) -> Result<Cow<'r, str>, Error> {
        let label = label::normalise(self.cell(field)?);
        if self.seen.has_integer_label && (label::is_missing(&label) || label.eq_ignore_ascii_case("total")) {
            return Err(self.bad_cell(field, "stands in place of a number; remove the row"));
        }
        self.seen.has_integer_label |= label::is_integer(&label);
        Ok(label)
    }

    /// The number that a roster gives to a label.
    ///
    /// # Errors
    ///
    /// If the roster lacks the label. The error suggests a label that is nearly the same.
    pub fn find(&self, field: usize, roster: &Roster) -> Result<u32, Error> {
        let cell = self.cell(field)?;
        roster.number(cell).or_else(|| roster.number(&label::normalise(cell))).ok_or_else(|| {
            self.bad_cell(field, &format!("is not {}{}", roster.describe(), did_you_mean(roster.nearest(cell))))
        })
    }

    /// A finite number. It may have a decimal comma, thousands separators where they are plain to see, and its unit.
    ///
    /// # Errors
    ///
    /// If the cell holds anything else.
    pub fn number(&mut self, field: usize) -> Result<f64, Error> {
        let (cell, unit) = (self.cell(field)?, self.records.fields[field].unit);
        self.seen.marks.parse(cell, unit, self.row.line()).ok_or_else(|| {
            self.bad_cell(field, &format!("is not a number{}{unit}", if unit.is_empty() { "" } else { " of " }))
        })
    }

    /// An error that names the line, the field and its cell, and goes on with `problem`, such as "is negative".
    pub fn bad_cell(&self, field: usize, problem: &str) -> Error {
        let (name, cell) = (self.records.fields[field].name(), self.row.cell(self.records.columns[field]));
        self.records.table.text().bad_line(self.line(), format!("the {name} {} {problem}", quote(cell)))
    }

    fn cell(&self, field: usize) -> Result<&'r str, Error> {
        let cell = self.row.cell(self.records.columns[field]);
        if cell.is_empty() {
            let problem = format!("the {} is missing: {}", self.records.fields[field].name(), quote(self.row.source()));
            return Err(self.records.table.text().bad_line(self.line(), problem));
        }
        Ok(cell)
    }
}
