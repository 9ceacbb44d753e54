//! What a report finds by itself, and its page.

use std::process::Command;

use rand::{RngExt, SeedableRng};

use crate::support::Folder;

/// The page as a browser with no network has it, once its script has run.
pub fn in_browser(folder: &Folder, page: &str) -> String {
    let run = |browser: &str| {
        let mut command = Command::new(browser);
        command.args([
            "--headless",
            "--disable-gpu",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
        ]);
        command.args([
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--enable-logging=stderr",
            "--dump-dom",
        ]);
        // It will not start as root with its sandbox on.
        #[cfg(unix)]
        command.args((unsafe { libc::geteuid() } == 0).then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", folder.path("browser").display())).arg(folder.path(page)).output()
    };
    let output = run("chromium").or_else(|_| run("google-chrome")).expect(".ci/install has installed Chromium");
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("CONSOLE"), "{log}");
    String::from_utf8(output.stdout).unwrap()
}

/// Rooms in a row, each with a gap to the next and a desk, at any angle.
#[test]
fn every_gap_and_room_of_a_generated_plan_is_found_and_counted() {
    for seed in 0..12 {
        let stream = &mut rand::rngs::StdRng::seed_from_u64(seed);
        let turn = sidestep::DVec2::from_angle(if seed < 3 { 0.0 } else { stream.random_range(0.0..6.3) });
        let block = |x: [f64; 2], y: [f64; 2]| {
            let corners = [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])]
                .map(|at| <(f64, f64)>::from(turn.rotate(at.into())));
            format!("Polygon({corners:?})")
        };
        let rooms = stream.random_range(2..5);
        let mut walls = Vec::new();
        let mut widths = Vec::new();
        for room in 1..rooms {
            let x = [7.0 * f64::from(room), 7.0 * f64::from(room) + stream.random_range(0.08..0.45)];
            let width = stream.random_range(0.8..2.2);
            // Every third one is flush with the outer wall.
            let from = if (seed + room as u64).is_multiple_of(3) { 0.0 } else { stream.random_range(1.0..3.0) };
            walls.extend((from > 0.0).then(|| block(x, [-1.0, from])));
            walls.extend([block(x, [from + width, 9.0]), block([x[0] - 4.0, x[0] - 2.4], [5.5, 6.3])]);
            widths.push(width);
        }
        let end = 7.0 * f64::from(rooms);
        let folder = Folder::with_scene(&format!(
            r#"floor: [{}], walls: [{}], exits: [(name: "out", at: {})], flows: [(name: "first", from: {}, count: 30)]"#,
            block([0.0, end], [0.0, 8.0]),
            walls.join(", "),
            block([end - 1.0, end], [0.0, 8.0]),
            block([0.0, 6.0], [0.0, 5.0])
        ));
        folder.run("run scene.ron --report out");
        let mut gaps = folder.rows("out/openings.csv");
        gaps.retain(|row| row.text("kind") == "opening");
        gaps.sort_by(|a, b| a.number("first_s").total_cmp(&b.number("first_s")));
        let is_right = |(row, width): (&crate::support::Row, &f64)| {
            row.number("count") == 30.0 && (row.number("width_m") - width).abs() < 0.02
        };
        assert!(
            gaps.len() == widths.len() && gaps.iter().zip(&widths).all(is_right),
            "seed {seed}: {widths:?} {gaps:?}"
        );
        assert_eq!(
            (gaps[0].text("opening"), folder.rows("out/rooms.csv").len()),
            ("opening of first", rooms as usize),
            "seed {seed}"
        );
        let first = folder.row("out/rooms.csv", &[("room", "first")]);
        assert!(
            first.number("started") == 30.0 && (first.number("clear_s") - gaps[0].number("last_s")).abs() < 0.8,
            "seed {seed}: {first:?}"
        );
    }
}

