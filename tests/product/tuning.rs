//! Sliders that explain themselves, in the real window.

use serde_json::Value;

use crate::support::Folder;
use crate::support::desktop::{Desktop, number, pair};

const DRUM: &str = "floor: [Rect((-9, -5), (9, 5))], people: [(from: (-6, 0.2), to: (8, 0.2))], obstacles: [(at: (0, 0), radius: 0.6)]";

/// The last number in some words.
fn amount(words: &Value) -> f64 {
    words.as_str().unwrap().split(' ').rev().find_map(|word| word.parse().ok()).unwrap()
}

#[test]
fn show_me_walks_a_small_scene_at_three_values_and_gives_each_its_figure() {
    let folder = Folder::with_scene(DRUM);
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click_along("speed", 0.9);
    desktop.click("show comfort_distance");
    let has_all = |status: &Value| status["plates"].to_string().matches("passing distance").count() == 3;
    let end = desktop.until("three figures", has_all);
    let gaps = [0, 1, 2].map(|pass| amount(&end["plates"][pass]));
    assert!(end["title"] == "Head-on" && gaps.is_sorted() && gaps[2] > gaps[0] + 0.5, "{end}");
    desktop.click_along("hurry", 0.9);
    assert!(!desktop.status()["plates"].to_string().contains("passing distance"));
}

#[test]
fn a_dragged_slider_leaves_the_earlier_plans_and_gives_its_figure() {
    let folder = Folder::with_scene(DRUM);
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.play_for(0.5);
    desktop.point_at(desktop.place_on("hurry", 0.05));
    desktop.send(&["mousedown", "1"]);
    let figure =
        |status: &Value| status["tuning"]["live_figure"].is_string().then(|| amount(&status["tuning"]["live_figure"]));
    desktop.until("a low speed", |status| figure(status).is_some_and(|speed| speed < 1.0));
    desktop.point_at(desktop.place_on("hurry", 0.95));
    let hurried = desktop.until("a high speed", |status| figure(status) > Some(1.6));
    assert!(
        hurried["tuning"]["earlier_plans"] == 1 && hurried["plates"].to_string().contains("plan before"),
        "{hurried}"
    );
    desktop.send(&["mouseup", "1"]);
    assert!(desktop.play_for(0.3)["tuning"]["earlier_plans"].is_null());
}

#[test]
fn a_walker_who_is_selected_in_a_pause_shows_its_reward_and_a_bar_marks_its_slider() {
    let folder = Folder::with_scene(DRUM);
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    desktop.click_at(pair(&desktop.play_for(1.5)["walkers"][0]["pixel"]));
    let status = desktop.status();
    let tops = status["controls"].as_object().unwrap().iter().filter(|(name, _)| name.starts_with("bar "));
    let first = tops.min_by(|a, b| number(&a.1[1]).total_cmp(&number(&b.1[1]))).unwrap().0;
    assert_eq!(first, "bar Hurry");
    for mark in ["sight", "corridor", "route and goal", "ring: it", "room for an obstacle"] {
        assert!(status["plates"].to_string().contains(mark), "{mark}: {}", status["plates"]);
    }
    desktop.point_at(desktop.place_on("bar Caution at obstacles", 0.5));
    assert!(
        desktop.status()["tuning"]["marked_slider"] == "caution" && desktop.status()["controls"]["caution"].is_array()
    );
}

#[test]
fn sliders_that_a_mind_ignores_are_grey_and_do_nothing() {
    let folder = Folder::with_scene(DRUM);
    let desktop = Desktop::open(&folder, "scene.ron --paused --mind time-gap");
    let controls = desktop.status()["controls"].clone();
    assert!(controls["keenness is ignored"].is_array() && controls["hurry is ignored"].is_null());
    desktop.click_along("keenness", 0.9);
    assert!(desktop.status()["tuning"]["live_figure"].is_null());
}

#[test]
fn people_are_coloured_by_direction_source_and_density_with_a_key() {
    let folder = Folder::with_scene(
        "floor: [Rect((0, 0), (30, 10))], areas: [(name: \"middle\", at: Rect((14, 0), (16, 10)))], flows: [
        (from: Rect((1, 4), (3, 6)), to: [Rect((29, 4), (30, 6))], count: 16), (from: Rect((27, 4), (28, 6)), to: [Rect((0, 4), (1, 6))], count: 1)]",
    );
    let desktop = Desktop::open(&folder, "scene.ron --paused");
    let shown = ["direction", "source", "density"].map(|colouring| {
        desktop.click(colouring);
        let status = desktop.status();
        (["1", "17"].map(|id| status["figures"][id]["tint"].as_str().unwrap().to_owned()), status["plates"].to_string())
    });
    assert!(shown[0].0 == ["Hue(0)", "Hue(4)"] && shown[0].1.contains("going"), "{shown:?}");
    assert!(shown[1].0 == ["Hue(0)", "Hue(4)"] && shown[1].1.contains("source 2"), "{shown:?}");
    assert!(shown[2].0[0] != "Risk(0)" && shown[2].0[1] == "Risk(0)" && shown[2].1.contains("/m²"), "{shown:?}");
    assert!(shown[0].1.contains("measuring area"));
}
