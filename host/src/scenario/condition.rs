//! The test of `--stop-when`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;

use warphost_sdk::abi::model::Column;

use crate::plugin::parse_integer;
use crate::wording::hint;

/// Each comparison's sign, with the orderings of the left side against the right that pass the comparison.
const COMPARISONS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];
const USAGE: &str = "expected a counter, a comparison and a whole number, such as 'infected<=0' (in quotes, for the \
    shell); counters can be added and subtracted, and tests joined by `and` and `or`";
/// The most brackets in a test, which bounds how deep the parser goes.
const MAX_BRACKETS: usize = 64;

/// The terms of a sum, each a factor and a counter's index. A term with no counter is just its factor.
type Sum = Vec<(i128, Option<usize>)>;

#[derive(Clone, Debug)]
enum Test {
    Comparison(Sum, &'static [Ordering], Sum),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Test {
    fn passes(&self, counters: &[i64]) -> bool {
        let term = |&(factor, counter): &(i128, Option<usize>)| {
            factor.saturating_mul(counter.map_or(1, |at| counters[at].into()))
        };
        let value = |sum: &Sum| sum.iter().map(term).fold(0, i128::saturating_add);
        match self {
            Self::Comparison(left, passing, right) => passing.contains(&value(left).cmp(&value(right))),
            Self::All(tests) => tests.iter().all(|test| test.passes(counters)),
            Self::Any(tests) => tests.iter().any(|test| test.passes(counters)),
        }
    }
}

/// Comparisons of sums of counters and whole numbers, joined by `and` and `or`.
#[derive(Clone, Debug)]
pub struct Condition {
    test: Test,
    /// The test in its one spelling.
    text: String,
}

impl Condition {
    /// Parses a test such as `infected<=0` or `a+b<=0 or c>=100` on these counters. The text `never` gives `None`.
    pub fn parse(text: &str, counters: &'static [Column]) -> Result<Option<Self>, String> {
        if text.trim() == "never" {
            return Ok(None);
        } else if text.matches('(').count() > MAX_BRACKETS {
            return Err(format!("it has more than {MAX_BRACKETS} brackets"));
        }
        let mut parser = Parser { rest: text.trim(), spelled: String::new(), counters };
        let test = parser.any()?;
        if parser.rest.is_empty() { Ok(Some(Self { test, text: parser.spelled })) } else { Err(USAGE.into()) }
    }

    /// Whether these values of the model's counters pass the test.
    pub fn passes(&self, counters: &[i64]) -> bool {
        self.test.passes(counters)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

#[derive(Clone)]
struct Parser<'a> {
    /// What is left of the text. It starts with no blank.
    rest: &'a str,
    /// What has been parsed, in its one spelling.
    spelled: String,
    counters: &'static [Column],
}

impl Parser<'_> {
    /// Whether the rest starts with this sign or whole word.
    fn is_at(&self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .is_some_and(|after| !(token.ends_with(is_in_word) && after.starts_with(is_in_word)))
    }

    fn skip(&mut self, bytes: usize, spelled: &str) {
        self.rest = self.rest[bytes..].trim_start();
        self.spelled += spelled;
    }

    /// Takes the first of these tokens that comes next, if one does, and notes it as `spelled`.
    fn take_as(&mut self, tokens: &[&str], spelled: &str) -> bool {
        tokens.iter().find(|token| self.is_at(token)).map(|token| self.skip(token.len(), spelled)).is_some()
    }

    fn take(&mut self, token: &str) -> bool {
        self.take_as(&[token], token)
    }

    fn close<T>(&mut self, inner: T) -> Result<T, String> {
        if self.take(")") { Ok(inner) } else { Err(USAGE.into()) }
    }

    fn any(&mut self) -> Result<Test, String> {
        let mut tests = vec![self.all()?];
        while self.take_as(&["or", "OR", "||", "|"], " or ") {
            tests.push(self.all()?);
        }
        Ok(Test::Any(tests))
    }

    fn all(&mut self) -> Result<Test, String> {
        let mut tests = vec![self.comparison_or_group()?];
        while self.take_as(&["and", "AND", "&&", "&"], " and ") {
            tests.push(self.comparison_or_group()?);
        }
        Ok(Test::All(tests))
    }

    /// A bracket here may open a sum or a group of tests, so both are tried.
    fn comparison_or_group(&mut self) -> Result<Test, String> {
        let before = self.clone();
        self.comparison().or_else(|problem| {
            *self = before;
            let group = if self.take("(") { self.any()? } else { return Err(problem) };
            self.close(group).map_err(|_| problem)
        })
    }

    fn comparison(&mut self) -> Result<Test, String> {
        let left = self.sum()?;
        let (_, passing) = COMPARISONS.into_iter().find(|(sign, _)| self.take(sign)).ok_or(USAGE)?;
        let or_number = |problem: String| {
            if problem == USAGE { problem } else { format!("expected a whole number, and {problem}") }
        };
        let right = self.sum().map_err(or_number)?;
        let has_counter = left.iter().chain(&right).any(|(_, counter)| counter.is_some());
        if has_counter { Ok(Test::Comparison(left, passing, right)) } else { Err(USAGE.into()) }
    }

