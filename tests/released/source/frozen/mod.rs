//! Uses of every public item of the first release. They are only compiled, and never called.
//!
//! Each item has a module. In it, a function is called through one with its released signature, `literal` and
//! `variants` spell out all fields and variants, and a trait `Is…` has the type's traits as its supertraits. A trait is
//! implemented with its `Required` items, and again `Complete`.

mod abi_items;
mod data_items;
mod host_items;
mod model;
mod sdk_items;

use warphost as host;
use warphost_data as data;
use warphost_sdk as sdk;

/// Stands for a value of any type.
const fn any<T>() -> T {
    unreachable!()
}
