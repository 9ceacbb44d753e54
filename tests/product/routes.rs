//! Finding the way round what stands still, and round queues.

use sidestep::{DVec2, ObstacleKind, Options, Profile, Scene, Simulation};

use crate::support::{Walks, mean, on_five_seeds, scene};

#[test]
fn a_walker_goes_round_a_row_of_parked_cars() {
    for cars in [
        "(at: (15, 8.1), radius: 1.9, danger: 0.3), (at: (15, 11.9), radius: 1.9, danger: 0.3)",
        "(at: (15, 7.7), length: 4.4, width: 1.8, heading: 90, danger: 0.3), (at: (15, 12.3), length: 4.4, width: 1.8, heading: 90, danger: 0.3)",
    ] {
        let square = scene(&format!(
            "floor: [Rect((0, 0), (30, 20))], people: [(from: (5, 10), to: (25, 10))], obstacles: [{cars}]"
        ));
        for Walks { summary, .. } in on_five_seeds(&square) {
            assert!(
                summary.evacuation_seconds.is_some_and(|seconds| seconds < 20.0) && summary.hits == 0,
                "{summary:?}"
            );
        }
    }
}

/// A short passage along the south, and a long one along the north.
const TWO_PASSAGES: &str = r#"floor: [Rect((0, 0), (22, 9))], walls: [Rect((5, 2), (17, 7))],
    exits: [(name: "out", at: Rect((21, 0), (22, 2)))]"#;

fn two_passages(obstacles: &str) -> Scene {
    scene(&format!(
        "{TWO_PASSAGES}, flows: [(from: Rect((1, 0), (3, 2)), count: 10, per_second: 0.6)], obstacles: [{obstacles}]"
    ))
}

#[test]
fn a_blocked_passage_sends_everyone_by_the_free_one_and_with_none_they_wait() {
    let (south, north) = ("(at: (11, 1), radius: 0.9, danger: 0.2)", "(at: (11, 8), length: 4, width: 1.5, danger: 0)");
    for walks in on_five_seeds(&two_passages(south)) {
        assert!(
            walks.summary.arrived == 10 && walks.crossings(|at| at.x > 11.0).iter().all(|(_, at)| at.position.y > 7.0)
        );
    }
    for walks in on_five_seeds(&two_passages(&format!("{south}, {north}"))) {
        assert!(walks.summary.stalled && walks.summary.shut_in == 10 && walks.summary.hits == 0, "{:?}", walks.summary);
        assert!(walks.states().all(|state| state.position.x < 11.0));
        assert!(walks.frames.last().unwrap().iter().all(|state| state.velocity.length() < 0.05));
    }
}

#[test]
fn no_one_is_pressed_through_between_an_obstacle_and_a_wall() {
    // It creeps, so it is not parked, and blind walkers push on.
    let creeping = scene(
        "seconds: 40, floor: [Rect((0, 0), (20, 2))], flows: [(from: Rect((0, 0), (8, 2)), to: [Rect((19, 0), (20, 2))], count: 40)],
        obstacles: [(at: (11, 1), radius: 0.9, danger: 0, motion: Patrol(through: [(10.5, 1)], speed: 0.1))]",
    );
    let walks = Walks::new(&creeping, &Options::default().mind("direct"));
    assert!(walks.summary.hits > 0 && walks.states().all(|state| state.position.x < 11.0));
}

#[test]
fn the_route_changes_within_a_second_and_changes_back() {
    let lone = scene(&format!("{TWO_PASSAGES}, people: [(from: (0.5, 1), to: (21, 1), speed: 0.6)]"));
    let mut simulation = Simulation::new(&lone, &Options::default().mind("direct")).unwrap();
    let northward_after = |simulation: &mut Simulation, steps| {
        (0..steps).for_each(|_| simulation.step());
        simulation.walkers()[0].velocity.normalize().y
    };
    let id = simulation.add_obstacle(DVec2::new(19.0, 1.0), ObstacleKind::disc(0.9)).unwrap();
    simulation.steer_obstacle(id, DVec2::new(11.5, 1.0)).unwrap();
    assert!(northward_after(&mut simulation, 5).abs() < 0.3);
    assert!(northward_after(&mut simulation, 12) > 0.5);
    simulation.remove_obstacle(id).unwrap();
    assert!(northward_after(&mut simulation, 10) < 0.1);
}

