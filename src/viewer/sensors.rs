//! Draws the sensor of a selected walker whose mind has one of its own.

use bevy::prelude::*;

use super::overlay::{CONFLICT, PLAN, PREDICTION, ROUTE, SIGHT, line, ring};
use super::{Frame, Session};
use crate::minds::evolved::{self, Evolved};
use crate::minds::rays::Rays;
use crate::minds::steering::Steering;
use crate::minds::theory_of_mind::{self, TheoryOfMind};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, draw.in_set(Frame::Show));
}

fn draw(session: Res<Session>, mut gizmos: Gizmos) {
    let walker = session.selected.and_then(|walker| session.simulation.world.get_entity(walker).ok());
    let Some(((walker, steering), body)) =
        walker.zip(walker.and_then(|walker| walker.get::<Steering>())).zip(session.selected_body())
    else {
        return;
    };
    let (here, gizmos, edge) = (session.shown_at(body), &mut gizmos, SIGHT.with_alpha(0.9));
    for ray in walker.get::<Rays>().iter().flat_map(|mind| &mind.sight.rays) {
        let (length, colour) = match (ray.person, ray.target) {
            (Some((distance, _)), _) => (distance, CONFLICT),
            (None, Some(distance)) => (distance, PLAN),
            (None, None) => (ray.wall, ROUTE.with_alpha(0.45)),
        };
        line(gizmos, [here, here + ray.direction * length], colour);
    }
    for (sector, reading) in walker.get::<Evolved>().iter().flat_map(|mind| mind.readings.iter().enumerate()) {
        let [right, left] = [sector, sector + 1].map(|corner| here + evolved::corner(corner, steering.heading));
        line(gizmos, [here, right, left, here], if *reading > 0.0 { CONFLICT } else { edge.with_alpha(0.5) });
    }
    if let Some(mind) = walker.get::<TheoryOfMind>() {
        let spoke = |notch: i8| {
            Vec2::from_angle((theory_of_mind::SPREAD * f32::from(notch) / 6.0).to_radians()).rotate(steering.heading)
        };
        line(
            gizmos,
            [here].into_iter().chain((-6..=6).map(|notch| here + spoke(notch) * theory_of_mind::SIGHT)).chain([here]),
            edge,
        );
        if let Some(expected) = &mind.expected {
            (-6..=6).for_each(|notch| line(gizmos, [here, here + spoke(notch)], PLAN.with_alpha(0.5)));
            expected.iter().for_each(|place| ring(gizmos, *place, 0.04, 0.2, PREDICTION));
        }
    }
}
