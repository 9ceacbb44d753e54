//! Training worlds of passages and doors.

use super::builder::{Builder, rect};
use crate::error::Result;
use crate::scene::{Plan, Scene};

/// Nine rooms, joined by narrow doors.
pub fn rooms(build: &mut Builder) -> Result<Scene> {
    let size = build.pick(3.0..6.0);
    let thickness = build.pick(0.05..0.4);
    let mut floor = Vec::new();
    for (column, row) in (0..9).map(|index| ((index % 3) as f32 * size, (index / 3) as f32 * size)) {
        floor.push(rect(column + thickness..column + size, row + thickness..row + size));
        let [(a, a_width), (b, b_width)] = [(); 2].map(|()| (build.pick(thickness..size - 1.3), build.pick(0.55..1.3)));
        floor.extend((column > 0.0).then(|| rect(column - 0.1..column + 0.5, row + a..row + a + a_width)));
        floor.extend((row > 0.0).then(|| rect(column + b..column + b + b_width, row - 0.1..row + 0.5)));
    }
    let mut scene = Scene::empty(Plan::new(&floor, &[])?);
    let everywhere = rect(0.0..3.0 * size, 0.0..3.0 * size);
    let people = build.pick(25.0..60.0);
    build.flow(&mut scene, &everywhere, &everywhere, people, people / 15.0, 0.3)?;
    Ok(scene)
}

pub fn one_way(build: &mut Builder) -> Result<Scene> {
    let width = build.pick(1.0..3.5);
    let exit = build.pick(0.3..1.6);
    let pinch = [rect(2.0..2.15, width * exit / 2.0..9.0), rect(2.0..2.15, -9.0..-width * exit / 2.0)];
    let (mut scene, [west, east]) =
        build.corridor(width, if exit < 1.0 && width * exit > 0.55 { &pinch } else { &[] })?;
    let rate = (width * build.pick(0.7..2.2)).min(4.5);
    build.flow(&mut scene, &rect(-9.0..-2.0, -width / 2.0..width / 2.0), &east, 4.0 * rate, 0.0, 0.0)?;
    build.flow(&mut scene, &west, &east, 0.0, rate, 0.15)?;
    Ok(scene)
}

pub fn counterflow(build: &mut Builder) -> Result<Scene> {
    let width = build.pick(1.2..4.5);
    let (mut scene, [west, east]) = build.corridor(width, &[])?;
    let rate = width * build.pick(0.5..1.6);
    let share = build.pick(0.2..0.8);
    build.flow(&mut scene, &west, &east, 2.0 * rate, rate * share, 0.2)?;
    build.flow(&mut scene, &east, &west, 2.0 * rate, rate * (1.0 - share), 0.2)?;
    Ok(scene)
}

/// A crossroads with streams that turn, merge or cross.
pub fn junction(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(0.8..2.0);
    let mut scene = Scene::empty(Plan::new(&[rect(-8.0..8.0, -half..half), rect(-half..half, -8.0..8.0)], &[])?);
    let ends = [
        rect(-8.0..-6.0, -half..half),
        rect(-half..half, 6.0..8.0),
        rect(6.0..8.0, -half..half),
        rect(-half..half, -8.0..-6.0),
    ];
    let streams = build.pick(1.0..3.5) as usize;
    let rate = half * build.pick(1.5..3.5);
    for from in 0..streams {
        let to = (from + if streams == 1 { 1 } else { build.pick(1.0..4.0) as usize }) % 4;
        build.flow(&mut scene, &ends[from], &ends[to], 5.0, rate / streams as f32, 0.2)?;
    }
    Ok(scene)
}

/// A door, with a jam in front of it from the start, and sometimes one behind it too.
pub fn door(build: &mut Builder) -> Result<Scene> {
    let both_ways = build.maybe(0.35);
    let width = if both_ways { build.pick(0.7..1.6) } else { 0.48 + 2.6 * build.pick(0.0..1.0).powi(2) };
    let depth = build.pick(0.05..0.7);
    let half = build.pick(2.0..4.0);
    let floor =
        [rect(-7.0..-depth, -half..half), rect(-1.0..1.0, -width / 2.0..width / 2.0), rect(depth..7.0, -half..half)];
    let mut scene = Scene::empty(Plan::new(&floor, &[])?);
    let people = if both_ways { build.pick(8.0..22.0) } else { (20.0 + 30.0 * width) * build.pick(0.7..1.4) };
    let reach = depth + (people / half / 2.0 / build.pick(1.5..4.0)).clamp(1.5, 6.0);
    build.flow(&mut scene, &rect(-reach..-depth, -half..half), &rect(4.0..7.0, -half..half), people, 0.0, 0.1)?;
    build.flow(&mut scene, &rect(-7.0..-5.0, -half..half), &rect(4.0..7.0, -half..half), 0.0, width * 0.6, 0.1)?;
    if both_ways {
        build.flow(&mut scene, &rect(depth..reach, -half..half), &rect(-7.0..-4.0, -half..half), people, 0.2, 0.1)?;
    }
    Ok(scene)
}

/// No one can overtake.
pub fn single_file(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(0.28..0.45);
    let mut scene = Scene::empty(Plan::new(&[rect(-20.0..20.0, -half..half)], &[])?);
    let people = build.pick(12.0..50.0);
    let rate = build.pick(0.3..1.0);
    build.flow(&mut scene, &rect(-20.0..5.0, -half..half), &rect(19.0..20.0, -half..half), people, rate, 0.0)?;
    Ok(scene)
}

/// People meet where there is barely room for two, or none.
pub fn squeeze(build: &mut Builder) -> Result<Scene> {
    let mut floor = Vec::new();
    let mut ends = Vec::new();
    for row in (0..4).map(|row| 7.0 * row as f32) {
        let half = build.pick(0.19..0.45);
        let length = build.pick(0.3..1.8).powi(2);
        floor.extend([rect(-7.0..-length, row..row + 5.0), rect(length..7.0, row..row + 5.0)]);
        floor.push(rect(-4.0..4.0, row + 2.5 - half..row + 2.5 + half));
        ends.push([rect(-7.0..-length - 1.0, row..row + 5.0), rect(length + 1.0..7.0, row..row + 5.0)]);
    }
    let mut scene = Scene::empty(Plan::new(&floor, &[])?);
    for [west, east] in &ends {
        for (from, to) in [(west, east), (east, west)] {
            let people = build.pick(1.0..5.0);
            let rate = build.pick(0.04..0.15);
            build.flow(&mut scene, from, to, people, rate, 0.2)?;
        }
    }
    Ok(scene)
}
