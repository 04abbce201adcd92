//! Collects pairs in file order, then numbers the nodes canonically.

use foldhash::HashMap;

use super::labels::Labels;
use crate::label;
use crate::partition::Graph;
use crate::wording::{count, quote};

/// An integer label below this is its own id, which saves a cache miss for every cell.
const SMALL_LIMIT: u32 = 1 << 24;

/// Collects the nodes and pairs of a network. Nodes have provisional ids until `finish`. The hash maps are never
/// iterated, so their order cannot affect the result.
#[derive(Debug, Default)]
pub(super) struct Builder {
    nodes: u32,
    /// One bit for each small integer that is a label.
    small: Vec<u64>,
    /// The labels that are not small integers. Their ids count up from `SMALL_LIMIT`.
    labels: Labels,
    large: HashMap<u64, u32>,
    words: HashMap<Box<str>, u32>,
    pairs: Vec<[u32; 2]>,
    self_loops: usize,
}

impl Builder {
    /// The id of the node whose label is `value`, added if it is new.
    pub(super) fn integer(&mut self, value: u64) -> u32 {
        if value >= u64::from(SMALL_LIMIT) {
            return *self.large.entry(value).or_insert_with(|| {
                self.nodes += 1;
                SMALL_LIMIT + self.labels.push(value)
            });
        }
        let word = value as usize / 64;
        if word >= self.small.len() {
            self.small.resize(word + 1, 0);
        }
        self.nodes += u32::from(!self.has_small(value as u32));
        self.small[word] |= 1 << (value % 64);
        value as u32
    }

    /// The id of the node with a normalised `label`, added if it is new.
    pub(super) fn node(&mut self, label: &str) -> u32 {
        if let Some(value) = label::plain_integer(label) {
            return self.integer(value);
        }
        self.words.get(label).copied().unwrap_or_else(|| {
            let id = SMALL_LIMIT + self.labels.push(label);
            self.words.insert(label.into(), id);
            self.nodes += 1;
            id
        })
    }

    pub(super) fn nodes(&self) -> u32 {
        self.nodes
    }

    pub(super) fn contains(&self, label: &str) -> bool {
        match label::plain_integer(label) {
            Some(value) if value < u64::from(SMALL_LIMIT) => self.has_small(value as u32),
            Some(value) => self.large.contains_key(&value),
            None => self.words.contains_key(label),
        }
    }

    fn has_small(&self, value: u32) -> bool {
        self.small.get(value as usize / 64).is_some_and(|word| word >> (value % 64) & 1 == 1)
    }

    /// The label of a node whose label is not an integer.
    pub(super) fn word(&self, id: u32) -> &str {
        self.labels.get(id - SMALL_LIMIT)
    }

    pub(super) fn link(&mut self, ends: [u32; 2]) {
        if ends[0] == ends[1] {
            self.self_loops += 1;
        } else {
            self.pairs.push(ends);
        }
    }

    /// Whether `ends` are the first pair, and are linked to nothing else.
    pub(super) fn starts_with_lone_pair(&self, ends: [u32; 2]) -> bool {
        self.pairs
            .split_first()
            .is_some_and(|(first, rest)| *first == ends && rest.as_flattened().iter().all(|id| !ends.contains(id)))
    }

    /// The labels in canonical order, and the node number of each provisional id, the ids of small integers first.
    fn number(&self) -> (Labels, Vec<u32>) {
        let mut order: Vec<u32> = (0..self.labels.len()).collect();
        order.sort_unstable_by(|&a, &b| label::compare(self.labels.get(a), self.labels.get(b)));
        let mut others = order.into_iter().peekable();
        let smalls = self.small.len() * 64;
        let mut labels = Labels::default();
        let mut node_of = vec![0; smalls + self.labels.len() as usize];
        for value in (0..smalls as u32).filter(|&value| self.has_small(value)) {
            let precedes = |&other: &u32| label::compare(self.labels.get(other), &value.to_string()).is_lt();
            while let Some(other) = others.next_if(precedes) {
                node_of[smalls + other as usize] = labels.push(self.labels.get(other));
            }
            node_of[value as usize] = labels.push(value);
        }
        for other in others {
            node_of[smalls + other as usize] = labels.push(self.labels.get(other));
        }
        (labels, node_of)
    }

    pub(super) fn finish(mut self, notes: &mut Vec<String>) -> (Labels, Graph) {
        let (labels, node_of) = self.number();
        let gap = SMALL_LIMIT - self.small.len() as u32 * 64;
        for end in self.pairs.as_flattened_mut() {
            *end = node_of[if *end < SMALL_LIMIT { *end } else { *end - gap } as usize];
        }
        let graph = Graph::from_pairs(labels.len(), &self.pairs);

        if !self.words.is_empty() {
            notes.extend(look_alikes(&labels));
        }
        if self.self_loops > 0 {
            notes.push(format!("dropped {}", count(self.self_loops, "self-loop")));
        }
        let repeats = self.pairs.len() - graph.pairs() as usize;
        if repeats > 0 {
            notes.push(format!("dropped {} of a pair, in either direction", count(repeats, "repeat")));
        }
        (labels, graph)
    }
}

/// A note on the first two labels that differ only in case, spaces, a last full stop or leading zeros.
fn look_alikes(labels: &Labels) -> Option<String> {
    let mut seen = HashMap::default();
    labels.iter().find_map(|label| {
        let key = if label::is_integer(label) {
            label.trim_start_matches('0').to_owned()
        } else {
            label.to_lowercase().trim_end_matches('.').replace(' ', "")
        };
        let earlier = seen.insert(key, label)?;
        Some(format!("kept labels such as {} and {} apart, as different nodes", quote(earlier), quote(label)))
    })
}
