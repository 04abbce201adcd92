//! Probability distributions that the user can choose as parameters, such as `gamma(shape=4, mean=3)`.
//!
//! | Text | Values |
//! |---|---|
//! | `2.5` | Always that number. `inf` means never, where the value is a delay. |
//! | `exponential(mean=)` or `(rate=)` | Reals from 0. A rate of 0 gives infinity. |
//! | `gamma(shape=, mean=)` or `(shape=, scale=)` | Reals from 0. |
//! | `lognormal(mean=, sd=)` | Reals above 0. The mean and the deviation are the values', not their logarithm's. |
//! | `weibull(shape=, scale=)` | Reals from 0. |
//! | `uniform(min=, max=)`, `triangular(min=, mode=, max=)` | Reals in the range. |
//! | `normal(mean=, sd=)` | Any real, so it may give a negative delay. |
//! | `poisson(mean=)`, `binomial(n=, p=)` | Whole numbers from 0. |
//! | `empirical(values=[…], weights=[…])` | One of the values. Without weights all are equally likely. |
//!
//! A stream gives the same values in every release and on every processor.

mod draws;
mod law;
#[cfg(test)]
mod tests;

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use law::Law;

use crate::params::{
    IntoValue, Kind, ParamType, Spelled, Syntax, Value, parse_list, parse_value, spell_list, split_list,
};
use crate::stream::Stream;

/// A distribution of numbers. Make one from its text, or declare it as a [parameter](crate::params::Params).
///
/// ```
/// use warphost_sdk::distribution::Distribution;
/// use warphost_sdk::model::Draw;
///
/// let stay: Distribution = "gamma(mean = 3, shape = 4)".parse()?;
/// assert_eq!((stay.mean(), stay.to_string().as_str()), (3.0, "gamma(shape=4, mean=3)"));
/// assert!(stay.sample(&mut Draw::new(1).stream()) > 0.0);
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution {
    /// The one spelling of the distribution.
    text: String,
    law: Law,
}

impl Distribution {
    /// Draws a value. In a handler, [`Context::sample`](crate::model::Context::sample) does so from the entity's stream.
    #[inline]
    pub fn sample(&self, stream: &mut Stream) -> f64 {
        self.law.sample(stream)
    }

    /// The mean of the values.
    pub fn mean(&self) -> f64 {
        self.law.mean()
    }

    /// A number that no value is below. A model can check by it that a delay is never negative, or declare it as its
    /// [lookahead](crate::model::Model::lookahead).
    pub fn least(&self) -> f64 {
        self.law.least()
    }
}

/// Each distribution's name, with the names of the arguments in each of the ways to give it.
const FORMS: [(&str, &[&[&str]]); 10] = [
    ("exponential", &[&["mean"], &["rate"]]),
    ("gamma", &[&["shape", "mean"], &["shape", "scale"]]),
    ("lognormal", &[&["mean", "sd"]]),
    ("weibull", &[&["shape", "scale"]]),
    ("uniform", &[&["min", "max"]]),
    ("triangular", &[&["min", "mode", "max"]]),
    ("normal", &[&["mean", "sd"]]),
    ("poisson", &[&["mean"]]),
    ("binomial", &[&["n", "p"]]),
    ("empirical", &[&["values"], &["values", "weights"]]),
];

/// The texts of a call's arguments, each with its name, in the order of the one of `forms` that they fit.
fn arguments<'a>(text: &'a str, forms: &[&[&'static str]]) -> Option<Vec<(&'static str, &'a str)>> {
    let given: Vec<(&str, &str)> =
        split_list(text).ok()?.iter().map(|part| part.split_once('=')).collect::<Option<_>>()?;
    let find = |&name: &&'static str| Some((name, given.iter().find(|(key, _)| key.trim() == name)?.1.trim()));
    forms.iter().filter(|form| form.len() == given.len()).find_map(|form| form.iter().map(find).collect())
}

impl FromStr for Distribution {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        if let Some(number) = text.parse().ok().filter(|&number: &f64| number > f64::NEG_INFINITY) {
            return Ok(Self { text: (number + 0.0).to_string(), law: Law::Constant(number + 0.0) });
        }
        let (name, rest) = text.split_once('(').unwrap_or((&text, ""));
        let Some(&(name, forms)) = FORMS.iter().find(|(known, _)| *known == name.trim()) else {
            return Err(format!("expected a number or a distribution: {}", FORMS.map(|(name, _)| name).join(", ")));
        };
        let Some(arguments) = rest.strip_suffix(')').and_then(|inner| arguments(inner, forms)) else {
            let usage: Vec<String> = forms.iter().map(|form| format!("{name}({}=…)", form.join("=…, "))).collect();
            return Err(format!("expected {}", usage.join(" or ")));
        };
        let (law, spelled): (_, Vec<String>) = if name == "empirical" {
            let lists = arguments.iter().map(|(_, list)| parse_list(list)).collect::<Result<Vec<Vec<f64>>, _>>()?;
            (
                Law::empirical(&lists[0], lists.get(1).map(Vec::as_slice))?,
                lists.iter().map(|list| spell_list(list)).collect(),
            )
        } else {
            let number = |&(key, text): &(&'static str, &str)| match <f64 as Spelled>::parse(text) {
                Ok(number) => Ok((key, number)),
                Err(problem) => Err(format!("{key}: {problem}")),
            };
            let numbers = arguments.iter().map(number).collect::<Result<Vec<_>, _>>()?;
            (Law::new(name, &numbers)?, numbers.iter().map(|(_, number)| number.to_string()).collect())
        };
        let pairs: Vec<String> =
            arguments.iter().zip(spelled).map(|((key, _), value)| format!("{key}={value}")).collect();
        Ok(Self { text: format!("{name}({})", pairs.join(", ")), law })
    }
}

impl Display for Distribution {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.text.fmt(out)
    }
}

/// Always 0.
impl Default for Distribution {
    fn default() -> Self {
        Self { text: "0".into(), law: Law::Constant(0.0) }
    }
}

impl Spelled for Distribution {
    fn describe() -> String {
        "a number or a distribution".into()
    }

    fn parse(text: &str) -> Result<Self, String> {
        text.parse()
    }

    fn spell(&self) -> String {
        self.text.clone()
    }
}

impl IntoValue for Distribution {
    fn to_value(&self) -> Value {
        self.text.to_value()
    }
}

impl ParamType for Distribution {
    type Literal = &'static str;

    /// A text that is no distribution is kept as it is, so that the model is refused with the reason once it is made.
    fn literal(text: &'static str) -> Self {
        text.parse().unwrap_or_else(|_| Self { text: text.into(), law: Law::Constant(f64::NAN) })
    }

    fn kind(_: Option<Self>, _: Option<Self>) -> Kind {
        Kind::Text
    }

    fn from_value(value: &Value) -> Option<Self> {
        parse_value(value)
    }

    fn text_syntax() -> Option<Syntax> {
        Some(Syntax::of::<Self>())
    }
}
