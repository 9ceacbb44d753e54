//! Vizzari and others' tests on unseen scenes, for the shipped walker and for each variant trained anew.

use std::ops::RangeInclusive;

use std::ops::Range;

use rayon::prelude::*;

use super::findings::{ABOVE_ZERO, BELOW_ZERO, Findings, differences};
use super::runs::tracks_in;
use super::study::Study;
use crate::error::Result;
use crate::learn::ppo::curriculum::{BUILT_IN, Curriculum, Lesson};
use crate::learn::ppo::rays_task::mean_reward;
use crate::learn::{Target, TrainingSetup};
use crate::measure::plot;
use crate::measure::recording::{FPS, Track};
use crate::measure::statistics::mean;
use crate::minds::rays::RAYS;
use crate::policy::{Policies, Variant};
use crate::random::fork;
use crate::scene::{Person, Scene};
use crate::sim::bodies::ARRIVAL_DISTANCE;

const RUNS: u64 = 50;
/// Those with no other people in them.
const EARLY_LESSONS: usize = 3;
const SETTING_OFF_FRAMES: usize = 30;
/// Shares of the preferred speed, through which a walk falls from above.
const SLOWDOWN: RangeInclusive<f64> = 0.7..=0.9;
const STOP: RangeInclusive<f64> = 0.1..=0.3;

fn lessons(setup: &mut TrainingSetup) -> &mut Vec<Lesson> {
    &mut setup.curriculum.as_mut().expect("the study gives it one").lessons
}

fn keep_last_lesson(setup: &mut TrainingSetup) {
    let lessons = lessons(setup);
    lessons.drain(..lessons.len() - 1);
}

fn drop_retraining(setup: &mut TrainingSetup) {
    lessons(setup).iter_mut().for_each(|lesson| lesson.retrain = false);
}

const VARIANTS: [(&str, fn(&mut TrainingSetup)); 7] = [
    ("baseline", |_| {}),
    ("no curriculum", keep_last_lesson),
    ("no retraining", drop_retraining),
    ("turns of 35°", |setup| setup.variant = Variant::Turn(35.0)),
    ("turns of 45°", |setup| setup.variant = Variant::Turn(45.0)),
    ("1 × 128 units", |setup| setup.settings.hidden = vec![128]),
    ("1 × 128, discrete", |setup| {
        setup.settings.hidden = vec![128];
        setup.variant = Variant::Discrete;
    }),
];

/// What is measured of one trained walker.
#[derive(Clone, Copy)]
enum Measure {
    Success,
    Speed,
    Slowdowns,
    Stops,
    RewardInBends,
    RewardAmongPeople,
    RewardInEarlyLessons,
}

/// In the order of [`Measure`].
const MEASURES: [&str; 7] = [
    "runs in which all arrive, %",
    "speed in the omega bends, % of the preferred",
    "slowdowns a walk in the omega bends",
    "stops a walk",
    "reward in the omega bends",
    "reward among people",
    "reward in the early lessons",
];

/// A variant, the one that it is set against, what is measured, what the paper found, and the difference that bears it out.
const CLAIMS: [(usize, usize, Measure, &str, Range<f64>); 9] = [
    (1, 0, Measure::Slowdowns, "slows down often", ABOVE_ZERO),
    (1, 0, Measure::Speed, "slower", BELOW_ZERO),
    (2, 0, Measure::RewardInEarlyLessons, "forgets them", BELOW_ZERO),
    (3, 0, Measure::RewardInBends, "lower", BELOW_ZERO),
    (3, 0, Measure::Slowdowns, "slows down needlessly", ABOVE_ZERO),
    (4, 0, Measure::RewardInBends, "lower", BELOW_ZERO),
    (4, 0, Measure::Slowdowns, "slows down at times", ABOVE_ZERO),
    (5, 0, Measure::RewardAmongPeople, "bad", BELOW_ZERO),
    (6, 5, Measure::RewardAmongPeople, "better", ABOVE_ZERO),
];

/// Each run's scene and walks.
fn try_out(study: &Study, test: &Lesson, policies: &Policies) -> Result<Vec<(Scene, Vec<Track>)>> {
    let mut options = study.unguarded("rays");
    options.policies = Some(policies.clone());
    let one = |run: u64| {
        let scene = test.scene(1, false, &mut fork(options.seed, "test", run))?;
        tracks_in(&scene, &options).map(|tracks| (scene, tracks))
    };
    (0..RUNS).into_par_iter().map(one).collect()
}

/// 100 if everyone in it arrived, and otherwise 0.
fn success((scene, tracks): &(Scene, Vec<Track>)) -> f64 {
    let is_there = |(person, track): (&Person, &Track)| {
        scene.plan.local(track.end()).distance(person.goal) <= ARRIVAL_DISTANCE + 1e-3
    };
    100.0 * f64::from(tracks.len() == scene.people.len() && scene.people.iter().zip(tracks).all(is_there))
}

