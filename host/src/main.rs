//! The `host` executable.

fn main() -> std::process::ExitCode {
    warphost::cli::main()
}
