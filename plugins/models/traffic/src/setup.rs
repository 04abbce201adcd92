//! From the parameters to a town.

use std::path::Path;

use warphost_data::tntp::{Net, Nodes, Trips};
use warphost_sdk::prelude::*;

use crate::Traffic;
use crate::city::{Built, City};
use crate::grid::{self, Grid};
use crate::town::{Rules, Town};
use crate::units::{KMH, Units};

/// The grid's default speed limit, in km/h.
const GRID_SPEED_LIMIT: f64 = 50.0;

impl Traffic {
    pub(crate) fn build(&self, preparation: &mut Preparation) -> Result<Built, Error> {
        let rules = Rules { step: self.step, patience: self.patience, block: self.block };
        match &self.network {
            Some(network) => self.read_city(network, rules, preparation),
            None => self.lay_grid(rules, preparation),
        }
    }

    fn lay_grid(&self, rules: Rules, preparation: &mut Preparation) -> Result<Built, Error> {
        let needs_network = [
            ("trips", self.trips.is_some()),
            ("nodes", self.nodes.is_some()),
            ("length_unit", self.length_unit.is_some()),
            ("time_unit", self.time_unit.is_some()),
            ("demand_scale", self.demand_scale != 1.0),
        ];
        if let Some((param, _)) = needs_network.into_iter().find(|&(_, is_set)| is_set) {
            return Err(format!("{param} needs a network file: set network too").into());
        }
        let limit = self.speed_limit.unwrap_or(GRID_SPEED_LIMIT) / KMH;
        let grid = Grid::new(grid::parse_size(&self.grid)?, limit, self.corner, preparation.seed());
        Ok(Built { town: Town::on_grid(grid, self.vehicles, rules), unroutable: Vec::new(), notes: Vec::new() })
    }

    fn read_city(&self, network: &Path, rules: Rules, preparation: &mut Preparation) -> Result<Built, Error> {
        let trips = self.trips.as_deref().ok_or("a network needs its demand: set trips to a TNTP file of trips")?;
        let units = Units::new(self.length_unit.as_deref(), self.time_unit.as_deref(), self.speed_limit)?;
        for param in ["grid", "vehicles", "corner"] {
            if preparation.is_given(param) {
                preparation.note(format!("{param} has no effect with a network: it is for the grid"));
            }
        }
        if self.time_unit.is_some() && !units.needs_times() {
            preparation.note("time_unit has no effect: speed_limit replaces the free-flow times");
        }

        let net = preparation.once(network, || Ok(Net::read(network)?))?;
        let demand = preparation.once(trips, || Ok(Trips::read(trips)?))?;
        let nodes = self.nodes.as_deref().map(|path| preparation.once(path, || Ok(Nodes::read(path)?))).transpose()?;
        let files = [network, trips, self.nodes.as_deref().unwrap_or(Path::new(""))];
        let files = files.map(|path| path.display().to_string());
        let notes = [&net.notes[..], &demand.notes, nodes.as_ref().map_or(&[], |nodes| &nodes.notes)];
        for (file, notes) in files.iter().zip(notes) {
            notes.iter().for_each(|note| preparation.note(format!("{file}: {note}")));
        }
        let (demand_scale, seed) = (self.demand_scale, preparation.seed());
        City { net: &net, flows: &demand.flows, nodes: nodes.as_deref(), files, units, demand_scale, seed }.build(rules)
    }
}
