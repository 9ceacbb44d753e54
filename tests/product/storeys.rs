//! Levels in the real window, and on film.

use serde_json::Value;

use crate::support::Folder;
use crate::support::desktop::{Desktop, number};

fn figures(status: &Value) -> usize {
    status["figures"].as_object().unwrap().len()
}

#[test]
fn a_stair_is_drawn_to_a_new_level_which_is_then_shown_alone_and_steered_on() {
    let folder = Folder::with_scene("floor: [Rect((0, 0), (16, 10))], people: [(from: (1, 8), to: (15, 8))]");
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    let draw = |tool: &str, [x, y, to_x, to_y]: [f64; 4]| {
        desktop.click(tool);
        desktop.drag(desktop.pixel([16.0, 10.0], [x, y]), desktop.pixel([16.0, 10.0], [to_x, to_y]));
    };
    desktop.click("Edit");
    desktop.click("View from above");
    draw("Stair", [11.0, 3.0, 16.6, 3.0]);
    assert!(desktop.status()["notice"].as_str().unwrap().contains("meets no floor"));
    desktop.click("Dismiss");
    draw("Stair", [4.0, 3.0, 9.0, 3.0]);
    desktop.click("level level 1");
    assert_eq!(figures(&desktop.status()), 1);
    desktop.click("Alone");
    assert_eq!(figures(&desktop.status()), 0);
    draw("Exit", [13.0, 1.0, 15.0, 5.0]);
    desktop.click("Tune");
    desktop.drag(desktop.pixel([16.0, 10.0], [5.0, 7.0]), desktop.pixel([16.0, 10.0], [8.0, 7.0]));
    assert_eq!(desktop.status()["vehicles"][0]["level"], 1);
    desktop.send(&["key", "Prior"]);
    assert_eq!(desktop.status()["levels"], "All");
    desktop.control("s");
    desktop.until("the file", |_| folder.read("scene.ron").contains("stairs"));
    assert_eq!(folder.json("run scene.ron --crowd 10")["arrived"], 11);
    assert!(folder.read("scene.ron").contains(r#"at: On("level 1", Rect("#));
}

#[test]
fn a_replay_has_the_heights_and_a_film_shows_the_chosen_levels() {
    let folder = Folder::new();
    folder.run("run metro --seconds 2 --out walks.sqlite");
    let desktop = Desktop::open(&folder, "metro --replay walks.sqlite --paused");
    let status = desktop.status();
    let upstairs =
        status["walkers"].as_array().unwrap().iter().filter(|walker| number(&walker["height"]) == 5.0).count();
    desktop.click("level platform");
    assert!(upstairs > 0 && figures(&desktop.status()) == figures(&status) - upstairs, "{status}");
    drop(desktop);

    let drawn = ["", "--up-to ground"].map(|flag| {
        folder.run(&format!(
            "record tower --seconds 0.1 --size 160x120 --graphics light --camera top-down --out still.png {flag}"
        ));
        folder.picture("still.png")
    });
    assert!(drawn[0] != drawn[1]);
    folder.refuses("record tower --level roof --out still.png", &["--level", "unknown level `roof`"]);
}
