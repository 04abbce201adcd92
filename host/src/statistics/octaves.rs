//! Tables that a number finds its entry in by its sign and exponent, with no search.

use serde::{Deserialize, Serialize};

use super::buckets::{Bucket, MOST_IGNORED_BITS, ordered_bits};

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const OCTAVES: usize = 1 << (u64::BITS - FRACTION_BITS);
const BUCKETS_PER_OCTAVE: usize = 1 << (FRACTION_BITS - MOST_IGNORED_BITS);

/// An entry for each *octave* that has been asked for. An octave is the numbers of one sign and exponent, and is known
/// by those top bits of an `f64`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<(u16, T)>", into = "Vec<(u16, T)>")]
#[serde(bound(serialize = "T: Clone + Serialize", deserialize = "T: Default + Deserialize<'de>"))]
pub(super) struct Octaves<T> {
    /// For each octave, the place of its entry plus one, or else zero. It is empty while there is no entry.
    places: Vec<u16>,
    entries: Vec<(u16, T)>,
}

impl<T> Default for Octaves<T> {
    fn default() -> Self {
        Self { places: Vec::new(), entries: Vec::new() }
    }
}

impl<T: Default> Octaves<T> {
    #[inline(always)]
    pub(super) fn entry(&mut self, octave: u16) -> &mut T {
        let place = match self.places.get(usize::from(octave)) {
            Some(&place @ 1..) => usize::from(place),
            _ => self.add(octave),
        };
        &mut self.entries[place - 1].1
    }

    #[cold]
    fn add(&mut self, octave: u16) -> usize {
        self.places.resize(OCTAVES, 0);
        self.entries.push((octave, T::default()));
        self.places[usize::from(octave)] = self.entries.len() as u16;
        self.entries.len()
    }

    /// The entries with their octaves, in no order.
    pub(super) fn entries(&self) -> &[(u16, T)] {
        &self.entries
    }
}

impl<T: Default> From<Vec<(u16, T)>> for Octaves<T> {
    fn from(entries: Vec<(u16, T)>) -> Self {
        let mut octaves = Self::default();
        entries.into_iter().for_each(|(octave, entry)| *octaves.entry(octave % OCTAVES as u16) = entry);
        octaves
    }
}

impl<T> From<Octaves<T>> for Vec<(u16, T)> {
    fn from(Octaves { mut entries, .. }: Octaves<T>) -> Self {
        entries.sort_by_key(|&(octave, _)| octave);
        entries
    }
}

/// A number's octave.
#[inline(always)]
pub(super) fn octave(value: f64) -> u16 {
    (value.to_bits() >> FRACTION_BITS) as u16
}

#[derive(Clone)]
struct Page([Bucket; BUCKETS_PER_OCTAVE]);

impl Default for Page {
    fn default() -> Self {
        Self([Bucket::EMPTY; BUCKETS_PER_OCTAVE])
    }
}

/// A histogram of finite numbers, whose buckets are each under 0.8% wide. It takes 3 KiB for each octave in use.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Bucket>", into = "Vec<Bucket>")]
pub(super) struct Histogram(Octaves<Page>);

impl Histogram {
    /// Adds a bucket that lies within one of this histogram's.
    #[inline(always)]
    pub(super) fn add(&mut self, bucket: Bucket) {
        let slot = (ordered_bits(bucket.min) >> MOST_IGNORED_BITS) as usize % BUCKETS_PER_OCTAVE;
        self.0.entry(octave(bucket.min)).0[slot].absorb(bucket);
    }

    /// The buckets that are not empty, from the lowest numbers up.
    pub(super) fn buckets(&self) -> Vec<Bucket> {
        let mut pages: Vec<&(u16, Page)> = self.0.entries().iter().collect();
        pages.sort_by_key(|(octave, _)| ordered_bits(f64::from_bits(u64::from(*octave) << FRACTION_BITS)));
        pages.iter().flat_map(|(_, page)| &page.0).filter(|bucket| bucket.weight > 0.0).copied().collect()
    }
}

impl From<Vec<Bucket>> for Histogram {
    fn from(buckets: Vec<Bucket>) -> Self {
        let mut histogram = Self::default();
        buckets.into_iter().for_each(|bucket| histogram.add(bucket));
        histogram
    }
}

impl From<Histogram> for Vec<Bucket> {
    fn from(histogram: Histogram) -> Self {
        histogram.buckets()
    }
}

impl std::fmt::Debug for Histogram {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.buckets().fmt(out)
    }
}
