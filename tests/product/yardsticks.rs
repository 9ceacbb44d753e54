//! Published figures, which fail if realism slips.

use sidestep::{Options, Profile};

use crate::support::{Walks, mean, scene};

/// People a second for each metre, over the middle of a crowd and over three seeds.
fn door_flow(width: f64, profile: Profile) -> f64 {
    let (half, count) = (width / 2.0, (80.0 * width) as usize);
    let room = scene(&format!(
        "floor: [Rect((-9, -4.5), (6, 4.5))], walls: [Rect((0, {half}), (0.25, 4.5)), Rect((0, -4.5), (0.25, -{half}))],
        flows: [(from: Rect((-9, -4.5), (-1.5, 4.5)), to: [Rect((5, -2), (6, 2))], count: {count})]"
    ));
    mean((1..=3).map(|seed| {
        let through = Walks::new(&room, &Options::default().profile(profile).seed(seed)).crossings(|at| at.x > 0.1);
        let (first, last) = (count / 8, count * 7 / 8);
        (last - first) as f64 / (through[last].0 - through[first].0) / width
    }))
}

/// The density and the speed in the middle of a long, evenly filled corridor.
fn speed_at(density: f64, profile: Profile) -> (f64, f64) {
    let corridor = scene(&format!(
        "seconds: 14, floor: [Rect((0, 0), (200, 4))], flows: [(from: Rect((0, 0), (60, 4)), to: [Rect((199, 0), (200, 4))], count: {})]",
        (density * 240.0) as usize
    ));
    let walks = Walks::new(&corridor, &Options::default().profile(profile));
    let middle = walks.frames[80..140].iter().flatten().filter(|state| (20.0..40.0).contains(&state.position.x));
    (middle.clone().count() as f64 / 60.0 / 80.0, mean(middle.map(|state| state.velocity.x.into())))
}

#[test]
fn a_file_keeps_the_headways_that_laboratories_measure() {
    for (speed, headway) in [(0.33, 0.62), (0.64, 0.94)] {
        let followers: String = (1..=8).map(|place| format!("(from: ({}, 0), to: (59, 0)),", 12 - place)).collect();
        let file = scene(&format!(
            "seconds: 50, floor: [Rect((0, -0.35), (60, 0.35))], people: [(from: (12, 0), to: (59, 0), speed: {speed}), {followers}]"
        ));
        let walks = Walks::new(&file, &Options::default());
        let kept =
            mean(walks.together([1, 9]).skip(300).map(|[first, last]| (first.position.x - last.position.x) / 8.0));
        assert!((kept / headway - 1.0).abs() < 0.25, "{kept} m at {speed} m/s");
    }
}

#[test]
fn doors_pass_what_laboratories_measure() {
    let flows = [1.0, 1.2, 2.0].map(|width| door_flow(width, Profile::default()));
    // Jülich's doors and bottlenecks of 0.7 to 5 m pass 1.74 to 2.78.
    assert!(flows.iter().all(|flow| (1.6..2.6).contains(flow)), "{flows:?}");
}

#[test]
fn a_counterflow_carries_what_laboratories_measure() {
    // In Jülich's corridor of 3.6 m, 3.9 people a second walk at 1.26 m/s, with 0.73 m to the nearest.
    let passage = scene(
        "seconds: 50, floor: [Rect((-7, -1.8), (7, 1.8))], flows: [
        (from: Rect((-7, -1.8), (-6, 1.8)), to: [Rect((6, -1.8), (7, 1.8))], per_second: 1.9, speed: (1.45, 0.2)),
        (from: Rect((6, -1.8), (7, 1.8)), to: [Rect((-7, -1.8), (-6, 1.8))], per_second: 1.9, speed: (1.45, 0.2))]",
    );
    let runs = [1, 2, 3].map(|seed| Walks::new(&passage, &Options::default().seed(seed)));
    let speed = mean(runs.iter().flat_map(Walks::states).map(|state| state.velocity.length().into()));
    let spacing =
        mean(runs.iter().flat_map(Walks::with_nearest).map(|(own, other)| own.position.distance(other.position)));
    assert!((1.11..1.41).contains(&speed) && (0.63..0.83).contains(&spacing), "{speed} m/s, {spacing} m");
}

#[test]
fn the_design_profile_keeps_to_the_design_codes() {
    let design = Profile::open("design").unwrap();
    let flows = [0.8, 1.2, 2.0].map(|width| door_flow(width, design));
    let misses = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0].map(|density| {
        let (density, speed) = speed_at(density, design);
        speed - (1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())).max(0.0)
    });
    assert!(
        flows.iter().all(|flow| (1.1..1.33).contains(flow)) && misses.iter().all(|miss| miss.abs() < 0.15),
        "{flows:?} {misses:?}"
    );
}

#[test]
fn a_crowd_that_converges_fans_out_by_its_plans() {
    let person = |index: u32| {
        let (y, x) = (f64::from(index) * 6.0).to_radians().sin_cos();
        format!("(from: ({}, {}), to: ({}, {}), speed: 1.6),", 9.0 * x, 9.0 * y, -9.0 * x, -9.0 * y)
    };
    let people: String = (0..60).map(person).collect();
    let folder = crate::support::Folder::new();
    folder.write("ring.ron", format!("Scene(version: 1, floor: [Rect((-14, -14), (14, 14))], people: [{people}])"));
    let delay = |flags: &str| {
        folder.json(&format!("run ring.ron {flags}"))["mean_travel_seconds"].as_f64().unwrap() - 17.5 / 1.6
    };
    let (planned, straight) = (delay(""), delay("--no-planner"));
    assert!(planned < 0.8 * straight, "{planned} s against {straight} s");
}
