//! Dynamic load balancing: measuring what each block costs, and deciding when a new plan is worth a rest.

mod balancer;
mod meter;

pub(crate) use balancer::{Balancer, WorkDone};
pub(crate) use meter::{LoadMeter, Timing, weigh};
