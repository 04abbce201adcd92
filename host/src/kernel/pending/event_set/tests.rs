use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use warphost_sdk::abi::{RegionId, Stamp};

use super::*;

fn event(time: f64, random: u64) -> Event {
    let payload = &random.to_le_bytes().repeat(2)[..(random >> 60) as usize];
    Event::new(RegionId(random as u32 % 5).seat(0), Some(0), Stamp { time, generation: random as u32 % 3 }, payload)
}

/// Takes an event and adds up to two, beside a plain heap. `delay` gets the step and a uniform number.
fn hold(events: usize, steps: usize, delay: impl Fn(usize, f64) -> f64) -> EventSet {
    hold_arranged(events, steps / 10, &delay, true);
    hold_arranged(events, steps, &delay, false)
}

fn hold_arranged(events: usize, steps: usize, delay: impl Fn(usize, f64) -> f64, by_region: bool) -> EventSet {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(events as u64);
    let mut draw = |step: usize, now: f64| {
        let uniform = (rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        event((now + delay(step, uniform)).max(0.0), rng.next_u64())
    };
    let first: Vec<Event> = (0..events).map(|_| draw(0, 0.0)).collect();
    let mut heap: BinaryHeap<_> = first.iter().cloned().map(Reverse).collect();
    let mut set = EventSet::of(first);
    set.arrange(by_region);
    for step in 0..steps {
        let Reverse(wanted) = heap.pop().unwrap();
        assert_eq!(set.pop_if(|_| false), None);
        let taken = set.pop_before(set.sorted_until()).or_else(|| set.pop_if(|_| true));
        assert_eq!(taken.as_ref(), Some(&wanted), "step {step}");
        for _ in 0..[2, 1, 0][step % 3] {
            let new = draw(step, wanted.time);
            heap.push(Reverse(new.clone()));
            set.push(new);
        }
        if step == steps / 3 {
            set.sift(|some| some.retain(|event| event.to.region.0 != 1 || events < 10));
            heap.retain(|Reverse(event)| event.to.region.0 != 1 || events < 10);
        }
        assert_eq!(set.len(), heap.len());
    }
    set
}

#[test]
fn events_come_out_in_order_whatever_their_spacing() {
    for events in [1, 300, 5000] {
        hold(events, 30_000, |_, u| -u.ln());
        hold(events, 30_000, |_, u| (u * 3.0).floor());
        hold(events, 30_000, |_, u| u - 0.2);
        hold(events, 30_000, |_, u| 10f64.powf(u * 600.0 - 300.0));
        hold(events, 30_000, |_, u| if u < 0.01 { 1e12 } else { u * 1e-9 });
        hold(events, 30_000, |step, u| u * 1000f64.powi((step / 5000 % 3) as i32));
        hold(events, 30_000, |_, _| 0.0);
    }
}

#[test]
fn the_width_follows_the_rate() {
    for factor in [1e-4, 1e4] {
        let set = hold(5000, 100_000, |step, u| -u.ln() * if step == 0 { 1e-9 } else { factor });
        let in_a_bucket = set.len() as f64 / factor / set.scale;
        assert!((20.0..500.0).contains(&in_a_bucket), "{in_a_bucket} events in a bucket");
        assert!(set.late.len() + set.far.len() < 100);
    }
}

#[test]
fn a_focused_set_gives_one_region_and_keeps_the_others() {
    let at = |time: f64, region: u32| Event::new(RegionId(region).seat(0), None, Stamp { time, generation: 0 }, &[]);
    let mut set = EventSet::of(vec![at(2.0, 0), at(1.0, 7), at(3.0, 7), at(9.0, 7)]);
    set.arrange(true);
    assert_eq!(set.focus(Stamp::end_of(0.5)), 0);
    [at(2.5, 7), at(0.5, 1)].into_iter().for_each(|event| set.push(event));
    let take = |set: &mut EventSet| Vec::from_iter(std::iter::from_fn(|| set.pop_if(|next| next.time < 5.0)));
    assert_eq!(take(&mut set), [at(1.0, 7), at(2.5, 7), at(3.0, 7)]);
    set.unfocus(true);
    set.arrange(false);
    assert_eq!((take(&mut set), set.len()), (vec![at(0.5, 1), at(2.0, 0)], 1));
}
