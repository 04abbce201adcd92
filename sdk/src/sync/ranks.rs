//! Plans for several processes, which share no memory.

use warphost_abi::RegionId;

use super::{Plan, Sharing, Survey, WorkerId, spread};
use crate::model::{LinkLists, Links};

/// Blocks stay on their ranks until some rank has this many times its share of the load, beyond what sampling noise
/// explains.
const TOLERANCE: f64 = 1.04;

/// Divides the blocks between the ranks, and calls `plan` to lay out each rank's workers as if that rank were the whole
/// run, so no pool spans two ranks. Every plan that `plan` returns has to use all the threads of its survey, and the
/// same kind of [`Sharing`].
pub fn rank_by_rank(survey: &Survey, mut plan: impl FnMut(&Survey) -> Plan) -> Plan {
    if survey.ranks <= 1 {
        return plan(survey);
    }
    let (threads, block_ranks) = (survey.threads / survey.ranks, block_ranks(survey));
    let mut whole = Plan::new(Vec::new(), block_ranks.clone());
    let mut split = Vec::new();
    for rank in 0..survey.ranks {
        let blocks: Vec<usize> = (0..block_ranks.len()).filter(|&block| block_ranks[block].0 == rank).collect();
        if blocks.is_empty() {
            whole.pools.extend((0..threads).map(|_| 1));
            continue;
        }
        let [entities, load, rollbacks]: [Vec<u64>; 3] = [survey.entities, survey.load, survey.rollbacks]
            .map(|all| blocks.iter().filter_map(|&block| all.get(block).copied()).collect());
        // If any block is new to the rank, the rank is planned without previous owners.
        let owner =
            |&block: &usize| survey.owners.get(block)?.0.checked_sub(rank * threads).filter(|&own| own < threads);
        let owners: Vec<WorkerId> =
            blocks.iter().map(|block| owner(block).map(WorkerId)).collect::<Option<_>>().unwrap_or_default();
        let lists = links_among(survey, &blocks);
        let (entities, load, rollbacks, owners) = (&entities[..], &load[..], &rollbacks[..], &owners[..]);
        let links = lists.as_ref().map(LinkLists::graph);
        let part = plan(&Survey { threads, ranks: 1, entities, load, rollbacks, owners, links, ..*survey });

        whole.pools.extend(part.pools);
        blocks.iter().zip(part.owners).for_each(|(&block, own)| whole.owners[block] = WorkerId(rank * threads + own.0));
        if let Sharing::Entities(own) = &part.sharing {
            split.extend(own.iter().map(|&block| blocks[block as usize] as u32));
        }
        whole.sharing = part.sharing;
    }
    if let Sharing::Entities(blocks) = &mut whole.sharing {
        *blocks = split;
    }
    whole
}

/// The rank of each block, given as a `WorkerId` so that [`spread`] can assign it.
fn block_ranks(survey: &Survey) -> Vec<WorkerId> {
    let before: Vec<WorkerId> =
        survey.owners.iter().map(|owner| WorkerId(owner.0 / (survey.threads / survey.ranks))).collect();
    let mut loads = vec![0.0; survey.ranks as usize];
    before.iter().zip(survey.load).for_each(|(rank, &load)| loads[rank.index()] += load as f64);
    let mean = loads.iter().sum::<f64>() / f64::from(survey.ranks);
    if !before.is_empty() && loads.iter().all(|&load| load <= TOLERANCE * mean + 3.0 * mean.sqrt()) {
        return before;
    }
    let (blocks, mut block_ranks): (Vec<usize>, _) =
        ((0..survey.load.len()).collect(), vec![WorkerId(0); survey.load.len()]);
    spread(&Survey { owners: &before, ..*survey }, &blocks, 0..survey.ranks, &mut block_ranks);
    block_ranks
}

/// The links among `blocks`, which is sorted. Each block is renumbered by its index in `blocks`.
fn links_among(survey: &Survey, blocks: &[usize]) -> Option<LinkLists> {
    let (graph, mut links) = (survey.links?, Links::new());
    for (one, &block) in blocks.iter().enumerate() {
        let later = graph.links(block).filter(|&(end, _)| end > block);
        for (other, weight) in later.filter_map(|(end, weight)| Some((blocks.binary_search(&end).ok()?, weight))) {
            links.link(RegionId(one as u32), RegionId(other as u32), weight);
        }
    }
    links.into_lists(blocks.len() as u32).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sync::even_plan;

    fn planned(load: &[u64], before: &[u32]) -> Plan {
        let before: Vec<WorkerId> = before.iter().copied().map(WorkerId).collect();
        let survey = Survey { ranks: 2, owners: &before, ..Survey::new(4, load) };
        rank_by_rank(&survey, |part| even_plan(part, &[part.threads]).shared_by(Sharing::Entities(vec![0])))
    }

    #[test]
    fn each_rank_has_its_own_pools_and_splits() {
        let owners = [0, 0, 1, 1, 2, 2, 3, 3].map(WorkerId).to_vec();
        let wanted = Plan::new(vec![2, 2], owners).shared_by(Sharing::Entities(vec![0, 4]));
        assert_eq!(planned(&[5; 8], &[]), wanted);
    }

    #[test]
    fn blocks_change_their_rank_only_for_a_real_imbalance() {
        let ranks =
            |load: &[u64]| planned(load, &[3, 0, 0, 3]).owners.iter().map(|owner| owner.0 / 2).collect::<Vec<_>>();
        assert_eq!(ranks(&[100, 110, 105, 95]), [1, 0, 0, 1]);
        assert_eq!(ranks(&[100, 900, 900, 100]), [0, 0, 1, 1]);
    }
}
