//! Walking that is known to break pedestrian simulators.

use std::f64::consts::TAU;

use sidestep::Options;

use crate::support::{Folder, Walks, scene};

#[test]
fn two_on_the_same_line_pass_with_no_dance() {
    let room = |people: &str| {
        scene(&format!("floor: [Rect((-7, -2), (7, 2))], people: [(from: (-6, 0), to: (6, 0)), {people}]"))
    };
    let (alone, both) = (Walks::complete(&room("")), Walks::complete(&room("(from: (6, 0), to: (-6, 0))")));
    assert!(both.travel_seconds() < alone.travel_seconds() + 0.5 && both.summary.guard_share == 0.0);
    let sideways: Vec<bool> =
        both.of(1).filter(|state| state.velocity.y.abs() > 0.06).map(|state| state.velocity.y > 0.0).collect();
    assert!(sideways.windows(2).filter(|pair| pair[0] != pair[1]).count() <= 1, "{sideways:?}");
}

#[test]
fn a_circle_of_people_crosses_with_no_lasting_knot() {
    let person = |index: u32| {
        let (y, x) = (TAU * f64::from(index) / 24.0).sin_cos();
        format!("(from: ({:.3}, {:.3}), to: ({:.3}, {:.3})),", 5.0 * x, 5.0 * y, -5.0 * x, -5.0 * y)
    };
    let walks = Walks::complete(&scene(&format!(
        "floor: [Rect((-7, -7), (7, 7))], people: [{}]",
        (0..24).map(person).collect::<String>()
    )));
    assert!(walks.summary.simulated_seconds < 18.0, "{:?}", walks.summary);
}

#[test]
fn no_one_settles_in_a_pocket() {
    let walks = Walks::complete(&scene(
        "floor: [Rect((-7, -5), (7, 5))], walls: [Rect((1, -2), (1.2, 2)), Rect((-2, 1.8), (1, 2)), Rect((-2, -2), (1, -1.8))],
        people: [(from: (-6, 0), to: (6, 0)), (from: (0.5, 0), to: (6, 1))]",
    ));
    assert!(walks.summary.simulated_seconds < 15.0, "{:?}", walks.summary);
}

#[test]
fn people_behind_a_thin_wall_change_nothing() {
    let passage = |others: &str| {
        let walks = Walks::complete(&scene(&format!(
            "floor: [Rect((-10, -1.5), (10, 1.5))], walls: [Rect((-10, -0.01), (10, 0.01))],
            flows: [(from: Rect((-10, 0), (-6, 1.5)), to: [Rect((9, 0), (10, 1.5))], count: 12), {others}]"
        )));
        walks.states().filter(|state| state.id <= 12).map(|state| state.position).collect::<Vec<_>>()
    };
    let (alone, beside) =
        (passage(""), passage("(from: Rect((6, -1.5), (10, 0)), to: [Rect((-10, -1.5), (-9, 0))], count: 12)"));
    assert_eq!(alone.len(), beside.len());
    // A larger batch rounds differently, and a crowd magnifies that.
    assert!(alone.iter().zip(&beside).all(|(a, b)| a.distance(*b) < 0.03 && b.y > 0.1));
}

#[test]
fn no_one_circles_a_corner_that_they_have_swung_wide_of() {
    // From the bench's corner the goal is in sight. From just past it, the street's corner hides it.
    let street =
        scene("floor: [Rect((-8, -10), (9, -4)), Rect((3, -13), (9, -9))], walls: [Rect((-1, -9.4), (1, -8.85))]");
    let folder = Folder::new();
    folder.write("one.csv", "x,y,vx,vy,goal_x,goal_y\n0.9,-8.65,1.5,-1.5,6.9,-12.2\n");
    let walks = Walks::complete(&street.with_people(folder.path("one.csv")).unwrap());
    assert!(walks.summary.simulated_seconds < 10.0, "{:?}", walks.summary);
}

