//! The values of parameters and cells in JSON.

use serde_json::{Map, Value as Json};
use warphost_sdk::abi::params::{Param, Value};

/// A parameter's or a cell's value in JSON. An unset value is null, and so is a number that is not finite.
pub fn json(value: &Value) -> Json {
    match value {
        Value::Unset => Json::Null,
        Value::Flag(flag) => (*flag).into(),
        Value::Integer(integer) => (*integer).into(),
        Value::Real(real) => (*real).into(),
        Value::Text(text) => text.as_str().into(),
    }
}

/// A value in JSON that differs from that of any other value. A number that is not finite is text, such as `"inf"`.
pub(crate) fn distinct_json(value: &Value) -> Json {
    match value {
        Value::Real(real) if !real.is_finite() => real.to_string().into(),
        other => json(other),
    }
}

/// Parameters as a JSON object, by their names.
pub(crate) fn json_params(params: Vec<(Param, Value)>) -> Map<String, Json> {
    params.iter().map(|(param, value)| (param.name.to_string(), json(value))).collect()
}
