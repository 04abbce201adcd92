//! Readers for the files that users give to a model.
//!
//! A file as people really save it gives the same result as a clean one. Whatever had to be decided on the way is
//! listed in notes for the user, and whatever cannot be decided is an [`Error`] that names the file, the line and the
//! fix.
//!
//! | Layer | Job |
//! |---|---|
//! | [`Text`] | Bytes to text: gzip, encodings and line ends. |
//! | [`Network`] | A table to an undirected network, which [`Network::partition`] cuts into regions. |
//! | [`Records`] | A table to labels and numbers in named columns, with a [`Roster`] for ids shared between tables. |
//! | [`Columns`] | A table to its cells, under whichever headings it has. |
//! | [`tntp`] | Text to a road network, its trips and the places of its nodes. |
//!
//! ```
//! use warphost_data::Network;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("contacts.csv");
//! std::fs::write(&path, "day,source,target\n1,Ann,Bob\n2,Bob,\"Lee, Cy\"\n")?;
//! let network = Network::read(&path, None)?;
//!
//! let bob = network.find("Bob")?;
//! let contacts: Vec<&str> = network.neighbours(bob).iter().map(|&node| network.label(node)).collect();
//! assert_eq!(contacts, ["Ann", "Lee, Cy"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod error;
mod label;
mod network;
mod partition;
mod records;
mod table;
mod text;
pub mod tntp;
mod wording;

pub use error::{Error, ErrorKind};
pub use network::Network;
pub use records::{ColumnKind, Columns, Field, Record, Records, Roster};
pub use text::Text;
