//! The model's parts, without a host.

mod closed_forms;
mod files;
mod fine_steps;
mod generated;

use warphost_sdk::prelude::*;

use crate::Snn;
use crate::neuron::{Dynamics, Neuron};

/// A time and a weight.
type Input = (f64, f64);

/// The default parameters, with changes.
fn model(change: impl FnOnce(&mut Snn)) -> Snn {
    let defaults: Vec<_> = Snn::declare().into_iter().map(|param| param.default).collect();
    let mut model = Snn::from_values(&defaults).unwrap();
    change(&mut model);
    model.dynamics = Dynamics::of(&model);
    model
}

/// What one neuron did.
#[derive(Default)]
struct Course {
    spikes: Vec<f64>,
    /// How often its timer was due with no spike.
    looks: usize,
    /// How often an input moved the timer.
    moves: usize,
}

/// Runs one neuron as the host would, on inputs in order of time.
fn run(model: &Snn, (v_init, i_ext): (f64, f64), inputs: &[Input], until: f64) -> Course {
    let (mut neuron, mut due) = Neuron::new(model, v_init, i_ext);
    let mut course = Course::default();
    for &(now, weight) in inputs.iter().chain([&(until, 0.0)]) {
        while due <= now {
            let (fires, next) = neuron.wake(&model.dynamics, due);
            assert!(next > due || (next == due && !fires), "from {due} to {next}");
            course.spikes.extend(fires.then_some(due));
            course.looks += usize::from(!fires);
            due = next;
        }
        if weight != 0.0 && neuron.receive(&model.dynamics, now, weight) {
            let next = neuron.review(&model.dynamics, now, due);
            assert!(next >= now, "from {now} to {next}");
            course.moves += usize::from(next != due);
            due = next;
        }
    }
    course
}

#[track_caller]
fn assert_close(got: &[f64], wanted: &[f64], within: f64) {
    let agree = got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= within);
    assert!(agree, "{got:?} is not within {within:e} of {wanted:?}");
}

/// The point between `below` and `above` at which a test turns true.
fn bisect(mut below: f64, mut above: f64, is_above: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..100 {
        let middle = below.midpoint(above);
        *(if is_above(middle) { &mut above } else { &mut below }) = middle;
    }
    above
}
