//! Which regions send to each other.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RSlice};

use crate::{Extension, Handle};

/// The table of a model that may declare which of its regions send to each other. Any thread may call it.
#[repr(C)]
#[derive(StableAbi)]
pub struct LinksApi {
    /// The links between the regions of a live instance, if it declares any. The plugin fails a handler that sends
    /// along no link, except in set-up. The slices last as long as the instance.
    pub links: unsafe extern "C" fn(model: Handle) -> ROption<Links<'static>>,
}

impl Extension for LinksApi {
    const NAME: &'static str = "warphost.links/1";
}

/// What a model declares about the communication and the work of its regions.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Links<'a> {
    /// The links, as a graph whose vertices are the regions.
    pub graph: Graph<'a>,
    /// About how much work each region has. If this is empty, the host goes by the regions' counts of entities.
    pub work: RSlice<'a, u64>,
}

/// An undirected graph with no loops, as a list of neighbours for each vertex.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Graph<'a> {
    /// For each vertex, where its list starts in `ends`; and last, where the last list ends.
    pub starts: RSlice<'a, u32>,
    /// The lists of neighbours end to end, each in ascending order.
    pub ends: RSlice<'a, u32>,
    /// For each entry of `ends`, about how much mail takes that link. A weight is at least 1, and is the same in both
    /// directions.
    pub weights: RSlice<'a, u32>,
}

impl<'a> Graph<'a> {
    fn span(&self, vertex: usize) -> std::ops::Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }

    /// A vertex's neighbours, in ascending order.
    #[inline]
    pub fn neighbours(&self, vertex: usize) -> &'a [u32] {
        &self.ends.as_slice()[self.span(vertex)]
    }

    /// A vertex's neighbours in ascending order, each with the weight of the link to it.
    pub fn links(&self, vertex: usize) -> impl Iterator<Item = (usize, u32)> + use<'a> {
        let weights = &self.weights.as_slice()[self.span(vertex)];
        self.neighbours(vertex).iter().map(|&end| end as usize).zip(weights.iter().copied())
    }
}
