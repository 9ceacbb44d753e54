//! The verification tests of the RiMEA guideline. Those with stairs have a file of their own.

use bevy::math::DVec2;

use super::findings::Findings;
use super::rimea_stairs::{self, Test};
use super::runs::{scene_of, seconds, tracks_in};
use super::study::Study;
use crate::error::Result;
use crate::measure::plot;
use crate::measure::recording::{FPS, Track};
use crate::measure::statistics::mean;
use crate::measure::walks;
use crate::run::Options;
use crate::scene::{Profile, USUAL_WIDTH};
use crate::sim::place::CORE_RADIUS;

const TESTS: [Test; 9] = [
    ("1: time for 40 m at 1.33 m/s, s", 26.0..34.0, corridor),
    ("5: worst error in a reaction time, s", 0.0..0.5, reaction),
    ("6: of 20, those who round the corner and touch nothing", 20.0..20.1, corner),
    ("7: mean error in 50 walkers' speeds, %", 0.0..5.0, speeds),
    ("9: time with two exits over time with four", 1.6..2.4, four_exits),
    ("10: of 23, those who take their assigned exit", 23.0..23.1, assigned_exits),
    ("11: share who take the further exit, %", 1.0..50.0, further_exit),
    ("12: queue at the second bottleneck over that at the first", 0.0..0.1, two_bottlenecks),
    ("15: where the corner's time lies, from the short way (0) to the long (1)", 0.0..1.0, corner_time),
];
const DENSITIES: [f64; 7] = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
/// In m/s. The guideline gives no range.
const OFF_WEIDMANN: f64 = 0.15;

fn walk(fields: &str, options: &Options) -> Result<Vec<Track>> {
    tracks_in(&scene_of(fields)?, options)
}

fn rect(corner: (f64, f64), opposite: (f64, f64)) -> String {
    format!("Rect({corner:?}, {opposite:?})")
}

fn last_out(tracks: &[Track]) -> f64 {
    tracks.iter().map(Track::last_frame).max().unwrap_or(0) as f64 / FPS
}

fn corridor(options: &Options) -> Result<f64> {
    Ok(seconds(
        &walk("floor: [Rect((-1, 0), (42, 2))], people: [(from: (0, 1), to: (40.5, 1), speed: 1.33)]", options)?[0],
    ))
}

fn reaction(options: &Options) -> Result<f64> {
    let people: String = (1..=10)
        .map(|index| {
            format!("(from: ({}, {}), to: (9.5, 2.5), reaction: {}),", 1 + index % 5, 1 + 3 * (index % 2), 10 * index)
        })
        .collect();
    let tracks = walk(&format!("floor: [Rect((0, 0), (8, 5)), Rect((8, 2), (10, 3))], people: [{people}]"), options)?;
    // The last moment at rest: to step aside for someone who leaves is not to set off.
    let start = |track: &Track| {
        track.points.windows(2).rposition(|step| step[0].distance(step[1]) * FPS < 0.2).map_or(0, |last| last + 1)
            as f64
            / FPS
    };
    Ok(tracks.iter().map(|track| (start(track) - 10.0 * track.id as f64).abs()).fold(0.0, f64::max))
}

/// With the guard off. Walls still stop a walker's core, so it is its shoulders that must stay clear of them.
fn corner(options: &Options) -> Result<f64> {
    let mut options = options.clone();
    options.guard = false;
    let tracks = walk(
        r#"floor: [Rect((0, 0), (12, 2)), Rect((10, 0), (12, 12))], exits: [(name: "end", at: Rect((10, 11), (12, 12)))], flows: [(from: Rect((0, 0), (6, 2)), count: 20)]"#,
        &options,
    )?;
    let is_off_walls = |point: &DVec2| {
        let inner = DVec2::new(point.x - 10.0, 2.0 - point.y).max(DVec2::ZERO).length();
        inner.min(point.y).min(12.0 - point.x) > f64::from(USUAL_WIDTH) / 2.0
    };
    let is_clear = |(track, crowding): &(&Track, Vec<walks::Crowding>)| {
        let is_apart = crowding.iter().all(|at| at.spacing > 2.0 * f64::from(CORE_RADIUS));
        track.end().y > 10.4 && is_apart && track.points.iter().all(is_off_walls)
    };
    Ok(tracks.iter().zip(walks::crowding(&tracks)).filter(is_clear).count() as f64)
}

