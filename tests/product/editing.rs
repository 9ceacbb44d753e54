//! Importing, editing, replaying and filming, in the real window.

use serde_json::Value;
use sidestep::{Options, Scene, Simulation};

use crate::support::Folder;
use crate::support::desktop::{Desktop, pair, positions};
use crate::support::drawing::{drawing, line, rectangle};

fn pixel(desktop: &Desktop, x: f64, y: f64) -> [f64; 2] {
    desktop.pixel([16.0, 10.0], [x, y])
}

fn draw(desktop: &Desktop, tool: &str, [x, y, to_x, to_y]: [f64; 4]) {
    desktop.click(tool);
    desktop.drag(pixel(desktop, x, y), pixel(desktop, to_x, to_y));
}

fn problems(desktop: &Desktop) -> String {
    desktop.status()["problems"].to_string()
}

#[test]
fn a_newcomer_imports_a_drawing_and_gets_an_evacuation_time_and_a_video() {
    let folder = Folder::new();
    let walls = [
        line("walls", [8.0, 0.0, 8.0, 1.5]),
        line("walls", [8.0, 3.0, 8.0, 8.0]),
        line("walls", [8.0, 9.5, 8.0, 10.0]),
    ];
    folder.write("hall.dxf", drawing(6, "", &[&[rectangle("floor", [0.0, 0.0, 16.0, 10.0])], &walls[..]].concat()));
    let desktop = Desktop::open(&folder, "corridor --paused");
    desktop.click("Open…");
    desktop.choose_file("hall.dxf");
    desktop.click("Import");
    desktop.click("View from above");
    draw(&desktop, "Source", [1.0, 1.0, 4.0, 4.0]);
    assert!(problems(&desktop).contains("need an exit"));
    draw(&desktop, "Exit", [14.0, 1.0, 15.5, 4.0]);
    draw(&desktop, "Door", [8.0, 1.5, 8.0, 3.0]);
    assert_eq!(problems(&desktop), "[]");
    draw(&desktop, "Wall", [11.0, -0.3, 11.0, 10.3]);
    assert!(problems(&desktop).contains("No one can reach exit 1"));
    desktop.click("Undo");
    assert_eq!(problems(&desktop), "[]");
    desktop.click("Save");
    desktop.send(&["key", "Return"]);
    desktop.until("the scene file", |_| folder.path("hall.ron").exists());
    let by_near_door = folder.json("run hall.ron")["evacuation_seconds"].as_f64().unwrap();

    desktop.click("Measure");
    desktop.click_at(pixel(&desktop, 8.0, 2.25));
    desktop.click("Record");
    desktop.until("frames", |status| status["recorded_seconds"].as_f64() > Some(0.3));
    desktop.click("Record");
    desktop.until("the video", |_| folder.path("sidestep-1.mp4").exists());
    desktop.click("Play");
    desktop.click_along("speed", 0.4);
    let end = desktop.until("everyone out", |status| status["summary"]["evacuation_seconds"].is_f64());
    assert!(end["summary"]["evacuation_seconds"].as_f64().unwrap() > by_near_door + 3.0, "{end}");
    assert!(folder.path("sidestep-1.mp4").metadata().unwrap().len() > 1000);
}

fn folder_with_hall() -> Folder {
    let folder = Folder::new();
    folder.write("hall.ron", "// Mine.\nScene(version: 1, floor: [Rect((0, 0), (16, 10))], people: [(from: (1, 5), to: (15, 5), speed: 0.8)])");
    folder
}

#[test]
fn unsaved_work_is_asked_about_and_survives_a_crash() {
    let folder = folder_with_hall();
    let desktop = Desktop::open(&folder, "hall.ron --paused");
    desktop.click("Edit");
    desktop.click("View from above");
    draw(&desktop, "Wall", [8.0, 1.0, 8.0, 9.0]);
    desktop.click("scene");
    desktop.click("Corridor");
    desktop.click("Cancel");
    drop(desktop);

    let desktop = Desktop::open(&folder, "corridor --paused");
    desktop.click("Recover them");
    desktop.control("s");
    desktop.send(&["key", "Return"]);
    desktop.until_told("Saved");
    let saved = folder.read("the-recovered-scene.ron");
    assert!(saved.contains("Line([(8.0, 1.0), (8.0, 9.0)], 0.2)"), "{saved}");
    assert_eq!(folder.path("sidestep/unsaved").read_dir().unwrap().count(), 0);
}

