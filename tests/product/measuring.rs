//! Exports, reports and sweeps.

use std::process::Command;

use crate::support::Folder;

/// Its line and area lie between millimetres, so that rounding in a text export puts no one on an edge.
fn folder_with_door() -> Folder {
    let folder = Folder::new();
    folder.write(
        "door.ron",
        r#"Scene(version: 1, floor: [Rect((-6, -3), (4, 3)), Rect((5, -3), (6, 3))], walls: [Rect((0, 0.5), (0.2, 3)), Rect((0, -3), (0.2, -0.5))],
        populations: [(name: "=1+1")], exits: [(name: "out", at: Rect((3, -3), (4, 3)))],
        flows: [(from: Rect((-6, -3), (-1, 3)), count: 30)],
        lines: [(name: "door", from: (0.1005, -1), to: (0.1005, 1))], areas: [(name: "front", at: Rect((-2.0005, -1.0005), (-0.5005, 1.0005)))])"#,
    );
    folder
}

#[test]
fn pedpy_opens_both_exports_and_agrees_on_flow_and_density() {
    let folder = folder_with_door();
    folder.write("door.ron", folder.read("door.ron").replace("count: 30", "count: 70"));
    folder.run("run door.ron --out walks.txt --report report");
    folder.run("run door.ron --out walks.sqlite");
    let python = dirs::home_dir().unwrap().join(".cache/sidestep-pedpy/bin/python");
    let output = Command::new(python)
        .args(["-c", include_str!("pedpy_measures.py")])
        .current_dir(folder.path(""))
        .output()
        .expect(".ci/install has put PedPy there");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let (theirs, ours): (serde_json::Value, _) =
        (serde_json::from_slice(&output.stdout).unwrap(), folder.read("report/summary.csv"));
    for (name, value) in ["text", "sqlite"].iter().flat_map(|format| theirs[format].as_object().unwrap()) {
        let own: f64 = ours.lines().find_map(|line| line.strip_prefix(&format!("{name},"))).unwrap().parse().unwrap();
        assert!((own / value.as_f64().unwrap() - 1.0).abs() < 0.002, "{name}: {own} against {value}");
    }
    let agrees = |name: &str, own: f64, share: f64| {
        let other = theirs["unasked"][name].as_f64().unwrap();
        assert!(
            (own - other).abs() <= share * other + 0.11 * f64::from(name.ends_with("t_s")),
            "{name}: {own} against {other}"
        );
    };
    let gap = folder.row("report/openings.csv", &[("kind", "opening")]);
    for (name, share) in
        [("count", 0.0), ("first_s", 0.0), ("last_s", 0.01), ("peak_flow_per_s", 0.05), ("loaded_flow_per_s", 0.05)]
    {
        agrees(name, gap.number(name), share);
    }
    agrees("room", folder.row("report/rooms.csv", &[("started", "70")]).number("peak_density_per_m2"), 0.03);
    agrees("place", folder.rows("report/congestion.csv")[0].number("peak_density_per_m2"), 0.12);
    // The second piece of floor is left out: PedPy takes only one.
    assert!((theirs["floor"].as_f64().unwrap() - 59.0).abs() < 1e-6);
    assert!(folder.read("report/arrivals.csv").contains(",'=1+1,"));
    assert!(
        image::open(folder.path("report/heat.png"))
            .unwrap()
            .into_rgb8()
            .pixels()
            .any(|pixel| pixel.0[0] > 200 && pixel.0[1] < 100)
    );
}

#[test]
fn every_export_reads_back_as_the_same_walk() {
    let folder = folder_with_door();
    for name in ["walks.txt", "walks.csv --fps 20", "walks.sqlite"] {
        folder.run(&format!("run door.ron --out {name}"));
    }
    for name in ["walks.csv", "walks.sqlite"] {
        let score = &folder.json(&format!("compare {name} walks.txt"))["all"];
        assert!(score["error"].as_f64().unwrap() < 0.2 && score["path"].as_f64().unwrap() < 0.003, "{name}: {score}");
    }
}

