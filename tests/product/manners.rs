//! Among vehicles, slow people and people who stand. Hits are counted with the guard off.

use sidestep::{Options, Profile};

use crate::support::{Folder, Walks, mean, on_five_seeds, scene};

fn with(name: &str, value: f32) -> Profile {
    let mut profile = Profile::default();
    profile.set(name, value).unwrap();
    profile
}

/// Summed over five seeds. Everyone must arrive.
fn hits(fields: &str, profile: Profile) -> u64 {
    let folder = Folder::new();
    folder.write("road.ron", format!("Scene(version: 1, {fields})"));
    profile.save(folder.path("profile.ron")).unwrap();
    let hits = (1..=5).map(|seed| {
        let summary = folder.json(&format!("run road.ron --no-guard --profile profile.ron --seed {seed}"));
        assert_eq!(summary["arrived"], summary["walkers"]);
        summary["hits"].as_u64().unwrap()
    });
    hits.sum()
}

#[test]
fn people_wait_for_a_gap_in_the_traffic() {
    for body in ["radius: 1.2", "length: 4.5, width: 1.8", "length: 12, width: 2.5"] {
        let road = format!(
            "seconds: 200, floor: [Rect((-22, -9), (22, 9))],
            flows: [(from: Rect((-3, -9), (3, -8)), to: [Rect((-3, 8), (3, 9))], count: 50, per_second: 0.6)],
            obstacles: [(at: (-40, 0), {body}, danger: 1, motion: Path(through: [(10, (40, 0))], then: Repeat))]"
        );
        assert_eq!(hits(&road, Profile::default()), 0, "{body}");
    }
}

#[test]
fn people_hear_a_cyclist_behind_them_and_make_way() {
    let street = "floor: [Rect((0, 0), (70, 8))], flows: [(from: Rect((22, 2), (40, 6)), to: [Rect((66, 2), (69, 6))], count: 36)],
        obstacles: [(at: (0, 4), length: 1.8, width: 0.7, danger: 0.8, motion: Path(time: 2, through: [(13.5, (70, 4))], then: Leave))]";
    let [deaf, usual] = [with("hearing", 0.0), Profile::default()].map(|profile| hits(street, profile));
    assert!(usual == 0 && deaf > 5, "{usual} and {deaf}");
}

#[test]
fn a_recorded_car_that_enters_under_way_is_heard_before_it_appears() {
    let folder = Folder::new();
    folder.write("road.wkt", "POLYGON ((-8 -20, 8 -20, 8 3, -8 3, -8 -20))");
    folder.write("people.csv", "x,y,goal_x,goal_y,speed\n-6,0,6,0,1.4");
    folder.write("car.csv", "id,time,x,y,heading,length,width\n1,4.5,0,0,-1.57,4,1.7\n1,9,0,-18,-1.57,4,1.7");
    let run = "run --plan road.wkt --people people.csv --obstacles car.csv --no-guard";
    assert_eq!(
        ["cognitive", "direct"].map(|mind| folder.json(&format!("{run} --mind {mind}"))["hits"].clone()),
        [0, 1]
    );
}

#[test]
fn someone_alone_walks_at_the_speed_given() {
    for speed in [0.3, 0.6, 1.0, 1.34, 2.0, 3.0] {
        let fields = format!(
            "seconds: 12, floor: [Rect((0, 0), (50, 10))], people: [(from: (2, 5), to: (49, 5), speed: {speed})]"
        );
        let walks = Walks::new(&scene(&fields), &Options::default());
        let walked = (walks.frames[120][0].position.x - walks.frames[40][0].position.x) / 8.0;
        assert!((walked / speed - 1.0).abs() < 0.03, "{walked} for {speed}");
    }
}

#[test]
fn the_slowest_of_a_party_sets_its_pace() {
    let walks = Walks::complete(&scene(
        "floor: [Rect((0, 0), (30, 5))], people: [(from: (1, 1.8), to: (29, 1.8), speed: 1.4, group: 1),
        (from: (1, 2.5), to: (29, 2.5), speed: 0.6, group: 1), (from: (1, 3.2), to: (29, 3.2), speed: 1.4, group: 1)]",
    ));
    let pace = mean(walks.of(2).skip(30).map(|state| state.velocity.length().into()));
    let is_together = walks
        .together([1, 2, 3])
        .all(|[a, b, c]| a.position.distance(b.position).max(c.position.distance(b.position)) < 1.5);
    assert!((0.53..0.63).contains(&pace) && is_together, "{pace}");
}

