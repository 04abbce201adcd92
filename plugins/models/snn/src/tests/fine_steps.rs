//! One neuron under random input, against Runge-Kutta in fine steps.

use warphost_sdk::prelude::*;

use super::{Input, assert_close, bisect, model, run};
use crate::Snn;

const STEP: f64 = 2e-3;

/// The potential in mV, and the two currents in pA.
type Point = [f64; 3];

fn runge_kutta(model: &Snn, i_ext: f64, is_clamped: bool, point: Point, step: f64) -> Point {
    let slope = |[v, excitation, inhibition]: Point| {
        let free = (model.v_rest - v) / model.tau_m + (excitation + inhibition + i_ext) / model.c_m;
        [if is_clamped { 0.0 } else { free }, -excitation / model.tau_syn_exc, -inhibition / model.tau_syn_inh]
    };
    let along = |slope: Point, length: f64| [0, 1, 2].map(|at| point[at] + length * slope[at]);
    let a = slope(point);
    let b = slope(along(a, step / 2.0));
    let c = slope(along(b, step / 2.0));
    let d = slope(along(c, step));
    along([0, 1, 2].map(|at| a[at] + 2.0 * (b[at] + c[at]) + d[at]), step / 6.0)
}

fn integrate(model: &Snn, (v_init, i_ext): (f64, f64), inputs: &[Input], until: f64) -> Vec<f64> {
    let (mut point, mut time, mut free_at, mut spikes) = ([v_init, 0.0, 0.0], 0.0, 0.0, Vec::new());
    for &(arrival, weight) in inputs.iter().chain([&(until, 0.0)]) {
        while time < arrival {
            let is_clamped = time < free_at;
            let end = arrival.min(time + STEP).min(if is_clamped { free_at } else { f64::INFINITY });
            let at = |end: f64| runge_kutta(model, i_ext, is_clamped, point, end - time);
            if at(end)[0] < model.v_threshold {
                (point, time) = (at(end), end);
            } else {
                let spike = bisect(time, end, |end| at(end)[0] >= model.v_threshold);
                (point, time, free_at) = (at(spike), spike, spike + model.tau_ref);
                point[0] = model.v_reset;
                spikes.push(spike);
            }
        }
        point[if weight > 0.0 { 1 } else { 2 }] += weight;
    }
    spikes
}

/// Inputs at random times, of which one in five is inhibitory.
fn poisson(stream: &mut Stream, mean_gap: f64, weights: [f64; 2], until: f64) -> Vec<Input> {
    let mut time = 0.0;
    let inputs = std::iter::repeat_with(|| {
        time += stream.exponential(mean_gap);
        (time, weights[usize::from(stream.chance(0.2))])
    });
    inputs.take_while(|input| input.0 < until).collect()
}

#[test]
fn random_neurons_fire_when_a_fine_integration_does() {
    let mut total = 0;
    for case in 0..200 {
        let mut stream = Stream::new(case, RegionId(0).seat(0));
        let mut pick = |values: &[f64]| values[stream.below(values.len() as u32) as usize];
        let model = model(|model| {
            model.tau_m = pick(&[2.0, 10.0, 20.0, 1e6]);
            model.tau_syn_exc = pick(&[0.5, 2.0, 10.0, 30.0]);
            model.tau_syn_inh = pick(&[0.5, 2.0, 10.0, 30.0]);
            model.tau_ref = pick(&[0.0, 2.0, 5.0]);
            model.v_rest = pick(&[-65.0, -51.0, -50.0, -49.0]);
        });
        let (start, mean_gap, charge) = ((-55.0, pick(&[0.0, 0.0, 100.0])), pick(&[0.1, 2.0]), pick(&[100.0, 1500.0]));
        let weights = [charge / model.tau_syn_exc, -charge * pick(&[2.0, 4.0]) / model.tau_syn_inh];
        let mut inputs = poisson(&mut stream, mean_gap, weights, 60.0);
        if case % 2 == 0 {
            inputs.iter_mut().for_each(|input| input.0 = input.0.floor());
        }
        let wanted = integrate(&model, start, &inputs, 60.0);
        assert_close(&run(&model, start, &inputs, 60.0).spikes, &wanted, 1e-7);
        total += wanted.len();
    }
    assert!(total > 1000, "{total}");
}

#[test]
fn most_inputs_of_cuba_leave_the_timer_alone() {
    let inputs = poisson(&mut Stream::new(1, RegionId(0).seat(0)), 2.2, [20.25, -112.5], 1e5);
    let course = run(&model(|_| {}), (-55.0, 0.0), &inputs, 1e5);
    assert!(course.spikes.len() > 100, "{}", course.spikes.len());
    let (looks, moves, inputs) = (course.looks, course.moves, inputs.len());
    assert!(6 * looks < inputs && 20 * moves < inputs, "{looks} looks and {moves} moves for {inputs} inputs");
}
