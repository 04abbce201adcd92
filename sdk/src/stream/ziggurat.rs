//! Exponential variates by Marsaglia and Tsang's ziggurat: nearly always one table look-up and one product.
//!
//! `rand_distr` has this method, but its rare paths call whichever `exp` and `ln` the build's features select, and the
//! platform's vary with the processor.

use std::sync::LazyLock;

use rand_xoshiro::Xoroshiro128StarStar;
use rand_xoshiro::rand_core::Rng;

/// The density is covered by this many layers of equal area.
const LAYERS: usize = 256;
/// Where the distribution's tail starts. This value makes the top layer end at zero.
const TAIL: f64 = 7.697_117_470_131_05;

/// Each layer's right edge, from the bottom one up, and the density there.
struct Edges {
    x: [f64; LAYERS + 1],
    density: [f64; LAYERS + 1],
}

static EDGES: LazyLock<Edges> = LazyLock::new(|| {
    let area = (TAIL + 1.0) * libm::exp(-TAIL);
    let mut x = [0.0; LAYERS + 1];
    // The bottom layer is widened to hold the tail's area.
    (x[0], x[1]) = (TAIL + 1.0, TAIL);
    for layer in 2..LAYERS {
        x[layer] = -libm::log(area / x[layer - 1] + libm::exp(-x[layer - 1]));
    }
    Edges { x, density: x.map(|x| libm::exp(-x)) }
});

/// The highest 52 bits as a number between 0 and 1, never either.
#[inline(always)]
pub(super) fn unit(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | bits >> 12) - (1.0 - f64::EPSILON / 2.0)
}

/// An exponential variate of mean 1, above zero.
#[inline(always)]
pub(super) fn exponential(generator: &mut Xoroshiro128StarStar) -> f64 {
    let (bits, edges) = (generator.next_u64(), &*EDGES);
    let layer = bits as usize % LAYERS;
    let x = unit(bits) * edges.x[layer];
    if x < edges.x[layer + 1] { x } else { at_the_edge(generator, layer, x) }
}

#[cold]
fn at_the_edge(generator: &mut Xoroshiro128StarStar, layer: usize, x: f64) -> f64 {
    if layer == 0 {
        return TAIL - libm::log(unit(generator.next_u64()));
    }
    let (low, high) = (EDGES.density[layer], EDGES.density[layer + 1]);
    if low + unit(generator.next_u64()) * (high - low) < libm::exp(-x) { x } else { exponential(generator) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stream::Stream;

    #[test]
    fn the_top_layer_has_the_area_of_the_others() {
        let area = |layer: usize| EDGES.x[layer] * (EDGES.density[layer + 1] - EDGES.density[layer]);
        assert!((area(LAYERS - 1) / area(1) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn variates_follow_the_distribution_into_the_tail() {
        const DRAWS: usize = 4_000_000;
        let mut stream = Stream::new(1, Default::default());
        let draws: Vec<f64> = (0..DRAWS).map(|_| stream.exponential(1.0)).collect();
        for beyond in [0.001, 0.03, 0.06, 0.5, 1.0, 2.0, 4.0, 7.0, TAIL, 9.0, 11.0] {
            let (count, share) = (draws.iter().filter(|&&x| x > beyond).count() as f64, libm::exp(-beyond));
            let deviation = (DRAWS as f64 * share * (1.0 - share)).sqrt();
            assert!((count - DRAWS as f64 * share).abs() < 4.0 * deviation, "{count} beyond {beyond}");
        }
    }
}
