//! Tight places, and the room that people leave each other and obstacles.

use std::f64::consts::TAU;

use sidestep::{Options, Profile, Scene};

use crate::support::{Walks, mean, on_five_seeds, scene};

fn with(scene: &Scene, profile: Profile, seed: u64) -> Walks {
    Walks::new(scene, &Options::default().profile(profile).seed(seed))
}

fn named(profile: &str) -> Profile {
    Profile::open(profile).unwrap()
}

fn changed(name: &str, value: f32) -> Profile {
    let mut profile = Profile::default();
    profile.set(name, value).unwrap();
    profile
}

#[test]
fn two_streams_share_a_bend_that_is_just_wide_enough() {
    let hairpin = scene(
        "floor: [Rect((0, 0.1), (10, 5)), Rect((0, -5), (10, -0.1)), Rect((-3.8, 0.1), (1, 1.3)),
            Rect((-3.8, -1.3), (1, -0.1)), Rect((-3.8, -1.3), (-2.6, 1.3))],
        flows: [(from: Rect((5, 0.5), (8, 4.5)), to: [Rect((9, -5), (10, -0.1))], count: 30, per_second: 1),
            (from: Rect((5, -4.5), (8, -0.5)), to: [Rect((9, 0.1), (10, 5))], count: 30, per_second: 1)]",
    );
    for (profile, most_seconds) in [("default", 110.0), ("cautious", 275.0)] {
        for seed in 1..=5 {
            let summary = with(&hairpin, named(profile), seed).summary;
            assert!(summary.arrived == 60 && summary.simulated_seconds < most_seconds, "{profile} {seed}: {summary:?}");
        }
    }
}

#[test]
fn the_design_profile_empties_rows_of_seats_without_packing_the_aisle() {
    let row_y = |row: u32| 4.0 + 0.9 * f64::from(row);
    let backs: String =
        (0..13).map(|row| format!("Rect((1.2, {}), (7, {})),", row_y(row), row_y(row) + 0.45)).collect();
    let seated = |seat: u32| {
        let x = 1.475 + 0.55 * f64::from(seat % 10);
        format!("(from: ({x}, {}), to: (-1.8, 1.7), reaction: {}),", row_y(seat / 10) + 0.675, seat * 7 % 10)
    };
    let people: String = (0..120).map(seated).collect();
    let theatre = scene(&format!(
        "floor: [Rect((0, 0), (7, 16)), Rect((-2, 1), (0, 2.4))], walls: [{backs}], people: [{people}]"
    ));
    let summary = with(&theatre, named("design"), 1).summary;
    assert!(summary.arrived == 120 && summary.guard_share < 0.02, "{summary:?}");
}

#[test]
fn a_large_crowd_at_a_narrow_door_is_not_crushed() {
    let hall = scene(
        r#"floor: [Rect((-10, -6), (2, 6))], walls: [Rect((0, 0.45), (0.2, 6)), Rect((0, -6), (0.2, -0.45))],
        exits: [(name: "out", at: Rect((1, -6), (2, 6)))],
        flows: [(from: Rect((-10, -6), (-0.5, 6)), count: 150, speed: (0.95, 0.18))]"#,
    );
    for profile in ["default", "hurried"] {
        let summary = with(&hall, named(profile), 1).summary;
        let is_sound = summary.arrived == 150 && summary.oddities.crushed == 0 && summary.guard_share < 0.02;
        assert!(is_sound, "{profile}: {summary:?}");
    }
}

#[test]
fn a_slow_crowd_at_a_narrow_door_does_not_wheel_to_one_side() {
    let hall = scene(
        r#"floor: [Rect((-10, -6), (2, 6))], walls: [Rect((0, 0.45), (0.2, 6)), Rect((0, -6), (0.2, -0.45))],
        exits: [(name: "out", at: Rect((1, -6), (2, 6)))], populations: [(name: "old", kind: Elderly)],
        flows: [(from: Rect((-10, -6), (-0.5, 6)), count: 150)]"#,
    );
    for seed in 1..=3 {
        let walks = with(&hall, named("design"), seed).assert_sound();
        let off_centre = mean(walks.states().map(|state| state.position.y));
        assert!(off_centre.abs() < 0.5, "{seed}: {off_centre} m");
    }
}

/// Eighty people of about this speed, who fan out beyond a door of 0.9 m.
fn crowd_at_door(speed: f64) -> Scene {
    scene(&format!(
        "floor: [Rect((-8, -4), (2, 4))], walls: [Rect((0, 0.45), (0.2, 4)), Rect((0, -4), (0.2, -0.45))],
        flows: [(from: Rect((-7, -4), (-0.5, 4)), to: [Rect((1, -4), (2, 4))], count: 80, speed: ({speed}, 0.05))]"
    ))
}

