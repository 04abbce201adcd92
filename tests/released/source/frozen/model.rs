//! A model that uses `export_model!` and every derive of the first release, with each of their attributes. Frozen.

use std::path::PathBuf;

use warphost_sdk::prelude::*;

/// A parameter of every kind.
#[derive(Params)]
struct Everything {
    /// An integer.
    #[param(default = 4, min = 1, max = 9)]
    entities: u32,
    #[param(default = 0.5, min = 0.0)]
    rate: f64,
    #[param(default = "text")]
    text: String,
    #[param(default = true)]
    flag: bool,
    #[param(max = 3)]
    optional: Option<i64>,
    file: Option<PathBuf>,
    #[param(skip)]
    prepared: Vec<u8>,
}

#[derive(Counter)]
enum Count {
    /// A counter.
    Handled,
}

/// A table with a name of its own.
#[derive(Row)]
#[row(table = "visits")]
struct Visit {
    /// A column.
    time: f64,
    label: String,
}

#[derive(Row)]
struct Plain {
    number: u64,
}

#[derive(Reversible, Serialize, Deserialize)]
struct Named {
    list: LoggedVec<u32>,
    map: LoggedMap<u32, u32>,
    pair: Pair<u8>,
}

#[derive(Reversible, Serialize, Deserialize)]
struct Pair<T>(T, u64);

impl Model for Everything {
    type State = Named;
    type Event = ();
    const COUNTERS: &'static [Column] = Count::ALL;
    const TABLES: &'static [TableInfo] = &[Visit::TABLE, Plain::TABLE];

    fn entities(&self) -> u32 {
        self.entities
    }

    fn start(&self, _: &mut Context<Self>) -> Named {
        Named { list: LoggedVec::default(), map: LoggedMap::default(), pair: Pair(0, 0) }
    }

    fn handle(&self, _: &mut Named, _: (), _: &mut Context<Self>) {}
}

export_model!(Everything);
