//! `sidestep run`, and what it writes.

use crate::support::Folder;

#[test]
fn a_seed_decides_the_walk_whatever_the_thread_count() {
    let folder = Folder::new();
    folder.write("hall.wkt", "POLYGON ((0 0, 50 0, 50 40, 0 40, 0 0), (20 15, 30 15, 30 25, 20 25, 20 15))");
    let walk = |flags: &str| {
        folder.run(&format!("run --plan hall.wkt --crowd 1200 --seconds 4 --out walks.txt {flags}"));
        folder.read("walks.txt")
    };
    let first = walk("--seed 3 --threads 1");
    assert!(first == walk("--seed 3 --threads 2") && first == walk("--seed 3 --threads 5"));
    assert!(first != walk("--seed 4 --threads 1"));
}

#[test]
fn trajectories_have_the_header_the_ids_and_the_rate_asked_for() {
    let folder = Folder::new();
    folder.write("room.wkt", "POLYGON ((0 0, 9 0, 9 4, 0 4, 0 0))");
    folder.write("people.csv", "id,time,x,y,goal_x,goal_y\n70,0,1,1,8,1\n9,2,1,3,8,3\n");
    let summary = folder.json("run --plan room.wkt --people people.csv --out walks.txt --fps 25");
    assert_eq!((summary["walkers"].as_u64(), summary["arrived"].as_u64()), (Some(2), Some(2)));
    let text = folder.read("walks.txt");
    assert!(text.contains("# framerate: 25 fps\n# id frame x/m y/m z/m\n70 0 1.000 1.000 0\n"), "{text}");
    assert_eq!(text.lines().find(|line| line.starts_with("9 ")), Some("9 50 1.000 3.000 0"));
}

#[test]
fn a_run_that_is_cut_short_says_who_did_not_arrive() {
    assert!(Folder::new().run("run corridor --seconds 8").contains("Did not arrive: 1, 2, 3."));
}

#[test]
fn an_output_never_replaces_an_input_and_a_failed_run_keeps_the_old_output() {
    let folder = Folder::new();
    folder.write("room.wkt", "POLYGON ((0 0, 9 0, 9 4, 0 4, 0 0))");
    folder.write("people.txt", "x,y,goal_x,goal_y\n1,1,8,1\n");
    folder.refuses("run --plan room.wkt --people people.txt --out ./people.txt", &["is an input"]);
    folder.refuses("run door --mind nobody --out people.txt", &["unknown mind"]);
    assert_eq!(folder.read("people.txt"), "x,y,goal_x,goal_y\n1,1,8,1\n");
}

#[test]
fn a_printed_scene_runs_as_the_built_in_one_does() {
    let folder = Folder::new();
    folder.write("mine.ron", folder.run("scenes groups"));
    folder.run("run groups --out a.txt");
    folder.run("run mine.ron --out b.txt");
    assert!(folder.read("a.txt") == folder.read("b.txt"));
}

#[cfg(all(feature = "viewer", target_os = "linux"))]
#[test]
fn with_no_display_the_window_points_to_run() {
    Folder::new().refuses("", &["sidestep run"]);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let folder = Folder::new();
    let (help, completions) = (folder.run("--help"), folder.run("completions bash"));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.len() >= 9, "{help}");
    for command in commands {
        assert!(
            folder.run(&format!("{command} --help")).contains("Example") && completions.contains(command),
            "{command}"
        );
    }
}

#[test]
fn the_benchmark_times_every_stage() {
    let printed = Folder::new().run("bench door --seconds 2");
    let cost = |stage: &str| -> f64 {
        printed.lines().find_map(|line| line.strip_prefix(stage)?.split_whitespace().next()?.parse().ok()).unwrap()
    };
    assert!(["Perceive", "Plan", "Interact", "Move"].iter().all(|stage| cost(stage) > 0.0), "{printed}");
}