/// Each walk's speeds as shares of the preferred one, once it has had time to turn and set off.
fn paces(runs: &[(Scene, Vec<Track>)]) -> Vec<Vec<f64>> {
    let walks = runs.iter().flat_map(|(scene, tracks)| scene.people.iter().zip(tracks));
    let pace = |(person, track): (&Person, &Track)| {
        let steps = track.points.windows(2).skip(SETTING_OFF_FRAMES);
        steps.map(|step| step[0].distance(step[1]) * FPS / f64::from(person.speed)).collect()
    };
    walks.map(pace).collect()
}

/// How often a walk's pace falls from above a band to below it.
fn falls(paces: &[f64], band: RangeInclusive<f64>) -> f64 {
    let levels: Vec<bool> = paces.iter().filter(|pace| !band.contains(pace)).map(|pace| pace < band.start()).collect();
    levels.windows(2).filter(|pair| pair == &[false, true]).count() as f64
}

/// Trains a variant, and gives its [`MEASURES`].
fn try_variant(study: &Study, curriculum: &Curriculum, change: fn(&mut TrainingSetup), seed: u64) -> Result<[f64; 7]> {
    let mut setup = study.setup(Target::Rays, 1_000_000, seed);
    setup.curriculum = Some(curriculum.clone());
    change(&mut setup);
    let variant = setup.variant;
    let actor = setup.complete()?.0;
    let mut policies = Policies::only(RAYS, &actor, 0.0);
    policies.variant = variant;
    let runs = curriculum.tests.iter().map(|test| try_out(study, test, &policies)).collect::<Result<Vec<_>>>()?;
    let in_bends = paces(&runs[0]);
    let runs = runs.concat();
    let reward = |lessons: &[Lesson]| mean_reward(lessons, &actor, variant).map(f64::from);
    Ok([
        mean(runs.iter().map(success)),
        100.0 * mean(in_bends.concat()),
        mean(in_bends.iter().map(|paces| falls(paces, SLOWDOWN))),
        mean(paces(&runs).iter().map(|paces| falls(paces, STOP))),
        reward(&curriculum.tests[..1])?,
        reward(&curriculum.tests[1..])?,
        reward(&curriculum.lessons[..EARLY_LESSONS])?,
    ])
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "The contact guard is off. Each scene is run 50 times. Each variant is trained for each seed, for the same number of decisions, and its intervals are over those seeds.",
    );
    let curriculum = Curriculum::parse(BUILT_IN)?;
    let mut panels = Vec::new();
    for test in &curriculum.tests {
        let runs = try_out(study, test, &study.options.load_policies()?)?;
        findings.add(format!("shipped, {}: runs in which all arrive, %", test.name), runs.iter().map(success), "");
        let way = |track: &Track| if track.end().y > track.start().y { "up" } else { "down" };
        let sketch = plot::Sketch::new(&runs[0].0.plan, runs.iter().flat_map(|(_, tracks)| tracks), way);
        panels.push((test.name.as_str(), sketch));
    }
    plot::sketches(&study.figure("tests"), (1500, 560), 3, &panels)?;

    let mut trials = Vec::new();
    for (name, change) in VARIANTS {
        let trials = trials.push_mut(study.each_seed(|seed| try_variant(study, &curriculum, change, seed))?);
        for (index, measure) in MEASURES.iter().enumerate() {
            findings.add(format!("{name}: {measure}"), trials.iter().map(|trial| trial[index]), "");
        }
    }
    let of = |variant: usize, measure: Measure| trials[variant].iter().map(move |trial| trial[measure as usize]);
    findings.claim(
        "baseline: unseen runs in which all arrive, %",
        of(0, Measure::Success),
        "generalises",
        90.0..f64::INFINITY,
    );
    let what = "no curriculum less baseline: stops a walk";
    findings.add(what, differences(of(1, Measure::Stops), of(0, Measure::Stops)), "");
    for (variant, other, measure, paper, holds) in CLAIMS {
        let what = format!("{} less {}: {}", VARIANTS[variant].0, VARIANTS[other].0, MEASURES[measure as usize]);
        findings.claim(what, differences(of(variant, measure), of(other, measure)), paper, holds);
    }
    Ok(findings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slowdown_counts_once_until_the_walker_is_up_to_speed_again() {
        let paces = [0.2, 1.0, 0.6, 0.8, 0.5, 0.95, 0.8, 1.0, 0.05, 0.2, 0.0];
        assert_eq!((falls(&paces, SLOWDOWN), falls(&paces, STOP)), (2.0, 1.0));
    }
}
