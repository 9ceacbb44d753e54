//! How far a walk is from the recording, and which way each position and velocity would make it worse.

use std::collections::HashMap;

use bevy::math::{DVec2, Vec2};

use super::clip::Clip;
use super::walk::Walk;
use crate::geometry::nearest_on_segment;
use crate::measure::recording::{FPS, Track};
use crate::measure::score::Walks;
use crate::measure::statistics::{mean, sorted};
use crate::measure::walks::{self, Crowding, FAR, STRIDE};

pub const TERMS: [&str; 6] = ["time", "speed", "spacing", "path", "contact", "smoothness"];

/// Of a relative error in the time, the speeds or the spacings, against one metre from the recorded position.
const STATISTICS_WEIGHT: f32 = 5.0;
/// Below these sizes a relative error, and a distance in metres, count by their squares.
const SMALL_ERROR: f32 = 0.03;
const SMALL_DISTANCE: f32 = 0.1;
/// No mean speed counts as less than this, and a walker who is slower than that has no clear direction, in m/s.
const LEAST_SPEED: f32 = 0.15;
const STANDING_SPEED: f32 = 0.03;
/// The nearest part of a real path is looked for in pieces of so many frames.
const PATH_PIECE: usize = 8;
/// Two people all but touch within so many metres, and within this much more for each m/s between them, up to so many.
const TOUCHING: f32 = 0.27;
const TOUCHING_SECONDS: f32 = 0.12;
const FASTEST_PASSING: f32 = 2.0;
/// A wall is all but touched within so many metres.
const TOUCHING_WALL: f32 = 0.18;
/// For each metre inside either.
const CONTACT_WEIGHT: f32 = 40.0;
/// For the square of the change of velocity in one step.
const SMOOTHNESS_WEIGHT: f32 = 10.0;

/// The slope of the loss at one moment of one walker, times the number of such moments.
#[derive(Clone, Copy, Default)]
pub struct Pull {
    pub on_position: Vec2,
    pub on_velocity: Vec2,
}

pub struct Loss {
    pub terms: [f32; TERMS.len()],
    /// Shaped like the walk's moments.
    pub pulls: Vec<Vec<Pull>>,
}

/// The part of one person's walk that lies in the clip, and before the goal.
struct Part<'a> {
    id: u64,
    first_frame: u64,
    points: &'a [DVec2],
    crowding: &'a [Crowding],
}

struct Judge<'a> {
    clip: &'a Clip<'a>,
    walk: &'a Walk,
    real: Vec<Part<'a>>,
    /// Each with its place among the walk's tracks.
    simulated: Vec<(usize, Part<'a>)>,
    /// The place of each of the cut walks, whether it counts or not.
    places: Vec<usize>,
    pulls: Vec<Vec<Pull>>,
}

fn soft_sign(error: f32) -> f32 {
    error / (error * error + SMALL_ERROR * SMALL_ERROR).sqrt()
}

