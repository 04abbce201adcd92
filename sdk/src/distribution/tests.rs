use libm::{erf, exp, lgamma, log, pow, sqrt};
use warphost_abi::RegionId;

use super::Distribution;
use crate::stream::Stream;

fn draws(text: &str, count: usize) -> Vec<f64> {
    let (distribution, stream) = (text.parse::<Distribution>().unwrap(), &mut Stream::new(7, RegionId(0).seat(0)));
    (0..count).map(|_| distribution.sample(stream)).collect()
}

fn standard_normal(x: f64) -> f64 {
    (1.0 + erf(x / sqrt(2.0))) / 2.0
}

/// The probability of a count up to `x`, from the logarithm of each count's probability.
fn counted(x: f64, log_probability: impl Fn(f64) -> f64) -> f64 {
    (0..=x as u32).map(|count| exp(log_probability(count.into()))).sum()
}

fn poisson(mean: f64, x: f64) -> f64 {
    counted(x, |k| k * log(mean) - mean - lgamma(k + 1.0))
}

fn binomial(n: f64, p: f64, x: f64) -> f64 {
    counted(x, |k| lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0) + k * log(p) + (n - k) * log(1.0 - p))
}

/// A distribution's text, and the probability of a value up to a number.
type Case = (&'static str, fn(f64) -> f64);

const CASES: [Case; 15] = [
    ("exponential(rate=4)", |x| 1.0 - exp(-4.0 * x)),
    ("gamma(shape=4, mean=2)", |x| 1.0 - poisson(2.0 * x, 3.0)),
    ("gamma(shape=0.5, scale=2)", |x| erf(sqrt(x / 2.0))),
    ("lognormal(mean=3, sd=3)", |x| standard_normal((log(x / 3.0) + log(2.0) / 2.0) / sqrt(log(2.0)))),
    ("weibull(shape=1.5, scale=2)", |x| 1.0 - exp(-pow(x / 2.0, 1.5))),
    ("uniform(min=-1, max=3)", |x| (x + 1.0) / 4.0),
    ("triangular(min=0, mode=1, max=4)", |x| if x < 1.0 { x * x / 4.0 } else { 1.0 - (4.0 - x) * (4.0 - x) / 12.0 }),
    ("normal(mean=-2, sd=3)", |x| standard_normal((x + 2.0) / 3.0)),
    ("poisson(mean=2.5)", |x| poisson(2.5, x)),
    ("poisson(mean=10)", |x| poisson(10.0, x)),
    ("poisson(mean=900)", |x| poisson(900.0, x)),
    ("binomial(n=12, p=0.8)", |x| binomial(12.0, 0.8, x)),
    ("binomial(n=20, p=0.5)", |x| binomial(20.0, 0.5, x)),
    ("binomial(n=5000, p=0.1)", |x| binomial(5000.0, 0.1, x)),
    ("empirical(values=[5, 1, 9], weights=[1, 3, 0])", |x| if x < 5.0 { 0.75 } else { 1.0 }),
];

#[test]
fn draws_follow_their_distribution_functions() {
    const COUNT: usize = 200_000;
    for (text, up_to) in CASES {
        let (distribution, mut values) = (text.parse::<Distribution>().unwrap(), draws(text, COUNT));
        values.sort_by(f64::total_cmp);
        for x in values.iter().step_by(COUNT / 200) {
            let share = values.partition_point(|value| value <= x) as f64 / COUNT as f64;
            // The bound is Kolmogorov and Smirnov's, at a level of 0.1%.
            assert!((share - up_to(*x)).abs() < 1.95 / sqrt(COUNT as f64), "{text}: {share} up to {x}");
        }
        let mean = values.iter().sum::<f64>() / COUNT as f64;
        assert!((mean / distribution.mean() - 1.0).abs() < 0.01 && values[0] >= distribution.least(), "{text}: {mean}");
        assert_eq!(distribution.to_string(), text);
    }
}

/// The results of users' seeds depend on these draws, so the numbers here never change.
#[test]
fn draws_are_pinned() {
    let hash =
        |(text, _): Case| draws(text, 5000).iter().fold(0u64, |hash, value| hash.rotate_left(7) ^ value.to_bits());
    assert_eq!(
        CASES.map(hash).map(|hash| (hash ^ hash >> 32) as u32),
        [
            1997908471, 2496198739, 4139436059, 496086079, 3153074186, 3099773968, 230931996, 2150610898, 2290900797,
            2424966267, 1263373778, 3370069219, 2354485535, 919958162, 3127169227
        ]
    );
}

#[test]
fn degenerate_arguments_give_their_one_value() {
    for (text, value) in [
        ("inf", f64::INFINITY),
        ("exponential(rate=0)", f64::INFINITY),
        ("gamma(shape=2, mean=0)", 0.0),
        ("triangular(min=2, mode=2, max=2)", 2.0),
        ("poisson(mean=0)", 0.0),
        ("binomial(n=7, p=1)", 7.0),
        ("binomial(n=0, p=0.3)", 0.0),
        (" Empirical( values = [ -4 ] ) ", -4.0),
    ] {
        assert_eq!(draws(text, 20), [value; 20], "{text}");
    }
}

#[test]
fn a_mistake_is_named() {
    for (text, problem) in [
        ("gama(shape=1, mean=1)", "a number or a distribution: exponential, gamma"),
        ("nan", "a number or a distribution"),
        ("gamma(4, 3)", "gamma(shape=…, mean=…) or gamma(shape=…, scale=…)"),
        ("gamma(shape=1, shape=2)", "expected gamma("),
        ("exponential(mean=1", "expected exponential("),
        ("gamma(shape=0, mean=1)", "shape must be above 0"),
        ("normal(mean=x, sd=1)", "mean: expected a finite number, not x"),
        ("normal(mean=0, sd=-1)", "sd must be 0 or more"),
        ("uniform(min=2, max=1)", "min must not be above max"),
        ("binomial(n=2.5, p=0.5)", "whole number"),
        ("empirical(values=[1, 2], weights=[1])", "as many weights"),
        ("empirical(values=[1], weights=[0])", "sum above 0"),
    ] {
        let error = text.parse::<Distribution>().unwrap_err();
        assert!(error.contains(problem), "{text}: {error}");
    }
}
