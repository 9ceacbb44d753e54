//! `sidestep record`

use std::process::Command;

use crate::support::Folder;

const SMALL: &str = "--size 160x90 --graphics light";

fn seconds_of(folder: &Folder, name: &str) -> f64 {
    let probe = Command::new("ffprobe")
        .args(["-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0"])
        .arg(folder.path(name))
        .output();
    String::from_utf8(probe.expect("ffprobe is installed").stdout).unwrap().trim().parse().unwrap()
}

#[test]
fn a_videos_second_is_a_simulated_second_under_any_name() {
    let folder = Folder::new();
    for name in ["-take:\"1\".mp4", "take.webm", "take.gif"] {
        folder.run(&format!("record corridor --seconds 1 --fps 10 {SMALL} --out={name}"));
        assert!((seconds_of(&folder, name) - 1.0).abs() < 0.11, "{name}");
    }
}

#[test]
fn a_still_shows_the_walkers_where_they_are() {
    let folder = Folder::new();
    let [early, late] = [1, 5].map(|seconds| {
        folder.run(&format!("record door --seconds {seconds} {SMALL} --out still.png"));
        image::open(folder.path("still.png")).unwrap().into_rgb8()
    });
    let changed = early.pixels().zip(late.pixels()).filter(|(a, b)| a != b).count();
    assert!(early.dimensions() == (160, 90) && (300..5000).contains(&changed), "{changed}");
}

#[test]
fn a_missing_ffmpeg_is_reported_before_anything_is_drawn() {
    let folder = Folder::new();
    let output = folder.command("record plaza --out film.mp4").env("PATH", "").output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("needs ffmpeg"));
    assert!(!folder.path("film.mp4").exists());
}

#[test]
fn the_camera_overlays_and_caption_of_a_scene_are_filmed() {
    let folder = Folder::new();
    let still = |film: &str, flags: &str| {
        folder.write(
            "scene.ron",
            folder.run("scenes door").replace("version: 1,", &format!("version: 1, film: (size: (200, 120), {film}),")),
        );
        folder.run(&format!("record scene.ron --seconds 6 --graphics light --out still.png {flags}"));
        image::open(folder.path("still.png")).unwrap().into_rgb8()
    };
    let plain = still("", "");
    let changed_rows = |other: image::RgbImage| -> Vec<u32> {
        plain.enumerate_pixels().filter(|(x, y, pixel)| other.get_pixel(*x, *y) != *pixel).map(|(_, y, _)| y).collect()
    };
    let caption = changed_rows(still(r#"caption: "-i 'a' %{b}""#, ""));
    assert!(plain.dimensions() == (200, 120) && caption.len() > 100 && caption.iter().all(|row| *row > 100));
    assert!(changed_rows(still("overlays: [Heat, Trails]", "")).len() > 1000);
    let keyed = still("camera: [(time: 0, view: Overview), (time: 5, view: TopDown)]", "");
    assert!(keyed == still("", "--camera top-down") && keyed != plain);
}