#[test]
fn those_who_wait_for_a_parked_obstacle_go_on_when_it_leaves() {
    let walks = Walks::complete(&scene(
        "floor: [Rect((0, 0), (20, 2))], flows: [(from: Rect((0, 0), (3, 2)), to: [Rect((19, 0), (20, 2))], count: 8)],
        obstacles: [(at: (11, 1), length: 3, width: 1.6, danger: 0.3, motion: Path(through: [(90, (11, 1))], then: Leave))]",
    ));
    assert!((95.0..110.0).contains(&walks.summary.simulated_seconds), "{:?}", walks.summary);
}

#[test]
fn a_walker_goes_round_a_knot_of_people_who_stand() {
    let onlooker = |index: u32| {
        let (x, y) = (f64::from(index) * 10.0).to_radians().sin_cos();
        format!("(from: ({:.2}, {:.2}), to: (1, 1), reaction: 100),", 10.0 + 2.5 * x, 6.0 + 2.5 * y)
    };
    let people: String = (0..19).map(onlooker).collect();
    let walks = Walks::new(
        &scene(&format!(
            "seconds: 20, floor: [Rect((0, 0), (22, 12))], people: [(from: (2, 6), to: (20, 6)), {people}]"
        )),
        &Options::default(),
    );
    let (_, passing) = walks.crossings(|at| at.x > 10.5).into_iter().find(|(_, state)| state.id == 1).unwrap();
    assert!((passing.position.y - 6.0).abs() > 2.8 && walks.summary.arrived == 1, "{passing:?}");
}

fn two_exits(flow: &str) -> Scene {
    scene(&format!(
        r#"floor: [Rect((0, 0), (28, 12)), Rect((-2, 5.6), (0, 6.4)), Rect((28, 4.5), (30, 7.5))],
        exits: [(name: "near", at: Rect((-2, 5.6), (-1.5, 6.4))), (name: "far", at: Rect((29.5, 4.5), (30, 7.5)))],
        flows: [(from: Rect((1, 1), (10, 11)), count: 180, {flow})]"#
    ))
}

