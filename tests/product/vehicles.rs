//! Obstacles with a length, a width and manners, their table, and whom they hit.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use sidestep::{DVec2, ObstacleState, Options, Scene, Simulation};

use crate::support::{Folder, Walks, scene};

fn gap(obstacle: &ObstacleState, point: DVec2) -> f64 {
    let (offset, along) = (point - obstacle.position, obstacle.heading.as_dvec2());
    let beyond = DVec2::new(offset.dot(along), along.perp_dot(offset)).abs() - obstacle.size.as_dvec2() / 2.0;
    beyond.max(DVec2::ZERO).length()
}

fn watch(scene: &Scene, options: &Options, mut look: impl FnMut(&Simulation)) -> sidestep::Summary {
    let mut simulation = Simulation::new(scene, options).unwrap();
    while !simulation.is_finished() {
        simulation.step();
        look(&simulation);
    }
    simulation.summary()
}

#[test]
fn a_bus_is_in_the_way_by_its_outline_and_not_by_its_circle() {
    let swing = |heading: u32| {
        let walks = Walks::complete(&scene(&format!(
            "floor: [Rect((-14, -10), (14, 10))], people: [(from: (-12, 2.6), to: (12, 2.6))],
            obstacles: [(at: (0, 0), length: 12, width: 2.5, heading: {heading}, danger: 0.2, look: Bus)]"
        )));
        assert_eq!(walks.summary.hits, 0);
        walks.states().map(|state| state.position.y).fold(0.0, f64::max)
    };
    assert!(swing(0) < 3.2 && swing(90) > 6.2, "{} {}", swing(0), swing(90));
}

#[test]
fn hits_are_counted_with_the_guard_on_or_off_and_no_one_is_thrown() {
    // They stand in its way, do not see it, and it is never in the same place as them at the end of a step.
    let fields = "seconds: 6, floor: [Rect((-20, -5), (20, 5))],
        people: [(from: (0.7, 0), to: (0, 4), reaction: 9), (from: (8.2, 0.1), to: (0, 4), reaction: 9), (from: (4, 2), to: (0, 4), reaction: 9)]";
    for body in ["radius: 0.3", "length: 10, width: 2.5"] {
        let text =
            format!("{fields}, obstacles: [(at: (-30, 0), {body}, danger: 1, motion: Path(through: [(4, (30, 0))]))]");
        let walks = Walks::new(&scene(&text), &Options::default().mind("direct"));
        for pair in walks.frames.windows(2) {
            assert!(pair[0].iter().zip(&pair[1]).all(|(then, now)| then.position.distance(now.position) < 0.451));
        }
        let folder = Folder::new();
        folder.write("road.ron", format!("Scene(version: 1, {text})"));
        assert_eq!(
            (walks.summary.hits, folder.json("run road.ron --mind direct --no-guard")["hits"].as_u64()),
            (2, Some(2))
        );
        assert!(
            folder.run("run road.ron --mind direct --report out").contains("Obstacles hit 2")
                && folder.read("out/summary.csv").contains("hits,2")
        );
    }
}

#[test]
fn traffic_stops_for_the_walkers_green_and_flows_at_their_red() {
    let (mut passing_at_red, mut waiting_at_green) = (0, 0);
    let summary = watch(&Scene::open("signal").unwrap(), &Options::default(), |simulation| {
        let (is_green, vehicles) = (simulation.seconds() % 30.0 > 20.0, simulation.obstacles());
        for vehicle in &vehicles {
            let is_on_crossing = vehicle.position.x.abs() < 2.5 + f64::from(vehicle.size.x) / 2.0;
            assert!(!(is_green && is_on_crossing), "{} {vehicle:?}", simulation.seconds());
            assert!(vehicles.iter().all(|other| other.id == vehicle.id
                || vehicle.position.x.abs() > 20.0
                || gap(other, vehicle.position) > 0.0));
            passing_at_red += u32::from(is_on_crossing);
            waiting_at_green += u32::from(is_green && vehicle.velocity.length() == 0.0);
        }
    });
    assert!(
        summary.hits == 0 && passing_at_red > 100 && waiting_at_green > 300,
        "{passing_at_red} {waiting_at_green} {summary:?}"
    );
}

#[test]
fn a_vehicle_that_gives_way_hits_no_one_and_still_gets_on() {
    let drive = |gives_way: bool| {
        let square = scene(&format!(
            "seconds: 80, floor: [Rect((-20, -8), (20, 8))],
            flows: [(from: Rect((-3, -8), (3, -7)), to: [Rect((-3, 7), (3, 8))], per_second: 0.3)],
            obstacles: [(at: (-18, 0), length: 2.2, width: 1.2, danger: 0.5, gives_way: {gives_way}, motion: Patrol(through: [(18, 0)], speed: 5))]"
        ));
        let mut metres = 0.0;
        let summary = watch(&square, &Options::default().mind("direct"), |now| {
            metres += now.obstacles()[0].velocity.length() / 10.0
        });
        (summary.hits, metres)
    };
    let [(reckless_hits, _), (hits, metres)] = [false, true].map(drive);
    assert!(reckless_hits > 0 && hits == 0 && metres > 120.0, "{reckless_hits} {hits} {metres}");
}

