//! An even selection from a sequence of any length, in bounded memory.

use serde::{Deserialize, Serialize};

/// A sample of a sequence: at first every item, then every second, every fourth and so on, and always the last item.
/// Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Downsampled<T> {
    kept: Vec<T>,
    last: Option<T>,
    most: usize,
    stride: u64,
    seen: u64,
}

impl<T> Downsampled<T> {
    /// An empty sample that will keep up to `most` items, and half as many just after it is thinned. `most` is even.
    pub(crate) fn new(most: usize) -> Self {
        Self { kept: Vec::new(), last: None, most, stride: 1, seen: 0 }
    }

    pub(crate) fn push(&mut self, item: T) {
        self.last = Some(item);
        if self.seen.is_multiple_of(self.stride) {
            if self.kept.len() == self.most {
                keep_every_other(&mut self.kept);
                self.stride *= 2;
            }
            self.kept.extend(self.last.take());
        }
        self.seen += 1;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.kept.iter().chain(&self.last)
    }
}

/// Drops the second item, the fourth and so on.
pub(crate) fn keep_every_other<T>(items: &mut Vec<T>) {
    let mut is_kept = false;
    items.retain(|_| {
        is_kept = !is_kept;
        is_kept
    });
}

#[cfg(test)]
mod tests {
    use super::Downsampled;

    #[test]
    fn the_selection_is_even_and_has_both_ends() {
        let kept = |count: u32| {
            let mut downsampled = Downsampled::new(4);
            (0..count).for_each(|item| downsampled.push(item));
            downsampled.iter().copied().collect::<Vec<_>>()
        };
        assert_eq!([kept(3), kept(5), kept(100)], [vec![0, 1, 2], vec![0, 2, 4], vec![0, 32, 64, 96, 99]]);
    }
}
