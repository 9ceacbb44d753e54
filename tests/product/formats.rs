//! What a release stored opens in every later one. The fixtures never change.

use std::path::Path;

use sidestep::Profile;

use crate::support::Folder;

#[test]
fn a_file_of_every_format_version_still_opens() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let folder = Folder::new();
    fixtures
        .read_dir()
        .unwrap()
        .flatten()
        .for_each(|entry| folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap()));
    assert_eq!(folder.json("run scene-1.ron --profile profile-1.ron --weights weights-1.safetensors")["arrived"], 7);
    assert_eq!(Profile::open(folder.path("profile-1.ron")).unwrap().get("time_gap"), Ok(1.25));
    for name in ["trajectories-1.csv", "trajectories-2.sqlite"] {
        assert!(folder.json(&format!("compare {name} trajectories-1.txt"))["all"]["path"].as_f64().unwrap() < 0.002);
    }
    let weights = ["planner-1.safetensors --weights interaction-1.safetensors", "interaction-2.safetensors"];
    for (scene, weights) in ["door", "signal", "station"].into_iter().flat_map(|scene| weights.map(|it| (scene, it))) {
        let summary = folder.json(&format!("run {scene} --seconds 70 --weights {weights}"));
        assert!(
            summary["arrived"].as_u64() > Some(20) && summary["guard_share"].as_f64() < Some(0.05),
            "{scene}: {summary}"
        );
    }
    folder.run("train planner --from planner-1.safetensors --decisions 1");
    folder.run("train rays --curriculum curriculum-1.ron --decisions 1");
    folder.run("sweep --merge sweep-1.csv --out merged.csv");
    assert_eq!(folder.read("merged.csv").lines().count(), folder.read("sweep-1.csv").lines().count());
}

#[test]
fn a_file_of_a_newer_format_asks_for_an_update() {
    let folder = Folder::new();
    let newer = |name: &str, old: &str, new: &str| {
        let mut bytes = std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)).unwrap();
        let start = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
        bytes[start..start + old.len()].copy_from_slice(new.as_bytes());
        folder.write(name, bytes);
    };
    for (arguments, name, old, new) in [
        ("run", "scene-1.ron", "version: 1", "version: 7"),
        ("run --profile", "profile-1.ron", "version: 1", "version: 7"),
        ("train rays --curriculum", "curriculum-1.ron", "version: 1", "version: 7"),
        ("run --weights", "weights-1.safetensors", r#"format_version\":1"#, r#"format_version\":7"#),
        ("compare", "trajectories-1.txt", "version 1", "version 7"),
        ("compare", "trajectories-1.csv", ",1\n", ",7\n"),
        ("sweep --out all.csv --merge", "sweep-1.csv", ",1\n", ",7\n"),
    ] {
        newer(name, old, new);
        folder.refuses(&format!("{arguments} {name}"), &[name, "update Sidestep"]);
    }
}
