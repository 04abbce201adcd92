//! A run at rest as bytes, which depend on no synchronizer and no count of threads or ranks.
//!
//! Numbers are little-endian, and a *block* is its length (8 bytes) and then its bytes. Each region in turn has its
//! count of entities (4), then a block for each: the time (8) and generation (4) of each timer, and the plugin's
//! encoding of the stream and state. Then comes the count of pending messages (8), and for each its time (8),
//! generation (4), region (4), seat (4) and a block with its payload.

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::{RegionId, Stamp};

use super::setup::SetupProgress;
use crate::kernel::base::{Event, Failure};
use crate::kernel::output::Statistics;
use crate::kernel::state::World;

/// What a run has added up to. Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Totals {
    /// Exactly the events at or before this time have happened.
    pub time: f64,
    /// What the workers did.
    pub statistics: Statistics,
    pub(super) counters: Vec<i64>,
    pub(super) fingerprints: u64,
}

/// A saved run, to go on from.
pub struct SavedRun<'a> {
    /// From [`Simulation::totals`](super::Simulation::totals).
    pub totals: Totals,
    /// From [`Simulation::save`](super::Simulation::save).
    pub bytes: &'a mut dyn Read,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Image(error.to_string())
    }
}

fn write_block(out: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    out.write_all(&(bytes.len() as u64).to_le_bytes())?;
    out.write_all(bytes)
}

fn read_array<const N: usize>(input: &mut dyn Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn read_block<'a>(input: &mut dyn Read, block: &'a mut Vec<u8>) -> io::Result<&'a [u8]> {
    let length = u64::from_le_bytes(read_array(input)?);
    // It grows with what is really there, whatever the length says.
    const STEP: u64 = 1 << 20;
    block.clear();
    while (block.len() as u64) < length {
        let start = block.len();
        block.resize(start + (length - start as u64).min(STEP) as usize, 0);
        input.read_exact(&mut block[start..])?;
    }
    Ok(block)
}

pub(super) fn write_message(out: &mut dyn Write, message: &Event) -> io::Result<()> {
    out.write_all(&message.time.to_le_bytes())?;
    for number in [message.stamp().generation, message.to.region.0, message.to.seat] {
        out.write_all(&number.to_le_bytes())?;
    }
    write_block(out, message.payload(&mut [0; 8]))
}

/// Fills the wanted regions of an empty world, and hands their pending events to `keep`.
pub(super) fn read_saved_run(
    input: &mut dyn Read,
    world: &mut World,
    is_wanted: impl Fn(RegionId) -> bool,
    progress: &mut SetupProgress,
    keep: &mut dyn FnMut(Event),
) -> Result<(), Failure> {
    let misfit = || Err(Failure::Image("the saved regions are not the model's".into()));
    let mut block = Vec::new();
    for id in (0..world.model().regions()).map(RegionId) {
        let (seats, initial_seats) = (u32::from_le_bytes(read_array(input)?), world.region(id).initial_seats());
        if seats < initial_seats {
            return misfit();
        }
        if !is_wanted(id) {
            (0..seats).try_for_each(|_| read_block(input, &mut block).map(drop))?;
            continue;
        }
        for seat in 0..seats {
            world.decode(id.seat(seat), read_block(input, &mut block)?)?;
            if seat < initial_seats {
                progress.step()?;
            }
        }
        world.region(id).for_each_timer(&mut *keep);
    }
    for _ in 0..u64::from_le_bytes(read_array(input)?) {
        let time = f64::from_le_bytes(read_array(input)?);
        let mut number = || read_array(input).map(u32::from_le_bytes);
        let (generation, region, seat) = (number()?, number()?, number()?);
        if region >= world.model().regions() {
            return misfit();
        }
        let payload = read_block(input, &mut block)?;
        if is_wanted(RegionId(region)) {
            keep(Event::new(RegionId(region).seat(seat), None, Stamp { time, generation }, payload));
        }
    }
    Ok(())
}
