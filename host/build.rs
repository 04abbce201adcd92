//! Lists the SDK's files, for the executable to carry into new crates.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn sources(directory: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() && !(path.ends_with("tests") || path.ends_with("target")) {
            sources(&path, found)?;
        } else if path.ends_with("Cargo.toml") || path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../sdk");
    let root = fs::canonicalize("..")?;
    let mut files = Vec::new();
    sources(&root.join("sdk"), &mut files)?;
    files.sort();
    let entries =
        files.iter().map(|path| format!("({:?}, include_str!({path:?})),", path.strip_prefix(&root).unwrap_or(path)));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    fs::write(out.join("sdk_files.rs"), format!("&[{}]", entries.collect::<String>()))
}
