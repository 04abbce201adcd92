//! Being one of the processes that `mpirun` or `srun` has started.

#[cfg(feature = "mpi")]
mod mpi;

use std::fs;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::kernel::Ranks;

/// The environment variables in which launchers say how many processes they have started.
const COUNTS: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
/// The environment variable that a user sets to have each launched process make a run of its own.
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

/// The processes of an MPI job, and this process's share of its machine. The default is a process that runs alone.
#[derive(Clone, Debug, Default)]
pub struct Team {
    /// This process's place among the ranks, and its means to reach the others.
    pub ranks: Ranks,
    /// How many other ranks are on this process's machine.
    neighbours: u64,
    /// This rank's share of the cores that it is bound to, and the least such share of any rank.
    cores: Option<(usize, usize)>,
}

impl Team {
    /// Forms the team, by finding out which ranks share a machine or cores. Every rank has to call this function.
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

    /// How many threads can really run at once in the process that has the fewest cores.
    pub fn least_cores(&self) -> usize {
        self.cores.map_or_else(cores, |(_, least)| least)
    }

    /// How many processes share this machine's memory.
    pub fn on_machine(&self) -> u64 {
        self.neighbours + 1
    }

    /// Every rank calls this with its own outcome. If any rank has an error, all ranks get the first such error.
    pub fn agree<T>(&self, own: Result<T, Error>) -> Result<T, Error> {
        let blame = |error| match (self.ranks.own(), error) {
            (0, error) => error,
            (rank, Error::Input(cause)) => Error::Input(format!("on rank {rank}: {cause}")),
            (rank, Error::Run(cause)) => Error::Run(format!("on rank {rank}: {cause}")),
        };
        self.ranks.agree(own.map_err(blame))
    }

    /// Every rank calls this with facts about what it is to do, as names and values. All ranks fail if two differ in a
    /// fact.
    pub fn check_alike(&self, facts: impl FnOnce() -> Vec<(String, String)>) -> Result<(), Error> {
        if self.ranks.is_alone() {
            return Ok(());
        }
        let all = self.ranks.gather(facts());
        let mut pairs =
            all.iter().enumerate().flat_map(|(rank, own)| all[0].iter().zip(own).map(move |pair| (rank, pair)));
        match pairs.find(|(_, (first, other))| first != other) {
            Some((rank, ((what, first), (_, other)))) => {
                let (first, other) = crate::wording::contrast(first, other);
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

/// Refuses to run among `count` processes, since this build has no MPI.
#[cfg(not(feature = "mpi"))]
fn join<T>(count: usize, _: impl FnOnce(Ranks) -> T) -> Result<T, Error> {
    Err(Error::Input(format!(
        "this host was started as one of {count} processes, but was built without MPI, so each would make the whole run. \
         Build it with `cargo build --release --features mpi`, or set {ALONE}=1 if each is to make a run of its own"
    )))
}

/// Runs `body` as one of the processes that a launcher has started, or alone if no launcher started this process.
pub fn as_team<T>(body: impl FnOnce(Team) -> T) -> Result<T, Error> {
    let count = COUNTS.iter().find_map(|name| std::env::var(name).ok()?.parse().ok());
    match count.filter(|_| std::env::var_os(ALONE).is_none_or(|value| value.is_empty() || value == "0")) {
        Some(count @ 2..) => join(count, |ranks| body(Team::of(ranks))),
        _ => Ok(body(Team::default())),
    }
}

/// Whether this process's launcher passes its standard error on to a terminal.
pub fn is_launched_from_terminal() -> bool {
    #[cfg(unix)]
    if let Ok(file) = fs::read_link(format!("/proc/{}/fd/2", std::os::unix::process::parent_id())) {
        return ["/dev/pts/", "/dev/tty"].iter().any(|start| file.to_string_lossy().starts_with(start));
    }
    false
}
