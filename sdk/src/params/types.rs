//! The types that parameters and cells can have.

use std::fmt::Display;
use std::path::PathBuf;

use warphost_abi::params::{Kind, Value};

use super::spelling::{Spelled, parse_list, spell_list};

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

    /// The syntax of the type's text, by which the host checks a value before any run starts.
    fn text_syntax() -> Option<Syntax> {
        None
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

    fn text_syntax() -> Option<Syntax> {
        T::text_syntax()
    }
}

impl<T: Spelled> IntoValue for Vec<T> {
    fn to_value(&self) -> Value {
        spell_list(self).to_value()
    }
}

impl<T: Spelled + ParamType<Literal: Clone + 'static>> ParamType for Vec<T> {
    type Literal = &'static [T::Literal];

    fn literal(literal: Self::Literal) -> Self {
        literal.iter().cloned().map(T::literal).collect()
    }

    fn kind(_: Option<Self>, _: Option<Self>) -> Kind {
        Kind::Text
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Text(text) = value { parse_list(text).ok() } else { None }
    }

    fn text_syntax() -> Option<Syntax> {
        Some(Syntax::of_list::<T>(None, None))
    }
}

/// The syntax of a text that stands for a value, such as a list or a distribution.
pub struct Syntax {
    pub(super) description: String,
    pub(super) normalize: Box<Normalize>,
}

/// Gives the one spelling of the value in a text, or says what is wrong with the text.
type Normalize = dyn Fn(&str) -> Result<String, String>;

impl Syntax {
    /// The syntax of one value.
    pub fn of<T: Spelled>() -> Self {
        Self { description: T::describe(), normalize: Box::new(|text| T::parse(text).map(|value| value.spell())) }
    }

    /// The syntax of a list whose items lie between optional limits.
    pub fn of_list<T: Spelled + ParamType>(min: Option<T>, max: Option<T>) -> Self {
        let limits = [("least", &min), ("most", &max)]
            .map(|(word, limit)| Some(format!(", at {word} {}", limit.as_ref()?.spell())));
        let (description, kind) = (
            format!("list, each {}{}", T::describe(), String::from_iter(limits.into_iter().flatten())),
            T::kind(min, max),
        );
        let normalize = move |text: &str| {
            let items: Vec<T> = parse_list(text)?;
            items.iter().try_for_each(|item| check_limits(&item.to_value(), kind)).map(|()| spell_list(&items))
        };
        Self { description, normalize: Box::new(normalize) }
    }
}

fn check_limits(value: &Value, kind: Kind) -> Result<(), String> {
    fn within<T: PartialOrd + Display>(item: T, min: T, max: T) -> Result<(), String> {
        match item {
            low if low < min => Err(format!("each item must be at least {min}, and {low} is not")),
            high if high > max => Err(format!("each item must be at most {max}, and {high} is not")),
            _ => Ok(()),
        }
    }
    match (value, kind) {
        (&Value::Integer(item), Kind::Integer(min, max)) => within(item, min, max),
        (&Value::Real(item), Kind::Real(min, max)) => within(item, min, max),
        _ => Ok(()),
    }
}

/// The value that a parameter's text stands for, for the derive.
#[doc(hidden)]
pub fn parse_value<T: Spelled>(value: &Value) -> Option<T> {
    if let Value::Text(text) = value { T::parse(text).ok() } else { None }
}