fn speeds(options: &Options) -> Result<f64> {
    let given = |id: u64| 0.6 + id as f64 / 50.0;
    let people: String =
        (1..=50).map(|id| format!("(from: (1, {0}), to: (31, {0}), speed: {1}),", 3 * id, given(id))).collect();
    let tracks = walk(&format!("floor: [Rect((0, -5), (32, 160))], people: [{people}]"), options)?;
    Ok(mean(
        tracks.iter().map(|track| 100.0 * (mean(walks::speeds(&track.points[30..])) / given(track.id) - 1.0).abs()),
    ))
}

/// 1,000 people in 30 m by 20 m, with a door 1 m wide at each of these x and y.
fn hall(doors: &[(f64, f64)], from: &str, options: &Options) -> Result<Vec<Track>> {
    let mut passages = String::new();
    let mut exits = String::new();
    for &(x, y) in doors {
        let outward = if y > 0.0 { 1.0 } else { -1.0 };
        let from_depth = |depth: f64| rect((x - 0.5, y + outward * depth), (x + 0.5, y + outward * 2.0));
        passages += &format!("{},", from_depth(0.0));
        exits += &format!(r#"(name: "{x} {y}", at: {}),"#, from_depth(1.0));
    }
    walk(
        &format!("floor: [Rect((0, 0), (30, 20)), {passages}], exits: [{exits}], flows: [(from: {from}, count: 1000)]"),
        options,
    )
}

fn four_exits(options: &Options) -> Result<f64> {
    let doors = [(7.5, 0.0), (22.5, 0.0), (7.5, 20.0), (22.5, 20.0)];
    let from = "Rect((1, 1), (29, 19))";
    Ok(last_out(&hall(&doors[..2], from, options)?) / last_out(&hall(&doors, from, options)?))
}

fn further_exit(options: &Options) -> Result<f64> {
    let tracks = hall(&[(20.0, 20.0), (26.0, 20.0)], "Rect((0, 0), (16, 20))", options)?;
    Ok(tracks.iter().filter(|track| track.end().x > 23.0).count() as f64 / 10.0)
}

/// Twelve rooms on a corridor. The eight in the west are given the main exit, which is not the nearer for all of them.
fn assigned_exits(options: &Options) -> Result<f64> {
    let mut floor = String::new();
    let mut flows = String::new();
    for room in 0..12 {
        let x = 3.0 * f64::from(room / 2);
        let side = if room % 2 == 0 { 1.0 } else { -1.0 };
        let inside = rect((x, 0.7 * side), (x + 2.8, 5.7 * side));
        let door = rect((x + 1.0, 0.0), (x + 1.9, 0.8 * side));
        let from = rect((x, 2.0 * side), (x + 2.8, 5.0 * side));
        let count = if room == 4 { 1 } else { 2 };
        let exit = if room < 8 { "main" } else { "second" };
        floor += &format!("{inside}, {door},");
        flows += &format!(r#"(from: {from}, count: {count}, journeys: [(exit: "{exit}")]),"#);
    }
    let exits = r#"(name: "main", at: Rect((-2, -0.5), (-1, 0.5))), (name: "second", at: Rect((18, -0.5), (19, 0.5)))"#;
    let tracks =
        walk(&format!("floor: [Rect((-2, -0.5), (19, 0.5)), {floor}], exits: [{exits}], flows: [{flows}]"), options)?;
    let is_right = |track: &&Track| if track.start().x < 12.0 { track.end().x < -0.5 } else { track.end().x > 17.5 };
    Ok(tracks.iter().filter(is_right).count() as f64)
}

/// A queue is those in a room who are slower than 0.4 m/s, summed over time.
fn two_bottlenecks(options: &Options) -> Result<f64> {
    let tracks = walk(
        r#"floor: [Rect((0, 0), (10, 10)), Rect((10, 4.5), (15, 5.5)), Rect((15, 0), (25, 10)), Rect((25, 4.5), (27, 5.5))],
        exits: [(name: "out", at: Rect((26, 4.5), (27, 5.5)))], flows: [(from: Rect((0, 0), (5, 10)), count: 150)]"#,
        options,
    )?;
    let slow = tracks
        .iter()
        .flat_map(|track| track.points.iter().zip(walks::speeds(&track.points)))
        .filter(|(_, speed)| *speed < 0.4);
    let (first, second): (Vec<_>, Vec<_>) = slow.partition(|(point, _)| point.x < 15.0);
    Ok(second.len() as f64 / first.len().max(1) as f64)
}

fn corner_time(options: &Options) -> Result<f64> {
    let time = |floor: &str, exit: &str| {
        walk(&format!(r#"floor: [{floor}], exits: [(name: "end", at: {exit})], flows: [(from: Rect((0, 0), (6, 20)), count: 500)]"#), options).map(|tracks| last_out(&tracks))
    };
    let straight =
        |length: f64| time(&rect((0.0, 0.0), (length + 1.0, 20.0)), &rect((length, 0.0), (length + 1.0, 20.0)));
    let short = straight(44.0)?;
    let long = straight(75.4)?;
    Ok((time("Rect((0, 0), (54, 20)), Rect((34, 0), (54, 31))", "Rect((34, 30), (54, 31))")? - short) / (long - short))
}

/// The density and the speed in the middle of a long, evenly filled corridor, before its ends are felt there.
fn speed_at(density: f64, options: &Options) -> Result<(f64, f64)> {
    let count = (density * 50.0 * 4.0) as usize;
    let fields = format!(
        "seconds: 14, floor: [Rect((0, 0), (200, 4))], flows: [(from: Rect((0, 0), (50, 4)), to: [Rect((199, 0), (200, 4))], count: {count})]"
    );
    let tracks = walk(&fields, options)?;
    let moves =
        (80..140).flat_map(|frame| tracks.iter().filter_map(move |track| track.at(frame).zip(track.at(frame + 1))));
    let speeds: Vec<f64> =
        moves.filter(|(from, _)| (22.0..34.0).contains(&from.x)).map(|(from, to)| (to.x - from.x) * FPS).collect();
    Ok((speeds.len() as f64 / 60.0 / 48.0, mean(speeds)))
}

fn weidmann(density: f64) -> f64 {
    (1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())).max(0.0)
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "With the default mind and profile, and the contact guard on. Intervals are over seeds. A test passes if every seed lies in its range; where the guideline gives none, the range is ours.",
    );
    let verdict = |passes: bool| if passes { "passes" } else { "FAILS" };
    let mut tests: Vec<Test> = TESTS.into_iter().chain(rimea_stairs::TESTS).collect();
    tests.sort_by_key(|(what, ..)| (what.find(':'), *what));
    for (what, range, measure) in tests {
        let values = study.each_seed(|seed| measure(&study.options.clone().seed(seed)))?;
        let wanted = if range.end - range.start < 0.2 && range.start > 0.0 {
            "all".into()
        } else {
            format!("{} to {}", range.start, range.end)
        };
        let outcome = format!("{wanted}: {}", verdict(values.iter().all(|value| range.contains(value))));
        findings.add(format!("test {what}"), values, outcome);
    }
    rimea_stairs::add_flows(study, &mut findings)?;
    let reference = (1..=54).map(|step| f64::from(step) / 10.0).map(|density| (density, weidmann(density)));
    let mut series = vec![("Weidmann", reference.collect())];
    for name in ["default", "design"] {
        let options = study.options.clone().profile(Profile::open(name)?);
        let mut curve = Vec::new();
        let mut worst = vec![0.0_f64; study.seeds as usize];
        for density in DENSITIES {
            let runs = study.each_seed(|seed| speed_at(density, &options.clone().seed(seed)))?;
            let point = *curve.push_mut((mean(runs.iter().map(|run| run.0)), mean(runs.iter().map(|run| run.1))));
            let what = format!("test 4, {name}: speed at {:.1} people/m², m/s", point.0);
            findings.add(what, runs.iter().map(|run| run.1), format!("Weidmann {:.2}", weidmann(point.0)));
            worst.iter_mut().zip(runs).for_each(|(worst, run)| *worst = worst.max((run.1 - weidmann(run.0)).abs()));
        }
        let outcome = format!("0 to {OFF_WEIDMANN}: {}", verdict(worst.iter().all(|miss| *miss < OFF_WEIDMANN)));
        findings.add(format!("test 4, {name}: the most that it is off Weidmann, m/s"), worst, outcome);
        series.push((name, curve));
    }
    plot::save(&study.figure("speed-density"), (800, 500), |page| {
        plot::lines(page, "Speed against density", ["people/m²", "m/s"], &series)
    })?;
    Ok(findings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walker_who_avoids_no_one_fails_the_corner_and_the_speeds() {
        let blind = Options::default().mind("direct");
        let clear = corner(&blind).unwrap();
        let (density, speed) = speed_at(2.0, &blind).unwrap();
        assert!(clear < 15.0 && speed > weidmann(density) + OFF_WEIDMANN, "{clear} clear, and {speed} m/s");
    }
}