#[test]
fn those_who_stand_make_room_and_step_back() {
    let platform = scene(
        "seconds: 90, floor: [Rect((0, 0), (26, 3))], flows: [
        (from: Rect((9, 0), (17, 3)), to: [Rect((25, 0), (26, 3))], count: 60, reaction: (200, 200)),
        (from: Rect((1, 0.5), (2, 2.5)), to: [Rect((25, 0), (26, 3))], count: 8, per_second: 0.3, time: 3)]",
    );
    for walks in on_five_seeds(&platform) {
        assert!(walks.summary.arrived == 8 && walks.travel_seconds() < 40.0, "{:?}", walks.summary);
        let moved = |id: u64| {
            let settled = walks.of(id).nth(30).map(|state| state.position).unwrap_or_default();
            walks.of(id).skip(30).map(move |state| state.position.distance(settled))
        };
        let made_room = (1..=60).filter(|id| moved(*id).any(|distance| distance > 0.1)).count();
        let astray = mean((1..=60).filter_map(|id| moved(id).last()));
        assert!(made_room > 10 && astray < 0.2, "{made_room} {astray}");
    }
}

#[test]
fn those_who_board_let_the_others_off_first() {
    let train = scene(
        r#"floor: [Rect((-9, 0), (9, 5)), Rect((-7, -3), (7, -0.2)), Rect((-0.65, -0.2), (0.65, 0))],
        doors: [(name: "door", at: Rect((-0.65, -0.2), (0.65, 0)), closed: true, opens: [18])],
        stops: [(name: "front", at: Rect((-2.5, 0), (2.5, 2.5)), until: 18)],
        flows: [(from: Rect((-2.5, -3), (2.5, -0.3)), to: [Rect((8, 0), (9, 5))], count: 25),
            (from: Rect((-8, 0), (8, 5)), to: [Rect((-7, -3), (-6, -0.2))], count: 25, journeys: [(via: ["front"])])]"#,
    );
    for walks in on_five_seeds(&train) {
        let through = walks.crossings(|at| at.y > -0.1);
        let leaving_first = through.iter().take(25).filter(|(_, state)| state.id <= 25).count();
        assert!(walks.summary.arrived == 50 && leaving_first >= 20, "{leaving_first} {:?}", walks.summary);
    }
}

#[test]
fn strangers_keep_apart_at_a_red_light_and_off_the_road() {
    let crossing = scene(
        "seconds: 29, floor: [Rect((-8, 2), (8, 12)), Rect((-8, -6), (8, -2)), Rect((-2, -2), (2, 2))],
        signals: [(at: Rect((-2, -2), (2, 2)), red: 30, green: 10)],
        flows: [(from: Rect((-8, 10), (8, 12)), to: [Rect((-2, -6), (2, -5))], count: 20, per_second: 1.2)]",
    );
    for walks in on_five_seeds(&crossing) {
        assert!(walks.states().all(|state| state.position.y > 1.9));
        let last = Walks { frames: walks.frames[280..].to_vec(), ..walks };
        let spacing = mean(last.with_nearest().map(|(own, other)| own.position.distance(other.position)));
        let fidgeting = mean(last.states().map(|state| state.velocity.length().into()));
        assert!(spacing > 0.6 && fidgeting < 0.05, "{spacing} {fidgeting}");
    }
}

#[test]
fn no_end_of_a_slider_locks_a_counterflow() {
    let passage = scene(
        "seconds: 150, floor: [Rect((-8, -1.8), (8, 1.8))], flows: [
        (from: Rect((-8, -1.8), (-7, 1.8)), to: [Rect((7, -1.8), (8, 1.8))], count: 45, per_second: 1.9),
        (from: Rect((7, -1.8), (8, 1.8)), to: [Rect((-8, -1.8), (-7, 1.8))], count: 45, per_second: 1.9)]",
    );
    let trip = |profile: Profile| {
        let walks = Walks::new(&passage, &Options::default().profile(profile));
        if walks.summary.arrived == 90 { walks.travel_seconds() } else { f64::INFINITY }
    };
    let usual = trip(Profile::default());
    let ends = crate::project::ranges().into_iter().flat_map(|(name, ends)| ends.map(|end| (name, end)));
    let locked: Vec<_> =
        ends.map(|(name, end)| (name, end, trip(with(name, end)))).filter(|run| run.2 > 2.5 * usual).collect();
    let cautious = trip(Profile::open("cautious").unwrap());
    assert!(locked.is_empty() && (usual..3.0 * usual).contains(&cautious), "{usual} {cautious} {locked:?}");
}
