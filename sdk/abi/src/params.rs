//! What every plugin says about itself: its purpose and its parameters.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RResult, RStr, RString, RVec};
use serde::{Deserialize, Serialize};

use crate::Extension;

/// The value of a parameter, or a cell of a table.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// An optional parameter that was not given, or an empty cell.
    Unset,
    /// True or false.
    Flag(bool),
    /// A whole number.
    Integer(i64),
    /// A real number.
    Real(f64),
    /// Text, or a path.
    Text(RString),
}

/// The values that a parameter accepts. Ranges are inclusive.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// [`Value::Flag`].
    Flag,
    /// [`Value::Integer`], from the first number to the second.
    Integer(i64, i64),
    /// A finite [`Value::Real`], from the first number to the second.
    Real(f64, f64),
    /// [`Value::Text`].
    Text,
    /// [`Value::Text`] that names a file. In a config file it is relative to that file.
    Path,
}

/// A declared parameter.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Param {
    /// The key in `--set KEY=VALUE`.
    pub name: RStr<'static>,
    /// What the parameter means.
    pub doc: RStr<'static>,
    /// The values that the parameter accepts.
    pub kind: Kind,
    /// The parameter's value when the user gives none.
    pub default: Value,
}

/// The table that every plugin has.
#[repr(C)]
#[derive(StableAbi)]
pub struct AboutApi {
    /// What the plugin is for.
    pub doc: RStr<'static>,
    /// The plugin's parameters. When the host creates an instance, it passes one value for each parameter, in this
    /// order. Each value has been checked against the parameter's kind, or is [`Value::Unset`] if the user did not give
    /// one.
    pub params: extern "C" fn() -> RVec<Param>,
}

impl Extension for AboutApi {
    const NAME: &'static str = "warphost.about/1";
}

/// The table of a plugin that has more to say about its parameters than their [`Kind`]. A parameter is given by its
/// index in [`AboutApi::params`]. Any thread may call the table.
#[repr(C)]
#[derive(StableAbi)]
pub struct SyntaxApi {
    /// Whether the plugin refuses to make an instance unless the user gives the parameter.
    pub is_required: extern "C" fn(param: usize) -> bool,
    /// What a parameter of [`Kind::Text`] takes, such as `list of reals`, if its text has a syntax. In such a text a
    /// comma inside brackets or quotes never separates two values.
    pub describe: extern "C" fn(param: usize) -> ROption<RString>,
    /// For a parameter that has a syntax: the one spelling of the value in `text`, or what is wrong with `text`.
    pub normalize: extern "C" fn(param: usize, text: RStr<'_>) -> RResult<RString, RString>,
}

impl Extension for SyntaxApi {
    const NAME: &'static str = "warphost.syntax/1";
}
