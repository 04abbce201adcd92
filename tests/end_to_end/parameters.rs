//! Parameters that are enums, lists, distributions or required.

use crate::harness::{CLINIC, Folder};

#[test]
fn a_value_has_one_spelling_however_it_is_given() {
    let folder = Folder::new();
    let flags = "--set order=Last-Come --set doctors=3,1e0 --set treatment=Gamma(mean=2.0,shape=4)";
    let summary = folder.run(&format!("{CLINIC} {flags} --out out"));
    let spelled = ["order", "doctors", "treatment"].map(|name| summary["params"][name].as_str().unwrap());
    assert_eq!(spelled, ["last_come", "[3, 1]", "gamma(shape=4, mean=2)"]);
    folder.write("run.toml", "[params]\norder = 'last_come'\ndoctors = [3, 1]\ntreatment = 'gamma(shape=4, mean=2)'");
    for config in ["run.toml", "out/config.toml"] {
        assert_eq!(folder.run(&format!("{CLINIC} --config {config}"))["digest"], summary["digest"]);
    }
    assert_ne!(folder.run(CLINIC)["digest"], summary["digest"]);

    folder.run(&format!(
        "sweep {CLINIC} --until 1 --vary treatment=1,uniform(min=0,max=2) --vary doctors=[1,2],3 --out sweep"
    ));
    let points: Vec<_> =
        folder.rows("sweep/runs.csv").iter().map(|row| format!("{} {}", row["treatment"], row["doctors"])).collect();
    assert_eq!(points, ["1 [1, 2]", "1 [3]", "uniform(min=0, max=2) [1, 2]", "uniform(min=0, max=2) [3]"]);
}

#[test]
fn a_mistake_is_named_before_anything_runs() {
    let folder = Folder::new();
    folder.write("empty.toml", "[params]\ndoctors = []");
    for (flags, naming) in [
        ("--set wards=", "wards is required"),
        ("--set order=random", "one of first_come, last_come, not random"),
        ("--set doctors=1,0", "doctors=1,0: each item must be at least 1"),
        ("--set doctors=1,x", "not x"),
        ("--config empty.toml", "doctors has no items"),
        ("--set treatment=gamma(mean=2)", "gamma(shape=…, mean=…)"),
    ] {
        folder.fail(&format!("{CLINIC} {flags}"), 2, &[naming]);
    }
    folder.fail(&format!("sweep {CLINIC} --vary order=first_come,lastcome --out out"), 2, &["not lastcome"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn describe_shows_what_they_take() {
    let (text, _) = Folder::new().call("describe @clinic", 0);
    for part in
        ["wards (required)", "one of first_come, last_come", "a number or a distribution", "Statistics", "level"]
    {
        assert!(text.contains(part), "{text}");
    }
}
