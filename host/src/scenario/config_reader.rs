//! Reading config files, which hold the settings in TOML under the names of their flags.

use std::path::{Path, PathBuf};

use toml::{Table, Value};
use warphost_data::Text;

use super::full_settings::FullSettings;
use super::parse;
use super::settings::Settings;
use crate::Error;
use crate::plugin::Assignment;
use crate::wording::hint;

const KEYS: [&str; 36] = [
    "model",
    "sync",
    "plugin_dir",
    "threads",
    "until",
    "seed",
    "params",
    "sync_params",
    "out",
    "overwrite",
    "sample_every",
    "memory_limit",
    "max_generation",
    "state_saving",
    "rollback",
    "straggler_check",
    "balance",
    "event_set",
    "stop_when",
    "snapshot_every",
    "trace",
    "trace_entity",
    "trace_from",
    "trace_until",
    "vary",
    "runs",
    "warm_up",
    "snapshot_at",
    "from",
    "from_hash",
    "branch_seed",
    "points",
    "paired",
    "keep",
    "precision",
    "caveat",
];

/// A TOML value as it would be typed after its flag. A list has commas between its items.
fn text(value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.trim().to_owned()),
        Value::Array(items) => {
            let quoted = |item: String| {
                if item.is_empty() || item.contains([',', '"']) {
                    format!("\"{}\"", item.replace('"', "\"\""))
                } else {
                    item
                }
            };
            Ok(items.iter().map(|item| text(item).map(quoted)).collect::<Result<Vec<_>, _>>()?.join(","))
        }
        Value::Table(_) => Err("expected a value, not a table".into()),
        other => Ok(other.to_string()),
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

impl Settings {
    /// As [`FullSettings::read`], but refuses a file that has one of the settings that this type lacks.
    pub fn read(path: &Path) -> Result<Self, Error> {
        FullSettings::read(path)?.into_base(path)
    }

    /// As [`FullSettings::parse`], but refuses a text that has one of the settings that this type lacks.
    pub fn parse(source: &str, path: &Path) -> Result<Self, Error> {
        FullSettings::parse(source, path)?.into_base(path)
    }
}

impl FullSettings {
    fn into_base(mut self, config: &Path) -> Result<Settings, Error> {
        let base = std::mem::take(&mut self.base);
        let refusal = || Error::Input(format!("{} has settings that only FullSettings can hold", config.display()));
        (Self { is_seed_from_file: false, ..self } == Self::default()).then_some(base).ok_or_else(refusal)
    }

