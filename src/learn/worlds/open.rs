//! Training worlds with room to choose a way.

use std::f32::consts::{PI, TAU};

use bevy::math::Vec2;

use super::builder::{Builder, rect};
use crate::error::Result;
use crate::scene::{Flow, Motion, Obstacle, ObstacleKind, Person, Plan, Scene};

pub fn room(build: &mut Builder) -> Result<Scene> {
    build.square(14.0, 6, 30.0)
}

pub fn street(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(5.0..12.0);
    let people = build.pick(25.0..70.0);
    let blocks = build.pick(-3.0..5.0);
    let mut scene = build.square(half, blocks as usize, people)?;
    // Some stand about, and must be walked round.
    let count = Some(build.pick(-10.0..20.0) as usize);
    scene.flows.push(Flow { count, reaction: (10.0, 60.0).into(), ..scene.flows[0].clone() });
    Ok(scene)
}

/// Fast and erratic obstacles that never give way, as a mouse does not.
pub fn hazards(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(8.0..12.0);
    let people = build.pick(25.0..50.0);
    let blocks = build.pick(-3.0..4.0);
    let mut scene = build.square(half, blocks as usize, people)?;
    for _ in 0..build.pick(3.0..8.0) as usize {
        let [start, a, b] = [(); 3].map(|()| Vec2::new(build.pick(-half..half), build.pick(-half..half)) * 0.85);
        let speed = build.pick(0.6..1.9).powi(2);
        let motion = match build.pick(0.0..1.0) {
            ..0.25 => Motion::Still,
            ..0.7 => Motion::Patrol { stops: vec![start, a, -start, b], speed },
            _ => Motion::Erratic { range: half / 2.0, speed: speed.min(2.5) },
        };
        let radius = 0.2 + 1.6 * build.pick(0.0..1.0).powi(2);
        let danger = build.pick(0.0..1.0);
        scene.obstacles.push(Obstacle::new(ObstacleKind::disc(radius).danger(danger), start, motion));
    }
    Ok(scene)
}

/// A long way between walls, with light streams.
pub fn avenue(build: &mut Builder) -> Result<Scene> {
    let half = 0.9 + 7.0 * build.pick(0.0..1.0).powi(2);
    let mut scene = Scene::empty(Plan::new(&[rect(-22.0..22.0, -half..half)], &[])?);
    let west = rect(-22.0..-4.0, -half..half);
    let east = rect(4.0..22.0, -half..half);
    for (from, to) in [(&west, &east), (&east, &west)] {
        let rate = 1.5 * build.pick(0.2..1.0).powi(2);
        build.flow(&mut scene, from, to, 8.0 * rate, rate, 0.4)?;
    }
    Ok(scene)
}

/// Separate halls with one walker or two in each, where nothing but the sliders asks for a bend.
pub fn halls(build: &mut Builder) -> Result<Scene> {
    let widths: Vec<f32> = (0..40).map(|_| 1.5 + 14.0 * build.pick(0.0..1.0).powi(2)).collect();
    let hall = |(width, index): (&f32, u8)| rect(0.0..30.0, 17.0 * f32::from(index)..17.0 * f32::from(index) + width);
    let mut scene = Scene::empty(Plan::new(&widths.iter().zip(0..).map(hall).collect::<Vec<_>>(), &[])?);
    for (&width, index) in widths.iter().zip(0_u8..) {
        let corner = scene.plan.local((0.0, 17.0 * f64::from(index)).into());
        if width > 4.0 && build.maybe(0.4) {
            let kind = ObstacleKind::disc(build.pick(0.2..1.0)).danger(build.pick(0.0..1.0));
            let at = corner + Vec2::new(build.pick(8.0..22.0), width / 2.0);
            scene.obstacles.push(Obstacle::new(kind, at, Motion::Still));
        }
        for wave in 0..3_u8 {
            let across = (width / 2.0 + (0.6 * width) * build.pick(-1.0_f32..1.0).powi(3)).clamp(0.3, width - 0.3);
            let beside = (across + build.pick(0.4..1.0).copysign(width / 2.0 - across)).clamp(0.3, width - 0.3);
            let length = build.pick(8.0..28.0);
            let speed = build.pick(0.8..1.8);
            for y in [Some(across), build.maybe(0.2).then_some(beside)].into_iter().flatten() {
                let person = scene.add_person(corner + Vec2::new(1.0, y), corner + Vec2::new(1.0 + length, y));
                person.time = 13.0 * f32::from(wave);
                person.speed = speed;
            }
        }
    }
    Ok(scene)
}

