//! Adachi and Aihara's lone walks, and their one-way flow against p.

use rand::RngExt;

use super::findings::{ABOVE_ZERO, BELOW_ZERO, Findings, differences};
use super::runs::{gaps, scene_of, seconds, tracks_among_obstacles, tracks_in};
use super::study::Study;
use crate::error::Result;
use crate::geometry::areas::length;
use crate::measure::plot;
use crate::measure::recording::Track;
use crate::measure::statistics::{mean, sorted};
use crate::policy::Variant;
use crate::random::fork;
use crate::scene::{Profile, Scene};

const TOUCHING: f64 = 0.4;
const SHARES: [f32; 8] = [0.0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0];
/// Which of those is the middle of the paper's best range.
const MIDDLE: usize = 3;
const MEASURES: [&str; 2] = ["speed, m/s", "pairs that touch, %"];

/// Fifty people who all start at one point of a road 5 m wide, and walk along it for 50 s.
fn road(seed: u64) -> Result<Scene> {
    let stream = &mut fork(seed, "speeds", 0);
    let person = |_| format!("(from: (0, 2.5), to: (999, 2.5), speed: {}),", stream.random_range(1.15..1.55));
    let people: String = (0..50).map(person).collect();
    let mut scene = scene_of(&format!("seconds: 50, floor: [Rect((-3, 0), (1000, 5))], people: [{people}]"))?;
    scene.people.iter_mut().for_each(|person| person.needs_no_room = true);
    Ok(scene)
}

/// Over all time steps: the mean speed along the road, and the share of pairs that touch, in per cent.
fn flow(tracks: &[Track]) -> [f64; 2] {
    let speeds = tracks.iter().map(|track| (track.end().x - track.start().x) / seconds(track));
    let pairs = tracks.iter().enumerate().flat_map(|(index, a)| tracks[..index].iter().map(move |b| (a, b)));
    let touches =
        pairs.flat_map(|(a, b)| a.points.iter().zip(&b.points)).map(|(a, b)| f64::from(a.distance(*b) < TOUCHING));
    [mean(speeds), 100.0 * mean(touches)]
}

/// The p that gives up least, counting speed and collisions alike, each as a share of its range over all p.
fn best_share(flows: &[[f64; 2]]) -> f64 {
    let scaled = |flow: &[f64; 2], measure: usize| {
        let all = sorted(flows.iter().map(|flow| flow[measure]));
        (flow[measure] - all[0]) / (all[all.len() - 1] - all[0])
    };
    let losses = SHARES.iter().zip(flows).map(|(share, flow)| (scaled(flow, 1) - scaled(flow, 0), *share));
    losses.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, share)| share.into())
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "The contact guard is off, and people touch at 0.4 m. The flow's intervals are over seeds, and those of the lone walks, at p = 0, over 100 walks.",
    );
    let with =
        |going_share: f32| study.unguarded("theory-of-mind").profile(Profile { going_share, ..Profile::default() });
    let mut panels = Vec::new();
    for (name, standing) in [("alone", ""), ("past a standing person", "(at: (4, 1.5), radius: 0.2, danger: 0)")] {
        let scene = scene_of(&format!(
            "floor: [Rect((-1, 0), (9, 3))], obstacles: [{standing}],
            flows: [(from: Circle((0, 1.5), 0.01), to: [Circle((8.4, 1.5), 0.01)], count: 100, per_second: 0.03, speed: (1.35, 0.1))]"
        ))?;
        let (tracks, obstacles) = tracks_among_obstacles(&scene, &with(0.0))?;
        findings.add(format!("{name}: path, m"), tracks.iter().map(|track| length(&track.points)), "");
        if !standing.is_empty() {
            let nearest = tracks.iter().map(|track| gaps(track, &obstacles).fold(f64::MAX, f64::min) + 0.2);
            findings.claim(
                format!("{name}: nearest, centre to centre, m"),
                nearest,
                "they go round",
                TOUCHING..f64::INFINITY,
            );
        }
        let walks = plot::Sketch::new(&scene.plan, &tracks, |_| "100 walks");
        panels.push((name, plot::Sketch { discs: obstacles[0].clone(), ..walks }));
    }
    plot::sketches(&study.figure("walks"), (1400, 340), 2, &panels)?;

    let mut curves = [Vec::new(), Vec::new()];
    for (name, variant) in [("level drawn at each scan", Variant::Published), ("level drawn once", Variant::FixedLevel)]
    {
        let runs = study.each_seed(|seed| {
            let walk = |share: &f32| {
                let mut options = with(*share).seed(seed);
                options.policies.get_or_insert_default().variant = variant;
                Ok(flow(&tracks_in(&road(seed)?, &options)?))
            };
            SHARES.iter().map(walk).collect::<Result<Vec<_>>>()
        })?;
        let of = |share: usize, measure: usize| runs.iter().map(move |flows| flows[share][measure]);
        for (measure, what) in MEASURES.into_iter().enumerate() {
            for (index, share) in SHARES.iter().enumerate() {
                findings.add(format!("{name}, p = {share}: {what}"), of(index, measure), "");
            }
            let points = SHARES.iter().enumerate().map(|(index, share)| ((*share).into(), mean(of(index, measure))));
            curves[measure].push((name, points.collect()));
        }
        for (end, measure, paper, holds) in [(0, 0, "slower", BELOW_ZERO), (SHARES.len() - 1, 1, "more", ABOVE_ZERO)] {
            let what = format!("{name}, p = {} less p = {}: {}", SHARES[end], SHARES[MIDDLE], MEASURES[measure]);
            findings.claim(what, differences(of(end, measure), of(MIDDLE, measure)), paper, holds);
        }
        findings.claim(
            format!("{name}: the best p"),
            runs.iter().map(|flows| best_share(flows)),
            "0.2 to 0.5",
            0.199..0.501,
        );
    }
    plot::save(&study.figure("flow"), (1200, 420), |page| {
        let panels = page.split_evenly((1, 2));
        plot::lines(&panels[0], "Speed along the road", ["p", "m/s"], &curves[0])?;
        plot::lines(&panels[1], "Collisions", ["p", "% of pairs"], &curves[1])
    })?;
    Ok(findings)
}
