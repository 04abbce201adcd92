//! The map in the report.

use std::ops::Range;

use warphost_sdk::prelude::*;

use crate::driving::{CAR, JAM_GAP};
use crate::roads::Roads;
use crate::town::Town;
use crate::vehicle::{Vehicle, Waiting};

/// The inks' labels and colours, in the order of [`Ink`].
const INKS: [(&str, u32); 5] = [
    ("road", 0xc8c8c8),
    ("flowing", 0x56b4e9),
    ("below half the limit", 0xe69f00),
    ("jammed", 0xc1121f),
    ("queue to enter", 0x5b2a86),
];
/// The shares of the speed limit below which traffic is slow, and jammed.
const SLOW: f32 = 0.5;
const JAMMED: f32 = 0.15;
/// It takes so many vehicles on a road to make a jam or a queue. Fewer are only starting or giving way.
const CROWD: usize = 5;

#[derive(Clone, Copy)]
enum Ink {
    Road,
    Flowing,
    Slow,
    Jammed,
    Queue,
}

type Line = [[f64; 2]; 2];

/// Where the roads are.
pub(crate) struct Map {
    /// For each road whose ends have places.
    lines: Vec<Option<Line>>,
    /// For each region, the roads that start there.
    roads_of: Vec<Vec<u32>>,
    bounds: [Range<f64>; 2],
}

impl Map {
    /// `None` if there is nothing to draw.
    pub(crate) fn new(lines: Vec<Option<Line>>, roads: &Roads) -> Option<Self> {
        let extent = |axis: usize| {
            let values = lines.iter().flatten().flatten().map(|point| point[axis]);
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
    pub(crate) fn draw(&self, town: &Town, mut vehicles: Vec<&Vehicle>, waiting: &[Waiting], canvas: &mut Canvas) {
        for &road in &self.roads_of[canvas.id().region.0 as usize] {
            self.stretch(road, 0.0..1.0, Ink::Road, canvas);
        }
        vehicles.sort_unstable_by_key(|vehicle| vehicle.body.lane);
        for together in vehicles.chunk_by(|a, b| a.body.lane.road() == b.body.lane.road()) {
            let number = together[0].body.lane.road();
            let road = town.roads.get(number);
            let pace = together.iter().map(|one| one.body.speed / road.limit).sum::<f32>() / together.len() as f32;
            let ink = match pace {
                ..JAMMED if together.len() >= CROWD => Ink::Jammed,
                ..SLOW => Ink::Slow,
                _ => Ink::Flowing,
            };
            for Vehicle { body, .. } in together {
                let rear = (body.front - CAR - JAM_GAP).max(-CAR) / road.length;
                self.stretch(number, rear..body.front / road.length, ink, canvas);
            }
        }
        for queue in waiting.chunk_by(|a, b| a.road == b.road).filter(|queue| queue.len() >= CROWD) {
            self.stretch(queue[0].road, 0.0..CAR / town.roads.get(queue[0].road).length, Ink::Queue, canvas);
        }
    }

    /// Draws the part of a road between two shares of its length.
    fn stretch(&self, road: u32, shares: Range<f32>, ink: Ink, canvas: &mut Canvas) {
        if let Some([from, to]) = self.lines[road as usize] {
            let point = |share: f32| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(share));
            // The canvas would make a bold dot of a road whose ends are in one place.
            if from != to {
                canvas.line(0, point(shares.start), point(shares.end), ink as u32);
            }
        }
    }
}
