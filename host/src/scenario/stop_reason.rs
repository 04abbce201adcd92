//! The reasons for which a run ends.

use serde::{Deserialize, Serialize};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StopReason {
    /// The run reached `--until`.
    Until,
    /// No events were left.
    NoEvents,
    /// A counter passed the test of `--stop-when`.
    Condition,
    /// The user stopped the run.
    Interrupted,
    /// The run failed, and [`Summary::error`](crate::run::Summary::error) says why.
    Failed,
}

impl StopReason {
    /// The reason's name, as `summary.json` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Until => "until",
            Self::NoEvents => "no_events",
            Self::Condition => "condition",
            Self::Interrupted => "interrupted",
            Self::Failed => "failed",
        }
    }
}
