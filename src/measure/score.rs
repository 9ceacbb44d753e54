//! How far simulated walks are from recorded ones.

use std::collections::HashMap;

use bevy::math::{DVec2, Vec2};
use serde::Serialize;

use super::case::Case;
use super::recording::{FPS, Track};
use super::statistics::{mean, sorted, wasserstein};
use super::walks::{self, Crowding};
use crate::geometry::sides;
use crate::scene::Plan;
use crate::scene::obstacle::Pose;
use crate::sim::place::Walls;

/// A walk ends this close to its goal, in metres.
const ARRIVED: f64 = 0.7;
const OVERLAP: f64 = 0.2;
/// From a centre to the outline of a vehicle, in metres: a hit, and as far off as counts.
const HIT: f64 = 0.12;
const CLEAR: f64 = 4.0;
const PATH_MARKS: usize = 20;
/// Files round their positions, so a point this far inside a wall is still on the floor.
const ROUNDING: f32 = 0.002;

/// Errors are in per cent of the real value. The manual's page on realism defines each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Score {
    pub error: f64,
    pub time: f64,
    pub speed: f64,
    pub spacing: f64,
    pub path: f64,
    pub accel: f64,
    pub overlap: f64,
    /// Where there are vehicles.
    pub berth: Option<f64>,
    pub hits: usize,
    pub in_wall: usize,
    pub stuck: usize,
}

/// Which way a simulation is off: its mean less the real one, in per cent of that.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Bias {
    pub time: f64,
    pub speed: f64,
    pub spacing: f64,
}

impl Bias {
    pub fn new(case: &Case, real: &Walks, simulated: &Walks, counts: &dyn Fn(u64) -> bool) -> Self {
        let off = |measure: &dyn Fn(&Walks) -> f64| 100.0 * (measure(simulated) / measure(real).max(1e-9) - 1.0);
        Self {
            time: off(&|walks| walks.mean_travel_seconds(case, counts)),
            speed: off(&|walks| mean(walks.speeds(counts))),
            spacing: off(&|walks| mean(walks.spacings(counts))),
        }
    }
}

/// The walks of a case's people, each cut where it arrives.
pub struct Walks {
    pub tracks: Vec<Track>,
    pub crowding: Vec<Vec<Crowding>>,
    /// By id, for those who arrived.
    travel_seconds: HashMap<u64, f64>,
}

impl Walks {
    pub fn of(case: &Case, tracks: &[Track]) -> Self {
        let by_id: HashMap<u64, &Track> = tracks.iter().map(|track| (track.id, track)).collect();
        let last_frame = (case.time_limit() * FPS + 1e-6) as u64;
        let mut tracks = Vec::new();
        let mut travel_seconds = HashMap::new();
        for person in &case.scene.people {
            let Some(track) = by_id.get(&person.id).filter(|track| track.first_frame <= last_frame) else { continue };
            let mut track = (*track).clone();
            track.points.truncate((last_frame - track.first_frame + 1) as usize);
            let goal = case.scene.plan.global(person.goal);
            if let Some(index) = track.points.iter().position(|point| point.distance(goal) < ARRIVED) {
                track.points.truncate(index + 1);
                travel_seconds.insert(person.id, track.last_frame() as f64 / FPS - f64::from(person.time));
            }
            tracks.push(track);
        }
        Self { crowding: walks::crowding(&tracks), tracks, travel_seconds }
    }

    fn counted(&self, counts: &dyn Fn(u64) -> bool) -> impl Iterator<Item = (&Track, &Vec<Crowding>)> {
        self.tracks.iter().zip(&self.crowding).filter(|(track, _)| counts(track.id))
    }

    /// Whoever does not arrive takes until the time limit.
    pub fn mean_travel_seconds(&self, case: &Case, counts: &dyn Fn(u64) -> bool) -> f64 {
        let people = case.scene.people.iter().filter(|person| counts(person.id));
        let limit = case.time_limit();
        mean(
            people.map(|person| self.travel_seconds.get(&person.id).copied().unwrap_or(limit - f64::from(person.time))),
        )
    }

    pub fn stuck(&self, case: &Case, counts: &dyn Fn(u64) -> bool) -> usize {
        case.scene
            .people
            .iter()
            .filter(|person| counts(person.id) && !self.travel_seconds.contains_key(&person.id))
            .count()
    }

    pub fn mean_acceleration(&self, counts: &dyn Fn(u64) -> bool) -> f64 {
        mean(self.counted(counts).flat_map(|(track, _)| walks::accelerations(&track.points)))
    }

    /// The mean distance from each path to the same person's real one.
    pub fn distance_from(&self, real: &Self, counts: &dyn Fn(u64) -> bool) -> f64 {
        let real_by_id: HashMap<u64, &Track> = real.tracks.iter().map(|track| (track.id, track)).collect();
        mean(self.counted(counts).filter_map(|(track, _)| {
            let [own, real] = [track, real_by_id.get(&track.id)?].map(|of| walks::by_progress(&of.points, PATH_MARKS));
            Some(mean(own.iter().zip(real).map(|(own, real)| own.distance(real))))
        }))
    }

    pub fn berths(&self, case: &Case, counts: &dyn Fn(u64) -> bool) -> Vec<f64> {
        sorted(closest_approaches(
            case,
            self,
            case.scene.people.iter().map(|person| person.id).filter(|id| counts(*id)),
        ))
    }

