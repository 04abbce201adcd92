//! Fixed contacts from a file, arranged by region.

use warphost_data::Network;
use warphost_sdk::prelude::*;

use crate::agent::{Agent, Health};
use crate::{Count, Sirs};

/// The size of a region unless the user says how many there are.
const NODES_PER_REGION: u32 = 512;

/// Each agent's contacts, with agents numbered region by region.
pub(crate) struct Contacts {
    /// For each region, how many agents come before it. A last element holds the total.
    agents_before: Vec<u32>,
    /// Where each agent's part of `near` and of `far` starts. A last element holds the lengths of the two lists.
    starts: Vec<(usize, usize)>,
    /// The seats of contacts in the agent's own region.
    near: Vec<u32>,
    /// Contacts in other regions.
    far: Vec<EntityId>,
    /// For each agent, whether it is infected at the start; empty if that is left to chance.
    first_cases: Vec<bool>,
}

impl Contacts {
    fn new(network: &Network, regions: u32, first_cases: Option<&[u32]>) -> Self {
        let mut sizes = vec![0; regions as usize];
        let seat_in = |region: u32| {
            sizes[region as usize] += 1;
            RegionId(region).seat(sizes[region as usize] - 1)
        };
        let addresses: Vec<EntityId> = network.partition(regions).into_iter().map(seat_in).collect();
        let mut agents_before = vec![0];
        for size in sizes {
            agents_before.push(agents_before[agents_before.len() - 1] + size);
        }

        let mut contacts = Self { agents_before, starts: vec![(0, 0)], near: vec![], far: vec![], first_cases: vec![] };
        let mut nodes: Vec<u32> = (0..network.nodes()).collect();
        nodes.sort_unstable_by_key(|&node| addresses[node as usize]);
        for node in nodes {
            for contact in network.neighbours(node).iter().map(|&other| addresses[other as usize]) {
                if contact.region == addresses[node as usize].region {
                    contacts.near.push(contact.seat);
                } else {
                    contacts.far.push(contact);
                }
            }
            contacts.starts.push((contacts.near.len(), contacts.far.len()));
        }
        if let Some(cases) = first_cases {
            contacts.first_cases = vec![false; addresses.len()];
            for &node in cases {
                let number = contacts.number(addresses[node as usize]);
                contacts.first_cases[number] = true;
            }
        }
        contacts
    }

    fn number(&self, agent: EntityId) -> usize {
        (self.agents_before[agent.region.0 as usize] + agent.seat) as usize
    }

    pub(crate) fn regions(&self) -> Regions {
        Regions::Sizes(self.agents_before.windows(2).map(|pair| pair[1] - pair[0]).collect())
    }

    /// The links between regions. A link's weight is its number of contacts, and a region's expected work counts each
    /// of its agents and each of their contacts.
    pub(crate) fn links(&self) -> Links {
        let (mut links, mut work) = (Links::new(), Vec::new());
        for (agents, region) in self.agents_before.windows(2).zip((0..).map(RegionId)) {
            let (start, end) = (self.starts[agents[0] as usize], self.starts[agents[1] as usize]);
            let mut others: Vec<RegionId> = self.far[start.1..end.1].iter().map(|contact| contact.region).collect();
            others.sort_unstable();
            others.chunk_by(|a, b| a == b).for_each(|same| links.link(region, same[0], same.len() as u32));
            work.push(u64::from(agents[1] - agents[0]) + (end.0 - start.0 + end.1 - start.1) as u64);
        }
        links.expect_load(work);
        links
    }

    pub(crate) fn largest_region(&self) -> u32 {
        self.agents_before.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0)
    }

    /// An agent's contacts: the seats of those in its region, and the addresses of the others.
    pub(crate) fn of(&self, agent: EntityId) -> (&[u32], &[EntityId]) {
        let number = self.number(agent);
        let (start, end) = (self.starts[number], self.starts[number + 1]);
        (&self.near[start.0..end.0], &self.far[start.1..end.1])
    }

    /// Whether the user named this agent as a first case, or `None` if they named nobody.
    pub(crate) fn is_first_case(&self, agent: EntityId) -> Option<bool> {
        self.first_cases.get(self.number(agent)).copied()
    }
}

impl Sirs {
    /// Reads the network if there is one, and resolves the parameters that follow from it.
    pub(crate) fn read_network(&mut self, preparation: &mut Preparation) -> Result<Option<Contacts>, Error> {
        let Some(path) = &self.network else {
            return match ["network_columns", "infected"].into_iter().find(|param| preparation.is_given(param)) {
                Some(param) => Err(format!("{param} needs a network file: set network too").into()),
                None => Ok(None),
            };
        };
        let columns = self.network_columns.as_deref();
        let network = preparation.once((path, columns), || Ok(Network::read(path, columns)?))?;
        network.notes().iter().for_each(|note| preparation.note(format!("{}: {note}", path.display())));

        let nodes = network.nodes();
        let overruled = [
            ("agents", self.agents != nodes, "the agents are its nodes"),
            ("relink_rate", self.relink_rate > 0.0, "its contacts are fixed"),
            ("migration_rate", self.migration_rate > 0.0, "its contacts are fixed"),
        ];
        for (param, differs, reason) in overruled {
            if differs && preparation.is_given(param) {
                preparation.note(format!("{param} has no effect with a network: {reason}"));
            }
        }
        (self.agents, self.relink_rate, self.migration_rate) = (nodes, 0.0, 0.0);
        if !preparation.is_given("regions") {
            self.regions = nodes.div_ceil(NODES_PER_REGION);
        } else if self.regions > nodes {
            preparation.note(format!("regions={} is more than the network's nodes; using {nodes}", self.regions));
            self.regions = nodes;
        }

        let cases = self.infected.as_deref().map(|labels| find_all(&network, labels)).transpose()?;
        Ok(Some(Contacts::new(&network, self.regions, cases.as_deref())))
    }

    /// The second step of an agent's set-up.
    pub(crate) fn join_network(&self, contacts: &Contacts, agent: &mut Agent, cx: &mut Context<Self>) {
        let id = cx.id();
        let (near, far) = contacts.of(id);
        let later =
            near.iter().filter(|&&seat| seat > id.seat).count() + far.iter().filter(|&&other| other > id).count();
        cx.count(Count::Contacts, later as i64);
        if agent.is(Health::Infected) {
            self.expose_contacts(agent, 1, cx);
            self.schedule_progress(agent, cx);
        }
    }
}

/// The nodes in a list of labels with commas between them. A label that holds a comma is put in double quotes.
fn find_all(network: &Network, labels: &str) -> Result<Vec<u32>, Error> {
    let mut quoted = false;
    let labels = labels.split(|character| {
        quoted ^= character == '"';
        character == ',' && !quoted
    });
    let find = |label: &str| {
        let unquoted = label.strip_prefix('"').and_then(|label| label.strip_suffix('"'));
        let label = unquoted.map_or_else(|| label.to_owned(), |label| label.replace("\"\"", "\""));
        network.find(&label).map_err(|error| format!("infected: {error}"))
    };
    let nodes = labels.map(str::trim).filter(|label| !label.is_empty()).map(find).collect::<Result<Vec<_>, _>>()?;
    if nodes.is_empty() { Err("infected names nobody; give labels such as 1,3,14".into()) } else { Ok(nodes) }
}
