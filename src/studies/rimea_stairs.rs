//! The verification tests of the RiMEA guideline that have stairs, and the IMO's flows on them.

use super::findings::Findings;
use super::runs::{scene_of, tracks_in};
use super::study::Study;
use crate::error::Result;
use crate::measure::recording::{FPS, Track};
use crate::run::Options;
use crate::scene::Profile;

/// What is measured, the range that passes, and how to measure it.
pub type Test = (&'static str, std::ops::Range<f64>, fn(&Options) -> Result<f64>);

pub const TESTS: [Test; 6] = [
    ("2: time up 10 m of stair, 12.5 s at the IMO's 0.8 m/s, s", 11.25..13.75, |options| alone(5.0, options)),
    ("3: time down 10 m of stair, 10 s at the IMO's 1.0 m/s, s", 9.0..11.0, |options| alone(-5.0, options)),
    ("8: time to empty three storeys at 0.67 m/s over that at 1.34", 1.1..2.2, three_storeys),
    ("13: time spent at the foot of a stair over that with no stair", 1.05..10.0, foot_of_the_stair),
    ("13: flow down a crowded stair over that up it", 1.0..1.5, |options| {
        Ok(flow(-5.0, options)? / flow(5.0, options)?)
    }),
    ("14: of 20, those who take the short way over the upper floor", 20.0..20.1, short_cut),
];
/// The rise of a stair, and the IMO's people a metre and a second.
const FLOWS: [(&str, f32, f64); 2] = [("up", 5.0, 0.88), ("down", -5.0, 1.1)];

fn walk(fields: &str, options: &Options) -> Result<Vec<Track>> {
    tracks_in(&scene_of(fields)?, options)
}

/// 10 m along its slope, 2 m wide, and from x = 0 on.
fn one_stair(rise: f32, people: &str) -> String {
    format!(
        r#"levels: [(name: "start", height: 0), (name: "end", height: {rise})],
        floor: [Rect((-14, -5), (0, 5)), On("end", Rect((8.66, -3), (14, 3)))], exits: [(name: "out", at: On("end", Rect((13, -3), (14, 3))))],
        stairs: [(name: "stair", from: "start", to: "end", width: 2, flights: [Straight((0, 0), (8.66, 0))])], {people}"#
    )
}

fn passes(track: &Track, x: f64) -> Option<f64> {
    track.points.iter().position(|point| point.x > x).map(|frame| (track.first_frame + frame as u64) as f64 / FPS)
}

fn alone(rise: f32, options: &Options) -> Result<f64> {
    let tracks = walk(&one_stair(rise, r#"people: [(from: (-5, 0), to: (12, 0), to_level: "end")]"#), options)?;
    Ok(passes(&tracks[0], 8.66).zip(passes(&tracks[0], 0.0)).map_or(f64::NAN, |(end, start)| end - start))
}

/// People a metre and a second at its middle, from the 30th of 200 to the 170th.
pub fn flow(rise: f32, options: &Options) -> Result<f64> {
    let tracks = walk(&one_stair(rise, "flows: [(from: Rect((-14, -5), (-1, 5)), count: 200)]"), options)?;
    let mut times: Vec<f64> = tracks.iter().filter_map(|track| passes(track, 4.33)).collect();
    times.sort_by(f64::total_cmp);
    Ok(times.get(169).map_or(0.0, |last| 140.0 / (last - times[29]) / 2.0))
}

fn three_storeys(options: &Options) -> Result<f64> {
    let time = |speed: f32| {
        let stair = |from: u8| {
            format!(
                r#"(name: "from {from}", from: "{from}", to: "{}", flights: [Straight((20, 4.3), (22.6, 4.3)), Straight((22.6, 5.7), (20, 5.7))])"#,
                from + 1
            )
        };
        let flows = [0, 1, 2]
            .map(|level| format!(r#"(from: On("{level}", Rect((2, 0), (18, 10))), count: 40, speed: ({speed}, 0))"#));
        let fields = format!(
            r#"levels: [(name: "0", height: 0), (name: "1", height: 3, like: "0"), (name: "2", height: 6, like: "0")],
            floor: [Rect((0, 0), (20, 10))], exits: [(name: "out", at: Rect((0, 4), (1, 6)))], stairs: [{}, {}], flows: [{}]"#,
            stair(0),
            stair(1),
            flows.join(", ")
        );
        walk(&fields, options).map(|tracks| tracks.iter().map(Track::last_frame).max().unwrap_or(0) as f64)
    };
    Ok(time(0.67)? / time(1.34)?)
}

/// 150 people leave a room by a corridor of 12 m by 2 m, which ends in a stair. This is the IMO's test 11 too.
/// The queue can fill the corridor, so the yardstick is the same place with level floor for the stair.
fn foot_of_the_stair(options: &Options) -> Result<f64> {
    const CROWD: &str = "flows: [(from: Rect((-22, -5), (-12.5, 5)), count: 150)]";
    const WITH_STAIR: &str = r#"levels: [(name: "room", height: 0), (name: "above", height: 1.5)],
        floor: [Rect((-22, -5), (-12, 5)), Rect((-12, -1), (0, 1)), On("above", Rect((2.6, -1), (6, 1)))],
        stairs: [(name: "stair", from: "room", to: "above", width: 2, flights: [Straight((0, 0), (2.6, 0))])],
        exits: [(name: "out", at: On("above", Rect((5, -1), (6, 1))))]"#;
    const LEVEL: &str = r#"floor: [Rect((-22, -5), (-12, 5)), Rect((-12, -1), (6, 1))],
        exits: [(name: "out", at: Rect((5, -1), (6, 1)))]"#;
    let steps_at_foot = |place: &str| -> Result<f64> {
        let tracks = walk(&format!("{place}, {CROWD}"), options)?;
        Ok(tracks.iter().flat_map(|track| &track.points).filter(|point| (-2.0..0.0).contains(&point.x)).count() as f64)
    };
    Ok(steps_at_foot(WITH_STAIR)? / steps_at_foot(LEVEL)?)
}

/// The ground floor leads the long way round.
fn short_cut(options: &Options) -> Result<f64> {
    let tracks = walk(
        r#"levels: [(name: "ground", height: 0), (name: "upper", height: 3)],
        floor: [Rect((-12, -3), (-7, 30)), Rect((7, -3), (12, 30)), Rect((-12, 27), (12, 30)), On("upper", Rect((-2, -2), (2, 2)))],
        stairs: [(name: "west", from: "ground", to: "upper", width: 2, flights: [Straight((-7, 0), (-2, 0))]),
            (name: "east", from: "ground", to: "upper", width: 2, flights: [Straight((7, 0), (2, 0))])],
        flows: [(from: Rect((-12, -3), (-8, 3)), to: [Rect((10, -2), (12, 2))], count: 20)]"#,
        options,
    )?;
    Ok(tracks.iter().filter(|track| track.heights.contains(&3.0) && track.end().x > 9.0).count() as f64)
}

pub fn add_flows(study: &Study, findings: &mut Findings) -> Result<()> {
    for (name, (way, rise, imo)) in ["default", "design"].into_iter().flat_map(|name| FLOWS.map(|flow| (name, flow))) {
        let options = study.options.clone().profile(Profile::open(name)?);
        let flows = study.each_seed(|seed| flow(rise, &options.clone().seed(seed)))?;
        let verdict = if flows.iter().all(|flow| (flow / imo - 1.0).abs() < 0.15) { "passes" } else { "FAILS" };
        let wanted = if name == "design" {
            format!("within 15% of the IMO's {imo}: {verdict}")
        } else {
            format!("the IMO assumes {imo}")
        };
        findings.add(format!("stair flow {way}, {name}: people/m/s"), flows, wanted);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tests_with_stairs_pass_and_the_design_profile_has_the_imo_s_flows() {
        for (what, range, measure) in TESTS {
            let value = measure(&Options::default()).unwrap();
            assert!(range.contains(&value), "{what}: {value}");
        }
        for (way, rise, imo) in FLOWS {
            let found = flow(rise, &Options::default().profile(Profile::open("design").unwrap())).unwrap();
            assert!((found / imo - 1.0).abs() < 0.15, "{way}: {found}");
        }
    }
}
