//! Running the host on a plugin, from the plugin's own integration tests.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;
use std::process::Command;

/// Runs the host with these arguments, and returns its standard output. `{plugin}` stands for the library of the
/// package, whose `crate-type` must have both `cdylib` and `rlib` for Cargo to build it with the tests.
///
/// The host is the file that `WARPHOST_HOST` names, or else `host` on the `PATH`.
///
/// ```no_run
/// warphost_sdk::testing::host(env!("CARGO_PKG_NAME"), "verify --model {plugin} --until 20");
/// ```
///
/// # Panics
/// If the host cannot be found, or does not succeed.
#[track_caller]
pub fn host(package: &str, arguments: &str) -> String {
    let test = std::env::current_exe().expect("a test knows its own file");
    let library = test.with_file_name(format!("{DLL_PREFIX}{}{DLL_SUFFIX}", package.replace('-', "_")));
    let words = arguments.split_whitespace().map(|word| if word == "{plugin}" { library.clone() } else { word.into() });
    let output = Command::new(find_host()).args(words).output().expect("the host has just been run");
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "host {arguments}\n{stdout}{stderr}");
    stdout.into_owned()
}

/// A figure of one of the model's statistics, such as the `p95` of `wait`, in the summary that `--json` has printed.
///
/// # Panics
/// If the summary has no such figure.
#[track_caller]
pub fn statistic(summary: &str, name: &str, figure: &str) -> f64 {
    // The host prints no blanks between keys and values, and the figures of a statistic are all numbers or null.
    let find = || {
        let (_, statistics) = summary.rsplit_once("\"statistics\":{")?;
        let (figures, _) = statistics.split_once(&format!("\"{name}\":{{"))?.1.split_once('}')?;
        figures.split(',').find_map(|pair| pair.strip_prefix(&format!("\"{figure}\":")))?.parse().ok()
    };
    find().unwrap_or_else(|| panic!("the summary has no {figure} of {name}: {summary}"))
}

fn find_host() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let on_path = std::env::split_paths(&path).map(|directory| directory.join("host"));
    // A DNS tool is also called `host`.
    let is_ours = |file: &PathBuf| {
        Command::new(file).arg("--version").output().is_ok_and(|output| output.stdout.starts_with(b"warphost "))
    };
    let found = std::env::var_os("WARPHOST_HOST").map(PathBuf::from).into_iter().chain(on_path).find(is_ours);
    found.expect("warphost's `host` is not on the PATH, and WARPHOST_HOST does not name it")
}
