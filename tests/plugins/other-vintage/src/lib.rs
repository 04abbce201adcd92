//! PHOLD as other versions of the SDK would export it. The variable `VINTAGE` says which.

use warphost_sdk::abi::model::{Created, ModelApi};
use warphost_sdk::abi::params::{AboutApi, Value};
use warphost_sdk::abi::pictures::PicturesApi;
use warphost_sdk::abi::state::StateApi;
use warphost_sdk::abi::{Extension, Extensions, Handle, RNone, ROption, RResult, RSlice, RStr, RString, Table};

fn original() -> &'static ModelApi {
    phold::PLUGIN.extensions.get().unwrap().unwrap()
}

/// Asks for a table that the host does not have, and does without it.
unsafe extern "C" fn create(
    host: Extensions,
    values: RSlice<'_, Value>,
    seed: u64,
    sibling: Handle,
) -> RResult<Created, RString> {
    assert!(!host.has("warphost.time-travel/1".into()) && host.has("warphost.worker/1".into()));
    // SAFETY: the arguments are the host's.
    unsafe { (original().create)(host, values, seed, sibling) }
}

extern "C" fn table(name: RStr<'_>) -> ROption<Table> {
    let own = phold::PLUGIN.extensions.0;
    match (std::env::var("VINTAGE").unwrap_or_default().as_str(), name.as_str()) {
        ("older", StateApi::NAME | PicturesApi::NAME) | ("next-era", ModelApi::NAME) => RNone,
        ("newer", ModelApi::NAME) => Table::offer(name, Box::leak(Box::new(ModelApi { create, ..*original() }))).into(),
        ("newer", "warphost.sounds/1") | ("reshaped", ModelApi::NAME) => own(AboutApi::NAME.into()),
        ("crashing", _) => std::process::abort(),
        _ => own(name),
    }
}

warphost_sdk::export_entry!(Extensions(table), &[], [phold]);
