//! A use of the first release's `export_agents!`. It is a crate of its own, since a crate exports one plugin. Frozen.

use warphost_sdk::agents::prelude::*;

#[derive(Params)]
struct Idle;

impl AgentModel for Idle {
    type Agent = ();
    type Action = ();
    type Place = ();
    type Update = ();

    fn topology(&self) -> Result<Topology, Error> {
        Err("it is only compiled".into())
    }

    fn agents(&self) -> u32 {
        0
    }

    fn start(&self, _: &mut Scene<Self>) {}

    fn act(&self, _: &mut (), _: (), _: &mut Scene<Self>) {}
}

export_agents!(Idle);