/// Pairs each simulated value with the real one of its rank. Returns the Wasserstein distance, in `unit`s.
fn match_ranks<T>(mut samples: Vec<(f32, T)>, real: &[f64], unit: f32, mut pull: impl FnMut(T, f32)) -> f32 {
    if real.is_empty() {
        return 0.0;
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = samples.len();
    let mut distance = 0.0;
    for (rank, (value, sample)) in samples.into_iter().enumerate() {
        let error = (value - real[(2 * rank + 1) * real.len() / (2 * count)] as f32) / unit;
        distance += error.abs() / count as f32;
        pull(sample, STATISTICS_WEIGHT * soft_sign(error) / unit);
    }
    STATISTICS_WEIGHT * distance
}

impl Loss {
    pub fn of(clip: &Clip, walk: &Walk) -> Self {
        let subset = &clip.footage.subset;
        let cut = Walks::of(&subset.case, &walk.tracks);
        let place_of: HashMap<u64, usize> = walk.tracks.iter().map(|track| track.id).zip(0..).collect();
        let counts = |part: &Part| subset.counts(part.id);
        let (first, last) = clip.frames.clone().into_inner();
        let mut judge = Judge {
            clip,
            walk,
            real: parts(&subset.real, first, last).filter(counts).collect(),
            simulated: parts(&cut, first, u64::MAX).filter(counts).map(|part| (place_of[&part.id], part)).collect(),
            places: cut.tracks.iter().map(|track| place_of[&track.id]).collect(),
            pulls: walk.moments.iter().map(|moments| vec![Pull::default(); moments.len()]).collect(),
        };
        let terms = [judge.time(), judge.speed(), judge.spacing(), judge.path(), judge.contact(), judge.smoothness()];
        Self { terms, pulls: judge.pulls }
    }
}

fn parts(walks: &Walks, first: u64, last: u64) -> impl Iterator<Item = Part<'_>> {
    let inside = move |(track, _): &(&Track, _)| track.first_frame <= last && track.last_frame() >= first;
    walks.tracks.iter().zip(&walks.crowding).filter(inside).map(move |(track, crowding)| {
        let first_frame = first.max(track.first_frame);
        let span =
            (first_frame - track.first_frame) as usize..=(last.min(track.last_frame()) - track.first_frame) as usize;
        Part { id: track.id, first_frame, points: &track.points[span.clone()], crowding: &crowding[span] }
    })
}

