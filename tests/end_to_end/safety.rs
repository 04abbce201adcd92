//! Safe Rust stays safe: awkward states, panics outside handlers, and a synchronizer that calls in random order.
//!
//! The tests of `in_process` start no other process, so that `tests/memcheck.sh` can run them all under one Valgrind.

use crate::harness::Folder;

const LOCKSTEP: &str = "--model @fragile --until 6 --sync @lockstep --threads 2";

#[test]
fn a_panic_that_is_rolled_back_prints_nothing() {
    let folder = Folder::new();
    let wanted = folder.run("--model @fragile --until 6 --sync sequential")["digest"].take();
    for fault in ["drop", "seal", "payload"] {
        for saving in ["undo-log", "every:3"] {
            let line = format!("{LOCKSTEP} --set fault={fault} --state-saving {saving} -q --json");
            let (summary, log) = folder.call(&line, 0);
            let summary: serde_json::Value = serde_json::from_str(&summary).unwrap();
            assert_eq!((&summary["digest"], log.as_str()), (&wanted, ""), "{line}");
        }
    }
}

#[test]
fn a_panic_that_nothing_can_contain_is_named() {
    for (fault, naming) in [
        ("restore", ["`Reversible::restore` panicked at ", "token.rs:", "the trap in Restore"]),
        ("drop-twice", ["a panic at ", "token.rs:", "panic in a destructor during cleanup"]),
    ] {
        let line = format!("{LOCKSTEP} --set fault={fault} --state-saving undo-log -q");
        let output = Folder::new().command(&line).output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && naming.iter().all(|part| log.contains(part)), "{fault}: {log}");
    }
}

#[test]
fn a_graph_whose_links_go_one_way_is_refused() {
    let line = "--model @fragile --set regions=16 --sync @erratic --sync-set one_way_links=true --threads 2";
    Folder::new().fail(line, 2, &["graph that is not valid", "from vertex 0 to 1 has no link of the same weight back"]);
}

mod in_process {
    use std::sync::atomic::Ordering::Relaxed;
    use std::sync::mpsc::{self, RecvTimeoutError};
    use std::sync::{Arc, LazyLock, Mutex, PoisonError};
    use std::time::Duration;

    use warphost::kernel::{
        Directive, Failure, Model, ModelTables, Options, Policies, Progress, Ranks, Samples, Simulation, Stepper,
        Supervisor, WorkerFigures,
    };
    use warphost::plugin::{Assignment, Plugin};
    use warphost_sdk::abi::RegionId;

    const STATES: [&str; 4] = ["logged", "aligned", "empty", "empty-with-drop"];
    const UNTIL: f64 = 5.0;

    // Checking a plugin's tables takes longer than a case does.
    static TABLES: LazyLock<[ModelTables; 4]> =
        LazyLock::new(|| STATES.map(|state| ModelTables::of(fragile::with_state(state)).unwrap().unwrap()));
    static PLUGINS: LazyLock<Vec<Plugin>> = LazyLock::new(|| {
        let linked = [&fragile::PLUGIN, &lockstep::PLUGIN, &erratic::PLUGIN];
        linked.into_iter().map(|entry| Plugin::linked(entry).unwrap()).chain(Plugin::bundled()).collect()
    });

