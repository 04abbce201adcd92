//! Executing one claimed event at a time, as the workers of a pool do.

mod claim;
mod queued;
mod split;
mod tentative;

pub(crate) use claim::Claim;
pub(crate) use split::has_surely_retracted;
pub(crate) use tentative::Tentative;