impl Judge<'_> {
    fn samples(&self) -> f32 {
        self.simulated.iter().map(|(_, part)| part.points.len()).sum::<usize>().max(1) as f32
    }

    /// By the metres gained in a second, waiting to enter included. For a whole recording that is the travel time.
    fn time(&mut self) -> f32 {
        let due: HashMap<u64, u64> = self.real.iter().map(|part| (part.id, part.first_frame)).collect();
        let rate = |parts: &mut dyn Iterator<Item = &Part>| {
            let mut metres = 0.0;
            let mut frames = 1;
            for part in parts {
                metres += part.points[0].distance(part.points[part.points.len() - 1]);
                let waited = due.get(&part.id).map_or(0, |due| part.first_frame.saturating_sub(*due));
                frames += waited + part.points.len() as u64 - 1;
            }
            (metres * FPS / frames as f64) as f32
        };
        let real = rate(&mut self.real.iter());
        let unit = real.max(LEAST_SPEED);
        let error = (rate(&mut self.simulated.iter().map(|(_, part)| part)) - real) / unit;
        let strength = STATISTICS_WEIGHT * soft_sign(error) / unit;
        for (place, part) in &self.simulated {
            for (pull, moment) in self.pulls[*place].iter_mut().zip(&self.walk.moments[*place]).take(part.points.len())
            {
                pull.on_velocity += strength * moment.way;
            }
        }
        STATISTICS_WEIGHT * error.abs()
    }

    fn speed(&mut self) -> f32 {
        let real = sorted(self.real.iter().flat_map(|part| walks::speeds(part.points)));
        let mut samples = Vec::new();
        for (place, part) in &self.simulated {
            let velocities = walks::velocities(part.points).map(|velocity| velocity.as_vec2()).enumerate();
            samples.extend(velocities.map(|(index, velocity)| (velocity.length(), (*place, index, velocity))));
        }
        let unit = (mean(real.iter().copied()) as f32).max(LEAST_SPEED);
        match_ranks(samples, &real, unit, |(place, index, velocity), strength| {
            let direction = velocity / (velocity.length() + STANDING_SPEED);
            for pull in &mut self.pulls[place][index + 1..=index + STRIDE] {
                pull.on_velocity += strength * direction / STRIDE as f32;
            }
        })
    }

    /// The place and the index of the walker who is nearest to this one.
    fn nearest(&self, part: &Part, index: usize) -> Option<(usize, usize)> {
        let crowding = part.crowding[index];
        let place = (crowding.spacing < FAR).then(|| self.places[crowding.nearest as usize])?;
        Some((place, (part.first_frame + index as u64 - self.walk.tracks[place].first_frame) as usize))
    }

    /// `strength` is the slope of the loss by the distance between the two.
    fn pull_pair(pulls: &mut [Vec<Pull>], walk: &Walk, [own, other]: [(usize, usize); 2], strength: f32) {
        let apart = walk.tracks[own.0].points[own.1] - walk.tracks[other.0].points[other.1];
        let pull = strength * apart.as_vec2().normalize_or_zero();
        pulls[own.0][own.1].on_position += pull;
        pulls[other.0][other.1].on_position -= pull;
    }

    fn spacing(&mut self) -> f32 {
        let real = sorted(self.real.iter().flat_map(|part| part.crowding).map(|crowding| crowding.spacing));
        let mut samples = Vec::new();
        for (place, part) in &self.simulated {
            for (index, crowding) in part.crowding.iter().enumerate() {
                let pair = self.nearest(part, index).map(|other| [(*place, index), other]);
                samples.push((crowding.spacing as f32, pair));
            }
        }
        let unit = (mean(real.iter().copied()) as f32).max(TOUCHING);
        match_ranks(samples, &real, unit, |pair, strength| {
            if let Some(pair) = pair {
                Self::pull_pair(&mut self.pulls, self.walk, pair, strength);
            }
        })
    }

    /// In a short clip, from where the real person was at that moment. In a long one, from anywhere on their path.
    fn path(&mut self) -> f32 {
        let real: HashMap<u64, &Part> = self.real.iter().map(|part| (part.id, part)).collect();
        let mut metres = 0.0;
        for (place, part) in &self.simulated {
            let Some(real) = real.get(&part.id) else { continue };
            let mut marks: Vec<DVec2> = real.points.iter().step_by(PATH_PIECE).copied().collect();
            marks.extend(real.points.last());
            for ((pull, point), frame) in self.pulls[*place].iter_mut().zip(part.points).zip(part.first_frame..) {
                let to_real = if self.clip.is_short {
                    let then = frame.checked_sub(real.first_frame).and_then(|index| real.points.get(index as usize));
                    then.map(|then| (then - point).as_vec2())
                } else {
                    let to_piece = |[from, to]: &[DVec2; 2]| {
                        nearest_on_segment(Vec2::ZERO, (from - point).as_vec2(), (to - point).as_vec2())
                    };
                    marks.array_windows().map(to_piece).min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
                };
                let to_real = to_real.unwrap_or_default();
                metres += to_real.length();
                pull.on_position -= to_real / (to_real.length_squared() + SMALL_DISTANCE * SMALL_DISTANCE).sqrt();
            }
        }
        metres / self.samples()
    }

    /// Near misses are too rare to show in a distribution, and the guard must not be leant on.
    fn contact(&mut self) -> f32 {
        let mut depth = 0.0;
        for (place, part) in &self.simulated {
            for (index, moment) in self.walk.moments[*place].iter().enumerate().take(part.points.len()) {
                if moment.clearance < TOUCHING_WALL {
                    depth += TOUCHING_WALL - moment.clearance;
                    self.pulls[*place][index].on_position -= CONTACT_WEIGHT * moment.from_wall;
                }
                let Some(other) = self.nearest(part, index) else { continue };
                let passing = moment.velocity.distance(self.walk.moments[other.0][other.1].velocity);
                let inside =
                    TOUCHING + TOUCHING_SECONDS * passing.min(FASTEST_PASSING) - part.crowding[index].spacing as f32;
                if inside > 0.0 {
                    depth += inside;
                    Self::pull_pair(&mut self.pulls, self.walk, [(*place, index), other], -CONTACT_WEIGHT);
                }
            }
        }
        CONTACT_WEIGHT * depth / self.samples()
    }

    fn smoothness(&mut self) -> f32 {
        let mut squares = 0.0;
        for (place, part) in &self.simulated {
            for (index, [before, after]) in self.walk.moments[*place][..part.points.len()].array_windows().enumerate() {
                let change = after.velocity - before.velocity;
                squares += change.length_squared();
                self.pulls[*place][index].on_velocity -= 2.0 * SMOOTHNESS_WEIGHT * change;
                self.pulls[*place][index + 1].on_velocity += 2.0 * SMOOTHNESS_WEIGHT * change;
            }
        }
        SMOOTHNESS_WEIGHT * squares / self.samples()
    }
}
