//! Shimada and others' two cases of training, each then walked five against five.

use super::findings::{BELOW_ZERO, Findings, differences};
use super::runs::tracks_in;
use super::study::Study;
use crate::error::Result;
use crate::learn::evolution::scenes::Scenario;
use crate::learn::{Report, Target};
use crate::measure::plot;
use crate::measure::recording::Track;
use crate::minds::evolved::EVOLVED;
use crate::policy::Policies;

fn is_eastbound(track: &Track) -> bool {
    track.start().x < 5.0
}

/// From 0, if passings are to the left as often as to the right, to 1, if all are to one side.
fn one_sidedness(tracks: &[Track]) -> Option<f64> {
    let (eastbound, westbound): (Vec<_>, Vec<_>) = tracks.iter().partition(|track| is_eastbound(track));
    let pairs = eastbound.iter().flat_map(|east| westbound.iter().map(move |west| (east, west)));
    let passings = pairs.filter_map(|(east, west)| east.points.iter().zip(&west.points).find(|(a, b)| a.x > b.x));
    let sides: Vec<f64> = passings.map(|(east, west)| (east.y - west.y).signum()).collect();
    (!sides.is_empty()).then(|| sides.iter().sum::<f64>().abs() / sides.len() as f64)
}

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by(
        "The contact guard is off; the walkers' own rule stops those who would collide. Intervals are over seeds of evolution. Cost is seconds plus five for a collision, for each learner; 9.5 is the least possible. One-sidedness runs from 0 to 1.",
    );
    let crowd = Scenario::FiveAgainstFive.scene()?;
    let mut panels = Vec::new();
    for (name, scenario, learners) in [("case 1", Scenario::Alone, 5.0), ("case 2", Scenario::FiveAgainstFive, 10.0)] {
        let trials = study.each_seed(|seed| {
            let mut course = study.setup(Target::Evolved, 6_000_000, seed);
            course.scenario = scenario;
            let (network, reports) = course.complete()?;
            let mut options = study.unguarded("evolved");
            options.policies = Some(Policies::only(EVOLVED, &network, 0.0));
            Ok((reports, tracks_in(&crowd, &options)?))
        })?;
        let (logs, runs): (Vec<Vec<Report>>, Vec<Vec<Track>>) = trials.into_iter().unzip();
        let cost = |report: Option<&Report>| Some(-f64::from(report?.reward) / learners);
        let has_arrived = |track: &&Track| (track.end().x - track.start().x).abs() > 9.4;
        let arrivals = runs.iter().map(|tracks| tracks.iter().filter(has_arrived).count() as f64);
        let sides = runs.iter().filter_map(|tracks| one_sidedness(tracks));
        let first = logs.iter().filter_map(|log| cost(log.first()));
        let last = logs.iter().filter_map(|log| cost(log.last()));
        findings.add(format!("{name}: cost at the end"), last.clone(), "");
        findings.claim(
            format!("{name}: that less the cost after ten generations"),
            differences(last, first),
            "converges",
            BELOW_ZERO,
        );
        findings.claim(format!("{name}, five against five: arrive"), arrivals, "they arrive", 9.0..f64::INFINITY);
        let what = format!("{name}, five against five: one-sidedness");
        match scenario {
            Scenario::Alone => findings.add(what, sides, ""),
            _ => findings.claim(what, sides, "keeps to one side", 0.5..f64::INFINITY),
        }
        let way = |track: &Track| if is_eastbound(track) { "eastward" } else { "westward" };
        panels.extend(runs.iter().take(3).map(|tracks| (name, plot::Sketch::new(&crowd.plan, tracks, way))));
    }
    plot::sketches(&study.figure("walks"), (1650, 600), panels.len() / 2, &panels)?;
    Ok(findings)
}
