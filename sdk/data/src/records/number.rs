//! Numbers as people and spreadsheets write them.

use crate::error::Error;
use crate::label;
use crate::text::Text;
use crate::wording::quote;

/// Characters that may separate thousands, and are never a decimal mark.
const SPACERS: [char; 2] = [' ', '\''];

/// How a file has used one mark, `.` or `,`, in its numbers.
#[derive(Debug, Default)]
struct Usage {
    /// Whether the mark has been a decimal mark beyond doubt.
    is_decimal: bool,
    /// The first cell in which the mark could be either kind, such as `1,234`, with its line.
    doubtful: Option<(usize, String)>,
}

/// Reads the numbers of one file. A lone `.` or `,` is taken for a decimal mark, and [`DecimalMarks::settle`] checks at
/// the end that the whole file agrees.
#[derive(Debug, Default)]
pub(super) struct DecimalMarks {
    point: Usage,
    comma: Usage,
}

impl DecimalMarks {
    pub(super) fn parse(&mut self, cell: &str, unit: &str, line: usize) -> Option<f64> {
        let value = self.plain(cell, line).or_else(|| {
            let tidy = label::tidy(cell);
            let text = tidy.split_once(" #").map_or(&*tidy, |(number, _)| number).trim_end();
            let text = text.strip_suffix(unit).unwrap_or(text).trim_end();
            // Word processors turn a minus sign into a dash.
            let text = text.replace('\u{2013}', "-");
            self.plain(&text, line).or_else(|| self.separated(&text, line))
        });
        value.filter(|value| value.is_finite())
    }

    fn plain(&mut self, text: &str, line: usize) -> Option<f64> {
        let value = text.parse().ok()?;
        if !(self.point.is_decimal && self.point.doubtful.is_some()) && text.contains('.') {
            self.point.add(text, line);
        }
        Some(value)
    }

    /// A number with a decimal comma or with thousands separators.
    fn separated(&mut self, text: &str, line: usize) -> Option<f64> {
        let mark = text.rfind(['.', ',']).filter(|&at| text.matches(&text[at..=at]).count() == 1);
        let (whole, fraction) = mark.map_or((text, ""), |at| (&text[..at], &text[at + 1..]));
        let is_separator = |c: char| c == '.' || c == ',' || SPACERS.contains(&c);
        if whole.contains(is_separator) && !label::is_grouped(&unsigned(whole).replace(SPACERS, " ")) {
            return None;
        }
        let value = format!("{}.{fraction}", whole.replace(is_separator, "")).parse().ok()?;
        if let Some(at) = mark {
            let usage = if text[at..].starts_with(',') { &mut self.comma } else { &mut self.point };
            if whole.contains(is_separator) { usage.is_decimal = true } else { usage.add(text, line) }
        }
        Some(value)
    }

    /// A note if the file has decimal commas, or an error if a mark may have separated thousands.
    pub(super) fn settle(&self, text: &Text) -> Result<Option<String>, Error> {
        let (point, comma) = (&self.point, &self.comma);
        let doubtful_comma = comma.doubtful.as_ref().filter(|_| point.is_decimal || !comma.is_decimal);
        let doubtful_point = point.doubtful.as_ref().filter(|_| comma.is_decimal);
        if let Some((line, cell)) = doubtful_comma.or(doubtful_point) {
            let advice = "write the numbers with decimal points and no separators";
            let problem = format!("{} may have a thousands separator or a fraction; {advice}", quote(cell));
            return Err(text.bad_line(*line, problem));
        }
        Ok(comma.is_decimal.then(|| "read the commas in numbers as decimal marks".into()))
    }
}

impl Usage {
    fn add(&mut self, text: &str, line: usize) {
        if label::is_grouped(unsigned(text)) {
            self.doubtful.get_or_insert_with(|| (line, text.to_owned()));
        } else {
            self.is_decimal = true;
        }
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}
