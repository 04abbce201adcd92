//! Every public item of `warphost-data` in the first release. Generated from its rustdoc JSON, and frozen.

const _: () = {
    use crate::frozen::data::{Error, ErrorKind, Field, Network, Record, Records, Roster, Text, tntp};
};
const _: () = {
    use crate::frozen::data::tntp::{Flow, Link, Net, Node, Nodes, Trips};
};

mod error {
    use crate::frozen::*;
    fn path<'s>(this: &'s data::Error) -> &'s std::path::Path { <data::Error>::path(this) }
    fn line(this: &data::Error) -> Option<usize> { <data::Error>::line(this) }
    fn kind<'s>(this: &'s data::Error) -> &'s data::ErrorKind { <data::Error>::kind(this) }
    trait Is0: Send + Sync + std::fmt::Debug + std::error::Error + std::fmt::Display {}
    impl Is0 for data::Error {}
}

mod error_kind {
    use crate::frozen::*;
    fn variants(this: data::ErrorKind) -> data::ErrorKind {
        match this {
            data::ErrorKind::NotFound { .. } => data::ErrorKind::NotFound { suggestion: any::<Option<String>>() },
            data::ErrorKind::Directory => data::ErrorKind::Directory,
            data::ErrorKind::Io(_) => data::ErrorKind::Io(any::<std::io::Error>()),
            data::ErrorKind::Gzip(_) => data::ErrorKind::Gzip(any::<std::io::Error>()),
            data::ErrorKind::Unsupported { .. } => data::ErrorKind::Unsupported { format: any::<&'static str>(), advice: any::<&'static str>() },
            data::ErrorKind::Empty(_) => data::ErrorKind::Empty(any::<&'static str>()),
            data::ErrorKind::Malformed(_) => data::ErrorKind::Malformed(any::<String>()),
            data::ErrorKind::AmbiguousColumns { .. } => data::ErrorKind::AmbiguousColumns { row: any::<String>(), columns: any::<usize>(), likely: any::<[usize; 2]>() },
            data::ErrorKind::BadColumns { .. } => data::ErrorKind::BadColumns { given: any::<String>(), problem: any::<String>() },
            data::ErrorKind::UnknownLabel { .. } => data::ErrorKind::UnknownLabel { label: any::<String>(), suggestion: any::<Option<String>>() },
            other => other,
        }
    }
    trait Is0: Send + Sync + std::fmt::Debug + std::error::Error + std::fmt::Display {}
    impl Is0 for data::ErrorKind {}
}

mod field {
    use crate::frozen::*;
    const fn label(names: &'static [&'static str]) -> data::Field { <data::Field>::label(names) }
    const fn number(names: &'static [&'static str], unit: &'static str) -> data::Field { <data::Field>::number(names, unit) }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug {}
    impl Is0 for data::Field {}
}

mod network {
    use crate::frozen::*;
    fn read(path: &std::path::Path, columns: Option<&str>) -> Result<data::Network, data::Error> { <data::Network>::read(path, columns) }
    fn nodes(this: &data::Network) -> u32 { <data::Network>::nodes(this) }
    fn pairs(this: &data::Network) -> u64 { <data::Network>::pairs(this) }
    fn neighbours<'s>(this: &'s data::Network, node: u32) -> &'s [u32] { <data::Network>::neighbours(this, node) }
    fn label<'s>(this: &'s data::Network, node: u32) -> &'s str { <data::Network>::label(this, node) }
    fn find(this: &data::Network, label: &str) -> Result<u32, data::Error> { <data::Network>::find(this, label) }
    fn notes<'s>(this: &'s data::Network) -> &'s [String] { <data::Network>::notes(this) }
    fn partition(this: &data::Network, regions: u32) -> Vec<u32> { <data::Network>::partition(this, regions) }
    fn pairs_inside(this: &data::Network, region_of: &[u32]) -> u64 { <data::Network>::pairs_inside(this, region_of) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for data::Network {}
}

mod record {
    use crate::frozen::*;
    fn line<'r>(this: &data::Record<'r>) -> usize { <data::Record<'r>>::line(this) }
    fn label<'r>(this: &mut data::Record<'r>, field: usize) -> Result<std::borrow::Cow<'r, str>, data::Error> { <data::Record<'r>>::label(this, field) }
    fn find<'r>(this: &data::Record<'r>, field: usize, roster: &data::Roster) -> Result<u32, data::Error> { <data::Record<'r>>::find(this, field, roster) }
    fn number<'r>(this: &mut data::Record<'r>, field: usize) -> Result<f64, data::Error> { <data::Record<'r>>::number(this, field) }
    fn bad_cell<'r>(this: &data::Record<'r>, field: usize, problem: &str) -> data::Error { <data::Record<'r>>::bad_cell(this, field, problem) }
    trait Is0<'r>: Send + Sync + std::fmt::Debug {}
    impl<'r> Is0<'r> for data::Record<'r> {}
}

