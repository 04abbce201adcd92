//! Cuts a graph into regions of nearly equal size with few links between them.
//!
//! 1. Label propagation finds clusters, which are contracted, level by level. Large graphs skip this.
//! 2. Graph growing lines the clusters up, and the line is cut into equal lengths. The regions are thus balanced from
//!    the start, whatever the graph.
//! 3. Label propagation moves single nodes, as far as the balance allows.
//!
//! Simulation results depend on the cut, so the algorithm uses integers and fixed orders only, and a test pins its
//! output.

mod graph;
mod grow;
mod propagate;

pub(crate) use graph::Graph;
use propagate::propagate;

/// How far a region's size may be from the mean.
const SLACK_PERCENT: u64 = 3;
const CLUSTER_PASSES: u32 = 3;
const REFINE_PASSES: u32 = 8;
/// For a graph of up to this many pairs, a cut is made from every level and the best is kept. For a larger graph,
/// contraction would triple the time, to keep about one more pair in a hundred inside a region.
const THOROUGH_PAIRS: u64 = 1_000_000;

/// A contracted graph, and where the nodes of the level below went.
struct Level {
    graph: Graph,
    cluster_of: Vec<u32>,
}

/// The region of each node.
pub(crate) fn cut(graph: &Graph, regions: u32) -> Vec<u32> {
    if regions <= 1 {
        return vec![0; graph.nodes() as usize];
    }
    if regions >= graph.nodes() {
        return (0..graph.nodes()).collect();
    }
    if graph.pairs() > THOROUGH_PAIRS {
        return cut_from(graph, &[], regions);
    }
    let levels = coarsen(graph, graph.nodes() / regions);
    let cuts = (0..=levels.len()).map(|depth| cut_from(graph, &levels[..depth], regions));
    cuts.max_by_key(|region_of| graph.pairs_inside(region_of)).expect("depth 0 is always tried")
}

fn coarsen(graph: &Graph, region_size: u32) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    for limit in [region_size / 8, region_size].into_iter().filter(|&limit| limit > 1) {
        let fine = levels.last().map_or(graph, |level| &level.graph);
        let mut cluster_of: Vec<u32> = (0..fine.nodes()).collect();
        propagate(fine, &mut cluster_of, fine.nodes(), 0..=limit, CLUSTER_PASSES);
        let clusters = renumber(&mut cluster_of);
        levels.push(Level { graph: fine.contract(&cluster_of, clusters), cluster_of });
    }
    levels
}

/// Numbers the clusters from 0 in order of appearance, and returns how many there are.
fn renumber(cluster_of: &mut [u32]) -> u32 {
    let mut numbers = vec![None; cluster_of.len()];
    let mut clusters = 0;
    for cluster in cluster_of {
        *cluster = *numbers[*cluster as usize].get_or_insert_with(|| {
            clusters += 1;
            clusters - 1
        });
    }
    clusters
}

/// Grows the regions on the last of `levels`, and refines them on `graph`.
fn cut_from(graph: &Graph, levels: &[Level], regions: u32) -> Vec<u32> {
    let graph_at = |depth: usize| depth.checked_sub(1).map_or(graph, |below| &levels[below].graph);
    let mut place = grow::line_up(graph_at(levels.len()), regions);
    for (depth, level) in levels.iter().enumerate().rev() {
        // The members of a cluster share out its stretch of the line.
        let members = level.cluster_of.iter().zip(0..).map(|(&cluster, node)| {
            let start = place[cluster as usize];
            place[cluster as usize] += graph_at(depth).weight(node);
            start
        });
        place = members.collect();
    }
    let (nodes, parts) = (u64::from(graph.nodes()), u64::from(regions));
    let mut region_of: Vec<u32> = place.into_iter().map(|place| (u64::from(place) * parts / nodes) as u32).collect();

    let smallest = (nodes * (100 - SLACK_PERCENT) / (100 * parts)).max(1) as u32;
    let largest = (nodes * (100 + SLACK_PERCENT)).div_ceil(100 * parts) as u32;
    propagate(graph, &mut region_of, regions, smallest..=largest, REFINE_PASSES);
    region_of
}