#[test]
fn steering_is_done_again_after_scrubbing_and_can_be_saved_as_a_path() {
    let folder = folder_with_hall();
    let desktop = Desktop::open(&folder, "hall.ron --paused");
    desktop.click("Film");
    desktop.click("Top-down");
    // Slowly, so that the walker is still far off when the drag ends, however slow the frames.
    desktop.click_along("speed", 0.1);
    desktop.click("Play");
    desktop.drag(pixel(&desktop, 9.0, 2.0), pixel(&desktop, 9.0, 4.8));
    desktop.click("Pause");
    desktop.click_along("timeline", 0.38);
    let at_rest = |status: &Value| status["is_seeking"] == false;
    let first = desktop.until("the moment", at_rest);
    desktop.click_along("timeline", 0.01);
    assert!(desktop.until("the start", at_rest)["seconds"].as_f64() < Some(1.0));
    desktop.click_along("timeline", 0.38);
    let again = desktop.until("the moment again", at_rest);
    assert!(positions(&first) == positions(&again) && (positions(&first)[0][1] - 5.0).abs() > 0.4, "{first}");

    desktop.scroll_to("Keep my steering");
    desktop.click("Keep my steering");
    desktop.control("s");
    assert!(folder.read("hall.before-1.ron").starts_with("// Mine.") && folder.read("hall.ron").contains("TopDown"));
    let options = Options::default().seconds(first["seconds"].as_f64().unwrap() as f32);
    let mut retake = Simulation::new(&Scene::open(folder.path("hall.ron")).unwrap(), &options).unwrap();
    retake.run();
    assert!(retake.walkers()[0].position.distance(positions(&first)[0].into()) < 0.1);

    // What another program wrote is kept too, and what the window wrote itself is not.
    desktop.control("s");
    let edited = folder.read("hall.ron").replace("0.8", "0.9");
    folder.write("hall.ron", &edited);
    desktop.control("s");
    assert_eq!(folder.read("hall.before-2.ron"), edited);
}

#[test]
fn a_trajectory_file_plays_alone_or_as_ghosts() {
    let folder = folder_with_hall();
    let rows: String = (0..=300).map(|frame| format!("7 {frame} {} 2\n", 100.0 + 4.0 * f64::from(frame))).collect();
    folder.write("real.txt", format!("# framerate: 10\n# id frame x/cm y/cm\n{}", rows.replace(" 2\n", " 200\n")));
    let desktop = Desktop::open(&folder, "hall.ron --replay real.txt --paused");
    desktop.click_along("timeline", 0.2);
    let status = desktop.until("the moment", |status| status["is_seeking"] == false);
    assert!((positions(&status)[0][0] - 1.0 - 0.4 * status["seconds"].as_f64().unwrap()).abs() < 1e-3, "{status}");
    desktop.click("Both");
    let status = desktop.play_for(1.0);
    assert!(pair(&status["ghosts"][0])[1] == 2.0 && (positions(&status)[0][1] - 5.0).abs() < 0.3, "{status}");
}

#[test]
fn queues_signals_paths_populations_and_journeys_are_made_in_the_editor() {
    let folder = Folder::with_scene("floor: [Rect((0, 0), (16, 10))]");
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    let click = |name: &str| {
        desktop.scroll_to(name);
        desktop.click(name);
    };
    desktop.click("Edit");
    desktop.click("View from above");
    draw(&desktop, "Exit", [15.0, 1.0, 16.0, 9.0]);
    draw(&desktop, "Queue", [9.0, 9.0, 6.0, 9.0]);
    draw(&desktop, "Queue", [6.0, 9.0, 6.0, 7.0]);
    draw(&desktop, "Signal", [12.0, -0.5, 13.0, 10.5]);
    draw(&desktop, "Path", [5.0, 1.0, 9.0, 1.0]);
    draw(&desktop, "Path", [9.0, 1.0, 9.0, 3.0]);
    draw(&desktop, "Source", [1.0, 3.0, 4.0, 7.0]);
    click("By way of queue 1");
    click("Add a journey");
    click("Add a population");
    click("kind");
    desktop.click("Wheelchair");
    desktop.control("s");
    assert_eq!(problems(&desktop), "[]");
    let kinds = desktop.status()["figures"].to_string();
    assert!(kinds.contains("Wheelchair") && kinds.contains("Adult"), "{kinds}");

    let mut simulation = Simulation::new(&Scene::open(folder.path("scene.ron")).unwrap(), &Options::default()).unwrap();
    let (mut served, mut robot_turned) = (std::collections::BTreeSet::new(), false);
    while !simulation.is_finished() {
        simulation.step();
        for walker in simulation.walkers() {
            assert!(walker.position.x < 12.2 || simulation.seconds() >= 20.0, "someone crossed at red");
            served.extend((walker.position.distance((9.0, 9.0).into()) < 0.5).then_some(walker.id));
        }
        robot_turned |= simulation.obstacles()[0].position.distance((9.0, 3.0).into()) < 0.2;
    }
    let saved = folder.read("scene.ron");
    assert!(
        simulation.summary().arrived == 12 && (1..12).contains(&served.len()) && robot_turned,
        "{served:?} {saved}"
    );
    assert!(saved.contains("queue: [(9.0, 9.0), (6.0, 9.0), (6.0, 7.0)]"), "{saved}");
}

