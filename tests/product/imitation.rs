//! Learning to walk from recordings, and walking among recorded people. The recordings are of other minds.

use crate::support::Folder;

/// A corridor of 2 m, with a stream of this many people a second.
fn record(folder: &Folder, name: &str, per_second: f32, flags: &str) {
    folder.write(&format!("{name}/plan.wkt"), "POLYGON ((0 0, 14 0, 14 2, 0 2, 0 0))");
    let row =
        |index: usize| format!("{},0.5,{1},13.5,{1},1.4\n", index as f32 / per_second, [0.4, 1.6, 1.0][index % 3]);
    let people: String = (0..48).map(row).collect();
    folder.write(&format!("{name}/people.csv"), format!("time,x,y,goal_x,goal_y,speed\n{people}"));
    folder.run(&format!("run --plan {name}/plan.wkt --people {name}/people.csv {flags} --out {name}/recorded.txt"));
}

/// People who are far slower in company than the shipped walker.
fn slow_crowds() -> Folder {
    let folder = Folder::new();
    folder.write("slow.ron", r#"Profile(version: 1, values: {"hurry": -0.25, "time_gap": 1.5})"#);
    for (name, per_second) in [("hall-1", 1.0), ("hall-2", 1.6), ("lane-1", 1.3)] {
        record(&folder, &format!("cases/{name}"), per_second, "--profile slow.ron");
    }
    folder
}

/// In the first table row that begins with this name.
fn figure(table: &str, name: &str, column: usize) -> f64 {
    let mut rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    rows.find(|row| row.first() == Some(&name)).unwrap_or_else(|| panic!("{table}"))[column].parse().unwrap()
}

#[test]
fn a_walker_learns_from_recordings_and_is_scored_on_one_that_it_has_not_seen() {
    let folder = slow_crowds();
    let said = folder.run("train interaction --imitate cases --hold-out lane --decisions 600000 --out mine");
    let error = |flags: &str| folder.json(&format!("compare cases/lane-1 {flags}"))["all"]["error"].as_f64().unwrap();
    let (before, after) = (error(""), error("--weights mine"));
    assert!(after < before / 2.0, "{after} against {before}");
    assert!((figure(&said, "lane-1", 1) - after).abs() < 2.0 && !said.contains("\nhall-1"), "{said}");

    folder
        .write("alone.ron", "Scene(version: 1, floor: [Rect((0, 0), (20, 5))], people: [(from: (1, 1), to: (19, 4))])");
    let trip = |flags: &str| folder.json(&format!("run alone.ron {flags}"))["mean_travel_seconds"].clone();
    assert_eq!(trip("--weights mine"), trip(""));
}

#[test]
fn folds_leave_out_whole_experiments_and_tell_which_way_each_is_off() {
    let folder = slow_crowds();
    // One round leaves the shipped walker as it was: too quick for these people.
    let said = folder.run("train interaction --imitate cases --from shipped --folds 2 --decisions 1 --out mine");
    assert!(said.contains("Fold 1 of 2 leaves out hall.") && said.contains("Fold 2 of 2 leaves out lane."), "{said}");
    assert!(
        figure(&said, "hall", 1) == 2.0 && figure(&said, "hall", 3) < -10.0 && figure(&said, "hall", 4) > 10.0,
        "{said}"
    );
    let header = std::fs::read(folder.path("mine/fold-1/interaction.safetensors")).unwrap();
    let header = String::from_utf8_lossy(&header);
    assert!(header.contains("--imitate lane-1") && !header.contains("--imitate hall-"));

    folder.refuses("train interaction --imitate cases --folds 3 --out other", &["--folds 3", "are of 2"]);
    folder.refuses("train interaction --imitate cases --hold-out lanes --out other", &["did you mean `lane`"]);
    folder.refuses("train interaction --imitate cases --hold-out lane,hall --out other", &["nothing to fit"]);
}

#[test]
fn imitation_gives_the_same_weights_after_a_kill_and_on_any_number_of_threads() {
    let folder = slow_crowds();
    let command = "train interaction --imitate cases --hold-out none --decisions 500000";
    let likeness = |out: &str| {
        let log = folder.read(&format!("{out}/interaction.log.csv"));
        log.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse().unwrap()).collect::<Vec<f64>>()
    };
    folder.run(&format!("{command} --threads 1 --out whole"));
    folder.kill_midway(&format!("{command} --threads 2 --out killed"), "killed/interaction.log.csv");
    let before_kill = likeness("killed");
    assert!(!before_kill.is_empty() && likeness("whole").starts_with(&before_kill));
    assert!(folder.remarks(&format!("{command} --out killed")).contains("Resuming after"));
    let after = likeness("killed");
    assert!(after[after.len() - 1] > after[0] / 2.0, "{after:?}");
}

