//! Running the executable in a directory of its own.

use std::collections::BTreeMap;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// The names of the bundled synchronizers, `sequential` first; and `auto`.
pub fn all_syncs() -> Vec<&'static str> {
    crate::support::synchronizers().map(|plugin| plugin.name()).collect()
}

/// Those that run a model with no lookahead.
pub fn syncs() -> Vec<&'static str> {
    all_syncs().into_iter().filter(|sync| !crate::support::is_conservative(sync)).collect()
}

/// Those that run far ahead of the commit horizon, on regions of their own at first.
pub const RUNNERS: [&str; 5] = ["timewarp", "window-racer", "hybrid", "s3a", "layered"];

/// A plugin's shared library, which Cargo builds beside the tests because they depend on its crate.
pub fn library(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_")))
}

pub struct Folder(TempDir);

/// All of a run that must never vary: the digest, the count of events, the counters with the statistics, and the CSV
/// files.
#[derive(Debug, PartialEq)]
pub struct Answer(Value, Value, Value, pub BTreeMap<String, String>);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Copies a plugin's library here.
    pub fn install(&self, name: &str, plugin: &str) {
        self.write(name, std::fs::read(library(plugin)).unwrap());
    }

    pub fn size(&self, name: &str) -> u64 {
        std::fs::metadata(self.path(name)).map_or(0, |file| file.len())
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command for a line of arguments, in which `@name` stands for that plugin's shared library. A line that starts
    /// with `mpirun` or `mpirun-tcp` is that program's, and names `host` itself.
    pub fn command(&self, line: &str) -> Command {
        const HOST: &str = env!("CARGO_BIN_EXE_host");
        let mut words = line.split_whitespace().peekable();
        let launcher = words.next_if(|word| word.starts_with("mpirun"));
        let mut command = Command::new(launcher.map_or(HOST, |_| "mpirun"));
        if let Some(launcher) = launcher {
            let ways = if launcher == "mpirun-tcp" { "self,tcp" } else { "self,vader" };
            command.args(["--oversubscribe", "--bind-to", "none", "--mca", "btl", ways]);
            command.args(["--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo"]);
            command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
            // Jobs that start at once race to make a shared directory there.
            command.env("TMPDIR", self.0.path());
        }
        let path = |word: &str| if word == "host" && launcher.is_some() { HOST.into() } else { word.into() };
        command.args(words.map(|word| word.strip_prefix('@').map_or(path(word), library)));
        command.current_dir(self.0.path()).env("XDG_DATA_HOME", self.path("data"));
        command.env("XDG_CACHE_HOME", self.path("cache"));
        command.env_remove("WARPHOST_PLUGIN_PATH").env_remove("RUST_LOG");
        command
    }

    /// Standard output and standard error, of a command that must end with this status.
    #[track_caller]
    pub fn call(&self, line: &str, status: i32) -> (String, String) {
        let Output { status: got, stdout, stderr } = self.command(line).output().unwrap();
        let (stdout, stderr) = (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert_eq!(got.code(), Some(status), "host {line}\n{stderr}");
        (stdout, stderr)
    }

    /// The summary of a run that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> Value {
        serde_json::from_str(&self.call(&format!("{line} --json"), 0).0).unwrap()
    }

    /// The same, with a pipe on standard input.
    #[track_caller]
    pub fn run_fed(&self, line: &str, input: &str) -> Value {
        let mut child =
            self.command(line).args(["--json", "-q"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "host {line}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// The rows of a CSV file, each by its headings.
    pub fn rows(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The message of a command that must fail with this status, and name each of these.
    #[track_caller]
    pub fn fail(&self, line: &str, status: i32, naming: &[&str]) -> String {
        let (_, stderr) = self.call(&format!("{line} -qq"), status);
        assert!(naming.iter().all(|part| stderr.contains(part)), "host {line}\nshould name {naming:?}: {stderr}");
        stderr
    }

    /// The CSV files in a directory, with the histograms and the kept tables under it.
    pub fn sheets(&self, directory: &str) -> BTreeMap<String, String> {
        let names = ["", "statistics/", "tables/"].into_iter().flat_map(|inner| {
            let entries = std::fs::read_dir(self.path(directory).join(inner));
            assert!(entries.is_ok() || !inner.is_empty(), "there is no {directory}");
            entries.into_iter().flatten().map(move |entry| format!("{inner}{}", entry.unwrap().file_name().display()))
        });
        let names = names.filter(|name| name.ends_with(".csv"));
        names.map(|name| (name.clone(), self.read(&format!("{directory}/{name}")))).collect()
    }

    #[track_caller]
    pub fn answer(&self, line: &str) -> Answer {
        let mut summary = self.run(&format!("{line} --out answer --overwrite"));
        let [digest, events, counters, statistics] =
            ["digest", "events_committed", "counters", "statistics"].map(|key| summary[key].take());
        Answer(digest, events, [counters, statistics].into(), self.sheets("answer"))
    }
}

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A host that runs beside the test, and is killed with it.
pub struct Running {
    child: Child,
    stdout: Receiver<String>,
    stderr: Receiver<String>,
}

fn lines(pipe: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || BufReader::new(pipe).lines().try_for_each(|line| sender.send(line.unwrap())));
    receiver
}

impl Running {
    pub fn start(folder: &Folder, line: &str) -> Self {
        let mut child =
            folder.command(line).arg("--json").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { stdout: lines(child.stdout.take().unwrap()), stderr: lines(child.stderr.take().unwrap()), child }
    }

    /// The next line of the log that has this in it.
    #[track_caller]
    pub fn logs(&self, part: &str) -> String {
        let (deadline, mut skipped) = (Instant::now() + PATIENCE, String::new());
        loop {
            match self.stderr.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) if line.contains(part) => return line,
                Ok(line) => skipped = line,
                Err(error) => panic!("no line has {part:?} ({error}); the last was: {skipped}"),
            }
        }
    }

    /// The next summary.
    #[track_caller]
    pub fn summary(&self) -> Value {
        serde_json::from_str(&self.stdout.recv_timeout(PATIENCE).unwrap()).unwrap()
    }

    pub fn signal(&self, name: &str) {
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{name} {}", self.child.id())]).status().unwrap().success()
        );
    }

    /// Kills the last process that it has started.
    #[cfg(feature = "mpi")]
    pub fn kill_last_child(&self) {
        assert!(
            Command::new("pkill").args(["-KILL", "-n", "-P", &self.child.id().to_string()]).status().unwrap().success()
        );
    }

    pub fn status(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }

    /// Presses Ctrl-C, and returns the summary.
    #[track_caller]
    pub fn interrupt(mut self) -> Value {
        self.signal("INT");
        let summary = self.summary();
        assert_eq!((self.status(), summary["stop_reason"].as_str()), (Some(130), Some("interrupted")));
        summary
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

/// Waits until something is so.
#[track_caller]
pub fn wait_for(mut is_so: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_so() {
        assert!(began.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A plugin's library with a text in it replaced by another as long: a different build.
pub fn patched(name: &str, old: &str, new: &str) -> Vec<u8> {
    let mut bytes = std::fs::read(library(name)).unwrap();
    let places: Vec<usize> = (0..bytes.len())
        .filter(|&at| bytes[at] == old.as_bytes()[0] && bytes[at..].starts_with(old.as_bytes()))
        .collect();
    assert!(!places.is_empty());
    places.into_iter().for_each(|at| bytes[at..][..old.len()].copy_from_slice(new.as_bytes()));
    bytes
}

/// The model of the tests of statistics, branches and ensembles.
pub const CLINIC: &str = "--model @clinic --set wards=24 --sample-every 1";

/// The numbers in a column of some rows.
pub fn numbers<'a>(rows: impl IntoIterator<Item = &'a BTreeMap<String, String>>, column: &str) -> Vec<f64> {
    rows.into_iter().map(|row| row[column].parse().unwrap()).collect()
}

/// The mean and the sample standard deviation.
pub fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let (count, mean) = (values.len() as f64, values.iter().sum::<f64>() / values.len() as f64);
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt())
}

/// A quantile, between the two nearest values.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let (mut sorted, rank) = (values.to_vec(), share * (values.len() - 1) as f64);
    sorted.sort_by(f64::total_cmp);
    sorted[rank as usize] + (sorted[rank.ceil() as usize] - sorted[rank as usize]) * rank.fract()
}

/// Fails unless a number is within this share of the one that is wanted.
#[track_caller]
pub fn assert_near(got: f64, wanted: f64, share: f64) {
    assert!((got - wanted).abs() <= share * wanted.abs(), "{got} should be {wanted}");
}

/// Communities of 40 nodes, each joined to the next, as an edge list.
pub fn communities(count: u32) -> String {
    let nodes = 40 * count;
    let inside = (0..nodes).flat_map(|node| [1, 3, 11].map(|step| (node, node / 40 * 40 + (node + step) % 40)));
    let between = (0..nodes).step_by(4).map(|node| (node, (node + 41) % nodes));
    inside.chain(between).map(|(a, b)| format!("{a} {b}\n")).collect()
}
