use super::*;

/// What things cost, in microseconds, and how many events there are for each rollback of two.
#[derive(Clone, Copy)]
struct Workload {
    handler: f64,
    image: f64,
    core: f64,
    rebuild: f64,
    checkpoint: f64,
    calm: u32,
}

const PLAIN: Workload = Workload { handler: 1.0, image: 10.0, core: 2.0, rebuild: 1.0, checkpoint: 10.0, calm: 500 };

/// One chooser with its rules, to be driven by a made-up workload.
struct Bench(Chooser, SavingRules);

impl Bench {
    fn new(state_saving: StateSaving, methods: &[SavingMethod]) -> Self {
        let rules = SavingRules::new(methods.into(), state_saving, Perturbation::default());
        Self(Chooser::new(&rules, 0), rules)
    }

    /// The best method and the interval after many events, and the share of their second half that used that method.
    fn settle(&mut self, load: Workload) -> (SavingMethod, u32, f64) {
        const EVENTS: u32 = 1_000_000;
        let (Self(chooser, rules), mut depth, mut methods) = (self, u32::MAX, [0; 3]);
        for event in 1..=EVENTS {
            let (method, is_timed) = chooser.next(rules, &Costs::default());
            methods[method as usize] += u32::from(event > EVENTS / 2);
            depth = if method == SavingMethod::Checkpoints { depth.saturating_add(1) } else { u32::MAX };
            if method == SavingMethod::Checkpoints && depth >= chooser.interval {
                chooser.note_checkpoint(rules, load.checkpoint / 1e6);
                depth = 0;
            }
            let seconds = (load.handler + [load.image, 0.0, load.core][method as usize]) / 1e6;
            chooser.note_event(method, is_timed.then_some(seconds));
            if event % load.calm == 0 {
                chooser.note_rollback(rules, 2, 2.0 * [0.1, 0.0, load.rebuild][method as usize] / 1e6);
            }
        }
        (chooser.best, chooser.interval, f64::from(methods[chooser.best as usize]) / f64::from(EVENTS / 2))
    }
}

#[test]
fn auto_follows_the_cost_of_saving() {
    let mut bench = Bench::new(StateSaving::Auto, &[SavingMethod::UndoLog, SavingMethod::Checkpoints]);
    let small_writes = Workload { image: 0.05, checkpoint: 300.0, ..PLAIN };
    let plain = (PLAIN, SavingMethod::Checkpoints);
    for (load, wanted) in [plain, (small_writes, SavingMethod::UndoLog), plain] {
        let (method, _, share) = bench.settle(load);
        assert!(method == wanted && share > 0.96, "{method:?} for {share}");
    }
}

#[test]
fn auto_follows_the_rate_of_rollbacks_as_equation_6_4_says() {
    let mut bench = Bench::new(StateSaving::Auto, &[SavingMethod::Checkpoints]);
    let intervals = [500, 5, u32::MAX].map(|calm| bench.settle(Workload { calm, ..PLAIN }).1);
    assert!(matches!(intervals, [85..=115, 10..=11, LONGEST_INTERVAL]), "{intervals:?}");
}

#[test]
fn auto_leaves_checkpoints_when_none_can_be_kept() {
    let mut bench = Bench::new(StateSaving::Auto, &[SavingMethod::UndoLog, SavingMethod::Checkpoints]);
    let load = Workload { image: 3.0, ..PLAIN };
    assert_eq!(bench.settle(load).0, SavingMethod::Checkpoints);
    bench.1.is_short = true;
    assert_eq!(bench.settle(load).0, SavingMethod::UndoLog);
}

#[test]
fn aimd_grows_while_it_is_calm_and_shrinks_with_rollbacks() {
    let mut bench = Bench::new(StateSaving::Aimd, &[SavingMethod::Checkpoints]);
    let intervals = [u32::MAX, 4, 2000].map(|calm| bench.settle(Workload { calm, ..PLAIN }).1);
    assert!(matches!(intervals, [LONGEST_INTERVAL, 1..=3, 30..=45]), "{intervals:?}");
}

#[test]
fn a_fixed_interval_stays() {
    let mut bench = Bench::new(StateSaving::Every(7.try_into().unwrap()), &[SavingMethod::Checkpoints]);
    assert_eq!([2, 5000].map(|calm| bench.settle(Workload { calm, ..PLAIN }).1), [7, 7]);
}

#[test]
fn autonomic_approximates_only_while_rebuilding_is_rare() {
    let mut bench = Bench::new(StateSaving::UndoLog, &[SavingMethod::UndoLog, SavingMethod::Core]);
    let methods = [500, 4, 500].map(|calm| bench.settle(Workload { calm, rebuild: 50.0, ..PLAIN }).0);
    assert_eq!(methods, [SavingMethod::Core, SavingMethod::UndoLog, SavingMethod::Core]);
    assert_eq!(bench.settle(Workload { core: 9.0, ..PLAIN }).0, SavingMethod::UndoLog);
}
