//! The points of a sweep: every combination of the varied parameters' values.

use warphost_sdk::abi::params::{Kind, Param, Value};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::Error;
use crate::plugin::{Assignment, Plugin, parse_integer};
use crate::scenario::distinct_json;

/// The most values in one range. More are surely a mistake.
const MAX_VALUES: usize = 100_000;
const MAX_POINTS: u64 = 100_000_000;
/// The bits of a run's seed. Such a seed has at most 15 digits, which a spreadsheet and R still read exactly.
const SEED_BITS: u32 = 48;

/// One varied parameter.
pub(super) struct Axis {
    pub(super) param: Param,
    /// Each of the parameter's values, with the assignment that sets the value.
    pub(super) values: Vec<(Assignment, Value)>,
}

/// Every combination of the axes' values. Each combination is a *point*, and the points are numbered from 0.
pub(super) struct Grid {
    /// The varied parameters. From point to point, the last axis changes fastest.
    pub(super) axes: Vec<Axis>,
    pub(super) points: u64,
}

/// The items of a list with commas between them. An item that holds a comma is written in double quotes.
fn items(list: &str) -> Vec<String> {
    let mut is_quoted = false;
    let items = list.split(|character| {
        is_quoted ^= character == '"';
        character == ',' && !is_quoted
    });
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

impl Axis {
    fn new(list: &Assignment, model: &Plugin) -> Result<Self, Error> {
        let assign = |value: String| Assignment { value, ..list.clone() };
        // An empty value fits any parameter, so this call fails only if the model has no parameter of that name.
        model.values(&[assign(String::new())])?;
        let mut params = model.params().into_iter().enumerate();
        let (index, param) =
            params.find(|(_, param)| param.name.as_str() == list.name()).expect("it has just been found");
        let refuse = |problem: String| list.refuse(format!("--vary {}: {problem}", param.name));

        let is_number = matches!(param.kind, Kind::Integer(..) | Kind::Real(..));
        let expanded = items(&list.value).into_iter().map(|item| if is_number { expand(item) } else { Ok(vec![item]) });
        let (mut values, mut seen) = (Vec::new(), std::collections::BTreeSet::new());
        for assignment in expanded.collect::<Result<Vec<_>, _>>().map_err(refuse)?.into_iter().flatten().map(assign) {
            let value = model.values(std::slice::from_ref(&assignment))?.swap_remove(index);
            if !seen.insert(distinct_json(&value).to_string()) {
                return Err(refuse(format!("{} is there twice", assignment.value)));
            } else if let (Kind::Path, Value::Text(path)) = (param.kind, &value)
                && !std::path::Path::new(path.as_str()).exists()
            {
                return Err(refuse(format!("there is no such file as {path}")));
            }
            values.push((assignment, value));
        }
        if values.is_empty() {
            Err(refuse("it has no values; give a list such as 1,2,5 or a range such as 0:1:0.25".into()))
        } else {
            Ok(Self { param, values })
        }
    }
}

/// A coarser grid within a larger one: for each axis, evenly spaced indices.
pub(super) struct Subgrid(Vec<Vec<usize>>);

impl Subgrid {
    /// A subgrid of at most `most` points, in a grid with axes of these lengths. The axes get equal shares where they
    /// can.
    pub(super) fn new(lengths: &[usize], most: usize) -> Self {
        let mut counts = vec![1; lengths.len()];
        let can_grow = |counts: &[usize], axis: usize| {
            counts[axis] < lengths[axis] && counts.iter().product::<usize>() / counts[axis] * (counts[axis] + 1) <= most
        };
        while let Some(axis) =
            (0..counts.len()).filter(|&axis| can_grow(&counts, axis)).min_by_key(|&axis| counts[axis])
        {
            counts[axis] += 1;
        }
        let spread = |(count, length): (usize, &usize)| {
            (0..count).map(|step| step * (length - 1) / (count - 1).max(1)).collect()
        };
        Self(counts.into_iter().zip(lengths).map(spread).collect())
    }

    pub(super) fn has(&self, indices: &[usize]) -> bool {
        self.0.iter().zip(indices).all(|(selected, index)| selected.contains(index))
    }
}

impl Grid {
    /// The grid that the lists of `--vary` span. Of two lists for one parameter, the last wins.
    pub(super) fn new(lists: &[Assignment], model: &Plugin) -> Result<Self, Error> {
        let stands =
            |&(at, list): &(usize, &Assignment)| lists[at + 1..].iter().all(|later| later.name() != list.name());
        let axes = lists
            .iter()
            .enumerate()
            .filter(stands)
            .map(|(_, list)| Axis::new(list, model))
            .collect::<Result<Vec<_>, _>>()?;
        let points = axes.iter().fold(1u64, |points, axis| points.saturating_mul(axis.values.len() as u64));
        if points > MAX_POINTS {
            return Err(Error::Input(format!("--vary makes a grid of more than {MAX_POINTS} points")));
        }
        Ok(Self { axes, points })
    }

    pub(super) fn subgrid(&self, most: usize) -> Subgrid {
        Subgrid::new(&self.axes.iter().map(|axis| axis.values.len()).collect::<Vec<_>>(), most)
    }

    /// For each axis, the index of the axis's value at a point.
    pub(super) fn indices(&self, mut point: u64) -> Vec<usize> {
        let mut indices = vec![0; self.axes.len()];
        for (index, axis) in indices.iter_mut().zip(&self.axes).rev() {
            let count = axis.values.len() as u64;
            (*index, point) = ((point % count) as usize, point / count);
        }
        indices
    }

    /// For each axis, its value at a point, with the assignment that sets the value.
    pub(super) fn at(&self, point: u64) -> impl Iterator<Item = &(Assignment, Value)> {
        self.axes.iter().zip(self.indices(point)).map(|(axis, index)| &axis.values[index])
    }

    /// The seed of a point's first run. The point's other runs have the seeds that follow.
    ///
    /// The seed depends on the point's values and not on its place in the grid, so a larger sweep repeats the runs of a
    /// smaller one. A path can be written in many ways, so only its file name counts, together with the number of
    /// earlier values of the axis that have the same file name.
    pub(super) fn first_seed(&self, point: u64, seed: u64) -> u64 {
        let hashes = self.axes.iter().zip(self.indices(point)).map(|(axis, index)| {
            let file = |index: usize| std::path::Path::new(&axis.values[index].0.value).file_name().unwrap_or_default();
            let value = if axis.param.kind == Kind::Path {
                format!(
                    "{}#{}",
                    file(index).display(),
                    (0..index).filter(|&earlier| file(earlier) == file(index)).count()
                )
            } else {
                distinct_json(&axis.values[index].1).to_string()
            };
            xxh3_64_with_seed(format!("{}={value}", axis.param.name).as_bytes(), seed)
        });
        xxh3_64_with_seed(&hashes.fold(0, u64::wrapping_add).to_le_bytes(), seed) >> (u64::BITS - SEED_BITS)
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
    fn a_subgrid_thins_each_axis_and_keeps_its_ends() {
        assert_eq!(Subgrid::new(&[10, 2], 8).0, [vec![0, 3, 6, 9], vec![0, 1]]);
        assert_eq!(Subgrid::new(&[2, 3], 8).0, [vec![0, 1], vec![0, 1, 2]]);
        assert!(Subgrid::new(&[], 8).has(&[]));
    }

    #[test]
    fn an_item_in_quotes_may_have_commas() {
        assert_eq!(items(r#"a, "b,c" ,"say ""d""","#), ["a", "b,c", r#"say "d""#]);
    }
}
