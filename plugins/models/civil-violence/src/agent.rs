//! Citizens and cops, and the messages that tell of them.

use std::sync::Arc;

use warphost_sdk::prelude::*;

/// What an agent is at one step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Quiet,
    Active,
    /// In jail for this many more steps, at least one.
    Jailed(u16),
    Cop,
}

impl Role {
    /// The role's ink in the picture, which for a citizen is also its index in a [`tally`].
    pub(crate) fn index(self) -> usize {
        match self {
            Self::Quiet => 0,
            Self::Active => 1,
            Self::Jailed(_) => 2,
            Self::Cop => 3,
        }
    }
}

/// An agent in one word: from the top, 16 bits of role, 24 of number, and 12 each of row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Agent(u64);

impl Agent {
    pub(crate) fn new(number: u32, [column, row]: [u32; 2], role: Role) -> Self {
        let code = match role {
            Role::Quiet => 0,
            Role::Active => 1,
            Role::Cop => 2,
            Role::Jailed(steps) => 2 + u64::from(steps),
        };
        Self(code << 48 | u64::from(number) << 24 | u64::from(row) << 12 | u64::from(column))
    }

    pub(crate) fn number(self) -> u32 {
        (self.0 >> 24) as u32 & 0xff_ffff
    }

    /// The agent's column and row on the torus.
    pub(crate) fn place(self) -> [u32; 2] {
        [self.0 as u32 & 0xfff, (self.0 >> 12) as u32 & 0xfff]
    }

    pub(crate) fn role(self) -> Role {
        match (self.0 >> 48) as u16 {
            0 => Role::Quiet,
            1 => Role::Active,
            2 => Role::Cop,
            code => Role::Jailed(code - 2),
        }
    }

    pub(crate) fn is_free(self) -> bool {
        !matches!(self.role(), Role::Jailed(_))
    }
}

/// How many of the agents are quiet, active and jailed.
pub(crate) fn tally(agents: &[Agent]) -> [i64; 3] {
    let mut counts = [0; 4];
    agents.iter().for_each(|agent| counts[agent.role().index()] += 1);
    [counts[0], counts[1], counts[2]]
}

/// The agents of one tile that are near enough to another tile to affect that tile's next step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Border {
    pub(crate) from: u32,
    pub(crate) agents: Arc<[Agent]>,
}
