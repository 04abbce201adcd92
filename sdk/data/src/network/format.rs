//! What the top of a file says about its format.

use crate::error::{Error, ErrorKind};
use crate::label;
use crate::table::Table;
use crate::text::Text;

/// The words of a comment or a banner, also after a spreadsheet has put delimiters between them.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty())
}

/// Refuses the text formats whose lines could pass for pairs.
pub(super) fn reject_foreign(text: &Text) -> Result<(), Error> {
    let lines = text.as_str().lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '%']));
    for line in lines.take(2) {
        let line = line.chars().take(200).collect::<String>().to_lowercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| line.starts_with(prefix));
        let bracketed = |open, close| {
            line.starts_with(open) && line.split_once(',').is_some_and(|(a, b)| !a.contains(close) && b.contains(close))
        };
        let format = if starts(&["<!doctype html", "<html"]) {
            let advice = "download the file itself, not the page that shows it";
            return Err(text.error(ErrorKind::Unsupported { format: "a web page", advice }));
        } else if starts(&["<?xml", "<graphml", "<gexf"]) {
            "XML (GraphML or GEXF)"
        } else if line == "{" || starts(&["{\"", "[{", "[[", "[\""]) || bracketed('[', ']') {
            "JSON"
        } else if bracketed('(', ')') {
            "a list of tuples"
        } else if starts(&["*vertices", "*network"]) {
            "a Pajek file"
        } else if line == "graph" || line == "[" || starts(&["graph [", "creator \""]) {
            "GML or JSON"
        } else if starts(&["graph ", "digraph", "strict "]) && line.ends_with('{') {
            "a Graphviz file"
        } else {
            continue;
        };
        return Err(text.error(ErrorKind::Unsupported { format, advice: "export the network as an edge list or CSV" }));
    }
    Ok(())
}

/// What the comments of a KONECT or SNAP file declare.
#[derive(Debug, Default)]
pub(super) struct Declared {
    /// Whether there is a KONECT banner, such as `% sym unweighted`. The ends are then integers, in the first two
    /// columns.
    pub(super) konect: bool,
    /// Whether the banner is `% bip`: the network is bipartite, and each column numbers its own nodes from 1.
    pub(super) bipartite: bool,
    rows: Option<u64>,
    nodes: Option<u64>,
}

impl Declared {
    pub(super) fn read(table: &Table) -> Self {
        let mut declared = Self::default();
        for (_, comment) in table.comments() {
            let numbers = || words(comment).map(label::unsigned).collect::<Option<Vec<_>>>().unwrap_or_default();
            match words(comment).collect::<Vec<_>>()[..] {
                [kind @ ("sym" | "asym" | "bip")] | [kind @ ("sym" | "asym" | "bip"), _] => {
                    (declared.konect, declared.bipartite) = (true, kind == "bip");
                }
                ["Nodes:", nodes, "Edges:", rows] => {
                    (declared.nodes, declared.rows) = (label::unsigned(nodes), label::unsigned(rows));
                }
                _ if declared.konect && declared.rows.is_none() => {
                    if let [rows, left, right] = numbers()[..] {
                        declared.rows = Some(rows);
                        declared.nodes = Some(if declared.bipartite { left.saturating_add(right) } else { left });
                    }
                }
                _ => {}
            }
        }
        declared
    }

    /// A note if the file has fewer rows or nodes than it declares. That is not an error, since people cut these files
    /// and keep the comments.
    pub(super) fn shortfall(&self, rows: u64, nodes: u32) -> Option<String> {
        if let Some(declared) = self.rows.filter(|&declared| declared > rows) {
            return Some(format!("a comment declares {declared} edges, but the file has {rows}; it may be cut short"));
        }
        let declared = self.nodes.filter(|&declared| declared > u64::from(nodes))?;
        Some(format!("a comment declares {declared} nodes; only the {nodes} that appear in a row were kept"))
    }
}
