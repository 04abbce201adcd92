//! Logs, on standard error.

use std::io::{self, IsTerminal, Write};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::EnvFilter;

use super::terminal::BAR;

/// A writer to standard error that suspends the progress bar, so that log lines appear above the bar.
///
/// It drops what cannot be written. The logger would report a failure on standard error itself, and panic in doing so.
struct AboveBar;

impl Write for AboveBar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _ = BAR.suspend(|| io::stderr().write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Starts logging. `verbosity` is the count of `-v` less the count of `-q`. `RUST_LOG` applies only at verbosity zero.
pub(super) fn start(verbosity: i16) {
    let level = match verbosity {
        ..=-2 => LevelFilter::ERROR,
        -1 => LevelFilter::WARN,
        0 => LevelFilter::INFO,
        1 => LevelFilter::DEBUG,
        2.. => LevelFilter::TRACE,
    };
    let filter = EnvFilter::builder().with_default_directive(level.into());
    let filter = if verbosity == 0 { filter.from_env_lossy() } else { filter.parse_lossy("") };
    tracing_subscriber::fmt()
        .with_env_filter(filter.add_directive("notify=error".parse().expect("the directive is valid")))
        .with_writer(|| AboveBar)
        .with_ansi(io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none())
        .log_internal_errors(false)
        .with_target(false)
        .without_time()
        .init();
}
