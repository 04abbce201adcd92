//! Finding and loading plugins.

use crate::harness::{Folder, library};

fn install(folder: &Folder, path: &str, plugin: &str) {
    folder.write(path, std::fs::read(library(plugin)).unwrap());
}

#[test]
fn directories_are_searched_in_order() {
    let folder = Folder::new();
    let origin = |line: &str| {
        let output = folder
            .command(&format!("--model phold.so --until 1 {line}"))
            .env("WARPHOST_PLUGIN_PATH", "listed")
            .output();
        String::from_utf8(output.unwrap().stderr).unwrap().lines().next().unwrap().to_owned()
    };
    assert!(origin("").ends_with("(bundled)"));
    for path in ["data/warphost/plugins/libphold.so", "plugins/phold.so", "listed/renamed.so"] {
        install(&folder, path, "phold");
        assert!(origin("").ends_with(&format!("/{path})")), "{path}");
    }
    install(&folder, "first/libphold.so", "phold");
    assert!(origin("--plugin-dir first --plugin-dir plugins").ends_with("/first/libphold.so)"));
    folder.fail("--model ./phold.so", 2, &["./phold.so", "no such file"]);
    folder.fail("--model phold --plugin-dir absent", 2, &["absent"]);
}

#[test]
fn a_library_is_the_plugin_that_builds_on_the_others_in_it() {
    let folder = Folder::new();
    install(&folder, "plugins/mine.so", "hybrid");
    assert_eq!(folder.run("--model phold --until 1 --sync mine")["sync"], "hybrid");
    assert!(folder.call("--model phold --until 1 --sync timewarp", 0).1.contains("timewarp (bundled)"));
}

#[test]
fn a_file_that_is_no_plugin_is_refused_in_one_line() {
    let folder = Folder::new();
    let whole = std::fs::read(library("phold")).unwrap();
    let foreign = std::fs::read("/bin/sh").unwrap();
    for (content, reason) in [
        (&whole[..whole.len() / 20], "truncated"),
        (b"", "empty"),
        (b"hello\n", "not a shared library"),
        (&foreign, "not a warphost plugin"),
    ] {
        folder.write("plugins/bad.so", content);
        assert_eq!(folder.fail("--model bad", 2, &["bad.so", reason]).lines().count(), 1);
    }
}
