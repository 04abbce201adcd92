//! The audience on the command line: it draws the progress bar, prints the trace, and passes requests to stop on.

use std::io::{self, Write};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::report::per_second;
pub(super) use super::signals::catch_interrupts;
use super::{signals, time_limit};
use crate::Error;
use crate::crash::KeptStream;
use crate::kernel::Progress;
use crate::launch::{Team, is_launched_from_terminal};
use crate::run::Audience;
use crate::sweep;

/// The number of positions that the progress bar has.
const STEPS: u64 = 10_000;
/// The least time between two drawings of a run's progress bar.
const REDRAW: Duration = Duration::from_millis(100);

/// The progress bar, which is hidden between runs. Code that writes to standard error suspends the bar meanwhile.
pub(super) static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{wide_bar} {msg}, {eta} left").expect("the template is valid");
    ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden()).with_style(style)
});

/// The audience of a run or a sweep. It draws the progress bar on standard error, and only if that is a terminal.
pub(super) struct Terminal {
    shows_progress: bool,
    /// Whether an MPI launcher passes standard error on to a terminal.
    is_relayed: bool,
    /// The values at the two ends of the bar: simulated times for a run, and counts of runs for a sweep.
    span: (f64, f64),
    /// When the bar was last drawn, and how many events were committed then.
    drawn: (Instant, u64),
    /// The stream that the trace goes to, or the error that ended the trace.
    trace: io::Result<KeptStream>,
}

impl Terminal {
    /// A terminal whose trace goes to standard output, or to standard error if `keeps_stdout` keeps the former for
    /// JSON.
    pub(super) fn new(shows_progress: bool, keeps_stdout: bool) -> Self {
        let trace: Box<dyn Write + Send> = if keeps_stdout { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        Self {
            shows_progress,
            is_relayed: false,
            span: (0.0, 0.0),
            drawn: (Instant::now(), 0),
            trace: Ok(KeptStream::new(trace)),
        }
    }

    /// Adapts the terminal to an MPI launcher, under which standard error is a pipe that may still end at a terminal.
    pub(super) fn of(self, team: &Team) -> Self {
        Self { is_relayed: !team.ranks.is_alone() && is_launched_from_terminal(), ..self }
    }

    fn start(&mut self, span: (f64, f64), count: u64) {
        catch_interrupts();
        BAR.reset();
        if self.shows_progress {
            BAR.set_draw_target(match self.is_relayed {
                true => ProgressDrawTarget::term_like_with_hz(Box::new(console::Term::buffered_stderr()), 20),
                false => ProgressDrawTarget::stderr(),
            });
        }
        (self.span, self.drawn) = (span, (Instant::now(), count));
    }

    /// Moves the bar to `place` within `span`, and sets its message.
    fn redraw(&mut self, place: f64, count: u64, message: String) {
        BAR.set_message(message);
        BAR.set_position(((place - self.span.0) / (self.span.1 - self.span.0) * STEPS as f64) as u64);
        self.drawn = (Instant::now(), count);
    }

    fn write_trace(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Some(error) = self.trace.as_mut().ok().and_then(|trace| write(trace).err()) {
            self.trace = Err(error);
        }
    }

    /// Fails if part of the trace was lost. A reader that closes the pipe, as `head` does, only interrupts the run.
    pub(super) fn check_trace(&self) -> Result<(), Error> {
        match &self.trace {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::Run(format!("cannot write the trace: {error}")))
            }
            _ => Ok(()),
        }
    }
}

impl Audience for Terminal {
    fn begin(&mut self, from: Progress, until: f64) {
        self.start((from.time, until), from.committed);
    }

    fn show(&mut self, Progress { time, committed }: Progress) {
        self.write_trace(|trace| trace.flush());
        let (elapsed, until) = (self.drawn.0.elapsed(), self.span.1);
        if elapsed >= REDRAW && !BAR.is_hidden() {
            let rate = per_second(committed.saturating_sub(self.drawn.1), elapsed.as_secs_f64());
            let decimals = (3.0 - until.log10().floor()).clamp(0.0, 12.0) as usize;
            self.redraw(time, committed, format!("time {time:.decimals$} of {until}, {rate}"));
        }
    }

    fn wants_logs(&self) -> bool {
        tracing::enabled!(tracing::Level::INFO)
    }

    fn log(&mut self, line: &str) {
        tracing::info!("{line}");
    }

    fn trace(&mut self, line: &str) {
        self.write_trace(|trace| writeln!(trace, "{line}"));
    }

    fn end(&mut self) {
        self.write_trace(|trace| trace.flush());
        BAR.finish_and_clear();
        BAR.set_draw_target(ProgressDrawTarget::hidden());
        if let Some(signal) = signals::warning() {
            tracing::info!("stopping on {signal}");
        } else if time_limit::is_reached() {
            tracing::info!("stopping at the time limit");
        }
    }

    fn is_interrupted(&self) -> bool {
        signals::is_interrupted() || signals::warning().is_some() || time_limit::is_reached() || self.trace.is_err()
    }

    fn wants_snapshot(&self) -> bool {
        signals::warning().is_some() || time_limit::is_set()
    }
}

impl sweep::Audience for Terminal {
    fn begin(&mut self, done: u64, total: u64) {
        self.start((done as f64, total as f64), done);
    }

    fn show(&mut self, done: u64, failed: u64) {
        let failed = if failed > 0 { format!(" ({} failed)", HumanCount(failed)) } else { String::new() };
        self.redraw(
            done as f64,
            done,
            format!("{} of {} runs{failed}", HumanCount(done), HumanCount(self.span.1 as u64)),
        );
    }

    fn end(&mut self) {
        Audience::end(self);
    }

    fn is_interrupted(&self) -> bool {
        Audience::is_interrupted(self)
    }
}
