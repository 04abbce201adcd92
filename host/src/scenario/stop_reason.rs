//! Why a run ended.

use serde::{Deserialize, Serialize};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StopReason {
    /// It reached `--until`.
    Until,
    /// Nothing was left to happen.
    NoEvents,
    /// A counter passed the test of `--stop-when`.
    Condition,
    /// The user stopped it.
    Interrupted,
    /// See [`Summary::error`](crate::run::Summary::error).
    Failed,
}

impl StopReason {
    /// Its name, as a summary has it.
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