    fn sum(&mut self) -> Result<Sum, String> {
        let mut sum = Sum::new();
        loop {
            let sign = match () {
                () if self.take("-") => -1,
                () if self.take_as(&["+"], if sum.is_empty() { "" } else { "+" }) || sum.is_empty() => 1,
                () => return Ok(sum),
            };
            let (factor, terms) = match self.number()? {
                Some(number) if self.take("*") => (number, self.counter_or_bracket()?),
                Some(number) => (number, vec![(1, None)]),
                None => (1, self.counter_or_bracket()?),
            };
            sum.extend(terms.into_iter().map(|(own, counter)| (own.saturating_mul(sign * factor), counter)));
        }
    }

    /// The index of the counter with the longest name that comes next.
    fn next_counter(&self) -> Option<usize> {
        let fitting = (0..self.counters.len()).filter(|&at| self.is_at(&self.counters[at].name));
        fitting.max_by_key(|&at| self.counters[at].name.len())
    }

    fn number(&mut self) -> Result<Option<i128>, String> {
        if !self.rest.starts_with(|first: char| first.is_ascii_digit() || first == '.') || self.next_counter().is_some()
        {
            return Ok(None);
        }
        let is_past = |&(at, character): &(usize, char)| {
            !(is_in_word(character)
                || character == '.'
                || "+-".contains(character) && self.rest[..at].ends_with(['e', 'E']))
        };
        let length = self.rest.char_indices().find(is_past).map_or(self.rest.len(), |(at, _)| at);
        let number = parse_integer(&self.rest[..length]).ok_or(USAGE)?;
        self.skip(length, &number.to_string());
        Ok(Some(number))
    }

    fn counter_or_bracket(&mut self) -> Result<Sum, String> {
        if let Some(counter) = self.next_counter() {
            self.take(self.counters[counter].name.as_str());
            return Ok(vec![(1, Some(counter))]);
        } else if self.take("(") {
            return self.sum().and_then(|sum| self.close(sum));
        }
        match self.rest.split(|character| !is_in_word(character)).next() {
            None | Some("") => Err(USAGE.into()),
            Some(name) => {
                let hint = hint(name, self.counters.iter().map(|counter| counter.name.as_str()));
                Err(format!("the model has no counter called {name}; {hint}"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use warphost_sdk::model::column;

    use super::*;

    const COUNTERS: &[Column] = &[column("a", ""), column("b", ""), column("order", "")];

    fn parse(text: &str) -> Result<Condition, String> {
        Condition::parse(text, COUNTERS).map(Option::unwrap)
    }

    #[test]
    fn each_comparison_means_what_it_says() {
        let passing = |sign: &str| {
            let condition = parse(&format!(" b {sign} -1e1")).unwrap();
            assert_eq!(condition.to_string(), format!("b{sign}-10"));
            [-11, -10, -9].map(|b| u8::from(condition.passes(&[0, b, 0])))
        };
        let wanted = [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 0], [1, 0, 1], [0, 1, 1], [0, 0, 1]];
        assert_eq!(["<", "<=", "=", "==", "!=", ">=", ">"].map(passing), wanted);
    }

    #[test]
    fn sums_and_joined_tests_mean_what_they_do_in_rust() {
        type Meaning = fn(i64, i64, i64) -> bool;
        let cases: [(&str, Meaning); 5] = [
            ("a + b - order <= 0", |a, b, c| a + b - c <= 0),
            ("-a > 2*(b - 1) - (order - a)", |a, b, c| -a > 2 * (b - 1) - (c - a)),
            ("a>0 or b>0 and order>0", |a, b, c| a > 0 || b > 0 && c > 0),
            ("((a+b)>0 || b<0) AND order!=1", |a, b, c| (a + b > 0 || b < 0) && c != 1),
            ("a<b or order<1e+0", |a, b, c| a < b || c < 1),
        ];
        for (text, meaning) in cases {
            let again = parse(&parse(text).unwrap().to_string()).unwrap();
            for [a, b, c] in (0..125).map(|all| [all % 5 - 2, all / 5 % 5 - 2, all / 25 - 2]) {
                assert_eq!(again.passes(&[a, b, c]), meaning(a, b, c), "{text} at {a}, {b}, {c}");
            }
        }
        assert!(parse("a+b>0").unwrap().passes(&[i64::MAX, i64::MAX, 0]));
    }

    #[test]
    fn a_mistake_is_named() {
        for text in ["", "a", "a<", "a<0.5", "1<2", "a<0 or", "(a<0", "a<0 b<0", "0<a<2", "a*b>0"] {
            assert_eq!(parse(text).unwrap_err(), USAGE, "{text}");
        }
        assert!(parse("a>0 or (b+ordr<1)").unwrap_err().ends_with("called ordr; did you mean order?"));
        assert!(parse(&"(".repeat(100_000)).unwrap_err().contains("brackets"));
    }
}
