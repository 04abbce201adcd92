//! Tables with one pair in each row.

use std::borrow::Cow;
use std::fmt::Write;

use super::builder::Builder;
use super::columns::{self, Ends, Request};
use super::format::Declared;
use super::names;
use crate::error::{Error, ErrorKind};
use crate::label;
use crate::table::{Delimiter, Row, Table};
use crate::text::Text;
use crate::wording::{LineCount, count, quote};

/// If at most one label in this many is text and the rest are integers, a note tells the user.
const STRAY_RATIO: usize = 5;

pub(super) fn read(text: &Text, request: Option<&Request>, notes: &mut Vec<String>) -> Result<Builder, Error> {
    let table = Table::new(text, |row| columns::recognise(row, request))?;
    if table.rows().next_row()?.is_none() {
        return Err(text.error(ErrorKind::Empty("has a header but no rows")));
    }
    notes.extend_from_slice(table.notes());
    let declared = Declared::read(&table);
    let ends = columns::choose(&table, request, declared.konect, notes)?;
    let mut reader = Reader::new(&table, ends, declared);

    let mut rows = table.rows();
    while let Some(row) = rows.next_row()? {
        reader.add(row)?;
    }
    notes.extend(rows.notes());
    reader.add_marked(rows.marked(), notes)?;
    reader.finish(notes)
}

struct Reader<'t, 'a> {
    table: &'t Table<'a>,
    ends: Ends,
    declared: Declared,
    builder: Builder,
    rows: u64,
    /// The id of each label that is not an integer, and the line on which it first appears.
    words: Vec<(u32, usize)>,
    floats: LineCount,
    wide: LineCount,
    scratch: String,
}

impl<'t, 'a> Reader<'t, 'a> {
    fn new(table: &'t Table<'a>, ends: Ends, declared: Declared) -> Self {
        let (builder, floats, wide) = Default::default();
        Self { table, ends, declared, builder, rows: 0, words: Vec::new(), floats, wide, scratch: String::new() }
    }

    fn add(&mut self, row: &Row) -> Result<(), Error> {
        if row.width() != self.table.width() {
            self.check_width(row)?;
        }
        let ends = [self.node(row, 0)?, self.node(row, 1)?];
        self.builder.link(ends);
        self.rows += 1;
        Ok(())
    }

    fn bad_row(&self, row: &Row, problem: &str) -> Error {
        self.table.text().bad_line(row.line(), format!("{problem}: {}", quote(row.source())))
    }

    fn check_width(&mut self, row: &Row) -> Result<(), Error> {
        let (found, usual) = (row.width(), self.table.width());
        let advice = if found > self.ends.max_width && !row.cell(self.ends.max_width).starts_with('#') {
            let delimiter = self.table.delimiter().name();
            format!(" (quote labels that hold {delimiter}, or set `network_columns` to ignore extra cells)")
        } else if found < usual
            && self.table.delimiter() == Delimiter::Blanks
            && self.ends.columns.iter().any(|&c| c > 1)
        {
            // With blanks for a delimiter, a missing cell shifts the cells after it.
            String::new()
        } else {
            let named = self.table.header().map_or(usual, Row::width);
            if found > usual.max(named) && !self.declared.konect {
                self.wide.add(row.line());
            }
            return Ok(());
        };
        Err(self.bad_row(row, &format!("{} where other rows have {usual}{advice}", count(found, "cell"))))
    }

    /// The id of the node at one `end` of the pair in `row`.
    fn node(&mut self, row: &Row, end: usize) -> Result<u32, Error> {
        let column = self.ends.columns[end];
        let cell = row.cell(column);
        if self.declared.konect {
            return self.konect_node(row, end, cell);
        }
        if let Some(value) = label::plain_integer(cell) {
            return Ok(self.builder.integer(value));
        }
        let mut label = label::tidy(without_remark(cell));
        if label.is_empty() {
            return Err(self.bad_row(row, &format!("a pair needs two ends, but column {} is empty", column + 1)));
        }
        if matches!(label, Cow::Owned(_)) && self.swallows_rows(cell) {
            return Err(self.bad_row(row, "a quote is not closed until a later line"));
        }
        if let Some(whole) = label::whole_number(&label) {
            label = Cow::Owned(whole);
            if end == 0 || label::whole_number(row.cell(self.ends.columns[0])).is_none() {
                self.floats.add(row.line());
            }
        }
        let before = self.builder.nodes();
        let id = self.builder.node(&label);
        if self.builder.nodes() > before && !label::is_integer(&label) {
            self.words.push((id, row.line()));
        }
        Ok(id)
    }

    fn konect_node(&mut self, row: &Row, end: usize, cell: &str) -> Result<u32, Error> {
        let value = label::unsigned(cell);
        let value = value.ok_or_else(|| self.bad_row(row, "a KONECT row needs two node numbers"))?;
        if !self.declared.bipartite {
            return Ok(self.builder.integer(value));
        }
        let side = if self.ends.columns[end] < self.ends.columns[1 - end] { 'L' } else { 'R' };
        self.scratch.clear();
        write!(self.scratch, "{side}{value}").expect("a String takes any text");
        Ok(self.builder.node(&self.scratch))
    }

