//! The progress bar, and Ctrl-C.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::INTERRUPTED;
use super::report::per_second;
use crate::kernel::Progress;
use crate::run::Audience;

const STEPS: u64 = 10_000;
const REDRAW: Duration = Duration::from_millis(100);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C asks the run to stop, and the second ends the process.
fn catch_interrupts() {
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(|| {
        let handler = || {
            if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
        };
        if let Err(error) = ctrlc::set_handler(handler) {
            tracing::warn!("Ctrl-C will not keep the results so far: {error}");
        }
    });
}

/// Draws on standard error, and only if that is a terminal.
pub(super) struct Terminal {
    bar: ProgressBar,
    until: f64,
    /// When the bar was last drawn, and how many events were committed then.
    drawn: (Instant, u64),
}

impl Terminal {
    pub(super) fn new(shows_progress: bool) -> Self {
        let bar = if shows_progress { ProgressBar::new(STEPS) } else { ProgressBar::hidden() };
        bar.set_style(ProgressStyle::with_template("{wide_bar} {msg}, {eta} left").expect("the template is valid"));
        Self { bar, until: 0.0, drawn: (Instant::now(), 0) }
    }
}

impl Audience for Terminal {
    fn begin(&mut self, until: f64) {
        catch_interrupts();
        self.bar.reset();
        (self.until, self.drawn) = (until, (Instant::now(), 0));
    }

    fn show(&mut self, Progress { time, committed }: Progress) {
        let elapsed = self.drawn.0.elapsed();
        if elapsed >= REDRAW && !self.bar.is_hidden() {
            let rate = per_second(committed.saturating_sub(self.drawn.1), elapsed.as_secs_f64());
            let decimals = (3.0 - self.until.log10().floor()).clamp(0.0, 12.0) as usize;
            self.bar.set_message(format!("time {time:.decimals$} of {}, {rate}", self.until));
            self.bar.set_position((time / self.until * STEPS as f64) as u64);
            self.drawn = (Instant::now(), committed);
        }
    }

    fn is_interrupted(&self) -> bool {
        IS_INTERRUPTED.load(Ordering::Relaxed)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
