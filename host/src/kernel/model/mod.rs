//! A model plugin as the kernel sees it: an instance, and the shape that its saved states have to fit.

#[allow(unsafe_code)]
mod instance;
mod shape;

pub(crate) use instance::{EarlierParams, StateFormat};
pub use instance::{Model, ModelTables};
pub use shape::Shape;
