//! A run at rest as bytes, which depend on no synchronizer and no count of threads or ranks.
//!
//! Numbers are little-endian, and a *block* is its length (8 bytes) and then its bytes. Each region in turn has its
//! count of entities (4), then a block for each: the time (8) and generation (4) of each timer, and the plugin's
//! encoding of the stream and state. Then comes the count of pending messages (8), and for each its time (8),
//! generation (4), region (4), seat (4) and a block with its payload.

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::params::Value;

use crate::kernel::base::{Event, Failure, RegionId, Stamp};
use crate::kernel::output::{Measurements, Statistics};

/// What a run has added up to. Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Totals {
    /// Exactly the events at or before this time have happened, unless the run was stopped within that instant.
    pub time: f64,
    /// What the workers did.
    pub statistics: Statistics,
    pub(super) counters: Vec<i64>,
    pub(super) fingerprints: u64,
    /// Whether some events at `time` have not happened, because the run was stopped within that instant.
    #[serde(default)]
    pub(super) is_within_instant: bool,
    /// The time of the latest committed event, if there is one and the saved run has recorded it.
    #[serde(default)]
    pub(super) last_event_time: Option<f64>,
    /// What the model's statistics hold.
    #[serde(default)]
    pub(super) measurements: Measurements,
}

impl Totals {
    /// The sum of the fingerprints of all committed events.
    pub(crate) fn fingerprints(&self) -> u64 {
        self.fingerprints
    }

    /// The warm-up under which the model's statistics were kept, or zero.
    pub(crate) fn warm_up(&self) -> f64 {
        self.measurements.warm_up
    }
}

/// A saved run, to go on from.
pub struct SavedRun<'a> {
    /// From [`Simulation::totals`](super::Simulation::totals).
    pub totals: Totals,
    /// From [`Simulation::save`](super::Simulation::save).
    pub bytes: &'a mut dyn Read,
}

/// How a run differs from the saved run that it goes on from. By default it does not.
#[derive(Clone, Default)]
pub(crate) struct Branch {
    /// Whether the entities' streams are derived anew, from the run's seed.
    pub(crate) has_new_streams: bool,
    /// The values that the model's parameters had, if they have changed. The model's hook for a branch is then called.
    pub(crate) earlier_values: Option<Vec<Value>>,
}

/// What a simulation starts from.
pub(crate) struct Start<'a> {
    /// The saved run to go on from, and how to branch off it. Without one, the model is set up.
    pub(crate) saved: Option<(SavedRun<'a>, &'a Branch)>,
    /// The model's statistics count only after this time, if it is above zero. It equals the saved run's, or else is
    /// not before the saved time.
    pub(crate) warm_up: f64,
}

impl<'a> From<Option<SavedRun<'a>>> for Start<'a> {
    /// The start that goes on with a saved run as it was, or else sets the model up with no warm-up.
    fn from(saved: Option<SavedRun<'a>>) -> Self {
        static UNCHANGED: Branch = Branch { has_new_streams: false, earlier_values: None };
        Self {
            warm_up: saved.as_ref().map_or(0.0, |saved| saved.totals.warm_up()),
            saved: saved.map(|saved| (saved, &UNCHANGED)),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Image(error.to_string())
    }
}

pub(super) fn read_array<const N: usize>(input: &mut dyn Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// Reads a block. The buffer grows with what is really there, whatever a damaged length says.
pub(super) fn read_block(input: &mut dyn Read, block: &mut Vec<u8>) -> io::Result<()> {
    let length = u64::from_le_bytes(read_array(input)?);
    block.clear();
    while let start = block.len()
        && (start as u64) < length
    {
        block.resize(start + (length - start as u64).min(1 << 20) as usize, 0);
        input.read_exact(&mut block[start..])?;
    }
    Ok(())
}

pub(super) fn write_message(out: &mut dyn Write, message: &Event) -> io::Result<()> {
    out.write_all(&message.time.to_le_bytes())?;
    for number in [message.stamp().generation, message.to.region.0, message.to.seat] {
        out.write_all(&number.to_le_bytes())?;
    }
    let scratch = &mut [0; 8];
    let payload = message.payload(scratch);
    out.write_all(&(payload.len() as u64).to_le_bytes()).and_then(|()| out.write_all(payload))
}

pub(super) fn read_message(input: &mut dyn Read, block: &mut Vec<u8>) -> io::Result<Event> {
    let time = f64::from_le_bytes(read_array(input)?);
    let mut number = || read_array(input).map(u32::from_le_bytes);
    let (generation, to) = (number()?, RegionId(number()?).seat(number()?));
    read_block(input, block).map(|()| Event::new(to, None, Stamp { time, generation }, block))
}
