//! Reading an undirected network from the rows of a file.

mod builder;
mod columns;
mod edge_list;
mod format;
mod labels;
mod likely;
mod matrix_market;
pub(crate) mod names;

use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind};
use crate::partition::{self, Graph};
use crate::text::Text;
use crate::{label, wording};
use columns::Request;
use labels::Labels;

/// A fixed, undirected network read from a user's file. It has no repeated pairs and no self-loops.
///
/// Nodes are numbered from 0 by their labels alone: integers in numeric order, then text by code point. The same
/// network therefore has the same numbers, whatever the format of its file and the order of its rows.
#[derive(Clone, Debug)]
pub struct Network {
    path: PathBuf,
    labels: Labels,
    graph: Graph,
    notes: Vec<String>,
}

impl Network {
    /// Reads an edge list (SNAP, KONECT, SocioPatterns, CSV, TSV) or a Matrix Market file.
    ///
    /// `columns` is the user's `network_columns`: two column numbers counted from 1, such as `2,3`, or two names from
    /// the header. Blank text is the same as `None`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, has a bad line or no data, or does not mark the two end columns and `columns` does
    /// not name them.
    pub fn read(path: &Path, columns: Option<&str>) -> Result<Self, Error> {
        let columns = columns.filter(|columns| !columns.trim().is_empty());
        let request = columns.map(Request::parse).transpose().map_err(|kind| Error::new(path, None, kind))?;
        let text = Text::read(path)?;
        format::reject_foreign(&text)?;
        let mut notes = text.notes().to_vec();
        let builder = match matrix_market::read(&text, request.as_ref(), &mut notes)? {
            Some(builder) => builder,
            None => edge_list::read(&text, request.as_ref(), &mut notes)?,
        };
        drop(text);
        let (labels, graph) = builder.finish(&mut notes);
        Ok(Self { path: path.to_owned(), labels, graph, notes })
    }

    /// The number of nodes, which is at least 1.
    pub fn nodes(&self) -> u32 {
        self.graph.nodes()
    }

    /// The number of linked pairs of nodes.
    pub fn pairs(&self) -> u64 {
        self.graph.pairs()
    }

    /// The nodes linked to `node`, in ascending order.
    ///
    /// # Panics
    ///
    /// If `node` is not below [`nodes`](Self::nodes).
    pub fn neighbours(&self, node: u32) -> &[u32] {
        self.graph.neighbours(node)
    }

    /// What the file calls `node`.
    ///
    /// # Panics
    ///
    /// If `node` is not below [`nodes`](Self::nodes).
    pub fn label(&self, node: u32) -> &str {
        self.labels.get(node)
    }

    /// The node that has `label`, which is read as a cell would be: ` 7 `, `"7"` and `7.0` all find `7`.
    ///
    /// # Errors
    ///
    /// If no node has the label. The error suggests a label that is nearly the same.
    pub fn find(&self, label: &str) -> Result<u32, Error> {
        let wanted = label::normalise(label);
        let unquoted = || Some(label::normalise(wanted.strip_prefix('"')?.strip_suffix('"')?));
        self.labels.search(&wanted).or_else(|| self.labels.search(&unquoted()?)).ok_or_else(|| {
            let padded = |other: &&str| other.trim_start_matches('0') == wanted.trim_start_matches('0');
            let near = self.labels.iter().find(padded).or_else(|| wording::nearest(&wanted, self.labels.iter()));
            let kind = ErrorKind::UnknownLabel { label: label.trim().to_owned(), suggestion: near.map(str::to_owned) };
            Error::new(&self.path, None, kind)
        })
    }

    /// What the reader decided or dropped, one line each, to be shown to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The region of each node, in a cut into `regions` parts that keeps most pairs inside one part.
    ///
    /// Every region is within 3% of the mean size, rounded outwards to whole nodes, and none is empty. With more
    /// regions than nodes, node `n` is alone in region `n`. Zero regions count as one.
    ///
    /// The result depends on the network and `regions` alone, and is the same on every platform.
    pub fn partition(&self, regions: u32) -> Vec<u32> {
        partition::cut(&self.graph, regions)
    }

    /// The number of pairs with both ends in one region, given the region of each node.
    ///
    /// # Panics
    ///
    /// If `region_of` has fewer entries than there are nodes.
    pub fn pairs_inside(&self, region_of: &[u32]) -> u64 {
        self.graph.pairs_inside(region_of)
    }
}
