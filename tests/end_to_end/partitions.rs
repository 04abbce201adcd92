//! Links, balancing, appointments and replication.

use std::sync::Arc;

use warphost::kernel::{Directive, Options, Progress, Samples, Simulation, Supervisor, WorkerFigures};
use warphost::plugin::{Assignment, Plugin};

use crate::harness::{Folder, all_syncs};

const TILES: &str = "--model civil-violence --set side=96 --set vision=1 --set tile=4 --set density=0.3 --until 24";

#[test]
fn layers_cut_the_messages_and_their_events_count_once() {
    let folder = Folder::new();
    let wanted = folder.answer(&format!("{TILES} --sync sequential"));
    for threads in [2, 4] {
        let line = |layers| {
            format!("{TILES} --sync @appointment --threads {threads} --sync-set layers={layers} --balance off")
        };
        let [none, three] = ["0", "3"].map(|layers| {
            let figures = folder.run(&line(layers))["sync_stats"].take();
            ["messages", "replicated_events"].map(|figure| figures[figure].as_u64().unwrap())
        });
        assert!(none[1] == 0 && three[1] > 1000 && 5 * three[0] <= 2 * none[0], "{none:?}, {three:?}");
        for layers in ["0", "3", "64", "adaptive"] {
            assert_eq!(folder.answer(&line(layers)), wanted, "{}", line(layers));
        }
    }
}

#[test]
fn a_slow_network_brings_more_layers() {
    let (folder, line) = (Folder::new(), "--sync appointment --threads 2 --sync-set message_delay=20000 --until 40");
    let summary = folder.run(&format!("{} {line}", TILES.replace("--until 24", "")));
    assert!(summary["sync_stats"]["replicated_events"].as_u64() > Some(0), "{summary}");
}

#[test]
fn the_layers_that_were_learnt_outlast_a_rest() {
    let (folder, line) = (Folder::new(), "--sync appointment --threads 2 --sync-set message_delay=1e5 --balance off");
    folder.run(&format!("{TILES} {line} --sample-every 8 --stop-when active<0 --out out"));
    let decisions = folder.rows("out/engine/decisions.csv");
    let late = decisions.iter().filter(|row| row["policy"] == "layers" && row["time"].parse::<f64>().unwrap() >= 8.0);
    let layers: Vec<&str> = late.map(|row| row["value"].as_str()).collect();
    assert!(layers.len() >= 4 && !layers.contains(&"0"), "{decisions:?}");
}

#[test]
fn a_run_with_replicas_resumes_from_any_time() {
    let folder = Folder::new();
    let wanted = folder.run(&format!("{TILES} --sync sequential"));
    for until in [4.0, 5.5, 6.0, 7.0] {
        let first = TILES.replace("--until 24", &format!("--until {until} --sync appointment --sync-set layers=3"));
        folder.run(&format!("{first} --threads 3 --out out --overwrite --snapshot-every 1h"));
        assert_eq!(folder.run("--resume out --until 24 --threads 2")["digest"], wanted["digest"]);
    }
}

#[test]
fn appointment_names_what_it_cannot_take() {
    let folder = Folder::new();
    folder.fail("--model phold --sync appointment", 2, &["lookahead", "--sync auto"]);
    for layers in ["-1", "65", "many"] {
        folder.fail(&format!("{TILES} --sync appointment --sync-set layers={layers}"), 2, &["adaptive", layers]);
    }
    folder.fail(&format!("{TILES} --balance sometimes"), 2, &["auto or off"]);
}

#[test]
fn a_send_along_no_link_or_a_bad_publication_fails_every_synchronizer_alike() {
    let folder = Folder::new();
    for (fault, cause) in [
        ("unlinked", "sent to region 0, to which its own has no link"),
        ("unheard", "Model::subscriptions declares none"),
        ("wrong-data", "another type of data"),
        ("lost-data", "last field is not the subscription's data"),
    ] {
        let line = format!("--model @faulty-model --set fault={fault} --set lookahead=0.5 --threads 2");
        let ending = |sync| folder.fail(&format!("{line} --sync {sync}"), 1, &["at time 2.5 failed: entity 3", cause]);
        let endings: Vec<String> = all_syncs().into_iter().map(ending).collect();
        assert!(endings.iter().all(|ending| *ending == endings[0]), "{endings:?}");
    }
}

/// Lets a run go on until its two workers have committed about as many events in a stretch, or for good.
struct Onlooker {
    stretch: [u64; 2],
    is_even: bool,
}

