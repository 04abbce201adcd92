//! What the user is told when something is wrong.

use serde::{Deserialize, Serialize};

use crate::kernel::Failure;

/// Why a command did not succeed. Its message is one line that names the cause.
#[derive(Clone, Debug, thiserror::Error, Serialize, Deserialize)]
pub enum Error {
    /// Bad usage, configuration, input or plugin: nothing was run.
    #[error("{0}")]
    Input(String),
    /// The run itself failed.
    #[error("{0}")]
    Run(String),
}

impl Error {
    /// The exit status with which the process reports this error.
    pub fn status(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Run(_) => 1,
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::DoesNotFit(_) | Failure::Refused(_) => Self::Input(failure.to_string()),
            _ => Self::Run(failure.to_string()),
        }
    }
}
