//! Tells titles and the header from the data below them.

use super::split::Row;
use super::{Delimiter, is_number, usual_width};
use crate::label;

/// How many rows at the top of a file are searched for a header or the first row of data.
const MAX_TITLE_ROWS: usize = 20;
/// This many rows of numbers make a word above them a title rather than a label.
const CONVINCING_ROWS: usize = 8;

/// How much a row looks like a header to the reader of a table, going by its names alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// The names say nothing. The row is still the header if it has words where the rows below have numbers.
    Unknown,
    /// The names are usual for columns. The row is the header unless the data has such cells too.
    Likely,
    /// The user named these columns.
    Certain,
}

/// The indices of the header and of the first row of data among a file's first rows. Rows before both are titles.
pub(super) struct Top {
    pub(super) header: Option<usize>,
    pub(super) data: usize,
}

pub(super) fn find(rows: &[Row], delimiter: Delimiter, recognise: impl Fn(&Row) -> Header) -> Top {
    let could_be_title = |row: &&Row| !row.cells().all(|cell| cell.is_empty() || is_number(cell));
    let candidates = rows.iter().take(MAX_TITLE_ROWS).take_while(could_be_title).count();
    let named = (0..candidates).find(|&index| {
        spans(&rows[index], &rows[index + 1..], delimiter)
            && match recognise(&rows[index]) {
                Header::Unknown => false,
                Header::Likely => !resembles_data(rows, index),
                Header::Certain => true,
            }
    });
    if let Some(index) = named {
        return Top { header: Some(index), data: index + 1 };
    }
    let mut data = 0;
    while data < candidates && stands_apart(&rows[data], &rows[data + 1..], delimiter) {
        data += 1;
    }
    if is_numbered_header(&rows[data..]) {
        return Top { header: Some(data), data: data + 1 };
    }
    let header = data.checked_sub(1).filter(|&last| {
        let (row, below) = (&rows[last], &rows[data..]);
        // R quotes its header, and leaves the column of row names out of it.
        let named_columns = row.full_width() + usize::from(row.source().starts_with('"'));
        spans(row, below, delimiter)
            && !row.cells().any(is_number)
            && (delimiter != Delimiter::Blanks || named_columns >= usual_width(below.iter().map(Row::width)))
    });
    Top { header, data }
}

/// Whether `row` could name the columns below. Blanks split a sentence too, so with blanks as the delimiter the widths
/// must agree.
fn spans(row: &Row, below: &[Row], delimiter: Delimiter) -> bool {
    let agrees = |other: &Row| other.width() == row.width() || other.width() == row.width() + 1;
    row.width() > 1 && (delimiter != Delimiter::Blanks || below.is_empty() || below.iter().any(agrees))
}

/// Whether a row of likely names, such as `i,j` or `node1,node2`, is really a row of data among labels of that sort.
fn resembles_data(rows: &[Row], index: usize) -> bool {
    let row = &rows[index];
    if words_above_numbers(row, &rows[index + 1..]) {
        return false;
    }
    let stem = |cell: &str| cell.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let numbered_alike = |name: &str, cell: &str| {
        stem(name) < name.len() && stem(cell) < cell.len() && name[..stem(name)] == cell[..stem(cell)]
    };
    let letters = row.cells().all(|name| name.chars().count() == 1);
    let follows_data = index > 0 && rows[index - 1].width() == row.width();
    let others = rows.iter().filter(|other| !other.cells().eq(row.cells())).flat_map(Row::cells);
    let in_data = |name: &str| others.clone().any(|cell| cell == name || numbered_alike(name, cell));
    (letters && follows_data) || row.cells().take(2).any(|name| (letters || row.width() == 2) && in_data(name))
}

/// Whether `row` is a title or a header, going by its shape alone.
fn stands_apart(row: &Row, below: &[Row], delimiter: Delimiter) -> bool {
    let width = usual_width(below.iter().map(Row::width));
    if width < 2 {
        return false;
    }
    let filled = row.cells().filter(|cell| !cell.is_empty()).count();
    let is_word = |cell: &&str| !cell.is_empty() && !is_number(cell);
    let recurs = row.cells().filter(is_word).any(|word| {
        below.iter().any(|other| {
            other.width() == width && other.cells().any(|cell| cell == word) && other.source() != row.source()
        })
    });
    let spaced_comma = |row: &Row| row.source().contains(", ") && !row.source().contains('"');
    let sentence = !is_number(row.cell(0))
        && match delimiter {
            Delimiter::Blanks => row.width() != width,
            Delimiter::Comma => spaced_comma(row) && below.len() > 1 && !below.iter().any(spaced_comma),
            _ => false,
        };
    let only_numbers_below = below.len() >= CONVINCING_ROWS && below[1..].iter().flat_map(Row::cells).all(is_number);
    let odd_word = delimiter == Delimiter::Blanks && only_numbers_below && !is_number(row.cell(0));
    !recurs && (filled == 1 || sentence || odd_word || words_above_numbers(row, below))
}

/// Whether `row` has no number, and has a word on top of a column of numbers.
fn words_above_numbers(row: &Row, below: &[Row]) -> bool {
    let numeric = |column: usize| {
        let cells = below.iter().map(|other| other.cell(column)).filter(|cell| !label::is_missing(cell));
        let numbers = cells.clone().filter(|cell| is_number(cell)).count();
        // More titles may come before the numbers start.
        let body = cells.clone().skip_while(|cell| !is_number(cell)).count();
        numbers > 0 && 3 * numbers >= 2 * cells.count() && 10 * numbers >= 9 * body
    };
    !row.cells().any(is_number)
        && (0..row.width()).any(|column| !label::is_missing(row.cell(column)) && numeric(column))
}

/// Whether the first row is like `,0,1`, which pandas writes above an index and columns that have no names.
fn is_numbered_header(rows: &[Row]) -> bool {
    let [first, second, ..] = rows else { return false };
    let counts_up = first.cells().skip(1).zip(0..).all(|(cell, number)| cell.parse::<u32>() == Ok(number));
    first.width() > 2 && first.cell(0).is_empty() && counts_up && !second.cell(0).is_empty()
}
