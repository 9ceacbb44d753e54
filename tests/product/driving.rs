//! Driving and walking in the crowd, and seeing minds at work, in the real window.

use serde_json::Value;

use crate::support::Folder;
use crate::support::desktop::{Desktop, number, pair, positions};

fn choose_look(desktop: &Desktop, look: &str) {
    desktop.click("own look");
    desktop.click(look);
}

fn speed(status: &Value) -> f64 {
    status["vehicles"][0]["velocity"]
        .as_array()
        .map_or(0.0, |velocity| number(&velocity[0]).hypot(number(&velocity[1])))
}

#[test]
fn the_arrow_keys_drive_a_car_with_the_camera_behind_it_until_a_wall_stops_it() {
    let folder = Folder::with_scene("floor: [Rect((-30, -10), (30, 10))]");
    let desktop = Desktop::open(&folder, "scene.ron");
    choose_look(&desktop, "Car");
    let moving = desktop.hold("Up", "speed", |status| speed(status) > 3.0);
    assert!(speed(&moving) <= 2.5 * number(&moving["seconds"]) + 0.01, "{moving}");
    let end =
        desktop.hold("Up", "the wall", |status| pair(&status["obstacles"][0])[0].abs() > 27.0 && speed(status) < 0.01);
    let (car, focus) = (pair(&end["obstacles"][0])[0], pair(&end["camera"]["focus"])[0]);
    assert!(
        car.abs() <= 27.8 && end["viewpoint"] == "Chase" && (0.0..6.0).contains(&((focus - car) * car.signum())),
        "{end}"
    );
    desktop.send(&["key", "BackSpace"]);
    assert_eq!(desktop.status()["obstacles"].to_string(), "[]");
}

#[test]
fn a_dragged_robot_stops_at_a_wall_and_a_drum_goes_through() {
    let folder = Folder::with_scene(
        "floor: [Rect((0, 0), (16, 10))], walls: [Rect((8, 0), (8.2, 10))], people: [(from: (1, 9), to: (2, 9), time: 900)]",
    );
    let desktop = Desktop::open(&folder, "scene.ron");
    desktop.click("Film");
    desktop.click("Top-down");
    let end_of_drag = || {
        desktop.drag(desktop.pixel([16.0, 10.0], [3.0, 5.0]), desktop.pixel([16.0, 10.0], [13.0, 5.0]));
        let rests = |status: &Value| pair(&status["obstacles"][0])[0] > 7.0 && speed(status) < 0.01;
        pair(&desktop.until("rest", rests)["obstacles"][0])[0]
    };
    assert!((end_of_drag() - 7.4).abs() < 0.05);
    choose_look(&desktop, "Drum");
    assert!((end_of_drag() - 13.0).abs() < 0.2);
}

#[test]
fn the_user_walks_in_first_person_and_is_passed_as_a_walker() {
    let folder = Folder::with_scene("floor: [Rect((0, 0), (16, 10))], people: [(from: (15, 5), to: (1, 5), speed: 1)]");
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click("Film");
    desktop.click("Top-down");
    choose_look(&desktop, "Person");
    desktop.drag(desktop.pixel([16.0, 10.0], [6.0, 5.0]), desktop.pixel([16.0, 10.0], [8.0, 5.0]));
    desktop.send(&["key", "e"]);
    let before = desktop.status();
    assert!(before["viewpoint"] == "FirstPerson" && before["obstacles"][0].is_null(), "{before}");
    let user = |status: &Value| {
        let mut walkers = status["walkers"].as_array().unwrap().iter();
        pair(&walkers.find(|walker| walker["selected"] == true).unwrap()["position"])
    };
    desktop.send(&["keydown", "Up"]);
    desktop.send(&["key", "space"]);
    let passed = desktop.hold("Up", "passing", |status| user(status)[0] > 13.5);
    assert!((0.15..1.5).contains(&number(&passed["closest_pass"])) && passed["viewpoint"] == "FirstPerson", "{passed}");
    assert!(passed["summary"]["walkers"] == 1 && passed["summary"]["hits"] == 0, "{passed}");
}

#[test]
fn a_hit_shows_and_is_counted_with_the_delay() {
    // A bus creeps down a passage for 15 s. The walker minds nothing, and so walks into it.
    let folder = Folder::with_scene(
        "floor: [Rect((0, 0), (30, 2))], people: [(from: (1, 1), to: (29, 1), speed: 1)], film: (take: (to: 40, mind: \"direct\", actions: [
            (0, AddObstacle(id: 1000000, at: (9, 1), kind: (footprint: Rectangle(length: 4, width: 1.9), danger: 1, look: Bus), heading: 180)),
            (0, DriveObstacle(id: 1000000, control: Keys(ahead: 0.03, left: 0))),
            (15, RemoveObstacle(id: 1000000))]))",
    );
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click_along("timeline", 0.17);
    let hit = desktop.until("the moment", |status| status["is_seeking"] == false);
    assert!(
        hit["summary"]["hits"] == 1
            && hit["figures"]["1"]["tint"] == "Hit"
            && hit["closest_pass"].as_f64() < Some(0.05),
        "{hit}"
    );
    desktop.click_along("timeline", 0.33);
    // At 15 s it has been pushed back to 2.8 m, where it would have been at 15.8 m.
    let later =
        desktop.until("the delay", |status| status["is_seeking"] == false && status["delay"].as_f64() > Some(12.5));
    assert!(number(&later["delay"]) < 14.0 && later["figures"]["1"]["tint"].is_null(), "{later}");
}

