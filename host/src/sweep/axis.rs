//! A varied parameter and its values, from a list of `--vary` or from a column of `--points`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use warphost_data::{ColumnKind, Columns, Text};
use warphost_sdk::abi::params::{Kind, Param, Value};
use warphost_sdk::params::split_list;

use crate::Error;
use crate::plugin::{Assignment, Plugin, parse_integer};
use crate::scenario::{config_writer, distinct_json};

/// The most values in one range. More are surely a mistake.
const MAX_VALUES: usize = 100_000;

/// One varied parameter.
pub(super) struct Axis {
    pub(super) param: Param,
    pub(super) values: Vec<Setting>,
}

/// One value of a varied parameter.
pub(super) struct Setting {
    /// The assignment that sets the value.
    pub(super) assignment: Assignment,
    pub(super) value: Value,
    /// The text by which the value enters the seeds of its points.
    pub(super) seed_text: String,
}

/// The items of a list with commas between them. An item that holds a comma is written in double quotes, unless it
/// `has_syntax` and the comma is inside its brackets.
fn items(list: &str, has_syntax: bool) -> Vec<String> {
    let mut is_quoted = false;
    let separates = |character| {
        is_quoted ^= character == '"';
        character == ',' && !is_quoted
    };
    // A list whose brackets do not match is left whole, for the plugin to say what is wrong with it.
    let items =
        if has_syntax { split_list(list).unwrap_or(vec![list]) } else { list.split(separates).collect() }.into_iter();
    let unquote = |item: &str| item.strip_prefix('"')?.strip_suffix('"').map(|item| item.replace("\"\"", "\""));
    items.map(str::trim).filter(|item| !item.is_empty()).map(|item| unquote(item).unwrap_or(item.into())).collect()
}

/// The numbers of `FIRST:LAST:STEP` or `FIRST..LAST:STEP`, or the item itself if it is no range.
fn expand(item: String) -> Result<Vec<String>, String> {
    let plain = item.replace("..=", ":").replace("..", ":");
    let (first, last, step) = match plain.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        _ if item.contains("...") => ("", "", ""),
        [_] => return Ok(vec![item]),
        [first, last] => (first, last, "1"),
        [first, last, step] => (first, last, step),
        _ => ("", "", ""),
    };
    let number = |text: &str| {
        parse_integer(text).map(|whole| whole as f64).or(text.parse().ok()).filter(|number| number.is_finite())
    };
    let (Some(first), Some(last), Some(step)) = (number(first), number(last), number(step)) else {
        return Err(format!("{item} is not a range such as 0.1:0.5:0.1 (first, last and step)"));
    };
    let steps = ((last - first) / step + 1e-9).floor();
    if steps.is_nan() || steps < 0.0 || step == 0.0 || (steps == 0.0 && first != last) {
        return Err(format!("steps of {step} do not lead from {first} to {last}; a range is FIRST:LAST:STEP"));
    } else if steps >= MAX_VALUES as f64 {
        return Err(format!("{item} has more than {MAX_VALUES} values"));
    }
    // Values are rounded to the decimals of the first value and the step, so three steps of 0.1 make 0.3.
    let decimals =
        [first, step].map(|number| number.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len()));
    Ok((0..=steps as u32)
        .map(|index| format!("{:.*}", decimals[0].max(decimals[1]), first + f64::from(index) * step))
        .collect())
}

fn is_number(param: &Param) -> bool {
    matches!(param.kind, Kind::Integer(..) | Kind::Real(..))
}

/// The model's parameter that an assignment names, with its index.
fn find_param(assignment: &Assignment, model: &Plugin) -> Result<(usize, Param), Error> {
    // An empty value fits any parameter, so this call fails only if the model has no parameter of that name.
    model.values(&[Assignment { value: String::new(), ..assignment.clone() }])?;
    let mut params = model.params().into_iter().enumerate();
    Ok(params.find(|(_, param)| param.name.as_str() == assignment.name()).expect("it has just been found"))
}

/// The value that an assignment gives to the model's parameter with this index. A path has to exist.
fn checked_value(assignment: &Assignment, (index, param): (usize, &Param), model: &Plugin) -> Result<Value, Error> {
    match model.values(std::slice::from_ref(assignment))?.swap_remove(index) {
        Value::Text(path) if param.kind == Kind::Path && !Path::new(path.as_str()).exists() => {
            Err(assignment.refuse(format!("{}: there is no such file as {path}", param.name)))
        }
        value => Ok(value),
    }
}

impl Axis {
    /// A path can be written in many ways, so only its file name enters a seed, together with the number of other paths
    /// before it that have the same file name.
    fn new(param: Param, values: Vec<(Assignment, Value)>) -> Self {
        let mut namesakes: BTreeMap<String, Vec<String>> = BTreeMap::new();
        let setting = |(assignment, value): (Assignment, Value)| {
            let mut seed_text = distinct_json(&value).to_string();
            if param.kind == Kind::Path {
                let file = Path::new(&assignment.value).file_name().unwrap_or_default().display().to_string();
                let paths = namesakes.entry(file.clone()).or_default();
                let place = paths.iter().position(|path| *path == seed_text).unwrap_or(paths.len());
                paths.extend((place == paths.len()).then_some(seed_text));
                seed_text = format!("{file}#{place}");
            }
            Setting { assignment, value, seed_text }
        };
        Self { values: values.into_iter().map(setting).collect(), param }
    }

