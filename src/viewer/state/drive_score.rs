//! What the user's driving does to the crowd: hits, the closest pass, and the delay.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted, Stepped};
use super::timeline::{Intervened, Timeline};
use crate::error::Result;
use crate::measure::delay::{ArrivalTimes, beyond_noise};
use crate::run::{Options, Simulation};
use crate::scene::Scene;
use crate::sim::bodies::USER_ID;
use crate::sim::clock::steps_in;
use crate::sim::{Intervention, ObstacleId};

/// Slower than this, in m/s, it passes no one: they pass it.
const MOVING: f32 = 0.2;

pub struct Hit {
    pub walker: u64,
    pub at: Vec2,
    pub seconds: f64,
}

/// By any obstacle, in order of time.
#[derive(Resource, Default)]
pub struct Hits(pub Vec<Hit>);

/// There is none until the user steers something.
#[derive(Resource)]
pub struct DriveScore {
    /// From its outline to someone's core, in metres.
    pub closest_pass: Option<f32>,
    /// In seconds, summed over everyone, or 0 if that is only noise. It cannot be told once walls have moved.
    pub delay: Option<f64>,
    /// It counts from this second: that of the take, if one is played.
    from: f32,
    obstacles: Vec<ObstacleId>,
    twin: Sender<ForTwin>,
    delays: Mutex<Receiver<f64>>,
    awaited: usize,
}

enum ForTwin {
    Apply(u64, Intervention),
    Compare(u64, ArrivalTimes),
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Hits>().add_observer(note_hits).add_observer(note_intervention).add_observer(note_step);
    app.add_observer(|_: On<RunStarted>, mut hits: ResMut<Hits>, mut commands: Commands| {
        hits.0.clear();
        commands.remove_resource::<DriveScore>();
    });
}

/// Walks the same run with no steering. It has the whole past to catch up with, so it gets a thread of its own.
fn walk_twin(scene: &Scene, options: &Options, from: f32, news: Receiver<ForTwin>, delays: &Sender<f64>) -> Result<()> {
    let mut twin = Simulation::new(scene, options)?;
    let mut steered = ArrivalTimes::default();
    let mut undisturbed = ArrivalTimes::default();
    let mut before = BTreeMap::new();
    for item in news {
        let (ForTwin::Apply(step, _) | ForTwin::Compare(step, _)) = item;
        (twin.steps()..step).for_each(|_| twin.step());
        match item {
            ForTwin::Apply(_, intervention) => twin.apply(&intervention)?,
            ForTwin::Compare(_, times) => {
                steered.update(times);
                undisturbed.update(ArrivalTimes::expected(twin.readings()));
                if step <= steps_in(from) {
                    before = steered.delays_behind(&undisturbed).collect();
                }
                let since =
                    steered.delays_behind(&undisturbed).map(|(id, delay)| delay - before.get(&id).unwrap_or(&0.0));
                if delays.send(beyond_noise(&since.collect::<Vec<_>>())).is_err() {
                    break;
                }
            }
        }
    }
    Ok(())
}

impl DriveScore {
    fn begin(run: &LiveRun, timeline: &Timeline) -> Self {
        let (twin, news) = channel();
        let (answers, delays) = channel();
        let scene = run.scene.clone();
        let options = run.options.clone();
        let from = run.take.as_ref().map_or(0.0, |take| take.from);
        std::thread::spawn(move || walk_twin(&scene, &options, from, news, &answers));
        let mut score = Self {
            closest_pass: None,
            delay: None,
            from,
            obstacles: Vec::new(),
            twin,
            delays: delays.into(),
            awaited: 0,
        };
        timeline.past().iter().for_each(|(step, intervention)| score.note(*step, intervention));
        score
    }

