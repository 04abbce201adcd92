//! The containers' bytes and schemas, and the shape of a grid.

use std::collections::BTreeMap;

use warphost_sdk::abi::state::StateApi;
use warphost_sdk::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
struct PlainGrid {
    columns: u32,
    cells: Vec<u16>,
}

// In a tuple, a part that refused the probe's made-up values would hide those after it.
type Plain = (PlainGrid, Vec<i8>, BTreeMap<u8, String>);
type Logged = (LoggedGrid<u16>, LoggedVec<i8>, LoggedMap<u8, String>);

#[test]
fn the_bytes_are_those_of_the_plain_containers() {
    let entries = [(2, "b".to_owned()), (1, "a".to_owned())];
    let plain: Plain = (PlainGrid { columns: 3, cells: vec![1, 2, 3, 4, 5, 600] }, vec![-1, 1], entries.clone().into());
    let logged: Logged = ([[1, 2, 3], [4, 5, 600]].into(), [-1, 1].into(), entries.into());
    let bytes = postcard::to_allocvec(&plain).unwrap();
    assert_eq!(postcard::to_allocvec(&logged).unwrap(), bytes);
    assert_eq!(postcard::from_bytes::<Logged>(&bytes).unwrap(), logged);
}

#[test]
fn a_grid_that_does_not_fit_its_size_is_refused() {
    for (columns, count, fits) in [(3, 6, true), (3, 0, true), (0, 0, true), (3, 5, false), (0, 1, false)] {
        let bytes = postcard::to_allocvec(&PlainGrid { columns, cells: vec![0; count] }).unwrap();
        assert_eq!(postcard::from_bytes::<LoggedGrid<u16>>(&bytes).is_ok(), fits, "{count} in {columns}");
    }
}

#[test]
fn a_grid_does_not_wrap() {
    let grid = LoggedGrid::from_fn(3, 2, |column, row| 10 * row + column);
    assert_eq!((grid.columns(), grid.rows(), grid.row(1)), (3, 2, &[10, 11, 12][..]));
    assert_eq!([(2, 1), (3, 0), (0, 2), (0, u32::MAX)].map(|at| grid.get(at)), [Some(&12), None, None, None]);
}

#[test]
#[should_panic(expected = "differ in length")]
fn ragged_rows_make_no_grid() {
    let _ = LoggedGrid::from_iter([vec![1, 2], vec![3], vec![4, 5, 6]]);
}

#[derive(Params)]
struct Carrier {}

impl Model for Carrier {
    type State = Plain;
    type Event = Logged;

    fn entities(&self) -> u32 {
        1
    }

    fn start(&self, _: &mut Context<Self>) -> Plain {
        (PlainGrid { columns: 0, cells: Vec::new() }, Vec::new(), BTreeMap::new())
    }

    fn handle(&self, _: &mut Plain, _: Logged, _: &mut Context<Self>) {}
}

#[test]
fn the_schema_is_that_of_the_plain_containers() {
    let api = warphost_sdk::model::extensions::<Carrier>().get::<StateApi>().unwrap().unwrap();
    let schema = "({columns: u32, cells: [u16]}, [i8], map(u8, text))";
    assert_eq!((api.schema)(), format!("state {schema}; event {schema}").as_str());
}
