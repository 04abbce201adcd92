//! Which regions send to each other.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RSlice};

use crate::{Extension, Handle};

/// Callable from any thread.
#[repr(C)]
#[derive(StableAbi)]
pub struct LinksApi {
    /// The links between an instance's regions, if it declares any. The plugin enforces them; set-up is exempt. The
    /// slices last as long as the instance.
    pub links: unsafe extern "C" fn(model: Handle) -> ROption<Links<'static>>,
}

impl Extension for LinksApi {
    const NAME: &'static str = "warphost.links/1";
}

/// What a model declares.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Links<'a> {
    /// Its vertices are the regions.
    pub graph: Graph<'a>,
    /// About how much work each region has; empty if that goes by its entities.
    pub work: RSlice<'a, u64>,
}

/// An undirected graph with no loops, as a list of neighbours for each vertex.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Graph<'a> {
    /// Where each vertex's list starts, and last where they all end.
    pub starts: RSlice<'a, u32>,
    /// The lists, each in ascending order.
    pub ends: RSlice<'a, u32>,
    /// For each entry of the lists, about how much mail takes that link. At least 1, and the same both ways.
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

    /// The same, each with the weight of its link.
    pub fn links(&self, vertex: usize) -> impl Iterator<Item = (usize, u32)> + use<'a> {
        let weights = &self.weights.as_slice()[self.span(vertex)];
        self.neighbours(vertex).iter().map(|&end| end as usize).zip(weights.iter().copied())
    }
}