const SWEEP: &str = "sweep door.ron --seeds 3 --vary time_gap=0.6,1.6 --vary demand=0.5,1";

#[test]
fn shards_under_gnu_parallel_merge_into_the_single_run() {
    let folder = folder_with_door();
    folder.run(&format!("{SWEEP} --out whole.csv"));
    let mut parallel = Command::new("parallel");
    parallel.args(["--will-cite", "--quote", env!("CARGO_BIN_EXE_sidestep")]).args(SWEEP.split(' '));
    parallel.args(["--threads", "1", "--shard", "{}/5", "--out", "part-{}.csv", ":::", "1", "2", "3", "4", "5"]);
    assert!(parallel.current_dir(folder.path("")).output().expect("GNU parallel is installed").status.success());
    folder.refuses("sweep --merge part-1.csv part-2.csv --out merged.csv", &["6 of 12 runs are missing"]);
    folder.run("sweep --merge part-5.csv part-1.csv part-2.csv part-3.csv part-4.csv --out merged.csv");
    let table = folder.read("whole.csv");
    assert!(table == folder.read("merged.csv"));

    let interval = |condition: &str| -> Vec<f64> {
        let row = table.lines().find(|line| line.starts_with(&format!("{condition},1,evacuation_seconds,"))).unwrap();
        row.split(',').skip(5).take(3).map(|cell| cell.parse().unwrap()).collect()
    };
    let (brisk, wary) = (interval("0.6,1"), interval("1.6,1"));
    assert!(brisk[1] < brisk[0] && brisk[0] < brisk[2] && brisk[0] + 3.0 < wary[0] && interval("1.6,0.5")[0] < wary[0]);
    for (old, new, words) in [("\n0.6,", "\n0.60,", "edited.csv: line 3"), ("walkers", "Walkers", "other measures")] {
        folder.write("edited.csv", table.replacen(old, new, 1));
        folder.refuses("sweep --merge edited.csv --out merged.csv", &[words]);
    }
    folder.write("elsewhere.csv", folder.read("part-2.csv").replace(" build ", " build 0"));
    let merge = |second: &str| {
        folder.remarks(&format!("sweep --merge part-1.csv {second} part-3.csv part-4.csv part-5.csv --out merged.csv"))
    };
    assert!(merge("part-2.csv").is_empty() && merge("elsewhere.csv").contains("different builds"));
    folder.run("sweep door.ron --seeds 1 --out other.csv");
    folder.refuses("sweep --merge part-1.csv other.csv --out merged.csv", &["other.csv", "another sweep"]);
    folder.refuses("sweep door.ron --vary time_gp=1 --out other.csv", &["did you mean `time_gap`"]);
}

#[test]
fn a_killed_sweep_resumes_to_the_same_table() {
    let folder = folder_with_door();
    let command = "sweep door.ron --seeds 150 --threads 1 --out";
    folder.kill_midway(&format!("{command} killed.csv"), "killed.csv.journal");
    folder.refuses("sweep door.ron --seeds 2 --out killed.csv", &["another sweep"]);
    assert!(folder.remarks(&format!("{command} killed.csv")).contains("Resuming after"));
    folder.run(&format!("{command} whole.csv"));
    assert!(folder.read("killed.csv") == folder.read("whole.csv") && !folder.path("killed.csv.journal").exists());
}

#[test]
fn a_table_of_trajectories_is_read_by_its_column_names() {
    let folder = Folder::new();
    folder.write("plain.txt", "# framerate: 10\n# id frame x/m y/m\n7 0 0 1.5\n7 20 2.5 1.5\n");
    folder.write("saved.csv", "Walks\n\"Y m\";X m;Note;Frame;ID;Time s\n1,5;0;ok;0;7;0\n;;;;;\n1,5;2,5;ok;20;7;2\n");
    folder.write("clock.csv", "id,frame,x (cm),y (cm),time\n7,0,0,150,3600\n7,20,250,150,3602\n");
    for name in ["saved.csv", "clock.csv"] {
        assert_eq!(folder.json(&format!("compare {name} plain.txt"))["all"]["error"], 0.0);
    }
}
