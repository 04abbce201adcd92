//! What the user can ask of the host's policies.

use std::fmt::{self, Display, Formatter};
use std::num::NonZeroU32;
use std::str::FromStr;

/// How states are saved for a rollback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StateSaving {
    /// For each region, the undo log or checkpoints, whichever the region's measured costs favour.
    #[default]
    Auto,
    /// A before-image of each entity that an event changes.
    UndoLog,
    /// Checkpoints, at an interval that grows by one with each checkpoint and is halved by a rollback.
    Aimd,
    /// A checkpoint of a region before every so many of its events.
    Every(NonZeroU32),
}

/// Whether a rollback has to be exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rollback {
    /// Every rollback is exact.
    #[default]
    Precise,
    /// A rollback restores only the core of a state, except where the model asks for an exact one.
    Approximate,
    /// A rollback is exact wherever approximation would save little.
    Autonomic,
}

/// How a straggler may be found not to need a rollback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StragglerCheck {
    /// By `Substate` and by `Difference`, each in the regions where it pays.
    #[default]
    Auto,
    /// No check: every straggler causes a rollback.
    Off,
    /// By executing the straggler and the later events again, until the region's state meets its old course.
    Difference,
    /// By asking the model whether the straggler matters to a later event, given that event's summary.
    Substate,
}

/// Whether regions move to even the load out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Balance {
    /// Regions move when the gain outweighs the cost.
    #[default]
    Auto,
    /// Regions move only when the synchronizer asks for a new plan.
    Off,
}

/// How a worker keeps its pending events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EventSets {
    /// In a set for each region while events run for good, if the regions fit the cache only one by one and each has
    /// many events within a lookahead. Otherwise in one set.
    #[default]
    Auto,
    /// In one set.
    PerWorker,
    /// In a set for each region, which advances through a slice of time before the next does.
    PerRegion,
}

/// The user's choice for each policy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Policies {
    /// `--state-saving`.
    pub state_saving: StateSaving,
    /// `--rollback`.
    pub rollback: Rollback,
    /// `--straggler-check`.
    pub straggler_check: StragglerCheck,
    /// `--balance`.
    pub balance: Balance,
    /// `--event-set`.
    pub event_set: EventSets,
}

impl Policies {
    /// Whether a straggler check was asked for by name.
    pub fn demands_check(self) -> bool {
        matches!(self.straggler_check, StragglerCheck::Difference | StragglerCheck::Substate)
    }
}

/// Gives a policy its names. Reading ignores letter case, spaces, and `_` for `-`.
macro_rules! names {
    ($type:ident, $expected:literal, $($variant:ident $name:literal),* $(; $counted:ident $prefix:literal)?) => {
        impl FromStr for $type {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                let name = text.split_whitespace().collect::<String>().to_lowercase().replace('_', "-");
                $(if let Some(Ok(count)) = name.strip_prefix($prefix).map(str::parse) {
                    return Ok(Self::$counted(count));
                })?
                match name.as_str() {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(concat!("expected ", $expected).into()),
                }
            }
        }

        impl Display for $type {
            fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$variant => out.write_str($name),)*
                    $(Self::$counted(count) => write!(out, "{}{count}", $prefix),)?
                }
            }
        }
    };
}

names!(StateSaving, "auto, undo-log, aimd, or every:N with a whole N of 1 or more", Auto "auto", UndoLog "undo-log", Aimd "aimd"; Every "every:");
names!(Rollback, "precise, approximate or autonomic", Precise "precise", Approximate "approximate", Autonomic "autonomic");
names!(StragglerCheck, "auto, off, difference or substate", Auto "auto", Off "off", Difference "difference", Substate "substate");
names!(Balance, "auto or off", Auto "auto", Off "off");
names!(EventSets, "auto, per-worker or per-region", Auto "auto", PerWorker "per-worker", PerRegion "per-region");
