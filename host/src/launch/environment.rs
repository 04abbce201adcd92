//! What the environment tells of the launcher that has started this process.

/// The environment variable that a user sets to have each launched process make a run of its own.
pub(crate) const ALONE: &str = "WARPHOST_ALONE";
/// The variables in which MPI's launchers say how many processes they have started.
const COUNTS: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"];
/// The variables in which `prterun`, and Hydra with `-pmi-port`, give a process its rank. They set no count.
const RANKS: [&str; 2] = ["PMIX_RANK", "PMI_ID"];

/// How a launcher has started this process.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Launch {
    /// As one of this many processes.
    Among(usize),
    /// With this rank, among a number of processes that only MPI can tell.
    Rank(usize),
}

impl Launch {
    /// This process's launch, or `None` if the process is on its own.
    pub(super) fn detect() -> Option<Self> {
        Self::from(|name| std::env::var(name).ok(), || std::fs::File::open("/dev/tty").is_ok())
    }

    fn from(variable: impl Fn(&str) -> Option<String>, has_terminal: impl Fn() -> bool) -> Option<Self> {
        let number = |name: &str| variable(name)?.parse::<usize>().ok();
        if variable(ALONE).is_some_and(|value| !value.is_empty() && value != "0") {
            return None;
        }
        if let Some(count) = COUNTS.into_iter().find_map(number) {
            return Some(Self::Among(count));
        }
        // Slurm's count comes last, since another launcher inside a Slurm job passes on the count of its own daemons.
        let is_slurms_rank = variable("PMIX_NAMESPACE").is_some_and(|name| name.starts_with("slurm."));
        if let Some(rank) = RANKS[usize::from(is_slurms_rank)..].iter().find_map(|name| number(name)) {
            return Some(Self::Rank(rank));
        }
        // A command typed into the shell of `srun --pty` has the step's variables, but is none of its tasks. The tasks
        // of a further `srun` from that shell have no terminal.
        let is_task = number("SLURM_TASK_PID") == Some(std::process::id() as usize);
        let is_typed = variable("SLURM_PTY_PORT").is_some() && !is_task && has_terminal();
        number("SLURM_STEP_NUM_TASKS").filter(|_| !is_typed).map(Self::Among)
    }
}

#[cfg(test)]
mod tests {
    use super::Launch::{self, Among, Rank};

    fn launch(variables: &str, has_terminal: bool) -> Option<Launch> {
        let value = |name: &str| variables.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        Launch::from(|name| value(name).map(String::from), || has_terminal)
    }

    #[test]
    fn the_innermost_launcher_counts() {
        for (variables, wanted) in [
            ("OMPI_COMM_WORLD_SIZE=8 PMIX_RANK=3 SLURM_STEP_NUM_TASKS=2", Some(Among(8))),
            ("PMIX_RANK=3 PMIX_NAMESPACE=prterun-node-7@1 SLURM_STEP_NUM_TASKS=1", Some(Rank(3))),
            ("PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.7.0 SLURM_STEP_NUM_TASKS=1", Some(Among(1))),
            ("PMI_ID=1 PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.7.0 SLURM_STEP_NUM_TASKS=1", Some(Rank(1))),
            ("PMI_ID=1 WARPHOST_ALONE=1", None),
        ] {
            assert_eq!(launch(variables, false), wanted, "{variables}");
        }
    }

    #[test]
    fn a_command_in_an_interactive_step_is_no_task_of_it() {
        let step = |task: u32| format!("SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000 SLURM_TASK_PID={task}");
        let (own, shell) = (step(std::process::id()), step(std::process::id() + 1));
        assert_eq!(
            [launch(&shell, true), launch(&shell, false), launch(&own, true)],
            [None, Some(Among(4)), Some(Among(4))]
        );
    }
}
