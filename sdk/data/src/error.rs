//! What can be wrong with an input file.

use std::io;
use std::path::{Path, PathBuf};

use crate::wording::{count, did_you_mean, one_line, quote};

/// A fault in an input file. It displays as one line: the file, the line if there is one, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: {kind}", place(path, *line))]
pub struct Error {
    path: PathBuf,
    line: Option<usize>,
    kind: Box<ErrorKind>,
}

fn place(path: &Path, line: Option<usize>) -> String {
    let file = one_line(path.to_string_lossy().chars());
    line.map_or_else(|| file.clone(), |line| format!("{file}, line {line}"))
}

impl Error {
    pub(crate) fn new(path: &Path, line: Option<usize>, kind: ErrorKind) -> Self {
        Self { path: path.to_owned(), line, kind: Box::new(kind) }
    }

    /// The file, as the user named it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Nothing is at the path.
    #[error("no such file{}", did_you_mean(suggestion.as_deref()))]
    NotFound {
        /// An existing path with nearly that name.
        suggestion: Option<String>,
    },
    /// The path names a directory.
    #[error("this is a directory; name a file inside it")]
    Directory,
    /// The system refused to read the file.
    #[error("cannot read the file: {0}")]
    Io(io::Error),
    /// The gzip stream does not decompress.
    #[error("the gzip data is cut short or damaged ({0}); fetch or compress the file again")]
    Gzip(io::Error),
    /// The file is in a format that is not read.
    #[error("this looks like {format}; {advice}")]
    Unsupported {
        /// What the file seems to be.
        format: &'static str,
        /// How to get a file that can be read.
        advice: &'static str,
    },
    /// The file has no data; the text says what the file has instead.
    #[error("no data: the file {0}")]
    Empty(&'static str),
    /// The contents break the rules of their format; the text says how.
    #[error("{0}")]
    Malformed(String),
    /// The file does not mark which columns are the two ends of a pair.
    #[error(
        "it is ambiguous which 2 of the {} are the ends of a pair in {}; set `network_columns`, probably \
         network_columns={},{}",
        count(*columns, "column"), quote(row), likely[0], likely[1]
    )]
    AmbiguousColumns {
        /// The first row.
        row: String,
        /// How many columns there are.
        columns: usize,
        /// The most likely ends, counted from 1.
        likely: [usize; 2],
    },
    /// The value of `network_columns` is not well formed or does not fit the file.
    #[error("`network_columns` is {}, but {problem}", quote(given))]
    BadColumns {
        /// The user's value.
        given: String,
        /// What is wrong with the value.
        problem: String,
    },
    /// No node has the label.
    #[error("no node is labelled {}{}", quote(label), did_you_mean(suggestion.as_deref()))]
    UnknownLabel {
        /// The label asked for.
        label: String,
        /// A label in the file that is nearly the same.
        suggestion: Option<String>,
    },
}
