//! What all TNTP files share: metadata, comments, rows and numbers.

use crate::error::{Error, ErrorKind};
use crate::text::Text;
use crate::wording::quote;

/// A piece of one line.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    file: &'a Text,
    /// The line's number, counted from 1.
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    pub(super) fn fields(self) -> impl Iterator<Item = &'a str> {
        self.text.split(is_separator).filter(|field| !field.is_empty())
    }

    /// This line with its text replaced.
    pub(super) fn with_text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub(super) fn error(self, problem: impl Into<String>) -> Error {
        self.file.bad_line(self.number, problem)
    }

    /// Reads a field as any finite number.
    pub(super) fn real(self, what: &str, field: &str) -> Result<f64, Error> {
        field.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| {
            let advice = if field.contains(',') { "; write it with a decimal point and no commas" } else { "" };
            self.error(format!("the {what} is {}, which is not a finite number{advice}", quote(field)))
        })
    }

    /// Reads a field as a number that is 0 or more.
    pub(super) fn amount(self, what: &str, field: &str) -> Result<f64, Error> {
        let value = self.real(what, field)?;
        if value < 0.0 { Err(self.error(format!("the {what} is {field}, which is negative"))) } else { Ok(value.abs()) }
    }

    /// Reads a field as a node's number or a count, which may be written as `7.0`.
    pub(super) fn whole(self, what: &str, field: &str) -> Result<u32, Error> {
        let value = field.parse().ok().filter(|&value: &f64| f64::from(value as u32) == value);
        value.map(|value| value as u32).ok_or_else(|| {
            self.error(format!("the {what} is {}, which is not a whole number from 0 to {}", quote(field), u32::MAX))
        })
    }

    /// Whether the line is mostly words, as a header or a title is.
    fn is_words(self) -> bool {
        let is_word = |field: &&str| field.parse::<f64>().is_err();
        self.text.starts_with(char::is_alphabetic) && 2 * self.fields().filter(is_word).count() > self.fields().count()
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ';' | '"')
}

/// The letters of a name in lower case, so that `Free Flow Time` matches `free_flow_time`.
pub(super) fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase()).collect()
}

/// The lines of a file, by kind.
pub(super) struct Sections<'a> {
    file: &'a Text,
    /// The [`letters`] of each tag, and what follows it.
    metadata: Vec<(String, Line<'a>)>,
    /// The comments before the first row, which may name the columns.
    pub(super) comments: Vec<Line<'a>>,
    pub(super) rows: Vec<Line<'a>>,
}

impl<'a> Sections<'a> {
    pub(super) fn of(file: &'a Text) -> Result<Self, Error> {
        let mut sections = Self { file, metadata: Vec::new(), comments: Vec::new(), rows: Vec::new() };
        for (number, text) in (1..).zip(file.as_str().lines()) {
            let line = |text| Line { file, number, text };
            let text = text.trim_start_matches(is_separator);
            if let Some(tagged) = text.strip_prefix('<') {
                let unclosed = || line(text).error(format!("the tag in {} has no closing `>`", quote(text)));
                let (tag, value) = tagged.split_once('>').ok_or_else(unclosed)?;
                sections.metadata.push((letters(tag), line(value)));
            } else if let Some(comment) = text.strip_prefix(['~', '#']) {
                if sections.rows.is_empty() {
                    sections.comments.push(line(comment));
                }
            } else if !text.is_empty() {
                sections.rows.push(line(text.split_once('~').map_or(text, |(row, _)| row)));
            }
        }
        Ok(sections)
    }

    /// Moves the lines of words before the first row of numbers from the rows to the comments.
    pub(super) fn skip_headings(&mut self) {
        let headings = self.rows.iter().take_while(|row| row.is_words()).count();
        self.comments.extend(self.rows.drain(..headings));
    }

    /// Fails unless there is a row.
    pub(super) fn expect_rows(&self, lack: &'static str) -> Result<(), Error> {
        if self.rows.is_empty() { Err(self.file.error(ErrorKind::Empty(lack))) } else { Ok(()) }
    }

    /// The value of a tag such as `NUMBER OF LINKS`, parsed by `read`.
    pub(super) fn tag<T>(
        &self,
        tag: &str,
        read: impl Fn(Line<'a>, &str, &str) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let wanted = letters(tag);
        let line = self.metadata.iter().find(|(name, _)| *name == wanted).map(|&(_, line)| line);
        line.map(|line| read(line, &format!("value of <{tag}>"), line.fields().next().unwrap_or(""))).transpose()
    }
}
