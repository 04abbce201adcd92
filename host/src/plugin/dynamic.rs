//! The calls into the system's dynamic loader.

use std::path::Path;

use warphost_sdk::abi::{ENTRY_MAGIC, ENTRY_PREFIX, Entry};

/// Loads a library, never to unload it, and returns the plugin entries that it exports under these symbols.
///
/// The host trusts a plugin as it trusts its own code: to load safely, and to export nothing but entries, of this
/// version of the interface or of another, under names that start with [`ENTRY_PREFIX`]. Other symbols are ignored.
pub(super) fn entries(file: &Path, symbols: &[String]) -> Result<Vec<&'static Entry>, String> {
    let refusal = |error: libloading::Error| {
        let cause = std::error::Error::source(&error).map_or_else(|| error.to_string(), ToString::to_string);
        let is_unmapped = cause.contains("failed to map segment");
        let hint =
            if is_unmapped { "; is it on a file system that is mounted noexec, or is memory short?" } else { "" };
        format!("the system cannot load it: {}{hint}", cause.replace(&format!("{}: ", file.display()), ""))
    };
    // SAFETY: loading runs the library's constructors, and a plugin is native code that the user chose to run.
    let library = Box::leak(Box::new(unsafe { libloading::Library::new(file.as_os_str()) }.map_err(refusal)?));
    let mut entries = Vec::new();
    for symbol in symbols.iter().filter(|symbol| symbol.starts_with(ENTRY_PREFIX)) {
        // SAFETY: every version of an entry starts with its 8 bytes of magic, and the symbol is read as an `Entry` only
        // if those are this version's. The library has been leaked, so the reference is valid for ever.
        unsafe {
            let entry = *library.get::<*const Entry>(symbol.as_str()).map_err(refusal)?;
            if entry.cast::<[u8; 8]>().read() != ENTRY_MAGIC {
                return Err("it was built for another version of the plugin interface".into());
            }
            entries.push(&*entry);
        }
    }
    Ok(entries)
}