    fn note(&mut self, step: u64, intervention: &Intervention) {
        match *intervention {
            Intervention::SteerObstacle { id, .. } | Intervention::DriveObstacle { id, .. }
                if !self.obstacles.contains(&id) =>
            {
                self.obstacles.push(id)
            }
            _ if intervention.is_steering() => {}
            // A twin that has failed gives no more figures.
            _ => drop(self.twin.send(ForTwin::Apply(step, intervention.clone()))),
        }
    }

    /// Takes up the twin's answers. A film waits for all of them, and the window for none.
    pub fn collect(&mut self, waits: bool) {
        let delays = self.delays.get_mut().unwrap_or_else(PoisonError::into_inner);
        while self.awaited > 0 {
            let Some(delay) = (if waits { delays.recv().ok() } else { delays.try_recv().ok() }) else { return };
            self.delay = Some(delay);
            self.awaited -= 1;
        }
    }

    /// Something that the user has steered is still in the scene.
    pub fn is_current(&self, run: &LiveRun) -> bool {
        run.driven().is_some() || run.readings().obstacles().iter().any(|body| self.obstacles.contains(&body.id))
    }

    pub fn in_words(&self, hits: &Hits) -> String {
        let hits = hits.0.iter().filter(|hit| hit.seconds > f64::from(self.from)).count();
        let closest = self.closest_pass.map_or("–".into(), |metres| format!("{metres:.2} m"));
        let delay = self.delay.map_or("–".into(), |seconds| match seconds.round() {
            0.0 => "none".into(),
            seconds => format!("{seconds} s"),
        });
        format!("{hits} hit  ·  closest pass {closest}  ·  delay caused {delay}")
    }
}

fn note_intervention(made: On<Intervened>, mut commands: Commands) {
    let intervention = made.0.clone();
    // Several can come at once, and the first of them makes the resource.
    commands.queue(move |world: &mut World| {
        let step = world.resource::<LiveRun>().steps();
        if let Some(mut score) = world.get_resource_mut::<DriveScore>() {
            score.note(step, &intervention);
        } else if intervention.is_steering() {
            world.insert_resource(DriveScore::begin(world.resource(), world.resource()));
        }
    });
}

fn note_step(_: On<Stepped>, score: Option<ResMut<DriveScore>>, run: Res<LiveRun>, timeline: Res<Timeline>) {
    let (Some(mut score), readings) = (score, run.readings()) else { return };
    let mut vehicles = readings.obstacles();
    vehicles.retain(|body| score.obstacles.contains(&body.id) && body.velocity.length() > MOVING);
    let user = readings.user().filter(|body| body.velocity.length() > MOVING);
    let counts = run.steps() > steps_in(score.from);
    for reading in readings.walkers().iter().filter(|reading| counts && reading.walker.id != USER_ID) {
        let at = reading.body.position;
        let radius = reading.walker.radius;
        let from_vehicles = vehicles.iter().map(|body| (body.position, body.gap_to(at).0 - radius));
        for (from, gap) in
            from_vehicles.chain(user.map(|body| (body.position, body.position.distance(at) - 2.0 * radius)))
        {
            if score.closest_pass.is_none_or(|least| gap < least) && !readings.terrain().walls.lie_between(from, at) {
                score.closest_pass = Some(gap.max(0.0));
            }
        }
    }
    if timeline.has_moved_walls {
        score.delay = None;
        score.awaited = 0;
    } else if score.twin.send(ForTwin::Compare(run.steps(), ArrivalTimes::expected(readings))).is_ok() {
        score.awaited += 1;
    }
}

fn note_hits(_: On<Stepped>, mut hits: ResMut<Hits>, run: Res<LiveRun>) {
    if hits.0.len() < run.readings().tally().hits {
        for reading in run.readings().walkers().iter().filter(|reading| reading.body.touched) {
            if hits.0.iter().all(|hit| hit.walker != reading.walker.id) && reading.walker.id != USER_ID {
                hits.0.push(Hit { walker: reading.walker.id, at: reading.body.position, seconds: run.seconds() });
            }
        }
    }
}
