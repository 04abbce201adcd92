//! How the report names a sweep's points, and which of the grid's dimensions its charts show in which way.

use std::collections::BTreeMap;

use crate::page::{Colour, plain};
use crate::scenario::{distinct_json, json};
use crate::sweep::axis::Axis;
use crate::sweep::plan::Plan;

/// An axis's value as text. A long text keeps its end, which is where paths differ.
pub(super) fn value_label(axis: &Axis, index: usize) -> String {
    const LONGEST: usize = 48;
    let text = plain(&distinct_json(&axis.values[index].value));
    text.char_indices().nth_back(LONGEST).map_or(text.clone(), |(cut, _)| format!("…{}", &text[cut..]))
}

/// An axis's value as a number, if it is a finite one.
pub(super) fn number(axis: &Axis, index: usize) -> Option<f64> {
    json(&axis.values[index].value).as_f64()
}

/// The part that each of a grid's dimensions plays in the charts. A dimension with one value plays none.
pub(super) struct Design<'a> {
    pub(super) plan: &'a Plan,
    /// The dimension whose values have colours, the same in every chart. Of several, it is the one with the fewest values.
    pub(super) coloured: Option<usize>,
    /// The dimension with the most values among the others.
    pub(super) across: Option<usize>,
}

impl<'a> Design<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let lengths = plan.grid.lengths();
        let mut design = Self { plan, coloured: None, across: None };
        let mut varied = Vec::from_iter((0..lengths.len()).filter(|&dimension| lengths[dimension] > 1));
        varied.sort_by_key(|&dimension| (lengths[dimension], design.numeric_axis(dimension).is_some()));
        (design.coloured, design.across) = (varied.first().copied(), varied.iter().skip(1).next_back().copied());
        design
    }

    pub(super) fn axes(&self, dimension: usize) -> &'a [Axis] {
        &self.plan.grid.axes[self.plan.grid.dimensions[dimension].clone()]
    }

    /// A dimension's axis, if it has only one and most of its values are numbers.
    pub(super) fn numeric_axis(&self, dimension: usize) -> Option<&'a Axis> {
        let [axis] = self.axes(dimension) else { return None };
        let numbers = (0..axis.values.len()).filter_map(|index| number(axis, index)).count();
        (2 * numbers > axis.values.len()).then_some(axis)
    }

    /// The names of a dimension's parameters.
    pub(super) fn dimension_name(&self, dimension: usize) -> String {
        Vec::from_iter(self.axes(dimension).iter().map(|axis| axis.param.name.as_str())).join(", ")
    }

    /// A dimension's values at an index, such as `1, 20`.
    pub(super) fn values(&self, dimension: usize, index: usize) -> String {
        Vec::from_iter(self.axes(dimension).iter().map(|axis| value_label(axis, index))).join(", ")
    }

    pub(super) fn index(&self, point: u64, dimension: usize) -> usize {
        self.plan.grid.indices(point)[dimension]
    }

    /// A point's name, such as `rate = 1, size = 20`, from those of its varied dimensions that pass a test.
    pub(super) fn name(&self, point: u64, is_named: impl Fn(usize) -> bool) -> String {
        let places = self.plan.grid.indices(point).into_iter().enumerate();
        let places = places.filter(|&(dimension, _)| is_named(dimension) && self.axes(dimension)[0].values.len() > 1);
        let pairs = places.flat_map(|(dimension, index)| {
            self.axes(dimension).iter().map(move |axis| format!("{} = {}", axis.param.name, value_label(axis, index)))
        });
        Vec::from_iter(pairs).join(", ")
    }

    /// The name of a point's value in the coloured dimension, as a legend has it.
    pub(super) fn colour_name(&self, point: u64) -> String {
        self.name(point, |dimension| Some(dimension) == self.coloured)
    }

    pub(super) fn colour(&self, point: u64) -> Colour {
        let among = |dimension| Colour::among(self.index(point, dimension), self.axes(dimension)[0].values.len());
        self.coloured.map_or(Colour::FIRST, among)
    }

    /// Sorts items into *facets*: groups whose points differ only in the dimensions that one chart shows. Each facet
    /// comes with the name of what its points share.
    pub(super) fn facets<'t, T>(
        &self,
        items: impl IntoIterator<Item = (u64, &'t T)>,
        shown: &[Option<usize>],
    ) -> Vec<(String, Vec<&'t T>)> {
        let is_shared = |dimension: usize| !shown.contains(&Some(dimension));
        let mut facets: BTreeMap<Vec<usize>, (String, Vec<&T>)> = BTreeMap::new();
        for (point, item) in items {
            let indices =
                self.plan.grid.indices(point).into_iter().enumerate().filter(|&(dimension, _)| is_shared(dimension));
            facets
                .entry(indices.map(|(_, index)| index).collect())
                .or_insert_with(|| (self.name(point, is_shared), Vec::new()))
                .1
                .push(item);
        }
        facets.into_values().collect()
    }
}

/// The title of a chart of one facet.
pub(super) fn facet_title(subject: &str, facet: &str) -> String {
    if facet.is_empty() { subject.into() } else { format!("{subject}, at {facet}") }
}

/// The least and the greatest of some numbers.
pub(super) fn range(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    numbers.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], number| [low.min(number), high.max(number)])
}
