//! What one robot knows, and how it chooses its path.

use std::collections::VecDeque;

use warphost_sdk::agents::prelude::*;

use crate::cells::Cells;

/// One robot's map. Its *frontier* is the regions next to surveyed ones that are neither surveyed nor obstacles.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Map {
    surveyed: Cells,
    obstacles: Cells,
}

impl Map {
    pub(crate) fn blank(regions: u32) -> Self {
        Self { surveyed: Cells::none(regions), obstacles: Cells::none(regions) }
    }

    pub(crate) fn heap_bytes(regions: u32) -> u64 {
        2 * Cells::heap_bytes(regions)
    }

    /// Notes a region, and all the obstacles next to it.
    pub(crate) fn survey(&mut self, region: RegionId, obstacles: impl Iterator<Item = RegionId>) {
        self.surveyed.insert(region);
        obstacles.for_each(|obstacle| self.obstacles.insert(obstacle));
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.surveyed.insert_all(&other.surveyed);
        self.obstacles.insert_all(&other.obstacles);
    }

    /// The first step of a shortest known path to the frontier, or `None` if no path leads there.
    pub(crate) fn step_to_frontier(
        &self,
        from: RegionId,
        topology: &Topology,
        stream: &mut Stream,
    ) -> Option<RegionId> {
        let mut closed = self.obstacles.clone();
        closed.insert(from);
        // Breadth first; each region is queued with the first step towards it.
        let mut queue: VecDeque<_> =
            topology.neighbours(from).filter(|&next| !closed.contains(next)).map(|next| (next, next)).collect();
        // The earlier step wins a tie. Without the shuffle, robots that have merged their maps would never separate.
        for last in (1..queue.len()).rev() {
            queue.swap(last, stream.below(last as u32 + 1) as usize);
        }
        queue.iter().for_each(|&(region, _)| closed.insert(region));
        while let Some((region, step)) = queue.pop_front() {
            if !self.surveyed.contains(region) {
                return Some(step);
            }
            for next in topology.neighbours(region) {
                if !closed.contains(next) {
                    closed.insert(next);
                    queue.push_back((next, step));
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// A map from rows of `.` (surveyed), `R` (surveyed, with the robot), `#` (an obstacle) and `?` (unknown).
    fn map(rows: &[&str]) -> Map {
        let cells = rows.concat();
        let mut map = Map::blank(cells.len() as u32);
        for (region, cell) in (0..).map(RegionId).zip(cells.chars()) {
            match cell {
                '.' | 'R' => map.surveyed.insert(region),
                '#' => map.obstacles.insert(region),
                _ => {}
            }
        }
        map
    }

    /// The columns and rows of all the steps that the robot may take.
    fn steps(rows: &[&str]) -> Vec<(u32, u32)> {
        let topology = Topology::square(rows[0].len() as u32, rows.len() as u32, Neighbourhood::Four).unwrap();
        let from = RegionId(rows.concat().find('R').unwrap() as u32);
        let mut stream = Stream::new(1, from.seat(0));
        let steps = (0..100).filter_map(|_| map(rows).step_to_frontier(from, &topology, &mut stream));
        Vec::from_iter(steps.map(|step| topology.coordinates(step)).collect::<BTreeSet<_>>())
    }

    #[test]
    fn the_nearest_frontier_wins() {
        assert_eq!(steps(&["?..R.?"]), [(4, 0)]);
    }

    #[test]
    fn nearness_is_by_the_known_way() {
        assert_eq!(steps(&["?#R...?", ".#.####", "...####"]), [(3, 0)]);
        assert_eq!(steps(&["?#R...#", ".#.####", "...####"]), [(2, 1)]);
    }

    #[test]
    fn any_of_the_shortest_ways_may_be_taken() {
        assert_eq!(steps(&["...", ".R.", "..?"]), [(1, 2), (2, 1)]);
    }

    #[test]
    fn a_robot_with_no_way_to_the_unknown_stays() {
        for rows in [&["R"][..], &["?#?", "#R#", "?#?"], &["R.#?", "..#?"]] {
            assert_eq!(steps(rows), []);
        }
    }

    #[test]
    fn merging_keeps_what_either_knows() {
        let (left, right) = (map(&[&format!(".#.{}", "?".repeat(70))]), map(&[&format!("??.{}#.", "?".repeat(68))]));
        for (mut own, other) in [(left.clone(), &right), (right.clone(), &left)] {
            own.merge(other);
            assert_eq!(own, map(&[&format!(".#.{}#.", "?".repeat(68))]));
        }
    }
}
