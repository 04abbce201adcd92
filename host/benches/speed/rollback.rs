//! State saving, straggler checks and approximate rollback, all under `timewarp`.

use crate::race::{Run, heading, race, row};

pub fn saving() {
    let policies = ["auto", "undo-log", "aimd", "every:16", "every:128"];
    let contenders = policies.map(|policy| format!("--sync timewarp --state-saving {policy}"));
    let contenders = [&["--sync sequential".into()][..], &contenders].concat();
    heading(
        "Times `sequential`",
        &policies.iter().chain(&["every:1"]).map(|policy| format!("`{policy}`")).collect::<Vec<_>>(),
    );
    for (model, until) in [("sirs", 10.0), ("phold-memory", 1500.0), ("tbc", 25.0), ("civil-violence", 100.0)] {
        let runs = race(&format!("--model {model} --until {until}"), &contenders);
        // A checkpoint for each event can take minutes, so it gets a part of the run.
        let brief = format!("--model {model} --until {}", until / 20.0);
        let slowest = race(&brief, &["--sync sequential", "--sync timewarp --state-saving every:1"]);
        row(
            format!("`{model}`"),
            runs[1..].iter().map(|run| run.against(&runs[0])).chain([slowest[1].against(&slowest[0])]),
        );
    }
}

pub fn stragglers() {
    let checks = ["off", "difference", "substate"];
    let columns = ["Rollbacks, `off`", "Avoided, `difference`", "Avoided, `substate`", "Seconds", "MiB"];
    heading("Density", &columns);
    for density in [0.01, 0.02, 0.05, 0.1, 0.3] {
        let crowd =
            format!("--set density={density} --set cop_density={} --set side=120 --set vision=1", density / 10.0);
        let scenario = format!("--model civil-violence {crowd} --until 1000 --sync timewarp --state-saving every:4");
        let runs = race(&scenario, &checks.map(|check| format!("--straggler-check {check}")));
        let avoided = |run: &Run| {
            let stragglers = run.get("rollbacks_avoided") + run.get("rollbacks");
            if stragglers > 0.0 {
                format!("{:.0}%", 100.0 * run.get("rollbacks_avoided") / stragglers)
            } else {
                String::new()
            }
        };
        let each = |cell: fn(&Run) -> String| runs.iter().map(cell).collect::<Vec<_>>().join(", ");
        let (seconds, memory) = (each(|run| format!("{:.2}", run.seconds())), each(Run::mebibytes));
        row(density, [runs[0].get("rollbacks").to_string(), avoided(&runs[1]), avoided(&runs[2]), seconds, memory]);
    }
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count() as f64
}

pub fn approximation() {
    const SEEDS: u32 = 30;
    const MODES: [&str; 3] = ["precise", "approximate", "autonomic"];
    // With no travel time, so that there are stragglers.
    let scenario = "--model tbc --set agents=25600 --set side=16 --set move_time=0 --until 60 --sync timewarp";
    let runs: Vec<[Run; 3]> = (1..=SEEDS)
        .map(|seed| MODES.map(|mode| Run::of(&format!("{scenario} --seed {seed} --rollback {mode}"))))
        .collect();
    let of = |mode: usize, path: &str| runs.iter().map(|seed| seed[mode].get(path)).collect::<Vec<_>>().into_iter();
    heading("Mean of 30 seeds", &MODES.map(|mode| format!("`{mode}`")));
    row("Seconds", [0, 1, 2].map(|mode| format!("{:.2}", mean(of(mode, "run_seconds")))));
    row("MiB", [0, 1, 2].map(|mode| format!("{:.0}", mean(of(mode, "peak_rss_bytes")) / f64::from(1 << 20))));
    for path in ["rollbacks", "states_rebuilt"] {
        row(format!("`{path}`"), [0, 1, 2].map(|mode| format!("{:.0}", mean(of(mode, path)))));
    }
    println!();
    heading(
        "Counter",
        &["Precise mean", "Deviation between seeds", "Mean error, `approximate`", "Mean absolute error"],
    );
    for counter in runs[0][0].0["counters"].as_object().unwrap().keys() {
        let path = format!("counters/{counter}");
        let (precise, errors) = (mean(of(0, &path)), of(1, &path).zip(of(0, &path)).map(|(got, right)| got - right));
        let variance = of(0, &path).map(|value| (value - precise).powi(2)).sum::<f64>() / f64::from(SEEDS - 1);
        let cells = [precise, variance.sqrt(), mean(errors.clone()), mean(errors.map(f64::abs))];
        row(format!("`{counter}`"), cells.map(|cell| format!("{cell:.1}")));
    }
}
