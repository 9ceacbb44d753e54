//! A stretch of a recording, set up to be walked again from its first moment.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use bevy::math::Vec2;
use rand::RngExt;

use crate::learn::recordings::subset::Subset;
use crate::measure::recording::{FPS, Track};
use crate::measure::statistics::{mean, sorted};
use crate::measure::walks;
use crate::random::Stream;
use crate::scene::{Person, Scene, USUAL_WIDTH};
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// A velocity at a clip's start is taken over so many frames to each side, which evens out the sway of the head.
const SMOOTHING_FRAMES: u64 = 4;
/// Above this correlation with how fast people went, their preferred speeds are taken to be their own.
const OWN_SPEEDS: f64 = 0.45;
/// Someone is quick or slow compared with those who entered within so many seconds.
const SAME_TIME: f32 = 4.0;
/// A recording that is at most this many times as long as a clip is walked whole.
const NEARLY_WHOLE: f64 = 1.3;

/// A recording that clips are cut from.
pub struct Footage {
    pub subset: Subset,
    /// With no people.
    stage: Scene,
    terrain: Terrain,
    /// In which those who count are there.
    frames: RangeInclusive<u64>,
    /// By id. Drawn speeds say nothing of a person, unless the higher ones go to the quicker people.
    dealt_speeds: HashMap<u64, f32>,
}

pub struct Clip<'a> {
    pub footage: &'a Footage,
    pub frames: RangeInclusive<u64>,
    /// It is so short that each walker can be held to where the real person was at each moment.
    pub is_short: bool,
}

fn correlation(pairs: &[(f64, f64)]) -> f64 {
    let first = mean(pairs.iter().map(|pair| pair.0));
    let second = mean(pairs.iter().map(|pair| pair.1));
    let product = |of: fn(f64, f64) -> f64| mean(pairs.iter().map(|pair| of(pair.0 - first, pair.1 - second)));
    product(|a, b| a * b) / (product(|a, _| a * a) * product(|_, b| b * b)).sqrt().max(1e-9)
}

fn deal_speeds(walks: &[(&Person, &Track)]) -> HashMap<u64, f32> {
    let real_speed = |track: &Track| mean(walks::speeds(&track.points));
    let speeds: Vec<(f64, f64)> =
        walks.iter().map(|(person, track)| (person.speed.into(), real_speed(track))).collect();
    if correlation(&speeds).abs() > OWN_SPEEDS {
        return HashMap::new();
    }
    let lead = |((person, _), (_, own)): (&(&Person, &Track), &(f64, f64))| {
        let peers = walks.iter().zip(&speeds).filter(|((other, _), _)| (other.time - person.time).abs() < SAME_TIME);
        (own / mean(peers.map(|(_, (_, speed))| *speed)).max(1e-9), person.id)
    };
    let mut leads: Vec<(f64, u64)> = walks.iter().zip(&speeds).map(lead).collect();
    leads.sort_by(|a, b| a.0.total_cmp(&b.0));
    let preferred = sorted(speeds.iter().map(|(preferred, _)| *preferred));
    leads.into_iter().zip(preferred).map(|((_, id), speed)| (id, speed as f32)).collect()
}

impl Footage {
    pub fn new(subset: Subset) -> Self {
        let scene = &subset.case.scene;
        let counted = || subset.real.tracks.iter().filter(|track| subset.counts(track.id));
        let first_frame = counted().map(|track| track.first_frame).min().unwrap_or(0);
        let last_frame = counted().map(Track::last_frame).max().unwrap_or(0);
        Self {
            stage: Scene { people: Vec::new(), ..scene.clone() },
            terrain: Terrain::new(scene.plan.clone()),
            frames: first_frame..=last_frame,
            dealt_speeds: deal_speeds(&subset.real_people().collect::<Vec<_>>()),
            subset,
        }
    }

    /// A moment is drawn by how many people are there.
    pub fn draw(&self, seconds: f64, is_short: bool, stream: &mut Stream) -> Clip<'_> {
        let length = (seconds * FPS) as u64;
        let (first, last) = self.frames.clone().into_inner();
        if (last - first) as f64 <= NEARLY_WHOLE * length as f64 {
            return Clip { footage: self, frames: self.frames.clone(), is_short };
        }
        let counted = self.subset.real.tracks.iter().filter(|track| self.subset.counts(track.id));
        let lot = stream.random_range(0..counted.clone().map(|track| track.points.len()).sum::<usize>());
        let moment = counted.flat_map(|track| track.first_frame..track.last_frame() + 1).nth(lot).unwrap_or(first);
        let start = moment.saturating_sub(stream.random_range(0..length)).clamp(first, last - length);
        Clip { footage: self, frames: start..=start + length, is_short }
    }
}

impl Clip<'_> {
    /// Whether it goes on until the last real person has left.
    pub fn reaches_the_end(&self) -> bool {
        self.frames.end() == self.footage.frames.end()
    }

    /// Those who are under way at its start enter where they then were. Times stay those of the recording.
    pub fn scene(&self) -> Scene {
        let footage = self.footage;
        let (first, last) = self.frames.clone().into_inner();
        let cast = |(person, track): (&Person, &Track)| {
            let dealt = footage.dealt_speeds.get(&person.id).filter(|_| self.is_short);
            let person = Person { speed: dealt.copied().unwrap_or(person.speed), ..person.clone() };
            if track.first_frame >= first { Some(person) } else { self.under_way(person, track) }
        };
        let present =
            footage.subset.real_people().filter(|(_, track)| track.first_frame < last && track.last_frame() > first);
        Scene { people: present.filter_map(cast).collect(), ..footage.stage.clone() }
    }

    /// No one, if the recorded place is off the floor.
    fn under_way(&self, person: Person, track: &Track) -> Option<Person> {
        let terrain = &self.footage.terrain;
        let frame = *self.frames.start();
        let early = frame.saturating_sub(SMOOTHING_FRAMES).max(track.first_frame);
        let late = (frame + SMOOTHING_FRAMES).min(track.last_frame());
        let velocity: Vec2 = ((track.at(late)? - track.at(early)?) * FPS / (late - early) as f64).as_vec2();
        let point = track.at(frame)?;
        let plan = &terrain.plan;
        let start =
            track.height_at(frame).map_or(plan.local(point), |height| plan.on_floor_at(plan.overhead(point), height));
        Route::find(terrain, terrain.foothold(start)?, terrain.foothold(person.goal)?, USUAL_WIDTH)?;
        Some(Person {
            time: (frame as f64 / FPS) as f32,
            start,
            velocity,
            reaction: 0.0,
            needs_no_room: true,
            ..person
        })
    }
}
