//! The distributions with their arguments checked, in the form in which they are drawn from.

use libm::{exp, log, log1p, pow, sqrt, tgamma};

use super::draws;
use crate::stream::Stream;

/// The largest mean of a Poisson distribution, and the most trials of a binomial one. Beyond it the logarithms of
/// factorials are too coarse for the draws.
const MAX_COUNT: f64 = 1e10;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Law {
    Constant(f64),
    Exponential {
        mean: f64,
    },
    Gamma {
        shape: f64,
        mean: f64,
    },
    /// `mu` and `sigma` are the mean and the standard deviation of the logarithm.
    Lognormal {
        mean: f64,
        mu: f64,
        sigma: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Uniform {
        min: f64,
        max: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    Poisson {
        mean: f64,
    },
    Binomial {
        n: f64,
        p: f64,
    },
    /// Each value that can be drawn, with the sum of the weights up to and including its own.
    Empirical(Vec<(f64, f64)>),
}

fn demand(holds: bool, rule: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(rule.into()) }
}

impl Law {
    /// The distribution of a name, from finite arguments that fit one of its forms.
    pub(super) fn new(name: &str, arguments: &[(&str, f64)]) -> Result<Self, String> {
        for &(key, value) in arguments {
            match (name, key) {
                ("normal", "mean") | (_, "min" | "mode" | "max") => {}
                ("lognormal", "mean") | (_, "shape") => demand(value > 0.0, &format!("{key} must be above 0"))?,
                _ => demand(value >= 0.0, &format!("{key} must be 0 or more"))?,
            }
        }
        let is_range = |min: f64, max: f64| min <= max && (max - min).is_finite();
        Ok(match (name, arguments) {
            ("exponential", &[("rate", rate)]) => Self::Exponential { mean: 1.0 / rate },
            ("exponential", &[(_, mean)]) => Self::Exponential { mean },
            ("gamma", &[(_, shape), ("scale", scale)]) => Self::Gamma { shape, mean: shape * scale },
            ("gamma", &[(_, shape), (_, mean)]) => Self::Gamma { shape, mean },
            ("lognormal", &[(_, mean), (_, sd)]) => {
                let variance = log1p((sd / mean) * (sd / mean));
                demand(variance.is_finite(), "sd is too large for that mean")?;
                Self::Lognormal { mean, mu: log(mean) - variance / 2.0, sigma: sqrt(variance) }
            }
            ("weibull", &[(_, shape), (_, scale)]) => Self::Weibull { shape, scale },
            ("uniform", &[(_, min), (_, max)]) => {
                demand(is_range(min, max), "min must not be above max")?;
                Self::Uniform { min, max }
            }
            ("triangular", &[(_, min), (_, mode), (_, max)]) => {
                demand(is_range(min, max) && (min..=max).contains(&mode), "mode must lie from min to max")?;
                Self::Triangular { min, mode, max }
            }
            ("normal", &[(_, mean), (_, sd)]) => Self::Normal { mean, sd },
            ("poisson", &[(_, mean)]) => {
                demand(mean <= MAX_COUNT, "mean must be at most 1e10")?;
                Self::Poisson { mean }
            }
            ("binomial", &[(_, n), (_, p)]) => {
                demand(n.fract() == 0.0 && n <= MAX_COUNT, "n must be a whole number, at most 1e10")?;
                demand(p <= 1.0, "p must be at most 1")?;
                Self::Binomial { n, p }
            }
            _ => unreachable!("the arguments fit a form"),
        })
    }

    pub(super) fn empirical(values: &[f64], weights: Option<&[f64]>) -> Result<Self, String> {
        let equal = vec![1.0; values.len()];
        let (weights, mut total) = (weights.unwrap_or(&equal), 0.0);
        demand(!values.is_empty(), "values must not be empty")?;
        demand(weights.len() == values.len(), "there must be as many weights as values")?;
        demand(weights.iter().all(|&weight| weight >= 0.0), "no weight may be below 0")?;
        let step = |(&value, weight): (&f64, &f64)| {
            total += weight;
            (value, total)
        };
        let steps = values.iter().zip(weights).filter(|(_, weight)| **weight > 0.0).map(step).collect();
        demand(total > 0.0 && total.is_finite(), "the weights must have a finite sum above 0")?;
        Ok(Self::Empirical(steps))
    }

    #[inline]
    pub(super) fn sample(&self, stream: &mut Stream) -> f64 {
        match *self {
            Self::Constant(value) => value,
            Self::Exponential { mean } => stream.exponential(mean),
            Self::Gamma { shape, mean } => draws::gamma(shape, stream) / shape * mean,
            Self::Lognormal { mu, sigma, .. } => exp(mu + sigma * draws::normal(stream)),
            Self::Weibull { shape, scale } => scale * pow(stream.exponential(1.0), 1.0 / shape),
            Self::Uniform { min, max } => (min + (max - min) * stream.uniform()).min(max),
            Self::Triangular { min, mode, max } => draws::triangular(min, mode, max, stream),
            Self::Normal { mean, sd } => mean + sd * draws::normal(stream),
            Self::Poisson { mean } => draws::poisson(mean, stream),
            Self::Binomial { n, p } => draws::binomial(n, p, stream),
            Self::Empirical(ref steps) => {
                let place = stream.uniform() * steps[steps.len() - 1].1;
                steps[steps.partition_point(|&(_, sum)| sum < place)].0
            }
        }
    }

    pub(super) fn mean(&self) -> f64 {
        match *self {
            Self::Constant(mean)
            | Self::Exponential { mean }
            | Self::Gamma { mean, .. }
            | Self::Lognormal { mean, .. }
            | Self::Normal { mean, .. }
            | Self::Poisson { mean } => mean,
            Self::Weibull { shape, scale } => scale * tgamma(1.0 + 1.0 / shape),
            Self::Uniform { min, max } => min.midpoint(max),
            Self::Triangular { min, mode, max } => (min + mode + max) / 3.0,
            Self::Binomial { n, p } => n * p,
            Self::Empirical(ref steps) => {
                let add = |(mean, before), &(value, sum): &(f64, f64)| (mean + value * (sum - before), sum);
                let (weighted, total) = steps.iter().fold((0.0, 0.0), add);
                weighted / total
            }
        }
    }

    pub(super) fn least(&self) -> f64 {
        match *self {
            Self::Constant(min) | Self::Uniform { min, .. } | Self::Triangular { min, .. } => min,
            Self::Normal { mean, sd: 0.0 } => mean,
            Self::Normal { .. } => f64::NEG_INFINITY,
            Self::Empirical(ref steps) => steps.iter().map(|&(value, _)| value).fold(f64::INFINITY, f64::min),
            _ => 0.0,
        }
    }
}
