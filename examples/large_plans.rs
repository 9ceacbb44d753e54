//! Times large plans on one thread: `cargo run --release --example large_plans`

use std::time::Instant;

use sidestep::{Options, Scene, Simulation};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A square of so many cells, with the walls that `cell` gives for the corner of each.
fn grid(count: u32, pitch: f64, cell: impl Fn(f64, f64, u32) -> String) -> String {
    let side = f64::from(count).sqrt().round() as u32;
    let corner = |index: u32| cell(f64::from(index % side) * pitch, f64::from(index / side) * pitch, index);
    let walls: String = (0..side * side).map(corner).collect();
    let size: f64 = f64::from(side) * pitch;
    format!("Scene(version: 1, floor: [Rect((0, 0), ({size}, {size}))], walls: [{walls}])")
}

fn rect(x: f64, y: f64, width: f64, depth: f64) -> String {
    format!("Rect(({x}, {y}), ({}, {})),", x + width, y + depth)
}

/// Out of line, so that no two ways are equally long.
fn scatter(index: u32, salt: f64) -> f64 {
    (f64::from(index) * salt).fract()
}

fn pillars(count: u32) -> String {
    grid(count, 4.0, |x, y, index| rect(x + 1.0 + scatter(index, 0.618), y + 1.0 + scatter(index, 0.414), 0.5, 0.5))
}

fn rooms(count: u32) -> String {
    grid(count, 5.0, |x, y, index| {
        let [a, b] = [0.618, 0.414].map(|salt| 0.5 + 3.0 * scatter(index, salt));
        [rect(x, y, a, 0.2), rect(x + a + 1.0, y, 4.0 - a, 0.2), rect(x, y, 0.2, b), rect(x, y + b + 1.0, 0.2, 4.0 - b)]
            .concat()
    })
}

/// Storeys of 30 m by 12 m, with a stairwell at each end.
fn storeys(count: u32) -> String {
    let levels: String =
        (1..count).map(|level| format!(r#"(name: "{level}", height: {}, like: "0"),"#, 3 * level)).collect();
    let stair = |(level, side): (u32, f64)| {
        let [near, far, y] = [15.0, 17.6, 0.7].map(|metres| side * metres);
        let flights = format!("[Straight(({near}, {y}), ({far}, {y})), Straight(({far}, {0}), ({near}, {0}))]", -y);
        format!(r#"(name: "{level} {side}", from: "{}", to: "{level}", flights: {flights}),"#, level - 1)
    };
    let stairs: String = (1..count).flat_map(|level| [(level, -1.0), (level, 1.0)]).map(stair).collect();
    format!(
        r#"Scene(version: 1, levels: [(name: "0", height: 0), {levels}], floor: [Rect((-15, -6), (15, 6))], stairs: [{stairs}],
        exits: [(name: "out", at: Rect((-2, -6), (2, -5)))])"#
    )
}

fn time(name: &str, count: u32, plan: &str, people: usize, seconds: f32) -> sidestep::Result<()> {
    let started = Instant::now();
    let scene = Scene::from_ron(plan)?.with_crowd(people)?;
    let mut simulation = Simulation::new(&scene, &Options::default().seconds(seconds))?;
    let ready = started.elapsed().as_secs_f64();
    simulation.run();
    let all = started.elapsed().as_secs_f64();
    println!("{count:6} {name:8}{people:5} people: ready in {ready:.2} s, and {seconds} s walked in {all:.2} s");
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    for (name, plan, count) in [("pillars", pillars as fn(u32) -> String, 2000), ("rooms", rooms, 400)] {
        for (count, people) in [(count, 200), (10 * count, 200), (10 * count, 2000)] {
            time(name, count, &plan(count), people, 10.0)?;
        }
    }
    for count in [10, 100] {
        time("storeys", count, &storeys(count), 30 * count as usize, 30.0)?;
    }
    Ok(())
}
