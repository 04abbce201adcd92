//! One neuron against the textbook's formulas.

use super::{assert_close, bisect, model, run};
use crate::Snn;
use crate::membrane::{Decaying, Membrane, Propagator, Propagators};
use crate::neuron::Neuron;

/// At rest, 10 mV below the threshold.
const RESTING: (f64, f64) = (-60.0, 0.0);

fn resting(change: impl FnOnce(&mut Snn)) -> Snn {
    model(|model| {
        model.v_rest = -60.0;
        change(model);
    })
}

/// What 1 pA that fades with `tau` has added to the default membrane's potential after a time.
fn response(tau: f64, time: f64) -> f64 {
    20.0 * tau / (20.0 - tau) * ((-time / 20.0).exp() - (-time / tau).exp()) / 250.0
}

#[test]
fn the_table_and_the_series_give_the_closed_form() {
    let start = Membrane { potential: -7.0, drive: 0.05, excitation: 0.9, inhibition: -0.4 };
    for taus in [[20.0, 5.0, 10.0], [10.0, 10.0, 10.0], [3.0, 3.000_000_001, 50.0], [1e9, 0.5, 0.001]] {
        let [potential, excitation, inhibition] = taus.map(f64::recip);
        let propagators = Propagators::new(Decaying { potential, excitation, inhibition });
        assert_eq!(propagators.advance(start, 0.0), start);
        let parts = |membrane: Membrane| [membrane.potential, membrane.excitation, membrane.inhibition];
        for lapse in (0..2000).map(|power| 1e-6 * 1.01f64.powi(power)) {
            let wanted = Propagator::exact(propagators.rates, lapse).apply(start);
            assert_close(&parts(propagators.advance(start, lapse)), &parts(wanted), 2e-14);
        }
    }
}

#[test]
fn a_free_neuron_fires_at_its_period() {
    for (i_ext, target) in [(0.0, -49.0), (500.0, -9.0), (-12.0, -49.96)] {
        let rise_from = |start: f64| 20.0 * f64::ln((target - start) / (target + 50.0));
        let times = (0..).map(|spike| rise_from(-55.0) + f64::from(spike) * (5.0 + rise_from(-60.0)));
        let wanted: Vec<f64> = times.take_while(|&time| time < 1000.0).collect();
        assert_close(&run(&model(|_| {}), (-55.0, i_ext), &[], 1000.0).spikes, &wanted, 1e-9);
    }
}

#[test]
fn a_neuron_that_only_tends_to_the_threshold_never_fires() {
    for i_ext in [-12.5, -12.500_001, -100.0] {
        assert_eq!(run(&model(|_| {}), (-55.0, i_ext), &[(3.0, -50.0)], 1e5).spikes, []);
    }
    assert_eq!(Neuron::new(&resting(|_| {}), -55.0, 0.0).1, f64::INFINITY);
}

#[test]
fn a_neuron_that_starts_at_or_above_the_threshold_fires_at_once() {
    for v_init in [-50.0, -20.0] {
        assert_eq!(run(&resting(|_| {}), (v_init, 0.0), &[], 100.0).spikes, [0.0]);
    }
}

#[test]
fn the_briefest_crossing_is_found_at_any_tolerance_and_a_near_miss_is_none() {
    for tau in [0.01f64, 5.0, 80.0] {
        let peak_time = 20.0 * tau / (20.0 - tau) * (20.0 / tau).ln();
        let touching = 10.0 / response(tau, peak_time);
        for (excess, tolerance) in [(1e-3, 1e-9), (1e-7, 1e-9), (1e-12, 1e-9), (1e-12, 0.0), (1e-12, 0.5), (0.1, 0.5)] {
            let model = resting(|model| (model.tau_syn_exc, model.tolerance) = (tau, tolerance));
            let spikes = |weight: f64| run(&model, RESTING, &[(1.0, weight)], 500.0).spikes;
            let weight = touching * (1.0 + excess);
            let wanted = 1.0 + bisect(0.0, peak_time, |time| weight * response(tau, time) >= 10.0);
            // Where the potential is this flat, its rounding shows in the time.
            let rounding = 1e-13 / excess.sqrt();
            assert_close(&spikes(weight), &[wanted - tolerance / 2.0], tolerance / 2.0 + rounding);
            assert_eq!(spikes(touching * (1.0 - excess)), []);
        }
    }
}

#[test]
fn equal_time_constants_give_the_alpha_function() {
    let potential = |weight: f64, time: f64| weight / 250.0 * time * (-time / 20.0).exp();
    let wanted = bisect(0.0, 20.0, |time| potential(400.0, time) >= 10.0);
    for tau in [20.0, 20f64.next_up(), 20f64.next_down(), 20.0 + 1e-11] {
        let model = resting(|model| (model.tau_syn_exc, model.tau_syn_inh) = (tau, tau));
        assert_close(&run(&model, RESTING, &[(0.0, 700.0), (0.0, -300.0)], 200.0).spikes, &[wanted], 1e-9);
        // The peak is at the time constant.
        let touching = 10.0 / potential(1.0, 20.0);
        let spikes = |share: f64| run(&model, RESTING, &[(0.0, share * touching)], 200.0).spikes.len();
        assert_eq!([1.0 - 1e-9, 1.0 + 1e-9].map(spikes), [0, 1]);
    }
}

#[test]
fn currents_decay_and_add_up_while_a_neuron_is_refractory() {
    // The neuron fires at 0, and is refractory until 5.
    let inputs = [(1.0, 1400.0), (2.0, -200.0), (4.0, 600.0), (5.0, 100.0)];
    let potential = |time: f64| -> f64 {
        let part = |&(at, weight): &(f64, f64)| {
            let tau = if weight > 0.0 { 5.0 } else { 10.0 };
            weight * f64::exp((at - 5.0) / tau) * response(tau, time - 5.0)
        };
        inputs.iter().map(part).sum()
    };
    let wanted = bisect(5.0, 12.0, |time| potential(time) >= 10.0);
    assert!(wanted < 12.0);
    assert_close(&run(&resting(|_| {}), (-50.0, 0.0), &inputs, 100.0).spikes, &[0.0, wanted], 1e-9);
}

#[test]
fn simultaneous_inputs_act_as_their_sum_in_any_order() {
    let model = resting(|model| model.tau_syn_inh = 5.0);
    let wanted = 2.0 + bisect(0.0, 9.0, |time| 900.0 * response(5.0, time) >= 10.0);
    let mut inputs = [(2.0, 1e5), (2.0, 500.0), (2.0, -1e5), (2.0, 400.0)];
    for _ in 0..inputs.len() {
        inputs.rotate_left(1);
        assert_close(&run(&model, RESTING, &inputs, 100.0).spikes, &[wanted], 1e-9);
    }
}

#[test]
fn inhibition_retracts_a_spike_until_the_moment_that_it_is_due() {
    let model = resting(|_| {});
    let spike = run(&model, RESTING, &[(0.0, 900.0)], 100.0).spikes[0];
    assert_eq!(run(&model, RESTING, &[(0.0, 900.0), (spike - 1e-7, -5000.0)], 100.0).spikes, []);

    let (mut neuron, due) = Neuron::new(&model, -50.0, 0.0);
    assert!(neuron.receive(&model.dynamics, due, -5000.0));
    assert_eq!(neuron.review(&model.dynamics, due, due), due);
    assert!(neuron.wake(&model.dynamics, due).0);
}
