//! The one spelling and the one order of node labels.

use std::borrow::Cow;
use std::cmp::Ordering;

use unicode_normalization::UnicodeNormalization;

/// The most digits that a number written with an exponent is expanded to.
const MAX_EXPANDED_DIGITS: usize = 20;

/// What programs write in place of a value.
const MISSING: &[&str] =
    &["", "na", "n/a", "nan", "<na>", "null", "none", "inf", "-", "?", "#n/a", "#ref!", "#value!", "#div/0!"];

/// The spelling shared by all the ways that programs write the label in `cell`.
pub(crate) fn normalise(cell: &str) -> Cow<'_, str> {
    let text = tidy(cell);
    whole_number(&text).map_or(text, Cow::Owned)
}

/// `cell` trimmed and composed (NFC), with ASCII in place of characters that look like ASCII.
pub(crate) fn tidy(cell: &str) -> Cow<'_, str> {
    if cell.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return Cow::Borrowed(cell.trim_ascii());
    }
    let plain = cell.chars().filter_map(|c| match c {
        '\u{feff}' | '\u{200b}' => None,
        '\u{2212}' => Some('-'),
        '\u{2018}' | '\u{2019}' => Some('\''),
        '\u{201c}' | '\u{201d}' => Some('"'),
        // The full-width forms of ASCII.
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0),
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    });
    Cow::Owned(plain.nfc().collect::<String>().trim().to_owned())
}

/// The plain digits of a whole number written as a float: `1.0`, `1,0`, R's `1e+05` or NumPy's `1.000e+00`.
///
/// `12e4` is left alone, because it is more often a hexadecimal id.
pub(crate) fn whole_number(text: &str) -> Option<String> {
    let (sign, unsigned) = text.strip_prefix('-').map_or(("", text), |rest| ("-", rest));
    if !unsigned.starts_with(|c: char| c.is_ascii_digit()) || !unsigned.contains(['.', ',', '+']) {
        return None;
    }
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    let exponent = exponent.parse().ok().filter(|&exponent| exponent < MAX_EXPANDED_DIGITS)?;
    let significant = fraction.trim_end_matches('0');
    let padded = whole.len() > 1 && whole.starts_with('0');
    if !is_digits(whole) || !is_digits(fraction) || significant.len() > exponent || padded || is_grouped(text) {
        return None;
    }
    let digits = format!("{whole}{significant:0<exponent$}");
    Some(match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits => format!("{sign}{digits}"),
    })
}

/// The value of a cell that is a short run of digits with no leading zero. Such a cell needs no normalising.
pub(crate) fn plain_integer(cell: &str) -> Option<u64> {
    let bytes = cell.as_bytes();
    if !matches!(bytes, [b'0'] | [b'1'..=b'9', ..]) || bytes.len() > 19 {
        return None;
    }
    bytes.iter().try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0')))
}

/// The value of a cell that holds a whole number in any spelling.
pub(crate) fn unsigned(cell: &str) -> Option<u64> {
    plain_integer(cell).or_else(|| normalise(cell).parse().ok())
}

/// Whether `label` is digits, with or without a minus sign.
pub(crate) fn is_integer(label: &str) -> bool {
    is_digits(label.strip_prefix('-').unwrap_or(label))
}

/// Whether `label` could be a number with thousands separators, such as `1,234` or `12.000`.
pub(crate) fn is_grouped(label: &str) -> bool {
    label.split_once([',', '.', ' ']).is_some_and(|(first, rest)| {
        let leads = first.len() <= 3 && is_digits(first) && !first.starts_with('0');
        leads && rest.split([',', '.', ' ']).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// Whether `cell` stands for a missing value, when it appears in a column of numbers.
pub(crate) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Orders labels: integers of any length in numeric order, then text by code point. `007` and `7` differ, and sort side
/// by side.
pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    fn magnitude(integer: &str) -> (usize, &str) {
        let digits = integer.trim_start_matches(['-', '0']);
        (digits.len(), digits)
    }
    let by_value = match (is_integer(a), is_integer(b)) {
        (true, true) => match (a.starts_with('-'), b.starts_with('-')) {
            (false, false) => magnitude(a).cmp(&magnitude(b)),
            (true, true) => magnitude(b).cmp(&magnitude(a)),
            (a_negative, b_negative) => b_negative.cmp(&a_negative),
        },
        (a_integer, b_integer) => b_integer.cmp(&a_integer),
    };
    by_value.then_with(|| a.cmp(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_that_are_whole_become_integers() {
        let cases = [("1.0", "1"), ("10,00", "10"), ("-3.0", "-3"), ("-0.0", "0"), ("1e+05", "100000")];
        for (cell, label) in cases.into_iter().chain([("1.362000e+03", "1362"), ("\u{ff11}\u{ff12} ", "12")]) {
            assert_eq!(normalise(cell), label);
        }
    }

    #[test]
    fn other_labels_are_kept() {
        for label in ["1.5", "1.10", "007", "12e4", "1.000", "1,000", "10.0.0.0", "1.", "1e+99", "1.5e-1", "+44", "-"] {
            assert_eq!(normalise(label), label);
        }
    }

    #[test]
    fn integers_come_first_in_numeric_order() {
        let sorted = ["-10", "-2", "0", "007", "7", "10", "123456789012345678901234567890", "1.5", "B", "a"];
        assert!(sorted.is_sorted_by(|a, b| compare(a, b).is_lt() && compare(b, a).is_gt()));
    }
}
