//! Declared parameters, which the host checks, lists and records.

mod spelling;
mod types;

use std::marker::PhantomData;

pub use spelling::Spelled;
#[doc(hidden)]
pub use spelling::split_list;
pub(crate) use spelling::{parse_list, spell_list};
#[doc(hidden)]
pub use types::parse_value;
pub use types::{IntoValue, ParamType, Syntax};
use warphost_abi::params::{AboutApi, SyntaxApi};
pub use warphost_abi::params::{Kind, Param, Value};
use warphost_abi::{ROption, RResult, RStr, RString, RVec, Table};
/// Lets an enum whose variants have no fields be a parameter, or a cell of a table. The user types a variant's name in
/// snake case. Derive `Default` for the enum too.
pub use warphost_derive::Choice;
pub use warphost_derive::Params;

use crate::{Error, panics};

/// A struct whose fields the user sets with `--set` or `--sync-set`. Derive it.
///
/// A field is a `bool`, an integer, an `f64`, a `String`, a `PathBuf`, an enum that derives [`Choice`], a
/// [`Distribution`](crate::distribution::Distribution), a `Vec` of any of these but paths, or an `Option` of one. Its
/// doc comment is its help.
///
/// `#[param(default = …, min = …, max = …)]` gives a field's default (else `Default::default()`) and its inclusive
/// range, which for a list is that of the items. `#[param(required)]` has the user give a value. A field marked
/// `#[param(skip)]` is not a parameter, and starts as `Default::default()`.
///
/// ```
/// use warphost_sdk::distribution::Distribution;
/// use warphost_sdk::params::{Choice, Params};
///
/// #[derive(Choice, Default)]
/// enum Triage {
///     #[default]
///     FirstCome,
///     Severity,
/// }
///
/// /// An emergency department.
/// #[derive(Params)]
/// struct Department {
///     /// How many beds there are.
///     #[param(required, min = 1)]
///     beds: u32,
///     /// The doctors in each shift.
///     #[param(default = &[2, 4, 3], min = 1)]
///     doctors: Vec<u32>,
///     /// Who is seen first.
///     triage: Triage,
///     /// How long a treatment takes.
///     #[param(default = "gamma(shape=4, mean=30)")]
///     treatment: Distribution,
/// }
/// ```
pub trait Params: Sized {
    /// What the plugin is for: the struct's doc comment.
    const DOC: &'static str;

    /// The parameters, in the order of the fields.
    fn declare() -> Vec<Param>;

    /// Builds the struct from one value for each parameter; `None` if the values do not fit.
    fn from_values(values: &[Value]) -> Option<Self>;

    /// One value for each parameter.
    fn values(&self) -> Vec<Value>;

    /// For each parameter, the rule that its value has to keep. The list may be empty if no parameter has one.
    fn param_rules() -> Vec<Rule> {
        Vec::new()
    }
}

/// What a parameter's value has to be, beyond its [`Kind`].
pub struct Rule {
    /// Whether the user has to give a value.
    pub is_required: bool,
    /// The syntax of the value's text, if it has one.
    pub syntax: Option<Syntax>,
}

/// Declares one parameter, for the derive.
#[doc(hidden)]
pub fn declare<T: ParamType>(
    name: &'static str,
    doc: &'static str,
    default: Option<T>,
    min: Option<T>,
    max: Option<T>,
) -> Param {
    Param {
        name: name.into(),
        doc: doc.into(),
        kind: T::kind(min, max),
        default: default.unwrap_or_default().to_value(),
    }
}

/// Builds the struct from the values that the user gave, with defaults for the other parameters.
pub(crate) fn resolve<P: Params>(given: &[Value]) -> Result<P, Error> {
    let (params, mut rules, mut values) = (P::declare(), P::param_rules().into_iter(), Vec::new());
    for (Param { name, default, .. }, value) in params.into_iter().zip(given) {
        let value = if *value == Value::Unset { default } else { value.clone() };
        match (rules.next(), &value) {
            (Some(Rule { is_required: true, .. }), Value::Unset) => {
                return Err(format!("the parameter {name} is required; give it with --set {name}=VALUE").into());
            }
            (Some(Rule { syntax: Some(syntax), .. }), Value::Text(text)) => {
                (syntax.normalize)(text).map_err(|problem| format!("{name}={text}: {problem}"))?;
            }
            _ => {}
        }
        values.push(value);
    }
    P::from_values(&values).ok_or_else(|| "the host passed values that do not fit the parameters".into())
}

/// The tables that describe a plugin and its parameters.
pub(crate) struct About<P>(PhantomData<P>);

impl<P: Params> About<P> {
    const API: &AboutApi = &AboutApi { doc: RStr::from_str(P::DOC), params: Self::params };

    const SYNTAX_API: &SyntaxApi =
        &SyntaxApi { is_required: Self::is_required, describe: Self::describe, normalize: Self::normalize };

    /// The table of this name, if it is one of these.
    pub(crate) fn offer(name: RStr<'_>) -> Option<Table> {
        Table::offer(name, Self::API).or_else(|| Table::offer(name, Self::SYNTAX_API))
    }

    extern "C" fn params() -> RVec<Param> {
        P::declare().into()
    }

    fn syntax(param: usize) -> Option<Syntax> {
        P::param_rules().into_iter().nth(param)?.syntax
    }

    extern "C" fn is_required(param: usize) -> bool {
        P::param_rules().get(param).is_some_and(|rule| rule.is_required)
    }

    extern "C" fn describe(param: usize) -> ROption<RString> {
        Self::syntax(param).map(|syntax| syntax.description.into()).into()
    }

    extern "C" fn normalize(param: usize, text: RStr<'_>) -> RResult<RString, RString> {
        let normalize = || Ok((Self::syntax(param).ok_or("the parameter has no syntax")?.normalize)(&text)?);
        panics::attempt(normalize).map(RString::from).map_err(RString::from).into()
    }
}
