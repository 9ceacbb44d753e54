//! Seats, circles and full stops; and onlookers.

use sidestep::{DVec2, ObstacleKind, Options, Simulation};

use crate::support::{Folder, Walks, on_five_seeds, scene};

fn square(stop: &str, count: usize) -> String {
    format!(
        r#"floor: [Rect((0, 0), (24, 10))], props: [(Bench, Rect((10, 8), (13, 8.5)))], stops: [(name: "s", {stop})],
        flows: [(from: Rect((0, 0), (4, 4)), to: [Rect((23, 0), (24, 4))], count: {count}, journeys: [(via: ["s"])])]"#
    )
}

/// Of those who are still there after 40 s.
fn stayers(walks: &Walks) -> Vec<DVec2> {
    walks.frames[400].iter().map(|state| state.position).collect()
}

#[test]
fn each_seat_is_taken_by_one_and_the_rest_walk_on() {
    let bench = "at: Rect((10, 7.3), (13, 8)), wait: (40, 40), seats: [(10.5, 8.25), (11.5, 8.25), (12.5, 8.25)]";
    for walks in on_five_seeds(&scene(&square(bench, 8))) {
        let stayers = stayers(&walks);
        let is_taken = |x: f64| stayers.iter().any(|at| at.distance(DVec2::new(x, 7.8)) < 0.35);
        assert!(stayers.len() == 3 && [10.5, 11.5, 12.5].into_iter().all(is_taken), "{stayers:?}");
        assert_eq!(walks.summary.arrived, 8);
    }
}

#[test]
fn a_seat_that_is_left_is_taken_again() {
    let bench = "at: Rect((10, 7.3), (13, 8)), wait: (5, 5), seats: [(11.5, 8.25)]";
    let walks = Walks::complete(&scene(&square(bench, 3).replace("count: 3", "count: 3, per_second: 0.02")));
    assert_eq!(walks.crossings(|at| at.y > 7.3).len(), 3);
}

#[test]
fn people_chat_in_a_circle_round_the_point_that_they_face() {
    for people in [2, 3, 5, 8] {
        let circle = format!("at: Circle((12, 4), 1.5), wait: (40, 40), capacity: {people}, face: (12, 4)");
        for walks in on_five_seeds(&scene(&square(&circle, 10))) {
            let radii: Vec<f64> = stayers(&walks).iter().map(|at| at.distance(DVec2::new(12.0, 4.0))).collect();
            assert!(radii.len() == people && radii.iter().all(|radius| (0.35..1.4).contains(radius)), "{radii:?}");
            assert_eq!(walks.summary.arrived, 10);
        }
    }
}

#[test]
fn a_stop_that_cannot_work_is_refused_with_the_cause() {
    for (stop, cause) in [
        ("at: Rect((10, 4), (13, 5)), wait: (1, 2), seats: [(11, 8.25)]", "no one can sit down at (11"),
        ("at: Rect((10, 4), (13, 5)), wait: (1, 2), seats: [(11, 4.5), (11.1, 4.5)]", "within 0.35 m of another"),
        ("at: Rect((10, 4), (13, 5)), capacity: 3", "no one stays"),
        ("at: Rect((10, 4), (13, 5)), wait: (1, 2), capacity: 0", "capacity is 0"),
        ("at: Rect((10, 4), (13, 5)), wait: (1, 2), capacity: 99, face: (11, 4.5)", "a circle of 99"),
        ("at: Rect((10, 4), (13, 5)), wait: (1, 2), capacity: 2, queue: [(11, 4.5), (6, 4.5)]", "a queue takes no"),
    ] {
        Folder::with_scene(&square(stop, 1)).refuses("run scene.ron", &["scene.ron", "stops", cause]);
    }
}

#[test]
fn those_near_a_hit_stop_and_then_walk_on() {
    let street = scene(
        "floor: [Rect((0, 0), (30, 20))], people: [(from: (10, 2), to: (29, 2), reaction: 9),
            (from: (8, 5), to: (29, 5)), (from: (8, 15), to: (29, 15))]",
    );
    let mut simulation = Simulation::new(&street, &Options::default().mind("direct")).unwrap();
    let drum = simulation.add_obstacle(DVec2::new(2.0, 2.0), ObstacleKind::disc(0.4)).unwrap();
    simulation.steer_obstacle(drum, DVec2::new(10.0, 2.0)).unwrap();
    let mut speeds_after = |steps: usize| {
        (0..steps).for_each(|_| simulation.step());
        simulation.walkers().iter().map(|walker| walker.velocity.length()).collect::<Vec<f32>>()
    };
    let (soon, later) = (speeds_after(20), speeds_after(30));
    assert!(soon[1] < 0.1 && soon[2] > 1.0 && later[1] > 1.0, "{soon:?} {later:?}");
}
