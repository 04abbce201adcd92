//! Dynamic load balancing: measuring what each block costs, and deciding when a new plan is worth a rest.

mod balancer;
mod meter;

pub(crate) use balancer::{Balancer, Work};
pub(crate) use meter::{Meter, Timing, weigh};
