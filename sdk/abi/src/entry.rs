//! The frozen core: the exported symbol, and how tables are found and checked.

use std::fmt;

use abi_stable::StableAbi;
use abi_stable::abi_stability::abi_checking::check_layout_compatibility;
use abi_stable::std_types::{ROption, RSlice, RStr};
use abi_stable::type_layout::TypeLayout;

/// A plugin's [`Entry`] is the data symbol with this prefix and then its crate's name, so that several plugins can be
/// linked into one executable.
pub const ENTRY_PREFIX: &str = "warphost_plugin_";

/// The first field of every [`Entry`]. Its last byte is the version of this core.
pub const ENTRY_MAGIC: [u8; 8] = *b"warphst\x01";

/// What a plugin exports.
#[repr(C)]
pub struct Entry {
    /// [`ENTRY_MAGIC`]. The host reads no other field unless this one matches.
    pub magic: [u8; 8],
    /// The plugin's name.
    pub name: RStr<'static>,
    /// Other plugins that are linked into this one, and so exported from the same file.
    pub builds_on: RSlice<'static, &'static Entry>,
    /// The names of the host's tables that the plugin cannot do without. A host that lacks one refuses the plugin.
    pub requires: RSlice<'static, RStr<'static>>,
    /// The plugin's tables.
    pub extensions: Extensions,
}

/// The address of an object that the other side of the interface owns. Only that side's functions may look into it.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Handle(pub *mut ());

/// A table of functions that is known by name.
pub trait Extension: StableAbi + Sync + 'static {
    /// The name with its version, such as `warphost.model/1`.
    const NAME: &'static str;
}

/// A table of functions of any type, with a description of its layout for the other side to check.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Table {
    layout: &'static TypeLayout,
    functions: *const (),
}

impl Table {
    /// Wraps `table` if `name` is that table's name. A side answers a look-up by offering each of its tables in turn.
    pub fn offer<T: Extension>(name: RStr<'_>, table: &'static T) -> Option<Self> {
        (name.as_str() == T::NAME).then(|| Self { layout: T::LAYOUT, functions: std::ptr::from_ref(table).cast() })
    }
}

/// The function that looks up one side's tables by name. Any thread may call it at any time.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy)]
pub struct Extensions(pub extern "C" fn(name: RStr<'_>) -> ROption<Table>);

impl Extensions {
    /// Whether the other side has a table of this name.
    pub fn has(self, name: RStr<'_>) -> bool {
        (self.0)(name).is_some()
    }

    /// The other side's table `T`, or `None` if it has none of that name.
    pub fn get<T: Extension>(self) -> Result<Option<&'static T>, Mismatch> {
        let Some(table) = (self.0)(T::NAME.into()).into_option() else { return Ok(None) };
        check_layout_compatibility(T::LAYOUT, table.layout).map_err(|_| Mismatch(T::NAME))?;
        // SAFETY: `offer` made the pointer from a static table, whose layout is that of `T`.
        Ok(Some(unsafe { &*table.functions.cast::<T>() }))
    }
}

/// The two sides disagree about the layout of the named table.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch(pub &'static str);

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "its table {} has another layout than the host's; rebuild it with this host's SDK", self.0)
    }
}

impl std::error::Error for Mismatch {}
