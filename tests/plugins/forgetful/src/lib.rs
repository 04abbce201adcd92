//! An agent model that leaves out the functions that it turns out to need.

#![forbid(unsafe_code)]

use warphost_sdk::agents::prelude::*;

/// One agent waits for a partner who never comes.
#[derive(Params)]
struct Forgetful {
    /// Whether it schedules an update first.
    update: bool,
}

impl AgentModel for Forgetful {
    type Agent = ();
    type Action = ();
    type Place = ();
    type Update = ();

    fn topology(&self) -> Result<Topology, Error> {
        Ok(Topology::graph(1, [])?)
    }

    fn agents(&self) -> u32 {
        1
    }

    fn start(&self, scene: &mut Scene<Self>) {
        scene.schedule(1.0, ());
    }

    fn act(&self, _: &mut (), _: (), scene: &mut Scene<Self>) {
        if self.update {
            scene.schedule_update(scene.region(), 0.5, ());
        }
        scene.schedule_with(AgentId(7), 1.0, ());
    }
}

export_agents!(Forgetful);
