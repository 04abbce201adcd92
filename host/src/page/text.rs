//! Texts and numbers, made short enough for a page.

use crate::statistics::Estimate;

/// A text of at most this many characters.
pub(super) fn cut(text: &str, longest: usize) -> String {
    if text.chars().nth(longest).is_some() {
        text.chars().take(longest.max(1) - 1).chain(['…']).collect()
    } else {
        text.into()
    }
}

/// A text, cut short if it would swamp the page.
pub(crate) fn brief(text: &str) -> String {
    cut(text, 600)
}

/// A number with up to this many significant digits, and with all those before its point.
fn significant(number: f64, digits: usize) -> String {
    match number.abs() {
        size if size != 0.0 && !(1e-4..1e15).contains(&size) => short(number),
        size if size >= 10f64.powi(digits as i32) => format!("{number:.0}"),
        _ => (format!("{number:.*e}", digits - 1).parse().unwrap_or(number) + 0.0).to_string(),
    }
}

/// A number with enough digits to be read off a chart.
pub(crate) fn precise(number: f64) -> String {
    significant(number, 5)
}

/// A mean with its 95% interval, such as `65.2 (61.1 to 69.3)`. The digits go as far as the first two of the margin.
pub(crate) fn estimate(estimate: &Estimate) -> String {
    let Some(((low, high), margin)) = estimate.interval().zip(estimate.margin.filter(|&margin| margin > 0.0)) else {
        return precise(estimate.mean);
    };
    let rounded = |number: f64| match 1.0 - margin.log10().floor() {
        decimals if decimals <= 9.0 && number.abs() < 1e15 => format!("{number:.*}", decimals.max(0.0) as usize),
        _ => precise(number),
    };
    format!("{} ({} to {})", rounded(estimate.mean), rounded(low), rounded(high))
}

/// A share as a percentage, with a decimal only below 10%.
pub(crate) fn percent(share: f64) -> String {
    if share < 0.095 { format!("{:.1}%", 100.0 * share) } else { format!("{:.0}%", 100.0 * share) }
}

/// A JSON value as text for a person: a string loses its quotes, and null becomes "not set".
pub(crate) fn plain(value: &serde_json::Value) -> String {
    value.as_str().map_or_else(|| if value.is_null() { "not set".into() } else { value.to_string() }, str::to_owned)
}

/// A number in a few characters, such as `1.25M`.
pub(crate) fn short(number: f64) -> String {
    let (scaled, suffix) = match number.abs() {
        0.0 => return "0".into(),
        ..1e-4 | 1e15.. => return format!("{:e}", format!("{number:.3e}").parse().unwrap_or(number)),
        1e12.. => (number / 1e12, "T"),
        1e9.. => (number / 1e9, "G"),
        1e6.. => (number / 1e6, "M"),
        1e4.. => (number / 1e3, "k"),
        _ => (number, ""),
    };
    format!("{}{suffix}", format!("{scaled:.3e}").parse().unwrap_or(scaled))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_estimate_has_the_digits_that_its_interval_supports() {
        let text = |mean, margin| estimate(&Estimate { mean, sd: None, margin });
        assert_eq!(
            [text(65.234, Some(4.1)), text(1234.5, Some(120.0))],
            ["65.2 (61.1 to 69.3)", "1234 (1114 to 1354)"]
        );
        assert_eq!([text(1_234_567.0, Some(0.0)), text(1.0 / 3.0, None)], ["1234567", "0.33333"]);
    }

    #[test]
    fn numbers_are_short() {
        let numbers = [0.0, 0.1 + 0.2, -2500.0, 12_500.0, 1_234_567.0, 2e-7, 9e18];
        assert_eq!(numbers.map(short), ["0", "0.3", "-2500", "12.5k", "1.235M", "2e-7", "9e18"]);
    }
}
