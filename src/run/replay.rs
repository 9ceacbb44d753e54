//! A recording played through the components of a simulation, so that it is drawn and measured like one.

use std::sync::Arc;

use bevy::prelude::*;

use super::{Options, Simulation};
use crate::error::Result;
use crate::measure::recording::Track;
use crate::scene::Scene;
use crate::sim::body::Body;
use crate::sim::history::{self, History};
use crate::sim::schedule::{self, Clock, STEP};
use crate::sim::tally::Tally;
use crate::sim::terrain::Terrain;
use crate::sim::walker::Walker;
use crate::sim::{crowd, enter};

#[derive(Resource)]
struct Recorded {
    tracks: Arc<[Track]>,
    /// The first frame and the index of those still to enter, last first.
    to_come: Vec<(u64, usize)>,
}

/// The index of a walker's track.
#[derive(Component)]
struct Puppet(usize);

impl Simulation {
    pub(super) fn replay(scene: &Scene, options: &Options, tracks: &Arc<[Track]>) -> Result<Self> {
        let stage =
            Scene { people: Vec::new(), flows: Vec::new(), seconds: None, obstacles: Vec::new(), ..scene.clone() };
        let mut options = options.clone();
        options.replay = None;
        let mut simulation = Self::new(&stage, &options)?;
        simulation.busy_until = tracks.iter().map(Track::last_frame).max().unwrap_or(0);
        let mut to_come: Vec<(u64, usize)> = tracks.iter().map(|track| track.first_frame).zip(0..).collect();
        to_come.sort_unstable_by(|a, b| b.cmp(a));
        simulation.world.insert_resource(Recorded { tracks: Arc::clone(tracks), to_come });
        simulation.schedule = schedule::empty();
        simulation.schedule.add_systems(
            (enter::dismiss, enter_recorded, pull, crowd::index, history::remember).chain().run_if(schedule::running),
        );
        simulation.schedule.run(&mut simulation.world);
        Ok(simulation)
    }
}

/// Over a few frames, which evens out the sway of the head.
fn velocity_at(track: &Track, frame: u64) -> Vec2 {
    let (early, late) = (frame.saturating_sub(2).max(track.first_frame), (frame + 2).min(track.last_frame()));
    let moved = track.at(late).zip(track.at(early)).map(|(to, from)| (to - from).as_vec2());
    moved.unwrap_or_default() / ((late - early).max(1) as f32 * STEP)
}

fn enter_recorded(
    mut commands: Commands,
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    mut recorded: ResMut<Recorded>,
    mut tally: ResMut<Tally>,
) {
    while let Some((_, index)) = recorded.to_come.pop_if(|(frame, _)| *frame <= clock.step) {
        let track = &recorded.tracks[index];
        let [start, goal] = [0, track.points.len() - 1].map(|point| terrain.plan.local(track.points[point]));
        let velocity = velocity_at(track, clock.step);
        let walker = Walker {
            id: track.id,
            group: None,
            population: 0,
            goal,
            preferred_speed: velocity.length(),
            due_seconds: clock.seconds() as f32,
            entered_step: clock.step,
            sets_off_step: clock.step,
            waiting: None,
            arrived: false,
        };
        let body = Body::new(&terrain, start, velocity, (goal - start).normalize_or(Vec2::X));
        commands.spawn((walker, body, History::steady(start, Vec2::ZERO), Puppet(index)));
        tally.entered += 1;
    }
}

fn pull(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    recorded: Res<Recorded>,
    mut tally: ResMut<Tally>,
    mut walkers: Query<(&Puppet, &mut Walker, &mut Body)>,
) {
    for (puppet, mut walker, mut body) in &mut walkers {
        let track = &recorded.tracks[puppet.0];
        let velocity = velocity_at(track, clock.step);
        let position = track.at(clock.step).map_or(body.position, |point| terrain.plan.local(point));
        let heading = (velocity + body.heading * 0.6).normalize_or(body.heading);
        *body = Body { previous: body.position, ..Body::new(&terrain, position, velocity, heading) };
        if clock.step >= track.last_frame() {
            tally.see_out(&mut walker, &clock);
        }
    }
}
