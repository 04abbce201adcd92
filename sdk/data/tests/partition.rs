//! Balance, quality and stability of the cut into regions.

use warphost_data::Network;

/// A network of `nodes` nodes, whose numbers are shuffled so that they say nothing of its shape.
fn network(nodes: u32, pairs: impl IntoIterator<Item = (u32, u32)>) -> Network {
    let shuffled = |node: u32| u64::from(node) * 1_000_003 % u64::from(nodes);
    let loops = (0..nodes).map(|node| (node, node));
    let rows: String = loops.chain(pairs).map(|(a, b)| format!("{} {}\n", shuffled(a), shuffled(b))).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, rows).unwrap();
    Network::read(file.path(), None).unwrap()
}

fn grid(side: u32) -> Network {
    let across = (0..side * side).filter(|node| node % side > 0).map(|node| (node - 1, node));
    network(side * side, across.chain((side..side * side).map(|node| (node - side, node))))
}

/// Cliques in a ring, each joined to the next by one pair.
fn cliques(count: u32, size: u32) -> Network {
    let nodes = count * size;
    let inside = (0..nodes).flat_map(|node| (node / size * size..node).map(move |other| (other, node)));
    network(nodes, inside.chain((0..count).map(|clique| (clique * size, (clique * size + size + 1) % nodes))))
}

#[test]
fn regions_are_balanced_on_any_shape() {
    let star = network(300, (1..300).map(|leaf| (0, leaf)));
    let scraps = network(301, (0..100).map(|pair| (2 * pair, 2 * pair + 1)));
    for network in [grid(17), cliques(3, 70), star, scraps, network(100, [])] {
        let nodes = network.nodes();
        for regions in [1, 2, 3, 7, 50, nodes - 1, nodes] {
            let mut sizes = vec![0; regions as usize];
            for region in network.partition(regions) {
                sizes[region as usize] += 1;
            }
            let allowed = (nodes * 97 / (100 * regions)).max(1)..=(nodes * 103).div_ceil(100 * regions);
            assert!(sizes.iter().all(|size| allowed.contains(size)), "{sizes:?}");
            assert_eq!(sizes.iter().sum::<u32>(), nodes);
        }
    }
}

#[test]
fn too_many_regions_or_none() {
    assert_eq!(grid(2).partition(u32::MAX), [0, 1, 2, 3]);
    assert_eq!(grid(2).partition(0), [0; 4]);
}

#[test]
fn communities_stay_whole() {
    for (count, size) in [(16, 20), (8, 510)] {
        let network = cliques(count, size);
        assert_eq!(network.pairs() - network.pairs_inside(&network.partition(count)), u64::from(count));
    }
}

#[test]
fn a_grid_is_cut_into_compact_pieces() {
    let network = grid(64);
    let cut = network.pairs() - network.pairs_inside(&network.partition(16));
    // Sixteen squares, the best cut, lose 384 pairs.
    assert!(cut < 2 * 384, "{cut}");
}

/// A change here changes the result of every simulation on a network.
#[test]
fn the_cut_is_pinned() {
    let digest = |cut: Vec<u32>| cut.iter().fold(0_u64, |sum, &r| sum.wrapping_mul(31).wrapping_add(u64::from(r)));
    assert_eq!(
        [digest(grid(40).partition(5)), digest(cliques(9, 13).partition(4))],
        [10_992_916_710_650_750_155, 12_396_002_306_529_958_593]
    );
}
