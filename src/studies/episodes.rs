//! The episodes on which Trinh's interaction policy is judged, and what is measured of each.

use std::f64::consts::SQRT_2;

use bevy::math::DVec2;
use rand::RngExt;

use super::runs::{scene_of, tracks_among_obstacles};
use crate::error::Result;
use crate::geometry::areas::length;
use crate::learn::ppo::thesis_interaction_task::EPISODE_SECONDS;
use crate::measure::recording::FPS;
use crate::random::fork;
use crate::run::Options;
use crate::scene::Scene;

const EPISODES: usize = 121;
pub const PREFERRED_SPEED: f64 = 1.3;
/// The author's: from centre to centre, whatever the obstacle's size.
const COLLISION: f64 = SQRT_2;
/// Each episode has a room of its own, and they lie so many metres apart.
const PITCH: f64 = 40.0;

/// The author's obstacle followed scripts that are not published. A steady one of ours would meet a walker who went
/// straight on, give or take half a second.
#[derive(Clone, Copy)]
pub enum Traffic {
    /// From the far side to the near one, as in the thesis, and up to 45° aslant.
    Oncoming,
    /// From west to east.
    Crossing,
    Erratic,
}

pub struct Outcome {
    pub metres: f64,
    pub seconds: f64,
    pub collision_seconds: f64,
    /// When the walker came to the middle of its room, the obstacle had gone by from west to east.
    pub passes_behind: bool,
}

/// The walkers are the author's: from (±2.5, −2.5) to (±2.5, 2.5), and under way.
pub fn episodes(traffic: Traffic, seed: u64) -> Result<Scene> {
    // The default profile was chosen on the stream "episodes", so what is reported comes from another.
    let stream = &mut fork(seed, "reported episodes", 0);
    let [mut floor, mut people, mut obstacles] = [const { String::new() }; 3];
    for middle in (0..EPISODES).map(|room| PITCH * room as f64) {
        let [from, to] = [(); 2].map(|()| middle + stream.random_range(-2.5..2.5));
        let [radius, danger, speed, lead, slant] =
            [0.25..1.0, 0.0..1.0, 0.5..1.6, -0.5..0.5, -1.0..1.0].map(|range| stream.random_range::<f64, _>(range));
        let meeting = DVec2::new(f64::midpoint(from, to), 0.0);
        let seconds = meeting.distance(DVec2::new(from, -2.5)) / PREFERRED_SPEED + lead;
        let heading_for = |way: DVec2| {
            let start = meeting - way * speed * seconds;
            let end = meeting + way * 8.0;
            (start, format!("Path(through: [({}, ({}, {}))], then: Leave)", seconds + 8.0 / speed, end.x, end.y))
        };
        let (start, motion) = match traffic {
            Traffic::Oncoming => heading_for(DVec2::new(slant, -1.0).normalize()),
            Traffic::Crossing => heading_for(DVec2::X),
            Traffic::Erratic => (meeting, format!("Erratic(range: 1.5, speed: {speed})")),
        };
        floor += &format!("Rect(({}, -8), ({}, 8)),", middle - 11.0, middle + 11.0);
        people += &format!("(from: ({from}, -2.5), to: ({to}, 2.5), speed: {PREFERRED_SPEED}),");
        obstacles +=
            &format!("(at: ({}, {}), radius: {radius}, danger: {danger}, motion: {motion}),", start.x, start.y);
    }
    let mut scene = scene_of(&format!("floor: [{floor}], people: [{people}], obstacles: [{obstacles}]"))?;
    for person in &mut scene.people {
        person.velocity = (person.goal - person.start).normalize() * person.speed;
    }
    Ok(scene)
}

/// A walker counts as there within `arrival` metres of its goal.
pub fn outcomes(scene: &Scene, options: Options, arrival: f64) -> Result<Vec<Outcome>> {
    let (tracks, obstacles) = tracks_among_obstacles(scene, &options.seconds(EPISODE_SECONDS))?;
    let outcomes = tracks.iter().zip(&scene.people).map(|(track, person)| {
        let goal = scene.plan.global(person.goal);
        let last =
            track.points.iter().position(|point| point.distance(goal) < arrival).unwrap_or(track.points.len() - 1);
        let points = &track.points[..=last];
        let offsets = points.iter().zip(&obstacles).filter_map(|(point, discs)| {
            let own = discs.iter().find(|(at, _)| (at.x - goal.x).abs() < PITCH / 2.0)?;
            Some((point.y, own.0 - *point))
        });
        Outcome {
            metres: length(points),
            seconds: last as f64 / FPS,
            collision_seconds: offsets.clone().filter(|(_, offset)| offset.length() < COLLISION).count() as f64 / FPS,
            passes_behind: offsets.clone().find(|(y, _)| *y > 0.0).is_none_or(|(_, offset)| offset.x > 0.0),
        }
    });
    Ok(outcomes.collect())
}
