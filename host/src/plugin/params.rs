//! Turning the user's `KEY=VALUE` assignments into the values of a plugin's parameters.

use std::path::PathBuf;
use std::str::FromStr;

use warphost_sdk::abi::params::{Kind, Param, SyntaxApi, Value};

use crate::Error;
use crate::wording::hint;

/// One `KEY=VALUE`. An empty value stands for the default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assignment {
    /// The parameter's name, as the user wrote it.
    pub key: String,
    /// The parameter's value, as text.
    pub value: String,
    /// The config file that the assignment comes from, if any. A path in the value is relative to that file.
    pub config: Option<PathBuf>,
    /// Whether the assignment was written for another plugin, and so is skipped by a plugin that has no such parameter.
    pub inherited: bool,
}

impl FromStr for Assignment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
        Ok(Self { key: key.trim().into(), value: value.trim().into(), ..Self::default() })
    }
}

/// Parses a whole number, also written as `1_000_000`, `1e6` or `1000000.0`.
pub fn parse_integer(text: &str) -> Option<i128> {
    let text = text.trim().replace('_', "");
    let is_whole = |real: &f64| real.fract() == 0.0 && real.abs() <= (1u64 << f64::MANTISSA_DIGITS) as f64;
    text.parse().ok().or_else(|| text.parse().ok().filter(is_whole).map(|real| real as i128))
}

impl Assignment {
    /// The value that a config file's `[]` gives. It is a list with no items for a parameter that has a syntax, and the
    /// default for any other. No other value is ever blank and not empty, since values are trimmed.
    pub(crate) const EMPTY_LIST: &str = " ";

    /// The parameter's name as its plugin spells it.
    pub fn name(&self) -> String {
        self.key.replace('-', "_")
    }

    /// Whether the value is this number.
    fn is_number(&self, number: &Value) -> bool {
        match *number {
            Value::Integer(integer) => parse_integer(&self.value) == Some(integer.into()),
            Value::Real(real) => self.value.parse() == Ok(real),
            _ => false,
        }
    }

    /// The value for this parameter, or else a phrase that says what the value must be.
    fn parse(&self, param: &Param) -> Result<Value, String> {
        let text = self.value.as_str();
        match param.kind {
            _ if text.is_empty() || text == Self::EMPTY_LIST => Ok(Value::Unset),
            // Configs and snapshots write defaults down, so even an infinite or out-of-range default is accepted.
            _ if self.is_number(&param.default) => Ok(param.default.clone()),
            Kind::Flag => match text.to_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => Ok(Value::Flag(true)),
                "false" | "no" | "off" | "0" => Ok(Value::Flag(false)),
                _ => Err("true or false".into()),
            },
            Kind::Integer(min, max) => match parse_integer(text).ok_or("a whole number")? {
                low if low < min.into() => Err(format!("at least {min}")),
                high if high > max.into() => Err(format!("at most {max}")),
                integer => Ok(Value::Integer(integer as i64)),
            },
            Kind::Real(min, max) => {
                // A parameter takes infinity if its range is declared to end there.
                match text
                    .parse()
                    .ok()
                    .filter(|real: &f64| real.is_finite() || [min, max].contains(real))
                    .ok_or("a finite number")?
                {
                    low if low < min => Err(format!("at least {min}")),
                    high if high > max => Err(format!("at most {max}")),
                    // Adding zero turns -0 into 0.
                    real => Ok(Value::Real(real + 0.0)),
                }
            }
            Kind::Text => Ok(Value::Text(text.into())),
            Kind::Path => {
                // A shell does not expand the tilde after `KEY=`.
                let at_home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
                let base = self.config.as_deref().and_then(|config| config.parent()).unwrap_or("".as_ref());
                Ok(Value::Text(at_home.unwrap_or_else(|| base.join(text)).to_string_lossy().as_ref().into()))
            }
        }
    }

    /// The value for the parameter with this index, in its one spelling.
    fn value(&self, index: usize, param: &Param, syntax: Option<&SyntaxApi>) -> Result<Value, Error> {
        let Some(api) = syntax.filter(|api| !self.value.is_empty() && (api.describe)(index).is_some()) else {
            return self
                .parse(param)
                .map_err(|wanted| self.refuse(format!("{} must be {wanted}, not {}", param.name, self.value)));
        };
        let normalized = (api.normalize)(index, self.value.as_str().into()).into_result();
        normalized.map(Value::Text).map_err(|problem| self.refuse(format!("{}={}: {problem}", param.name, self.value)))
    }

    /// An error about this assignment. The message names the assignment's config file, if it has one.
    pub fn refuse(&self, problem: String) -> Error {
        Error::Input(self.config.iter().fold(problem, |problem, config| format!("{}: {problem}", config.display())))
    }
}

/// One value for each of a plugin's `params`, unset where there is no assignment. The last assignment of a key wins.
pub(super) fn values(
    plugin: &str,
    params: &[Param],
    syntax: Option<&SyntaxApi>,
    assignments: &[Assignment],
) -> Result<Vec<Value>, Error> {
    let mut chosen = vec![None; params.len()];
    for assignment in assignments {
        let key = &assignment.key;
        match params.iter().position(|param| param.name.as_str() == assignment.name()) {
            Some(index) => chosen[index] = Some(assignment),
            None if assignment.inherited => {}
            None => {
                let hint = hint(key, params.iter().map(|param| param.name.as_str()));
                return Err(assignment.refuse(format!("{plugin} has no parameter called {key}; {hint}")));
            }
        }
    }
    let value = |(index, (param, given)): (usize, (&Param, Option<&Assignment>))| {
        given.map_or(Ok(Value::Unset), |given| given.value(index, param, syntax))
    };
    params.iter().zip(chosen).enumerate().map(value).collect()
}