    fn swallows_rows(&self, cell: &str) -> bool {
        cell.contains('\n') && cell.contains(self.table.delimiter().bytes().map(char::from))
    }

    /// Decides, by the labels in the rest of the file, whether lines such as `#rust,cargo` are rows or comments.
    fn add_marked(&mut self, marked: &[Row], notes: &mut Vec<String>) -> Result<(), Error> {
        let [a, b] = self.ends.columns;
        let known = |cell: &str| self.builder.contains(&label::normalise(cell));
        let under_header = self.table.header().is_some() && self.table.delimiter() != Delimiter::Blanks;
        let is_row = |row: &&Row| {
            let (first, other) = (row.cell(0), row.cell(a.max(b)));
            let could_be_label = !self.words.is_empty() && !known(&first[1..]);
            a.min(b) == 0
                && (known(first) || (could_be_label && (under_header || known(other) || other.starts_with('#'))))
        };
        let top = self.table.sample()[0].line();
        let is_header = |row: &Row| row.line() < top && !names::end_columns(row).is_empty();
        let (rows, comments): (Vec<&Row>, Vec<&Row>) = marked.iter().filter(|row| !is_header(row)).partition(is_row);

        let (mut read, mut skipped) = (LineCount::default(), LineCount::default());
        for row in comments {
            if a.min(b) == 0 && label::is_missing(row.cell(0)) {
                return Err(self.bad_row(row, "a spreadsheet error stands in place of a value"));
            }
            skipped.add(row.line());
        }
        for row in rows {
            self.add(row)?;
            read.add(row.line());
        }
        notes.extend(read.lines().map(|lines| {
            format!("took the `#` or `%` that starts {lines} as part of a label; a space after it makes a comment")
        }));
        notes.extend(skipped.lines().map(|lines| {
            format!("took the `#` or `%` that starts {lines} for a comment; quote a label that starts with one")
        }));
        Ok(())
    }

    /// Checks for stray text among labels that are otherwise integers, and gives an error or a note.
    fn check_strays(&self, notes: &mut Vec<String>) -> Result<(), Error> {
        let (builder, text) = (&self.builder, self.table.text());
        let Some(&(first, line)) = self.words.first() else { return Ok(()) };
        let integers = builder.nodes() as usize - self.words.len();
        let shown = quote(builder.word(first));
        let all = |test: fn(&str) -> bool| integers > 0 && self.words.iter().all(|&(id, _)| test(builder.word(id)));
        let is_non_label = |label: &str| label::is_missing(label) || label.eq_ignore_ascii_case("total");
        if all(is_non_label) {
            return Err(text.bad_line(line, format!("{shown} stands in place of a node's number; remove the row")));
        }
        if all(label::is_grouped) {
            let problem = format!("{shown} may have a thousands separator or a fraction; write ids as plain digits");
            return Err(text.bad_line(line, problem));
        }
        let rare = STRAY_RATIO * self.words.len() <= builder.nodes() as usize;
        if rare && matches!(self.words[..], [_, (_, second)] if second == line) {
            let problem = format!("{shown} and the other end are text, but every other label is a number");
            return Err(text.bad_line(line, problem));
        }
        if rare {
            notes.push(format!("kept text such as {shown} on line {line} as a label, though most labels are numbers"));
        } else if let Some(&(id, line)) = self.words.iter().find(|&&(id, _)| is_non_label(builder.word(id))) {
            notes.push(format!("kept {} on line {line} as a label, not as a missing value", quote(builder.word(id))));
        }
        Ok(())
    }

    fn finish(self, notes: &mut Vec<String>) -> Result<Builder, Error> {
        self.check_strays(notes)?;
        let row = &self.table.sample()[0];
        let alone = matches!(self.words[..], [(a, _), (b, _), ..] if self.builder.starts_with_lone_pair([a, b]));
        if self.table.header().is_none() && alone {
            let [a, b] = self.ends.columns.map(|column| quote(row.cell(column)));
            notes.push(format!(
                "took line {} as a pair, though {a} and {b} appear nowhere else; if it is a header, give those two \
                 names as `network_columns`",
                row.line()
            ));
        }
        if self.declared.bipartite {
            notes.push(
                "the network is bipartite: the first column's nodes are L1, L2, ... and the second's R1, R2, ..."
                    .into(),
            );
        }
        if self.declared.konect && self.table.width() > 2 {
            notes.push("ignored the weights and times".into());
        }
        notes.extend(self.floats.lines().map(|lines| format!("read ids such as `1.0` as whole numbers on {lines}")));
        notes.extend(self.wide.lines().map(|lines| format!("ignored extra cells on {lines}")));
        notes.extend(self.declared.shortfall(self.rows, self.builder.nodes()));
        Ok(self.builder)
    }
}

/// The number in a cell such as `7 # checked`. After text, `#` is part of the label.
fn without_remark(cell: &str) -> &str {
    if !cell.starts_with(|c: char| c.is_ascii_digit()) {
        return cell;
    }
    cell.split_once(" # ").map(|(id, _)| id.trim_end()).filter(|id| label::is_integer(id)).unwrap_or(cell)
}
