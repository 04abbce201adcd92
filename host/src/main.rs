//! The `host` executable.

#![deny(unsafe_code)]

fn main() -> std::process::ExitCode {
    warphost::cli::main()
}
