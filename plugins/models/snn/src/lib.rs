//! The spiking neural networks of Piccione's thesis, section 3.1: leaky integrate-and-fire neurons with exponential
//! synaptic currents, integrated exactly between events.
//!
//! Each neuron is a region. A spike is one publication, a synapse is a subscription that carries its weight, and the
//! least delay is the lookahead.

#![forbid(unsafe_code)]

mod crossing;
mod event;
mod membrane;
mod network;
mod neuron;
mod raster;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

use event::Event;
use network::Network;
use neuron::{Dynamics, Neuron};
use raster::Recent;
use warphost_sdk::prelude::*;

/// Leaky integrate-and-fire neurons, whose spikes are on no time grid. Units are ms, mV, pA and pF.
#[derive(Params)]
struct Snn {
    /// The network to generate: cuba, or layered, which has its own defaults for the neurons.
    #[param(default = "cuba")]
    preset: String,
    /// How many neurons CUBA has. With any other network, its neurons.
    #[param(default = 4000, min = 1)]
    size: u32,
    /// A CSV file with the columns id, v_init and i_ext, in place of a generated network.
    neurons: Option<PathBuf>,
    /// A CSV file with the columns source, target, weight and delay, for those neurons.
    synapses: Option<PathBuf>,
    /// The membrane's time constant, in ms.
    #[param(default = 20.0, min = 1e-6, max = 1e12)]
    tau_m: f64,
    /// How long the potential stays at v_reset after a spike, in ms.
    #[param(default = 5.0, min = 0.0, max = 1e12)]
    tau_ref: f64,
    /// The time constant of the current from positive weights, in ms.
    #[param(default = 5.0, min = 1e-6, max = 1e12)]
    tau_syn_exc: f64,
    /// The time constant of the current from negative weights, in ms.
    #[param(default = 10.0, min = 1e-6, max = 1e12)]
    tau_syn_inh: f64,
    /// The membrane's capacitance, in pF.
    #[param(default = 250.0, min = 1e-6, max = 1e12)]
    c_m: f64,
    /// The potential that a neuron with no current tends to, in mV.
    #[param(default = -49.0, min = -1e12, max = 1e12)]
    v_rest: f64,
    /// The potential after a spike, in mV.
    #[param(default = -60.0, min = -1e12, max = 1e12)]
    v_reset: f64,
    /// The potential at which a neuron fires, in mV.
    #[param(default = -50.0, min = -1e12, max = 1e12)]
    v_threshold: f64,
    /// The most by which a spike is early, in ms. No crossing is missed at any tolerance.
    #[param(default = 1e-9, min = 0.0)]
    tolerance: f64,
    /// The time over which rate_millihertz is a mean, in ms.
    #[param(default = 10.0, min = 1e-3)]
    rate_window: f64,
    #[param(skip)]
    network: Arc<Network>,
    #[param(skip)]
    dynamics: Dynamics,
}

#[derive(Clone, Serialize, Deserialize)]
struct State {
    neuron: Neuron,
    recent: Recent,
}

#[derive(Counter)]
enum Count {
    /// Spikes so far.
    Spikes,
    /// The mean firing rate of a neuron over the last rate_window, in thousandths of a Hz.
    RateMillihertz,
}

/// Every spike.
#[derive(Row)]
#[row(table = "spikes")]
struct Spike {
    /// When the potential reached the threshold, in ms.
    time: f64,
    /// The neuron's id.
    neuron: String,
}

impl Model for Snn {
    type State = State;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Due];
    const COUNTERS: &[Column] = Count::ALL;
    const TABLES: &[TableInfo] = &[Spike::TABLE];

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        let preset = self.adopt_preset(preparation)?;
        if self.v_reset >= self.v_threshold {
            return Err(format!("v_reset={} must be below v_threshold={}", self.v_reset, self.v_threshold).into());
        }
        self.dynamics = Dynamics::of(self);
        self.network = self.build_network(preset, preparation)?;
        self.size = self.network.neurons.len() as u32;
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.size
    }

    fn time_unit(&self) -> &str {
        "ms"
    }

    fn until(&self) -> f64 {
        1000.0
    }

    fn lookahead(&self) -> f64 {
        self.network.synapses.least_delay()
    }

    fn subscriptions(&self) -> Option<Subscriptions> {
        Some(self.network.synapses.clone())
    }

    fn start(&self, cx: &mut Context<Self>) -> State {
        let start = &self.network.neurons[cx.region().0 as usize];
        let v_init = start.v_init.unwrap_or_else(|| self.v_reset + (self.v_threshold - self.v_reset) * cx.uniform());
        let (neuron, due) = Neuron::new(self, v_init, start.i_ext);
        cx.set_timer_at(Event::Due, due);
        State { neuron, recent: Recent::NONE }
    }

    #[inline(always)]
    fn handle(&self, state: &mut State, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Input(weight) => {
                if state.neuron.receive(&self.dynamics, cx.now(), weight) {
                    self.review(&mut state.neuron, cx);
                }
            }
            Event::Due => self.wake(state, cx),
            Event::Lapsed => cx.count(Count::RateMillihertz, -self.share_of_rate(cx.region().0)),
        }
    }

    fn pictures(&self) -> Vec<Picture> {
        vec![raster::declare(self.size)]
    }

    fn draw(&self, state: &State, canvas: &mut Canvas) {
        state.recent.draw(canvas);
    }
}

impl Snn {
    #[inline(never)]
    fn review(&self, neuron: &mut Neuron, cx: &mut Context<Self>) {
        let due = cx.timer(Event::Due).unwrap_or(f64::INFINITY);
        cx.set_timer_at(Event::Due, neuron.review(&self.dynamics, cx.now(), due));
    }

    #[inline(never)]
    fn wake(&self, state: &mut State, cx: &mut Context<Self>) {
        let (time, number) = (cx.now(), cx.region().0);
        let (fires, due) = state.neuron.wake(&self.dynamics, time);
        cx.set_timer_at(Event::Due, due);
        if fires {
            cx.publish(Event::Input);
            cx.count(Count::Spikes, 1);
            cx.count(Count::RateMillihertz, self.share_of_rate(number));
            cx.send(cx.id(), self.rate_window, Event::Lapsed);
            cx.record(Spike { time, neuron: self.network.id(number) });
            state.recent.push(time);
        }
    }

    /// What a spike of this neuron adds to the rate. Counters are whole, so some neurons round up and the others down.
    fn share_of_rate(&self, number: u32) -> i64 {
        let each = 1e6 / self.rate_window / f64::from(self.size);
        let before = |number: u32| (f64::from(number) * each + 0.5) as i64;
        before(number + 1) - before(number)
    }
}

export_model!(Snn);
