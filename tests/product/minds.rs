//! The papers' minds and their trainers.

use sidestep::{Options, Profile, Scene};

use crate::support::{Folder, Walks, mean, scene};

const MINDS: [&str; 4] = ["thesis", "rays", "evolved", "theory-of-mind"];

#[test]
fn every_mind_finds_its_way_round_a_corner_and_they_mix_in_one_scene() {
    let populations: String =
        MINDS.iter().chain(&["cognitive"]).map(|mind| format!(r#"(name: "{mind}", mind: "{mind}"),"#)).collect();
    let people: String = (MINDS.iter().chain(&["cognitive"]).zip(0..))
        .map(|(mind, index)| format!(r#"(from: (1, 2), to: (10, 13), time: {}, population: "{mind}"),"#, 5 * index))
        .collect();
    let walks = Walks::complete(&scene(&format!(
        "floor: [Rect((0, 0), (12, 4)), Rect((8, 0), (12, 15))], populations: [{populations}], people: [{people}]"
    )));
    assert!(walks.travel_seconds() < 25.0, "{:?}", walks.summary);
}

#[test]
fn every_mind_avoids_others_better_than_walking_blind() {
    let passage = scene(
        "floor: [Rect((-9, -3), (9, 3))], seconds: 90, flows: [
        (from: Rect((-9, -2), (-8, 2)), to: [Rect((7, -2), (8, 2))], per_second: 0.35),
        (from: Rect((8, -2), (9, 2)), to: [Rect((-8, -2), (-7, 2))], per_second: 0.35)]",
    );
    let guard_share = |mind: &str| {
        mean((1..=3).map(|seed| Walks::new(&passage, &Options::default().mind(mind).seed(seed)).summary.guard_share))
    };
    let blind = guard_share("direct");
    for mind in MINDS.into_iter().chain(["cognitive", "time-gap"]) {
        let own = guard_share(mind);
        assert!(own < 0.7 * blind, "{mind}: {own} against {blind}");
    }
}

#[test]
fn the_share_who_just_go_decides_how_often_people_collide() {
    let guard_share = |share: f32| {
        let mut profile = Profile::default();
        profile.set("going_share", share).unwrap();
        let options = Options::default().mind("theory-of-mind").profile(profile).seconds(30.0);
        Walks::new(&Scene::open("crossroads").unwrap(), &options).summary.guard_share
    };
    assert!(guard_share(1.0) > 3.0 * guard_share(0.2));
}

/// Of the first round's reward, by the last round.
fn share_gained(folder: &Folder, target: &str, out: &str, flags: &str) -> f64 {
    folder.run(&format!("train {target} --out {out} {flags}"));
    let log = folder.read(&format!("{out}/{target}.log.csv"));
    let rewards: Vec<f64> = log.lines().skip(1).map(|line| line.split(',').nth(2).unwrap().parse().unwrap()).collect();
    (rewards[rewards.len() - 1] - rewards[0]) / rewards[0].abs()
}

/// It gains little until it happens on a genome that walks, and when that is depends on the seed.
#[test]
fn evolution_gains_a_tenth_on_one_of_a_few_seeds() {
    let folder = Folder::new();
    let gain = |seed: u32| {
        share_gained(&folder, "evolved", &format!("seed-{seed}"), &format!("--decisions 8000000 --seed {seed}"))
    };
    assert!((1..=5).any(|seed| gain(seed) > 0.1));
}

#[test]
fn each_trainer_improves_its_own_score() {
    let folder = Folder::new();
    folder.write(
        "lessons.ron",
        r#"Curriculum(version: 1, lessons: [(name: "room", seconds: 10, floor: [Rect((0, 0), (9, 9))], walkers: [(count: 1, from: ((2, 2), (3, 7)), to: (7, 4))])])"#,
    );
    for (target, flags) in [
        ("thesis-planner", "100000"),
        ("thesis-interaction", "300000"),
        ("rays", "40000 --curriculum lessons.ron --reward wall=-1"),
    ] {
        let gain = share_gained(&folder, target, "mine", &format!("--decisions {flags}"));
        assert!(gain > 0.1, "{target}: {gain}");
    }
    let walk = |flags: &str| {
        folder.json(&format!("run corridor --mind rays --seconds 30 {flags}"))["mean_travel_seconds"].clone()
    };
    assert_ne!(walk("--weights mine"), walk(""));
    folder.refuses("train rays --reward wal=-1", &["did you mean `wall`"]);
    folder.write(
        "targets.ron",
        folder.read("lessons.ron").replace("walkers:", "targets: [((5, 0), (5, 9)), ((15, 0), (15, 9))], walkers:"),
    );
    folder
        .refuses("train rays --curriculum targets.ron", &["targets.ron", "lesson `room`", "target 2", "on the floor"]);
    folder.write("lessons.ron", folder.read("lessons.ron").replace("to: (7, 4)", "to: (70, 4)"));
    folder.refuses("train rays --curriculum lessons.ron", &["lessons.ron", "lesson `room`", "outside"]);
}

#[test]
fn the_thesis_walker_keeps_to_the_speed_that_it_prefers() {
    for speed in [1.0, 1.3, 1.6] {
        let hall =
            scene(&format!("floor: [Rect((0, 0), (30, 10))], people: [(from: (1, 3), to: (29, 4), speed: {speed})]"));
        let walks = Walks::new(&hall, &Options::default().mind("thesis"));
        let pace = mean(walks.states().skip(20).map(|state| state.velocity.length().into())) / speed;
        assert!((0.9..1.1).contains(&pace), "{pace} of {speed} m/s");
    }
}

#[test]
fn the_walkers_with_sensors_find_their_way_through_offices() {
    let rooms: String = (0..6)
        .flat_map(|room| [(5 * room, 1.0), (5 * room, -1.0)])
        .map(|(x, side)| {
            format!(
                "Rect(({x}, {}), ({}.8, {})), Rect(({}, 0), ({}.9, {})),",
                1.2 * side,
                x + 4,
                6.0 * side,
                x + 1,
                x + 1,
                1.3 * side
            )
        })
        .collect();
    let folder = Folder::new();
    folder.write("offices.ron", format!("Scene(version: 1, floor: [Rect((0, -1), (30, 1)), {rooms}])"));
    for mind in ["evolved", "rays"] {
        let summary = folder.json(&format!("run offices.ron --crowd 40 --mind {mind} --seconds 150"));
        assert!(summary["arrived"].as_u64().unwrap() >= 38, "{mind}: {summary}");
    }
}

#[test]
fn a_coefficient_that_a_mind_never_reads_changes_nothing() {
    let folder = Folder::new();
    folder.run("sweep door --mind time-gap --vary going_share=0.35,0.36 --seeds 1 --out sweep.csv");
    let table = folder.read("sweep.csv");
    let rows = table.lines().filter(|row| row.contains("evacuation_seconds"));
    let figures: Vec<&str> = rows.map(|row| row.split(',').nth(3).unwrap()).collect();
    assert!(figures.len() == 2 && figures[0] == figures[1], "{table}");
    let seconds = |flags: &str| folder.json(&format!("run door --mind time-gap {flags}"))["evacuation_seconds"].clone();
    assert_eq!(seconds(""), seconds("--profile time-gap"));
    assert_ne!(seconds(""), seconds("--profile default"));
}