#[test]
fn a_picture_gets_its_scale_from_two_clicks_and_lies_on_the_floor_of_the_saved_scene() {
    let folder = Folder::new();
    folder.write("rooms.png", crate::support::samples::picture(image::ImageFormat::Png));
    let desktop = Desktop::open(&folder, "corridor --paused");
    desktop.click("Open…");
    desktop.choose_file("rooms.png");
    desktop.until("the picture", |status| status["controls"]["picture"].is_array());
    // The ruler's 10 m are then 200 of the picture's 244 pixels.
    [22.0, 222.0].into_iter().for_each(|x| desktop.click_at(desktop.place_on("picture", x / 244.0)));
    desktop.click("the plan");
    desktop.until("the plan", |status| status["controls"]["the plan as understood"].is_array());
    desktop.click("Import");
    desktop.control("s");
    desktop.send(&["key", "Return"]);
    desktop.until("the file", |_| folder.path("rooms.ron").exists());
    let found = folder.json("check rooms.ron");
    assert!(
        (found["area"].as_f64().unwrap() - 61.0).abs() < 3.0 && folder.read("rooms.ron").contains("rooms.png"),
        "{found}"
    );
}

#[test]
fn a_new_scene_gets_doors_that_cut_their_walls_and_a_level_that_is_then_drawn_on() {
    let folder = Folder::new();
    let desktop = Desktop::open(&folder, "new.ron --paused");
    let draw = |tool: &str, [x, y, to_x, to_y]: [f64; 4]| {
        desktop.click(tool);
        desktop.drag(desktop.pixel([20.0, 12.0], [x, y]), desktop.pixel([20.0, 12.0], [to_x, to_y]));
    };
    desktop.click("View from above");
    desktop.click("1 m");
    draw("Source", [1.0, 1.0, 4.0, 4.0]);
    draw("Exit", [18.0, 1.0, 19.0, 4.0]);
    draw("Wall", [10.0, 0.0, 10.0, 12.0]);
    assert!(problems(&desktop).contains("No one can reach exit 1"));
    draw("OneWay", [10.0, 4.0, 10.0, 2.0]);
    assert_eq!(problems(&desktop), "[]");
    draw("Gate", [10.0, 8.0, 10.0, 9.0]);
    desktop.control("s");
    let saved = folder.read("new.ron");
    assert!(saved.contains("one_way: (1.0, 0.0)") && saved.contains("service: (1.5, 2.5)"), "{saved}");
    assert_eq!(folder.json("run new.ron")["arrived"], 9);

    desktop.click("Measure");
    desktop.click_at(desktop.pixel([20.0, 12.0], [10.0, 3.0]));
    let leaves = desktop.status()["leaves"].as_array().unwrap().iter().map(|leaf| leaf.as_f64().unwrap()).sum::<f64>();
    assert_eq!(leaves, 2.0);

    desktop.click("Edit");
    desktop.scroll_to("Add a level");
    desktop.click("Add a level");
    assert_eq!(desktop.status()["levels"], r#"UpTo("level 1")"#);
    desktop.scroll_to("Lift");
    draw("Lift", [14.0, 7.0, 16.0, 9.0]);
    desktop.control("s");
    assert!(folder.read("new.ron").contains("lift 1"));
    desktop.click("scene");
    desktop.click("New scene");
    assert_eq!(desktop.status()["title"], "New scene");
    folder.refuses("run other.ron", &["other.ron"]);
}

#[test]
fn the_import_dialog_has_chosen_the_unit_that_the_walls_suggest() {
    let folder = Folder::new();
    let walls = [rectangle("walls", [0.0, 0.0, 16e3, 10e3]), rectangle("walls", [200.0, 200.0, 15.8e3, 9.8e3])];
    folder.write("hall.dxf", drawing(6, "", &walls));
    let desktop = Desktop::open(&folder, "corridor --paused");
    desktop.click("Open…");
    desktop.choose_file("hall.dxf");
    desktop.click("Import");
    let opened = desktop.status();
    assert!(opened["title"] != "Corridor" && opened["camera"]["distance"].as_f64() < Some(100.0), "{opened}");
}

#[test]
fn smoke_is_drawn_in_the_window_and_the_maps_show_live() {
    let folder = folder_with_hall();
    let desktop = Desktop::open(&folder, "hall.ron --paused");
    desktop.click("Edit");
    desktop.click("View from above");
    draw(&desktop, "Smoke", [6.0, 3.0, 10.0, 6.0]);
    desktop.click("Measure");
    desktop.click("Level of service");
    desktop.click("Play");
    let is_beside = |status: &Value| positions(status).first().is_some_and(|[x, _]| *x > 7.0);
    let status = desktop.until("the walker beside the smoke", is_beside);
    let [x, y] = positions(&status)[0];
    assert!(x > 10.0 || y > 6.0, "{x} {y}");
    assert!(
        ["timed zone", "Level of service"].iter().all(|words| status["plates"].to_string().contains(words)),
        "{status}"
    );
}
