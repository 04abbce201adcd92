//! The values of parameters and cells in JSON.

use serde_json::{Map, Value as Json};
use warphost_sdk::abi::params::{Param, Value};

/// A parameter's or a cell's value in JSON. An unset value is null.
pub fn json(value: &Value) -> Json {
    match value {
        Value::Unset => Json::Null,
        Value::Flag(flag) => (*flag).into(),
        Value::Integer(integer) => (*integer).into(),
        Value::Real(real) => (*real).into(),
        Value::Text(text) => text.as_str().into(),
    }
}

/// Parameters as a JSON object, by their names.
pub(crate) fn json_params(params: Vec<(Param, Value)>) -> Map<String, Json> {
    params.iter().map(|(param, value)| (param.name.to_string(), json(value))).collect()
}
