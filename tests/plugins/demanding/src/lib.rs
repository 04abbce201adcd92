//! PHOLD, but requiring an extension that no host has.

#![forbid(unsafe_code)]

use warphost_sdk::abi::RStr;

warphost_sdk::export_entry!(
    phold::PLUGIN.extensions,
    &[RStr::from_str("warphost.worker/1"), RStr::from_str("warphost.time-travel/1")],
    [phold]
);
