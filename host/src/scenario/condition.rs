//! The test of `--stop-when`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;

use warphost_sdk::abi::model::Column;

use crate::plugin::parse_integer;
use crate::wording::hint;

/// Each comparison's sign, with the orderings of the counter against the threshold that pass the comparison.
const COMPARISONS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];

/// A comparison of one counter with a whole number.
#[derive(Clone, Debug)]
pub struct Condition {
    counter: usize,
    name: &'static str,
    comparison: (&'static str, &'static [Ordering]),
    threshold: i128,
}

impl Condition {
    /// Parses a test such as `infected<=0` on one of these counters. The text `never` gives `None`.
    pub fn parse(text: &str, counters: &'static [Column]) -> Result<Option<Self>, String> {
        if text.trim() == "never" {
            return Ok(None);
        }
        let usage =
            "expected a counter, a comparison and a whole number, such as 'infected<=0' (in quotes, for the shell)";
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!']).ok_or(usage)?);
        let comparison = COMPARISONS.into_iter().find(|(sign, _)| rest.starts_with(sign)).ok_or(usage)?;
        let threshold = parse_integer(&rest[comparison.0.len()..]).ok_or(usage)?;
        let (name, names) = (name.trim(), || counters.iter().map(|counter| counter.name.as_str()));
        let unknown = || format!("the model has no counter called {name}; {}", hint(name, names()));
        let (counter, name) = names().enumerate().find(|(_, known)| *known == name).ok_or_else(unknown)?;
        Ok(Some(Self { counter, name, comparison, threshold }))
    }

    /// Whether these values of the model's counters pass the test.
    pub fn passes(&self, counters: &[i64]) -> bool {
        self.comparison.1.contains(&i128::from(counters[self.counter]).cmp(&self.threshold))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.name, self.comparison.0, self.threshold)
    }
}

#[cfg(test)]
mod tests {
    use warphost_sdk::model::column;

    use super::*;

    #[test]
    fn each_comparison_means_what_it_says() {
        const COUNTERS: &[Column] = &[column("a", ""), column("b", "")];
        let passing = |sign: &str| {
            let condition = Condition::parse(&format!(" b {sign} -1e1"), COUNTERS).unwrap().unwrap();
            [-11, -10, -9].map(|b| u8::from(condition.passes(&[0, b])))
        };
        let wanted = [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 0], [1, 0, 1], [0, 1, 1], [0, 0, 1]];
        assert_eq!(["<", "<=", "=", "==", "!=", ">=", ">"].map(passing), wanted);
    }
}
