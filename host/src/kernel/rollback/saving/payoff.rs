//! Whether a straggler check pays in one region.

/// A check is not paused for its losses until it has had this many tries.
const TRIES: u32 = 4;
/// A check that lasts for this many tries has its earlier pauses forgiven. One lucky try proves nothing.
const PROVEN: u32 = 4 * TRIES;
/// The shortest (`.0`) and the longest (`.1`) pause of a check, in events of the region. A check that goes `.0` events
/// without a success is paused too.
const PAUSES: (u32, u32) = (1024, 1 << 16);

/// The gains and costs of one straggler check in one region. A check that does not pay is paused, for longer each time.
#[derive(Default)]
pub(super) struct Payoff {
    /// Seconds gained less seconds spent, the older ones counting less.
    balance: f64,
    tries: u32,
    /// Events since the last success or pause.
    since_success: u32,
    paused_for: u32,
    last_pause: u32,
}

impl Payoff {
    pub(super) fn is_on(&self) -> bool {
        self.paused_for == 0
    }

    /// Counts an event of the region. Summaries cost something at every event, even if no straggler ever comes.
    pub(super) fn note_event(&mut self) {
        if self.paused_for > 0 {
            self.paused_for -= 1;
        } else if self.since_success == PAUSES.0 {
            self.pause();
        } else {
            self.since_success += 1;
        }
    }

    pub(super) fn note_try(&mut self, gained: f64, spent: f64) {
        (self.balance, self.tries) = (0.875 * self.balance + gained - spent, self.tries.saturating_add(1));
        if self.balance < 0.0 && self.tries >= TRIES {
            self.pause();
        } else if gained > spent {
            self.since_success = 0;
            if self.tries >= PROVEN {
                self.last_pause = 0;
            }
        }
    }

    fn pause(&mut self) {
        let pause = (2 * self.last_pause).clamp(PAUSES.0, PAUSES.1);
        *self = Self { paused_for: pause, last_pause: pause, ..Self::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of many events for which the check is on, when one event in ten is a straggler that costs 1 to check.
    fn share_on(payoff: &mut Payoff, gain: impl Fn(u32) -> Option<f64>) -> f64 {
        let is_on = (0..1_000_000).filter(|&event| {
            payoff.note_event();
            if let Some(gain) = gain(event / 10).filter(|_| event % 10 == 0 && payoff.is_on()) {
                payoff.note_try(gain, 1.0);
            }
            payoff.is_on()
        });
        is_on.count() as f64 / 1e6
    }

    #[test]
    fn a_check_is_on_only_while_it_pays() {
        let mut payoff = Payoff::default();
        let every_third = |gain| move |straggler: u32| Some(if straggler.is_multiple_of(3) { gain } else { 0.0 });
        assert_eq!(share_on(&mut payoff, every_third(10.0)), 1.0);
        assert!(share_on(&mut payoff, every_third(2.0)) < 0.01);
        assert!(share_on(&mut payoff, every_third(10.0)) > 0.9);
        assert!(share_on(&mut payoff, |_| None) < 0.03);
    }
}
