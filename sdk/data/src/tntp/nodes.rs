//! Where the nodes are: `*_node.tntp`.

use std::path::Path;

use super::sections::{Line, Sections, letters};
use crate::error::Error;
use crate::text::Text;
use crate::wording::{count, quote};

/// A node's place, in the units of its file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    /// The number by which links and trips refer to the node.
    pub number: u32,
    /// The node's x and y, or its longitude and latitude.
    pub place: [f64; 2],
    /// The node's line in the file, counted from 1.
    pub line: usize,
}

/// The places of a network's nodes.
#[derive(Clone, Debug)]
pub struct Nodes {
    /// At least one node, each once, in order of their numbers.
    pub nodes: Vec<Node>,
    /// What the reader decided or doubts, one line each, to be shown to the user.
    pub notes: Vec<String>,
}

impl Nodes {
    /// Reads a file whose rows start with a node, its x and its y. A header may give them other columns.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, has a bad line or no node, or puts a node in two places.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = Text::read(path)?;
        let mut sections = Sections::of(&text)?;
        sections.skip_headings();
        sections.expect_rows("has no nodes")?;
        let width = sections.rows[0].fields().count();
        let [number, x, y] =
            sections.comments.last().and_then(|&header| named_columns(header, width)).unwrap_or([0, 1, 2]);
        let read = |row: &Line| {
            let fields: Vec<&str> = row.fields().collect();
            let [Some(number), Some(x), Some(y)] = [number, x, y].map(|at| fields.get(at)) else {
                let (row_text, fields) = (quote(row.text.trim()), count(fields.len(), "field"));
                let needs = "a node needs a number, an x and a y, between spaces or tabs";
                return Err(row.error(format!("{needs}, but {row_text} has {fields}")));
            };
            let number = row.whole("node", number)?;
            Ok(Node { number, place: [row.real("x", x)?, row.real("y", y)?], line: row.number })
        };
        let mut nodes = sections.rows.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        nodes.sort_by_key(|node| node.number);
        nodes.dedup_by_key(|node| (node.number, node.place));
        if let Some([first, second]) = nodes.windows(2).find(|pair| pair[0].number == pair[1].number) {
            let problem = format!("node {} has another place on line {}", first.number, first.line);
            return Err(text.bad_line(second.line, problem));
        }
        Ok(Self { nodes, notes: text.notes().to_vec() })
    }

    /// The place of the node with this number, if the file has it.
    pub fn place(&self, number: u32) -> Option<[f64; 2]> {
        self.nodes.binary_search_by_key(&number, |node| node.number).ok().map(|at| self.nodes[at].place)
    }
}

/// The indices of the columns of the node, x and y, if the header has a name for each field.
fn named_columns(header: Line, width: usize) -> Option<[usize; 3]> {
    let names: Vec<String> = header.fields().map(letters).collect();
    let find = |starts: [&str; 2]| names.iter().position(|name| starts.iter().any(|start| name.starts_with(start)));
    (names.len() == width).then_some([find(["node", "id"]).unwrap_or(0), find(["x", "lon"])?, find(["y", "lat"])?])
}
