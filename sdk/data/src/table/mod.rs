//! Splitting a text into rows of cells.

mod delimiter;
mod detect;
mod header;
mod split;

pub use delimiter::Delimiter;
pub use header::Header;
pub use split::Row;

use crate::error::{Error, ErrorKind};
use crate::text::Text;
use crate::wording::{LineCount, quote};
use split::{Line, Splitter};

/// How many rows decide the layout.
const SAMPLE_ROWS: usize = 200;

/// A delimited text file whose layout has been found: its delimiter, and any comments, title and header on top.
#[derive(Debug)]
pub struct Table<'a> {
    text: &'a Text,
    delimiter: Delimiter,
    comments: Vec<Row<'a>>,
    header: Option<Row<'a>>,
    sample: Vec<Row<'a>>,
    width: usize,
    /// Whether tabs separate the cells and no cell has a space, so that a row typed with spaces can be told from a
    /// label.
    spaces_for_tabs: bool,
    /// The last line that belongs to the title or the header.
    top_line: usize,
    notes: Vec<String>,
}

impl<'a> Table<'a> {
    /// Finds the layout of `text`. `recognise` is shown the first rows, and says which has the names of columns.
    ///
    /// # Errors
    ///
    /// If the file is blank or has only comments.
    pub fn new(text: &'a Text, recognise: impl Fn(&Row) -> Header) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let declared = Delimiter::declared(text.as_str());
        let delimiter = declared.unwrap_or_else(|| Delimiter::detect(text.as_str(), &mut notes));
        let Sample { comments, mut rows } = sample(Splitter::new(text.as_str(), delimiter));
        let mut top_line = usize::from(declared.is_some());
        rows.retain(|row| row.line() > top_line);
        if rows.iter().all(|row| row.source().trim_matches([',', ';', ' ', '\t']).is_empty()) {
            return Err(text.error(ErrorKind::Empty(if comments.is_empty() {
                "is empty"
            } else {
                "has only comments"
            })));
        }

        let top = header::find(&rows, delimiter, recognise);
        let sample = rows.split_off(top.data);
        top_line = rows.last().map_or(top_line, Row::line);
        let mut header = top.header.and_then(|_| rows.pop());
        notes.extend(rows.iter().map(|row| format!("skipped line {} as a title: {}", row.line(), quote(row.source()))));
        if let Some(header) = &mut header {
            notes.push(format!("took line {} as the header: {}", header.line(), quote(header.source())));
            let has_row_name = |row: &Row| row.width() == header.full_width() + 1 && row.source().starts_with('"');
            if header.source().starts_with('"') && !sample.is_empty() && sample.iter().all(has_row_name) {
                notes.push("took the first column for row names, as R writes them with no name in the header".into());
                header.indent();
            }
        }
        let width = usual_width(sample.iter().map(Row::width));
        let has_space = |row: &Row| row.width() == width && row.cells().any(|cell| cell.contains(' '));
        let spaces_for_tabs = delimiter == Delimiter::Tab && !sample.iter().any(has_space);
        Ok(Self { text, delimiter, comments, header, sample, width, spaces_for_tabs, top_line, notes })
    }

    /// What separates the cells.
    pub fn delimiter(&self) -> Delimiter {
        self.delimiter
    }

    /// The row that names the columns, if there is one.
    pub fn header(&self) -> Option<&Row<'a>> {
        self.header.as_ref()
    }

    /// The comments above the data, without their markers, each with its line.
    pub fn comments(&self) -> impl DoubleEndedIterator<Item = (usize, &'a str)> {
        let first = self.sample.first().map_or(usize::MAX, Row::line);
        let above = self.comments.iter().filter(move |comment| comment.line() < first);
        above.map(|comment| (comment.line(), comment.source().trim_start_matches(['#', '%', '/', '"']).trim()))
    }

    /// The first rows of data. There are none if the file ends after its header.
    pub fn sample(&self) -> &[Row<'a>] {
        &self.sample
    }

    /// The number of cells that most of the first rows have.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Decisions about the layout that the user should hear of.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A cursor at the first row of data.
    pub fn rows(&self) -> Rows<'_, 'a> {
        let splitter = Splitter::new(self.text.as_str(), self.delimiter);
        Rows {
            table: self,
            splitter,
            row: Row::default(),
            marked: Vec::new(),
            headers: LineCount::default(),
            spaced: LineCount::default(),
        }
    }

    pub(crate) fn text(&self) -> &'a Text {
        self.text
    }
}

