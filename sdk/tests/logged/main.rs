//! The logged containers and `#[derive(Reversible)]`, as a model uses them.

mod cost;
mod derive;
mod encoding;
mod histories;

use warphost_sdk::prelude::*;

/// Runs one event on a state, and returns its record.
fn event<S: Reversible>(state: &mut S, handler: impl FnOnce(&mut S)) -> S::Saved {
    let mut saved = state.save();
    handler(state);
    state.seal(&mut saved);
    saved
}
