//! Head counts and speeds at every step. They are kept in a temporary file, so that a long run needs no more memory.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::error::{At, Result};
use crate::sim::clock::STEPS_PER_SECOND;

/// A plot shows between half this many steps and this many.
const MOST_PLOTTED: usize = 600;
const BYTES_IN_MEMORY: usize = 256 * 1024;
const PLACE: &str = "the temporary file of the timeline";

#[derive(Debug, Clone, Copy, Default)]
pub struct Count {
    pub people: u32,
    speed_sum: f32,
}

impl Count {
    pub fn add(&mut self, speed: f32) {
        self.people += 1;
        self.speed_sum += speed;
    }

    pub fn speed(&self) -> Option<f64> {
        (self.people > 0).then(|| f64::from(self.speed_sum) / f64::from(self.people))
    }
}

/// One step.
#[derive(Clone, Default)]
pub struct Sample {
    pub step: u32,
    pub arrived: u32,
    pub everywhere: Count,
    pub areas: Vec<Count>,
}

impl Sample {
    pub fn seconds(&self) -> f64 {
        f64::from(self.step) / STEPS_PER_SECOND as f64
    }

    fn bytes(&self) -> Vec<u8> {
        let counts = [&self.everywhere]
            .into_iter()
            .chain(&self.areas)
            .flat_map(|count| [count.people, count.speed_sum.to_bits()]);
        [self.step, self.arrived].into_iter().chain(counts).flat_map(u32::to_le_bytes).collect()
    }

    /// Takes the place of another with as many areas.
    fn read(&mut self, from: &mut impl Read) -> io::Result<()> {
        let mut word = || {
            let mut bytes = [0; 4];
            from.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
        };
        self.step = word()?;
        self.arrived = word()?;
        for count in [&mut self.everywhere].into_iter().chain(&mut self.areas) {
            *count = Count { people: word()?, speed_sum: f32::from_bits(word()?) };
        }
        Ok(())
    }
}

pub struct Timeline {
    pub steps: usize,
    pub latest: Sample,
    /// By area: the head counts of all steps together, and the highest.
    pub totals: Vec<(u64, u32)>,
    /// Every `stride`th step.
    plotted: Vec<Sample>,
    stride: usize,
    /// All the steps, if they are wanted, or why they could not be kept.
    spool: Option<Result<Mutex<SpooledTempFile>>>,
}

impl Timeline {
    pub fn new(areas: usize, keeps_every_step: bool) -> Self {
        let spool = keeps_every_step.then(|| Ok(Mutex::new(SpooledTempFile::new(BYTES_IN_MEMORY))));
        Self { steps: 0, latest: Sample::default(), totals: vec![(0, 0); areas], plotted: Vec::new(), stride: 1, spool }
    }

    pub fn add(&mut self, sample: Sample) {
        for ((sum, most), count) in self.totals.iter_mut().zip(&sample.areas) {
            *sum += u64::from(count.people);
            *most = count.people.max(*most);
        }
        if self.plotted.len() == MOST_PLOTTED {
            self.plotted = self.plotted.drain(..).step_by(2).collect();
            self.stride *= 2;
        }
        if self.steps.is_multiple_of(self.stride) {
            self.plotted.push(sample.clone());
        }
        if let Some(Ok(spool)) = &mut self.spool
            && let Err(error) =
                spool.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&sample.bytes()).at(PLACE)
        {
            self.spool = Some(Err(error));
        }
        self.steps += 1;
        self.latest = sample;
    }

    pub fn plotted(&self) -> impl Iterator<Item = &Sample> {
        self.plotted.iter().filter(|sample| sample.step < self.latest.step).chain([&self.latest])
    }

    pub fn each(&self, mut visit: impl FnMut(&Sample) -> Result<()>) -> Result<()> {
        let Some(spool) = &self.spool else { return Ok(()) };
        let mut spool = spool.as_ref().map_err(Clone::clone)?.lock().unwrap_or_else(PoisonError::into_inner);
        spool.rewind().at(PLACE)?;
        let mut reader = BufReader::new(&mut *spool);
        let mut sample = self.latest.clone();
        let outcome =
            (0..self.steps).try_for_each(|_| sample.read(&mut reader).at(PLACE).and_then(|()| visit(&sample)));
        spool.seek(SeekFrom::End(0)).at(PLACE)?;
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_timeline_leaves_memory_and_reads_back_whole() {
        let mut timeline = Timeline::new(1, true);
        for length in [50_000, 50_010] {
            for step in timeline.steps as u32..length {
                timeline.add(Sample {
                    step,
                    areas: vec![Count { people: step % 7, speed_sum: 1.0 }],
                    ..Sample::default()
                });
            }
            let mut read = Vec::new();
            let note = |sample: &Sample| {
                read.push((sample.step, sample.areas[0].people));
                Ok(())
            };
            timeline.each(note).unwrap();
            assert!(read.into_iter().eq((0..length).map(|step| (step, step % 7))));
        }
        assert!(timeline.plotted().count() <= MOST_PLOTTED + 1);
        assert!(timeline.spool.unwrap().unwrap().into_inner().unwrap().is_rolled());
    }
}
