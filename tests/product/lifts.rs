//! Lifts that are called, and lifts with a timetable.

use sidestep::WalkerState;

use crate::support::{Folder, Walks, on_five_seeds, scene};

/// A lobby on each of three levels, with a door of 1 m to the shaft.
const LOBBIES: &str = r#"levels: [(name: "0", height: 0), (name: "1", height: 3, like: "0"), (name: "2", height: 6, like: "0")],
    floor: [Rect((0, 0), (10, 6)), Rect((10, 2.5), (10.2, 3.5)), Rect((10.2, 2.1), (12, 3.9))],
    exits: [(name: "0", at: Rect((0, 0), (1, 6))), (name: "1", at: On("1", Rect((0, 0), (1, 6)))), (name: "2", at: On("2", Rect((0, 0), (1, 6))))]"#;
const CAR: &str = "Rect((10.2, 2.1), (12, 3.9))";

fn flow(from: usize, count: usize, journey: &str, more: &str) -> String {
    format!(
        r#"(from: On("{from}", Rect((1.5, 0.5), (4, 5.5))), count: {count}, per_second: 1, journeys: [({journey})], {more}),"#
    )
}

fn in_car(frame: &[WalkerState]) -> impl Iterator<Item = &WalkerState> {
    frame.iter().filter(|state| state.position.x > 10.2)
}

fn most_carried(walks: &Walks) -> usize {
    walks.frames.iter().map(|frame| frame.iter().filter(|state| state.level.is_none()).count()).max().unwrap()
}

fn sound(fields: String) -> Vec<Walks> {
    let all: Vec<Walks> = on_five_seeds(&scene(&fields)).map(Walks::assert_sound).collect();
    for walks in &all {
        walks.assert_continuous();
        assert_eq!(walks.overlapping(), [0; 0]);
    }
    all
}

#[test]
fn people_walk_into_a_timetabled_lift_as_many_as_it_holds() {
    let stop = format!(r#"(name: "up", at: {CAR}, until: 20, every: 30, capacity: 8, lift: (to: "1", seconds: 8))"#);
    for walks in sound(format!("{LOBBIES}, stops: [{stop}], flows: [{}]", flow(0, 30, r#"via: ["up"], exit: "1""#, "")))
    {
        let most_inside =
            walks.frames.iter().map(|frame| in_car(frame).filter(|state| state.height < 1.0).count()).max();
        assert!(most_carried(&walks) == 8 && most_inside <= Some(8) && walks.summary.simulated_seconds < 165.0);
    }
}

#[test]
fn two_timetables_share_a_shaft_and_riders_get_out_first() {
    let stops = format!(
        r#"(name: "up", at: {CAR}, until: 20, every: 40, capacity: 8, lift: (to: "1", seconds: 8)),
        (name: "down", at: On("1", {CAR}), until: 40, every: 40, capacity: 8, lift: (to: "0", seconds: 8))"#
    );
    let flows = flow(0, 16, r#"via: ["up"], exit: "1""#, "") + &flow(1, 16, r#"via: ["down"], exit: "0""#, "");
    for walks in sound(format!("{LOBBIES}, stops: [{stops}], flows: [{flows}]")) {
        assert!(walks.frames.iter().all(|frame| in_car(frame).filter(|state| state.height > 2.9).count() <= 8));
    }
}

#[test]
fn one_car_serves_three_levels_both_ways_when_it_is_called() {
    let trips = [(0, 2), (0, 1), (2, 0), (1, 0), (1, 2)];
    let flows: String = trips.map(|(from, to)| flow(from, 6, &format!(r#"via: ["lift"], exit: "{to}""#), "")).concat();
    for walks in sound(format!(r#"{LOBBIES}, lifts: [(name: "lift", at: {CAR}, capacity: 6)], flows: [{flows}]"#)) {
        assert!(most_carried(&walks) == 6 && walks.summary.simulated_seconds < 260.0, "{:?}", walks.summary);
        for frame in &walks.frames {
            let mut heights = frame.iter().filter(|state| state.level.is_none()).map(|state| state.height);
            assert!(heights.next().is_none_or(|first| heights.all(|other| other == first)));
            assert!(in_car(frame).count() <= 6);
        }
    }
}

#[test]
fn a_wheelchair_takes_the_lift_unbidden_and_four_people_s_room() {
    let fields = format!(
        r#"{LOBBIES}, lifts: [(name: "lift", at: {CAR}, capacity: 5)], stairs: [(name: "s", from: "0", to: "1", flights: [Straight((3, 0.7), (8, 0.7))])],
        populations: [(name: "walkers"), (name: "wheels", kind: Wheelchair, share: 0)], flows: [{}{}]"#,
        flow(0, 3, r#"exit: "1""#, r#"population: "wheels""#),
        flow(0, 5, r#"exit: "1""#, "time: 10"),
    );
    for walks in sound(fields) {
        assert!(walks.frames.iter().all(|frame| in_car(frame).count() <= 1));
        assert!((1..=8).all(|id| walks.of(id).any(|state| state.position.x > 10.2) == (id <= 3)));
    }
}

#[test]
fn people_change_lifts_where_there_is_no_other_way() {
    let lifts = format!(
        r#"(name: "low", at: {CAR}, levels: ["0", "1"]), (name: "high", at: Rect((4, 6), (6, 8)), levels: ["1", "2"])"#
    );
    assert_eq!(sound(format!("{LOBBIES}, lifts: [{lifts}], flows: [{}]", flow(0, 4, r#"exit: "2""#, ""))).len(), 5);
}

#[test]
fn levels_that_a_lift_joins_are_one_piece() {
    let folder = Folder::with_scene(&format!(r#"{LOBBIES}, lifts: [(name: "lift", at: {CAR}, levels: ["0", "1"])]"#));
    assert_eq!(folder.json("check scene.ron")["pieces"], 2);
}

#[test]
fn a_lift_that_makes_no_sense_is_refused() {
    for (entry, words) in [
        (r#"levels: ["0"]"#, "two levels or more"),
        (r#"levels: ["0", "roof"]"#, "unknown level `roof`"),
        (r#"levels: ["0", "1", "0"]"#, "`0` twice"),
        ("capacity: 0", "capacity is 0"),
    ] {
        let folder = Folder::with_scene(&format!(r#"{LOBBIES}, lifts: [(name: "lift", at: {CAR}, {entry})]"#));
        folder.refuses("check scene.ron", &["lifts, entry 1", words]);
    }
}

#[test]
fn a_report_lists_every_rider_with_the_wait_for_the_lift() {
    let lift = format!(r#"lifts: [(name: "lift", at: {CAR}, capacity: 3)]"#);
    let flow = flow(0, 12, r#"via: ["lift"], exit: "1""#, "");
    let folder = Folder::with_scene(&format!("{LOBBIES}, {lift}, flows: [{flow}]"));
    folder.run("run scene.ron --report out");
    let table = folder.read("out/passages.csv");
    let waits: Vec<f64> = table.lines().skip(1).map(|row| row.split(',').nth(5).unwrap().parse().unwrap()).collect();
    assert!(waits.len() == 12 && waits[11] > 30.0, "{table}");
}
