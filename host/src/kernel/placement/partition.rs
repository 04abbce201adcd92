//! Cutting few of a model's links, with METIS.

use metis::Idx;
use metis::option::{NCuts, Seed, UFactor};
use parking_lot::Mutex;
use warphost_sdk::abi::links::Graph;
use warphost_sdk::abi::{RSlice, RVec};
use warphost_sdk::model::{LinkLists, Links, check_graph};
use warphost_sdk::sync::Survey;

use super::Blocks;
use super::handlers::keeping_handlers;
use crate::kernel::base::RegionId;
use crate::kernel::model::Model;

/// METIS adds weights up in 32 bits, so they are scaled to about this total.
const TOTAL: f64 = (1 << 26) as f64;
/// METIS keeps the best of several tries. It gets as many tries as go through about this many vertices and links in
/// all.
const EFFORT: usize = 1 << 16;
/// A part may be too heavy by this many thousandths.
const TOLERANCE: Idx = 15;

/// The links between blocks, if the model declares any between regions.
pub(crate) fn block_links(model: &Model, blocks: Blocks) -> Option<LinkLists> {
    let (graph, mut links) = (model.links()?.graph, Links::new());
    let block = |region: usize| RegionId(blocks.of(RegionId(region as u32)) as u32);
    for region in 0..model.regions() as usize {
        let later = graph.links(region).filter(|&(other, _)| other > region);
        later.for_each(|(other, weight)| links.link(block(region), block(other), weight));
    }
    links.into_lists(blocks.count() as u32).ok()
}

/// The host's implementation of [`Linkage::partition`](warphost_sdk::abi::sync::Linkage::partition).
pub(crate) extern "C" fn partition(
    graph: Graph<'_>,
    load: RSlice<'_, u64>,
    blocks: RSlice<'_, usize>,
    shares: RSlice<'_, f64>,
) -> RVec<usize> {
    cut(graph, &load, &blocks, &shares).unwrap_or_default().into()
}

fn scaled(weights: &[f64]) -> Vec<Idx> {
    let scale = TOTAL / weights.iter().sum::<f64>();
    weights.iter().map(|weight| 1 + (weight * scale) as Idx).collect()
}

/// The arguments come from a synchronizer, so whatever METIS or an index relies on is checked first.
fn cut(graph: Graph, load: &[u64], blocks: &[usize], shares: &[f64]) -> Option<Vec<usize>> {
    if shares.len() < 2 || blocks.len() < 2 * shares.len() {
        return None;
    }
    check_graph(graph).ok()?;
    let mut numbers = vec![None; load.len().min(graph.starts.len() - 1)];
    for (number, &block) in blocks.iter().enumerate() {
        numbers.get_mut(block)?.replace(number as Idx).is_none().then_some(())?;
    }
    let (mut starts, mut ends, mut traffic) = (vec![0], Vec::new(), Vec::new());
    for &block in blocks {
        for (end, weight) in graph.links(block).filter_map(|(end, weight)| Some(((*numbers.get(end)?)?, weight))) {
            ends.push(end);
            traffic.push(f64::from(weight));
        }
        starts.push(Idx::try_from(ends.len()).ok()?);
    }
    // A block is one part at most, however busy. METIS would leave other parts empty for it, and print complaints.
    let weights = Survey::new(1, load).weights();
    let mut work: Vec<f64> = blocks.iter().map(|&block| weights[block]).collect();
    let mut sorted = work.clone();
    sorted.sort_unstable_by(|a, b| b.total_cmp(a));
    let limits = (0..shares.len()).map(|heavy| sorted[heavy..].iter().sum::<f64>() / (shares.len() - heavy) as f64);
    let most = limits.fold(f64::INFINITY, f64::min);
    work.iter_mut().for_each(|work| *work = work.min(most));

    let (work, traffic, total) = (scaled(&work), scaled(&traffic), shares.iter().sum::<f64>());
    let shares: Vec<f32> = shares.iter().map(|share| (share / total) as f32).collect();
    // METIS would also leave a part empty if that part's share is smaller than one block.
    if ends.is_empty() || !shares.iter().all(|&share| share * blocks.len() as f32 >= 1.0) {
        return None;
    }
    let problem = metis::Graph::new(1, shares.len() as Idx, &starts, &ends).ok()?;
    let problem = problem.set_vwgt(&work).set_adjwgt(&traffic).set_tpwgts(&shares);
    let tries = NCuts((EFFORT / (blocks.len() + ends.len())).clamp(1, 8) as Idx);
    // METIS's random numbers are global, so only one thread may call it at a time.
    static TURN: Mutex<()> = Mutex::new(());
    let (_turn, mut parts) = (TURN.lock(), vec![0; blocks.len()]);
    let problem = problem.set_option(Seed(1)).set_option(tries).set_option(UFactor(TOLERANCE));
    keeping_handlers(|| problem.part_recursive(&mut parts)).ok()?;
    Some(parts.into_iter().map(|part| part as usize).collect())
}

