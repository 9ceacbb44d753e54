//! What crowds do, measured in the built-in scenes.

use sidestep::{Options, Scene, WalkerState};

use crate::support::{Walks, mean, scene};

fn walks(name: &str) -> Walks {
    Walks::complete(&Scene::open(name).unwrap())
}

fn extent(values: impl IntoIterator<Item = f64>) -> f64 {
    let (low, high) =
        values.into_iter().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    high - low
}

/// The width that the middle 80% take up.
fn spread(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() * 9 / 10] - values[values.len() / 10]
}

#[test]
fn no_built_in_scene_locks_up_or_leans_on_the_guard() {
    for name in Scene::built_in_names() {
        let summary = sidestep::Simulation::new(&Scene::open(name).unwrap(), &Options::default()).unwrap().run();
        assert!(!summary.stalled && summary.arrived > 0 && summary.guard_share < 0.1, "{name}: {summary:?}");
    }
}

#[test]
fn the_networks_do_the_avoiding() {
    let guard_share = |mind| {
        Walks::new(&Scene::open("crossroads").unwrap(), &Options::default().mind(mind).seconds(40.0))
            .summary
            .guard_share
    };
    let (learned, direct) = (guard_share("cognitive"), guard_share("direct"));
    assert!(learned < direct / 5.0, "{learned} against {direct}");
}

#[test]
fn a_group_walks_abreast_and_closes_up_in_a_narrow_place() {
    let walks = walks("groups");
    let shape = |from: f64, to: f64| {
        let trios = || walks.together([1, 2, 3]).filter(move |trio| (from..to).contains(&trio[1].position.x));
        [0, 1].map(|axis| mean(trios().map(|trio| extent(trio.map(|one| one.position[axis])))))
    };
    // Alone, their speeds would string them out over 3 m.
    let ([depth, width], [narrow_depth, narrow_width]) = (shape(-8.0, -2.0), shape(5.5, 7.5));
    assert!(depth < 0.5 && width > 0.9, "{depth} deep, {width} wide");
    assert!(narrow_width < 0.6 && narrow_depth > depth, "{narrow_depth} deep, {narrow_width} wide");
}

#[test]
fn a_group_waits_for_a_straggler() {
    let walks = walks("groups");
    let slowest = walks.of(4).skip(10).take(30).map(|state| state.velocity.length()).fold(f32::MAX, f32::min);
    let [first, second] = walks.together([4, 5]).nth(80).unwrap();
    assert!(slowest < 1.0, "{slowest}");
    assert!((first.position.x - second.position.x).abs() < 0.5, "{first:?} {second:?}");
}

#[test]
fn a_stranger_goes_round_a_group() {
    let walks = walks("groups");
    let [right, left, stranger] =
        walks.together([6, 7, 8]).find(|[one, _, stranger]| stranger.position.x < one.position.x).unwrap();
    assert!(!(right.position.y..left.position.y).contains(&stranger.position.y), "{right:?} {left:?} {stranger:?}");
}

#[test]
fn lanes_form_in_counterflow() {
    // 1 if everyone in a walker's strip of the passage goes its way, and about 0 if they are mixed.
    let order = |walks: Walks| {
        let middle = |frame: &[WalkerState]| -> Vec<WalkerState> {
            frame.iter().filter(|state| state.position.x.abs() < 6.0).copied().collect()
        };
        mean(walks.frames[200..550].iter().map(|frame| middle(frame)).flat_map(|frame| {
            let agreement = |own: &WalkerState| {
                let strip = frame.iter().filter(|other| (other.position.y - own.position.y).abs() < 0.35);
                mean(strip.map(|other| f64::from(other.velocity.x.signum()))).powi(2)
            };
            frame.iter().map(agreement).collect::<Vec<_>>()
        }))
    };
    let blind = Walks::new(&Scene::open("counterflow").unwrap(), &Options::default().mind("direct"));
    let (learned, blind) = (order(walks("counterflow")), order(blind));
    assert!(learned > 0.75 && learned > blind + 0.35, "{learned} against {blind}");
}

