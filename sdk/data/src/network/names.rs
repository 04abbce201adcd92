//! The names that people give to columns.

use crate::table::Row;

/// Names of the two ends that stand alone or take a word for a node, as in `FromNodeId` and `source_id`.
const ENDS: &[(&[&str], &[&str])] = &[
    (&["source", "src", "from", "origin"], &["target", "tgt", "trg", "dst", "dest", "destination", "to", "sink"]),
    (&["sender"], &["receiver", "recipient"]),
    (&["caller"], &["callee"]),
    (&["follower"], &["followee", "followed"]),
    (&["infector"], &["infectee"]),
    (&["ego"], &["alter"]),
    (&["parent"], &["child"]),
    (&["tail"], &["head"]),
    (&["pre"], &["post"]),
    (&["i"], &["j"]),
    (&["u"], &["v"]),
];

/// Marks that name the two ends only beside a word for a node, as in `node1` and `user_a`. If the header also has the
/// third mark of a set, its columns are merely numbered, as in `id1,id2,id3`.
const MARKS: &[[&str; 3]] =
    &[["1", "2", "3"], ["a", "b", "c"], ["0", "1", "2"], ["start", "end", "middle"], ["left", "right", "middle"]];

/// Words for a node.
const NODE_WORDS: &[&str] = &[
    "node",
    "vertex",
    "id",
    "name",
    "label",
    "index",
    "user",
    "person",
    "agent",
    "actor",
    "author",
    "member",
    "individual",
    "participant",
    "student",
    "contact",
    "friend",
    "neighbour",
    "neighbor",
    "partner",
    "character",
    "gene",
    "protein",
    "neuron",
    "city",
    "airport",
    "station",
];

/// Words for what a row says about its pair.
const ATTRIBUTES: &[&str] = &[
    "t",
    "w",
    "time",
    "timestamp",
    "date",
    "day",
    "year",
    "weight",
    "count",
    "value",
    "score",
    "rating",
    "sign",
    "duration",
    "distance",
    "type",
    "id",
    "index",
    "edge",
    "edgeid",
];

/// A name without its case, spaces and punctuation.
pub(crate) fn key(name: &str) -> String {
    crate::label::tidy(name).chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `key` without the words for a node at its start and end.
fn core(mut key: &str) -> &str {
    while let Some(rest) = NODE_WORDS.iter().find_map(|word| key.strip_prefix(word).or_else(|| key.strip_suffix(word)))
    {
        key = rest;
    }
    key
}

/// Every pair of columns that `header` names as the two ends. Plain names hide longer ones, so that `source` and
/// `target` win over `source_name` and `target_name`.
pub(super) fn end_columns(header: &Row) -> Vec<[usize; 2]> {
    let keys: Vec<String> = header.cells().map(key).collect();
    let plain: Vec<&str> = keys.iter().map(String::as_str).collect();
    let cores: Vec<&str> = plain.iter().map(|key| core(key)).collect();
    let pairs = |names: &[&str], first: &[&str], second: &[&str]| -> Vec<[usize; 2]> {
        let among = |wanted: &[&str]| (0..names.len()).filter(|&at| wanted.contains(&names[at])).collect::<Vec<_>>();
        let seconds = among(second);
        among(first).into_iter().flat_map(|a| seconds.iter().map(move |&b| [a, b])).collect()
    };
    let named = |names| ENDS.iter().flat_map(move |(first, second)| pairs(names, first, second));

    let mut found: Vec<_> = named(&plain).collect();
    if found.is_empty() {
        found.extend(named(&cores));
        for &[first, second, third] in MARKS {
            found.extend(pairs(&cores, &[first], &[second]).into_iter().filter(|&[a, b]| {
                let same_word = plain[a].len() - first.len() == plain[b].len() - second.len();
                plain[a] != first && same_word && !cores.contains(&third)
            }));
        }
    }
    found
}

/// Whether every name in `row` is one that columns often have, as in `name,friend` or `V1,V2`.
pub(super) fn all_usual(row: &Row) -> bool {
    let usual = |name: &str| {
        let key = key(name);
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
        let counted = stem.len() < key.len() && ["v", "x", "col", "column", "var"].contains(&stem);
        counted || (!stem.is_empty() && core(stem).is_empty()) || (key.len() > 1 && is_attribute(name))
    };
    row.cells().filter(|name| !name.is_empty()).all(usual)
}

pub(super) fn is_attribute(name: &str) -> bool {
    ATTRIBUTES.contains(&key(name).as_str())
}

/// Whether `name` is what pandas and R put above the row numbers.
pub(crate) fn is_row_index(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ") || name == "...1"
}
