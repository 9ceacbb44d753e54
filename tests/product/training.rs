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
        folder.run(&format!("train planner --decisions 300000 --threads {threads} --out on{threads}"));
        column(&folder.read(&format!("on{threads}/planner.log.csv")), "reward")
    };
    let (one, two) = (rewards(1), rewards(2));
    assert_eq!(one, two);
    assert!(one[one.len() - 1] > 0.95 * one[0], "{one:?}");
}

#[test]
fn a_killed_training_resumes() {
    let folder = Folder::new();
    let command = "train planner --decisions 3000000 --out mine";
    folder.kill_midway(command, "mine/planner.log.csv");
    assert!(folder.remarks(command).contains("Resuming after"));
    let decisions = column(&folder.read("mine/planner.log.csv"), "decisions");
    assert!(decisions.is_sorted_by(|a, b| a < b) && decisions[decisions.len() - 1] >= 3e6);
    folder.refuses("train planner --seed 2 --out mine", &["another run"]);
}
