//! The auto-tuner on made-up runs, whose speeds are known.

use super::*;

const fn overhead(per_event: f64, per_lookahead: f64) -> Option<Overhead> {
    Some(Overhead { per_event, per_lookahead })
}

const SYNCS: [(&str, Option<Overhead>); 5] = [
    ("alone", overhead(0.0, 0.0)),
    ("light", overhead(30.0, 0.0)),
    ("heavy", overhead(150.0, 0.0)),
    ("windows", overhead(5.0, 1000.0)),
    ("stranger", None),
];

/// Simulates a run that takes one thread `length` seconds. `speed` gets a name, the threads and the share of the run
/// that is done, and gives a multiple of one thread's rate. Returns the seconds taken, and the logbook.
fn simulate(threads: u32, pending: u64, length: f64, speed: impl Fn(&str, u32, f64) -> f64) -> (f64, Logbook) {
    let profile = RunProfile { threads, ranks: 1, lookahead: 0.0, until: length, pending };
    let (mut tuner, mut now) = (AutoTuner::new(&SYNCS, profile), Reading { pending, ..Reading::default() });
    let (mut choice, mut resting) = (tuner.first_choice().unwrap(), 0.0);
    tuner.note_switch(now, None);
    while now.time < length {
        let speed = if choice.sync == 0 { 1.0 } else { speed(SYNCS[choice.sync].0, choice.threads, now.time / length) };
        let tick = if tuner.wants_quick_readings() { 0.002 } else { 0.005 };
        now.seconds += tick;
        now.waiting += tick * (f64::from(choice.threads) - speed);
        now.time += tick * speed;
        now.committed = (1e6 * now.time) as u64;
        if tuner.observe(now) {
            let next = tuner.wanted().unwrap();
            let seconds = 3e-4 + if next.threads == choice.threads { 0.0 } else { 3e-8 * pending as f64 };
            tuner.note_switch(now, Some(seconds));
            (choice, resting) = (next, resting + seconds);
        }
    }
    (now.seconds + resting, tuner.logbook(now))
}

#[test]
fn it_is_never_much_slower_than_one_thread() {
    for (pending, length) in [(1000, 0.5), (1000, 5.0), (1000, 100.0), (1_000_000, 5.0)] {
        for speed in [0.01, 0.5, 0.9] {
            let (seconds, logbook) = simulate(8, pending, length, |_, _, _| speed);
            assert!(seconds < length / 0.95, "{seconds} s for {length} at {speed}: {logbook:#?}");
        }
    }
}

#[test]
fn it_finds_the_best_synchronizer_and_thread_count() {
    for best in [("light", 8), ("heavy", 8), ("stranger", 8), ("light", 4)] {
        let (seconds, logbook) =
            simulate(8, 1000, 60.0, |name, threads, _| if (name, threads) == best { 3.0 } else { 1.5 });
        assert_eq!((logbook.stints[0].sync, logbook.stints[0].threads), best);
        assert!(seconds < 20.0 / 0.9, "{seconds} s for {best:?}");
        assert_eq!(logbook.unfit, [("windows", "the model declares no lookahead".into())]);
    }
}

#[test]
fn it_leaves_the_threads_while_they_are_slow_and_comes_back() {
    let speed = |name: &str, _, done: f64| if name == "light" && !(0.3..0.6).contains(&done) { 1.8 } else { 0.4 };
    let ((seconds, logbook), ideal) = (simulate(2, 1000, 100.0, speed), 70.0 / 1.8 + 30.0);
    assert!(seconds < ideal / 0.93, "{seconds} s, not {ideal}");
    assert!(logbook.trial_seconds < 0.025 * seconds, "{} s on trials", logbook.trial_seconds);
}

#[test]
fn threads_that_lose_a_narrow_lead_are_soon_left() {
    let (seconds, logbook) = simulate(2, 1000, 1.0, |_, _, done| if done < 0.15 { 1.15 } else { 0.85 });
    let back = logbook.moves.iter().find(|entry| entry.sync == "alone" && entry.time > 0.15).unwrap();
    assert!(back.time < 0.22 && seconds < 1.03, "{seconds} s: {logbook:#?}");
}

#[test]
fn threads_that_gain_next_to_nothing_are_left_idle() {
    assert_eq!(simulate(2, 1000, 5.0, |_, _, _| 1.06).1.stints[0].sync, "alone");
}

/// A step takes one thread 0.1 s. Several threads commit its events only at its end, and rest only there.
#[test]
fn a_stepped_model_is_judged_over_whole_steps() {
    for (speed, best) in [(1.8, "light"), (0.3, "alone")] {
        let profile = RunProfile { threads: 2, ranks: 1, lookahead: 0.0, until: 60.0, pending: 1000 };
        let (mut tuner, mut now) = (AutoTuner::new(&SYNCS[..2], profile), Reading::default());
        let mut choice = tuner.first_choice().unwrap();
        tuner.note_switch(now, None);
        for step in 0..60 {
            let ticks = if choice.sync == 0 { 50 } else { (50.0 / speed) as u64 };
            for tick in 1..=ticks {
                now.seconds += 0.002;
                now.committed = 1000 * (50 * step + if choice.sync == 0 { tick } else { tick / ticks * 50 });
                now.time = (step + tick / ticks) as f64;
                tuner.observe(now);
            }
            if let Some(next) = tuner.wanted() {
                tuner.note_switch(now, Some(3e-4));
                choice = next;
            }
        }
        let logbook = tuner.logbook(now);
        assert!(logbook.stints[0].sync == best && now.seconds < 1.1 * 6.0 / f64::max(speed, 1.0), "{logbook:#?}");
    }
}

#[test]
fn a_short_run_of_many_events_has_no_trial_that_moves_them() {
    let (_, logbook) = simulate(2, 2_000_000, 0.5, |_, _, _| 1.4);
    assert!(logbook.moves.iter().all(|entry| entry.threads == 2) && logbook.moves[0].sync == "light", "{logbook:#?}");
}

#[test]
fn one_that_refuses_is_passed_over() {
    let profile = RunProfile { threads: 3, ranks: 2, lookahead: 1.0, until: 1.0, pending: 10 };
    let mut tuner = AutoTuner::new(&SYNCS, profile);
    let refuse = || {
        let choice = tuner.first_choice()?;
        tuner.note_refusal(Reading::default(), "no".into());
        Some((SYNCS[choice.sync].0, choice.threads))
    };
    let asked = Vec::from_iter(std::iter::from_fn(refuse));
    assert_eq!(asked, ["windows", "light", "heavy", "stranger"].map(|name| (name, 3)));
}
