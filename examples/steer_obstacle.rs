//! Drives a robot against a stream of people: `cargo run --release --example steer_obstacle`

use sidestep::{DVec2, ObstacleKind, Options, Scene, Simulation};

const RADIUS: f32 = 0.4;
/// Metres in a step of 0.1 s.
const STRIDE: f64 = 0.08;

fn main() -> sidestep::Result<()> {
    let scene = Scene::open("counterflow")?;
    let start = DVec2::new(-6.0, 0.0);
    let goal = DVec2::new(6.0, 0.0);
    for danger in [0.0, 1.0] {
        let mut simulation = Simulation::new(&scene, &Options::default())?;
        let robot = simulation.add_obstacle(start, ObstacleKind::disc(RADIUS).danger(danger))?;
        let mut here = start;
        let mut gaps = Vec::new();
        while here.distance(goal) > 0.01 {
            simulation.steer_obstacle(robot, here.move_towards(goal, STRIDE))?;
            simulation.step();
            here = simulation.obstacles().iter().find(|obstacle| obstacle.id == robot).map_or(goal, |own| own.position);
            let walkers = simulation.walkers();
            gaps.extend(
                walkers.iter().map(|walker| walker.position.distance(here) - f64::from(RADIUS)).reduce(f64::min),
            );
        }
        simulation.remove_obstacle(robot)?;
        gaps.sort_by(f64::total_cmp);
        println!("At a danger of {danger}, the nearest person was typically {:.2} m away.", gaps[gaps.len() / 2]);
    }
    Ok(())
}
