//! Runs a scene with no window, and counts who passes its door: `cargo run --release --example headless`

use std::collections::BTreeSet;

use sidestep::{Options, Profile, Scene, Simulation};

fn main() -> sidestep::Result<()> {
    let scene = Scene::open("door")?;
    for time_gap in [0.6, 1.0, 1.4] {
        let mut profile = Profile::default();
        profile.set("time_gap", time_gap)?;
        let mut simulation = Simulation::new(&scene, &Options::default().profile(profile))?;
        let mut through: BTreeSet<u64> = BTreeSet::new();
        while simulation.seconds() < 30.0 {
            simulation.step();
            through
                .extend(simulation.walkers().iter().filter(|walker| walker.position.x > 0.0).map(|walker| walker.id));
        }
        println!("With a time gap of {time_gap:.1} s, {} people pass the door in 30 s.", through.len());
    }
    Ok(())
}
