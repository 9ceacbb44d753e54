//! Table 6.1 and Figures 6.4 and 6.13 of Trinh's thesis, and what it says of prediction.

use super::episodes::{Outcome, PREFERRED_SPEED, Traffic, episodes, outcomes};
use super::findings::{ABOVE_ZERO, BELOW_ZERO, Findings, differences, within_a_tenth_of};
use super::runs::tracks_among_obstacles;
use super::study::Study;
use crate::error::Result;
use crate::learn::{Report, Target};
use crate::measure::plot;
use crate::measure::statistics::mean;
use crate::policy::Variant;
use crate::run::Options;
use crate::scene::coefficients::Prediction;
use crate::scene::{Profile, Scene};

type Measure = (&'static str, fn(&Outcome) -> f64);
const PATH: Measure = ("path, m", |outcome| outcome.metres);
const TIME: Measure = ("time, s", |outcome| outcome.seconds);
const COLLISION: Measure = ("in collision, s", |outcome| outcome.collision_seconds);
const PACE: Measure = ("speed over the preferred one", |outcome| outcome.metres / outcome.seconds / PREFERRED_SPEED);
const BEHIND: Measure = ("passes behind, %", |outcome| 100.0 * f64::from(outcome.passes_behind));
/// A mind, how near to its goal it counts as there, and its row of the table. `direct` stands for the navigation mesh.
const MINDS: [(&str, f64, Option<[f64; 3]>); 4] = [
    ("thesis", 0.5, Some([5.134, 4.142, 1.182])),
    ("social-force", 1.0, Some([5.608, 4.965, 0.291])),
    ("direct", 1.0, Some([4.987, 3.881, 1.267])),
    ("cognitive", 1.0, None),
];
/// Each is a built-in scene, with `thesis-` before its name.
const ENCOUNTERS: [&str; 6] = ["head-on", "crossing", "stopping", "weaving", "turning", "hesitant"];

fn less(first: &[Outcome], second: &[Outcome], (_, measure): Measure) -> Vec<f64> {
    differences(first.iter().map(measure), second.iter().map(measure))
}

/// The thesis judges its interaction policy with no planner.
fn options(study: &Study, mind: &str) -> Options {
    let mut options = study.unguarded(mind);
    options.planner = mind != "thesis";
    options
}

fn table(study: &Study, findings: &mut Findings) -> Result<()> {
    let scene = episodes(Traffic::Oncoming, study.options.seed)?;
    let mut rows = Vec::new();
    for (mind, arrival, published) in MINDS {
        let row = rows.push_mut(outcomes(&scene, options(study, mind), arrival)?);
        for (column, (name, measure)) in [PATH, TIME, COLLISION].into_iter().enumerate() {
            let what = format!("{mind}: {name}");
            let values = row.iter().map(measure);
            match published {
                Some(figures) => findings.claim(what, values, figures[column], within_a_tenth_of(figures[column])),
                None => findings.add(what, values, ""),
            }
        }
    }
    findings.claim(format!("thesis: {}", PACE.0), rows[0].iter().map(PACE.1), "keeps to it", 0.9..1.1);
    for ((mind, _, published), row) in MINDS.into_iter().zip(&rows).skip(1) {
        for (column, measure) in [PATH, TIME, COLLISION].into_iter().enumerate() {
            let Some((own, learned)) = published.zip(MINDS[0].2) else {
                findings.add(format!("{mind} less social-force: {}", measure.0), less(row, &rows[1], measure), "");
                continue;
            };
            let lead = own[column] - learned[column];
            let what = format!("{mind} less thesis: {}", measure.0);
            let sign = if lead > 0.0 { ABOVE_ZERO } else { BELOW_ZERO };
            findings.claim(what, less(row, &rows[0], measure), format!("{lead:.2}"), sign);
        }
    }
    Ok(())
}

fn prediction(study: &Study, findings: &mut Findings) -> Result<()> {
    let [crossing, erratic] =
        [Traffic::Crossing, Traffic::Erratic].map(|traffic| episodes(traffic, study.options.seed));
    let crossing = crossing?;
    let erratic = erratic?;
    let walk = |scene: &Scene, prediction: Prediction| {
        outcomes(scene, options(study, "thesis").profile(Profile { prediction, ..Profile::default() }), MINDS[0].1)
    };
    let [off, straight, cognitive] =
        [Prediction::Off, Prediction::Straight, Prediction::Cognitive].map(|mode| walk(&crossing, mode));
    let off = off?;
    let straight = straight?;
    let cognitive = cognitive?;
    for (mode, row) in [("no", &off), ("straight", &straight), ("cognitive", &cognitive)] {
        for (name, measure) in [BEHIND, COLLISION] {
            findings.add(format!("crossing obstacle, {mode} prediction: {name}"), row.iter().map(measure), "");
        }
    }
    let what = format!("crossing obstacle, cognitive less no prediction: {}", BEHIND.0);
    findings.claim(what, less(&cognitive, &off, BEHIND), "more often", ABOVE_ZERO);
    let blind = walk(&erratic, Prediction::Off)?;
    let wary = walk(&erratic, Prediction::Cognitive)?;
    let what = format!("erratic obstacle, cognitive less no prediction: {}", PACE.0);
    findings.claim(what, less(&wary, &blind, PACE), "hesitates", BELOW_ZERO);
    Ok(())
}

fn observations(study: &Study, findings: &mut Findings) -> Result<()> {
    let train = |variant: Variant| {
        study.each_seed(|seed| {
            let mut course = study.setup(Target::ThesisInteraction, 2_000_000, seed);
            course.variant = variant;
            Ok(course.complete()?.1)
        })
    };
    let runs = [("polar", train(Variant::Published)?), ("Cartesian", train(Variant::Cartesian)?)];
    let exams = |reports: &[Report]| -> Vec<(f64, f64)> {
        reports.iter().filter_map(|report| Some((report.decisions as f64 / 1e6, report.score?.into()))).collect()
    };
    let last = |side: usize| runs[side].1.iter().filter_map(|reports| Some(exams(reports).last()?.1));
    let throughout = |side: usize| runs[side].1.iter().map(|reports| mean(exams(reports).iter().map(|exam| exam.1)));
    for (side, (name, _)) in runs.iter().enumerate() {
        findings.add(format!("{name}: reward of an episode"), last(side), "");
    }
    findings.claim("polar less Cartesian: reward at the end", differences(last(0), last(1)), "higher", ABOVE_ZERO);
    let what = "polar less Cartesian: mean reward over the training";
    findings.claim(what, differences(throughout(0), throughout(1)), "converges sooner", ABOVE_ZERO);
    let curves =
        runs.each_ref().map(|(name, runs)| (*name, exams(&runs[0]).iter().map(|(x, y)| (*x, y.max(0.0))).collect()));
    plot::save(&study.figure("observations"), (800, 500), |page| {
        plot::lines(page, "Learning to interact", ["million decisions", "reward of an episode, if above 0"], &curves)
    })
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "The contact guard is off. Every mind walks the same 121 episodes, over which the intervals are. In collision is within √2 m of the obstacle's centre; `thesis` arrives within 0.5 m, and the others within 1 m. The observations are compared over training seeds.",
    );
    table(study, &mut findings)?;
    prediction(study, &mut findings)?;
    observations(study, &mut findings)?;
    let mut panels = Vec::new();
    for name in ENCOUNTERS {
        let scene = Scene::open(format!("thesis-{name}"))?;
        let mut sketch = plot::Sketch { plan: scene.plan.clone(), walks: Vec::new(), discs: Vec::new() };
        for (mind, ..) in MINDS {
            let (tracks, obstacles) = tracks_among_obstacles(&scene, &options(study, mind))?;
            sketch.walks.push((mind, tracks[0].points.clone()));
            sketch.discs = obstacles.iter().step_by(5).flatten().copied().collect();
        }
        panels.push((name, sketch));
    }
    plot::sketches(&study.figure("encounters"), (1500, 860), 3, &panels)?;
    Ok(findings)
}
