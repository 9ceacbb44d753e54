//! A small film of a run from above. The longer the run, the fewer frames and people it keeps.

use crate::random::share_of;
use crate::scene::Overhead;
use crate::sim::clock::STEPS_PER_SECOND;

const MOST_FRAMES: usize = 400;
const MOST_DOTS: usize = 120_000;
/// With fewer frames than this, people are left out instead.
const FEWEST_FRAMES: usize = 60;

pub struct Dot {
    pub id: u64,
    pub at: Overhead,
    pub level: u8,
    pub is_queueing: bool,
}

pub struct Replay {
    pub frames: Vec<Vec<Dot>>,
    pub steps_per_frame: u64,
    /// Of the people.
    pub share_shown: f32,
}

impl Default for Replay {
    fn default() -> Self {
        Self { frames: Vec::new(), steps_per_frame: STEPS_PER_SECOND / 2, share_shown: 1.0 }
    }
}

fn lot(id: u64) -> f32 {
    share_of(id, "shown in the replay")
}

impl Replay {
    /// Says whether this step is a frame.
    pub fn begin_step(&mut self, step: u64) -> bool {
        if !step.is_multiple_of(self.steps_per_frame) {
            return false;
        }
        let is_full = self.frames.len() >= MOST_FRAMES || self.frames.iter().map(Vec::len).sum::<usize>() > MOST_DOTS;
        if is_full && self.frames.len() >= 2 * FEWEST_FRAMES {
            self.frames = self.frames.drain(..).step_by(2).collect();
            self.steps_per_frame *= 2;
        } else if is_full {
            self.share_shown /= 2.0;
            self.frames.iter_mut().for_each(|frame| frame.retain(|dot| lot(dot.id) < self.share_shown));
        }
        let is_frame = step.is_multiple_of(self.steps_per_frame);
        self.frames.extend(is_frame.then(Vec::new));
        is_frame
    }

    pub fn add(&mut self, dot: Dot) {
        if let Some(frame) = self.frames.last_mut().filter(|_| lot(dot.id) < self.share_shown) {
            frame.push(dot);
        }
    }
}