#[test]
fn no_one_gives_way_for_ever_in_a_busy_square() {
    let folder = Folder::new();
    let no_one_lingers = folder.run("scenes plaza").replace("wait: (25, 70)", "wait: (0, 1)");
    folder.write("scene.ron", no_one_lingers.replace("wait: (8, 20)", "wait: (0, 1)"));
    folder.run("run scene.ron --seconds 1200 --report out");
    let arrivals = folder.read("out/arrivals.csv");
    let seconds = arrivals.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().parse().unwrap());
    let longest = seconds.fold(0.0, f64::max);
    assert!((30.0..90.0).contains(&longest), "{longest}");
}

#[test]
fn a_slit_is_no_route() {
    let walks = Walks::complete(&scene(
        "floor: [Rect((-5, -2), (5, 6))], walls: [Rect((0, -2), (0.2, 0)), Rect((0, 0.15), (0.2, 4)), Rect((0, 5), (0.2, 6))],
        people: [(from: (-4, 0.07), to: (4, 0.07))]",
    ));
    assert!(walks.crossings(|at| at.x > 0.1)[0].1.position.y > 4.0);
}

#[test]
fn of_two_who_meet_where_they_cannot_pass_one_gives_way() {
    let passage = scene(
        "floor: [Rect((-6, -2), (6, 5))], walls: [Rect((-2, -2), (2, -0.19)), Rect((-2, 0.19), (2, 3))],
        people: [(from: (-5, 0), to: (5, 0)), (from: (5, 0), to: (-5, 0))]",
    );
    let walks = Walks::complete(&passage);
    let level = walks.together([1, 2]).find(|[west, east]| west.position.x > east.position.x).unwrap();
    assert!(level[0].position.distance(level[1].position) > 0.23 && walks.travel_seconds() < 30.0, "{level:?}");
}

#[test]
fn a_pushing_crowd_presses_no_one_into_a_wall() {
    let funnel = scene(
        "floor: [Rect((-5, -3), (0, 3)), Rect((0, 2.4), (4, 3))],
        flows: [(from: Rect((-5, -3), (0, 3)), to: [Rect((3.5, 2.4), (4, 3))], count: 100)]",
    );
    for mind in ["cognitive", "direct", "social-force"] {
        for state in Walks::new(&funnel, &Options::default().mind(mind).seconds(25.0)).states() {
            let (x, y) = state.position.into();
            assert!(x > -4.9 && y.abs() < 2.9 && (x < 0.0 || y > 2.5), "{mind}: {state:?}");
        }
    }
}

#[test]
fn a_fast_obstacle_that_sweeps_a_wall_pushes_no_one_through_it() {
    let swept = scene(
        "seconds: 30, floor: [Rect((-8, -3), (8, 3))], walls: [Rect((-8, -0.01), (8, 0.01))],
        flows: [(from: Rect((-8, 0), (-7, 1)), to: [Rect((7, 0), (8, 1))], per_second: 2)],
        obstacles: [(at: (0, 2.5), radius: 1.2, danger: 0, motion: Patrol(through: [(0, 0.2), (-6, 0.5), (5, 0.3)], speed: 12))]",
    );
    let walks = Walks::new(&swept, &Options::default().mind("direct"));
    assert!(walks.summary.guard_share > 0.02 && walks.states().all(|state| state.position.y > 0.1));
    assert!(Walks::new(&swept, &Options::default()).states().all(|state| state.position.y > 0.1));
}

#[test]
fn a_walker_waits_beside_an_obstacle_that_is_parked_on_its_goal() {
    let parked = scene(
        "floor: [Rect((-6, -4), (6, 4))], people: [(from: (-5, 0), to: (3, 0))], obstacles: [(at: (3, 0), radius: 1, danger: 0.5)]",
    );
    let summary = Walks::new(&parked, &Options::default()).summary;
    assert!(summary.stalled && summary.not_arrived == [1] && summary.guard_share < 0.05, "{summary:?}");
}

#[test]
fn people_due_at_one_spot_enter_as_room_appears() {
    let walks = Walks::complete(&scene(&format!(
        "floor: [Rect((0, 0), (9, 4))], people: [{}]",
        "(from: (1, 2), to: (8, 2)),".repeat(5)
    )));
    assert!(walks.with_nearest().all(|(own, other)| own.position.distance(other.position) > 0.23));
}