#[test]
fn directions_and_idle_time_are_kept_apart() {
    let folder = Folder::with_scene(
        r#"floor: [Rect((-10, -4), (10, 4))], walls: [Rect((0, -4), (0.2, -0.8)), Rect((0, 0.8), (0.2, 4))], doors: [(name: "door", at: Rect((0, -0.8), (0.2, 0.8)), per_second: 1)],
        flows: [(from: Rect((-8, -4), (-2, 4)), to: [Rect((8, -4), (10, 4))], count: 30), (from: Rect((-8, -4), (-2, 4)), to: [Rect((8, -4), (10, 4))], count: 30, time: 200),
            (from: Rect((2, -4), (8, 4)), to: [Rect((-10, -4), (-8, 4))], count: 25, time: 100)]"#,
    );
    folder.run("run scene.ron --report out");
    for (direction, count) in [("east", 60.0), ("west", 25.0)] {
        let row = folder.row("out/openings.csv", &[("opening", "door"), ("direction", direction)]);
        assert!(row.number("count") == count && (row.number("loaded_flow_per_s") - 1.0).abs() < 0.08, "{row:?}");
        assert!((7.0..15.0).contains(&row.number("mean_wait_s")), "{row:?}");
    }
}

#[test]
fn levels_stairs_lifts_and_journeys_add_up() {
    let folder = Folder::new();
    let summary = folder.json("run tower --report out");
    let level = |name: &str| folder.row("out/levels.csv", &[("level", name)]);
    assert_eq!(level("ground").number("clear_s"), summary["evacuation_seconds"].as_f64().unwrap());
    assert!(
        level("floor 9").number("clear_s") < level("floor 1").number("clear_s")
            && level("floor 9").number("started") == 36.0
    );
    let down = |name: &str| folder.row("out/openings.csv", &[("opening", name), ("direction", "down")]).number("count");
    assert_eq!(down("west 1") + down("east 1"), 9.0 * 36.0);
    let journeys = folder.rows("out/journeys.csv");
    assert!(
        journeys.len() == 339
            && journeys[338].number("distance_m") > 80.0
            && journeys[338].text("origin").ends_with("on floor 9")
    );
    folder.run("run metro --seconds 100 --report out");
    assert_eq!(folder.row("out/openings.csv", &[("kind", "lift")]).text("direction"), "up");
    folder.run("run station --report out");
    assert!(
        folder
            .rows("out/openings.csv")
            .iter()
            .any(|row| row.text("kind") == "queue" && row.number("mean_wait_s") > 3.0)
    );
}

#[test]
fn the_page_opens_with_no_network_and_names_stay_text() {
    const NAME: &str = "</script><img src=x onerror=console.log(1)>";
    let folder = Folder::with_scene(&format!(
        r#"title: "{NAME}", floor: [Rect((-8, -4), (6, 4))], walls: [Rect((0, -4), (0.1, -0.45)), Rect((0, 0.45), (0.1, 4))], populations: [(name: "{NAME}")],
        doors: [(name: "={NAME}", at: Rect((0, -0.45), (0.1, 0.45)), closes: [25])], exits: [(name: "{NAME}", at: Rect((5, -4), (6, 4)))],
        flows: [(name: "{NAME}", from: Rect((-8, -4), (-1, 4)), count: 90)]"#
    ));
    let left = folder.json("run scene.ron --report out")["left_behind"].as_u64().unwrap();
    let page = in_browser(&folder, "out/report.html");
    assert!(page.contains("<h1>&lt;/script&gt;&lt;img") && !folder.read("out/report.html").contains("<img"));
    let parts = [
        &format!("{left} of 90 people had not arrived"),
        "id=\"warnings\"",
        "id=\"maps\"",
        "id=\"plots\"",
        "Who did not arrive",
        "id=\"replay\"",
        "<th>Seed",
    ];
    assert!(parts.map(|part| page.find(part).unwrap()).is_sorted());
    assert!(
        page.split("data-layer=").nth(2).unwrap().split('>').next().unwrap().matches("h0").count() > 30,
        "the script draws those who queue"
    );
    assert!(!page.contains("://"));
    assert_eq!(folder.rows("out/congestion.csv")[0].text("place"), format!("before ={NAME}"));
    assert!(folder.read("out/openings.csv").contains("\n'=<"));
    let before = folder.row("out/rooms.csv", &[("started", "90")]);
    assert!(before.text("clear_s").is_empty() && before.number("still_inside") == left as f64);
    assert!(folder.picture("out/service.png").pixels().filter(|pixel| pixel.0 == [0xf0, 0x8c, 0x2e]).count() > 2000);
}