#[test]
fn a_stream_follows_its_leader_at_a_distance() {
    let walks = walks("queue");
    let frame = &walks.frames[220];
    let mut places: Vec<f64> = frame.iter().map(|state| state.position.x).collect();
    places.sort_by(f64::total_cmp);
    assert_eq!(places.last(), Some(&frame[0].position.x), "the slow walker is still first");
    assert!(places.windows(2).all(|pair| (0.45..1.6).contains(&(pair[1] - pair[0]))), "{places:?}");
    assert!(frame[..5].iter().all(|state| (state.velocity.x - 0.6).abs() < 0.15), "{frame:?}");
}

#[test]
fn a_crowd_queues_at_a_door() {
    let walks = walks("door");
    let times: Vec<f64> = walks.crossings(|at| at.x > 0.1).iter().map(|(time, _)| *time).collect();
    let flow = 60.0 / (times[70] - times[10]);
    assert!((1.6..2.6).contains(&flow), "{flow} people a second through 1 m");
    let waiting = walks.frames[150].iter().filter(|state| (-2.5..-0.5).contains(&state.position.x));
    assert!(mean(waiting.map(|state| state.velocity.length().into())) < 0.45);
}

#[test]
fn two_crowds_take_turns_at_a_door() {
    for seed in 1..=5 {
        let walks = Walks::new(&Scene::open("turns").unwrap(), &Options::default().seed(seed));
        let ways: Vec<bool> =
            walks.crossings(|at| at.x > 0.0).iter().map(|(_, state)| state.position.x > 0.0).collect();
        assert!(walks.summary.arrived == 24 && walks.summary.simulated_seconds < 50.0, "{:?}", walks.summary);
        assert!(ways.windows(2).filter(|pair| pair[0] != pair[1]).count() >= 2, "{ways:?}");
    }
}

#[test]
fn a_crowd_uses_the_width_of_a_bend_and_of_an_exit() {
    let walks = walks("bend");
    let inner_corner = sidestep::DVec2::new(0.0, -5.0);
    let in_bend = walks.crossings(|at| at.x + at.y > -5.0);
    let bend = spread(in_bend.iter().map(|(_, state)| state.position.distance(inner_corner)));
    let exit = spread(walks.crossings(|at| at.y > 4.0).iter().map(|(_, state)| state.position.x));
    // In a corner of 3 m at Jülich, at half this flow, the same spread is 1.18 m.
    assert!(bend > 1.15 && exit > 1.6, "{bend} m of the bend, {exit} m of the exit");
}

#[test]
fn a_jam_sends_some_the_long_way() {
    let by_far_door =
        |walks: Walks| walks.crossings(|at| at.x > 0.1).iter().filter(|(_, state)| state.position.y > 0.0).count();
    assert!((10..60).contains(&by_far_door(walks("detour"))));
    let few = include_str!("../../scenes/detour.ron").replace("count: 90", "count: 5");
    assert_eq!(by_far_door(Walks::complete(&Scene::from_ron(&few).unwrap())), 0);
}

#[test]
fn a_dangerous_obstacle_gets_more_room() {
    let gap = |danger: f32| {
        let walks = Walks::complete(&scene(&format!(
            "floor: [Rect((-11, -6), (11, 6))], people: [(from: (-10, 0.2), to: (10, 0.2))],
            obstacles: [(at: (0, 0), radius: 0.6, danger: {danger})]"
        )));
        walks.states().map(|state| state.position.length() - 0.6).fold(f64::MAX, f64::min)
    };
    let (harmless, dangerous) = (gap(0.0), gap(1.0));
    assert!(harmless > 0.25 && dangerous > harmless + 0.5, "{harmless} and {dangerous}");
}

#[test]
fn a_walker_passes_behind_an_obstacle_that_crosses_just_ahead() {
    let walks = Walks::complete(&scene(
        "floor: [Rect((-8, -8), (8, 8))], people: [(from: (-6.5, 0), to: (7, 0), speed: 1.3)],
        obstacles: [(at: (0, -5), radius: 0.5, danger: 0.6, motion: Patrol(through: [(0, 70)], speed: 1.0))]",
    ));
    let (time, state) = walks.crossings(|at| at.x > 0.0)[0];
    assert!(state.position.y < time - 5.0 - 0.7 && walks.summary.guard_share == 0.0, "{time} {state:?}");
}
