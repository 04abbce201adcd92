//! Texts and numbers, made short enough for a page.

/// A text, cut short if it would swamp the page.
pub(crate) fn brief(text: &str) -> String {
    const LONGEST: usize = 600;
    text.char_indices().nth(LONGEST).map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]))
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
    fn numbers_are_short() {
        let numbers = [0.0, 0.1 + 0.2, -2500.0, 12_500.0, 1_234_567.0, 2e-7, 9e18];
        assert_eq!(numbers.map(short), ["0", "0.3", "-2500", "12.5k", "1.235M", "2e-7", "9e18"]);
    }
}
