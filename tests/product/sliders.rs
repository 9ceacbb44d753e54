//! Every slider does what its label says: each is swept in a scene where it matters.

use sidestep::{Options, Profile, Scene, Simulation};

use crate::support::{Folder, Walks, mean};

fn demonstration(name: &str) -> Scene {
    Scene::open(format!("{}/assets/demonstrations/{name}.ron", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn spacing(walks: &Walks) -> f64 {
    mean(walks.with_nearest().map(|(own, other)| own.position.distance(other.position)))
}

/// Metres to the right of the middle of the passage.
fn rightness(walks: &Walks) -> f64 {
    mean(walks.states().map(|state| -state.position.y * f64::from(state.velocity.x.signum())))
}

/// In per cent of the moments when two are level, within 1.5 m and going opposite ways.
fn passings_on_the_right(walks: &Walks) -> f64 {
    let level = walks.with_nearest().filter(|(own, other)| {
        let offset = (other.position - own.position).abs();
        own.velocity.x > 0.0 && other.velocity.x < 0.0 && offset.x < 0.3 && offset.y < 1.5
    });
    100.0 * mean(level.map(|(own, other)| f64::from(own.position.y < other.position.y)))
}

#[test]
fn every_slider_moves_its_figure_the_way_that_its_label_says() {
    let folder = Folder::new();
    let table = folder.run("study sliders --seeds 3");
    for name in folder.coefficient_names() {
        let row = table.lines().find(|row| row.starts_with(&format!("| {name}:")));
        assert!(row.is_some_and(|row| row.ends_with("passes |")), "{name}\n{table}");
    }
}

#[test]
fn a_changed_profile_acts_on_the_next_step() {
    let after_a_step = |profile: &str| {
        let mut simulation = Simulation::new(&demonstration("alone"), &Options::default()).unwrap();
        (0..41).for_each(|_| simulation.step());
        simulation.set_profile(Profile::open(profile).unwrap());
        simulation.step();
        simulation.walkers()[0].velocity.x
    };
    assert!(after_a_step("hurried") > after_a_step("default") + 0.03);
}

#[test]
fn the_built_in_profiles_are_what_their_names_say() {
    let with = |scene: &Scene, name: &str| Walks::new(scene, &Options::default().profile(Profile::open(name).unwrap()));
    let [hurried, usual, cautious] = ["hurried", "default", "cautious"].map(|name| with(&demonstration("door"), name));
    assert!(hurried.travel_seconds() < usual.travel_seconds() && usual.travel_seconds() < cautious.travel_seconds());
    let mean_spacing = |name: &str| {
        let options = Options::default().profile(Profile::open(name).unwrap());
        mean((1..=5).map(|seed| spacing(&Walks::new(&demonstration("door"), &options.clone().seed(seed)))))
    };
    assert!(mean_spacing("cautious") > mean_spacing("default") + 0.01);
    assert!(passings_on_the_right(&with(&demonstration("near-misses"), "keep-left")) < 25.0);
    assert!(rightness(&with(&demonstration("passing"), "keep-left")) < -0.25);
}
