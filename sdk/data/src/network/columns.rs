//! Which two columns hold the ends of a pair.

use super::{likely, names};
use crate::error::{Error, ErrorKind};
use crate::table::{Delimiter, Header, Row, Table};
use crate::wording::{count, did_you_mean, nearest, quote};

/// The user's `network_columns`.
#[derive(Debug)]
pub(super) struct Request {
    given: String,
    columns: [Column; 2],
}

#[derive(Debug, PartialEq)]
enum Column {
    /// A column's index, counted from 0.
    Index(usize),
    Name(String),
}

impl Request {
    pub(super) fn parse(given: &str) -> Result<Self, ErrorKind> {
        let bad = |problem: &str| ErrorKind::BadColumns { given: given.to_owned(), problem: problem.to_owned() };
        let list = given.trim().trim_start_matches('[').trim_end_matches(']');
        let splits = [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Blanks].map(|at| Row::parse(list, 1, at));
        let row = splits.iter().find(|row| row.width() > 1).filter(|row| row.width() == 2 && !row.cell(0).is_empty());
        let row = row.ok_or_else(|| bad("it takes two column numbers or two header names, such as `2,3`"))?;
        let column = |cell: &str| match cell.parse::<isize>() {
            Ok(..=0) => Err(bad("columns are counted from 1")),
            Ok(number) => Ok(Column::Index(number.unsigned_abs() - 1)),
            Err(_) => Ok(Column::Name(cell.to_owned())),
        };
        let columns = [column(row.cell(0))?, column(row.cell(1))?];
        if columns[0] == columns[1] {
            return Err(bad("the two ends need different columns"));
        }
        Ok(Self { given: given.to_owned(), columns })
    }

    pub(super) fn is_first_two(&self) -> bool {
        self.columns.contains(&Column::Index(0)) && self.columns.contains(&Column::Index(1))
    }

    pub(super) fn misfit(&self, problem: impl Into<String>) -> ErrorKind {
        ErrorKind::BadColumns { given: self.given.clone(), problem: problem.into() }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().filter_map(|column| match column {
            Column::Name(name) => Some(name.as_str()),
            Column::Index(_) => None,
        })
    }

    fn is_named_in(&self, row: &Row) -> bool {
        self.names().count() > 0 && self.names().all(|name| !columns_named(row, name).is_empty())
    }

    fn resolve(&self, table: &Table) -> Result<[usize; 2], ErrorKind> {
        let comment = || comment_headers(table).find(|row| self.is_named_in(row));
        let header = table.header().cloned().or_else(comment);
        let first = header.as_ref().unwrap_or(&table.sample()[0]);
        let width = table.sample().iter().map(Row::width).fold(first.width(), usize::max);
        let shown = quote(first.source());
        let index = |column: &Column| match column {
            Column::Index(index) if *index < width => Ok(*index),
            Column::Index(_) => Err(self.misfit(format!("the file has {}: {shown}", count(width, "column")))),
            Column::Name(name) => match columns_named(first, name)[..] {
                [index] => Ok(index),
                [] => {
                    let hint = did_you_mean(nearest(name, first.cells()));
                    let place = if header.is_some() { "the header" } else { "the first row" };
                    Err(self.misfit(format!("{place}, {shown}, has no column named {}{hint}", quote(name))))
                }
                _ => Err(self.misfit(format!("several columns are named {}; give numbers instead", quote(name)))),
            },
        };
        let ends = [index(&self.columns[0])?, index(&self.columns[1])?];
        if ends[0] == ends[1] {
            return Err(self.misfit("the two ends need different columns"));
        }
        Ok(ends)
    }
}

/// The columns called exactly `name` or, failing that, called so apart from case and punctuation.
fn columns_named(header: &Row, name: &str) -> Vec<usize> {
    let matching = |test: &dyn Fn(&str) -> bool| (0..header.width()).filter(|&at| test(header.cell(at))).collect();
    let exact: Vec<usize> = matching(&|cell| cell == name);
    let key = names::key(name);
    if exact.is_empty() && !key.is_empty() { matching(&|cell| names::key(cell) == key) } else { exact }
}

/// How much `row` looks like the header of an edge list.
pub(super) fn recognise(row: &Row, request: Option<&Request>) -> Header {
    if request.is_some_and(|request| request.is_named_in(row)) {
        Header::Certain
    } else if !names::end_columns(row).is_empty() || names::all_usual(row) {
        Header::Likely
    } else {
        Header::Unknown
    }
}