impl Supervisor for Onlooker {
    fn sample(&mut self, _: f64, _: &[i64]) {}

    fn tick(&mut self, _: Progress, workers: &[WorkerFigures]) -> Directive {
        let [first, second] = [0, 1].map(|worker| workers[worker].counts.committed - self.stretch[worker]);
        if first + second > 200_000 {
            self.stretch = [0, 1].map(|worker| workers[worker].counts.committed);
            self.is_even |= first < 2 * second;
        }
        if self.is_even { Directive::Rest } else { Directive::Proceed }
    }

    fn allowance(&self) -> u64 {
        1 << 20
    }
}

fn plugin(name: &str) -> Plugin {
    Plugin::bundled().find(|plugin| plugin.name() == name).unwrap()
}

fn two_threads(until: f64, balance: &str) -> Options {
    Options {
        ranks: Default::default(),
        threads: 2,
        cores: 2,
        is_inline: false,
        seed: 1,
        until,
        samples: Samples::FIRST_ONLY,
        max_generation: 1 << 20,
        policies: warphost::kernel::Policies { balance: balance.parse().unwrap(), ..Default::default() },
        wants_rows: false,
        wants_logs: false,
        trace: None,
        perturbation: None,
    }
}

#[test]
fn regions_move_until_the_load_is_even_unless_balancing_is_off() {
    let settings =
        ["dense=256", "dense_share=0.9", "remote=1", "lookahead=1"].map(|text| text.parse::<Assignment>().unwrap());
    let model = Arc::new(plugin("phold").create_model(&settings, 1, None).unwrap());
    // With balancing, the run ends as soon as it is even.
    let evened = [("auto", 1e6), ("off", 2000.0)].map(|(balance, until)| {
        let options = two_threads(until, balance);
        let sync = plugin("yawns").create_sync(&[]).unwrap();
        let mut simulation = Simulation::new(model.clone(), sync, options, None, &mut |_| Ok(())).unwrap();
        let mut onlooker = Onlooker { stretch: [0; 2], is_even: false };
        simulation.advance(until, &mut onlooker).unwrap();
        onlooker.is_even
    });
    assert_eq!(evened, [true, false]);
}

#[test]
fn a_message_that_an_earlier_synchronizer_cancelled_reaches_no_replica() {
    let model = chaos::Chaos {
        regions: 12,
        seats: 1,
        grid: 0.0,
        instant: 0.0,
        remote: 1.0,
        activity: 0.0,
        lookahead: 0.25,
        panic_rarity: 0,
        reach: 1,
        audience: 2,
    };
    let case = warphost::verify::Case::new(model, 20_000, 1, 2, false);
    let speculating = || Plugin::linked(&lockstep::PLUGIN).unwrap().create_sync(&[]).unwrap();
    let replicating = || plugin("appointment").create_sync(&["layers=3".parse().unwrap()]).unwrap();
    let options = two_threads(case.until, "off");
    let mut simulation =
        Simulation::new(Arc::new(case.instance()), speculating(), options, None, &mut |_| Ok(())).unwrap();
    for turn in 1..=200 {
        simulation
            .advance(case.until * f64::from(turn) / 200.0, &mut Onlooker { stretch: [0; 2], is_even: false })
            .unwrap();
        simulation.replace_sync(if turn % 2 == 1 { replicating() } else { speculating() }).unwrap();
    }
    let statistics = simulation.statistics();
    assert!(statistics.anti_messages > 100 && statistics.sync_stats["replicated_events"] > 100, "{statistics:?}");
    assert_eq!(simulation.digest(), case.run_reference().1);
}

/// The worker that stops has unposted mail, which its neighbour has already computed from its replicas.
#[test]
fn a_failed_handler_under_replication_is_not_blamed_on_the_synchronizer() {
    let model = chaos::Chaos {
        regions: 2,
        seats: 1,
        grid: 0.25,
        instant: 0.6,
        remote: 1.0,
        activity: 0.6,
        lookahead: 0.25,
        panic_rarity: 300,
        reach: 1,
        audience: 0,
    };
    for seed in 0..60 {
        let case = warphost::verify::Case::new(model.clone(), 20_000, seed, 2, false);
        let sync = plugin("appointment").create_sync(&["layers=8".parse().unwrap()]).unwrap();
        let failure = case.run(sync, &mut |_| Directive::Proceed).1.unwrap_err();
        assert_eq!(failure, case.run_reference().1.unwrap_err(), "seed {seed}");
    }
}
