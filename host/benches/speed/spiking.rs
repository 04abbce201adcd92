//! Publish/subscribe, on the CUBA network.

use std::ffi::OsStr;
use std::process::Command;

use crate::race::{ROUNDS, Run, heading, race, row};

/// NEST's best time with one of its neuron models.
fn nest_seconds(python: &OsStr, model: &str) -> f64 {
    let run = |_| {
        let output = Command::new(python).args(["-c", include_str!("cuba.py"), model]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).lines().last().unwrap().parse::<f64>().unwrap()
    };
    (0..ROUNDS).map(run).fold(f64::INFINITY, f64::min)
}

/// With NEST beside it, if `NEST_PYTHON` names a Python that has the package `nest-simulator`.
pub fn rates() {
    let syncs = ["sequential", "yawns", "appointment", "timewarp", "window-racer"];
    heading("One second of CUBA", &syncs.map(|sync| format!("`{sync}`")));
    let runs = race("--model snn --until 1000", &syncs.map(|sync| format!("--sync {sync}")));
    row("Seconds", runs.iter().map(|run| format!("{:.3}", run.seconds())));
    let Some(python) = std::env::var_os("NEST_PYTHON") else { return };
    for model in ["iaf_psc_exp_ps", "iaf_psc_exp"] {
        let seconds = nest_seconds(&python, model);
        let ratios = runs.iter().map(|run| format!("{:.1}", seconds / run.seconds()));
        row(format!("Times NEST's `{model}` ({seconds:.2} s)"), ratios);
    }
}

pub fn memory() {
    heading("Neurons", &["Seconds of set-up", "Seconds for 100 ms", "MiB"]);
    for size in [4000, 40_000] {
        let run = Run::of(&format!("--model snn --set size={size} --until 100 --sync timewarp"));
        row(size, [format!("{:.2}", run.get("setup_seconds")), format!("{:.2}", run.seconds()), run.mebibytes()]);
    }
}
