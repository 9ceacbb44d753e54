//! Exits, stops, queues, doors, signals and timed obstacles.

use sidestep::{Options, Scene, Simulation};

use crate::support::{Walks, mean, scene};

const TWO_DOORS: &str = r#"floor: [Rect((-8, -4), (8, 6))],
    walls: [Rect((0, -4), (0.2, -0.5)), Rect((0, 0.5), (0.2, 4)), Rect((0, 5), (0.2, 6))],
    people: [(from: (-7, 0), to: (7, 0))]"#;

#[test]
fn a_door_that_closes_sends_a_walker_by_another() {
    let door_used = |closes: &str| {
        let doors =
            format!(r#"{TWO_DOORS}, doors: [(name: "near", at: Rect((0, -0.5), (0.2, 0.5)), closes: [{closes}])]"#);
        Walks::complete(&scene(&doors)).crossings(|at| at.x > 0.1)[0].1.position.y
    };
    assert!(door_used("").abs() < 0.5 && door_used("3") > 4.0);
}

#[test]
fn with_every_door_closed_a_walker_waits_and_the_run_says_so() {
    let shut = |opens: &str| {
        scene(&format!(
            r#"{TWO_DOORS}, doors: [(name: "both", at: Rect((0, -4), (0.2, 6)), closes: [2], opens: [{opens}])]"#
        ))
    };
    let summary = Walks::new(&shut(""), &Options::default()).summary;
    assert!(summary.stalled && summary.shut_in == 1 && summary.evacuation_seconds.is_none(), "{summary:?}");
    assert!((105.0..115.0).contains(&Walks::complete(&shut("100")).summary.evacuation_seconds.unwrap()));
}

#[test]
fn a_door_closed_on_a_crowd_traps_no_one_in_it() {
    let mut simulation = Simulation::new(&Scene::open("evacuation").unwrap(), &Options::default()).unwrap();
    (0..130).for_each(|_| simulation.step());
    simulation.set_door_closed("east door", true).unwrap();
    for _ in 0..50 {
        simulation.step();
        assert!(simulation.walkers().iter().all(|walker| (walker.position.x - 10.0).abs() > 0.2));
    }
    simulation.set_door_closed("east door", false).unwrap();
    assert_eq!(simulation.run().arrived, 160);
    assert!(simulation.set_door_closed("east dor", true).unwrap_err().to_string().contains("`east door`"));
}

#[test]
fn journeys_are_taken_by_share_and_people_wait_at_their_stops() {
    let walks = Walks::complete(&scene(
        r#"floor: [Rect((0, -8), (20, 8))],
        exits: [(name: "north", at: Rect((18, 4), (20, 8))), (name: "south", at: Rect((18, -8), (20, -4)))],
        stops: [(name: "kiosk", at: Circle((8, -5), 2), wait: (10, 12))],
        flows: [(from: Rect((0, -2), (2, 2)), count: 100, per_second: 2,
            journeys: [(share: 3, exit: "north"), (share: 1, via: ["kiosk"], exit: "south")])]"#,
    ));
    let southbound: Vec<u64> = (1..=100).filter(|id| walks.of(*id).last().unwrap().position.y < 0.0).collect();
    assert!((13..=37).contains(&southbound.len()), "{southbound:?}");
    for id in southbound {
        let at_kiosk = walks
            .of(id)
            .filter(|state| state.position.distance((8.0, -5.0).into()) < 2.6 && state.velocity.length() < 0.3);
        assert!(at_kiosk.count() > 85, "{id}");
    }
    // An exit is an area: people leave at its edge.
    assert!(walks.states().all(|state| state.position.x < 18.3 || state.position.y.abs() < 4.3));
}

#[test]
fn a_queue_serves_one_at_a_time_in_order() {
    let walks = Walks::complete(&scene(
        r#"floor: [Rect((0, -4), (16, 4))], exits: [(name: "out", at: Rect((15, -4), (16, 4)))],
        stops: [(name: "desk", at: Circle((12, 0), 0.4), wait: (4, 4), queue: [(12, 0), (5, 0)])],
        flows: [(from: Rect((0, -1), (1, 1)), count: 8, per_second: 0.7, speed: (1.3, 0), journeys: [(via: ["desk"])])]"#,
    ));
    let served = walks.crossings(|at| at.x > 13.5);
    assert!(
        served.windows(2).all(|pair| pair[1].0 - pair[0].0 > 3.0 && pair[1].1.id == pair[0].1.id + 1),
        "{served:?}"
    );
    let standing: Vec<_> = walks.frames[200].iter().filter(|state| state.position.x < 12.3).collect();
    assert!(standing.len() >= 4 && standing.iter().all(|state| state.position.y.abs() < 0.3), "{standing:?}");
}

#[test]
fn people_stand_for_their_reaction_time_and_walk_as_their_population_does() {
    let walks = Walks::complete(&scene(
        r#"floor: [Rect((0, 0), (12, 60))], exits: [(name: "out", at: Rect((11, 0), (12, 60)))],
        populations: [(name: "slow", speed: (0.7, 0.05))],
        flows: [(from: Rect((0, 0), (2, 60)), count: 20, reaction: (5, 15))]"#,
    ));
    let starts: Vec<usize> =
        (1..=20).map(|id| walks.of(id).position(|state| state.velocity.length() > 0.2).unwrap()).collect();
    assert!(starts.iter().all(|step| (50..=158).contains(step)) && starts.iter().any(|step| *step > 110), "{starts:?}");
    let moving = walks.states().map(|state| f64::from(state.velocity.length())).filter(|speed| *speed > 0.2);
    assert!((0.55..0.8).contains(&mean(moving)));
}

#[test]
fn no_one_steps_on_a_crossing_at_red() {
    let walks = Walks::new(&Scene::open("signal").unwrap(), &Options::default().seconds(65.0));
    let entries = walks.crossings(|at| at.y.abs() < 3.0);
    // Whoever set foot on it at green is given two seconds.
    assert!(entries.len() > 30 && entries.iter().all(|(time, _)| !(2.0..20.0).contains(&(time % 30.0))), "{entries:?}");
}

#[test]
fn an_obstacle_on_a_path_is_there_only_in_its_time() {
    let swing = |from: f32, to: f32| {
        let walks = Walks::complete(&scene(&format!(
            "floor: [Rect((-8, -6), (8, 6))], people: [(from: (-7, 0.1), to: (7, 0.1))],
            obstacles: [(at: (0, 0), radius: 1, danger: 0.5, motion: Path(time: {from}, through: [({to}, (0, 0))], then: Leave))]"
        )));
        walks.states().map(|state| state.position.y.abs()).fold(0.0, f64::max)
    };
    let [in_the_way, too_late, long_gone] = [swing(1.0, 20.0), swing(10.0, 20.0), swing(0.0, 0.3)];
    assert!(in_the_way > 1.1 && too_late < 0.6 && long_gone < 0.9, "{in_the_way} {too_late} {long_gone}");
}
