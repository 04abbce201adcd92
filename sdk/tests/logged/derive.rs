//! The shapes of struct that the derive takes.

use warphost_sdk::prelude::*;

use crate::event;

#[derive(Debug, PartialEq, Reversible)]
pub(crate) struct Unit;

#[derive(Debug, PartialEq, Reversible)]
struct Pair(u8, LoggedVec<u8>);

/// A struct that is more visible than the types of its fields.
#[derive(Debug, PartialEq, Reversible)]
pub(crate) struct Outer<T, S = Unit, const N: usize = 2>
where
    T: Ord,
{
    r#type: [T; N],
    keys: LoggedMap<T, String>,
    pair: Pair,
    inner: S,
}

#[derive(Reversible)]
struct Plain<T>(T, Vec<T>);

#[test]
fn a_struct_logs_if_a_field_does() {
    assert_eq!([Unit::LOGS, Plain::<u8>::LOGS, Pair::LOGS, Outer::<u8>::LOGS], [false, false, true, true]);
}

#[test]
fn nested_structs_are_restored_field_by_field() {
    let pair = || Pair(1, [2, 3].into());
    let mut outer = Outer { r#type: [4, 5], keys: [(6, "six".to_owned())].into(), pair: pair(), inner: pair() };
    let before = outer.duplicate();
    let saved = event(&mut outer, |outer| {
        (outer.r#type[0], outer.pair.0, outer.inner.1[1]) = (0, 0, 0);
        outer.keys.entry(6).or_default().push('!');
        std::mem::swap(&mut outer.pair, &mut outer.inner);
    });
    assert_ne!(outer, before);
    outer.restore(saved);
    assert_eq!(outer, before);
}
