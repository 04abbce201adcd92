//! The product as its users meet it.

mod command_line;
mod configs;
mod failures;
mod harness;
mod memory;
mod models;
mod one_answer;
mod plugins;
#[path = "../support/mod.rs"]
mod support;
