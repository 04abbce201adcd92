//! Matrix Market coordinate files, read as adjacency matrices.

use super::builder::Builder;
use super::columns::Request;
use super::format::words;
use crate::error::{Error, ErrorKind};
use crate::label;
use crate::table::{Header, Row, Table};
use crate::text::Text;
use crate::wording::quote;

/// How many lines at the top of a file are searched for the banner.
const BANNER_LINES: usize = 20;
/// The most nodes that a file may declare beyond those that its entries can touch. More would mean a wrong size line,
/// and would only exhaust the memory.
const MAX_ISOLATED_NODES: u64 = 10_000_000;

/// Reads `text` if it is a Matrix Market file.
pub(super) fn read(text: &Text, request: Option<&Request>, notes: &mut Vec<String>) -> Result<Option<Builder>, Error> {
    let banner = banner(text)?;
    let named_mtx = text.path().file_name().is_some_and(|name| name.to_string_lossy().to_lowercase().contains(".mtx"));
    if banner.is_none() && !named_mtx {
        return Ok(None);
    }
    let table = Table::new(text, |_| Header::Unknown)?;
    let mut rows = table.rows();
    let first = rows.next_row()?.ok_or_else(|| text.error(ErrorKind::Empty("has no size line")))?;
    if banner.is_none() {
        if !matches!(numbers(first), Some([height, width, _]) if height == width) {
            return Ok(None);
        }
        notes.push(format!("took line {} for a Matrix Market size line, though there is no banner", first.line()));
    }
    if let Some(request) = request.filter(|request| !request.is_first_two()) {
        return Err(text.error(request.misfit("a Matrix Market file has its ends in columns 1 and 2; leave it unset")));
    }
    let size_line = first.line();
    let (nodes, declared) = size(first).map_err(|problem| text.bad_line(size_line, problem))?;

    let mut builder = Builder::default();
    let (mut entries, mut has_values) = (0, false);
    while let Some(row) = rows.next_row()? {
        let index = |column| label::unsigned(row.cell(column)).filter(|index| (1..=nodes).contains(index));
        let (Some(a), Some(b)) = (index(0), index(1)) else {
            let problem = format!("expected two node numbers from 1 to {nodes}: {}", quote(row.source()));
            return Err(text.bad_line(row.line(), problem));
        };
        let ends = [builder.integer(a), builder.integer(b)];
        builder.link(ends);
        has_values |= row.width() > 2;
        entries += 1;
    }
    if entries != declared {
        let cause = if entries < declared { "it may be cut short" } else { "correct the size line" };
        let problem = format!("the size line declares {declared} entries, but the file has {entries}; {cause}");
        return Err(text.bad_line(size_line, problem));
    }

    let linked = u64::from(builder.nodes());
    for node in 1..=nodes {
        builder.integer(node);
    }
    notes.extend_from_slice(table.notes());
    if has_values {
        notes.push("ignored the values: every entry is a pair".into());
    }
    if linked < nodes {
        notes.push(format!("kept all {nodes} declared nodes, though only {linked} appear in an entry"));
    }
    Ok(Some(builder))
}

/// The line of the banner, if there is one. Network Repository writes it with a single `%`.
fn banner(text: &Text) -> Result<Option<usize>, Error> {
    for (line, number) in text.as_str().lines().take(BANNER_LINES).zip(1..) {
        let Some(line) = line.trim_start().strip_prefix('%') else { continue };
        let line = line.trim_start_matches('%').to_lowercase();
        match words(&line).collect::<Vec<_>>()[..] {
            ["matrixmarket", _, "array", ..] => {
                let (format, advice) = ("a dense Matrix Market array", "save it as a sparse (coordinate) matrix");
                return Err(Error::new(text.path(), Some(number), ErrorKind::Unsupported { format, advice }));
            }
            ["matrixmarket", ..] => return Ok(Some(number)),
            _ => {}
        }
    }
    Ok(None)
}

fn numbers(row: &Row) -> Option<[u64; 3]> {
    row.cells().map(label::unsigned).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Reads the size line, and returns the numbers of nodes and of entries.
fn size(row: &Row) -> Result<(u64, u64), String> {
    let Some([height, width, entries]) = numbers(row) else {
        return Err(format!("expected the size line, `rows columns entries`: {}", quote(row.source())));
    };
    if height != width {
        Err(format!("the matrix is {height} by {width}, but a network needs a square one"))
    } else if height == 0 {
        Err("the size line declares no nodes".into())
    } else if height >= u64::from(u32::MAX) || height.saturating_sub(entries.saturating_mul(2)) > MAX_ISOLATED_NODES {
        Err(format!("the size line declares {height} nodes for {entries} entries, which is too many"))
    } else {
        Ok((height, entries))
    }
}
