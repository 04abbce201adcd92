//! Detects the delimiter that separates the cells of a table.

use super::split::{Row, Splitter};
use super::{Delimiter, is_number, sample, usual_width};

impl Delimiter {
    /// The one-character delimiters. If two fit a file, the one that is listed earlier is less likely to be part of a
    /// cell.
    const SINGLE: [Self; 4] = [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma];

    /// The delimiter that a first line such as Excel's `sep=;` declares.
    pub(super) fn declared(text: &str) -> Option<Self> {
        let text = text.strip_prefix('"').unwrap_or(text);
        let byte = *text.as_bytes().get(4).filter(|_| text.as_bytes()[..4].eq_ignore_ascii_case(b"sep="))?;
        Self::SINGLE.into_iter().chain([Self::Blanks]).find(|delimiter| delimiter.bytes()[0] == byte)
    }

    /// The delimiter that splits most of the first rows.
    pub(super) fn detect(text: &str, notes: &mut Vec<String>) -> Self {
        let by_blanks = Trial::new(text, Self::Blanks);
        let mut trials = Self::SINGLE.map(|delimiter| Trial::new(text, delimiter));
        trials.sort_by_key(|trial| std::cmp::Reverse(trial.split));
        let [best, second, ..] = &trials;
        if best.split == 0 || best.loses_to(&by_blanks) {
            return Self::Blanks;
        }
        if second.split == best.split && second.regular() >= best.regular() {
            notes.push(format!(
                "split the rows at {}, though they all have {} too",
                best.delimiter.name(),
                second.delimiter.name()
            ));
        }
        best.delimiter
    }
}

/// The first rows of a file, split at one candidate delimiter.
struct Trial<'a> {
    delimiter: Delimiter,
    rows: Vec<Row<'a>>,
    /// How many of the rows the delimiter splits.
    split: usize,
}

impl<'a> Trial<'a> {
    fn new(text: &'a str, delimiter: Delimiter) -> Self {
        let rows: Vec<_> = sample(Splitter::new(text, delimiter)).rows;
        // In `1,<tab>2` the tab is only padding, and in `"Lee, Cy" Ann` the comma is quoted.
        let halves_quote = |row: &Row| row.cells().filter(|cell| cell.matches('"').count() % 2 == 1).count() > 1;
        let splits = |row: &&Row| row.width() > 1 && !row.cell(0).ends_with([',', ';']) && !halves_quote(row);
        let split = rows.iter().filter(splits).count();
        Self { delimiter, rows, split }
    }

    /// How many rows have the usual number of cells.
    fn regular(&self) -> usize {
        let width = usual_width(self.rows.iter().map(Row::full_width));
        self.rows.iter().filter(|row| row.full_width() == width).count()
    }

    fn most(&self, test: impl Fn(&Row) -> bool) -> bool {
        2 * self.rows.iter().filter(|row| test(row)).count() > self.rows.len()
    }

    /// Whether blanks are a better delimiter than this trial's. Blanks split labels and titles too, so they win only on
    /// evidence.
    fn loses_to(&self, blanks: &Self) -> bool {
        let several_numbers = |cell: &str| cell.contains(' ') && cell.split_whitespace().all(is_number);
        let is_title = |row: &&Row| row.width() < 2 && !several_numbers(row.cell(0));
        let below_titles = self.split > 1 && self.rows.iter().skip_while(is_title).count() == self.split;
        if 2 * self.split < self.rows.len() && blanks.split > self.split && !below_titles {
            return true;
        }
        match self.delimiter {
            // Tabs mixed with spaces, or repeated to line the columns up.
            Delimiter::Tab => {
                let mut cells = self.rows.iter().filter(|row| row.width() > 1).flat_map(Row::cells);
                self.most(|row| row.cells().take(2).any(several_numbers))
                    || (blanks.regular() > self.regular() && !cells.any(|cell| cell.contains(' ')))
            }
            // Commas inside the last cell: `1 2 0,5`, or a NetworkX dictionary.
            _ => blanks.most(|row| {
                let [one, _] = self.delimiter.bytes().map(char::from);
                let last = row.cell(row.width().max(3) - 1);
                let clean_start = !row.cell(0).contains(one) && !row.cell(1).contains(one);
                let numbers = row.cells().take(2).all(is_number) && row.width() > 2 && !row.cell(2).starts_with(one);
                clean_start && (numbers || last.starts_with('{') || (last.contains(one) && is_number(last)))
            }),
        }
    }
}
