//! Opening a file as a plugin's shared library, without trusting that the file is one.

use std::env::consts::ARCH;
use std::path::Path;

use object::{BinaryFormat, Object, ObjectSection, ObjectSegment, ObjectSymbol, SectionKind};
use warphost_sdk::abi::{ENTRY_PREFIX, Entry};

use super::copy::Loadable;
use super::{dynamic, trial};

/// Code never has a page of zeros, but a file that a linker or a crash left unfinished does.
const PAGE_BYTES: usize = 4096;

/// Returns a file's bytes and its entry symbols, or why the file is no plugin.
///
/// Nothing is loaded: the system's loader dies of SIGBUS on a truncated library, and runs the constructors of any
/// library that it is given.
pub(super) fn inspect(path: &Path) -> Result<(Vec<u8>, Vec<String>), String> {
    if !std::fs::metadata(path).map_err(describe)?.is_file() {
        return Err("it is not a file".into());
    }
    let bytes = std::fs::read(path).map_err(describe)?;
    let file = match object::File::parse(bytes.as_slice()) {
        Ok(file) => file,
        Err(_) if bytes.is_empty() => return Err("it is empty".into()),
        Err(_) if object::FileKind::parse(bytes.as_slice()).is_ok() => return Err("it is truncated or damaged".into()),
        Err(_) => return Err("it is not a shared library".into()),
    };
    if file.segments().any(|segment| segment.data().is_err()) {
        return Err("it is truncated".into());
    }
    let mut code =
        file.sections().filter(|section| section.kind() == SectionKind::Text).filter_map(|code| code.data().ok());
    if code.any(|code| code.chunks_exact(PAGE_BYTES / 2).any(|half| half.iter().all(|&byte| byte == 0))) {
        return Err("it is damaged: part of its code is zeros".into());
    }
    let architecture = format!("{:?}", file.architecture()).to_lowercase();
    if ["x86_64", "aarch64"].contains(&ARCH) && architecture != ARCH {
        return Err(format!("it was built for {architecture}, and this machine is {ARCH}"));
    }
    let symbols = if file.format() == BinaryFormat::Elf { file.dynamic_symbols() } else { file.symbols() };
    let names = symbols.filter(|symbol| symbol.is_definition()).filter_map(|symbol| symbol.name().ok());
    // Mach-O puts an underscore before every name.
    let names = names.map(|name| name.trim_start_matches('_')).filter(|name| name.starts_with(ENTRY_PREFIX));
    let symbols: Vec<String> = names.map(str::to_owned).collect();
    if symbols.is_empty() {
        return Err("it is not a warphost plugin: it has no export_model! or export_sync!".into());
    }
    Ok((bytes, symbols))
}

fn describe(error: std::io::Error) -> String {
    if error.kind() == std::io::ErrorKind::NotFound { "there is no such file".into() } else { error.to_string() }
}

/// Loads the plugin at `path` for good, from what [`inspect`] returned. It is never unloaded, since its code can still
/// be running or be registered somewhere.
pub(super) fn load(path: &Path, bytes: &[u8], symbols: Vec<String>) -> Result<&'static Entry, String> {
    let file = Loadable::new(path, bytes);
    trial::load_in_child(file.path())?;
    let entry = open(file.path(), symbols);
    file.settle();
    entry
}

/// Has the system load a library, and returns the entry of the one plugin in it that no other there builds on.
pub(super) fn open(copy: &Path, symbols: Vec<String>) -> Result<&'static Entry, String> {
    let entries = dynamic::entries(copy, &symbols)?;
    let is_part = |entry: &&Entry| entries.iter().flat_map(|other| other.builds_on).any(|part| part.name == entry.name);
    match entries.iter().copied().filter(|entry| !is_part(entry)).collect::<Vec<_>>()[..] {
        [entry] => Ok(entry),
        _ => Err("it holds several plugins; the one that it is must list the others in `builds_on`".into()),
    }
}
