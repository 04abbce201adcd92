//! Pieces of errors and notes.

/// The most characters of a user's text that a message repeats.
const EXCERPT_CHARS: usize = 100;

/// `text` in backticks, on one line and cut to a readable length.
pub(crate) fn quote(text: &str) -> String {
    let more = if text.chars().nth(EXCERPT_CHARS).is_some() { "..." } else { "" };
    format!("`{}{more}`", one_line(text.chars().take(EXCERPT_CHARS)))
}

/// The text with spaces in place of control characters, which would break the line or drive the terminal.
pub(crate) fn one_line(text: impl Iterator<Item = char>) -> String {
    text.map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// A number with its noun, such as "1 row" or "2 rows".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The end of a message that may have a suggestion.
pub(crate) fn did_you_mean(suggestion: Option<&str>) -> String {
    suggestion.map_or_else(String::new, |near| format!("; did you mean {}?", quote(near)))
}

/// The first of the candidates closest to `wanted`, if it is close enough to be a typing error.
pub(crate) fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = wanted.to_lowercase();
    let length = wanted.chars().count();
    let limit = (length / 3).clamp(1, 4);
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= limit)
        .map(|candidate| (strsim::osa_distance(&wanted, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, candidate)| distance <= limit && distance < length.max(candidate.chars().count()))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Counts the lines on which something happened, so that one note covers them all.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineCount {
    lines: usize,
    first: usize,
}

impl LineCount {
    pub(crate) fn add(&mut self, line: usize) {
        if self.lines == 0 {
            self.first = line;
        }
        self.lines += 1;
    }

    /// The lines in words, such as "line 4" or "3 lines (the first is line 4)"; `None` if there are none.
    pub(crate) fn lines(self) -> Option<String> {
        match self.lines {
            0 => None,
            1 => Some(format!("line {}", self.first)),
            lines => Some(format!("{lines} lines (the first is line {})", self.first)),
        }
    }
}
