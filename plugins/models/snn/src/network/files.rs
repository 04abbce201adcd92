//! A network from a table of neurons and one of synapses.

use std::path::Path;

use warphost_data::{Field, Record, Records, Roster, Text};
use warphost_sdk::prelude::*;

use super::{Network, Start};

/// The limit on quantities in a file. No sum or square of numbers up to this overflows.
const LARGEST: f64 = 1e12;

const NEURON: [Field; 3] = [
    Field::label(&["id", "neuron", "neuron_id", "gid", "node_id", "name", "label"]),
    Field::number(&["v_init", "v_initial", "v0", "v_m", "v"], "mV"),
    Field::number(&["i_ext", "i_external", "i_e", "i_offset", "current"], "pA"),
];

const SYNAPSE: [Field; 4] = [
    Field::label(&["source", "source_id", "src", "from", "pre", "pre_id", "presynaptic", "sender", "i"]),
    Field::label(&["target", "target_id", "tgt", "dst", "to", "post", "post_id", "postsynaptic", "receiver", "j"]),
    Field::number(&["weight", "w"], "pA"),
    Field::number(&["delay", "d"], "ms"),
];

/// Reads a network from its files. With no file of synapses, the neurons have none.
pub(crate) fn read(neurons: &Path, synapses: Option<&Path>) -> Result<Network, Error> {
    let mut network = Network::default();
    let ids = read_neurons(neurons, &mut network)?;
    match synapses {
        Some(synapses) => read_synapses(synapses, &ids, &mut network)?,
        None => network.notes.push("the neurons are not connected, since synapses is not set".into()),
    }
    Ok(Network { ids: Some(ids), ..network })
}

fn read_neurons(path: &Path, network: &mut Network) -> Result<Roster, Error> {
    let text = Text::read(path)?;
    let mut entries = Vec::new();
    let notes = Records::new(&text, &NEURON)?.read(|record| {
        let start = Start { v_init: Some(quantity(record, 1)?), i_ext: quantity(record, 2)? };
        entries.push((record.label(0)?.into_owned(), record.line(), start));
        Ok::<_, Error>(())
    })?;
    network.notes.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    let ids;
    (ids, network.neurons) = Roster::new(&text, "neuron", entries)?;
    Ok(ids)
}

fn read_synapses(path: &Path, ids: &Roster, network: &mut Network) -> Result<(), Error> {
    let text = Text::read(path)?;
    let (mut synapses, mut weightless) = (SubscriptionsBuilder::new(), 0u64);
    let mut notes = Records::new(&text, &SYNAPSE)?.read(|record| {
        let (source, target) = (record.find(0, ids)?, record.find(1, ids)?);
        let (weight, delay) = (quantity(record, 2)?, quantity(record, 3)?);
        if delay < 0.0 {
            return Err(record.bad_cell(3, "is negative; a delay is 0 or more").into());
        } else if weight == 0.0 {
            weightless += 1;
            return Ok(());
        }
        // `abs` turns a delay of -0 into 0.
        synapses.subscribe(source, target, delay.abs(), &weight)
    })?;
    drop(text);
    network.synapses = synapses.finish();
    if weightless > 0 {
        notes.push(format!("{weightless} of the synapses have a weight of 0, and so no effect"));
    } else if network.synapses.count() == 0 {
        notes.push("there are no synapses below the header".into());
    }
    network.notes.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    Ok(())
}

fn quantity(record: &mut Record, field: usize) -> Result<f64, Error> {
    let value = record.number(field)?;
    if value.abs() > LARGEST {
        return Err(record.bad_cell(field, &format!("is too large; the limit is {LARGEST:e}")).into());
    }
    Ok(value)
}
