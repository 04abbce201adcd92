//! What a command hands back: its standard output, its error message and its exit status.

use std::io::Write;

use crate::Error;

/// The exit status after Ctrl-C, as a shell would report the signal.
pub(super) const INTERRUPTED: u8 = 130;

/// Tells the user of an error, and returns its exit status.
pub(super) fn print_error(error: &Error) -> u8 {
    // If standard error cannot be written, there is nowhere left to report that.
    let _ = writeln!(std::io::stderr(), "error: {error}");
    error.status()
}

/// Writes a line to standard output. It is no error if the reader has closed the pipe, as `head` does.
pub(super) fn print(text: &str) -> Result<(), Error> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Run(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a result as one line of JSON.
pub(super) fn print_json(result: &impl serde::Serialize) -> Result<(), Error> {
    print(&serde_json::to_string(result).map_err(|error| Error::Run(error.to_string()))?)
}
