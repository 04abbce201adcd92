//! `host list` and `host describe`.

use serde_json::{Value as Json, json};
use warphost_sdk::abi::model::Column;
use warphost_sdk::abi::params::{Kind, Param, Value};
use warphost_sdk::abi::statistics::StatisticInfo;

use super::report::aligned;
use crate::plugin::{Listed, Plugin, Role};
use crate::scenario;

fn kind(role: Role) -> &'static str {
    if role == Role::Model { "model" } else { "sync" }
}

/// The output of `host list`.
pub(super) fn list(listing: &[Listed], as_json: bool) -> String {
    let text = |path: &Option<std::path::PathBuf>| path.as_ref().map(|path| path.display().to_string());
    if as_json {
        let entry = |Listed { path, plugin, hidden_by }: &Listed| {
            let (good, error) = (plugin.as_ref().ok(), plugin.as_ref().err());
            json!({"name": good.map(Plugin::name), "kind": good.map(|plugin| kind(plugin.role())), "path": text(path),
                "doc": good.map(Plugin::doc), "hidden_by": text(hidden_by), "error": error})
        };
        return listing.iter().map(entry).collect::<Json>().to_string();
    }
    let row = |Listed { path, plugin, hidden_by }: &Listed| match (plugin, text(hidden_by)) {
        (Ok(plugin), Some(file)) => {
            [kind(plugin.role()).into(), plugin.name().into(), format!("{} (hidden by {file})", plugin.origin())]
        }
        (Ok(plugin), None) => [kind(plugin.role()).into(), plugin.name().into(), plugin.origin()],
        (Err(reason), _) => ["bad".into(), "-".into(), format!("{}: {reason}", text(path).unwrap_or_default())],
    };
    aligned("", listing.iter().map(row).collect())
}

/// The values that a parameter accepts. A limit is `None` if it is only the limit of the parameter's type.
struct Accepted {
    kind: &'static str,
    min: Option<Json>,
    max: Option<Json>,
}

fn accepts(kind: Kind) -> Accepted {
    let unlimited = |kind| Accepted { kind, min: None, max: None };
    match kind {
        Kind::Flag => unlimited("flag"),
        Kind::Integer(min, max) => Accepted {
            kind: "integer",
            min: (min > i32::MIN.into()).then(|| min.into()),
            max: (max < i32::MAX.into()).then(|| max.into()),
        },
        Kind::Real(min, max) => Accepted {
            kind: "real",
            min: (min > f64::MIN).then(|| min.into()),
            max: (max < f64::MAX).then(|| max.into()),
        },
        Kind::Text => unlimited("text"),
        Kind::Path => unlimited("path"),
    }
}

fn describe_in_json(plugin: &Plugin) -> Json {
    let (counters, tables) = plugin.outputs();
    let columns = |columns: &[Column]| -> Json {
        columns.iter().map(|column| json!({"name": column.name.as_str(), "doc": column.doc.as_str()})).collect()
    };
    let param = |(index, param): (usize, Param)| {
        let Accepted { kind, min, max } = accepts(param.kind);
        json!({"name": param.name.as_str(), "type": kind, "default": scenario::json(&param.default), "min": min, "max": max,
            "doc": param.doc.as_str(), "required": plugin.is_required(index), "syntax": plugin.syntax(index)})
    };
    let tables = tables.iter().map(
        |table| json!({"name": table.name.as_str(), "doc": table.doc.as_str(), "columns": columns(&table.columns)}),
    );
    let statistics = plugin.statistics().iter().map(
        |statistic| json!({"name": statistic.name.as_str(), "doc": statistic.doc.as_str(), "level": statistic.is_level}),
    );
    json!({
        "name": plugin.name(),
        "kind": kind(plugin.role()),
        "path": plugin.path().map(|path| path.to_string_lossy()),
        "doc": plugin.doc(),
        "params": plugin.params().into_iter().enumerate().map(param).collect::<Json>(),
        "counters": columns(counters),
        "tables": tables.collect::<Json>(),
        "statistics": statistics.collect::<Json>(),
    })
}

/// The output of `host describe`.
pub(super) fn describe(plugin: &Plugin, as_json: bool) -> String {
    if as_json {
        return describe_in_json(plugin).to_string();
    }
    let param = |(index, param): (usize, Param)| {
        let Accepted { kind, min, max } = accepts(param.kind);
        let values = match (min, max) {
            (Some(min), Some(max)) => format!("{kind}, {min} to {max}"),
            (Some(min), None) => format!("{kind}, from {min}"),
            (None, Some(max)) => format!("{kind}, up to {max}"),
            (None, None) => plugin.syntax(index).unwrap_or(kind.into()),
        };
        let default = if plugin.is_required(index) {
            " (required)".into()
        } else if param.default == Value::Unset {
            String::new()
        } else {
            format!(" = {}", scenario::distinct_json(&param.default))
        };
        [format!("{}{default}", param.name), values, param.doc.to_string()]
    };
    let columns = |columns: &[Column]| {
        aligned("  ", columns.iter().map(|column| [column.name.to_string(), column.doc.to_string()]).collect())
    };
    let statistic = |statistic: &StatisticInfo| {
        let kind = if statistic.is_level { "level" } else { "observed" };
        [statistic.name.to_string(), kind.into(), statistic.doc.to_string()]
    };
    let (counters, tables) = plugin.outputs();
    let sections = [
        ("Parameters".into(), aligned("  ", plugin.params().into_iter().enumerate().map(param).collect())),
        ("Counters".into(), columns(counters)),
        ("Statistics".into(), aligned("  ", plugin.statistics().iter().map(statistic).collect())),
    ];
    let tables =
        tables.iter().map(|table| (format!("Table {}.csv. {}", table.name, table.doc), columns(&table.columns)));
    let sections = sections.into_iter().chain(tables).filter(|(_, body)| !body.is_empty());
    let heading = format!("{} {} ({})\n{}", plugin.role(), plugin.name(), plugin.origin(), plugin.doc());
    sections.fold(heading, |text, (title, body): (String, _)| format!("{text}\n\n{}\n{body}", title.trim_end()))
}
