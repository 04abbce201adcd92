//! Finding and loading plugins.

use object::{Object, ObjectSection};
use serde_json::json;

use crate::harness::{Folder, library};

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
        folder.install(path, "phold");
        assert!(origin("").ends_with(&format!("/{path})")), "{path}");
    }
    folder.install("first/libphold.so", "phold");
    assert!(origin("--plugin-dir first --plugin-dir plugins").ends_with("/first/libphold.so)"));
    folder.fail("--model ./phold.so", 2, &["./phold.so", "no such file"]);
    folder.fail("--model phold --plugin-dir absent", 2, &["absent"]);
}

#[test]
fn a_library_is_the_plugin_that_builds_on_the_others_in_it() {
    let folder = Folder::new();
    folder.install("plugins/mine.so", "hybrid");
    assert_eq!(folder.run("--model phold --until 1 --sync mine")["sync"], "hybrid");
    assert!(folder.call("--model phold --until 1 --sync timewarp", 0).1.contains("timewarp (bundled)"));
}

#[test]
fn a_file_that_is_no_plugin_is_listed_and_refused_in_one_line() {
    let folder = Folder::new();
    let whole = std::fs::read(library("phold")).unwrap();
    let foreign = std::fs::read("/bin/sh").unwrap();
    let (mut hollow, mut alien) = (whole.clone(), whole.clone());
    let code = object::File::parse(&whole[..]).unwrap().section_by_name(".text").unwrap().file_range().unwrap();
    hollow[(code.0 + code.1 / 2) as usize..][..4096].fill(0);
    // The machine, in an ELF header: RISC-V.
    alien[18] = 243;
    folder.install("plugins/good.so", "phold");
    for (content, reason) in [
        (&whole[..whole.len() / 20], "truncated"),
        (&whole[..whole.len() - 1], "truncated"),
        (b"", "empty"),
        (b"hello\n", "not a shared library"),
        (&foreign, "not a warphost plugin"),
        (&hollow, "damaged"),
        (&alien, "built for riscv64"),
    ] {
        folder.write("plugins/bad.so", content);
        assert_eq!(folder.fail("--model bad", 2, &["bad.so", reason]).lines().count(), 1);
        let listing = folder.call("list", 0).0;
        assert!(listing.lines().any(|line| line.contains("bad.so") && line.contains(reason)), "{listing}");
        assert!(listing.lines().any(|line| line.starts_with("model") && line.ends_with("good.so")), "{listing}");
    }
    folder.write("plugins/phold.so", "hello");
    assert!(folder.call("--model phold --until 1", 0).1.contains("good.so"));
    folder.fail("--model phold.so", 2, &["phold.so", "not a shared library"]);
}

#[test]
fn the_list_says_which_plugin_a_name_leads_to() {
    let folder = Folder::new();
    folder.install("mine/renamed.so", "timewarp");
    let listing = folder.run("list --plugin-dir mine --plugin-dir mine");
    let named =
        |name: &str| listing.as_array().unwrap().iter().filter(|entry| entry["name"] == name).collect::<Vec<_>>();
    let [file, bundled] = named("timewarp")[..] else { panic!("{listing}") };
    assert!(file["path"].as_str().unwrap().ends_with("mine/renamed.so") && file["hidden_by"].is_null());
    assert_eq!(
        (&bundled["hidden_by"], &bundled["path"], &bundled["kind"]),
        (&file["path"], &json!(null), &json!("sync"))
    );
    assert!(named("sirs")[0]["hidden_by"].is_null());
}

#[test]
fn a_description_has_the_parameters_counters_and_tables() {
    let folder = Folder::new();
    let description = folder.run("describe @faulty-model");
    let entities = json!({"name": "entities", "type": "integer", "default": 4, "min": 4, "max": null, "doc": "How many entities there are.",
        "required": false, "syntax": null});
    assert_eq!(description["params"][3], entities);
    assert_eq!(
        (&description["counters"][0]["name"], &description["tables"][0]["columns"][1]["name"]),
        (&json!("ticks"), &json!("label"))
    );
    let readable = folder.call("describe sirs", 0).0;
    assert!(
        ["infected_share = 0.05", "real, 0.0 to 1.0", "Agents that are immune."]
            .iter()
            .all(|part| readable.contains(part)),
        "{readable}"
    );
    assert!(folder.call("describe hybrid", 0).0.contains("racers"));
}
