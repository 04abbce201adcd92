//! The structure of a type, found by watching what it asks a deserializer for.
//!
//! A schema has the names of fields and variants, since swapping two of them changes what bytes mean. It has no names
//! of types, so types can be renamed freely. Each field and variant is probed on its own. Only in a map or a tuple can
//! a part that rejects made-up values hide the parts after it, and then the name of the whole type stands in for the
//! hidden parts.

mod probe;

use probe::{Found, Probe};
use serde::de::DeserializeOwned;

use crate::panics;

/// The schema of `T`, such as `{age: u8, health: <Well, Ill f64>, friends: [u32]}`.
pub(super) fn of<T: DeserializeOwned>() -> String {
    let probe = |path: &[usize]| {
        let mut found = None;
        // A probe always ends in an error, and a type may also panic on what it is given.
        let _ = panics::attempt(|| Ok(T::deserialize(Probe::along(path, &mut found)).is_ok()));
        found
    };
    describe(&probe, &mut Vec::new(), &mut Vec::new())
}

fn describe(probe: &dyn Fn(&[usize]) -> Option<Found>, path: &mut Vec<usize>, outer: &mut Vec<&'static str>) -> String {
    let Some(Found { identity, open, labels, close }) = probe(path) else {
        return format!("?{}", outer.last().unwrap_or(&""));
    };
    if let Some(levels) = outer.iter().rev().position(|outer| *outer == identity && !identity.is_empty()) {
        // The type is recursive, so refer to the enclosing level where it began.
        return format!("^{levels}");
    }
    outer.push(identity);
    let mut parts = Vec::new();
    for (index, label) in labels.iter().enumerate() {
        path.push(index);
        parts.push(format!("{label} {}", describe(probe, path, outer)).trim().to_owned());
        path.pop();
    }
    outer.pop();
    format!("{open}{}{close}", parts.join(", "))
}

#[cfg(test)]
#[expect(dead_code, reason = "the types are only looked at")]
mod tests {
    use std::collections::BTreeMap;
    use std::num::NonZeroU8;

    use serde::Deserialize;

    use super::of;

    #[derive(Deserialize)]
    struct Id(u32);

    #[derive(Deserialize)]
    enum Tree {
        Leaf,
        Fork(Box<Tree>, Box<Tree>),
        Bush { twigs: Vec<Tree>, id: Id },
        Tagged(String),
    }

    #[derive(Deserialize)]
    #[serde(try_from = "u8")]
    struct Fussy;

    impl TryFrom<u8> for Fussy {
        type Error = &'static str;

        fn try_from(_: u8) -> Result<Self, Self::Error> {
            Err("no")
        }
    }

    #[derive(Deserialize)]
    struct State {
        fussy: Fussy,
        pair: (NonZeroU8, Option<f64>),
        grid: [[bool; 32]; 3],
        map: BTreeMap<String, (Tree, i8)>,
        #[serde(skip)]
        cache: u64,
    }

    #[test]
    fn what_cannot_be_read_back_is_marked() {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Untagged {
            Number(u8),
        }
        assert_eq!(of::<Option<Untagged>>(), "option(!any)");
    }

    #[test]
    fn a_hidden_part_still_counts() {
        assert_ne!(of::<(Fussy, u32)>(), of::<(Fussy, i32)>());
    }

    #[test]
    fn every_part_is_named() {
        let tree = "<Leaf, Fork (^1, ^1), Bush {twigs: [^2], id: u32}, Tagged text>";
        assert_eq!(of::<Tree>(), tree);
        let map = format!("map(text, ({tree}, i8))");
        assert_eq!(of::<State>(), format!("{{fussy: u8, pair: (u8, option(f64)), grid: [[bool; 32]; 3], map: {map}}}"));
    }
}
