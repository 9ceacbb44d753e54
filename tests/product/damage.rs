//! Damaged input is refused or read, and never panics.

use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use sidestep::{Options, Profile, Scene, Simulation};

use crate::support::drawing::{binary, drawing, entity, line, rectangle};
use crate::support::{Folder, samples};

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
    fuzz("take.ron", include_str!("../fixtures/take-1.ron"), 200, |_, path| walks(Scene::open(path)));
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
    let text = drawing(6, &block, &entities);
    fuzz("binary.dxf", binary(&text), 100, |_, path| walks(Scene::from_plan(path, None)));
    fuzz("plan.dxf", text, 200, |_, path| walks(Scene::from_plan(path, None)));
    let people = "id,time,x,y,vx,vy,goal_x,goal_y,speed,group\n1,0,-9,1,1,0,9,1,1.2,a\n2,0.2,-9,2,1,0,9,2,1.3,a\n";
    fuzz("people.csv", people, 150, |_, path| walks(Scene::open("corridor").unwrap().with_people(path)));
    let vans = "id,time,x,y,heading,length,width\n1,0,-5,1,0.5,4,2\n1,0.2,-4,1,0.4,4,2\n2,0,3,0,0,2,1\n2,9,3,0,0,2,1\n";
    fuzz("vans.csv", vans, 150, |_, path| walks(Scene::open("corridor").unwrap().with_obstacles(path)));
    fuzz("signal.ron", include_str!("../../scenes/signal.ron"), 200, |_, path| walks(Scene::open(path)));
    fuzz("metro.ron", include_str!("../../scenes/metro.ron"), 200, |_, path| walks(Scene::open(path)));
    fuzz("profile.ron", include_str!("../fixtures/profile-1.ron"), 100, |_, path| Profile::open(path).is_ok());
}

#[test]
fn damaged_files_of_other_programs_never_panic() {
    let plan = |_: &Folder, path: &Path| walks(Scene::from_plan(path, None).and_then(|scene| scene.with_crowd(2)));
    fuzz("plan.geojson", samples::GEOJSON, 100, plan);
    fuzz("map.geojson", samples::INDOOR_MAP, 200, plan);
    #[cfg(feature = "ifc")]
    fuzz("office.ifc", crate::support::ifc::building(2), 80, plan);
    fuzz("hall.scenario", samples::VADERE, 150, |_, path| walks(Scene::open(path)));
    fuzz("map.yaml", samples::ROS_MAP, 100, |folder, path| {
        folder.write("map.pgm", samples::ros_picture());
        plan(folder, path)
    });
    fuzz("map.pgm", samples::ros_picture(), 60, |folder, _| {
        folder.write("map.yaml", samples::ROS_MAP);
        plan(folder, &folder.path("map.yaml"))
    });
    fuzz_command("plan.png", samples::picture(image::ImageFormat::Png), "check --plan {} --scale 0.05");
    fuzz_command("plan.jpg", samples::picture(image::ImageFormat::Jpeg), "check --plan {} --scale 0.05");
    let house = [
        entity(
            "HATCH",
            "walls",
            "2 SOLID 91 1 92 0 93 2 72 1 10 0 20 0 11 4 21 0 72 2 10 2 20 0 40 2 50 0 51 180 73 1 97 0",
        ),
        entity("LWPOLYLINE", "0", "90 4 70 0 43 0.2 10 6 20 3 10 6 20 8 10 -3 20 8 10 -3 20 -2"),
        entity("ARC", "0", "10 6 20 3 40 0.9 50 180 51 270") + &line("0", [6.0, 3.0, 5.1, 3.0]),
        entity("SPLINE", "walls", "70 0 71 3 74 3 11 -3 21 -2 31 0 11 4 21 -3 31 0 11 6 21 2.1 31 0"),
    ];
    fuzz("house.dxf", drawing(6, "", &house), 150, plan);
    let people = "id,time,x (cm),y,goal_x,goal_y\nAnna,08:00:05,-900,100,900,100\nBo,08:00:06,-900,200,900,200";
    let table = |_: &Folder, path: &Path| walks(Scene::open("corridor").unwrap().with_people(path));
    fuzz("people.xlsx", samples::xlsx(people), 100, table);
    fuzz("people.ods", samples::ods(people), 100, table);
    fuzz("people.csv", people, 150, table);
    let steps =
        "pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1\n1 0 1 0 0 1 0\n1 1 2 1 0 2 0\n";
    fuzz_command("steps.traj", steps, "compare {} {}");
    fuzz_command("timed.txt", "# t id x/m y/m\n0 1 0 0\n1 1 1 0\n2 1 2 0\n", "compare {} {}");
}

/// `{}` in the arguments stands for the file.
fn fuzz_command(name: &str, sample: impl AsRef<[u8]>, arguments: &str) {
    fuzz(name, sample, 40, |folder, _| {
        let output = folder.command(&arguments.replace("{}", name)).output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        output.status.success()
    });
}

#[test]
fn damaged_weights_and_trajectories_never_panic() {
    let weights = include_bytes!("../fixtures/weights-1.safetensors");
    fuzz_command("w.safetensors", weights, "run corridor --mind evolved --seconds 1 --weights {}");
    fuzz_command("walks.txt", include_str!("../fixtures/trajectories-1.txt"), "compare {} {}");
    fuzz_command("walks.csv", include_str!("../fixtures/trajectories-1.csv"), "compare {} {}");
    fuzz_command("walks.sqlite", include_bytes!("../fixtures/trajectories-2.sqlite"), "compare {} {}");
    let obsmat: String =
        (0..6).map(|step| format!("{} 1 {} 0 2 1.25 0 0\n", 10 * step, 0.5 * f64::from(step))).collect();
    fuzz_command("obsmat.txt", obsmat, "compare {}");
}

#[test]
fn damaged_sweep_tables_and_curricula_never_panic() {
    fuzz_command("part.csv", include_str!("../fixtures/sweep-1.csv"), "sweep --merge {} --out all.csv");
    fuzz("lessons.ron", include_str!("../fixtures/curriculum-1.ron"), 40, |folder, _| {
        // The weights are in the way, so a curriculum that is accepted ends the command before any training.
        folder.write("training/rays.safetensors", "");
        let output = folder.command("train rays --curriculum lessons.ron").output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        String::from_utf8_lossy(&output.stderr).contains("would be overwritten")
    });
}
