//! Executing one claimed event at a time, as the workers of a pool do.

mod access;
mod claims;
mod split;
mod tentative;

pub(crate) use access::Access;
pub(crate) use claims::Claims;