    fn plugin(name: &str) -> &'static Plugin {
        PLUGINS.iter().find(|plugin| plugin.name() == name).unwrap()
    }

    /// A state, a synchronizer and their settings.
    #[derive(Clone, Debug)]
    struct Case {
        state: &'static str,
        model: String,
        sync: &'static str,
        settings: String,
        saving: &'static str,
        threads: u32,
    }

    /// What came of a case.
    struct Ended {
        digest: Result<u128, Failure>,
        /// How many of the model's traps panicked.
        sprung: i64,
    }

    struct Idle;

    impl Supervisor for Idle {
        fn sample(&mut self, _: f64, _: &[i64]) {}

        fn tick(&mut self, _: Progress, _: &[WorkerFigures]) -> Directive {
            Directive::Proceed
        }

        fn allowance(&self) -> u64 {
            200
        }
    }

    fn assignments(line: &str) -> Vec<Assignment> {
        line.split_whitespace().map(|word| word.parse().unwrap()).collect()
    }

    /// Runs `body` alone, since the model's counts are the process's. It must not hang, and must drop each value once.
    fn watch<T: Send + 'static>(what: String, body: impl FnOnce() -> T + Send + 'static) -> (T, i64) {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        // With `--nocapture`, the last line names a case that ends the process.
        println!("{what}");
        fragile::LIVE.store(0, Relaxed);
        fragile::SPRUNG.store(0, Relaxed);
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::spawn(move || _ = sender.send(body()));
        let result = receiver.recv_timeout(Duration::from_secs(120));
        assert!(!matches!(result, Err(RecvTimeoutError::Timeout)), "{what} hangs");
        assert!(thread.join().is_ok(), "{what} panics");
        assert_eq!(fragile::LIVE.load(Relaxed), 0, "{what} leaks values, or drops them twice");
        (result.unwrap(), fragile::SPRUNG.load(Relaxed))
    }

    impl Case {
        fn new(state: &'static str, model: &str) -> Self {
            Self {
                state,
                model: model.into(),
                sync: "sequential",
                settings: String::new(),
                saving: "undo-log",
                threads: 1,
            }
        }

        fn under(&self, sync: &'static str, saving: &'static str) -> Self {
            let settings = if sync == "s3a" { "split_above=0" } else { "" }.into();
            Self { sync, settings, saving, threads: 2, ..self.clone() }
        }

        fn instance(&self) -> Arc<Model> {
            let values = plugin("fragile").values(&assignments(&self.model)).unwrap();
            let tables = TABLES[STATES.iter().position(|&state| state == self.state).unwrap()];
            Arc::new(Model::create(tables, &values, 1, None).unwrap())
        }

        fn options(&self) -> Options {
            let policies = match self.saving {
                "core" => Policies { rollback: "approximate".parse().unwrap(), ..Policies::default() },
                "difference" => Policies { straggler_check: "difference".parse().unwrap(), ..Policies::default() },
                saving => Policies { state_saving: saving.parse().unwrap(), ..Policies::default() },
            };
            Options {
                ranks: Ranks::default(),
                threads: self.threads,
                // Spinning is slow under Valgrind, and workers that have no core to themselves do not spin.
                cores: 1,
                is_inline: false,
                seed: 1,
                until: UNTIL,
                samples: Samples::new(1.0),
                max_generation: 100,
                policies,
                wants_rows: false,
                wants_logs: false,
                trace: None,
                perturbation: None,
            }
        }

        fn simulate(&self) -> Result<u128, Failure> {
            let sync = plugin(self.sync).create_sync(&assignments(&self.settings)).unwrap();
            let mut simulation = Simulation::new(self.instance(), sync, self.options(), None, &mut |_| Ok(()))?;
            // The rest half way has this thread undo what lies beyond it.
            for end in [UNTIL / 2.0, UNTIL] {
                while simulation.advance(end, &mut Idle)? < end {}
            }
            simulation.digest()
        }

        fn run(&self) -> Ended {
            let case = self.clone();
            let (digest, sprung) = watch(format!("{self:?}"), move || case.simulate());
            Ended { digest, sprung }
        }
    }

    #[test]
    fn awkward_states_give_one_answer_and_are_dropped_once() {
        for state in STATES {
            let case = Case::new(state, "");
            let wanted = case.run().digest.unwrap();
            let saved = ["undo-log", "every:3", "difference", "core"].map(|saving| case.under("lockstep", saving));
            let shared = ["window-racer", "s3a", "ramses", "appointment"].map(|sync| case.under(sync, "undo-log"));
            for case in saved.iter().chain(&shared) {
                assert_eq!(case.run().digest, Ok(wanted), "{case:?}");
            }
        }
    }

    #[test]
    fn a_panic_that_is_rolled_back_leaves_no_trace() {
        for (state, faults, savings) in [
            (
                "logged",
                &["drop", "clone", "drop-in-handler", "payload"][..],
                &["undo-log", "every:3", "difference"][..],
            ),
            ("logged", &["seal"], &["undo-log"]),
            ("aligned", &["drop", "clone"], &["undo-log", "every:3", "core"]),
        ] {
            let wanted = Case::new(state, "").run().digest.unwrap();
            for fault in faults {
                let case = Case::new(state, &format!("fault={fault}"));
                for saving in savings {
                    let case = case.under("lockstep", saving);
                    let Ended { digest, sprung } = case.run();
                    assert_eq!((digest, sprung > 0), (Ok(wanted), true), "{case:?}");
                }
                for case in ["window-racer", "s3a"].map(|sync| case.under(sync, "undo-log")) {
                    assert_eq!(case.run().digest, Ok(wanted), "{case:?}");
                }
            }
        }
    }

    #[test]
    fn a_committed_drop_that_panics_ends_every_run_alike() {
        for (fault, fails) in [("drop", false), ("drop-in-handler", true)] {
            let case = Case::new("logged", &format!("fault={fault} committed=true"));
            let wanted = case.run();
            let message = wanted.digest.as_ref().err().map(Failure::to_string).unwrap_or_default();
            assert!(wanted.sprung > 0 && message.contains("the trap in Drop") == fails, "{message}");
            for (sync, saving) in [("lockstep", "undo-log"), ("lockstep", "every:3"), ("window-racer", "undo-log")] {
                assert_eq!(case.under(sync, saving).run().digest, wanted.digest, "{fault} under {sync}, {saving}");
            }
        }
    }

    #[test]
    fn a_committed_seal_that_panics_fails_its_event() {
        for sync in ["lockstep", "s3a"] {
            let ended = Case::new("logged", "fault=seal committed=true").under(sync, "undo-log").run();
            let message = ended.digest.unwrap_err().to_string();
            assert!(message.contains("Tick at time 2 failed: entity 4") && message.ends_with("in Seal"), "{message}");
        }
    }

    #[test]
    fn a_payload_that_panics_in_foresee_changes_nothing() {
        let ended = Case::new("aligned", "regions=16 fault=payload").run();
        assert!(ended.sprung > 0);
        assert_eq!(ended.digest.unwrap(), Case::new("aligned", "regions=16").run().digest.unwrap());
    }

    #[test]
    fn a_state_is_decoded_over_one_whose_drop_panics() {
        let ((), sprung) = watch("decoding".into(), || {
            let (model, entity) = (Case::new("logged", "fault=drop").instance(), RegionId(0).seat(0));
            let mut stepper = Stepper::new(model, 1, 100).unwrap();
            let sends = stepper.set_up(entity.region).unwrap().sends;
            let before = stepper.encode(entity).unwrap().unwrap();
            // Nothing has disarmed the entity, so its tick sets the trap.
            stepper.execute(sends.iter().find(|event| event.to == entity).unwrap()).unwrap();
            stepper.commit();
            stepper.decode(entity, &before).unwrap();
            assert_eq!(stepper.encode(entity).unwrap(), Some(before));
        });
        assert!(sprung > 0);
    }

    /// `ERRATIC_SEEDS` says how many seeds each kind of sharing gets.
    #[test]
    fn calls_in_random_order_are_safe_under_every_kind_of_sharing() {
        let seeds = std::env::var("ERRATIC_SEEDS").map_or(24, |count| count.parse().unwrap());
        for sharing in ["pinned", "regions", "entities", "queue", "parcels"] {
            for seed in 0..seeds {
                let fault = ["", "fault=drop", "fault=seal", "", "fault=drop-in-handler"][seed % 5];
                let saving = ["undo-log", "every:3", "difference", "undo-log", "core", "aimd", "auto"][seed % 7];
                let case = Case::new(STATES[seed % 4], fault).under("erratic", saving);
                let (settings, threads) = (format!("seed={seed} sharing={sharing}"), 2 + seed as u32 % 3);
                let ended = Case { settings, threads, ..case }.run();
                println!("  {:?}", ended.digest);
                assert!(!matches!(ended.digest, Err(Failure::Refused(_))), "{:?}", ended.digest);
            }
        }
    }
}
