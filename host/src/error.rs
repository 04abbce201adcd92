//! What the user is told when something is wrong.

use crate::kernel::Failure;

/// Why a command did not succeed. Its message is one line that names the cause.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// Bad usage, configuration, input or plugin: nothing was run.
    #[error("{0}")]
    Input(String),
    /// The run itself failed.
    #[error("{0}")]
    Run(String),
}

impl Error {
    /// The exit status that goes with it.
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

/// Ends a message about an unknown name: with the nearest known one if it is a near miss, or else with all of them.
pub(crate) fn hint<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let plain = |name: &str| name.to_lowercase().replace('-', "_");
    let likeness = |name: &str| {
        let (unknown, name) = (plain(unknown), plain(name));
        let is_part = unknown.len() >= 4 && name.starts_with(&unknown);
        strsim::normalized_damerau_levenshtein(&unknown, &name).max(if is_part { 0.6 } else { 0.0 })
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.6 => format!("did you mean {nearest}?"),
        Some(_) => format!("there are: {}", known.join(", ")),
        None => "there are none".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::hint;

    #[test]
    fn only_a_near_miss_is_suggested() {
        let known = ["agents", "regions", "migration_rate"];
        assert_eq!(hint("agnets", known), "did you mean agents?");
        assert_eq!(hint("Migration", known), "did you mean migration_rate?");
        assert_eq!(hint("colour", known), "there are: agents, regions, migration_rate");
        assert_eq!(hint("colour", []), "there are none");
    }
}
