//! `snn`.

use std::fmt::Write;

use crate::harness::{Folder, all_syncs, syncs};

const FILES: &str = "--set neurons=neurons.csv --set synapses=synapses.csv";

/// The time and the neuron of each spike. The rest of the output is in `out`.
fn spikes(folder: &Folder, line: &str) -> Vec<(f64, String)> {
    folder.run(&format!("--model snn {line} --sync sequential --out out --overwrite"));
    folder.rows("out/spikes.csv").iter().map(|row| (row["time"].parse().unwrap(), row["neuron"].clone())).collect()
}

/// Writes 40 neurons, of which many fire together, and synapses with these delays in no order of their sources.
fn write_network(folder: &Folder, delays: &[f64]) {
    let (mut neurons, mut synapses) = (String::from("id,v_init,i_ext\n"), String::from("source,target,weight,delay\n"));
    for id in 0..40 {
        writeln!(neurons, "{id},{},150", -50 - id % 4).unwrap();
    }
    for row in 0..400 {
        let weight = if row % 3 == 0 { -60.1 } else { 20.3 + (row % 7) as f64 };
        writeln!(synapses, "{},{},{weight},{}", row * 7 % 40, row * 11 % 37, delays[row % delays.len()]).unwrap();
    }
    folder.write("neurons.csv", neurons);
    folder.write("synapses.csv", synapses);
}

#[test]
fn a_spike_arrives_with_each_synapses_own_weight_and_delay() {
    let folder = Folder::new();
    folder.write("neurons.csv", "id,v_init,i_ext\ndriven,-60,250\nnear,-60,0\nfar,-60,0\nheld,-60,0\nweak,-60,0\n");
    let synapses = "driven,near,625,0\ndriven,far,1000,2.5\ndriven,held,625,1\nnear,held,-2000,0.25\ndriven,weak,499,1";
    folder.write("synapses.csv", format!("source,target,weight,delay\n{synapses}\n"));
    let got = spikes(&folder, &format!("{FILES} --set v_rest=-60 --set tau_syn_exc=10 --set tau_ref=100 --until 60"));

    // The driven neuron tends to 20 mV above rest, and fires halfway there.
    let first = 20.0 * 2f64.ln();
    // An input of w pA adds 0.08 w (x - x²) mV, where x = exp(-t / 20).
    let rise = |weight: f64| -20.0 * (0.5 + (0.25 - 125.0 / weight).sqrt()).ln();
    let wanted = [(first, "driven"), (first + 2.5 + rise(1000.0), "far"), (first + rise(625.0), "near")];
    assert_eq!(got.len(), wanted.len(), "{got:?}");
    for ((time, neuron), wanted) in got.iter().zip(wanted) {
        assert!((time - wanted.0).abs() < 1e-9 && neuron == wanted.1, "{got:?} lacks {wanted:?}");
    }
}

#[test]
fn cuba_fires_at_the_known_rate_and_the_counters_follow_the_table() {
    let folder = Folder::new();
    let spikes = spikes(&folder, "--until 300 --sample-every 50 --set rate_window=25");
    let rate = spikes.len() as f64 / 4000.0 / 0.3;
    assert!((4.8..6.8).contains(&rate), "{rate} Hz");
    let rows = folder.rows("out/counters.csv");
    assert_eq!(rows.len(), 7);
    for row in rows {
        let time: f64 = row["time"].parse().unwrap();
        let by = |time: f64| spikes.iter().filter(|spike| spike.0 <= time).count();
        assert_eq!(row["spikes"], by(time).to_string());
        assert_eq!(row["rate_millihertz"], (10 * (by(time) - by(time - 25.0))).to_string());
    }
}

#[test]
fn activity_passes_through_the_layers() {
    let spikes = spikes(&Folder::new(), "--set preset=layered --until 20");
    let of = |ids: std::ops::Range<u32>| -> Vec<f64> {
        spikes.iter().filter(|spike| ids.contains(&spike.1.parse().unwrap())).map(|spike| spike.0).collect()
    };
    // An input neuron tends to 72 mV above its reset, and fires at 15.
    let (period, times) = (2.0 + 10.0 * (72f64 / 57.0).ln(), of(0..1));
    assert!(times.len() >= 4 && times.windows(2).all(|pair| (pair[1] - pair[0] - period).abs() < 1e-9), "{times:?}");
    assert!(of(100..1000)[0] > of(0..100)[0] + 1.5);
    assert!([100..300, 300..500, 700..900, 900..1000].into_iter().all(|ids| !of(ids).is_empty()));
}

#[test]
fn the_answer_does_not_depend_on_the_synchronizer() {
    let folder = Folder::new();
    let check = |scenario: &str, syncs: Vec<&str>| {
        let line = format!("--model @snn {scenario} --until 40 --sample-every 10");
        let wanted = folder.answer(&format!("{line} --sync sequential"));
        assert!(wanted.3["spikes.csv"].lines().count() > 40, "{line}");
        for (sync, threads) in syncs[1..].iter().flat_map(|sync| [(sync, 2), (sync, 5)]) {
            let line = format!("{line} --sync {sync} --threads {threads}");
            assert!(folder.answer(&line) == wanted, "{line}");
        }
    };
    check("--set size=500", all_syncs());
    write_network(&folder, &[0.0, 0.5, 0.0, 2.0]);
    check(FILES, syncs());
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_order_of_rows() {
    let folder = Folder::new();
    let seeded = |seed: u32| folder.answer(&format!("--model snn --set size=200 --until 30 --seed {seed}"));
    assert!(seeded(1) != seeded(2));

    write_network(&folder, &[0.5, 1.0, 0.25]);
    let line = format!("--model snn {FILES} --until 40");
    let wanted = folder.answer(&line);
    for name in ["neurons.csv", "synapses.csv"] {
        let text = folder.read(name).replace(',', ";").replace('.', ",");
        let mut lines: Vec<&str> = text.lines().collect();
        lines[1..].reverse();
        folder.write(name, lines.join("\r\n"));
    }
    assert!(folder.answer(&line) == wanted);
}

#[test]
fn it_passes_verification() {
    assert_eq!(Folder::new().run("verify --model snn --set size=200 --until 30")["ok"], true);
}

#[test]
fn the_report_has_a_raster_and_a_plot_of_the_rate() {
    let folder = Folder::new();
    spikes(&folder, "--set size=100 --until 100");
    let report = folder.read("out/report.html");
    for part in ["Spikes, with a row for each neuron", "data:image/png;base64,", "rate_millihertz"] {
        assert!(report.contains(part), "{part}");
    }
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::new();
    folder.write("neurons.csv", "id,v_init,i_ext\n1,-60,0\n2,-60,0\n");
    for (row, problem) in [("1,3,20,1", "the target `3` is not a neuron"), ("1,2,20,-1", "the delay `-1` is negative")]
    {
        folder.write("synapses.csv", format!("source,target,weight,delay\n2,1,20,1\n{row}\n"));
        folder.fail(&format!("--model snn {FILES}"), 2, &["synapses.csv, line 3", problem]);
    }
    for (name, value) in [
        ("synapses", "synapses.csv"),
        ("preset", "cube"),
        ("size", "0"),
        ("size", "4000000000"),
        ("tau_m", "0"),
        ("tau_ref", "-1"),
        ("v_reset", "-50"),
    ] {
        folder.fail(&format!("--model snn --set {name}={value}"), 2, &[name]);
    }
}
