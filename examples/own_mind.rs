//! Adds a mind, and sets it beside the built-in ones: `cargo run --release --example own_mind`

use sidestep::{Mind, Options, Scene, Simulation, Vec2, View};

/// Veers to the right of anyone who is ahead.
struct VeerRight;

impl Mind for VeerRight {
    fn wish(&self, view: &View<'_>) -> Vec2 {
        let ahead = view.route_direction();
        let is_in_the_way = |offset: Vec2| offset.dot(ahead) > 0.0 && ahead.perp_dot(offset).abs() < 0.5;
        let is_blocked = view.neighbours(2.0).iter().any(|other| is_in_the_way(other.offset));
        Vec2::from_angle(if is_blocked { -0.4 } else { 0.0 }).rotate(ahead) * view.preferred_speed()
    }
}

fn main() -> sidestep::Result<()> {
    let scene = Scene::open("crossroads")?;
    for mind in ["direct", "veer-right", "cognitive"] {
        let options = Options::default().define_mind("veer-right", VeerRight).mind(mind);
        let summary = Simulation::new(&scene, &options)?.run();
        println!("{mind:>10}: in contact for {:.2}% of the time", 100.0 * summary.guard_share);
    }
    Ok(())
}
