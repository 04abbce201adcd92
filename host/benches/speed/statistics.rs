//! What an observation costs.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

use crate::race::{heading, race, row};

const PROBES: [u32; 3] = [0, 4, 16];

pub fn observations() {
    // Cargo builds the plugins of the tests beside a benchmark.
    let clinic = std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}clinic{DLL_SUFFIX}"));
    heading("Nanoseconds for each observation", &PROBES.map(|probes| format!("{probes} in each event"))[1..]);
    for sync in ["sequential", "timewarp"] {
        let scenario = format!("--model {} --set wards=256 --until 2000 --sync {sync} --threads 1", clinic.display());
        let runs = race(&scenario, &PROBES.map(|probes| format!("--set probes={probes}")));
        let costs =
            runs[1..].iter().map(|run| 1e9 * (run.seconds() - runs[0].seconds()) / run.get("statistics/probe/count"));
        row(format!("`{sync}`"), costs.map(|cost| format!("{cost:.1}")));
    }
}
