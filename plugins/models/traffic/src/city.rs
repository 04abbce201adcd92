//! A town from TNTP files.

use warphost_data::tntp::{Flow, Link, Net, Nodes};
use warphost_sdk::prelude::*;

use crate::map::{Line, Map};
use crate::roads::{Groups, Roads, Street};
use crate::routing::{Edge, Listed, Router};
use crate::town::{Routes, Rules, Town};
use crate::units::Units;
use crate::vehicle::{Departure, Lane, Trip};

/// The vehicles that a lane carries in an hour.
const LANE_CAPACITY: f64 = 1800.0;
const MOST_LANES: u32 = 6;
/// Trips leave within this many seconds.
const DEMAND_SECONDS: f64 = 3600.0;
const MOST_TRIPS: f64 = 1e8;
/// How many pairs without a route a note names. The table `unroutable` lists them all.
const NAMED_PAIRS: usize = 5;

/// Trips that are not made, since no route leads from their origin to their destination.
#[derive(Clone, Copy, Debug, PartialEq, Row)]
#[row(table = "unroutable")]
pub(crate) struct Unroutable {
    /// The node at which the trips would start.
    pub(crate) origin: u32,
    /// The node at which the trips would end.
    pub(crate) destination: u32,
    /// How many trips there are.
    pub(crate) trips: u32,
}

/// What the files hold, and what the user says of them.
pub(crate) struct City<'a> {
    pub(crate) net: &'a Net,
    pub(crate) flows: &'a [Flow],
    pub(crate) nodes: Option<&'a Nodes>,
    /// What messages call the files of the links, the trips and the nodes.
    pub(crate) files: [String; 3],
    pub(crate) units: Units,
    pub(crate) demand_scale: f64,
    pub(crate) seed: u64,
}

/// A town, and what the user has to hear about it.
pub(crate) struct Built {
    pub(crate) town: Town,
    pub(crate) unroutable: Vec<Unroutable>,
    pub(crate) notes: Vec<String>,
}

/// The trips, as far as they have been routed.
#[derive(Default)]
struct Demand {
    routes: Listed,
    departures: Vec<Departure>,
    /// How many trips take each road.
    flows: Vec<f64>,
    /// The pairs that have no route, each with its line in the file of trips.
    unroutable: Vec<(Unroutable, usize)>,
}

/// The numbers of the nodes that links have, in order. A junction is an index into this list.
struct Junctions(Vec<u32>);

impl Junctions {
    fn of(net: &Net) -> Self {
        let mut numbers: Vec<u32> = net.links.iter().flat_map(|link| [link.from, link.to]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        Self(numbers)
    }

    fn count(&self) -> u32 {
        self.0.len() as u32
    }

    fn below(&self, node: u32) -> u32 {
        self.0.partition_point(|&other| other < node) as u32
    }

    fn find(&self, node: u32) -> Option<u32> {
        self.0.binary_search(&node).ok().map(|junction| junction as u32)
    }
}

impl City<'_> {
    pub(crate) fn build(&self, rules: Rules) -> Result<Built, Error> {
        let Self { net, units, .. } = *self;
        if net.links.len() > Lane::MOST_ROADS {
            return Err(format!("{}: there are more than {} links", self.files[0], Lane::MOST_ROADS).into());
        }
        // In a file with no times at all, a missing time does not mark a link as a connector.
        let is_untimed = !units.needs_times() && net.links.iter().all(|link| link.free_flow_time == 0.0);
        let is_road = |link: &Link| link.length > 0.0 && (link.free_flow_time > 0.0 || is_untimed);
        let links: Vec<&Link> = net.links.iter().filter(|link| is_road(link)).collect();
        let mut notes = units.check(&self.files[0], &links)?;

        let junctions = Junctions::of(net);
        let (mut groups, mut streets, mut edges) = (Groups::new(junctions.count()), Vec::new(), Vec::new());
        for link in &net.links {
            let ends = [link.from, link.to].map(|node| junctions.below(node));
            if is_road(link) {
                let (length, limit) = (units.length(link), units.limit(link));
                let lanes = (libm::ceil(link.capacity / LANE_CAPACITY) as u32).clamp(1, MOST_LANES);
                edges.push(Edge { ends, seconds: length / limit, road: Some(streets.len() as u32) });
                streets.push(Street { ends, length, limit, lanes });
            } else {
                edges.push(Edge { ends, seconds: 0.0, road: None });
                // A zone's connector is only ever before a route's first road or after its last.
                if link.from.min(link.to) >= net.first_thru_node {
                    groups.join(ends);
                }
            }
        }
        let roads = Roads::new(&streets, groups, rules.block * rules.block, rules.step);

        let router = Router::new(junctions.count(), edges, junctions.below(net.first_thru_node));
        let mut demand = Demand { flows: vec![0.0; streets.len()], ..Demand::default() };
        self.route(&mut demand, router, &junctions, rules.step)?;
        notes.extend(self.name_unroutable(&demand.unroutable, &junctions));
        let lines = self.nodes.map(|nodes| self.lines(nodes, &links, &mut notes));
        let map = lines.and_then(|lines| Map::new(lines, &roads, &demand.flows));
        let town = Town::new(rules, roads, Routes::Listed(demand.routes), demand.departures, demand.flows, map);
        Ok(Built { town, unroutable: demand.unroutable.into_iter().map(|(pair, _)| pair).collect(), notes })
    }

