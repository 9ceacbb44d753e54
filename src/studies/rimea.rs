//! The verification tests of the RiMEA guideline, edition 4.1.1. Those with stairs have a file of their own.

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

const TESTS: [Test; 13] = [
    ("1: time for 40 m at 1.33 m/s, s", 26.0..34.0, corridor),
    ("5: worst error in a reaction time, s", 0.0..0.5, reaction),
    ("6: of 20, those who round the corner and touch nothing", 20.0..20.1, corner),
    ("7: error in the mean or the spread of the speeds that are drawn, m/s", 0.0..0.04, speeds),
    ("9: time with two exits over time with four", 1.6..2.4, four_exits),
    ("10: of 23, those who take their assigned exit", 23.0..23.1, assigned_exits),
    ("11: share who take the further exit, %", 1.0..45.0, further_exit),
    ("12a: time with the goal 10 m beyond a bottleneck over that with it just there", 1.0..1.5, |options| {
        Ok(bottleneck(1.0, 0.2, 10.0, options)? / bottleneck(1.0, 0.2, 0.0, options)?)
    }),
    ("12b: time through a bottleneck 5 m long over that through one of 0.2 m", 1.0..1.5, |options| {
        Ok(bottleneck(1.0, 5.0, 2.0, options)? / bottleneck(1.0, 0.2, 2.0, options)?)
    }),
    ("12d: time through a bottleneck 0.8 m wide over that through one of 1.2 m", 1.1..2.0, |options| {
        Ok(bottleneck(0.8, 0.2, 2.0, options)? / bottleneck(1.2, 0.2, 2.0, options)?)
    }),
    ("16: the most that speed in single file is off that of people, m/s", 0.0..0.15, single_file),
    ("12c: queue at the second bottleneck over that at the first", 0.0..0.1, two_bottlenecks),
    ("15: where the corner's time lies, from the short way (0) to the long (1)", 0.0..1.0, corner_time),
];
const DENSITIES: [f64; 7] = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
/// From head to head in metres, and the speed of real people there in m/s.
const SINGLE_FILE: [(f64, f64); 3] = [(1.87, 0.96), (0.94, 0.64), (0.62, 0.33)];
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

/// Far apart, 500 people walk at speeds that are drawn from Weidmann's distribution.
fn speeds(options: &Options) -> Result<f64> {
    const MEAN: f64 = 1.34;
    const DEVIATION: f64 = 0.26;
    let fields = format!(
        r#"floor: [Rect((0, 0), (32, 3000))], exits: [(name: "end", at: Rect((31, 0), (32, 3000)))],
        flows: [(from: Rect((0, 0), (2, 3000)), count: 500, speed: (kind: Normal, mean: {MEAN}, sd: {DEVIATION}, least: 0.5))]"#
    );
    let walked: Vec<f64> =
        walk(&fields, options)?.iter().map(|track| mean(walks::speeds(&track.points[30..]))).collect();
    let centre = mean(walked.iter().copied());
    let spread = mean(walked.iter().map(|speed| (speed - centre).powi(2))).sqrt();
    Ok((centre - MEAN).abs().max((spread - DEVIATION).abs()))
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

/// The time that 150 people take from a room of 10 m by 10 m, to a goal so far beyond its one way out.
fn bottleneck(width: f64, length: f64, beyond: f64, options: &Options) -> Result<f64> {
    let neck = rect((0.0, -width / 2.0), (length, width / 2.0));
    let outside = rect((length, -5.0), (length + 12.0, 5.0));
    let goal = rect((length + beyond, -5.0), (length + beyond + 1.0, 5.0));
    let fields = format!(
        r#"floor: [Rect((-10, -5), (0, 5)), {neck}, {outside}], exits: [(name: "goal", at: {goal})], flows: [(from: Rect((-10, -5), (-5, 5)), count: 150)]"#
    );
    Ok(last_out(&walk(&fields, options)?))
}

/// In the middle of a line that fills a corridor one body wide, before its ends are felt there.
fn single_file(options: &Options) -> Result<f64> {
    const PEOPLE: u32 = 300;
    let miss = |(spacing, real): (f64, f64)| {
        let end = spacing * f64::from(PEOPLE) + 60.0;
        let people: String =
            (0..PEOPLE).map(|index| format!("(from: ({}, 0), to: ({end}, 0)),", spacing * f64::from(index))).collect();
        let tracks = walk(
            &format!("seconds: 40, floor: [Rect((-1, -0.25), ({}, 0.25))], people: [{people}]", end + 1.0),
            options,
        )?;
        let speeds = tracks[100..150].iter().flat_map(|track| walks::speeds(&track.points[100..]));
        Ok((mean(speeds) - real).abs())
    };
    SINGLE_FILE.into_iter().try_fold(0.0, |worst: f64, point| miss(point).map(|miss| worst.max(miss)))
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

/// The density and the speed in the middle of an evenly filled corridor, over 60 s after the first 10.
/// The guideline's is 1,000 m by 10 m. Ours is only as long as it takes for its ends not to be felt there.
fn speed_at(density: f64, options: &Options) -> Result<(f64, f64)> {
    const LENGTH: f64 = 280.0;
    const WIDTH: f64 = 4.0;
    const MEASURED: std::ops::Range<f64> = 120.0..132.0;
    const FRAMES: std::ops::Range<u64> = 100..700;
    let count = (density * LENGTH * WIDTH) as usize;
    let fields = format!(
        r#"seconds: 70, floor: [Rect((0, 0), (420, {WIDTH}))], exits: [(name: "end", at: Rect((419, 0), (420, {WIDTH})))],
        flows: [(from: Rect((0, 0), ({LENGTH}, {WIDTH})), count: {count})]"#
    );
    let tracks = walk(&fields, options)?;
    let moves = tracks.iter().flat_map(|track| FRAMES.filter_map(|frame| track.at(frame).zip(track.at(frame + 1))));
    let speeds: Vec<f64> =
        moves.filter(|(from, _)| MEASURED.contains(&from.x)).map(|(from, to)| (to.x - from.x) * FPS).collect();
    let area = (MEASURED.end - MEASURED.start) * WIDTH;
    Ok((speeds.len() as f64 / FRAMES.count() as f64 / area, mean(speeds)))
}

fn weidmann(density: f64) -> f64 {
    (1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())).max(0.0)
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "RiMEA 4.1.1, with the default mind and profile, and the contact guard on. Intervals are over seeds. A test passes if every seed lies in its range; where the guideline gives none, the range is ours.",
    );
    let verdict = |passes: bool| if passes { "passes" } else { "FAILS" };
    let mut tests: Vec<Test> = TESTS.into_iter().chain(rimea_stairs::TESTS).collect();
    tests.sort_by_key(|(what, ..)| (what.find(|letter: char| !letter.is_ascii_digit()), *what));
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
