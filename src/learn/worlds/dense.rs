//! Worlds that are full from the start, so that a short run shows what people do in a standing queue.

use std::f32::consts::PI;

use bevy::math::Vec2;
use geo::{Area, Polygon};

use super::builder::{Builder, rect};
use crate::error::Result;
use crate::scene::{Plan, Scene};

/// The metres of straight lane before a bend and after it, and the pieces that the bend is made of.
const STRAIGHT: f32 = 7.0;
const BEND_PIECES: usize = 12;

/// The band of this half width about a line of places, each with its direction.
fn band(line: &[(Vec2, Vec2)], half: f32) -> Polygon {
    let left = line.iter().map(|(place, ahead)| *place + ahead.perp() * half);
    let right = line.iter().rev().map(|(place, ahead)| *place - ahead.perp() * half);
    Polygon::new(left.chain(right).map(|point| (f64::from(point.x), f64::from(point.y))).collect(), Vec::new())
}

/// A lane of any width from single file up, with a bend that is anything from slight to a hairpin.
pub fn bend(build: &mut Builder) -> Result<Scene> {
    let half = 0.28 + 1.2 * build.pick(0.0..1.0).powi(3);
    let radius = half + build.pick(0.1..3.0);
    let side = if build.maybe(0.5) { 1.0 } else { -1.0 };
    let angle = side * build.pick(0.3..PI);
    let centre = Vec2::Y * side * radius;
    let round_the_bend = (0..=BEND_PIECES).map(|piece| {
        let ahead = Vec2::from_angle(angle * piece as f32 / BEND_PIECES as f32);
        (centre - ahead.rotate(centre), ahead)
    });
    let mut line = vec![(Vec2::NEG_X * STRAIGHT, Vec2::X)];
    line.extend(round_the_bend);
    let (end, ahead) = line[line.len() - 1];
    let beyond = [STRAIGHT - 1.0, STRAIGHT].map(|metres| (end + ahead * metres, ahead));
    let filled = band(&line, half);
    line.extend(beyond);

    let mut scene = Scene::empty(Plan::new(&[band(&line, half)], &[])?);
    let people = filled.unsigned_area() as f32 * build.pick(0.8..3.0);
    let rate = half * build.pick(1.0..3.5);
    let goal = band(&beyond, half);
    build.flow(&mut scene, &filled, &goal, people, 0.0, 0.0)?;
    build.flow(&mut scene, &rect(-STRAIGHT..1.0 - STRAIGHT, -half..half), &goal, 0.0, rate, 0.0)?;
    Ok(scene)
}

/// Two of the three arms of a junction are full of people who are bound for the third.
pub fn merge(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(0.6..1.6);
    let stem = half * build.pick(0.6..1.2);
    let west = rect(-STRAIGHT..-stem, -half..half);
    let east = rect(stem..STRAIGHT, -half..half);
    let north = rect(-stem..stem, half..STRAIGHT);
    let mut scene = Scene::empty(Plan::new(&[rect(-STRAIGHT..STRAIGHT, -half..half), north.clone()], &[])?);
    let (arms, goal) = if build.maybe(0.6) {
        ([west, east], rect(-stem..stem, STRAIGHT - 1.0..STRAIGHT))
    } else {
        ([west, north], rect(STRAIGHT - 1.0..STRAIGHT, -half..half))
    };
    let density = build.pick(1.0..3.0);
    for arm in &arms {
        let rate = half * build.pick(0.5..2.0);
        build.flow(&mut scene, arm, &goal, density * arm.unsigned_area() as f32, rate, 0.0)?;
    }
    Ok(scene)
}
