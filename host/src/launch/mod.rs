//! Being one of the processes that `mpirun` or `srun` has started.

mod environment;
#[cfg(feature = "mpi")]
mod mpi;
mod start;

use std::fs;

pub(crate) use environment::ALONE;
use environment::Launch;
use serde::{Deserialize, Serialize};
pub(crate) use start::{STARTED, started};

use crate::Error;
use crate::kernel::Ranks;

/// How many threads can really run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Whether this process may use only one core, with any hardware threads that it has, of a machine that has more.
fn has_one_core_of_several() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let Some(allowed) = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).map(str::trim) else {
        return false;
    };
    let is_listed_in = |file: &str| {
        fs::read_to_string(format!("/sys/devices/system/cpu/{file}")).is_ok_and(|list| list.trim() == allowed)
    };
    let first = allowed.split([',', '-']).next().unwrap_or_default();
    (first == allowed || is_listed_in(&format!("cpu{first}/topology/thread_siblings_list"))) && !is_listed_in("online")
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
    /// Whether any rank may use only one core of a machine that has more.
    is_bound_to_one_core: bool,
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
        let is_bound_to_one_core = ranks.gather(has_one_core_of_several()).contains(&true);
        Self {
            neighbours,
            cores: all.iter().map(part).min().map(|least| (part(own), least)),
            is_bound_to_one_core,
            ranks,
        }
    }

    /// Whether the launcher has bound any rank to a single core of a machine that has more.
    pub(crate) fn is_bound_to_one_core(&self) -> bool {
        self.is_bound_to_one_core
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

/// Refuses to run among other processes, since this build has no MPI.
#[cfg(not(feature = "mpi"))]
fn join<T>(launch: Launch, _: impl FnOnce(Ranks) -> T) -> Result<T, Error> {
    let place = match launch {
        Launch::Among(count) => format!("one of {count} processes"),
        Launch::Rank(rank) => format!("rank {rank} of an MPI job"),
    };
    Err(Error::Input(format!(
        "this host was started as {place}, but was built without MPI, so each would make the whole run. \
         Build it with `cargo build --release --features mpi`, or set {ALONE}=1 if each is to make a run of its own"
    )))
}

/// Runs `body` as one of the processes that a launcher has started, or alone if no launcher started this process.
pub fn as_team<T>(body: impl FnOnce(Team) -> T) -> Result<T, Error> {
    match Launch::detect() {
        None => Ok(body(Team::default())),
        Some(Launch::Among(..2)) => {
            Ok(body(Team { is_bound_to_one_core: has_one_core_of_several(), ..Team::default() }))
        }
        Some(launch) => join(launch, |ranks| body(Team::of(ranks))),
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
