//! Splitting lines into cells.
//!
//! A CSV parser is not enough here: cells may be separated by runs of blanks, padded outside their quotes, or escaped
//! with backslashes, and a comment may hold an odd quote.

use std::borrow::Cow;

use super::Delimiter;

/// One row of a table. Its cells are trimmed and unquoted, and borrow from the text wherever they can.
#[derive(Clone, Debug, Default)]
pub struct Row<'a> {
    line: usize,
    source: &'a str,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> Row<'a> {
    /// The line on which the row starts, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The row as it is written in the file.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// The cell in `column`, counted from 0; empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The cells up to the last that is not empty.
    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells[..self.width()].iter().map(|cell| &**cell)
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of cells including any empty cells at the end.
    pub(crate) fn full_width(&self) -> usize {
        self.cells.len()
    }

    /// Splits `text`, a part of `line`, as one row.
    pub(crate) fn parse(text: &'a str, line: usize, delimiter: Delimiter) -> Self {
        let mut row = Self::default();
        Splitter { rest: text, line, delimiter }.split(&mut row);
        row
    }

    /// Moves the cells one column to the right.
    pub(super) fn indent(&mut self) {
        self.cells.insert(0, Cow::Borrowed(""));
    }
}

/// What a line turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Cells,
    /// A comment. The row has its source but no cells.
    Comment,
    /// The row's last cell opens a quote that nothing closes.
    UnclosedQuote,
}

/// A position in the text, between two rows.
#[derive(Clone, Debug)]
pub(super) struct Splitter<'a> {
    rest: &'a str,
    line: usize,
    delimiter: Delimiter,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(text: &'a str, delimiter: Delimiter) -> Self {
        Self { rest: text, line: 1, delimiter }
    }

    /// Reads the next line that is not blank into `row`.
    pub(super) fn advance(&mut self, row: &mut Row<'a>) -> Option<Line> {
        while !self.rest.is_empty() {
            // Files that were joined keep a byte-order mark at each seam.
            self.rest = self.rest.strip_prefix('\u{feff}').unwrap_or(self.rest);
            if is_comment(self.rest) {
                row.cells.clear();
                (row.line, row.source) = (self.line, first_line(self.rest).trim());
                self.finish_line();
                return Some(Line::Comment);
            }
            let line = self.split(row);
            if row.width() > 0 {
                return Some(line);
            }
        }
        None
    }

    fn split(&mut self, row: &mut Row<'a>) -> Line {
        let start = self.rest;
        let mut outcome = Line::Cells;
        row.cells.clear();
        row.line = self.line;
        loop {
            self.rest = self.skip_padding(self.rest);
            let cell = match (self.delimiter, self.rest.as_bytes()) {
                (Delimiter::Blanks, [] | [b'\n', ..] | [b'#'] | [b'#', b' ' | b'\t' | b'\n', ..]) => break,
                // NetworkX ends a row with a dictionary of attributes.
                (Delimiter::Blanks, [b'{', ..]) if row.cells.len() == 2 => self.take(first_line(self.rest).len()),
                (_, [b'"', ..]) => self.quoted(false).or_else(|| self.quoted(true)).unwrap_or_else(|| {
                    if !first_line(self.rest)[1..].contains('"') {
                        outcome = Line::UnclosedQuote;
                    }
                    self.bare()
                }),
                _ => self.bare(),
            };
            row.cells.push(cell);
            match self.rest.as_bytes() {
                [] | [b'\n', ..] => break,
                _ => self.rest = &self.rest[1..],
            }
        }
        row.source = &start[..start.len() - self.rest.len()];
        self.finish_line();
        outcome
    }

    fn finish_line(&mut self) {
        self.rest = self.rest.strip_prefix('\n').or_else(|| Some(self.rest.split_once('\n')?.1)).unwrap_or("");
        self.line += 1;
    }

    fn skip_padding(&self, text: &'a str) -> &'a str {
        let pads = |byte| byte == b' ' || (byte == b'\t' && self.delimiter != Delimiter::Tab);
        &text[text.bytes().take_while(|&byte| pads(byte)).count()..]
    }

    fn bare(&mut self) -> Cow<'a, str> {
        let [one, other] = self.delimiter.bytes();
        self.take(self.rest.bytes().take_while(|&byte| byte != one && byte != other && byte != b'\n').count())
    }

    fn take(&mut self, length: usize) -> Cow<'a, str> {
        let (cell, rest) = self.rest.split_at(length);
        self.rest = rest;
        Cow::Borrowed(trim(cell))
    }

    /// Takes a quoted cell, in which a quote is doubled or, as R writes it, follows a backslash. Takes nothing unless
    /// the closing quote ends the cell.
    fn quoted(&mut self, backslashes: bool) -> Option<Cow<'a, str>> {
        let escape = if backslashes { "\\\"" } else { "\"\"" };
        let body = &self.rest[1..];
        let (mut end, mut escaped) = (0, false);
        loop {
            end += memchr::memchr(b'"', &body.as_bytes()[end..])?;
            if backslashes && body[..end].ends_with('\\') {
                end += 1;
            } else if !backslashes && body[end..].starts_with(escape) {
                end += 2;
            } else {
                break;
            }
            escaped = true;
        }
        let after = &body[end + 1..];
        let after = if self.delimiter == Delimiter::Blanks { after } else { self.skip_padding(after) };
        if after.bytes().next().is_some_and(|byte| byte != b'\n' && !self.delimiter.bytes().contains(&byte)) {
            return None;
        }
        self.rest = after;
        self.line += body[..end].bytes().filter(|&byte| byte == b'\n').count();
        let cell = trim(&body[..end]);
        Some(if escaped { Cow::Owned(cell.replace(escape, "\"")) } else { Cow::Borrowed(cell) })
    }
}

/// Trims a cell, but calls `str::trim`, which is slow enough to matter, only if the cell may need it.
fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim(),
    }
}

fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

/// Whether the text starts with a comment line. Markdown's fences count as comments. So does a quoted comment in a
/// padded row, which is how a spreadsheet saves a comment that holds the delimiter.
fn is_comment(text: &str) -> bool {
    let text = &text[text.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
    match text.as_bytes() {
        [b'#' | b'%', ..] | [b'/', b'/', b' ', ..] | [b'`', b'`', b'`', ..] => true,
        [b'"', b'#' | b'%', b' ', ..] => {
            let line = first_line(text).trim_end_matches([',', ';', '\t']);
            line.ends_with('"') && line.matches('"').count() == 2
        }
        _ => false,
    }
}