/// Vehicles that stop for no one drive across a stream of people, along it and against it.
pub fn traffic(build: &mut Builder) -> Result<Scene> {
    let mut scene = Scene::empty(Plan::new(&[rect(-18.0..18.0, -18.0..18.0)], &[])?);
    let spread = build.pick(2.0..10.0);
    let rate = build.pick(0.4..1.6);
    let west = rect(-16.0..-3.0, -spread..spread);
    let east = rect(9.0..16.0, -spread..spread);
    build.flow(&mut scene, &west, &east, 10.0 * rate, rate, 0.3)?;
    if build.maybe(0.3) {
        build.flow(&mut scene, &east, &west, 5.0 * rate, rate / 2.0, 0.3)?;
    }
    let count = Some(build.pick(-15.0..10.0) as usize);
    scene.flows.push(Flow { count, reaction: (10.0, 60.0).into(), ..scene.flows[0].clone() });
    for _ in 0..build.pick(1.0..3.5) as usize {
        let angle = if build.maybe(0.4) { build.pick(-0.15..0.15) } else { build.pick(0.5..PI - 0.5) };
        let along = Vec2::from_angle(angle + PI * f32::from(build.maybe(0.4)));
        let speed = build.pick(1.0..3.2).powi(2);
        let through = Vec2::new(build.pick(-3.0..6.0), build.pick(-spread..spread) * 0.7);
        let reach = 22.0 + 2.5 * speed;
        let kind = match build.pick(0.0..1.0) {
            ..0.3 => ObstacleKind::disc(build.pick(0.3..1.4)),
            ..0.5 => ObstacleKind::rectangle(build.pick(1.2..3.0), build.pick(0.5..1.4)),
            ..0.85 => ObstacleKind::rectangle(build.pick(3.5..5.5), build.pick(1.6..2.1)),
            _ => ObstacleKind::rectangle(build.pick(7.0..12.0), 2.5),
        };
        let start = through - along * (14.0 + build.pick(0.0..1.0) * (reach - 14.0));
        let motion = Motion::Patrol { stops: vec![start, through + along * reach, through - along * reach], speed };
        scene.obstacles.push(Obstacle::new(kind.danger(build.pick(0.2..1.0)), start, motion));
    }
    Ok(scene)
}

/// Waves of people who would all be in the middle at once: from all round, or in a few streams.
pub fn converging(build: &mut Builder) -> Result<Scene> {
    let mut scene = Scene::empty(Plan::new(&[rect(-18.0..18.0, -18.0..18.0)], &[])?);
    for wave in 0..3 {
        let count = 2 * build.pick(1.0..6.5).powi(2) as u64;
        let radius = build.pick(4.0..13.0);
        let speed = build.pick(1.0..2.6);
        let disorder = build.pick(-0.4..1.0).max(0.0);
        let streams = if build.maybe(0.35) { build.pick(2.0..6.0) as u64 } else { count };
        let turn = build.pick(0.0..TAU);
        let breadth = (count as f32 / streams as f32 - 1.0).max(0.0).sqrt() * 0.6 + disorder + 1e-3;
        for index in 0..count {
            let way = Vec2::from_angle(turn + TAU * (index % streams) as f32 / streams as f32) * radius;
            let [start, goal] =
                [way, -way].map(|end| end + Vec2::new(build.pick(-1.0..1.0), build.pick(-1.0..1.0)) * breadth);
            let person = Person::new(100 * wave + index, start, goal);
            let speed = speed * (1.0 + 0.3 * disorder * build.pick(-1.0..1.0));
            scene.people.push(Person { time: 14.0 * wave as f32, speed, ..person });
        }
    }
    Ok(scene)
}