#[test]
fn someone_who_strolls_hurries_off_the_track_of_a_car() {
    let mut stream = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..40 {
        let own_speed: f64 = stream.random_range(0.3..0.7);
        let car_speed: f64 = stream.random_range(3.0..8.0);
        let warning_seconds: f64 = stream.random_range(3.0..5.0);
        // Going on as they were, they would be in front of the car when it came.
        let start = stream.random_range(-0.7..0.7) - own_speed * warning_seconds;
        let from = -2.25 - car_speed * warning_seconds;
        let road = format!(
            "floor: [Rect((-50, -9), (50, 9))], people: [(from: (0, {start}), to: (0, 5), speed: {own_speed})],
            obstacles: [(at: ({from}, 0), length: 4.5, width: 1.8, look: Car, motion: Path(through: [({}, (45, 0))]))]",
            (45.0 - from) / car_speed
        );
        assert_eq!(Walks::complete(&scene(&road)).summary.hits, 0, "{road}");
    }
}

const TABLE: &str = "id,time,x,y,heading,length,width\n7,1.0,2,5,0,4,2\n7,3.0,12,5,1.5708,4,2\n";

#[test]
fn an_obstacles_table_is_followed_however_it_was_saved() {
    let folder = Folder::new();
    let as_saved = "Vans\r\nWidth (m);Length;ID;Time [s];X;Y;Heading (°);note\r\n2;4;van;3,0;12;5;90;\r\n2;4;van;1,0;2;5;0;late\r\n";
    for text in [TABLE, as_saved] {
        folder.write("vans.csv", text);
        let place = scene("floor: [Rect((0, 0), (20, 10))], people: [(from: (1, 1), to: (19, 1))]");
        let mut frames = vec![Vec::new()];
        watch(&place.with_obstacles(folder.path("vans.csv")).unwrap(), &Options::default(), |now| {
            frames.push(now.obstacles())
        });
        let present: Vec<usize> = (0..frames.len()).filter(|frame| !frames[*frame].is_empty()).collect();
        assert_eq!(present, (10..=30).collect::<Vec<_>>());
        let ObstacleState { position, heading, size, velocity, .. } = frames[20][0];
        assert!(position.distance((7.0, 5.0).into()) < 1e-3 && (heading.to_angle().to_degrees() - 45.0).abs() < 0.1);
        assert!(
            size == (4.0, 2.0).into()
                && (velocity.x - 5.0).abs() < 0.01
                && (frames[10][0].velocity.x - 5.0).abs() < 0.01
        );
    }
}

#[test]
fn a_faulty_obstacle_is_refused_with_its_place() {
    let folder = Folder::new();
    for (text, words) in [
        (TABLE.replace("3.0", "1"), ["line 3", "line 2"]),
        (TABLE.replace(",4,2\n7", ",4,0\n7"), ["line 2", "width is 0"]),
        (TABLE.replace("5,0,", "5,270,"), ["line 2", "degrees"]),
        (TABLE.replace("heading", "yaw"), ["line 1", "heading"]),
    ] {
        folder.write("vans.csv", text);
        folder.refuses("run door --obstacles vans.csv", &["vans.csv", words[0], words[1]]);
    }
    for (fields, words) in
        [("radius: 1, length: 2", "either `radius`"), ("radius: 1, gives_way: true", "Patrol or a Path")]
    {
        let text = format!(
            "Scene(version: 1, floor: [Rect((0, 0), (9, 9))],\nobstacles: [(at: (1, 1), danger: 0, {fields})])"
        );
        let refusal = Scene::from_ron(&text).unwrap_err().to_string();
        assert!(refusal.contains("line 2") && refusal.contains(words), "{refusal}");
    }
}

#[test]
fn compare_measures_the_berth_and_the_hits() {
    let folder = Folder::new();
    let walk =
        |id: u32, y: f64| (0..=80).map(move |frame| format!("{id} {frame} {} {y} 0\n", 1.0 + f64::from(frame) / 10.0));
    let file = |first: f64, second: f64| {
        format!(
            "# framerate: 10\n# id frame x/m y/m z/m\n{}",
            walk(1, first).chain(walk(2, second)).collect::<String>()
        )
    };
    std::fs::create_dir(folder.path("case")).unwrap();
    folder.write("case/plan.wkt", "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))");
    folder.write("case/people.csv", "id,x,y,goal_x,goal_y\n1,1,6.5,9,6.5\n2,1,2,9,2\n");
    folder.write("case/obstacles.csv", "id,time,x,y,heading,length,width\n1,3.9,5,5,0,4,2\n1,4.0,5,5,0,4,2\n");
    folder.write("case/recorded.txt", file(6.5, 2.0));
    folder.write("run.txt", file(6.1, 2.0));
    // The real berths are 0.5 and 2 m, and the first has shrunk by 0.4 m.
    let score = &folder.json("compare run.txt case")["case"];
    assert!((score["berth"].as_f64().unwrap() - 16.0).abs() < 1e-6 && score["hits"] == 1, "{score}");
}
