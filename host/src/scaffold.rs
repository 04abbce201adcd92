//! Starting the crate of a new plugin. The crate gets its own copy of the SDK, so it needs neither a checkout nor this
//! host to build.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::Error;
use crate::plugin::Role;

/// Each of the SDK's files, with its path in a new crate.
const SDK: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sdk_files.rs"));

/// The names that a new crate cannot have, since Rust or Cargo reserves them or the crate depends on them.
const TAKEN: [&str; 11] =
    ["alloc", "core", "crate", "proc_macro", "self", "serde", "std", "super", "test", "build", "deps"];

fn check_name(name: &str) -> Result<(), &'static str> {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || "_-".contains(character);
    let plain = name.replace('-', "_");
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || !name.chars().all(is_plain) {
        Err("a name starts with a letter, and has only letters, digits, - and _")
    } else if TAKEN.contains(&plain.as_str())
        || ["warphost_sdk", "warphost_abi", "warphost_data", "warphost_derive"].contains(&plain.as_str())
    {
        Err("that name is taken by Rust or by the SDK")
    } else {
        Ok(())
    }
}

/// The flag that takes a plugin of this role, and the arguments that run the plugin whose library is at `library`.
fn usage(role: Role, library: &str) -> (&'static str, String) {
    match role {
        Role::Model => ("--model", format!("--model {library}")),
        Role::Synchronizer => ("--sync", format!("--model phold --until 1000 --sync {library}")),
    }
}

/// The commands that build, run and check a new crate, from inside the crate's directory.
pub fn commands(role: Role, name: &str) -> String {
    let file = format!("{}{}{}", std::env::consts::DLL_PREFIX, name.replace('-', "_"), std::env::consts::DLL_SUFFIX);
    let (flag, run) = usage(role, &format!("target/release/{file}"));
    format!("cargo build --release\nhost {run}\nhost verify {flag} target/release/{file}\ncargo test")
}

/// Every file of a new crate, as its path in the crate and its text.
fn files(role: Role, name: &str) -> Vec<(&'static str, String)> {
    let (source, serde, until) = match role {
        Role::Model => (
            include_str!("../templates/model/src/lib.rs"),
            "serde = { version = \"1\", features = [\"derive\"] }\n",
            " --until 20",
        ),
        Role::Synchronizer => (include_str!("../templates/sync/src/lib.rs"), "", ""),
    };
    let fill = |template: &str| {
        let arguments = format!("verify {} {{plugin}}{until}", usage(role, "").0);
        let blanks = [
            ("@name@", name),
            ("@role@", &role.to_string()),
            ("@serde@\n", serde),
            ("@verify@", &arguments),
            ("@commands@", &commands(role, name)),
        ];
        blanks.iter().fold(template.to_owned(), |text, (blank, value)| text.replace(blank, value))
    };
    let host = toml::Value::from(std::env::current_exe().unwrap_or_default().to_string_lossy().as_ref());
    let own = [
        ("Cargo.toml", fill(include_str!("../templates/Cargo.toml.in"))),
        ("README.md", fill(include_str!("../templates/README.md.in"))),
        ("tests/contract.rs", fill(include_str!("../templates/contract.rs.in"))),
        ("src/lib.rs", source.into()),
        // The host's lock file gives the SDK the dependencies that it was tested with. Cargo drops the other entries.
        ("Cargo.lock", include_str!("../../Cargo.lock").into()),
        (".gitignore", "/target\n".into()),
        (
            ".cargo/config.toml",
            format!(
                "# The host that the tests use. Where it is missing, they look on the PATH.\n[env]\nWARPHOST_HOST = {host}\n"
            ),
        ),
        ("sdk/LICENSE-MIT", include_str!("../../LICENSE-MIT").into()),
        ("sdk/LICENSE-APACHE", include_str!("../../LICENSE-APACHE").into()),
    ];
    let formula =
        (role == Role::Model).then(|| ("tests/formula.rs", include_str!("../templates/formula.rs.in").into()));
    own.into_iter().chain(formula).chain(SDK.iter().map(|&(path, text)| (path, text.into()))).collect()
}

/// Makes a crate in a directory that is new or empty, and returns the crate's name, which is the directory's.
pub fn create(role: Role, directory: &Path) -> Result<String, Error> {
    let refusal = |reason: &str| Error::Input(format!("cannot make a {role} in {}: {reason}", directory.display()));
    let name = directory.file_name().unwrap_or_default().to_string_lossy().into_owned();
    check_name(&name).map_err(refusal)?;
    if directory.exists() && !fs::read_dir(directory).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(refusal("it exists already"));
    }
    let write = |path: PathBuf, text: String| {
        fs::create_dir_all(path.parent().unwrap_or(directory)).and_then(|()| fs::write(path, text))
    };
    let written: io::Result<()> =
        files(role, &name).into_iter().try_for_each(|(path, text)| write(directory.join(path), text));
    written.map(|()| name).map_err(|error| refusal(&error.to_string()))
}
