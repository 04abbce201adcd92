//! The generated networks.

use crate::network::generated::{cuba, layered};

#[test]
fn cuba_connects_one_pair_in_fifty() {
    let counts = [1, 2].map(|seed| cuba(2000, seed).unwrap().synapses.count());
    // The standard deviation is 280.
    assert!(counts[0] != counts[1] && counts.iter().all(|count| count.abs_diff(80_000) < 1000), "{counts:?}");
    for size in [1, 4, 7] {
        assert_eq!(cuba(size, 1).unwrap().neurons.len(), size as usize);
    }
}

#[test]
fn a_cuba_that_cannot_fit_is_refused() {
    assert!(cuba(u32::MAX, 1).err().unwrap().to_string().starts_with("size=4294967295 needs"));
}

#[test]
fn the_layers_have_the_tables_neurons_and_synapses() {
    let network = layered(1).unwrap();
    let currents: Vec<f64> = network.neurons.iter().map(|neuron| neuron.i_ext).collect();
    assert_eq!(currents, [vec![1800.0; 100], vec![0.0; 900]].concat());
    // The standard deviation is 245.
    assert!(network.synapses.count().abs_diff(87_110) < 900, "{}", network.synapses.count());
    assert_eq!(network.synapses.least_delay(), 0.8);
}
