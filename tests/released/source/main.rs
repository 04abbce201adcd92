//! Source that was written against the first release compiles against every later one.
//!
//! The files in `frozen` never change. Where one stops compiling, mend the library: an item that is renamed or moved
//! keeps its old path, with `#[doc(hidden)]`.

use xxhash_rust::xxh3::xxh3_64;

// Frozen source cannot follow new lints, deprecations or formatting rules.
#[allow(warnings, unused, deprecated, missing_docs, clippy::all, clippy::undocumented_unsafe_blocks)]
#[rustfmt::skip]
mod frozen;

/// A rename across the whole project would otherwise rewrite the frozen source too, and hide the break.
#[test]
fn the_frozen_source_is_unchanged() {
    let files = [
        include_str!("frozen/mod.rs"),
        include_str!("frozen/abi_items.rs"),
        include_str!("frozen/agent_model.rs"),
        include_str!("frozen/data_items.rs"),
        include_str!("frozen/host_items.rs"),
        include_str!("frozen/model.rs"),
        include_str!("frozen/sdk_items.rs"),
        include_str!("frozen/synchronizer.rs"),
    ];
    assert_eq!(xxh3_64(files.concat().as_bytes()), 0xf7c34c327968c918, "restore tests/released/source/frozen");
}
