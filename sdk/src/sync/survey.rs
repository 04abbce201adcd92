//! The survey: what the host tells a synchronizer that is about to make a plan.

use warphost_abi::RVec;
use warphost_abi::sync::{self as abi, Linkage};

use super::{Graph, WorkerId};
use crate::Error;
use crate::model::check_graph;
use crate::panics::breach;

/// What the host knows of the model and the run so far, from which a synchronizer makes its plan.
///
/// Regions are assigned to workers in *blocks* of consecutive numbers. A block is one region unless the model has more
/// than 1,024 regions, or more than 65,536 if it declares links.
#[derive(Clone, Copy, Debug)]
pub struct Survey<'a> {
    /// The most workers that the plan may have. It can change from one plan to the next.
    pub threads: u32,
    /// How many processes (ranks) the threads are spread over, evenly and in order. With more than one rank, the plan
    /// has to use every thread, and no pool may span two ranks. Each rank has its own instance of the synchronizer and
    /// the same survey, and all ranks have to make the same plan.
    pub ranks: u32,
    /// The least delay of a message between regions; 0 if the model promises none.
    pub lookahead: f64,
    /// How many events were committed per second under this synchronizer's last plan; 0 if the synchronizer is starting
    /// the run or taking it over.
    pub rate: f64,
    /// About how many seconds it takes to bring the run to rest and start it again under a new plan.
    pub rest_seconds: f64,
    /// For each block, how many entities it started with.
    pub entities: &'a [u64],
    /// For each block, how many of its events were in a random sample of those committed under the last plan, scaled by
    /// their cost where the host has timed them. Until there is a sample, the load is the work that the model expects
    /// of the block, or else its number of entities.
    pub load: &'a [u64],
    /// For each block, how often a region of it was rolled back under the last plan; empty if that is not known.
    pub rollbacks: &'a [u64],
    /// Each block's owner under the last plan; empty if there was none for this many threads.
    pub owners: &'a [WorkerId],
    /// Which blocks send to each other. `None` means that any block may send to any other.
    pub links: Option<Graph<'a>>,
    /// The host's partitioner.
    pub(super) linkage: Option<Linkage<'a>>,
}

impl<'a> Survey<'a> {
    /// A survey for a synchronizer's own tests: the first of a run on one rank, in which each block has as many
    /// entities as its `load`.
    pub fn new(threads: u32, load: &'a [u64]) -> Self {
        Self::of(&abi::Survey { threads, ranks: 1, entities: load.into(), load: load.into(), ..Default::default() })
    }

    pub(super) fn of(survey: &abi::Survey<'a>) -> Self {
        let abi::Survey { threads, ranks, lookahead, rate, rest_seconds, .. } = *survey;
        let [entities, load, rollbacks] = [survey.entities, survey.load, survey.rollbacks].map(|list| list.as_slice());
        let (owners, linkage) = (survey.owners.as_slice(), survey.links.into_option());
        let links = linkage.map(|linkage| linkage.graph);
        Self { threads, ranks, lookahead, rate, rest_seconds, entities, load, rollbacks, owners, links, linkage }
    }

    /// Each block's load, as a plan should weigh it. A block that has been idle so far gets a small weight. The idle
    /// blocks weigh little even together, since a sample of slow events misses most blocks.
    pub fn weights(&self) -> Vec<f64> {
        let mean = self.load.iter().map(|&load| load as f64).sum::<f64>() / self.load.len() as f64;
        let least = if mean > 0.0 { (mean / 20.0).min(1.0) } else { 1.0 };
        self.load.iter().map(|&load| least.max(load as f64)).collect()
    }

    /// The model's lookahead. If the model has none, the error tells the user that the synchronizer `name` needs one.
    pub fn require_lookahead(&self, name: &str) -> Result<f64, Error> {
        if self.lookahead > 0.0 {
            return Ok(self.lookahead);
        }
        let advice = "use --sync auto, or give the model a least delay between regions (Model::lookahead)";
        Err(format!("{name} needs a lookahead above 0, and this model declares none; {advice}").into())
    }

    /// Partitions `blocks` so that few links are cut, and returns the part of each block. `None` if the model declares
    /// no links or the host's partitioner finds no cut. Ends the plan if the synchronizer has put a malformed graph here.
    pub(super) fn cut(&self, blocks: &[usize], shares: &[f64]) -> Option<Vec<usize>> {
        let parts: RVec<usize> = (self.linkage?.partition)(self.links?, self.load.into(), blocks.into(), shares.into());
        if parts.is_empty()
            && let Err(flaw) = check_graph(self.links?)
        {
            breach(format!("it asked to divide a graph that is not valid: {flaw}"));
        }
        (!parts.is_empty()).then(|| parts.into())
    }
}