    /// The axis of one `--vary`.
    pub(super) fn from_list(list: &Assignment, model: &Plugin) -> Result<Self, Error> {
        let (index, param) = find_param(list, model)?;
        let refuse = |problem: String| list.refuse(format!("--vary {}: {problem}", param.name));
        let items = items(&list.value, model.syntax(index).is_some()).into_iter();
        let expanded = items.map(|item| if is_number(&param) { expand(item) } else { Ok(vec![item]) });
        let (mut values, mut seen) = (Vec::new(), BTreeSet::new());
        for text in expanded.collect::<Result<Vec<_>, _>>().map_err(refuse)?.into_iter().flatten() {
            let assignment = Assignment { value: text, ..list.clone() };
            let value = checked_value(&assignment, (index, &param), model)?;
            if !seen.insert(distinct_json(&value).to_string()) {
                return Err(refuse(format!("{} is there twice", assignment.value)));
            }
            values.push((assignment, value));
        }
        if values.is_empty() {
            return Err(refuse("it has no values; give a list such as 1,2,5 or a range such as 0:1:0.25".into()));
        }
        Ok(Self::new(param, values))
    }

    /// An axis for each column of the table of `--points`, each with a value for every row. An empty cell has the value
    /// that the `fixed` assignments give, or else the default.
    pub(super) fn from_table(path: &Path, fixed: &[Assignment], model: &Plugin) -> Result<Vec<Self>, Error> {
        let (params, file) = (model.params(), path.display());
        let named = |heading: &str| {
            let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "_");
            let exact = params.iter().find(|param| param.name.as_str() == heading);
            exact.or_else(|| params.iter().find(|param| plain(&param.name) == plain(heading)))
        };
        let kind = |heading: &str| {
            named(heading).map(|param| if is_number(param) { ColumnKind::Number } else { ColumnKind::Text })
        };
        let table = Text::read(path).and_then(|text| Columns::read(&text, kind));
        let Columns { headings, rows, notes, .. } = table.map_err(|error| Error::Input(error.to_string()))?;
        notes.iter().for_each(|note| tracing::info!("{file}: {note}"));

        let mut axes: Vec<Self> = Vec::new();
        for (column, heading) in headings.iter().enumerate() {
            // pandas and R write the rows' numbers or names first, under no heading.
            let is_unnamed = heading.is_empty() || heading.starts_with("Unnamed: ");
            if is_unnamed && (column == 0 || rows.iter().all(|(_, cells)| cells[column].is_empty())) {
                continue;
            }
            let key = named(heading).map_or(heading.clone(), |param| param.name.to_string());
            let blank = Assignment { key, config: Some(path.into()), ..Assignment::default() };
            let (index, param) = find_param(&blank, model)?;
            if axes.iter().any(|axis| axis.param.name == param.name) {
                return Err(blank.refuse(format!("{} has two columns", param.name)));
            }
            let value = |(line, cells): &(usize, Vec<String>)| {
                let fallback = fixed.iter().rfind(|fixed| cells[column].is_empty() && fixed.name() == blank.name());
                let assignment =
                    fallback.cloned().unwrap_or(Assignment { value: cells[column].clone(), ..blank.clone() });
                let value = checked_value(&assignment, (index, &param), model);
                value.map(|value| (assignment, value)).map_err(|error| Error::Input(format!("{error} (line {line})")))
            };
            let values = rows.iter().map(value).collect::<Result<_, _>>()?;
            axes.push(Self::new(param, values));
        }
        if axes.is_empty() || rows.is_empty() {
            return Err(Error::Input(format!(
                "{file} has no points; it needs a header of parameters, and a row for each point"
            )));
        }
        Ok(axes)
    }

    pub(super) fn is_of_paths(&self) -> bool {
        self.param.kind == Kind::Path
    }

    /// A value as a config file has it, in which a path is absolute and the default is an empty text.
    pub(super) fn stored(&self, index: usize) -> toml::Value {
        config_writer::value(&self.param, &self.values[index].value).unwrap_or("".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_inclusive_and_round() {
        let range = |text: &str| expand(text.into()).map(|values| values.join(" "));
        assert_eq!(range("0.1:0.5:0.1").unwrap(), "0.1 0.2 0.3 0.4 0.5");
        assert_eq!(range("-0.2..0.15:0.1").unwrap(), "-0.2 -0.1 0.0 0.1");
        assert_eq!(
            [range("1..3"), range("3:1:-1"), range("1e3:2_000:500")].map(Result::unwrap),
            ["1 2 3", "3 2 1", "1000 1500 2000"]
        );
        for bad in ["1:2:0", "3:1", "0:0.1:1", "1:x", "0...5:0.25", "1:2:3:4", "0:1:1e-9"] {
            assert!(range(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn an_item_in_quotes_may_have_commas() {
        assert_eq!(items(r#"a, "b,c" ,"say ""d""","#, false), ["a", "b,c", r#"say "d""#]);
        assert_eq!([items("f(1,2),[3,4]", true).len(), items("f(1,2),[3,4]", false).len()], [2, 4]);
    }
}
