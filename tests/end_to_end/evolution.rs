//! Plugins from other versions of the SDK. `sdk/abi/tests` has the record of the layouts.

use crate::harness::Folder;

fn call(vintage: &str, line: &str) -> (Option<i32>, String) {
    let folder = Folder::new();
    folder.install("plugins/libvintage.so", "other-vintage");
    let output = folder.command(line).env("VINTAGE", vintage).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn an_extension_that_only_one_side_has_does_no_harm() {
    let wanted = Folder::new().run("--model phold --until 5");
    for vintage in ["older", "newer"] {
        let (status, output) = call(vintage, "--model vintage --until 5");
        assert!(status == Some(0) && output.contains(wanted["digest"].as_str().unwrap()), "{output}");
    }
}

#[test]
fn what_an_older_plugin_cannot_do_is_named() {
    let (status, output) = call("older", "--model vintage --out out --snapshot-every 1s");
    assert!(status == Some(2) && output.contains("built without the extension warphost.state/1"), "{output}");
    let (status, output) = call("older", "verify --model vintage --until 1");
    assert!(status == Some(0) && output.contains("saving is not checked"), "{output}");
}

#[test]
fn a_plugin_that_requires_what_the_host_lacks_is_refused_by_name() {
    let message = Folder::new().fail("--model @demanding", 2, &["requires the extension warphost.time-travel/1"]);
    assert_eq!(message.lines().count(), 1);
}

#[test]
fn an_incompatible_plugin_is_listed_and_refused_in_one_line() {
    for (vintage, reason) in [
        ("reshaped", "warphost.model/1 has another layout"),
        ("next-era", "is the host too old?"),
        ("crashing", "it crashes as it loads"),
    ] {
        let (status, output) = call(vintage, "--model vintage");
        assert!(status == Some(2) && output.lines().count() == 1 && output.contains(reason), "{output}");
        let (status, output) = call(vintage, "list");
        assert!(status == Some(0) && output.contains(reason) && output.contains("sirs"), "{output}");
    }
}
