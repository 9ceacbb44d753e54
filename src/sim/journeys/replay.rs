//! A recording played through the components of a simulation, so that it is drawn and measured like one.

use std::sync::Arc;

use bevy::prelude::*;

use super::tally::Tally;
use crate::scene::track::Track;
use crate::sim::bodies::{Body, History, Walker};
use crate::sim::clock::{Clock, STEP};
use crate::sim::place::Terrain;

#[derive(Resource)]
pub struct Recorded {
    tracks: Arc<[Track]>,
    /// The first frame and the index of those still to enter, last first.
    to_come: Vec<(u64, usize)>,
    pub last_frame: u64,
}

impl Recorded {
    pub fn new(tracks: Arc<[Track]>) -> Self {
        let mut to_come: Vec<(u64, usize)> = tracks.iter().map(|track| track.first_frame).zip(0..).collect();
        to_come.sort_unstable_by(|a, b| b.cmp(a));
        Self { last_frame: tracks.iter().map(Track::last_frame).max().unwrap_or(0), tracks, to_come }
    }
}

/// On someone who walks as recorded, and gives way to no one.
#[derive(Component)]
pub struct TrackIndex(usize);

/// Over a few frames, which evens out the sway of the head.
fn velocity_at(track: &Track, frame: u64) -> Vec2 {
    let early = frame.saturating_sub(2).max(track.first_frame);
    let late = (frame + 2).min(track.last_frame());
    let moved = track.at(late).zip(track.at(early)).map(|(to, from)| (to - from).as_vec2());
    moved.unwrap_or_default() / ((late - early).max(1) as f32 * STEP)
}

/// The frame must be one of the track's.
fn place(terrain: &Terrain, track: &Track, frame: u64) -> Vec2 {
    let point = track.at(frame).unwrap_or_default();
    let plan = &terrain.plan;
    track.height_at(frame).map_or(plan.local(point), |height| plan.on_floor_at(plan.overhead(point), height))
}

pub fn admit(
    mut commands: Commands,
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    mut recorded: ResMut<Recorded>,
    mut tally: ResMut<Tally>,
) {
    while let Some((_, index)) = recorded.to_come.pop_if(|(frame, _)| *frame <= clock.step) {
        let track = &recorded.tracks[index];
        let [start, goal] =
            [0, track.points.len() - 1].map(|point| place(&terrain, track, track.first_frame + point as u64));
        let velocity = velocity_at(track, clock.step);
        let walker = Walker::mindless(track.id, goal, velocity.length(), &clock);
        let way = terrain.plan.stack.overhead(start).way_to(terrain.plan.stack.overhead(goal));
        let mut body = Body::new(&terrain, start, velocity, way.normalize_or(Vec2::X));
        body.heights = track.heights.first().map_or(body.heights, |height| [*height; 2]);
        commands.spawn((walker, body, History::steady(start, Vec2::ZERO), TrackIndex(index)));
        tally.entered += 1;
    }
}

pub fn follow_tracks(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    recorded: Res<Recorded>,
    mut tally: ResMut<Tally>,
    mut walkers: Query<(&TrackIndex, &mut Walker, &mut Body, &mut History)>,
) {
    for (index, mut walker, mut body, mut history) in &mut walkers {
        let track = &recorded.tracks[index.0];
        let velocity = velocity_at(track, clock.step);
        let position = track.at(clock.step).map_or(body.position, |_| place(&terrain, track, clock.step));
        let shift = terrain.plan.stack.offset_at(position) - terrain.plan.stack.offset_at(body.position);
        if shift != Vec2::ZERO {
            history.shift(shift);
        }
        let heights = [body.heights[1], track.height_at(clock.step).unwrap_or(body.heights[1])];
        let heading = (velocity + body.heading * 0.6).normalize_or(body.heading);
        *body = Body { previous: body.position + shift, heights, ..Body::new(&terrain, position, velocity, heading) };
        if clock.step >= track.last_frame() {
            tally.see_out(&mut walker, &clock);
        }
    }
}
