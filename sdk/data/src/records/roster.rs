//! The labels that one table defines and others refer to.

use std::path::PathBuf;

use foldhash::HashMap;

use crate::error::{Error, ErrorKind};
use crate::label;
use crate::text::Text;
use crate::wording::{nearest, one_line, quote};

/// Distinct labels, numbered from 0 as a [`Network`](crate::Network) numbers its nodes, so the numbers do not depend on
/// the order of the rows.
#[derive(Clone, Debug)]
pub struct Roster {
    path: PathBuf,
    noun: &'static str,
    labels: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Roster {
    /// Takes each row of `text` as its [label](super::Record::label), its line and a value, and returns the values in
    /// the order of the labels' numbers. `noun` says what a label stands for, such as "neuron".
    ///
    /// # Errors
    ///
    /// If there are no rows, or a label is repeated.
    pub fn new<T>(text: &Text, noun: &'static str, mut rows: Vec<(String, usize, T)>) -> Result<(Self, Vec<T>), Error> {
        if rows.is_empty() {
            return Err(text.error(ErrorKind::Empty("has a header but no rows")));
        }
        rows.sort_by(|a, b| label::compare(&a.0, &b.0));
        if let Some([(label, first, _), (_, again, _)]) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(text.bad_line(*again, format!("the {noun} {} is already on line {first}", quote(label))));
        }
        let (labels, values): (Vec<String>, _) = rows.into_iter().map(|(label, _, value)| (label, value)).unzip();
        let numbers = labels.iter().cloned().zip(0..).collect();
        Ok((Self { path: text.path().to_owned(), noun, labels, numbers }, values))
    }

    /// The label with this number.
    ///
    /// # Panics
    ///
    /// If the roster has no label with this number.
    pub fn label(&self, number: u32) -> &str {
        &self.labels[number as usize]
    }

    pub(super) fn number(&self, label: &str) -> Option<u32> {
        self.numbers.get(label).copied()
    }

    /// A label that `wanted` may be a misspelling of. An integer is matched only with one that differs in leading
    /// zeros, since any number is near some other.
    pub(super) fn nearest(&self, wanted: &str) -> Option<&str> {
        let labels = self.labels.iter().map(String::as_str);
        let padded = labels.clone().find(|label| label.trim_start_matches('0') == wanted.trim_start_matches('0'));
        padded.or_else(|| nearest(wanted, labels.filter(|_| !label::is_integer(wanted))))
    }

    /// What a label stands for, in words such as "a neuron of cells.csv".
    pub(super) fn describe(&self) -> String {
        format!("a {} of {}", self.noun, one_line(self.path.to_string_lossy().chars()))
    }
}