    fn route(&self, demand: &mut Demand, mut router: Router, junctions: &Junctions, step: f64) -> Result<(), Error> {
        let total = self.flows.iter().map(|flow| flow.trips * self.demand_scale).sum::<f64>();
        if total > MOST_TRIPS {
            let file = &self.files[1];
            return Err(format!("{file}: {total:.3e} trips are more than {MOST_TRIPS:e}; lower demand_scale").into());
        }
        let steps = libm::ceil(DEMAND_SECONDS / step) as u32;
        for &Flow { origin, destination, trips, line } in self.flows {
            let (draw, mean) = (Draw::new(self.seed).with(origin).with(destination), trips * self.demand_scale);
            let trips = mean as u32 + u32::from(draw.chance(mean - libm::floor(mean)));
            if trips == 0 {
                continue;
            }
            let route = match (junctions.find(origin), junctions.find(destination)) {
                (Some(from), Some(to)) => router.route(from, to),
                _ => None,
            };
            let Some((seconds, roads)) = route else {
                demand.unroutable.push((Unroutable { origin, destination, trips }, line));
                continue;
            };
            roads.iter().for_each(|&road| demand.flows[road as usize] += f64::from(trips));
            let hop = demand.routes.add(seconds, &roads)?;
            for number in 0..trips {
                let (depart, vehicle) = (draw.with(number).below(steps), demand.departures.len() as u32);
                let trip = Trip { depart, vehicle, origin, destination, hop };
                demand.departures.push(Departure { road: roads.first().copied(), trip });
            }
        }
        Ok(())
    }

    fn name_unroutable(&self, pairs: &[(Unroutable, usize)], junctions: &Junctions) -> Option<String> {
        let name = |&(Unroutable { origin, destination, .. }, line): &(Unroutable, usize)| {
            let unknown = [origin, destination].into_iter().find(|&node| junctions.find(node).is_none());
            let cause = unknown.map_or(String::new(), |node| format!("; no link has node {node}"));
            format!("from {origin} to {destination} (line {line}{cause})")
        };
        let mut names = pairs.iter().take(NAMED_PAIRS).map(name).collect::<Vec<_>>().join(", ");
        if pairs.len() > NAMED_PAIRS {
            names += &format!(" and {} more pairs, which the table `unroutable` lists", pairs.len() - NAMED_PAIRS);
        }
        let trips: u32 = pairs.iter().map(|(pair, _)| pair.trips).sum();
        (trips > 0).then(|| format!("{}: no route for {trips} of the trips: {names}", self.files[1]))
    }

    /// Where each road is on the map.
    fn lines(&self, nodes: &Nodes, links: &[&Link], notes: &mut Vec<String>) -> Vec<Option<Line>> {
        let lines: Vec<_> = links.iter().map(|link| Some([nodes.place(link.from)?, nodes.place(link.to)?])).collect();
        let mut ends = links.iter().flat_map(|link| [link.from, link.to]);
        if let Some(node) = ends.find(|&node| nodes.place(node).is_none()) {
            let (file, lost) = (&self.files[2], lines.iter().filter(|line| line.is_none()).count());
            notes.push(format!("{file}: the map lacks {lost} of the roads, for nodes with no place such as {node}"));
        }
        lines
    }
}
