//! A model with infinite parameters, whose library searches its own directory for the libraries that it needs.

#![forbid(unsafe_code)]

use warphost_sdk::prelude::*;

/// Two clocks tick, and log each tick.
#[derive(Params)]
struct Unbounded {
    /// The time from which on the clocks stand still.
    #[param(default = f64::INFINITY)]
    last: f64,
    /// The time from which on ticks are logged.
    #[param(default = 0.0, min = f64::NEG_INFINITY, max = f64::INFINITY)]
    logged_from: f64,
    /// A pause after each tick. The default of none lies outside the range.
    #[param(min = 1)]
    pause: u32,
}

impl Model for Unbounded {
    type State = u64;
    type Event = ();

    fn entities(&self) -> u32 {
        2
    }

    fn start(&self, cx: &mut Context<Self>) -> u64 {
        cx.send(cx.id(), 1.0, ());
        0
    }

    fn handle(&self, ticks: &mut u64, (): (), cx: &mut Context<Self>) {
        *ticks += 1;
        if cx.now() >= self.logged_from {
            cx.log(format_args!("tick {ticks}"));
        }
        if cx.now() < self.last {
            cx.send(cx.id(), 1.0 + f64::from(self.pause), ());
        }
    }
}

export_model!(Unbounded);