#[test]
fn a_crowd_shares_itself_between_a_near_narrow_exit_and_a_far_wide_one() {
    for parties in ["group_sizes: [1]", "group_sizes: [0, 1, 1]"] {
        let all_far = two_exits(&format!(r#"{parties}, journeys: [(exit: "far")]"#));
        for (walks, all_far) in on_five_seeds(&two_exits(parties)).zip(on_five_seeds(&all_far)) {
            let [free, sent] = [&walks, &all_far].map(|walks| walks.summary.evacuation_seconds.unwrap());
            assert!(free < 1.1 * sent, "{parties}: {free} against {sent}");
            let last: Vec<_> = (1..=180).map(|id| *walks.of(id).last().unwrap()).collect();
            for pair in last.windows(2).filter(|pair| pair[0].group.is_some() && pair[0].group == pair[1].group) {
                assert!(pair[0].position.distance(pair[1].position) < 5.0, "{pair:?}");
            }
            for id in 1..=180 {
                let heads_east: Vec<bool> = walks
                    .of(id)
                    .map(|state| state.velocity.x)
                    .filter(|along| along.abs() > 0.6)
                    .map(|along| along > 0.0)
                    .collect();
                assert!(
                    heads_east.windows(2).filter(|pair| pair[0] != pair[1]).count() <= 2,
                    "{parties}: {id} dithers"
                );
            }
        }
    }
}

#[test]
fn a_wide_body_takes_only_the_gaps_that_it_fits() {
    let walls = "floor: [Rect((-5, -2), (5, 7))], walls: [Rect((0, -2), (0.2, -0.35)), Rect((0, 0.35), (0.2, 4)), Rect((0, 5), (0.2, 7))]";
    let with_width = |width: f32| {
        scene(&format!(
            r#"{walls}, populations: [(name: "all", width: {width})], people: [(from: (-4, 0), to: (4, 0))]"#
        ))
    };
    let door_used = |width| Walks::complete(&with_width(width)).crossings(|at| at.x > 0.1)[0].1.position.y;
    assert!(door_used(0.65).abs() < 0.2 && (door_used(0.9) - 4.5).abs() < 0.2);
    let refusal = Simulation::new(&with_width(1.1), &Options::default()).err().unwrap().to_string();
    assert!(refusal.contains("person 1") && refusal.contains("1.1 m wide"), "{refusal}");
}

#[test]
fn a_stream_rounds_a_bend_in_nested_arcs() {
    let people: String = (0..4)
        .map(|lane| format!("(from: (-9, {}), to: ({0}, -9), time: {}),", 0.5 + 0.8 * lane as f32, 15 * lane))
        .collect();
    let bend = scene(&format!("floor: [Rect((-10, 0), (3.5, 3.5)), Rect((0, -10), (3.5, 3.5))], people: [{people}]"));
    let mut profile = Profile::default();
    profile.set("keep_side", 0.0).unwrap();
    let walks = Walks::new(&bend, &Options::default().profile(profile));
    let berths: Vec<f64> =
        (1..=4).map(|id| walks.of(id).map(|state| state.position.length()).fold(f64::MAX, f64::min)).collect();
    assert!(berths[0] < 0.7 && berths[3] > berths[0] + 0.3, "{berths:?}");
    // No one pinches to the inner wall and then swings wide.
    for id in 2..=4 {
        let before_the_corner = walks.of(id).filter(|state| (-6.0..-0.5).contains(&state.position.x));
        assert!(before_the_corner.map(|state| state.velocity.y).all(|outward| outward < 0.1), "{id}");
    }
}

#[test]
fn people_spread_out_as_they_pass_the_fountain() {
    let walks = Walks::new(&Scene::open("plaza").unwrap(), &Options::default().seconds(60.0));
    let gaps = walks.states().map(|state| state.position.distance(DVec2::new(1.5, 2.5)) - 2.1).filter(|gap| *gap < 2.0);
    let hugging = mean(gaps.map(|gap| f64::from(gap < 0.5)));
    assert!(hugging < 0.15, "{hugging}");
}

#[test]
fn everyone_who_is_due_is_counted_though_there_is_no_room() {
    let overfull = scene(
        r#"seconds: 50, floor: [Rect((0, 0), (12, 1))], exits: [(name: "out", at: Rect((11.5, 0), (12, 1)))],
        flows: [(from: Rect((0, 0), (1, 1)), per_second: 7)]"#,
    );
    for Walks { summary, frames } in on_five_seeds(&overfull) {
        let entered = frames.iter().flatten().map(|state| state.id).collect::<std::collections::HashSet<_>>().len();
        assert!(
            (325..375).contains(&summary.walkers) && summary.not_entered == summary.walkers - entered,
            "{summary:?}"
        );
        assert_eq!(summary.not_arrived.len(), summary.walkers - summary.arrived);
    }
}

#[test]
fn a_queue_that_outgrows_its_line_grows_on_in_order() {
    let counter = scene(
        r#"floor: [Rect((0, 0), (20, 10))], exits: [(name: "out", at: Rect((19, 0), (20, 10)))],
        stops: [(name: "desk", at: Circle((10, 9), 0.5), wait: (4, 4), queue: [(10, 9), (10, 6)])],
        flows: [(from: Rect((0, 1), (1, 2)), count: 36, per_second: 0.8, speed: (1.3, 0), journeys: [(via: ["desk"])])]"#,
    );
    for walks in on_five_seeds(&counter) {
        let served = walks.crossings(|at| at.x > 10.6 && at.y > 8.0 || at.x > 17.0);
        assert!(
            served.len() == 36 && served.iter().zip(1..).all(|((_, state), place)| state.id.abs_diff(place) <= 1),
            "{served:?}"
        );
        let standing: Vec<_> = walks.frames[500].iter().filter(|state| state.velocity.length() < 0.8).collect();
        let crowding = |own: DVec2| standing.iter().filter(|other| other.position.distance(own) < 0.85).count() - 1;
        assert!(standing.len() > 15 && standing.iter().all(|own| crowding(own.position) <= 3), "{standing:?}");
    }
}
