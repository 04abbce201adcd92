//! Policies and threads that were asked for and can have no effect.

use super::resolved::Scenario;
use crate::kernel::{Policies, Rollback, StateSaving};

impl Scenario {
    /// A warning for each policy that the model or another policy cancels, and one if a rank has more threads than
    /// cores.
    pub fn warnings(&self) -> Vec<String> {
        let Policies { state_saving, rollback, straggler_check, .. } = self.policies;
        let (mut warnings, has_core) = (Vec::new(), self.model.has_core());
        if rollback != Rollback::Precise && !has_core {
            let model = self.model_plugin.name();
            warnings.push(format!(
                "--rollback {rollback} has no effect: {model} declares no core state, so every rollback is precise"
            ));
        }
        let saves_only_cores = rollback == Rollback::Approximate && has_core;
        if saves_only_cores && matches!(state_saving, StateSaving::Aimd | StateSaving::Every(_)) {
            warnings.push(format!(
                "--state-saving {state_saving} has no effect: --rollback approximate takes no checkpoints"
            ));
        }
        if self.policies.demands_check() && (saves_only_cores || state_saving == StateSaving::UndoLog) {
            let cause = if saves_only_cores { "--rollback approximate" } else { "--state-saving undo-log" };
            warnings.push(format!(
                "--straggler-check {straggler_check} has no effect: it needs checkpoints, and {cause} takes none"
            ));
        }
        let (threads, cores) = (self.threads, self.team.least_cores());
        if !self.team.ranks.is_alone() && threads as usize > cores {
            warnings.push(format!(
                "a rank has {cores} core(s) for its {threads} threads; if the launcher has bound it to fewer than there \
                 are, give it more, as with mpirun --map-by slot:PE={threads}"
            ));
        }
        warnings
    }
}
