//! The map in the report.

use std::ops::Range;

use warphost_sdk::prelude::*;

use crate::driving::CAR;
use crate::roads::Roads;
use crate::vehicle::{Vehicle, Waiting};

/// The inks' labels and colours, in the order of [`Ink`].
const INKS: [(&str, u32); 5] = [
    ("road", 0xc8c8c8),
    ("flowing", 0x56b4e9),
    ("below half the limit", 0xe69f00),
    ("queue to enter", 0x5b2a86),
    ("jammed", 0xc1121f),
];
/// The shares of the speed limit below which traffic is slow, and jammed.
const SLOW: f32 = 0.5;
const JAMMED: f32 = 0.15;
/// It takes this many vehicles on a road to make a jam or a queue. Fewer are only starting or giving way.
const CROWD: usize = 5;

#[derive(Clone, Copy)]
enum Ink {
    Road,
    Flowing,
    Slow,
    Queue,
    Jammed,
}

/// The places of a road's ends.
pub(crate) type Line = [[f64; 2]; 2];

/// Where the roads are.
pub(crate) struct Map {
    /// The line of each road, if both its ends have places.
    lines: Vec<Option<Line>>,
    /// For each region, the roads that start there.
    roads_of: Vec<Vec<u32>>,
    bounds: [Range<f64>; 2],
}

impl Map {
    /// A map of the area that has traffic, by the `flows` on the roads. `None` if there is nothing to draw.
    pub(crate) fn new(lines: Vec<Option<Line>>, roads: &Roads, flows: &[f64]) -> Option<Self> {
        let is_deserted = !lines.iter().zip(flows).any(|(line, &flow)| line.is_some() && flow > 0.0);
        let extent = |axis: usize| {
            let shown = lines.iter().zip(flows).filter_map(|(&line, &flow)| line.filter(|_| flow > 0.0 || is_deserted));
            let values = shown.flatten().map(|point| point[axis]);
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| (least.min(value), most.max(value)))
        };
        let extents = [extent(0), extent(1)];
        let margin = 0.02 * extents.iter().map(|(least, most)| most - least).fold(0.0, f64::max);
        let mut roads_of = vec![Vec::new(); roads.regions as usize];
        (0..).zip(roads.all()).for_each(|(number, road)| roads_of[road.regions[0] as usize].push(number));
        let bounds = extents.map(|(least, most)| least - margin..most + margin);
        (margin > 0.0).then_some(Self { lines, roads_of, bounds })
    }

    pub(crate) fn picture(&self) -> Picture {
        let [x, y] = self.bounds.clone();
        INKS.into_iter().fold(Picture::map("Traffic", x, y), |picture, (label, colour)| picture.ink(label, colour))
    }

    /// Draws a region's roads, and its vehicles by the mean speed of those on their road.
    pub(crate) fn draw(&self, roads: &Roads, mut vehicles: Vec<&Vehicle>, waiting: &[Waiting], canvas: &mut Canvas) {
        for &road in &self.roads_of[canvas.id().region.0 as usize] {
            self.stretch(road, [0.0, 1.0], Ink::Road, canvas);
        }
        vehicles.sort_unstable_by_key(|vehicle| vehicle.body.lane);
        for together in vehicles.chunk_by(|a, b| a.body.lane.road() == b.body.lane.road()) {
            let number = together[0].body.lane.road();
            let road = roads.get(number);
            let pace = together.iter().map(|one| one.body.speed / road.limit).sum::<f32>() / together.len() as f32;
            let ink = match pace {
                ..JAMMED if together.len() >= CROWD => Ink::Jammed,
                ..SLOW => Ink::Slow,
                _ => Ink::Flowing,
            };
            for Vehicle { body, .. } in together {
                // A jam is drawn in dots, which are bolder than lines.
                let rear = if matches!(ink, Ink::Jammed) { body.front } else { body.front - CAR };
                self.stretch(number, [rear, body.front].map(|metres| metres / road.length), ink, canvas);
            }
        }
        for queue in waiting.chunk_by(|a, b| a.road == b.road).filter(|queue| queue.len() >= CROWD) {
            self.stretch(queue[0].road, [0.0, 0.0], Ink::Queue, canvas);
        }
    }

    /// Draws the part of a road between two shares of its length, or a dot if they are the same.
    fn stretch(&self, road: u32, shares: [f32; 2], ink: Ink, canvas: &mut Canvas) {
        let Some([from, to]) = self.lines[road as usize] else { return };
        let [start, end] =
            shares.map(|share| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(share)));
        // A road whose ends are in one place must not look like a jam.
        if start != end || shares[0] == shares[1] {
            canvas.line(0, start, end, ink as u32);
        }
    }
}
