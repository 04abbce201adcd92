//! The algorithms that draw from distributions. A seed's result depends on every step here, so none may change.

use libm::{exp, floor, lgamma, log, log1p, pow, sqrt};

use crate::stream::Stream;

/// Below this mean, counts are drawn by inversion. The rejection methods hold only from here on.
const SMALL_MEAN: f64 = 10.0;

/// A standard normal number, by Marsaglia's polar method.
pub(super) fn normal(stream: &mut Stream) -> f64 {
    loop {
        let (x, y) = (2.0 * stream.uniform() - 1.0, 2.0 * stream.uniform() - 1.0);
        let square = x * x + y * y;
        if square < 1.0 && square > 0.0 {
            return x * sqrt(-2.0 * log(square) / square);
        }
    }
}

/// A gamma-distributed number with scale 1, by the method of Marsaglia and Tsang.
pub(super) fn gamma(shape: f64, stream: &mut Stream) -> f64 {
    if shape < 1.0 {
        return gamma(shape + 1.0, stream) * pow(stream.uniform(), 1.0 / shape);
    }
    let centre = shape - 1.0 / 3.0;
    let slope = 1.0 / (3.0 * sqrt(centre));
    loop {
        let x = normal(stream);
        let (root, square, uniform) = (1.0 + slope * x, x * x, stream.uniform());
        let cube = root * root * root;
        let is_squeezed = uniform < 1.0 - 0.0331 * square * square;
        if root > 0.0 && (is_squeezed || log(uniform) < square / 2.0 + centre * (1.0 - cube + log(cube))) {
            return centre * cube;
        }
    }
}

pub(super) fn triangular(min: f64, mode: f64, max: f64, stream: &mut Stream) -> f64 {
    let (width, uniform) = (max - min, stream.uniform());
    let value = match uniform * width < mode - min {
        true => min + sqrt(uniform * width) * sqrt(mode - min),
        false => max - sqrt((1.0 - uniform) * width) * sqrt(max - mode),
    };
    value.clamp(min, max)
}

/// A count by inversion. `first` is the probability of 0, and `ratio` that of a count divided by that of the one before.
fn invert(first: f64, ratio: impl Fn(f64) -> f64, stream: &mut Stream) -> f64 {
    // Rounding can leave the probabilities a little short of 1, and a draw that falls there is repeated.
    loop {
        let (mut count, mut probability, mut rest) = (0.0, first, stream.uniform());
        while probability > 0.0 {
            if rest <= probability {
                return count;
            }
            (count, rest) = (count + 1.0, rest - probability);
            probability *= ratio(count);
        }
    }
}

/// The hat function of Hörmann's transformed rejection with a squeeze, whose constants are those of PTRS and BTRS.
struct Hat {
    a: f64,
    b: f64,
    centre: f64,
    /// Below this height, a point in the middle of the hat is accepted with no test.
    squeeze: f64,
    scale: f64,
}

impl Hat {
    /// A count up to `most`. `log_density` is the logarithm of a count's probability, on the hat's scale.
    fn draw(&self, most: f64, log_density: impl Fn(f64) -> f64, stream: &mut Stream) -> f64 {
        loop {
            let (offset, height) = (stream.uniform() - 0.5, stream.uniform());
            let margin = 0.5 - offset.abs();
            let count = floor((2.0 * self.a / margin + self.b) * offset + self.centre);
            let is_under = || log(height * self.scale / (self.a / (margin * margin) + self.b)) <= log_density(count);
            if (0.0..=most).contains(&count) && ((margin >= 0.07 && height <= self.squeeze) || is_under()) {
                return count;
            }
        }
    }
}

pub(super) fn poisson(mean: f64, stream: &mut Stream) -> f64 {
    if mean < SMALL_MEAN {
        return invert(exp(-mean), |count| mean / count, stream);
    }
    let b = 0.931 + 2.53 * sqrt(mean);
    let (squeeze, scale) = (0.9277 - 3.6224 / (b - 2.0), 1.1239 + 1.1328 / (b - 3.4));
    let hat = Hat { a: 0.02483 * b - 0.059, b, centre: mean + 0.43, squeeze, scale };
    hat.draw(f64::MAX, |count| count * log(mean) - mean - lgamma(count + 1.0), stream)
}

pub(super) fn binomial(n: f64, p: f64, stream: &mut Stream) -> f64 {
    if p > 0.5 {
        return n - binomial(n, 1.0 - p, stream);
    }
    let odds = p / (1.0 - p);
    if n * p < SMALL_MEAN {
        return invert(exp(n * log1p(-p)), |count| odds * (n - count + 1.0) / count, stream);
    }
    let (sd, mode) = (sqrt(n * p * (1.0 - p)), floor((n + 1.0) * p));
    let b = 1.15 + 2.53 * sd;
    let (squeeze, scale) = (0.92 - 4.2 / b, (2.83 + 5.1 / b) * sd);
    let hat = Hat { a: 0.0248 * b + 0.01 * p - 0.0873, b, centre: n * p + 0.5, squeeze, scale };
    let factorials = |count: f64| lgamma(count + 1.0) + lgamma(n - count + 1.0);
    hat.draw(n, |count| factorials(mode) - factorials(count) + (count - mode) * log(odds), stream)
}
