//! The neurons and synapses of a run, generated or read.

pub(crate) mod files;
pub(crate) mod generated;

use std::sync::Arc;

use warphost_data::Roster;
use warphost_sdk::prelude::*;

use crate::Snn;

/// How a neuron starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Start {
    /// The initial potential. If `None`, it is drawn between the reset and the threshold.
    pub(crate) v_init: Option<f64>,
    pub(crate) i_ext: f64,
}

pub(crate) struct Network {
    pub(crate) neurons: Vec<Start>,
    /// The synapses, of which this is the only copy. Each subscription's data is the synapse's weight.
    pub(crate) synapses: Subscriptions,
    /// The neurons' ids, if they were read from a file.
    ids: Option<Roster>,
    /// Notes for the user on what the readers decided.
    pub(crate) notes: Vec<String>,
}

impl Default for Network {
    fn default() -> Self {
        Self { neurons: Vec::new(), synapses: SubscriptionsBuilder::new().finish(), ids: None, notes: Vec::new() }
    }
}

impl Network {
    /// What the output calls a neuron.
    pub(crate) fn id(&self, number: u32) -> String {
        self.ids.as_ref().map_or_else(|| number.to_string(), |ids| ids.label(number).to_owned())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Preset {
    Cuba,
    Layered,
}

impl Snn {
    /// Gives the preset's values to the parameters that the user left alone.
    pub(crate) fn adopt_preset(&mut self, preparation: &Preparation) -> Result<Preset, Error> {
        match self.preset.trim().to_lowercase().as_str() {
            "cuba" => return Ok(Preset::Cuba),
            "layered" => {}
            _ => return Err(format!("preset must be cuba or layered, not {:?}", self.preset).into()),
        }
        // Table 3.1 of the thesis. Its capacitance and threshold are CUBA's.
        for (name, param, value) in [
            ("tau_m", &mut self.tau_m, 10.0),
            ("tau_ref", &mut self.tau_ref, 2.0),
            ("tau_syn_exc", &mut self.tau_syn_exc, 0.5),
            ("tau_syn_inh", &mut self.tau_syn_inh, 0.5),
            ("v_rest", &mut self.v_rest, -65.0),
            ("v_reset", &mut self.v_reset, -65.0),
        ] {
            if !preparation.is_given(name) {
                *param = value;
            }
        }
        Ok(Preset::Layered)
    }

    pub(crate) fn build_network(&self, preset: Preset, preparation: &mut Preparation) -> Result<Arc<Network>, Error> {
        // A generated network is not kept for a sweep, since each run has another seed.
        let network = match (&self.neurons, &self.synapses) {
            (Some(neurons), synapses) => {
                preparation.once((neurons, synapses), || files::read(neurons, synapses.as_deref()))?
            }
            (None, Some(_)) => return Err("synapses needs a file of their neurons: set neurons too".into()),
            (None, None) if preset == Preset::Cuba => Arc::new(generated::cuba(self.size, preparation.seed())?),
            (None, None) => Arc::new(generated::layered(preparation.seed())?),
        };
        network.notes.iter().for_each(|note| preparation.note(note));
        let neurons = network.neurons.len();
        if neurons != self.size as usize && preparation.is_given("size") {
            preparation.note(format!("size has no effect on this network, which has {neurons} neurons"));
        }
        Ok(network)
    }
}
