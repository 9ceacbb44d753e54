//! Training worlds in which people wait, and others must get by.

use super::builder::{Builder, rect};
use crate::error::Result;
use crate::scene::{Flow, Plan, Scene};

/// A crowd stands across the way.
pub fn platform(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(0.9..2.5);
    let depth = build.pick(1.0..3.5);
    let mut scene = Scene::empty(Plan::new(&[rect(-10.0..10.0, -half..half)], &[])?);
    let west = rect(-10.0..-5.0, -half..half);
    let east = rect(5.0..10.0, -half..half);
    let standing = (4.0 * half * depth * build.pick(0.8..3.0)).min(60.0);
    build.flow(&mut scene, &rect(-depth..depth, -half..half), &east, standing, 0.0, 0.1)?;
    scene.flows[0] = Flow { reaction: (30.0, 200.0).into(), ..scene.flows[0].clone() };
    let rate = build.pick(0.2..0.8);
    let other_way = build.pick(-0.4..0.4).max(0.04);
    build.flow(&mut scene, &west, &east, 3.0, rate, 0.1)?;
    build.flow(&mut scene, &east, &west, 0.0, other_way, 0.1)?;
    Ok(scene)
}

/// A crossing with a light, and beside it a counter with a queue.
pub fn kerb_and_queue(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(1.2..3.0);
    let red = build.pick(8.0..25.0);
    let rate = build.pick(0.3..1.0);
    let served = build.pick(1.0..3.0);
    Scene::from_ron(&format!(
        "Scene(version: 1, seconds: 50, floor: [Rect((-10, 2), (10, 12)), Rect((-10, -7), (10, -2)), Rect((-{half}, -2), ({half}, 2))],
        signals: [(at: Rect((-{half}, -2), ({half}, 2)), red: {red}, green: 8)],
        stops: [(name: \"counter\", at: Circle((6, 11), 0.5), wait: ({served}, 4), queue: [(6, 11), (-4, 11)])],
        flows: [(from: Rect((-8, 6), (8, 8)), to: [Rect((-8, -7), (8, -6))], per_second: {rate}),
            (from: Rect((-8, -7), (8, -6)), to: [Rect((-8, 6), (8, 8))], per_second: {rate}),
            (from: Rect((-8, 6), (8, 10)), to: [Rect((9, 2), (10, 12))], per_second: 0.7, journeys: [(via: [\"counter\"])])])"
    ))
}

/// A door opens on two crowds, of which one has been waiting for it.
pub fn boarding(build: &mut Builder) -> Result<Scene> {
    let half = build.pick(0.4..0.8);
    let opens = build.pick(5.0..12.0);
    let [leaving, boarding] = [(); 2].map(|()| build.pick(5.0..28.0) as usize);
    Scene::from_ron(&format!(
        "Scene(version: 1, floor: [Rect((-8, 0), (8, 6)), Rect((-6, -3), (6, -0.2)), Rect((-{half}, -0.2), ({half}, 0))],
        doors: [(name: \"door\", at: Rect((-{half}, -0.2), ({half}, 0)), closed: true, opens: [{opens}])],
        stops: [(name: \"front\", at: Rect((-2, 0), (2, 3)), until: {opens})],
        flows: [(from: Rect((-3, -3), (3, -0.3)), to: [Rect((-8, 5), (8, 6))], count: {leaving}),
            (from: Rect((-4, 0), (4, 4)), to: [Rect((-6, -3), (6, -2))], count: {boarding}, journeys: [(via: [\"front\"])])])"
    ))
}
