//! What a sweep says of its runs together.

use crate::reports::in_browser;
use crate::support::{Folder, mean};

fn room(half_width: f64, more: &str) -> String {
    format!(
        r#"Scene(version: 1, floor: [Rect((-6, -3), (4, 3))], walls: [Rect((0, {half_width}), (0.2, 3)), Rect((0, -3), (0.2, -{half_width}))], {more}
        exits: [(name: "out", at: Rect((3, -3), (4, 3)))], flows: [(from: Rect((-6, -3), (-1, 3)), count: 25, reaction: (0, 4))])"#
    )
}

const EVACUATION: (&str, &str) = ("measure", "evacuation_seconds");

#[test]
fn layouts_are_compared_on_the_same_seeds() {
    let folder = Folder::new();
    folder.write("narrow.ron", room(0.4, ""));
    folder.write("<wide>.ron", room(0.8, r#"lines: [(name: "only here", from: (1, -3), to: (1, 3))],"#));
    let command = "sweep --vary scene=narrow.ron,<wide>.ron --flows sfpe --seeds 20";
    assert!(folder.run(&format!("{command} --out all.csv --report out")).contains("against the first -"));
    let times = |scene: &str| -> Vec<f64> {
        let rows = folder
            .rows("all.csv")
            .into_iter()
            .filter(|row| row.text("scene") == scene && row.text("measure") == EVACUATION.1);
        rows.map(|row| row.number("value")).collect()
    };
    let (mut narrow, wide) = (times("narrow.ron"), times("<wide>.ron"));
    let row = |scene: &str| folder.row("all.csv", &[("scene", scene), ("seed", "1"), EVACUATION]);
    let difference = mean(wide.iter().zip(&narrow).map(|(wide, narrow)| wide - narrow));
    assert!(
        (row("<wide>.ron").number("difference") - difference).abs() < 1e-5
            && row("<wide>.ron").number("difference_high") < -15.0
    );
    narrow.sort_by(f64::total_cmp);
    let first = row("narrow.ron");
    assert!(
        first.number("p95") == narrow[18]
            && first.number("p95_low") <= narrow[18]
            && first.number("p95_high") >= narrow[19]
    );
    assert!(in_browser(&folder, "out/report.html").contains("is shortest with scene=&lt;wide&gt;.ron"));
    (1..=2).for_each(|part| drop(folder.run(&format!("{command} --shard {part}/2 --out {part}.csv"))));
    folder.run("sweep --merge 1.csv 2.csv --out merged.csv");
    assert!(folder.read("merged.csv") == folder.read("all.csv"));
    folder.refuses("sweep --vary scene=narrow.ron,lost.ron --out x.csv", &["lost.ron"]);
}

#[test]
fn a_run_that_leaves_someone_behind_is_in_no_mean() {
    let folder = Folder::new();
    folder.write("open.ron", room(0.5, ""));
    folder.run("sweep open.ron --out open.csv");
    let usual = folder.row("open.csv", &[("seed", "1"), EVACUATION]).number("mean");
    folder.write(
        "shut.ron",
        room(0.5, &format!(r#"doors: [(name: "d", at: Rect((0, -0.5), (0.2, 0.5)), closes: [{}])],"#, usual - 2.3)),
    );
    let said = folder.run("sweep shut.ron --out shut.csv --report out");
    let row = folder.row("shut.csv", &[("seed", "1"), EVACUATION]);
    let failures = row.number("runs_left_behind");
    assert!((1.0..10.0).contains(&failures) && row.number("n") == 10.0 - failures, "{row:?}");
    let words = format!("{failures} of 10 runs left someone behind");
    assert!(said.contains(&words) && folder.read("out/report.html").contains(&format!("bad\">{words}")));
    assert!(row.text("mean").is_empty() && row.text("p95").is_empty());
    assert!(folder.row("shut.csv", &[("seed", "1"), ("measure", "mean_travel_seconds")]).text("mean").is_empty());
}

#[test]
fn a_sweep_runs_until_the_95th_percentile_has_settled() {
    let folder = Folder::new();
    folder.write("room.ron", room(0.5, ""));
    let runs = [20.0, 5.0].map(|percent| {
        folder.run(&format!("sweep room.ron --settle {percent} --out out.csv"));
        let row = folder.row("out.csv", &[("seed", "1"), EVACUATION]);
        assert!(
            ["p95_low", "p95_high"]
                .iter()
                .all(|end| (row.number(end) / row.number("p95") - 1.0).abs() <= percent / 100.0)
        );
        assert_eq!(row.number("n"), row.number("runs"));
        row.number("runs")
    });
    assert!(runs[0] == 20.0 && runs[1] > 20.0 && runs[1] < 500.0, "{runs:?}");
    assert!(folder.remarks("sweep room.ron --settle 0.1 --seeds 25 --out out.csv").contains("has not settled"));
}
