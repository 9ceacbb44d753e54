//! Damaged input is refused or read, and never panics. A failed write leaves the earlier file whole.

use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use sidestep::{Options, Profile, Scene, Simulation};

use crate::support::Folder;
use crate::support::drawing::{drawing, entity, line, rectangle};

const ODD_NUMBERS: [&str; 10] = ["0", "-1", "NaN", "inf", "1e-30", "1e30", "0.0001", "99999", "4294967296", ""];

/// With a number swapped for an odd one, or a stretch cut, doubled or overwritten.
fn damaged(sample: &[u8], stream: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let (mut bytes, start) = (sample.to_vec(), stream.random_range(0..sample.len()));
    let end = (start + stream.random_range(1..20)).min(sample.len());
    match stream.random_range(0..6) {
        0 => drop(bytes.drain(start..end)),
        1 => drop(bytes.splice(start..start, sample[start..end].iter().copied())),
        2 => bytes[start] = stream.random(),
        _ => {
            let first = (start..sample.len()).find(|index| sample[*index].is_ascii_digit()).unwrap_or(start);
            let last =
                (first..sample.len()).find(|index| !b"0123456789.".contains(&sample[*index])).unwrap_or(sample.len());
            bytes.splice(first..last, ODD_NUMBERS.choose(stream).unwrap().bytes());
        }
    }
    bytes
}

/// `SIDESTEP_FUZZ_ROUNDS` asks for a longer search.
fn fuzz(name: &str, sample: impl AsRef<[u8]>, rounds: u64, read: impl Fn(&Folder, &Path) -> bool) {
    let (folder, mut refused) = (Folder::new(), 0);
    let rounds = rounds * std::env::var("SIDESTEP_FUZZ_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    folder.write(name, &sample);
    assert!(read(&folder, &folder.path(name)), "the sample {name} must be good");
    for round in 0..rounds {
        let bytes = damaged(sample.as_ref(), &mut Xoshiro256PlusPlus::seed_from_u64(round));
        folder.write(name, &bytes);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&folder, &folder.path(name))));
        refused += u64::from(!outcome.unwrap_or_else(|_| panic!("round {round}: {}", String::from_utf8_lossy(&bytes))));
    }
    assert!(refused > 0, "{name}");
}

fn walks(scene: sidestep::Result<Scene>) -> bool {
    let Ok(mut simulation) = scene.and_then(|scene| Simulation::new(&scene, &Options::default().seconds(0.5))) else {
        return false;
    };
    simulation.run();
    assert!(simulation.walkers().iter().all(|walker| walker.position.is_finite() && walker.velocity.is_finite()));
    true
}

#[test]
fn damaged_scenes_plans_people_and_profiles_never_panic() {
    fuzz("scene.ron", include_str!("../fixtures/scene-1.ron"), 200, |_, path| walks(Scene::open(path)));
    let plan = "MULTIPOLYGON (((0 0, 10 0, 10 6, 0 6, 0 0), (4 1, 5 1, 5 4, 4 4, 4 1)), ((9 2, 14 2, 14 3, 9 2)))";
    fuzz("plan.wkt", plan, 150, |_, path| walks(Scene::from_plan(path, None).and_then(|scene| scene.with_crowd(3))));
    let entities = [
        entity("LWPOLYLINE", "floor", "90 4 70 1 10 0 20 0 10 10 20 0 42 0.5 10 10 20 8 10 0 20 8"),
        entity("ELLIPSE", "columns", "10 3 20 6 11 1 21 0 40 0.5 41 0 42 6.2832"),
        entity("INSERT", "columns", "2 A 10 7 20 6 41 1 70 2 44 1"),
        line("walls", [5.0, 0.0, 5.0, 4.0]),
        rectangle("start", [0.0, 0.0, 2.0, 2.0]),
        rectangle("exit", [8.0, 0.0, 10.0, 1.0]),
    ];
    let block = format!("0\nBLOCK\n2\nA\n{}0\nENDBLK\n", entity("CIRCLE", "0", "10 0 20 0 40 0.3"));
    fuzz("plan.dxf", drawing(6, &block, &entities), 200, |_, path| walks(Scene::from_plan(path, None)));
    let people = "id,time,x,y,vx,vy,goal_x,goal_y,speed,group\n1,0,-9,1,1,0,9,1,1.2,a\n2,0.2,-9,2,1,0,9,2,1.3,a\n";
    fuzz("people.csv", people, 150, |_, path| walks(Scene::open("corridor").unwrap().with_people(path)));
    fuzz("profile.ron", include_str!("../fixtures/profile-1.ron"), 100, |_, path| Profile::open(path).is_ok());
}

#[test]
fn damaged_weights_and_trajectories_never_panic() {
    let runs = |folder: &Folder, arguments: &str| {
        let status = folder.command(arguments).output().unwrap().status;
        assert!(matches!(status.code(), Some(0 | 1)), "{status}");
        status.success()
    };
    fuzz("w.safetensors", include_bytes!("../fixtures/weights-1.safetensors"), 40, |folder, _| {
        runs(folder, "run corridor --mind evolved --seconds 1 --weights w.safetensors")
    });
    fuzz("walks.txt", include_str!("../fixtures/trajectories-1.txt"), 40, |folder, _| {
        runs(folder, "compare walks.txt walks.txt")
    });
    fuzz("walks.sqlite", include_bytes!("../fixtures/trajectories-2.sqlite"), 40, |folder, _| {
        runs(folder, "compare walks.sqlite walks.sqlite")
    });
}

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
    folder.run("sweep --merge sweep-1.csv --out merged.csv");
    assert_eq!(folder.read("merged.csv").lines().count(), folder.read("sweep-1.csv").lines().count());
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_file_whole() {
    let folder = Folder::new();
    for (arguments, name) in [
        ("run door --out", "walks.txt"),
        ("run door --out", "walks.sqlite"),
        ("sweep corridor --seeds 9 --out", "table.csv"),
    ] {
        folder.write(name, "earlier");
        // A limit on the size of files fails a write as a full disk does.
        let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {arguments} {name}");
        let output = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_sidestep")])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(name),
            "{output:?}"
        );
        assert_eq!(folder.read(name), "earlier");
    }
    assert!(
        folder
            .path("")
            .read_dir()
            .unwrap()
            .flatten()
            .all(|entry| !entry.file_name().to_string_lossy().ends_with(".part"))
    );
}