/// A cursor over the rows of data in a [`Table`]. It skips blank rows, comments and repeats of the header.
#[derive(Debug)]
pub struct Rows<'t, 'a> {
    table: &'t Table<'a>,
    splitter: Splitter<'a>,
    row: Row<'a>,
    marked: Vec<Row<'a>>,
    headers: LineCount,
    spaced: LineCount,
}

impl<'a> Rows<'_, 'a> {
    /// The next row, which reuses the storage of the previous row.
    ///
    /// # Errors
    ///
    /// If a quote is never closed.
    pub fn next_row(&mut self) -> Result<Option<&Row<'a>>, Error> {
        while let Some(kind) = self.splitter.advance(&mut self.row) {
            let line = self.row.line();
            match kind {
                _ if line <= self.table.top_line => {}
                Line::Comment => self.keep_if_marked(),
                Line::UnclosedQuote => {
                    let problem = format!("a quote is never closed in {}", quote(self.row.source()));
                    return Err(self.table.text.bad_line(line, problem));
                }
                Line::Cells if self.repeats_header() => self.headers.add(line),
                Line::Cells => {
                    if self.table.spaces_for_tabs && self.row.full_width() < self.table.width {
                        self.split_at_spaces();
                    }
                    return Ok(Some(&self.row));
                }
            }
        }
        Ok(None)
    }

    /// The comments passed so far that could as well be rows whose first cell starts with `#` or `%`: no space follows
    /// the marker, and they have enough cells.
    pub fn marked(&self) -> &[Row<'a>] {
        &self.marked
    }

    /// Decisions about the rows passed so far that the user should hear of.
    pub fn notes(&self) -> Vec<String> {
        let headers = self.headers.lines().map(|lines| format!("skipped a repeat of the header on {lines}"));
        let spaced = self.spaced.lines().map(|lines| format!("took spaces for tabs on {lines}"));
        headers.into_iter().chain(spaced).collect()
    }

    fn split_at_spaces(&mut self) {
        let row = Row::parse(self.row.source(), self.row.line(), Delimiter::Blanks);
        if row.width() == self.table.width {
            self.spaced.add(row.line());
            self.row = row;
        }
    }

    fn repeats_header(&self) -> bool {
        let Some(header) = &self.table.header else { return false };
        header.cell(0) == self.row.cell(0) && header.cells().eq(self.row.cells())
    }

    fn keep_if_marked(&mut self) {
        let source = self.row.source();
        if source.chars().nth(1).is_some_and(char::is_alphanumeric) {
            let row = Row::parse(source, self.row.line(), self.table.delimiter);
            let width = self.table.header.as_ref().map_or(self.table.width, Row::width);
            if row.width() == width || (self.table.delimiter != Delimiter::Blanks && (2..width).contains(&row.width()))
            {
                self.marked.push(row);
            }
        }
    }
}

/// The first rows of a text, and the comments among them.
struct Sample<'a> {
    comments: Vec<Row<'a>>,
    rows: Vec<Row<'a>>,
}

fn sample(mut splitter: Splitter) -> Sample {
    let mut sample = Sample { comments: Vec::new(), rows: Vec::new() };
    while sample.rows.len() < SAMPLE_ROWS {
        let mut row = Row::default();
        match splitter.advance(&mut row) {
            Some(Line::Comment) => sample.comments.push(row),
            Some(Line::Cells | Line::UnclosedQuote) => sample.rows.push(row),
            None => break,
        }
    }
    sample
}

/// The most frequent width. Of equally frequent widths, the first that is above 1 wins, since a row of one cell is a
/// title or a fault.
fn usual_width(widths: impl Iterator<Item = usize>) -> usize {
    let widths: Vec<usize> = widths.collect();
    let rank = |&width: &usize| (widths.iter().filter(|&&other| other == width).count(), width > 1);
    widths.iter().copied().rev().max_by_key(rank).unwrap_or(0)
}

/// Whether `cell` is a number, with a decimal point or a decimal comma.
pub(crate) fn is_number(cell: &str) -> bool {
    // `parse` alone would take words such as "nan" and "infinity".
    cell.contains(|c: char| c.is_ascii_digit()) && cell.replacen(',', ".", 1).parse::<f64>().is_ok()
}