mod records {
    use crate::frozen::*;
    fn new<'a>(text: &'a data::Text, fields: &'a [data::Field]) -> Result<data::Records<'a>, data::Error> { <data::Records<'a>>::new(text, fields) }
    fn read<'a, E: From<data::Error>>(this: data::Records<'a>, visit: impl FnMut(&mut data::Record<'_>) -> Result<(), E>) -> Result<Vec<String>, E> { <data::Records<'a>>::read::<E>(this, visit) }
    trait Is0<'a>: Send + Sync + std::fmt::Debug {}
    impl<'a> Is0<'a> for data::Records<'a> {}
}

mod roster {
    use crate::frozen::*;
    fn new<T>(text: &data::Text, noun: &'static str, rows: Vec<(String, usize, T)>) -> Result<(data::Roster, Vec<T>), data::Error> { <data::Roster>::new::<T>(text, noun, rows) }
    fn label<'s>(this: &'s data::Roster, number: u32) -> &'s str { <data::Roster>::label(this, number) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for data::Roster {}
}

mod text {
    use crate::frozen::*;
    fn read(path: &std::path::Path) -> Result<data::Text, data::Error> { <data::Text>::read(path) }
    fn path<'s>(this: &'s data::Text) -> &'s std::path::Path { <data::Text>::path(this) }
    fn as_str<'s>(this: &'s data::Text) -> &'s str { <data::Text>::as_str(this) }
    fn notes<'s>(this: &'s data::Text) -> &'s [String] { <data::Text>::notes(this) }
    fn error(this: &data::Text, kind: data::ErrorKind) -> data::Error { <data::Text>::error(this, kind) }
    fn bad_line(this: &data::Text, line: usize, problem: impl Into<String>) -> data::Error { <data::Text>::bad_line(this, line, problem) }
    trait Is0: Send + Sync + std::fmt::Debug {}
    impl Is0 for data::Text {}
}

mod tntp_flow {
    use crate::frozen::*;
    fn literal() -> data::tntp::Flow {
        data::tntp::Flow {
            origin: any::<u32>(),
            destination: any::<u32>(),
            trips: any::<f64>(),
            line: any::<usize>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for data::tntp::Flow {}
}

mod tntp_link {
    use crate::frozen::*;
    fn literal() -> data::tntp::Link {
        data::tntp::Link {
            from: any::<u32>(),
            to: any::<u32>(),
            capacity: any::<f64>(),
            length: any::<f64>(),
            free_flow_time: any::<f64>(),
            line: any::<usize>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for data::tntp::Link {}
}

mod tntp_net {
    use crate::frozen::*;
    fn literal() -> data::tntp::Net {
        data::tntp::Net {
            first_thru_node: any::<u32>(),
            links: any::<Vec<data::tntp::Link>>(),
            notes: any::<Vec<String>>(),
        }
    }
    fn read(path: &std::path::Path) -> Result<data::tntp::Net, data::Error> { <data::tntp::Net>::read(path) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for data::tntp::Net {}
}

mod tntp_node {
    use crate::frozen::*;
    fn literal() -> data::tntp::Node {
        data::tntp::Node {
            number: any::<u32>(),
            place: any::<[f64; 2]>(),
            line: any::<usize>(),
        }
    }
    trait Is0: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq {}
    impl Is0 for data::tntp::Node {}
}

mod tntp_nodes {
    use crate::frozen::*;
    fn literal() -> data::tntp::Nodes {
        data::tntp::Nodes {
            nodes: any::<Vec<data::tntp::Node>>(),
            notes: any::<Vec<String>>(),
        }
    }
    fn read(path: &std::path::Path) -> Result<data::tntp::Nodes, data::Error> { <data::tntp::Nodes>::read(path) }
    fn place(this: &data::tntp::Nodes, number: u32) -> Option<[f64; 2]> { <data::tntp::Nodes>::place(this, number) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for data::tntp::Nodes {}
}

mod tntp_trips {
    use crate::frozen::*;
    fn literal() -> data::tntp::Trips {
        data::tntp::Trips {
            flows: any::<Vec<data::tntp::Flow>>(),
            notes: any::<Vec<String>>(),
        }
    }
    fn read(path: &std::path::Path) -> Result<data::tntp::Trips, data::Error> { <data::tntp::Trips>::read(path) }
    trait Is0: Send + Sync + Clone + std::fmt::Debug {}
    impl Is0 for data::tntp::Trips {}
}