    pub fn speeds(&self, counts: &dyn Fn(u64) -> bool) -> Vec<f64> {
        sorted(self.counted(counts).flat_map(|(track, _)| walks::speeds(&track.points)))
    }

    pub fn spacings(&self, counts: &dyn Fn(u64) -> bool) -> Vec<f64> {
        sorted(self.counted(counts).flat_map(|(_, crowding)| crowding).map(|crowding| crowding.spacing))
    }
}

fn count_in_wall(plan: &Plan, points: impl Iterator<Item = DVec2>) -> usize {
    let walls = Walls::new(&plan.rings().flat_map(sides).collect::<Vec<_>>(), Default::default());
    let mut last_point = Vec2::ZERO;
    let mut last_clearance = f32::NEG_INFINITY;
    let mut is_on_floor = true;
    let is_in_wall = |point: &Vec2| {
        let clearance = walls.distance(*point);
        // Asking the plan takes every vertex, and is needless where no wall can lie between two points.
        if point.distance(last_point) + ROUNDING > clearance + last_clearance {
            is_on_floor = plan.contains(*point);
        }
        last_point = *point;
        last_clearance = clearance;
        !is_on_floor && clearance > ROUNDING
    };
    points.map(|point| plan.local(point)).filter(is_in_wall).count()
}

/// For each of these people, the least distance to the outline of any vehicle.
fn closest_approaches(case: &Case, walks: &Walks, ids: impl Iterator<Item = u64>) -> Vec<f64> {
    let mut by_frame: HashMap<u64, Vec<&Pose>> = HashMap::new();
    for pose in &case.scene.obstacle_poses {
        by_frame.entry((pose.time * FPS).round_ties_even() as u64).or_default().push(pose);
    }
    let closest = |track: &Track| {
        let frames = (track.first_frame..).zip(&track.points);
        let distances = frames
            .flat_map(|(frame, point)| by_frame.get(&frame).into_iter().flatten().map(|pose| pose.distance(*point)));
        (track.id, distances.fold(CLEAR, f64::min))
    };
    let by_id: HashMap<u64, f64> = walks.tracks.iter().filter(|_| !by_frame.is_empty()).map(closest).collect();
    ids.map(|id| by_id.get(&id).copied().unwrap_or(CLEAR)).collect()
}

impl Score {
    /// Measured on the people whose ids `counts` accepts. The others still take up room.
    pub fn new(case: &Case, real: &Walks, simulated: &Walks, counts: &dyn Fn(u64) -> bool) -> Self {
        let people = || case.scene.people.iter().filter(|person| counts(person.id));
        let [real_time, time] = [real, simulated].map(|walks| walks.mean_travel_seconds(case, counts));
        let [real_accel, accel] = [real, simulated].map(|walks| walks.mean_acceleration(counts));
        let apart = |real: &[f64], simulated: &[f64]| {
            100.0 * wasserstein(simulated, real) / mean(real.iter().copied()).max(1e-9)
        };
        let spacings = simulated.spacings(counts);
        let time = 100.0 * (time / real_time.max(1e-9) - 1.0).abs();
        let speed = apart(&real.speeds(counts), &simulated.speeds(counts));
        let spacing = apart(&real.spacings(counts), &spacings);
        let points = simulated.counted(counts).flat_map(|(track, _)| &track.points);
        let [real_berths, berths] =
            [real, simulated].map(|walks| closest_approaches(case, walks, people().map(|person| person.id)));
        Self {
            error: mean([time, speed, spacing].map(|error| error.min(100.0))),
            time,
            speed,
            spacing,
            path: simulated.distance_from(real, counts),
            accel: accel / real_accel.max(1e-9),
            overlap: 100.0 * mean(spacings.iter().map(|spacing| f64::from(*spacing < OVERLAP))),
            hits: berths.iter().zip(&real_berths).filter(|(own, real)| **own < HIT && **real >= HIT).count(),
            berth: (!case.scene.obstacle_poses.is_empty()).then(|| apart(&sorted(real_berths), &sorted(berths))),
            in_wall: count_in_wall(&case.scene.plan, points.copied()),
            stuck: simulated.stuck(case, counts),
        }
    }

    /// Counts are summed, and the rest averaged.
    pub fn overall(scores: &[Self]) -> Self {
        let average = |measure: fn(&Self) -> f64| mean(scores.iter().map(measure));
        Self {
            error: average(|score| score.error),
            time: average(|score| score.time),
            speed: average(|score| score.speed),
            spacing: average(|score| score.spacing),
            path: average(|score| score.path),
            accel: average(|score| score.accel),
            overlap: average(|score| score.overlap),
            berth: scores
                .iter()
                .any(|score| score.berth.is_some())
                .then(|| mean(scores.iter().filter_map(|score| score.berth))),
            hits: scores.iter().map(|score| score.hits).sum(),
            in_wall: scores.iter().map(|score| score.in_wall).sum(),
            stuck: scores.iter().map(|score| score.stuck).sum(),
        }
    }
}

#[cfg(test)]
mod tests {
    use geo::Rect;

    use super::*;

    #[test]
    fn a_walk_through_a_block_is_in_the_wall_for_its_breadth() {
        let square = |half: f64| [Rect::new((-half, -half), (half, half)).to_polygon()];
        let plan = Plan::new(&square(5.0), &square(1.0)).unwrap();
        // Those exactly on its two sides do not count.
        assert_eq!(count_in_wall(&plan, (-40..40).map(|step| DVec2::new(f64::from(step) / 10.0, 0.3))), 19);
    }
}
