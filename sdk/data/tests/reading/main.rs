//! Files as people save them, read through the public API.

mod bytes;
mod columns;
mod formats;
mod labels;
mod layout;

use warphost_data::{Error, Network};

/// The pairs that most fixtures hold.
const NUMBERS: &str = "1-2 1-10 2-3";
const NAMES: &str = "Ann-Bob Ann-Cy Bob-Di";

fn read_named(name: &str, bytes: impl AsRef<[u8]>, columns: Option<&str>) -> Result<Network, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    Network::read(&path, columns)
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Network {
    read_named("net.txt", bytes, None).unwrap()
}

/// Every pair by its labels, in the order of the nodes.
fn pairs(network: &Network) -> String {
    let later = |a| network.neighbours(a).iter().filter(move |&&b| b > a).map(move |&b| (a, b));
    let pairs = (0..network.nodes()).flat_map(later).map(|(a, b)| format!("{}-{}", network.label(a), network.label(b)));
    pairs.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_all_read_as(expected: &str, files: &[&str]) {
    for file in files {
        let found = read_named("net.txt", file, None).map(|network| pairs(&network)).map_err(|error| error.to_string());
        assert_eq!(found.as_deref(), Ok(expected), "{file:?}");
    }
}

#[track_caller]
fn assert_noted(network: &Network, phrase: &str) {
    assert!(network.notes().iter().any(|note| note.contains(phrase)), "no {phrase:?} in {:?}", network.notes());
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, columns: Option<&str>, line: Option<usize>, phrase: &str) {
    let error = read_named("net.txt", bytes, columns).expect_err(phrase);
    let message = error.to_string();
    assert!(message.contains("net.txt") && message.contains(phrase), "no {phrase:?} in {message:?}");
    assert!(!message.contains('\n'), "{message:?}");
    assert_eq!(error.line(), line, "{message}");
}

/// Rows that link 1 to 2, 2 to 3, and so on.
fn chain(rows: u32, delimiter: char) -> String {
    (1..=rows).map(|node| format!("{node}{delimiter}{}\n", node + 1)).collect()
}
