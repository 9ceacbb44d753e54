//! `sidestep record`

use crate::support::Folder;

const SMALL: &str = "--size 160x90 --graphics light";

#[test]
fn a_videos_second_is_a_simulated_second_under_any_name() {
    let folder = Folder::new();
    for name in ["-take:\"1\".mp4", "take.webm", "take.gif"] {
        folder.run(&format!("record corridor --seconds 1 --fps 10 {SMALL} --out={name}"));
        assert!((folder.seconds_of(name) - 1.0).abs() < 0.11, "{name}");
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
            folder.run("scenes door").replace("film: (turn: 55),", &format!("film: (size: (200, 120), {film}),")),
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

const LONE: &str = "floor: [Rect((0, 0), (16, 6))], people: [(from: (1, 3), to: (15, 3))]";

fn still(folder: &Folder, flags: &str) -> image::RgbImage {
    folder.run(&format!("record scene.ron --size 480x200 --graphics light --out still.png {flags}"));
    folder.picture("still.png")
}

#[test]
fn a_timed_caption_shows_only_in_its_time() {
    let timed =
        Folder::with_scene(&format!(r#"{LONE}, film: (caption: "A", captions: [(time: 1, until: 2, text: "B")])"#));
    let shows = |seconds: &str, text: &str| {
        still(&timed, &format!("--seconds {seconds}"))
            == still(&timed, &format!("--seconds {seconds} --caption {text}"))
    };
    assert!(shows("0.5", "A") && shows("1.5", "B") && !shows("2.5", "B"));
}

#[test]
fn a_caption_in_another_script_is_drawn_or_its_letters_are_named() {
    let folder = Folder::with_scene(LONE);
    // Boxes for missing letters would all look the same.
    assert!(still(&folder, "--seconds 1 --caption 駅の朝") != still(&folder, "--seconds 1 --caption 朝の駅"));
    folder.refuses(
        "record scene.ron --caption a\u{10FFFD} --out none.png",
        &["caption", "no installed font", "U+10FFFD"],
    );
}

#[test]
fn beside_it_walks_another_mind_profile_or_recording_from_the_same_camera() {
    let folder = Folder::with_scene(LONE);
    folder.run("run scene.ron --profile hurried --out real.txt");
    // Pixels that differ between the halves, below their labels.
    let differing = |beside: &str| {
        let picture = still(&folder, &format!("--seconds 6 --camera top-down --beside {beside}"));
        let pixels = (0..239).flat_map(|x| (40..200).map(move |y| (x, y)));
        pixels.filter(|(x, y)| picture[(*x, *y)] != picture[(x + 241, *y)]).count()
    };
    assert_eq!(differing("cognitive"), 0);
    for beside in ["hurried", "evolved", "real.txt"] {
        assert!((20..600).contains(&differing(beside)), "{beside}");
    }
    folder.refuses("record scene.ron --beside huried --out none.png", &["--beside", "did you mean `hurried`"]);
    folder.refuses("record scene.ron --beside gone.txt --out none.png", &["gone.txt"]);
}

#[test]
fn a_bad_take_is_refused_with_its_place() {
    for (take, words) in [
        ("from: 3, to: 2", ["take", "to is 2"]),
        ("to: 2, actions: [(1, Rethink), (0.5, Rethink)]", ["actions, entry 2", "the time"]),
        ("to: 2, profiles: [(hurry: 9)]", ["profiles", "hurry is 9"]),
        (r#"to: 2, actions: [(1, SetDoor(name: "gate", closed: true))]"#, ["at 1.0 s", "unknown door `gate`"]),
        ("to: 2, actions: [(0, WalkUser(Keys(ahead: 7, left: 0)))]", ["at 0.0 s", "ahead is 7"]),
    ] {
        let folder = Folder::with_scene(&format!("{LONE}, film: (take: ({take}))"));
        folder.refuses(&format!("record scene.ron {SMALL} --out none.png"), &["scene.ron", words[0], words[1]]);
        assert!(!folder.path("none.png").exists());
    }
}

#[test]
fn a_stored_take_still_renders() {
    let folder = Folder::new();
    folder.write("take.ron", include_str!("../fixtures/take-1.ron"));
    assert!(folder.run(&format!("record take.ron {SMALL} --fps 2 --out take.gif")).contains("Wrote 5 frame"));
}

#[test]
fn a_film_leaves_out_each_part_that_it_is_told_to_and_adds_a_clock() {
    let folder = Folder::with_scene(&format!(
        r#"{LONE}, lines: [(name: "middle", from: (8, 0), to: (8, 6))], film: (take: (to: 2, actions: [
            (0, AddObstacle(id: 1000000, at: (14, 1), kind: (footprint: Disc(radius: 0.4), danger: 0.2, look: Robot))),
            (0, DriveObstacle(id: 1000000, control: Toward((4, 1))))]))"#
    ));
    let flags = ["", "--hide score", "--hide pointer,legend", "--hide marks,legend", "--hide legend", "--clock"];
    let stills = flags.map(|flags| still(&folder, flags));
    for (index, one) in stills.iter().enumerate() {
        assert!(!stills[..index].contains(one), "{}", flags[index]);
    }
    folder.refuses("record scene.ron --hide scor --out none.png", &["scor", "score"]);
}

#[test]
fn a_wall_is_cut_away_where_it_hides_the_selected_walker() {
    // The walker is coloured by its direction, which is blue. Nothing else is.
    let blue_pixels = |select: &str| {
        let folder = Folder::with_scene(&format!(
            "{LONE}, walls: [Rect((0, 1.8), (12, 2))], wall_height: 6, film: (overlays: [Direction], hide: [Marks, Legend],
            camera: [(time: 0, {select} view: Look(at: (4, 3), distance: 12, yaw: 0, pitch: 30))])"
        ));
        still(&folder, "--seconds 2").pixels().filter(|pixel| pixel[2] > pixel[0].saturating_add(70)).count()
    };
    assert!(blue_pixels("") == 0 && blue_pixels("select: 1,") > 100);
}

#[test]
fn an_outdoor_scene_stands_on_grass_and_walks_as_it_would_indoors() {
    let [indoors, outdoors] = ["", "outdoors: true,"].map(|field| Folder::with_scene(&format!("{field} {LONE}")));
    let is_green = |folder: &Folder| {
        let [_, green, blue] = still(folder, "--seconds 1 --zoom 0.3")[(2, 2)].0;
        green > blue + 20
    };
    assert!(!is_green(&indoors) && is_green(&outdoors));
    assert_eq!(
        indoors.json("run scene.ron")["mean_travel_seconds"],
        outdoors.json("run scene.ron")["mean_travel_seconds"]
    );
}
