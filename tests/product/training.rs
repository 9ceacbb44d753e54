//! `sidestep train`

use crate::support::Folder;

fn column(log: &str, name: &str) -> Vec<f64> {
    let index = log.lines().next().unwrap().split(',').position(|title| title == name).unwrap();
    log.lines().skip(1).map(|line| line.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

#[test]
fn a_short_training_from_nothing_learns_to_walk() {
    let folder = Folder::new();
    folder.run("train interaction --decisions 1 --out newborn");
    folder.run("train interaction --decisions 1200000 --out toddler");
    let arrived =
        |weights: &str| folder.json(&format!("run door --seconds 60 --weights {weights}"))["arrived"].as_u64().unwrap();
    let (newborn, toddler) = (arrived("newborn"), arrived("toddler"));
    // The margins are wide, as processors round matrix products differently, and training amplifies that.
    assert!(newborn == 0 && toddler >= 20, "{newborn} and {toddler}");
    let progress = column(&folder.read("toddler/interaction.log.csv"), "progress");
    assert!(progress[progress.len() - 1] > progress[0] + 0.1, "{progress:?}");
}

#[test]
fn the_planner_learns_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    let rewards = |threads: u32| {
        folder.run(&format!("train planner --decisions 30000 --threads {threads} --out on{threads}"));
        column(&folder.read(&format!("on{threads}/planner.log.csv")), "reward")
    };
    let (one, two) = (rewards(1), rewards(2));
    assert_eq!(one, two);
    assert!(one.len() > 2, "{one:?}");
}

#[test]
fn a_killed_training_resumes() {
    let folder = Folder::new();
    let command = "train interaction --decisions 400000 --out mine";
    folder.kill_midway(command, "mine/interaction.log.csv");
    assert!(folder.remarks(command).contains("Resuming after"));
    let decisions = column(&folder.read("mine/interaction.log.csv"), "decisions");
    assert!(decisions.is_sorted_by(|a, b| a < b) && decisions[decisions.len() - 1] >= 4e5);
    folder.refuses("train interaction --seed 2 --out mine", &["another run", "did not have", "--seed 2"]);
}

#[test]
fn a_planner_trained_from_nothing_gains_a_fifth_on_its_own_terms() {
    let folder = Folder::new();
    folder.run("train planner --decisions 600000 --out mine");
    let log = folder.read("mine/planner.log.csv");
    let costs = column(&log, "conflicts");
    let [first, last] = [&costs[..5], &costs[costs.len() - 5..]].map(|rounds| rounds.iter().sum::<f64>());
    assert!(last > 0.8 * first, "{costs:?}");
}

#[test]
fn habits_are_learned_from_a_recording_and_leave_someone_alone_as_they_were() {
    let folder = Folder::new();
    folder.write("case/plan.wkt", "POLYGON ((0 0, 14 0, 14 2, 0 2, 0 0))");
    let people =
        (0..60).map(|index| format!("{},0.5,{1},13.5,{1},1.4\n", index as f32 * 0.6, [0.4, 1.6, 1.0][index % 3]));
    folder.write("case/people.csv", format!("time,x,y,goal_x,goal_y,speed\n{}", people.collect::<String>()));
    folder.write("slow.ron", r#"Profile(version: 1, values: {"hurry": -0.18, "time_gap": 1.5})"#);
    folder.run("run --plan case/plan.wkt --people case/people.csv --profile slow.ron --out case/recorded.txt");
    folder.run("train habits --imitate case --out mine");
    let error = |flags: &str| folder.json(&format!("compare case {flags}"))["all"]["error"].as_f64().unwrap();
    assert!(error("--weights mine") < error("") / 3.0, "{} against {}", error("--weights mine"), error(""));
    folder
        .write("alone.ron", "Scene(version: 1, floor: [Rect((0, 0), (20, 5))], people: [(from: (1, 1), to: (19, 4))])");
    let trip = |flags: &str| folder.json(&format!("run alone.ron {flags}"))["mean_travel_seconds"].clone();
    assert_eq!(trip("--weights mine"), trip(""));
    folder.refuses("train habits --out other", &["--imitate"]);
    folder.refuses("train rays --imitate case --out other", &["train interaction --imitate"]);
}