#[cfg(test)]
mod tests {
    use warphost_sdk::topology::{Neighbourhood, Topology};

    use super::*;

    /// The parts' loads and the links cut, on a grid of 16 columns and 48 rows whose blocks are listed out of order.
    fn cut_grid(load: &[u64], shares: &[f64]) -> (Vec<u64>, usize) {
        let lists = Topology::square(16, 48, Neighbourhood::Four).unwrap().links().into_lists(768).unwrap();
        let blocks: Vec<usize> = (0..768).map(|block| block * 101 % 768).collect();
        let (mut owners, mut loads) = ([0; 768], vec![0; shares.len()]);
        for (&block, part) in blocks.iter().zip(cut(lists.graph(), load, &blocks, shares).unwrap()) {
            (owners[block], loads[part]) = (part, loads[part] + load[block]);
        }
        let cut = |block| lists.graph().links(block).filter(|&(other, _)| owners[other] > owners[block]).count();
        (loads, (0..768).map(cut).sum())
    }

    #[test]
    fn a_grid_is_cut_across_into_the_wanted_shares() {
        let (loads, links) = cut_grid(&[1; 768], &[1.0; 4]);
        assert!(loads.iter().all(|load| load.abs_diff(192) <= 6) && links <= 54, "{loads:?}, {links}");
        let (loads, links) = cut_grid(&[1; 768], &[1.0, 3.0]);
        assert!(loads[0].abs_diff(192) <= 12 && links <= 18, "{loads:?}, {links}");
    }

    #[test]
    fn a_malformed_graph_never_reaches_metis() {
        let lists = Topology::square(4, 4, Neighbourhood::Four).unwrap().links().into_lists(16).unwrap();
        let blocks: Vec<usize> = (0..16).collect();
        let is_cut = |damage: fn(&mut [Vec<u32>; 3])| {
            let good = lists.graph();
            let mut parts = [good.starts, good.ends, good.weights].map(|list| list.to_vec());
            damage(&mut parts);
            let [starts, ends, weights] = parts.each_ref().map(|list| list[..].into());
            cut(Graph { starts, ends, weights }, &[1; 16], &blocks, &[1.0; 2]).is_some()
        };
        assert!(is_cut(|_| {}));
        assert!(!is_cut(|[_, ends, _]| ends[0] = 2), "a link that goes one way");
        assert!(!is_cut(|[_, _, weights]| weights[0] += 1), "a link with two weights");
        assert!(!is_cut(|[_, ends, _]| ends[0] = 0), "a loop");
        assert!(!is_cut(|[_, ends, _]| ends[1] = ends[0]), "a repeated link");
        assert!(!is_cut(|[starts, ends, _]| ends[starts[1] as usize - 1] = 99), "a link to nowhere");
        assert!(!is_cut(|[starts, _, _]| starts[3] = 999), "a start beyond the ends");
        assert!(!is_cut(|[_, _, weights]| weights.clear()), "no weights");
        assert!(!is_cut(|parts| *parts = [vec![0], vec![], vec![]]), "too few vertices");
        assert!(!is_cut(|parts| *parts = Default::default()), "no lists");
    }

    #[test]
    fn one_busy_block_leaves_no_part_empty() {
        let mut load = [1; 768];
        load[400] = 1 << 60;
        let (mut loads, _) = cut_grid(&load, &[1.0; 8]);
        loads.sort_unstable();
        assert!(loads[0] > 50 && loads[6] < 200, "{loads:?}");
    }
}
