//! Being one of the processes that `mpirun` or `srun` has started.

#[cfg(feature = "mpi")]
mod mpi;

use std::fs;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::kernel::Ranks;

/// Where launchers say how many processes they have started.
const COUNTS: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
/// Set by a user who wants each of them to make a run of its own.
pub(crate) const ALONE: &str = "WARPHOST_ALONE";

/// How many threads can really run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Where a rank runs. Ranks with equal bindings share the same cores.
#[derive(PartialEq, Serialize, Deserialize)]
struct Binding {
    host: Option<String>,
    /// The mask of the cores that the rank may use, as Linux prints it.
    allowed: Option<String>,
    cores: usize,
}

/// The processes of a job, and what this one has of its machine. By default it is alone.
#[derive(Clone, Debug, Default)]
pub struct Team {
    /// Its place among them.
    pub ranks: Ranks,
    /// How many others are on its machine.
    neighbours: u64,
    /// Its part of the cores that it may use, and the least such part of any rank.
    cores: Option<(usize, usize)>,
}

impl Team {
    /// Every rank calls this.
    pub fn of(ranks: Ranks) -> Self {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let allowed = status.lines().find(|line| line.starts_with("Cpus_allowed:")).map(String::from);
        let all = ranks.gather(Binding { host: sysinfo::System::host_name(), allowed, cores: cores() });
        let own = &all[ranks.own()];
        let part = |one: &Binding| (one.cores / all.iter().filter(|&other| other == one).count()).max(1);
        let neighbours = all.iter().filter(|other| other.host == own.host).count() as u64 - 1;
        Self { neighbours, cores: all.iter().map(part).min().map(|least| (part(own), least)), ranks }
    }

    /// How many threads of this process can really run at once.
    pub fn cores(&self) -> usize {
        self.cores.map_or_else(cores, |(own, _)| own)
    }

    /// How many can in every process.
    pub fn least_cores(&self) -> usize {
        self.cores.map_or_else(cores, |(_, least)| least)
    }

    /// How many processes share this machine's memory.
    pub fn on_machine(&self) -> u64 {
        self.neighbours + 1
    }

    /// Every rank calls this with an outcome, and all get the first error among them if there is one.
    pub fn agree<T>(&self, own: Result<T, Error>) -> Result<T, Error> {
        let blame = |error| match (self.ranks.own(), error) {
            (0, error) => error,
            (rank, Error::Input(cause)) => Error::Input(format!("on rank {rank}: {cause}")),
            (rank, Error::Run(cause)) => Error::Run(format!("on rank {rank}: {cause}")),
        };
        self.ranks.agree(own.map_err(blame))
    }

    /// Every rank calls this with what it is about to do, as names and values. All fail if two differ.
    pub fn check_alike(&self, facts: impl FnOnce() -> Vec<(String, String)>) -> Result<(), Error> {
        if self.ranks.is_alone() {
            return Ok(());
        }
        let all = self.ranks.gather(facts());
        let mut pairs =
            all.iter().enumerate().flat_map(|(rank, own)| all[0].iter().zip(own).map(move |pair| (rank, pair)));
        match pairs.find(|(_, (first, other))| first != other) {
            Some((rank, ((what, first), (_, other)))) => {
                let (first, other) = crate::error::contrast(first, other);
                Err(Error::Input(format!(
                    "the ranks differ in {what}: rank 0 has {first}, and rank {rank} has {other}"
                )))
            }
            None => Ok(()),
        }
    }
}

#[cfg(feature = "mpi")]
use mpi::join;

#[cfg(not(feature = "mpi"))]
fn join<T>(count: usize, _: impl FnOnce(Ranks) -> T) -> Result<T, Error> {
    Err(Error::Input(format!(
        "this host was started as one of {count} processes, but was built without MPI, so each would make the whole run. \
         Build it with `cargo build --release --features mpi`, or set {ALONE}=1 if each is to make a run of its own"
    )))
}

/// Runs `body` as one of the processes that a launcher has started, or alone if none has.
pub fn as_team<T>(body: impl FnOnce(Team) -> T) -> Result<T, Error> {
    let count = COUNTS.iter().find_map(|name| std::env::var(name).ok()?.parse().ok());
    match count.filter(|_| std::env::var_os(ALONE).is_none_or(|value| value.is_empty() || value == "0")) {
        Some(count @ 2..) => join(count, |ranks| body(Team::of(ranks))),
        _ => Ok(body(Team::default())),
    }
}

/// Whether what this process writes to standard error is passed on to a terminal by its launcher.
pub fn is_launched_from_terminal() -> bool {
    #[cfg(unix)]
    if let Ok(file) = fs::read_link(format!("/proc/{}/fd/2", std::os::unix::process::parent_id())) {
        return ["/dev/pts/", "/dev/tty"].iter().any(|start| file.to_string_lossy().starts_with(start));
    }
    false
}