/// The comments that could name the columns, as SNAP's `# FromNodeId ToNodeId` does, the nearest to the data first.
pub(super) fn comment_headers<'a>(table: &Table<'a>) -> impl Iterator<Item = Row<'a>> {
    table.comments().rev().flat_map(move |(line, comment)| {
        let names = comment.split_once(':').map_or(comment, |(_, names)| names);
        let splits = [table.delimiter(), Delimiter::Comma, Delimiter::Blanks].map(|at| Row::parse(names, line, at));
        // Two names may leave a weight unnamed; a longer comment of another width is prose.
        splits.into_iter().filter(move |row| row.width() == table.width() || row.width() == 2)
    })
}

/// The two columns of a table that hold the ends of a pair.
pub(super) struct Ends {
    /// The columns' indices, counted from 0.
    pub(super) columns: [usize; 2],
    /// The most cells that a row may have. More would mean that a label was split.
    pub(super) max_width: usize,
}

/// Finds the ends of a table that has at least one row of data.
pub(super) fn choose(
    table: &Table,
    request: Option<&Request>,
    konect: bool,
    notes: &mut Vec<String>,
) -> Result<Ends, Error> {
    let (text, sample) = (table.text(), table.sample());
    let first = table.header().unwrap_or(&sample[0]);
    if sample.iter().all(|row| row.full_width() < 2) {
        let found = quote(sample[0].source());
        let problem =
            format!("expected the two ends of a pair, parted by a space, tab, comma or semicolon, in {found}");
        return Err(text.bad_line(sample[0].line(), problem));
    }
    if let Some(request) = request {
        return Ok(Ends { columns: request.resolve(table).map_err(|kind| text.error(kind))?, max_width: usize::MAX });
    }
    if konect {
        return Ok(Ends { columns: [0, 1], max_width: usize::MAX });
    }

    let width = table.width().max(table.header().map_or(2, Row::full_width));
    let named = table.header().map(names::end_columns).unwrap_or_default();
    let columns = match named[..] {
        [columns] if !may_be_shifted(table) => Some(columns),
        [] => named_in_comment(table, notes).or_else(|| only_two(table, width)),
        _ => None,
    };
    let Some(columns) = columns else {
        let likely = if named.len() > 1 { named[0] } else { likely::ends(table) }.map(|column| column + 1);
        let shown = if first.width() < table.width() { &sample[0] } else { first };
        let kind = ErrorKind::AmbiguousColumns { row: shown.source().to_owned(), columns: width, likely };
        return Err(Error::new(text.path(), Some(shown.line()), kind));
    };
    if first.width().max(table.width()) > 2 {
        let [a, b] = columns.map(|column| column + 1);
        notes.push(format!("took columns {a} and {b} as the ends of a pair, and ignored the others"));
    }
    Ok(Ends { columns, max_width: width })
}

/// Whether the header has fewer cells than the rows in a way that may put its names above the wrong columns: the first
/// column could be row names, or labels could have been split at their spaces.
fn may_be_shifted(table: &Table) -> bool {
    let sample = table.sample();
    let distinct: foldhash::HashSet<&str> = sample.iter().map(|row| row.cell(0)).collect();
    let only_numbers = sample.iter().flat_map(Row::cells).all(crate::table::is_number);
    table.header().is_some_and(|header| header.full_width() < table.width())
        && (distinct.len() == sample.len() || !only_numbers)
}

fn named_in_comment(table: &Table, notes: &mut Vec<String>) -> Option<[usize; 2]> {
    if table.header().is_some() || table.width() <= 2 {
        return None;
    }
    comment_headers(table).find_map(|row| {
        let [columns] = names::end_columns(&row)[..] else { return None };
        notes.push(format!("took the comment on line {} as the header: {}", row.line(), quote(row.source().trim())));
        Some(columns)
    })
}

/// The two columns that remain, if two do, after leaving out empty columns, row numbers and NetworkX's dictionary of
/// attributes.
fn only_two(table: &Table, width: usize) -> Option<[usize; 2]> {
    if width == 2 {
        return Some([0, 1]);
    }
    let counts = |&column: &usize| {
        let index = column == 0 && table.header().is_some_and(|header| names::is_row_index(header.cell(0)));
        let void = |cell: &str| cell.is_empty() || (column == 2 && cell.starts_with('{') && cell.ends_with('}'));
        let named = table.header().is_some_and(|header| !header.cell(column).is_empty());
        !index && (named || !table.sample().iter().all(|row| void(row.cell(column))))
    };
    (0..width).filter(counts).collect::<Vec<_>>().try_into().ok()
}
