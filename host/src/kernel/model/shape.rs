//! What has to stay the same in a model for saved states to fit it.

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::model::Column;
use xxhash_rust::xxh3::Xxh3Default;

use super::Model;
use crate::kernel::base::RegionId;
use crate::wording::contrast;

/// A model's schema, entities and outputs. Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    schema: String,
    /// The payloads of the timers.
    timers: Vec<Vec<u8>>,
    entities: u32,
    regions: u32,
    /// A hash of the regions' sizes.
    grouping: u64,
    counters: Vec<String>,
    /// Each table's name and columns.
    tables: Vec<(String, Vec<String>)>,
    /// Each statistic's name, and whether it is a level. A snapshot of the first release has no such list.
    #[serde(default)]
    statistics: Option<Vec<(String, bool)>>,
}

impl Shape {
    /// The shape of a model, or why its states cannot be read back.
    pub fn of(model: &Model) -> Result<Self, String> {
        let names = |columns: &[Column]| columns.iter().map(|column| column.name.to_string()).collect();
        let mut grouping = Xxh3Default::new();
        (0..model.regions()).for_each(|region| grouping.update(&model.entities_before(RegionId(region)).to_le_bytes()));
        Ok(Self {
            schema: (model.state_api()?.schema)().into(),
            timers: model.created.timers.iter().map(|payload| payload.to_vec()).collect(),
            entities: model.entities(),
            regions: model.regions(),
            grouping: grouping.digest(),
            counters: names(model.counters()),
            tables: model.tables().iter().map(|table| (table.name.to_string(), names(&table.columns))).collect(),
            statistics: Some(model.statistics().iter().map(|info| (info.name.to_string(), info.is_level)).collect()),
        })
    }

    /// Fails if the schema has a part that can be written and never read.
    pub fn check_readable(&self) -> Result<(), String> {
        let reason = "its state or events cannot be read back, since they use serde's untagged, tag or flatten";
        if self.schema.contains("!any") { Err(reason.into()) } else { Ok(()) }
    }

    /// Whether the shape comes from a release that kept no statistics, whichever its model has now.
    pub(crate) fn predates_statistics(&self) -> bool {
        self.statistics.is_none()
    }

    /// Checks that states which were saved with this shape fit a new shape, and otherwise says what has changed.
    pub fn admit(&self, new: &Self) -> Result<(), String> {
        let size = |shape: &Self| format!("{} entities in {} regions", shape.entities, shape.regions);
        // Observations can start at a snapshot that has none, but a level's value there is unknown.
        let statistics = |shape: &Self| {
            let compared =
                shape.statistics.iter().flatten().filter(|(_, is_level)| *is_level || !self.predates_statistics());
            format!(
                "{:?}",
                compared
                    .map(|(name, is_level)| format!("{name}{}", if *is_level { " (level)" } else { "" }))
                    .collect::<Vec<_>>()
            )
        };
        let comparisons = [
            ("the schema", self.schema.clone(), new.schema.clone()),
            ("the size", size(self), size(new)),
            ("the counters", format!("{:?}", self.counters), format!("{:?}", new.counters)),
            ("the tables", format!("{:?}", self.tables), format!("{:?}", new.tables)),
            ("the statistics", statistics(self), statistics(new)),
        ];
        match comparisons.into_iter().find(|(_, old, new)| old != new) {
            Some((what, old, new)) => {
                let (old, new) = contrast(&old, &new);
                Err(format!("{what} changed from {old} to {new}"))
            }
            None if self.timers != new.timers => Err("the list of timers changed".into()),
            None if self.grouping != new.grouping => Err("the sizes of the regions changed".into()),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_needs_a_self_describing_format_is_not_readable() {
        let shape = |schema: &str| Shape {
            schema: schema.into(),
            timers: vec![],
            entities: 1,
            regions: 1,
            grouping: 0,
            counters: vec![],
            tables: vec![],
            statistics: None,
        };
        assert_eq!(shape("state {any: u8}; event ()").check_readable(), Ok(()));
        assert!(shape("state option(!any); event ()").check_readable().unwrap_err().contains("untagged"));
    }
}
