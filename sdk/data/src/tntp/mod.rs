//! The files of the Transportation Networks collection: a road [`Net`], its [`Trips`] and its [`Nodes`].
//!
//! Spacing, letter case, closing semicolons and extra columns may vary, and any of the metadata may be missing. The
//! files do not state their units, so the numbers are given as they are written.
//!
//! ```
//! use warphost_data::tntp::Net;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("town_net.tntp");
//! std::fs::write(&path, "<FIRST THRU NODE> 2\n<END OF METADATA>\n1 2 9999 0 0 ;\n2 3 1800 450 0.5 ;\n")?;
//! let net = Net::read(&path)?;
//!
//! assert_eq!((net.first_thru_node, net.links[1].to, net.links[1].length), (2, 3, 450.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod net;
mod nodes;
mod sections;
mod trips;

pub use net::{Link, Net};
pub use nodes::{Node, Nodes};
pub use trips::{Flow, Trips};
