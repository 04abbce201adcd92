//! A use of the first release's `export_sync!`. It is a crate of its own, since a crate exports one plugin. Frozen.

use warphost_sdk::sync::*;

#[derive(Params)]
struct Idle;

impl Synchronizer for Idle {
    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        loop {
            worker.wait()?;
        }
    }
}

export_sync!(Idle, builds_on = [sequential, timewarp]);
