//! What keeps parts of a scene from running, and where.

use std::sync::Arc;

use bevy::math::Vec2;

use super::entrant::entrant;
use super::flows::FlowSource;
use crate::random::fork;
use crate::scene::{Flow, Journey, Scene};
use crate::sim::place::{Site, Terrain};

pub struct Problem {
    pub at: Vec2,
    pub text: String,
}

/// Takes out the people who could not walk, so that the rest still can.
pub fn set_aside(scene: &mut Scene) -> Vec<Problem> {
    let terrain = Terrain::of(scene);
    let site = Site(Arc::clone(&scene.fixtures));
    let source = |flow: Flow| FlowSource::new(flow, fork(0, "check", 0));
    let mut problems = Vec::new();
    for (index, exit) in site.exits.iter().enumerate().filter(|_| !scene.flows.is_empty()) {
        let journeys = vec![Journey { share: 1.0, via: Vec::new(), exit: Some(index) }];
        let bound_there = |flow: &Flow| source(Flow { journeys: journeys.clone(), ..flow.clone() });
        if scene.flows.iter().all(|flow| bound_there(flow).unreachable(&terrain, &site, &scene.populations).is_some()) {
            problems.push(Problem { at: exit.bounds.center(), text: format!("No one can reach {}", exit.name) });
        }
    }
    scene.flows.retain(|flow| {
        let source = source(flow.clone());
        let text = match source.unreachable(&terrain, &site, &scene.populations) {
            None => return true,
            Some(_) if source.has_nowhere_to_go(&site) => "These people need an exit".into(),
            Some((place, _)) => format!("Left out: no route leads from here to {place}"),
        };
        problems.push(Problem { at: flow.from.centre(), text });
        false
    });
    scene.people.retain(|person| {
        let can_walk = (0..scene.populations.len())
            .filter(|index| person.population.is_none_or(|own| own == *index))
            .all(|index| entrant(person, &terrain, scene.populations[index].build()).is_ok());
        problems.extend(
            (!can_walk).then(|| Problem { at: person.start, text: format!("Person {} has no route", person.id) }),
        );
        can_walk
    });
    problems
}
