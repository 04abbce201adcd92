use super::Neighbourhood::{Eight, Four};
use super::*;

fn around(topology: &Topology, region: u32) -> Vec<u32> {
    let mut found: Vec<u32> = topology.neighbours(RegionId(region)).map(|region| region.0).collect();
    found.sort_unstable();
    found
}

/// Compares every small grid with a rule on the coordinates of two cells and the size of the grid.
#[track_caller]
fn assert_follows(
    make: impl Fn(u32, u32) -> Result<Topology, TopologyError>,
    is_near: impl Fn((u32, u32), (u32, u32), (u32, u32)) -> bool,
) {
    for size in (1..6).flat_map(|columns| (1..6).map(move |rows| (columns, rows))) {
        let topology = make(size.0, size.1).unwrap();
        assert_eq!((topology.regions(), topology.size()), (size.0 * size.1, size));
        let at = |region| topology.coordinates(RegionId(region));
        for a in 0..topology.regions() {
            let wanted: Vec<u32> = (0..topology.regions()).filter(|&b| a != b && is_near(at(a), at(b), size)).collect();
            assert_eq!(around(&topology, a), wanted, "region {a} of {size:?}");
            assert_eq!(topology.neighbours(RegionId(a)).len(), wanted.len());
            assert_eq!(topology.region_at(at(a).0, at(a).1), Some(RegionId(a)));
            for b in 0..topology.regions() + 2 {
                assert_eq!(topology.are_adjacent(RegionId(a), RegionId(b)), wanted.contains(&b));
                assert_eq!(topology.are_adjacent(RegionId(b), RegionId(a)), wanted.contains(&b));
            }
        }
    }
}

#[test]
fn squares_end_at_the_edges() {
    assert_follows(|x, y| Topology::square(x, y, Four), |a, b, _| a.0.abs_diff(b.0) + a.1.abs_diff(b.1) == 1);
    assert_follows(|x, y| Topology::square(x, y, Eight), |a, b, _| a.0.abs_diff(b.0).max(a.1.abs_diff(b.1)) == 1);
}

#[test]
fn tori_wrap_and_repeat_no_neighbour() {
    let gap = |a: u32, b: u32, length: u32| a.abs_diff(b).min(length - a.abs_diff(b));
    assert_follows(|x, y| Topology::torus(x, y, Four), |a, b, (x, y)| gap(a.0, b.0, x) + gap(a.1, b.1, y) == 1);
    assert_follows(|x, y| Topology::torus(x, y, Eight), |a, b, (x, y)| gap(a.0, b.0, x).max(gap(a.1, b.1, y)) == 1);
}

#[test]
fn hexagons_touch_those_whose_centres_are_one_apart() {
    let half_cells = |(column, row): (u32, u32)| 2 * column + row % 2;
    assert_follows(Topology::hexagonal, |a, b, _| {
        half_cells(a).abs_diff(half_cells(b)).pow(2) + 3 * a.1.abs_diff(b.1).pow(2) == 4
    });
}

#[test]
fn the_largest_grids_do_not_overflow() {
    let last = u32::MAX - 1;
    assert_eq!(around(&Topology::torus(u32::MAX, 1, Eight).unwrap(), last), [0, last - 1]);
    assert_eq!(around(&Topology::square(65535, 65537, Four).unwrap(), last), [last - 65535, last - 1]);
}

#[test]
fn a_graph_is_undirected_and_merges_repeats() {
    let graph = Topology::graph(5, [(3, 0), (0, 1), (1, 0), (0, 3), (1, 3)]).unwrap();
    let lists: Vec<_> = (0..5).map(|region| around(&graph, region)).collect();
    assert_eq!(lists, [vec![1, 3], vec![0, 3], vec![], vec![0, 1], vec![]]);
    assert!(graph.are_adjacent(RegionId(0), RegionId(3)));
    assert!(!graph.are_adjacent(RegionId(0), RegionId(2)) && !graph.are_adjacent(RegionId(5), RegionId(0)));
    assert_eq!((graph.coordinates(RegionId(4)), graph.region_at(5, 0), graph.region_at(0, 1)), ((4, 0), None, None));
}

#[test]
fn a_random_neighbour_is_uniform() {
    let mut stream = Stream::new(1, RegionId(0).seat(0));
    let topology = Topology::torus(2, 2, Eight).unwrap();
    let mut hits = [0u32; 4];
    for _ in 0..9000 {
        hits[topology.random_neighbour(RegionId(0), &mut stream).unwrap().0 as usize] += 1;
    }
    assert!(hits[0] == 0 && hits[1..].iter().all(|hits| hits.abs_diff(3000) < 200), "{hits:?}");
    assert_eq!(Topology::torus(1, 1, Four).unwrap().random_neighbour(RegionId(0), &mut stream), None);
}

#[test]
fn errors_name_their_cause() {
    let message = |made: Result<Topology, TopologyError>| made.unwrap_err().to_string();
    assert_eq!(message(Topology::hexagonal(0, 7)), "a topology needs at least one region");
    assert_eq!(message(Topology::graph(0, [])), "a topology needs at least one region");
    assert_eq!(
        message(Topology::torus(65536, 65536, Four)),
        "a grid of 65536 by 65536 has more than 4294967295 regions"
    );
    assert_eq!(
        message(Topology::graph(3, [(3, 1)])),
        "the pair (3, 1) names region 3, which does not exist (there are 3)"
    );
    assert_eq!(message(Topology::graph(3, [(0, 1), (2, 2)])), "the pair (2, 2) joins a region to itself");
}

#[test]
#[should_panic(expected = "region 4 does not exist (there are 4)")]
fn a_region_outside_has_no_neighbours_to_ask_for() {
    Topology::square(2, 2, Four).unwrap().neighbours(RegionId(4));
}
