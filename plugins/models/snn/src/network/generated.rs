//! Random networks of populations: CUBA, and the thesis's layers.

use warphost_sdk::prelude::*;

use super::{Network, Start};

/// Neurons that are alike, with the synapses that leave them.
struct Population<const N: usize> {
    size: u32,
    i_ext: f64,
    weight: f64,
    delay: f64,
    /// The probability of a synapse from a neuron of this population to a neuron of each population.
    chances: [f64; N],
}

/// The current-based benchmark of Vogels and Abbott.
pub(crate) fn cuba(size: u32, seed: u64) -> Result<Network, Error> {
    let population = |size, weight| Population { size, i_ext: 0.0, weight, delay: 0.1, chances: [0.02; 2] };
    let bytes = 0.02 * f64::from(size) * f64::from(size) * Subscriptions::BYTES_EACH as f64;
    // The host checks a model's memory only after the model is prepared, which would be too late here.
    let mut trial = Vec::<u8>::new();
    if std::hint::black_box(&mut trial).try_reserve_exact(bytes as usize).is_err() {
        let gibibytes = bytes / f64::from(1 << 30);
        return Err(
            format!("size={size} needs {gibibytes:.0} GiB for its synapses, which is more than there is").into()
        );
    }
    drop(std::hint::black_box(trial));
    connect(&[population(size - size / 5, 20.25), population(size / 5, -112.5)], seed)
}

/// Tables 3.1 to 3.3 of the thesis: the input, two layers with an excitatory and an inhibitory half, and the output.
pub(crate) fn layered(seed: u64) -> Result<Network, Error> {
    let excitatory = |size, chances| Population { size, i_ext: 0.0, weight: 200.0, delay: 1.5, chances };
    let inhibitory = |size, chances| Population { size, i_ext: 0.0, weight: -600.0, delay: 0.8, chances };
    let populations = [
        Population { i_ext: 1800.0, ..excitatory(100, [0.0, 0.292, 0.192, 0.049, 0.237, 0.169]) },
        excitatory(200, [0.0, 0.0, 0.0, 0.106, 0.254, 0.438]),
        inhibitory(200, [0.0, 0.0, 0.0, 0.409, 0.250, 0.309]),
        excitatory(200, [0.0, 0.0, 0.0, 0.0, 0.0, 0.491]),
        inhibitory(200, [0.0, 0.0, 0.0, 0.0, 0.0, 0.225]),
        excitatory(100, [0.0; 6]),
    ];
    connect(&populations, seed)
}

/// Numbers the neurons by population, and gives each ordered pair its chance of a synapse.
fn connect<const N: usize>(populations: &[Population<N>; N], seed: u64) -> Result<Network, Error> {
    let (mut neurons, mut synapses) = (Vec::new(), SubscriptionsBuilder::new());
    for from in populations {
        // The gaps between targets are geometric, so there is a draw for each synapse and not for each pair.
        let mean_gaps = from.chances.map(|chance| (chance > 0.0).then(|| -1.0 / libm::log1p(-chance)));
        for _ in 0..from.size {
            let source = neurons.len() as u32;
            neurons.push(Start { v_init: None, i_ext: from.i_ext });
            // Use the stream of seat 1, since the neuron itself draws from that of seat 0.
            let mut stream = Stream::new(seed, RegionId(source).seat(1));
            let mut end = 0;
            for (to, mean_gap) in populations.iter().zip(mean_gaps) {
                let mut next = end;
                end += to.size;
                let Some(mean_gap) = mean_gap else { continue };
                while let target = next.saturating_add(stream.exponential(mean_gap) as u32)
                    && target < end
                {
                    synapses.subscribe(source, target, from.delay, &from.weight)?;
                    next = target + 1;
                }
            }
        }
    }
    Ok(Network { neurons, synapses: synapses.finish(), ..Network::default() })
}
