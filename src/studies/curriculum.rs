//! Vizzari and others' tests on unseen scenes, for the shipped walker and for each variant trained anew.

use rayon::prelude::*;

use super::stage::{self, end, seconds};
use super::{Bench, Findings};
use crate::error::Result;
use crate::learn::curriculum::{BUILT_IN, Curriculum, Lesson};
use crate::learn::{Course, Target};
use crate::measure::plot;
use crate::measure::recording::Track;
use crate::minds::policies::{Policies, Variant};
use crate::minds::rays::RAYS;
use crate::random::fork;
use crate::scene::Scene;
use crate::sim::walker::ARRIVAL_DISTANCE;

const RUNS: u64 = 50;

fn lessons(course: &mut Course) -> &mut Vec<Lesson> {
    &mut course.curriculum.as_mut().expect("the study gives it one").lessons
}

/// A name, the change, and what the paper found.
const VARIANTS: [(&str, fn(&mut Course), &str); 7] = [
    ("baseline", |_| {}, "best"),
    (
        "no curriculum",
        |course| {
            let lessons = lessons(course);
            lessons.drain(..lessons.len() - 1);
        },
        "poor in bends",
    ),
    (
        "no retraining",
        |course| lessons(course).iter_mut().for_each(|lesson| lesson.retrain = false),
        "forgets early lessons",
    ),
    ("turns of 35°", |course| course.variant = Variant::Turn(35.0), "worse"),
    ("turns of 45°", |course| course.variant = Variant::Turn(45.0), "worse"),
    ("1 × 128 units", |course| course.settings.hidden = vec![128], "fails among people"),
    (
        "1 × 128, discrete",
        |course| (course.settings.hidden, course.variant) = (vec![128], Variant::Discrete),
        "close to the baseline",
    ),
];

/// Each run's scene and walks.
fn try_out(bench: &Bench, test: &Lesson, policies: &Policies) -> Result<Vec<(Scene, Vec<Track>)>> {
    let mut options = bench.unguarded("rays");
    options.policies = Some(policies.clone());
    let one = |run: u64| {
        let scene = test.scene(1, false, &mut fork(options.seed, "test", run))?;
        stage::tracks(&scene, &options).map(|tracks| (scene, tracks))
    };
    (0..RUNS).into_par_iter().map(one).collect()
}

/// 100 if everyone in it arrived, and otherwise 0.
fn success((scene, tracks): &(Scene, Vec<Track>)) -> f64 {
    let is_there = |(person, track): (&crate::scene::Person, &Track)| {
        scene.plan.local(end(track)).distance(person.goal) <= ARRIVAL_DISTANCE + 1e-3
    };
    100.0 * f64::from(tracks.len() == scene.people.len() && scene.people.iter().zip(tracks).all(is_there))
}

pub fn run(bench: &Bench) -> Result<Findings> {
    let mut findings = Findings::by(
        "The contact guard is off. Intervals are over 50 runs of each scene. Each variant is trained once, for the same number of decisions, so they do not show the luck of training.",
    );
    let curriculum = Curriculum::parse(BUILT_IN)?;
    let mut panels = Vec::new();
    for test in &curriculum.tests {
        let runs = try_out(bench, test, &bench.options.load_policies()?)?;
        findings.add(format!("shipped, {}: runs in which all arrive, %", test.name), runs.iter().map(success), "");
        let walks = runs
            .iter()
            .flat_map(|(_, tracks)| tracks)
            .map(|track| (if end(track).y > track.points[0].y { "up" } else { "down" }.into(), track.points.clone()));
        panels.push((
            test.name.as_str(),
            plot::Sketch { plan: Some(runs[0].0.plan.clone()), walks: walks.collect(), discs: Vec::new() },
        ));
    }
    plot::sketches(&bench.figure("tests"), (1500, 560), 3, &panels)?;

    for (name, change, claim) in VARIANTS {
        let mut course = bench.course(Target::Rays, 800_000, bench.options.seed);
        course.curriculum = Some(curriculum.clone());
        change(&mut course);
        // A discrete policy is a distribution over its choices, so it is still sampled from.
        let (variant, noise) =
            (course.variant, if course.variant == Variant::Discrete { course.settings.noise.1 } else { 0.0 });
        let mut policies = Policies::only(RAYS, &course.complete()?.0, noise);
        policies.variant = variant;
        let runs = curriculum.tests.iter().map(|test| try_out(bench, test, &policies)).collect::<Result<Vec<_>>>()?;
        let all = || runs.iter().flatten();
        let closeness = |(_, tracks): &(Scene, Vec<Track>)| {
            100.0
                * crate::measure::statistics::mean(
                    crate::measure::walks::crowding(tracks).concat().iter().map(|at| f64::from(at.spacing < 0.6)),
                )
        };
        findings.add(format!("{name}: runs in which all arrive, %"), all().map(success), claim);
        findings.add(
            format!("{name}: time in the omega bends, s"),
            runs[0].iter().map(|(_, tracks)| tracks.iter().map(seconds).fold(0.0, f64::max)),
            "",
        );
        findings.add(format!("{name}: time within 0.6 m of another, %"), all().map(closeness), "");
    }
    Ok(findings)
}