#[test]
fn calibrate_finds_how_keen_a_crowd_is() {
    let folder = Folder::new();
    folder.write("door/plan.wkt", "POLYGON ((0 0, 7 0, 7 2.4, 9 2.4, 9 3.6, 7 3.6, 7 6, 0 6, 0 0))");
    let people: String = (0..64)
        .map(|index| format!("{},{},8.8,3\n", 0.6 + (index / 8) as f32 * 0.7, 0.5 + (index % 8) as f32 * 0.7))
        .collect();
    folder.write("door/people.csv", format!("x,y,goal_x,goal_y\n{people}"));
    for keenness in [-0.6, 0.6] {
        folder.write("real.ron", format!(r#"Profile(version: 1, values: {{"keenness": {keenness}}})"#));
        folder.run(
            "run --plan door/plan.wkt --people door/people.csv --profile real.ron --seed 9 --out door/recorded.txt",
        );
        folder.run("calibrate door --fit keenness --hold-out none --out fitted.ron");
        let found = sidestep::Profile::open(folder.path("fitted.ron")).unwrap().get("keenness").unwrap();
        assert!((found - keenness).abs() < 0.25, "{found} for {keenness}");
    }
    let in_vain = folder.run("calibrate door --fit going_share --trials 12 --hold-out none --out fitted.ron");
    assert!(in_vain.contains("has not fallen"), "{in_vain}");
}

/// The places of one person in a trajectory file, by frame.
fn walk_of(text: &str, id: u64) -> Vec<(u64, [f64; 2])> {
    let rows =
        text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split_whitespace().collect::<Vec<_>>());
    let own = rows.filter(|row| row.first() == Some(&id.to_string().as_str()));
    own.map(|row| (row[1].parse().unwrap(), [2, 3].map(|column| row[column].parse().unwrap()))).collect()
}

#[test]
fn a_walker_stands_in_for_one_recorded_person_and_makes_way_for_the_others() {
    let folder = Folder::new();
    folder.write("case/plan.wkt", "POLYGON ((0 0, 14 0, 14 4, 0 4, 0 0))");
    folder.write("case/people.csv", "id,x,y,goal_x,goal_y\n7,1,2,13,2\n8,13,2.05,1,2.05\n");
    folder.run("run --plan case/plan.wkt --people case/people.csv --mind direct --no-guard --out case/recorded.txt");
    let real = folder.read("case/recorded.txt");

    let summary = folder.json("run --among case --stand-in 7 --out mixed.txt");
    let mixed = folder.read("mixed.txt");
    assert!(summary["arrived"] == 2 && summary["guard_share"] == 0.0, "{summary}");
    assert_eq!(walk_of(&mixed, 8), walk_of(&real, 8));
    let gaps =
        walk_of(&mixed, 7).into_iter().zip(walk_of(&real, 8)).map(|((_, a), (_, b))| (a[0] - b[0]).hypot(a[1] - b[1]));
    assert!(gaps.fold(f64::MAX, f64::min) > 0.35);

    folder.write("own.ron", "Scene(version: 1, floor: [Rect((0, 0), (14, 4))], flows: [(from: Rect((0, 0), (2, 1)), to: [Rect((12, 0), (14, 1))], count: 9)])");
    assert_eq!(folder.json("run own.ron --among case --out both.txt")["arrived"], 11);
    assert_eq!(walk_of(&folder.read("both.txt"), 7), walk_of(&real, 7));
    folder.refuses("run --among case --stand-in 9", &["case", "no one called 9"]);
    folder.refuses("run own.ron --among case --stand-in 7", &["no people of its own"]);
}