#[test]
fn a_slower_crowd_passes_a_door_more_slowly() {
    for profile in ["default", "design"] {
        let seconds = [0.8, 1.34].map(|speed| {
            let room = crowd_at_door(speed);
            mean((1..=3).map(|seed| {
                let through = with(&room, named(profile), seed).crossings(|at| at.x > 0.1);
                through[70].0 - through[10].0
            }))
        });
        assert!(seconds[0] > 1.1 * seconds[1], "{profile}: {seconds:?}");
    }
}

#[test]
fn people_who_fan_out_beyond_a_door_do_not_give_way_to_each_other_before_it() {
    let room = crowd_at_door(1.34);
    let seconds: Vec<f64> =
        (1..=10).map(|seed| with(&room, Profile::default(), seed).summary.simulated_seconds).collect();
    assert!(seconds.iter().all(|seconds| *seconds < 55.0), "{seconds:?}");
}

/// From the walker's centre to the side of what comes down the x axis, as it goes by.
fn gap_to_oncoming(look: &str, length: f64, width: f64, speed: f64) -> f64 {
    let street = scene(&format!(
        "floor: [Rect((-30, -6), (30, 6))], people: [(from: (-9, 0.1), to: (9, 0.1))],
        obstacles: [(at: ({}, 0), length: {length}, width: {width}, look: {look},
            motion: Path(through: [({}, (-29, 0))]))]",
        7.0 * speed,
        7.0 + 29.0 / speed
    ));
    let widest = |walks: Walks| walks.states().map(|state| state.position.y.abs()).fold(0.0, f64::max);
    mean(on_five_seeds(&street).map(widest)) - width / 2.0
}

#[test]
fn a_small_slow_robot_gets_little_room_and_a_car_much() {
    let robot = gap_to_oncoming("Robot", 0.5, 0.43, 0.5);
    let car = gap_to_oncoming("Car", 4.5, 1.8, 3.0);
    assert!((0.2..0.45).contains(&robot) && car > 1.0, "{robot} m and {car} m");
}

#[test]
fn caution_gives_room_that_can_be_seen() {
    let drum = scene(
        "floor: [Rect((-11, -9), (11, 9))], people: [(from: (-9, 0.2), to: (10, 0.2))],
        obstacles: [(at: (0, 0), radius: 0.5, look: Drum)]",
    );
    let from_drum = |caution: f32| {
        let walks = with(&drum, changed("caution", caution), 1);
        walks.states().map(|state| state.position.length()).fold(f64::MAX, f64::min)
    };
    assert!(from_drum(3.0) - from_drum(0.1) >= 0.8, "{} m and {} m", from_drum(3.0), from_drum(0.1));
}

#[test]
fn the_cautious_do_not_hover_before_a_gap_beside_a_parked_car() {
    let street = scene(
        "floor: [Rect((-12, 0), (12, 3.3))], obstacles: [(at: (0, 0.9), length: 4.4, width: 1.8, look: Car)],
        flows: [(from: Rect((-12, 0), (-11, 3)), to: [Rect((11, 0), (12, 3))], count: 8, per_second: 0.2)]",
    );
    for seed in 1..=5 {
        let walks = with(&street, named("cautious"), seed).assert_sound();
        assert!(walks.travel_seconds() < 25.0, "{:?}", walks.summary);
    }
}

/// People who walk round a ring of 26 m in single file, from one stop to the next.
fn ring(count: u32) -> Scene {
    let radius = 26.0 / TAU;
    let at = |turns: f64| (radius * (TAU * turns).cos(), radius * (TAU * turns).sin());
    let stop = |quarter: u32| format!(r#"(name: "{quarter}", at: Circle({:?}, 0.9)),"#, at(f64::from(quarter) / 4.0));
    let walker = |index: u32| {
        let turns = f64::from(index) / f64::from(count);
        let first = (4.0 * turns + 1.4) as u32;
        let via: Vec<String> = (first..first + 12).map(|quarter| (quarter % 4).to_string()).collect();
        format!(r#"(from: Circle({:?}, 0.02), count: 1, journeys: [(via: {via:?})], to: [Anywhere]),"#, at(turns))
    };
    scene(&format!(
        "floor: [Circle((0, 0), {})], walls: [Circle((0, 0), {})], stops: [{}], flows: [{}], seconds: 100",
        radius + 0.35,
        radius - 0.35,
        (0..4).map(stop).collect::<String>(),
        (0..count).map(walker).collect::<String>()
    ))
}

#[test]
fn a_dense_file_stops_and_goes_and_a_light_one_flows() {
    let shares_that_stand_and_go = |count: u32| {
        let walks = with(&ring(count), Profile::default(), 1);
        let speeds = || walks.frames[300..].iter().flatten().map(|state| state.velocity.length());
        [mean(speeds().map(|speed| f64::from(speed < 0.05))), mean(speeds().map(|speed| f64::from(speed > 0.2)))]
    };
    let [light, dense] = [39, 60].map(shares_that_stand_and_go);
    assert!(light[0] < 0.01 && dense[0] > 0.08 && dense[1] > 0.08, "{light:?} {dense:?}");
}
