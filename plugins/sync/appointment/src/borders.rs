//! Which worker has which blocks, which workers are neighbours, and the layers of blocks along their borders.

use std::collections::{BTreeMap, BTreeSet};

use warphost_sdk::sync::{Graph, Plan, Sharing, Survey, WorkerId, pinned_plan};

/// The most layers that a pair may have. More would cost more than any message.
pub(crate) const MOST_LAYERS: usize = 64;

/// One worker's blocks, in layers by their distance in links from a neighbouring worker's blocks.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layers {
    blocks: Vec<u32>,
    /// For each layer, the number of blocks and the load in it and in all nearer layers.
    ends: Vec<(usize, f64)>,
}

impl Layers {
    fn end(&self, layers: usize) -> (usize, f64) {
        layers.checked_sub(1).map_or((0, 0.0), |last| self.ends[last])
    }

    /// The blocks of the first `layers` layers, nearest first.
    pub(crate) fn blocks(&self, layers: usize) -> &[u32] {
        &self.blocks[..self.end(layers).0]
    }

    /// The load of the first `layers` layers.
    pub(crate) fn load(&self, layers: usize) -> f64 {
        self.end(layers).1
    }

    /// Builds the layers, starting from the blocks that touch the neighbour. It stops before a layer that touches a
    /// third worker, since the neighbour would not see that worker's mail.
    fn grow(first: BTreeSet<u32>, neighbour: WorkerId, graph: Graph, owners: &[WorkerId], load: &[f64]) -> Self {
        let (mut layers, mut seen, mut layer) = (Self::default(), first.clone(), Vec::from_iter(first));
        while let Some(&block) = layer.first().filter(|_| layers.ends.len() < MOST_LAYERS) {
            let next = layer.iter().flat_map(|&block| graph.neighbours(block as usize)).copied();
            let next: Vec<u32> = next.filter(|&next| owners[next as usize] != neighbour && seen.insert(next)).collect();
            if next.iter().any(|&next| owners[next as usize] != owners[block as usize]) {
                break;
            }
            let weight: f64 = layer.iter().map(|&block| load[block as usize]).sum();
            layers.blocks.append(&mut layer);
            layers.ends.push((layers.blocks.len(), layers.load(layers.ends.len()) + weight));
            layer = next;
        }
        layers
    }
}

/// A worker's view of one neighbour.
#[derive(Clone, Debug)]
pub(crate) struct Border {
    pub(crate) neighbour: WorkerId,
    pub(crate) own: Layers,
    pub(crate) theirs: Layers,
    /// The load of all the worker's blocks.
    pub(crate) whole_load: f64,
}

impl Border {
    /// The most layers that both sides have.
    pub(crate) fn depth(&self) -> usize {
        self.own.ends.len().min(self.theirs.ends.len())
    }
}

/// Each worker's borders. If the model declares no links, all workers that have blocks are neighbours, with no layers.
pub(crate) fn borders(graph: Option<Graph>, owners: &[WorkerId], load: &[f64], workers: u32) -> Vec<Vec<Border>> {
    let mut loads = vec![0.0; workers as usize];
    owners.iter().zip(load).for_each(|(owner, &load)| loads[owner.index()] += load);
    let mut layers = BTreeMap::new();
    if let Some(graph) = graph {
        let mut touching = BTreeMap::<(WorkerId, WorkerId), BTreeSet<u32>>::new();
        for (block, &owner) in owners.iter().enumerate() {
            for other in graph.links(block).map(|(end, _)| owners[end]).filter(|&other| other != owner) {
                touching.entry((owner, other)).or_default().insert(block as u32);
            }
        }
        layers
            .extend(touching.into_iter().map(|(pair, first)| (pair, Layers::grow(first, pair.1, graph, owners, load))));
    } else {
        let busy = || (0..workers).map(WorkerId).filter(|worker| loads[worker.index()] > 0.0);
        let pairs = busy().flat_map(|one| busy().filter(move |&other| other != one).map(move |other| (one, other)));
        layers.extend(pairs.map(|pair| (pair, Layers::default())));
    }
    let mut borders = vec![Vec::new(); workers as usize];
    for (&(owner, neighbour), own) in &layers {
        let (theirs, whole_load) = (layers[&(neighbour, owner)].clone(), loads[owner.index()]);
        borders[owner.index()].push(Border { neighbour, own: own.clone(), theirs, whole_load });
    }
    borders
}

/// The plan and its borders. This is normally the plan that cuts the fewest links. But few layers fit where three of
/// its parts meet, so if the user wants more layers, and runs of consecutive blocks (strips, on a grid) have room for
/// more, the plan uses those runs.
pub(crate) fn plan(survey: &Survey, layers: Option<usize>) -> (Plan, Vec<Vec<Border>>) {
    let graph = survey.links;
    let candidate = |survey: &Survey| {
        let plan = pinned_plan(survey).shared_by(Sharing::Parcels);
        let borders = borders(graph, &plan.owners, &survey.weights(), survey.threads);
        (borders.iter().flatten().map(Border::depth).fold(layers.unwrap_or(0), usize::min), (plan, borders))
    };
    let (depth, fewest_links) = candidate(survey);
    let mut unlinked = *survey;
    unlinked.links = None;
    let strips = (Some(depth) < layers).then(|| candidate(&unlinked));
    strips.filter(|&(deeper, _)| deeper > depth).map_or(fewest_links, |(_, strips)| strips)
}

#[cfg(test)]
pub(crate) mod tests {
    use warphost_sdk::topology::{Neighbourhood, Topology};

    use super::*;

    /// The borders on a grid of blocks, each with a load of 1.
    pub(crate) fn on_grid(columns: u32, owners: &[u32]) -> Vec<Vec<Border>> {
        let grid = Topology::square(columns, owners.len() as u32 / columns, Neighbourhood::Four).unwrap();
        let lists = grid.links().into_lists(grid.regions()).unwrap();
        let owners: Vec<WorkerId> = owners.iter().copied().map(WorkerId).collect();
        borders(Some(lists.graph()), &owners, &vec![1.0; owners.len()], 3)
    }

    #[test]
    fn layers_stop_before_a_third_worker_and_at_the_end() {
        let borders = on_grid(9, &[0, 0, 0, 1, 1, 1, 1, 2, 2]);
        let seen = |border: &Border| (border.neighbour.0, border.theirs.blocks(border.depth()).to_vec());
        let seen: Vec<Vec<_>> = borders.iter().map(|own| own.iter().map(seen).collect()).collect();
        assert_eq!(seen, [vec![(1, vec![3, 4, 5])], vec![(0, vec![2, 1, 0]), (2, vec![7, 8])], vec![(1, vec![6, 5])]]);
    }

    #[test]
    fn there_are_no_layers_where_three_workers_meet() {
        let borders = on_grid(4, &[0, 0, 1, 1, 0, 0, 2, 2]);
        assert_eq!(borders.iter().flatten().map(Border::depth).collect::<Vec<_>>(), [0; 6]);
    }
}
