//! Figures 5.10, 5.11 and 5.13 of Trinh's thesis.

use bevy::math::{DVec2, Vec2};

use super::findings::{ABOVE_ZERO, BELOW_ZERO, Findings, differences};
use super::runs::tracks_among_obstacles;
use super::study::Study;
use crate::error::Result;
use crate::geometry::areas::length;
use crate::geometry::nearest_on_segment;
use crate::learn::Target;
use crate::learn::ppo::thesis_planner_task::judge_path;
use crate::measure::plot;
use crate::measure::statistics::mean;
use crate::minds::cognitive::stages::decide::Mode;
use crate::minds::readings::Thoughts;
use crate::minds::thesis::plan::{Corridor, THESIS_PLANNER};
use crate::policy::Network;
use crate::run::Simulation;
use crate::scene::coefficients::{Section, section};
use crate::scene::{Profile, Scene, USUAL_WIDTH};

/// The sets of Table 5.3, and the profiles that hold their κ1 to κ6.
const SETS: [(&str, &str); 3] = [
    ("default", "thesis-default"),
    ("shortest path", "thesis-shortest-path"),
    ("low avoidance", "thesis-low-avoidance"),
];
/// Each is a built-in scene, with `thesis-` before its name.
const SITUATIONS: [&str; 6] =
    ["no-obstacle", "low-danger", "high-danger", "moving-away", "coming-closer", "pedestrian"];

#[derive(Default)]
struct Planned {
    points: Vec<DVec2>,
    /// The point of conflict, and its radius.
    conflict: Option<(DVec2, f64)>,
}

impl Planned {
    /// The last plan that the first walker makes before it interacts, or draws level with the conflict.
    fn in_scene(scene: &Scene, planner: &Network, study: &Study) -> Result<Self> {
        let mut options = study.unguarded("thesis");
        options.policies = Some(options.load_policies()?.with(THESIS_PLANNER, planner.clone()));
        let mut simulation = Simulation::new(scene, &options)?;
        let mut planned = Self::default();
        while !simulation.is_finished() {
            let Some(thoughts) = simulation.readings().walker(1).as_ref().and_then(Thoughts::of) else { break };
            let conflict =
                thoughts.threats().next().map(|it| (scene.plan.global(it.threat.point), it.threat.radius.into()));
            match thoughts.path.filter(|_| thoughts.decision.must_plan) {
                Some(path) if planned.points.is_empty() || conflict.is_some() => {
                    planned = Self { points: path.points().map(|point| scene.plan.global(point)).collect(), conflict };
                }
                // A plan that already clears the conflict is not made again.
                _ => planned.conflict = planned.conflict.or(conflict),
            }
            if thoughts.decision.mode() == Mode::Interact {
                break;
            }
            // Someone whom the plan clears widely is never felt as a conflict. They count where they are passed.
            if let [own, other] = &simulation.walkers()[..]
                && own.position.y >= other.position.y
            {
                planned.conflict.get_or_insert((other.position, USUAL_WIDTH.into()));
                break;
            }
            simulation.step();
        }
        Ok(planned)
    }

    /// From the path to the edge of the conflict. With none it is not a number, which bears out no claim.
    fn room(&self) -> f64 {
        let Some((at, radius)) = self.conflict else { return f64::NAN };
        let nearest =
            self.points.windows(2).map(|pair| nearest_on_segment(at.as_vec2(), pair[0].as_vec2(), pair[1].as_vec2()));
        nearest.map(|point| point.as_dvec2().distance(at) - radius).fold(f64::MAX, f64::min)
    }

    fn detour(&self) -> f64 {
        let straight = self.points.first().zip(self.points.last()).map_or(0.0, |(start, end)| start.distance(*end));
        length(&self.points) - straight
    }
}