#[test]
fn figures_look_round_at_what_they_hear_stand_at_ease_and_take_an_overlay_s_colours() {
    let folder = Folder::with_scene(
        r#"floor: [Rect((-14, -6), (14, 6))],
        populations: [(name: "young", kind: Child), (name: "old", kind: Elderly), (name: "seated", kind: Wheelchair)],
        people: [(from: (3, 0), to: (13, 0), population: "young"), (from: (10, -5), to: (13, -5), reaction: 99, population: "old"),
            (from: (-6, -5), to: (-13, -5), population: "seated")],
        obstacles: [(at: (-11, 2.5), length: 4.4, width: 1.8, danger: 1, look: Car, motion: Path(through: [(7, (11, 2.5))]))]"#,
    );
    let desktop = Desktop::open(&folder, "scene.ron --paused --seconds 3.5");
    desktop.click("felt risk");
    desktop.send(&["key", "space"]);
    let end = desktop.until("the end", |status| status["seconds"] == 3.5);
    let (figures, gaze) = (&end["figures"], pair(&end["figures"]["1"]["gaze"]));
    assert!(
        gaze[0] < 0.0 && gaze[1] > 0.0 && number(&figures["2"]["ease"]) > 0.8 && figures["1"]["ease"] == 0.0,
        "{figures}"
    );
    assert_eq!(["1", "2", "3"].map(|id| figures[id]["kind"].as_str().unwrap()), ["Child", "Elderly", "Wheelchair"]);
    assert!((positions(&end)[2][0] + 6.0 + 0.85 * 3.2).abs() < 0.4, "{end}");
    assert!(figures["3"]["tint"] == "Risk(0)" && end["plates"].to_string().contains("felt risk"), "{end}");
    desktop.click("mode");
    let coloured = desktop.status();
    assert!(
        coloured["figures"]["1"]["tint"] == "Mode(Interact)" && coloured["figures"]["3"]["tint"] != "Mode(Interact)"
    );
    assert_eq!(coloured["plates"].to_string(), r#"["following a plan","planning","interacting"]"#);
}

#[test]
fn a_second_drag_drives_there_and_only_ctrl_puts_it_down_anew_but_never_in_a_planter() {
    let folder = Folder::with_scene(
        "floor: [Rect((0, 0), (16, 10))], props: [(Planter, Rect((2, 2), (6, 5)))], people: [(from: (1, 9), to: (2, 9), time: 900)]",
    );
    let desktop = Desktop::open(&folder, "scene.ron");
    desktop.click("Film");
    desktop.click("Top-down");
    let pixel = |x: f64, y: f64| desktop.pixel([16.0, 10.0], [x, y]);
    // Where it is as soon as a drag has begun.
    let begin_drag = |x: f64, y: f64| {
        desktop.point_at(pixel(x, y));
        desktop.send(&["mousedown", "1"]);
        desktop.point_at(pixel(x + 0.5, y));
        let place = pair(&desktop.status()["obstacles"][0]);
        desktop.send(&["mouseup", "1"]);
        place
    };
    let beside_planter = begin_drag(4.0, 4.5);
    assert!(beside_planter[1] > 5.55, "{beside_planter:?}");
    assert!(begin_drag(14.0, 8.0)[0] < 11.0);
    desktop.until("the drive", |status| pair(&status["obstacles"][0])[0] > 14.0);
    desktop.send(&["keydown", "ctrl"]);
    assert!(begin_drag(1.0, 7.0)[0] < 2.0);
    desktop.send(&["keyup", "ctrl"]);
}

#[test]
fn a_take_s_score_counts_only_the_take_and_a_vehicle_stops_at_someone_whom_it_has_pinned() {
    let folder = Folder::with_scene(
        "floor: [Rect((0, 0), (30, 2))], people: [(from: (1, 1), to: (29, 1), reaction: 99)], film: (take: (from: 10, to: 40, mind: \"direct\", actions: [
            (0, AddObstacle(id: 1000000, at: (5, 1), kind: (footprint: Rectangle(length: 4, width: 1.9), danger: 1, look: Bus), heading: 180)),
            (0, DriveObstacle(id: 1000000, control: Keys(ahead: 0.1, left: 0)))]))",
    );
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click_along("timeline", 0.3);
    let end = desktop.until("the moment", |status| status["is_seeking"] == false && number(&status["seconds"]) > 10.5);
    let (bumper, person) = (pair(&end["obstacles"][0])[0] - 2.0, positions(&end)[0][0]);
    assert!((0.11..0.3).contains(&person) && bumper > person + 0.11, "{end}");
    assert!(end["summary"]["hits"] == 1 && end["score"].as_str().unwrap().starts_with("0 hit"), "{end}");
}

#[test]
fn figures_sit_on_their_seats_and_face_what_their_stop_says() {
    let folder = Folder::with_scene(
        r#"floor: [Rect((0, 0), (12, 8))], props: [(Bench, Rect((2, 6), (4, 6.5)))],
        stops: [(name: "bench", at: Rect((2, 5.4), (4, 6)), wait: (99, 99), seats: [(3, 6.25)]),
            (name: "window", at: Rect((8, 3), (9, 4)), wait: (99, 99), face: (-90, 3.5))],
        flows: [(from: Rect((2, 3), (3, 4)), to: [Rect((11, 0), (12, 1))], count: 1, journeys: [(via: ["bench"])]),
            (from: Rect((5, 3), (6, 4)), to: [Rect((11, 0), (12, 1))], count: 1, journeys: [(via: ["window"])])]"#,
    );
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    let figures = desktop.play_for(7.0)["figures"].clone();
    assert!(number(&figures["1"]["seated"]) > 0.9 && pair(&figures["1"]["gaze"])[1] < -0.4, "{figures}");
    assert!(figures["2"]["seated"] == 0.0 && pair(&figures["2"]["gaze"])[0] < -0.4, "{figures}");
}
