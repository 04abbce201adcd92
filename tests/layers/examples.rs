//! Tiny crates that show that each rule catches its kind of violation, and lets sound code pass.

use crate::rules::Crate;

const TWO_LAYERS: &str = "//! | Layer | Job |\n//! |---|---|\n//! | `low` | . |\n//! | [`high`] | . |\n\
                          mod high; mod low; pub use high::Top;";
const HIGH: (&str, &str) = ("high.rs", "pub struct Top; pub fn top() {} pub use crate::low::Base;");

fn example(files: &[(&str, &str)]) -> Crate {
    Crate::new(files.iter().map(|&(name, text)| (name.into(), text.into())).collect())
}

/// Asserts that there is a violation for each of the wanted texts, and no other violation.
#[track_caller]
fn assert_found(violations: Vec<String>, wanted: &[&str]) {
    let is_found = |text: &&str| violations.iter().any(|violation| violation.contains(text));
    let is_wanted = |violation: &String| wanted.iter().any(|text| violation.contains(text));
    assert!(wanted.iter().all(is_found) && violations.iter().all(is_wanted), "{violations:#?}");
}

#[test]
fn an_upward_import_is_caught_however_it_is_written() {
    for low in [
        "use crate::high::Top;",
        "use super::{high::{Top as Other}};",
        "use crate::Top;",
        "use crate::*; fn f(_: Vec<Top>) {}",
        "pub use crate::high::Top;",
        "fn f() { use crate::high; high::top() }",
        "fn f() { super::high::top() }",
        "fn f() { println!(\"{:?}\", [crate::Top]) }",
        "fn f() { vec![Base { ..crate::high::top() }] }",
        "mod inner { pub struct Base; } pub use inner::Base; fn f(_: crate::high::Base) {}",
    ] {
        let violations = example(&[("lib.rs", TWO_LAYERS), HIGH, ("low.rs", low)]).layer_violations(&[]);
        assert_found(violations, &["from high.rs, but lib.rs puts `high` above `low`"]);
    }
}

#[test]
fn tests_docs_and_other_crates_are_no_imports() {
    let low = "/// See [`crate::high::Top`].\npub struct Base; use std::high::Top; fn f(high: u8) -> u8 { high }\n\
               impl Base { #[cfg(test)] fn g(_: crate::Top) {} }\n\
               /// Tests.\n#[cfg(test)] mod tests { use crate::high::Top; }";
    assert_found(example(&[("lib.rs", TWO_LAYERS), HIGH, ("low.rs", low)]).layer_violations(&[]), &[]);
}

#[test]
fn a_folder_of_layers_has_a_true_table_and_no_loose_file() {
    let nested = example(&[
        ("lib.rs", "mod kernel;"),
        ("kernel/mod.rs", "//! | `a` | . |\n//! | `b` | . |\n//! | `gone` | . |\nmod a; mod b; mod c; pub use b::B;"),
        ("kernel/a/mod.rs", "use crate::kernel::B;"),
        ("kernel/b.rs", "pub struct B;"),
        ("kernel/c/mod.rs", ""),
    ]);
    let upward = "kernel/a/mod.rs imports `crate::kernel::B` from kernel/b.rs";
    assert_found(nested.layer_violations(&["kernel"]), &[upward, "lacks the module `c`", "has `gone`"]);
    assert_found(nested.loose_files("kernel"), &["kernel/b.rs is in no layer"]);
}

#[test]
fn a_cycle_of_three_files_is_caught() {
    let ring = example(&[
        ("lib.rs", "mod a; mod b; mod c; pub use c::C;"),
        ("a.rs", "pub struct A(crate::b::B);"),
        ("b.rs", "pub struct B(crate::C);"),
        ("c.rs", "use crate::a::A; pub struct C;"),
    ]);
    assert_found(ring.file_cycles(), &["a cycle of a.rs, b.rs, c.rs"]);
    assert_found(ring.sibling_cycles(), &["a cycle of a, b, c"]);
}

#[test]
fn a_parent_that_uses_its_child_can_be_in_a_cycle_of_files_but_not_of_siblings() {
    let with_parent = |parent| example(&[("lib.rs", parent), ("child.rs", "pub struct Child(super::Parent);")]);
    assert_found(with_parent("mod child; pub use child::Child; pub struct Parent;").file_cycles(), &[]);
    let mutual = with_parent("mod child; pub use child::Child; pub struct Parent(Box<Child>);");
    assert_found(mutual.file_cycles(), &["a cycle of child.rs, lib.rs"]);
    assert_found(mutual.sibling_cycles(), &[]);
}

#[test]
fn siblings_form_a_cycle_through_their_descendants() {
    let crossed = example(&[
        ("lib.rs", "mod a; mod b;"),
        ("a/mod.rs", "mod inner; pub struct A;"),
        ("a/inner.rs", "use crate::b::B;"),
        ("b.rs", "pub struct B(crate::a::A);"),
    ]);
    assert_found(crossed.sibling_cycles(), &["a/inner.rs imports `crate::b::B` from b.rs"]);
    assert_found(crossed.file_cycles(), &[]);
}

#[test]
fn unsafe_is_caught_outside_the_list() {
    let mixed = example(&[
        ("lib.rs", "#![deny(unsafe_code)]\n#[allow(unsafe_code)] mod listed; mod a; mod b; mod c; mod safe;"),
        ("listed/mod.rs", "mod child; fn f() { unsafe {} }"),
        ("listed/child.rs", ""),
        ("a.rs", "fn f() { assert!(unsafe { g() }) }"),
        ("b.rs", "#![allow(unsafe_code)]"),
        ("c.rs", "#[expect(dead_code, unsafe_code)] fn f() {}"),
        ("safe.rs", "/// Not unsafe.\nconst WORD: &str = \"unsafe\";"),
    ]);
    let wanted = ["listed/child.rs allows", "a.rs uses", "b.rs allows", "c.rs allows", "safe.rs has no `unsafe`"];
    assert_found(mixed.unsafe_violations(&["listed/mod.rs", "safe.rs"]), &wanted);
    assert_found(mixed.unsafe_violations(&["listed/", "a.rs"]), &["b.rs allows", "c.rs allows"]);
    assert_found(example(&[("lib.rs", "")]).unsafe_violations(&[]), &["lacks #![deny(unsafe_code)]"]);
}
