//! The verdicts by which `--sync auto` trusts a synchronizer from a file.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use crate::harness::Folder;

const RUN: &str = "--model phold --set entities=8 --until 1";
const SOUND: &str = "--sync-set fault=overreach";
const HANG: &str = "the synchronizer hangs: it committed nothing after time 0 in 10 seconds";

fn with_faulty_sync() -> Folder {
    let folder = Folder::new();
    folder.install("plugins/mine.so", "faulty-sync");
    folder
}

/// The one file or folder in a folder.
fn only_entry(folder: PathBuf) -> PathBuf {
    let mut entries: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(entries.len(), 1, "{entries:?}");
    entries.remove(0)
}

fn verdict_file(folder: &Folder) -> PathBuf {
    only_entry(folder.path("cache/warphost/verdicts"))
}

#[test]
fn a_verdict_holds_for_its_parameters_and_host_verify_renews_it() {
    let folder = with_faulty_sync();
    let log = folder.call(&format!("{RUN} {SOUND}"), 0).1;
    assert!(log.contains("which is new with fault=overreach") && !log.contains("leaves out"), "{log}");

    fs::write(verdict_file(&folder), HANG).unwrap();
    folder.call(&format!("verify --sync mine.so {SOUND} --threads 1"), 0);
    assert!(folder.call(&format!("{RUN} {SOUND}"), 2).1.contains(HANG));
    folder.call(&format!("verify --sync mine.so {SOUND}"), 0);
    // A default that is spelt out changes nothing.
    let log = folder.call(&format!("{RUN} {SOUND} --sync-set when=never"), 0).1;
    assert!(!log.contains("which is new") && !log.contains("leaves out"), "{log}");

    let log = folder.call(&format!("{RUN} {SOUND} --sync-set when=with-a-tiny-lookahead"), 2).1;
    assert!(log.contains("fails host verify with fault=overreach, when=with-a-tiny-lookahead"), "{log}");
}

#[test]
fn a_verdict_beside_the_file_counts_until_the_user_has_one() {
    let folder = with_faulty_sync();
    folder.call(RUN, 0);
    fs::write(verdict_file(&folder), "passed").unwrap();
    fs::rename(folder.path("cache/warphost/verdicts"), folder.path("plugins/verdicts")).unwrap();
    let log = folder.call(RUN, 0).1;
    assert!(!log.contains("which is new") && !log.contains("leaves out"), "{log}");
    folder.call("verify --sync mine.so --threads 2", 1);
    assert!(folder.call(RUN, 0).1.contains("leaves out"));
}

#[test]
fn a_breach_that_host_verify_finds_replaces_a_pass() {
    let folder = with_faulty_sync();
    folder.call(RUN, 0);
    fs::write(verdict_file(&folder), "passed").unwrap();
    assert!(!folder.call(RUN, 0).1.contains("leaves out"));
    folder.call("verify --sync mine.so --threads 2", 1);
    let log = folder.call(RUN, 0).1;
    assert!(log.contains("leaves out") && !log.contains("which is new"), "{log}");
}

#[test]
fn a_hang_is_forgotten_and_a_breach_is_not() {
    let folder = with_faulty_sync();
    let is_verified_a_day_later = || {
        let file = File::options().write(true).open(verdict_file(&folder)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(24 * 3600)).unwrap();
        folder.call(RUN, 0).1.contains("which is new")
    };
    folder.call(RUN, 0);
    assert!(!is_verified_a_day_later());
    fs::write(verdict_file(&folder), HANG).unwrap();
    assert!(is_verified_a_day_later());
}

#[test]
fn ending_the_process_does_not_pass_the_suite() {
    let log = with_faulty_sync().call(&format!("{RUN} --sync-set fault=exit"), 2).1;
    assert!(log.contains("which fails host verify with fault=exit"), "{log}");
}

#[test]
fn a_verdict_that_the_cache_does_not_take_is_kept_in_a_private_folder() {
    let folder = with_faulty_sync();
    // Not even root can make a folder under a file.
    folder.write("cache", "");
    fs::create_dir(folder.path("tmp")).unwrap();
    let log = || {
        let output = folder.command(RUN).env("TMPDIR", folder.path("tmp")).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    let [first, second] = [log(), log()];
    assert!(first.contains("which is new") && !second.contains("which is new"), "{first}{second}");
    assert!(second.contains("leaves out"), "{second}");

    let spare = only_entry(folder.path("tmp"));
    fs::write(only_entry(spare.clone()), "passed").unwrap();
    fs::set_permissions(spare, Permissions::from_mode(0o777)).unwrap();
    let third = log();
    assert!(["leaves out", "is not yours alone", "XDG_CACHE_HOME"].iter().all(|part| third.contains(part)), "{third}");
}
