//! `host new`. `tests/installation.sh` builds what it makes.

use crate::harness::Folder;

#[test]
fn a_new_crate_has_its_own_sdk() {
    let folder = Folder::new();
    assert!(folder.call("new sync my-sync", 0).0.contains("verify --sync target/release/libmy_sync.so"));
    let manifest: toml::Table = folder.read("my-sync/Cargo.toml").parse().unwrap();
    assert_eq!(manifest["package"]["name"].as_str(), Some("my-sync"));
    assert_eq!(manifest["dependencies"]["warphost-sdk"]["path"].as_str(), Some("sdk"));
    assert_eq!(folder.read("my-sync/sdk/abi/src/entry.rs"), include_str!("../../sdk/abi/src/entry.rs"));
    for part in ["", "abi", "data", "derive"] {
        let manifest = folder.read(&format!("my-sync/sdk/{part}/Cargo.toml"));
        assert!(!manifest.contains("workspace = true"), "{manifest}");
    }
}

#[test]
fn a_bad_name_is_refused_and_nothing_is_overwritten() {
    let folder = Folder::new();
    folder.write("mine/src/lib.rs", "precious");
    folder.fail("new model mine", 2, &["mine", "exists"]);
    assert_eq!(folder.read("mine/src/lib.rs"), "precious");
    folder.fail("new model 9lives", 2, &["9lives", "letter"]);
    folder.fail("new model mine.so", 2, &["mine.so", "letter"]);
    folder.fail("new model serde", 2, &["serde", "taken"]);
    folder.fail("new widget other", 2, &["model", "sync"]);
}
