//! Declared parameters, which the host checks, lists and records.

use std::marker::PhantomData;
use std::path::PathBuf;

use warphost_abi::params::AboutApi;
pub use warphost_abi::params::{Kind, Param, Value};
use warphost_abi::{RStr, RVec};
pub use warphost_derive::Params;

use crate::Error;

/// A struct whose fields the user sets with `--set` or `--sync-set`. Derive it.
///
/// A field is a `bool`, an integer, an `f64`, a `String`, a `PathBuf`, or an `Option` of one. Its doc comment is its
/// help. `#[param(default = …, min = …, max = …)]` gives its default (else `Default::default()`) and its inclusive
/// range. A field marked `#[param(skip)]` is not a parameter, and starts as `Default::default()`.
pub trait Params: Sized {
    /// What the plugin is for: the struct's doc comment.
    const DOC: &'static str;

    /// The parameters, in the order of the fields.
    fn declare() -> Vec<Param>;

    /// Builds the struct from one value for each parameter; `None` if the values do not fit.
    fn from_values(values: &[Value]) -> Option<Self>;

    /// One value for each parameter.
    fn values(&self) -> Vec<Value>;
}

/// A type that can be a cell of a table or the value of a parameter.
pub trait IntoValue {
    /// Converts `self` to a [`Value`].
    fn to_value(&self) -> Value;
}

/// A type that a parameter can have.
pub trait ParamType: IntoValue + Default {
    /// The type of the literals that `default`, `min` and `max` are written as.
    type Literal;

    /// The value that a literal stands for.
    fn literal(literal: Self::Literal) -> Self;

    /// The values that the type accepts, between optional limits.
    fn kind(min: Option<Self>, max: Option<Self>) -> Kind;

    /// The value as this type, if it fits.
    fn from_value(value: &Value) -> Option<Self>;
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
    let fill = |(param, value): (Param, &Value)| if *value == Value::Unset { param.default } else { value.clone() };
    let values: Vec<Value> = P::declare().into_iter().zip(given).map(fill).collect();
    P::from_values(&values).ok_or_else(|| "the host passed values that do not fit the parameters".into())
}

/// The table that describes a plugin.
pub(crate) struct About<P>(PhantomData<P>);

impl<P: Params> About<P> {
    pub(crate) const API: &AboutApi = &AboutApi { doc: RStr::from_str(P::DOC), params: Self::params };

    extern "C" fn params() -> RVec<Param> {
        P::declare().into()
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl IntoValue for $integer {
            fn to_value(&self) -> Value {
                i64::try_from(*self).map_or_else(|_| Value::Text(self.to_string().into()), Value::Integer)
            }
        }

        impl ParamType for $integer {
            type Literal = Self;

            fn literal(literal: Self) -> Self {
                literal
            }

            fn kind(min: Option<Self>, max: Option<Self>) -> Kind {
                let widen = |limit: Self| i64::try_from(limit).unwrap_or(i64::MAX);
                Kind::Integer(widen(min.unwrap_or(Self::MIN)), widen(max.unwrap_or(Self::MAX)))
            }

            fn from_value(value: &Value) -> Option<Self> {
                if let Value::Integer(integer) = value { (*integer).try_into().ok() } else { None }
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64);

impl IntoValue for bool {
    fn to_value(&self) -> Value {
        Value::Flag(*self)
    }
}

impl ParamType for bool {
    type Literal = Self;

    fn literal(literal: Self) -> Self {
        literal
    }

    fn kind(_: Option<Self>, _: Option<Self>) -> Kind {
        Kind::Flag
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Flag(flag) = value { Some(*flag) } else { None }
    }
}

impl IntoValue for f64 {
    fn to_value(&self) -> Value {
        Value::Real(*self)
    }
}

impl ParamType for f64 {
    type Literal = Self;

    fn literal(literal: Self) -> Self {
        literal
    }

    fn kind(min: Option<Self>, max: Option<Self>) -> Kind {
        Kind::Real(min.unwrap_or(Self::MIN), max.unwrap_or(Self::MAX))
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Real(real) = value { Some(*real) } else { None }
    }
}

impl IntoValue for &str {
    fn to_value(&self) -> Value {
        Value::Text((*self).into())
    }
}

impl IntoValue for String {
    fn to_value(&self) -> Value {
        self.as_str().to_value()
    }
}

impl IntoValue for PathBuf {
    fn to_value(&self) -> Value {
        self.to_string_lossy().as_ref().to_value()
    }
}

macro_rules! texts {
    ($($text:ty => $kind:expr),*) => {$(
        impl ParamType for $text {
            type Literal = &'static str;

            fn literal(literal: &'static str) -> Self {
                literal.into()
            }

            fn kind(_: Option<Self>, _: Option<Self>) -> Kind {
                $kind
            }

            fn from_value(value: &Value) -> Option<Self> {
                if let Value::Text(text) = value { Some(text.as_str().into()) } else { None }
            }
        }
    )*};
}

texts!(String => Kind::Text, PathBuf => Kind::Path);

impl<T: IntoValue> IntoValue for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::to_value)
    }
}

impl<T: ParamType> ParamType for Option<T> {
    type Literal = T::Literal;

    fn literal(literal: T::Literal) -> Self {
        Some(T::literal(literal))
    }

    fn kind(min: Option<Self>, max: Option<Self>) -> Kind {
        T::kind(min.flatten(), max.flatten())
    }

    fn from_value(value: &Value) -> Option<Self> {
        if *value == Value::Unset { Some(None) } else { T::from_value(value).map(Some) }
    }
}
