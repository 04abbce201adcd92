//! One neuron: its inputs, its spikes, and the time for which its timer is set.
//!
//! The timer is never later than the next spike. Near the threshold, the timer is set for the spike. Farther off, it is
//! set for a time to look again, until which the potential has some *headroom*. Inputs use up the headroom, and only
//! then is the timer reviewed.

use warphost_sdk::prelude::*;

use crate::Snn;
use crate::crossing::{Forecast, Forecaster};
use crate::membrane::{Decaying, Membrane, Propagators};

/// What all neurons have in common.
#[derive(Default)]
pub(crate) struct Dynamics {
    forecaster: Forecaster,
    /// The slope of the potential for each pA.
    per_picoampere: f64,
    /// The reset potential, in mV above the threshold.
    reset: f64,
    refractory_time: f64,
}

impl Dynamics {
    pub(crate) fn of(model: &Snn) -> Self {
        let [potential, excitation, inhibition] = [model.tau_m, model.tau_syn_exc, model.tau_syn_inh].map(f64::recip);
        Self {
            forecaster: Forecaster::new(
                Propagators::new(Decaying { potential, excitation, inhibition }),
                model.tolerance,
            ),
            per_picoampere: 1.0 / model.c_m,
            reset: model.v_reset - model.v_threshold,
            refractory_time: model.tau_ref,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Neuron {
    /// The time that `membrane` is for. While the neuron is refractory this time is in the future, at the end of the
    /// refractory period.
    time: f64,
    membrane: Membrane,
    /// How far the potential is sure to stay below the threshold until the timer is due.
    headroom: f64,
    /// Whether the timer is the next spike.
    will_fire: bool,
}

impl Neuron {
    /// A neuron at time 0, and the time for its timer.
    pub(crate) fn new(model: &Snn, v_init: f64, i_ext: f64) -> (Self, f64) {
        // With the operations in this order, a current that just holds the potential at the threshold gives exactly 0.
        let drive = (model.v_rest - model.v_threshold + i_ext * model.tau_m / model.c_m) / model.tau_m;
        let membrane = Membrane { potential: v_init - model.v_threshold, drive, excitation: 0.0, inhibition: 0.0 };
        let mut neuron = Self { time: 0.0, membrane, headroom: 0.0, will_fire: membrane.potential >= 0.0 };
        let due = if neuron.will_fire { 0.0 } else { neuron.plan(&model.dynamics) };
        (neuron, due)
    }

    /// Takes an input of `weight` pA. Returns whether the timer now needs a [review](Self::review).
    #[inline(always)]
    pub(crate) fn receive(&mut self, dynamics: &Dynamics, now: f64, weight: f64) -> bool {
        let Forecaster { propagators, peak, .. } = &dynamics.forecaster;
        let current = weight * dynamics.per_picoampere;
        // The sign is unpredictable, so the current is split into excitation and inhibition without a branch.
        let mut excitation = 0.5 * (current + current.abs());
        let mut inhibition = current - excitation;
        if now >= self.time {
            (self.membrane, self.time) = (propagators.advance(self.membrane, now - self.time), now);
        } else {
            let input = Membrane { potential: 0.0, drive: 0.0, excitation, inhibition };
            Membrane { excitation, inhibition, .. } = propagators.advance(input, self.time - now);
        }
        self.membrane.excitation += excitation;
        self.membrane.inhibition += inhibition;
        self.headroom -= excitation * peak;
        self.headroom <= 0.0
    }

    /// The new time for a timer that is now set to `due`. The timer stays there if it can, since moving it is costly.
    pub(crate) fn review(&mut self, dynamics: &Dynamics, now: f64, due: f64) -> f64 {
        if self.will_fire {
            // A current takes time to move the potential, so it cannot stop a spike of this very moment.
            return if due == now { due } else { self.plan(dynamics) };
        }
        if due < f64::INFINITY {
            self.headroom = dynamics.forecaster.headroom(self.membrane, due - self.time);
            if self.headroom > 0.0 {
                return due;
            }
        }
        let planned = self.plan(dynamics);
        if self.will_fire || planned == f64::INFINITY { planned } else { planned.min(due) }
    }

    /// Handles the timer. Returns whether the neuron fires, and the timer's next time.
    pub(crate) fn wake(&mut self, dynamics: &Dynamics, now: f64) -> (bool, f64) {
        let fires = self.will_fire;
        let time = if fires { now + dynamics.refractory_time } else { now };
        (self.membrane, self.time) = (dynamics.forecaster.propagators.advance(self.membrane, time - self.time), time);
        if fires {
            self.membrane.potential = dynamics.reset;
        }
        (fires, self.plan(dynamics))
    }

    fn plan(&mut self, dynamics: &Dynamics) -> f64 {
        let due;
        (self.will_fire, self.headroom, due) = match dynamics.forecaster.forecast(self.membrane) {
            Forecast::Spike(lapse) => (true, 0.0, self.time + lapse),
            // A span that is lost in rounding would have the neuron look again for ever.
            Forecast::Quiet { span, headroom } => (false, headroom, (self.time + span).max(self.time.next_up())),
        };
        due
    }
}