    /// The settings in a config file. Paths in the file are taken as relative to the file.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let file = Text::read(path).map_err(|error| Error::Input(error.to_string()))?;
        file.notes().iter().for_each(|note| tracing::info!("{}: {note}", path.display()));
        Self::parse(file.as_str(), path)
    }

    /// The settings in the text of the config file at `path`.
    pub fn parse(source: &str, path: &Path) -> Result<Self, Error> {
        // Text that was pasted from a web page may have no-break spaces, which TOML allows only inside strings.
        let parsed =
            source.parse().or_else(|error| source.replace('\u{a0}', " ").parse().map_err(|_: toml::de::Error| error));
        let table: Table = parsed.map_err(|error: toml::de::Error| {
            let before = error.span().and_then(|span| source.get(..span.start)).unwrap_or_default();
            let line = before.matches('\n').count() + 1;
            Error::Input(format!("{}, line {line}: {}", path.display(), error.message().replace('\n', "; ")))
        })?;
        let mut settings = Self { is_seed_from_file: true, ..Self::default() };
        for (key, value) in &table {
            settings
                .take(key, value, path)
                .map_err(|problem| Error::Input(format!("{}: {key}: {problem}", path.display())))?;
        }
        Ok(settings)
    }

    /// Applies one entry of the config file at `config` to the settings.
    fn take(&mut self, key: &str, value: &Value, config: &Path) -> Result<(), String> {
        let beside = |value: &Value| Ok::<PathBuf, String>(config.parent().unwrap_or(Path::new("")).join(text(value)?));
        let plugin = || match text(value)? {
            path if path.contains(std::path::is_separator) => Ok(beside(value)?.to_string_lossy().into_owned()),
            name => Ok::<String, String>(name),
        };
        let flag = || value.as_bool().ok_or("expected true or false");
        let Self { base, sweep, .. } = self;
        match key.replace('-', "_").as_str() {
            "model" => base.model = Some(plugin()?),
            "sync" => base.sync = Some(plugin()?),
            "plugin_dir" => base.plugin_dir = items(value).iter().map(beside).collect::<Result<_, _>>()?,
            "threads" => base.threads = Some(parse::threads(&text(value)?)?),
            "until" => base.until = Some(parse::time(&text(value)?)?),
            "seed" => base.seed = Some(parse::seed(&text(value)?)?),
            "params" | "set" => base.set.extend(assignments(value, config)?),
            "sync_params" | "sync_set" => base.sync_set.extend(assignments(value, config)?),
            "out" => base.out = Some(beside(value)?),
            "overwrite" => base.overwrite = flag()?,
            "sample_every" => base.sample_every = Some(parse::spacing(&text(value)?)?),
            "memory_limit" => base.memory_limit = Some(parse::size(&text(value)?)?),
            "max_generation" => base.max_generation = Some(parse::generation(&text(value)?)?),
            "state_saving" => base.state_saving = Some(text(value)?.parse()?),
            "rollback" => base.rollback = Some(text(value)?.parse()?),
            "straggler_check" => base.straggler_check = Some(text(value)?.parse()?),
            "balance" => base.balance = Some(text(value)?.parse()?),
            "event_set" => base.event_set = Some(text(value)?.parse()?),
            "vary" => base.vary.extend(assignments(value, config)?),
            "runs" => base.runs = Some(parse::runs(&text(value)?)?),
            "stop_when" => base.stop_when = Some(text(value)?),
            "snapshot_every" => base.snapshot_every = Some(parse::duration(&text(value)?)?),
            "trace" => base.trace.trace = flag()?,
            "trace_entity" => base.trace.trace_entity = vec![text(value)?],
            "trace_from" => base.trace.trace_from = Some(parse::time(&text(value)?)?),
            "trace_until" => base.trace.trace_until = Some(parse::time(&text(value)?)?),
            "warm_up" => self.warm_up = Some(parse::time(&text(value)?)?),
            "snapshot_at" => {
                self.snapshot_at =
                    text(value)?.split_terminator(',').map(parse::typed_time).collect::<Result<_, _>>()?
            }
            "from" => self.from = Some(beside(value)?),
            "from_hash" => self.from_hash = Some(text(value)?),
            "branch_seed" => self.branch_seed = Some(parse::seed(&text(value)?)?),
            "points" => sweep.points = Some(beside(value)?),
            "paired" => sweep.paired = flag()?,
            "keep" => sweep.keep = Some(text(value)?.parse()?),
            "precision" => {
                sweep.precision =
                    assignments(value, config)?.iter().map(|goal| format!("{}={}", goal.key, goal.value)).collect()
            }
            "caveat" => tracing::warn!("{}: {}", config.display(), text(value)?),
            _ => return Err(format!("there is no such setting (a model's go under [params]); {}", hint(key, KEYS))),
        }
        Ok(())
    }
}

/// The assignments in a TOML table, or in a list of `KEY=VALUE`.
fn assignments(value: &Value, config: &Path) -> Result<Vec<Assignment>, String> {
    let entry = |(key, value): (&String, &Value)| {
        let value = match value {
            Value::Array(items) if items.is_empty() => Assignment::EMPTY_LIST.into(),
            value => text(value).map_err(|problem| format!("{key}: {problem}"))?,
        };
        Ok(Assignment { key: key.clone(), value, ..Assignment::default() })
    };
    let parsed: Result<Vec<Assignment>, String> = match value {
        Value::Table(table) => table.iter().map(entry).collect(),
        list => items(list).iter().map(|item| text(item)?.parse()).collect(),
    };
    Ok(parsed?.into_iter().map(|assignment| Assignment { config: Some(config.into()), ..assignment }).collect())
}
