//! What the report shows of a run's course: the counters and the model's pictures, in bounded memory.

mod bitmap;

use bitmap::Bitmap;
use serde::{Deserialize, Serialize};
use warphost_sdk::abi::pictures::Surface;

use crate::kernel::{Samples, Simulation};
use crate::page::{Downsampled, keep_every_other};
use crate::scenario::Scenario;

/// The most rows of counters that are kept.
const MAX_ROWS: usize = 512;
/// About how many times the pictures are drawn in a whole run.
const STEPS: f64 = 40.0;
const MAX_FRAMES: usize = 64;
/// The most bytes that the frames of all pictures together take up in the report.
const MAX_BYTES: usize = 3 << 20;
const MAX_PICTURES: usize = 6;
/// How many entities may be drawn however few events the run has. Beyond that the budget is `EVENTS_PER_DRAW`.
const FREE_DRAWS: u64 = 1 << 21;
/// One more entity may be drawn for this many committed events, so that drawing stays a small part of a run.
const EVENTS_PER_DRAW: u64 = 4;

/// One drawing of a picture.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Frame {
    /// The time of the previous drawing.
    pub(super) since: f64,
    pub(super) time: f64,
    /// The frame as a PNG file, in Base64.
    pub(super) png: String,
}

/// A picture with its frames so far.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Animation {
    pub(super) title: String,
    /// Whether the picture's frames stand side by side, and do not replace each other.
    pub(super) is_raster: bool,
    /// Each ink's label and colour.
    pub(super) inks: Vec<(String, u32)>,
    pub(super) frames: Vec<Frame>,
}

/// The counters and the pictures of a run so far. Snapshots store it, so its stored fields are only ever added to.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct ModelHistory {
    /// A sample of the rows of counters, each with its time.
    pub(super) rows: Downsampled<(f64, Vec<i64>)>,
    #[serde(rename = "reels")]
    pub(super) animations: Vec<Animation>,
    /// The time of the last drawing.
    drawn_at: Option<f64>,
    /// How many entities have been drawn, over all drawings.
    draws: u64,
}

impl ModelHistory {
    pub(super) fn new() -> Self {
        Self { rows: Downsampled::new(MAX_ROWS), animations: Vec::new(), drawn_at: None, draws: 0 }
    }

    /// The sample time at which to draw next: after `time`, or from `time` on if nothing has been drawn yet. The result
    /// is infinite if the run has no pictures or no `--out`.
    pub(super) fn next_drawing(&self, time: f64, scenario: &Scenario) -> f64 {
        let pictures = scenario.model.pictures();
        if scenario.out.is_none() || pictures.as_ref().is_ok_and(Vec::is_empty) {
            return f64::INFINITY;
        }
        let samples = Samples::new(scenario.sample_every);
        // A run that may stop early is drawn as if it were about to stop, and its frames are thinned as it goes on.
        let length = if scenario.stop_when.is_some() { time } else { scenario.until };
        let spacing = scenario.sample_every * (length / scenario.sample_every / STEPS).ceil().max(1.0);
        let due = self.drawn_at.map_or(time, |_| Samples::tidy(((time / spacing + 1e-9).floor() + 1.0) * spacing));
        samples.after(due.min(scenario.until))
    }

    /// Draws the pictures while the simulation is at rest. A drawing that exceeds the budget is skipped, unless it
    /// `is_last`. Fails if the model panics.
    pub(super) fn draw(
        &mut self,
        simulation: &mut Simulation,
        time: f64,
        scenario: &Scenario,
        is_last: bool,
    ) -> Result<(), String> {
        let draws = self.draws + u64::from(scenario.model.entities());
        let is_affordable =
            self.drawn_at.is_none() || draws <= FREE_DRAWS + simulation.statistics().events_committed / EVENTS_PER_DRAW;
        if self.drawn_at == Some(time) || !(is_affordable || is_last) {
            return Ok(());
        }
        let since = self.drawn_at.replace(time).unwrap_or(0.0);
        self.draws = draws;
        let mut pictures = scenario.model.pictures()?;
        pictures.truncate(MAX_PICTURES);
        let mut bitmaps: Vec<Bitmap> = pictures.iter().map(|picture| Bitmap::new(picture, since, time)).collect();
        if !bitmaps.is_empty() {
            simulation.draw(since, &mut |mark| {
                bitmaps.get_mut(mark.picture as usize).into_iter().for_each(|bitmap| bitmap.mark(mark))
            })?;
        }

        // A new build of the model may have other pictures.
        let mut old = std::mem::take(&mut self.animations).into_iter();
        for (picture, bitmap) in pictures.iter().zip(bitmaps) {
            let is_raster = matches!(picture.surface, Surface::Raster(_));
            let mut frames = old
                .next()
                .filter(|animation| animation.title == picture.title.as_str())
                .map_or(Vec::new(), |animation| animation.frames);
            if !(is_raster && since == time) {
                frames.push(Frame { since, time, png: bitmap.png(&picture.inks)? });
            }
            let inks = picture.inks.iter().map(|ink| (ink.label.to_string(), ink.colour)).collect();
            let mut animation = Animation { title: picture.title.to_string(), is_raster, inks, frames };
            animation.thin(MAX_BYTES / pictures.len());
            self.animations.push(animation);
        }
        Ok(())
    }
}

impl Animation {
    /// Drops frames from between the first and the last, until the remaining frames fit in `most_bytes`.
    fn thin(&mut self, most_bytes: usize) {
        let most_frames = if self.is_raster { usize::MAX } else { MAX_FRAMES };
        let is_too_much = |frames: &[Frame]| {
            // Each frame also takes about 200 bytes of HTML.
            frames.len() > most_frames || frames.iter().map(|frame| frame.png.len() + 200).sum::<usize>() > most_bytes
        };
        while self.frames.len() > 1 && is_too_much(&self.frames) {
            let last = self.frames.pop();
            if self.frames.len() == 1 {
                self.frames.clear()
            } else {
                keep_every_other(&mut self.frames)
            }
            self.frames.extend(last);
        }
    }
}
