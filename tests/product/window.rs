//! The real window, under Xvfb.

use serde_json::Value;
use sidestep::{Options, Profile, Scene, Simulation};

use crate::support::Folder;
use crate::support::desktop::{Desktop, pair};

/// So long that no one arrives during a test.
fn long_road() -> Folder {
    Folder::with_scene("floor: [Rect((-250, -20), (250, 20))], people: [(from: (-240, 0), to: (240, 0), speed: 1.2)]")
}

fn speed(status: &Value) -> f64 {
    status["walkers"][0]["speed"].as_f64().unwrap()
}

#[test]
fn the_window_walks_as_a_run_does_until_the_mouse_drags_an_obstacle_in() {
    let folder = Folder::with_scene("floor: [Rect((-7, -9), (7, 9))], people: [(from: (-6, 0), to: (6, 0))]");
    let desktop = Desktop::open(&folder, "scene.ron --paused --seconds 4.6");
    let run_to_end = || {
        desktop.send(&["key", "space"]);
        pair(&desktop.until("the end", |status| status["seconds"] == 4.6)["walkers"][0]["position"])
    };
    let mut headless =
        Simulation::new(&Scene::open(folder.path("scene.ron")).unwrap(), &Options::default().seconds(4.6)).unwrap();
    headless.run();
    let undisturbed = run_to_end();
    assert!(headless.walkers()[0].position.distance(undisturbed.into()) < 1e-9);

    desktop.click("Pause");
    desktop.click("Restart");
    desktop.click_along("speed", 0.45);
    assert_eq!(run_to_end(), undisturbed, "at another speed");

    desktop.click("Pause");
    desktop.click("Restart");
    let centre = pair(&desktop.status()["centre_pixel"]);
    desktop.drag([centre[0] + 40.0, centre[1] + 90.0], centre);
    let obstacle = pair(&desktop.status()["obstacles"][0]);
    assert!(obstacle[0].hypot(obstacle[1]) < 0.2, "{obstacle:?}");
    let disturbed = run_to_end();
    assert!((disturbed[1] - undisturbed[1]).abs() > 0.7, "{disturbed:?} against {undisturbed:?}");
}

#[test]
fn a_slider_changes_the_walk_and_its_profile_can_be_saved_and_loaded() {
    let folder = long_road();
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click("Compare");
    desktop.click("Pin as ghosts");
    desktop.click("Tune");
    let usual = speed(&desktop.play_for(3.0));
    desktop.click_along("hurry", 0.95);
    let hurried = desktop.play_for(3.0);
    assert!(speed(&hurried) > usual + 0.25);
    assert!(
        pair(&hurried["walkers"][0]["position"])[0] > pair(&hurried["ghosts"][0])[0] + 0.5,
        "ghosts keep their pace"
    );

    desktop.click("profile name");
    desktop.send(&["type", "brisk"]);
    desktop.click("Save");
    let saved = Profile::open(folder.path("sidestep/profiles/brisk.ron")).unwrap();
    assert_eq!(Some(saved.get("hurry").unwrap()), hurried["walkers"][0]["hurry"].as_f64().map(|hurry| hurry as f32));

    desktop.click("profile");
    desktop.click("cautious");
    assert!(speed(&desktop.play_for(3.0)) < usual - 0.05);
    desktop.click("Load");
    assert!((speed(&desktop.play_for(3.0)) - speed(&hurried)).abs() < 0.08);
}

#[test]
fn walkers_take_up_weights_that_are_trained_in_the_window() {
    let folder = long_road();
    let desktop = Desktop::open(&folder, "scene.ron");
    let shipped = speed(&desktop.until("walking", |status| status["seconds"].as_f64() > Some(5.0)));
    for control in ["Train", "nothing", "Start training"] {
        desktop.click(control);
    }
    let decisions = |status: &Value| status["trained_decisions"].as_u64().unwrap_or(0);
    desktop.until("a newborn's standstill", |status| decisions(status) > 0 && speed(status) < 0.4);
    desktop.until("learning to walk", |status| speed(status) > 0.6);
    desktop.click("Stop training");
    let has_badge = |status: &Value| status["plates"].to_string().contains("Not the shipped weights: interaction");
    let trained = desktop.status();
    assert!(
        has_badge(&trained)
            && trained["tuning"]["shipped_reward"].is_f64()
            && trained["controls"]["bar Hurry"].is_array()
    );
    desktop.click("Save weights");
    assert!(folder.json("run scene.ron --seconds 1 --weights weights-1")["walkers"] == 1);
    desktop.click("Go back");
    desktop.until("the shipped walk", |status| (speed(status) - shipped).abs() < 0.04 && !has_badge(status));
}

#[test]
fn a_click_tunes_one_walker_and_the_record_button_saves_a_video() {
    let folder = Folder::with_scene(
        "floor: [Rect((-9, -9), (9, 9))], people: [(from: (-4, 0), to: (8, 0)), (from: (4, 4), to: (-8, 4))]",
    );
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click_at(pair(&desktop.status()["walkers"][0]["pixel"]));
    desktop.click("Tune it");
    desktop.click_along("hurry", 0.95);
    let walkers = &desktop.status()["walkers"];
    assert!(
        walkers[0]["selected"] == true
            && walkers[0]["hurry"].as_f64() > Some(0.3)
            && walkers[1]["hurry"].as_f64() < Some(0.2)
    );

    desktop.click("Record");
    desktop.until("frames", |status| status["recorded_seconds"].as_f64() > Some(0.3));
    desktop.click("Record");
    desktop.until_told("Saved");
    assert!(folder.path("sidestep-1.mp4").metadata().unwrap().len() > 1000);
}

#[test]
fn recorded_people_can_be_told_from_the_walker_who_stands_in_for_one() {
    let folder = Folder::new();
    folder.write("case/plan.wkt", "POLYGON ((0 0, 14 0, 14 4, 0 4, 0 0))");
    folder.write("case/people.csv", "id,x,y,goal_x,goal_y\n7,1,1,13,1\n8,13,3,1,3\n");
    folder.run("run --plan case/plan.wkt --people case/people.csv --out case/recorded.txt");
    let status = Desktop::open(&folder, "--among case --stand-in 7 --paused").play_for(1.0);
    assert!(status["figures"]["7"]["tint"].is_null() && status["figures"]["8"]["tint"] == "Recorded", "{status}");
    assert_eq!(status["plates"][0], "recorded people");
}