/// The per cent of plans that hit a dangerous obstacle which lies exactly on the straight line, up to so many metres from the middle.
fn hits_on_the_line(planner: &Network, metres: i8) -> f64 {
    let corridors = (-20 * metres..=20 * metres).flat_map(|notch| {
        let x = f32::from(notch) / 20.0;
        [-5.0, 0.0, 5.0].map(|y| Corridor {
            start_x: x,
            goal_x: x,
            obstacle: Some((Vec2::new(x, y), 1.0, 0.8)),
            scale: 1.0,
        })
    });
    mean(corridors.map(|corridor| {
        let mut row = Vec::new();
        corridor.observe(&mut row);
        100.0 * f64::from(judge_path(&corridor, &planner.evaluate(row)).1)
    }))
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "Each set trains a planner for each seed, and the intervals are over those. Paths are as planned, not as walked. Room is from the path to the edge of the obstacle, where that will be met.",
    );
    let scenes = SITUATIONS.iter().map(|name| Scene::open(format!("thesis-{name}"))).collect::<Result<Vec<_>>>()?;
    // By set, seed and situation.
    let mut plans: Vec<Vec<Vec<Planned>>> = Vec::new();
    for (name, profile) in SETS {
        let profile = Profile::open(profile)?;
        let planners = study.each_seed(|seed| {
            let mut course = study.setup(Target::ThesisPlanner, 6_000_000, seed);
            course.settings.coefficients =
                section(Section::Planner).map(|coefficient| (coefficient.get)(&profile)).collect();
            Ok(course.complete()?.0)
        })?;
        if plans.is_empty() {
            let what = format!("{name}: plans that hit a dangerous obstacle on their line, %");
            findings.claim(
                what,
                planners.iter().map(|planner| hits_on_the_line(planner, 4)),
                "few",
                f64::NEG_INFINITY..10.0,
            );
        }
        let in_all = |planner| scenes.iter().map(|scene| Planned::in_scene(scene, planner, study)).collect();
        plans.push(planners.iter().map(in_all).collect::<Result<_>>()?);
    }

    let room = |situation: usize| plans[0].iter().map(move |plans| plans[situation].room());
    let halfway = |planned: &Planned| planned.points.get(planned.points.len() / 2).map_or(f64::NAN, |point| -point.x);
    let left = plans[0].iter().map(|plans| halfway(&plans[0]));
    findings.claim("no-obstacle: left of the middle halfway, from 1 m right of it, m", left, "keeps left", ABOVE_ZERO);
    findings.claim("low-danger: room, m", room(1), "only almost avoids it", -0.5..0.5);
    for (situation, name) in SITUATIONS.iter().enumerate().skip(2) {
        findings.claim(format!("{name}: room, m"), room(situation), "avoids it", ABOVE_ZERO);
    }
    findings.claim("room at high danger less that at low, m", differences(room(2), room(1)), "much more", ABOVE_ZERO);
    let detours = |set: usize| plans[set].iter().map(|plans| mean(plans.iter().map(Planned::detour)));
    for (set, (name, _)) in SETS.iter().enumerate().skip(1) {
        let what = format!("{name}: mean detour less the default set's, m");
        findings.claim(what, differences(detours(set), detours(0)), "shorter", BELOW_ZERO);
    }

    let mut panels = Vec::new();
    for (situation, (name, scene)) in SITUATIONS.into_iter().zip(&scenes).enumerate() {
        let (tracks, obstacles) = tracks_among_obstacles(scene, &study.unguarded("social-force"))?;
        let planned = SETS.iter().zip(&plans).map(|((name, _), plans)| (*name, plans[0][situation].points.clone()));
        let walks = planned.chain([("social force, walked", tracks[0].points.clone())]).collect();
        let discs =
            obstacles[0].iter().copied().chain(plans[0][0][situation].conflict.into_iter().flat_map(|disc| [disc; 2]));
        panels.push((name, plot::Sketch { plan: scene.plan.clone(), walks, discs: discs.collect() }));
    }
    plot::sketches(&study.figure("paths"), (1800, 640), 6, &panels)?;
    Ok(findings)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::minds::weights::shipped;
    use crate::run::Options;

    #[test]
    fn the_shipped_planner_goes_round_what_is_on_its_line_and_further_round_danger() {
        let planner = shipped(THESIS_PLANNER).unwrap().actor(THESIS_PLANNER).unwrap();
        let study = Study { options: Options::default(), seeds: 1, effort: 1.0, folder: "".into(), name: "" };
        let room = |name| Planned::in_scene(&Scene::open(name).unwrap(), &planner, &study).unwrap().room();
        let hits = hits_on_the_line(&planner, 2);
        let low = room("thesis-low-danger");
        let high = room("thesis-high-danger");
        assert!(hits == 0.0 && high > 0.0 && high > low + 0.2, "{hits}% hit; {low} m and {high} m");
    }
}
