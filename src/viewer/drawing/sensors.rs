//! Draws the sensor of a selected walker whose mind has one of its own.

use bevy::prelude::*;

use super::pen::Pen;
use super::thoughts::{CONFLICT, PLAN, PREDICTION, ROUTE, SIGHT};
use crate::minds::readings::Sensor;
use crate::minds::{evolved, theory_of_mind};
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{LiveRun, Selection};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, draw.in_set(FrameStage::Show));
}

fn draw(run: Res<LiveRun>, selection: Res<Selection>, mut pen: Pen) {
    let Some(walker) = selection.walker(&run) else { return };
    let Some((sensor, heading)) = Sensor::of(&walker) else { return };
    let here = run.shown_at(walker.body);
    let edge = SIGHT.with_alpha(0.9);
    match sensor {
        Sensor::Rays(mind) => {
            mind.targets.ahead().for_each(|target| pen.line(target, PREDICTION));
            for ray in &mind.sight.rays {
                let (length, colour) = match (ray.person, ray.target) {
                    (Some((distance, _)), _) => (distance, CONFLICT),
                    (None, Some((distance, _))) => (distance, PLAN),
                    (None, None) => (ray.wall, ROUTE.with_alpha(0.45)),
                };
                pen.line([here, here + ray.direction * length], colour);
            }
        }
        Sensor::Shell(mind) => {
            for (sector, reading) in mind.readings.iter().enumerate() {
                let [right, left] = [sector, sector + 1].map(|corner| here + evolved::corner(corner, heading));
                pen.line([here, right, left, here], if *reading > 0.0 { CONFLICT } else { edge.with_alpha(0.5) });
            }
        }
        Sensor::Scan(mind) => {
            let angles = (-6..=6).map(|notch: i8| (theory_of_mind::SPREAD * f32::from(notch) / 6.0).to_radians());
            let spokes = angles.map(|angle| Vec2::from_angle(angle).rotate(heading));
            let rim = spokes.clone().map(|spoke| here + spoke * theory_of_mind::SIGHT);
            pen.line([here].into_iter().chain(rim).chain([here]), edge);
            if let Some(expected) = &mind.expected {
                spokes.for_each(|spoke| pen.line([here, here + spoke], PLAN.with_alpha(0.5)));
                expected.iter().for_each(|place| pen.ring(*place, 0.2, PREDICTION));
            }
        }
    }
}
