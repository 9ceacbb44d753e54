//! What one walker perceives and plans, for showing.

use bevy::ecs::system::RunSystemOnce;
use bevy::prelude::*;

use super::cognitive::situation::Situation;
use super::cognitive::stages::decide::{Decision, ModeTally, is_major};
use super::cognitive::stages::perceive::{Attention, Percept, Seen, SeenKind};
use super::cognitive::stages::plan::{Path, PathPlan};
use super::cognitive::stages::predict::{Forecast, Forecasts};
use super::cognitive::stages::risk::{Threat, Threats};
use super::cognitive::stages::situate::{Surroundings, Thinker};
use super::cognitive::trace::Trace;
use super::evolved::Evolved;
use super::rays::Rays;
use super::steering::Steering;
use super::theory_of_mind::TheoryOfMind;
use super::thesis::{self, Thesis};
use crate::sim::bodies::{Crowd, Member, ObstacleBody, Slot, Temperament, Walker};
use crate::sim::{Readings, Simulator, WalkerReading};

/// Of a walker whose mind has the cognitive stages.
pub struct Thoughts<'a> {
    pub decision: &'a Decision,
    pub path: Option<&'a Path>,
    /// In metres, and in degrees.
    pub sight_range: f32,
    pub field_of_view: f32,
    percept: &'a Percept,
    threats: &'a Threats,
    forecasts: &'a [Forecast],
    world: &'a World,
}

pub struct ThreatReading<'a> {
    pub threat: &'a Threat,
    /// An obstacle has none.
    pub walker_id: Option<u64>,
    pub forecast: Option<&'a Forecast>,
    pub is_major: bool,
}

impl<'a> Thoughts<'a> {
    pub fn of(walker: &WalkerReading<'a>) -> Option<Self> {
        let (world, entity) = walker.ecs_entity();
        let (decision, plan, attention, percept, threats, profile) = (world.entity(entity))
            .get_components::<(&Decision, &PathPlan, &Attention, &Percept, &Threats, &Temperament)>()
            .ok()?;
        // Not part of the query above, which fails for a component that the world has never had.
        let is_thesis = world.get::<Thesis>(entity).is_some();
        Some(Self {
            decision,
            path: plan.path.as_ref(),
            sight_range: attention.range,
            field_of_view: profile.field_of_view.min(if is_thesis { thesis::FIELD_OF_VIEW } else { 360.0 }),
            percept,
            threats,
            forecasts: world.resource::<Forecasts>().made_by(profile),
            world,
        })
    }

    /// Each body that it sees: as it was seen, as it is now, and as it is predicted.
    pub fn perceived(&self) -> impl Iterator<Item = (&'a Seen, &'a Member, Option<&'a Forecast>)> {
        self.percept.iter().filter_map(|seen| {
            let slot = self.world.get::<Slot>(seen.entity.get())?.0;
            Some((seen, self.world.resource::<Crowd>().members.get(slot)?, self.forecasts.get(slot)))
        })
    }

    /// The highest that it feels, from 0 to 1.
    pub fn risk(&self) -> f32 {
        self.threats.iter().map(|threat| threat.risk).fold(0.0, f32::max)
    }

    /// Where that is which it minds most: a moving obstacle that it sees or hears, or else a conflict.
    pub fn attends_to(&self) -> Option<Vec2> {
        let mut moving =
            self.percept.iter().filter(|seen| seen.kind == SeenKind::Obstacle && seen.expected.length() > 0.3);
        let nearing = moving.find(|seen| seen.offset.length() < 3.0 || seen.offset.dot(seen.expected) < 0.0);
        let vehicle = nearing.and_then(|seen| Some(self.world.get::<ObstacleBody>(seen.entity.get())?.position));
        vehicle.or(self.threats.iter().find(|threat| is_major(threat)).map(|threat| threat.position))
    }

    /// The most pressing first.
    pub fn threats(&self) -> impl Iterator<Item = ThreatReading<'a>> {
        self.threats.iter().map(|threat| ThreatReading {
            threat,
            walker_id: self.world.get::<Walker>(threat.entity).map(|walker| walker.id),
            forecast: self.world.get::<Slot>(threat.entity).and_then(|slot| self.forecasts.get(slot.0)),
            is_major: is_major(threat),
        })
    }
}

/// Of a walker whose mind has a sensor of its own.
pub enum Sensor<'a> {
    Rays(&'a Rays),
    Shell(&'a Evolved),
    Scan(&'a TheoryOfMind),
}

impl<'a> Sensor<'a> {
    /// With the way that it points.
    pub fn of(walker: &WalkerReading<'a>) -> Option<(Self, Vec2)> {
        let (world, entity) = walker.ecs_entity();
        let sensor = (world.get(entity).map(Self::Rays))
            .or(world.get(entity).map(Self::Shell))
            .or(world.get(entity).map(Self::Scan));
        sensor.zip(world.get::<Steering>(entity).map(|steering| steering.heading))
    }
}

/// Has one walker, or none, keep its decisions. Gives the situation of the one that it has made since the last call.
pub fn watch(simulator: &mut Simulator, id: Option<u64>) -> Option<Situation> {
    let watched = id.and_then(|id| simulator.readings().walker(id)).map(|walker| walker.ecs_entity().1);
    let world = simulator.ecs_world_mut();
    let traced: Vec<Entity> = world.query_filtered::<Entity, With<Trace>>().iter(world).collect();
    for entity in traced.into_iter().filter(|entity| Some(*entity) != watched) {
        world.entity_mut(entity).remove::<Trace>();
    }
    Some(world.entity_mut(watched?).entry::<Trace>().or_default().get_mut().0.take()?.situation)
}

/// The situation of a walker between two decisions, by what it last saw. It changes no later step.
pub fn glance(simulator: &mut Simulator, id: u64) -> Option<Situation> {
    let entity = simulator.readings().walker(id)?.ecs_entity().1;
    let world = simulator.ecs_world_mut();
    let with_present_slot = |seen: &Seen| Some(Seen { slot: world.get::<Slot>(seen.entity.get())?.0 as u32, ..*seen });
    let present: Vec<Seen> = world.get::<Percept>(entity)?.iter().filter_map(with_present_slot).collect();
    let as_seen = std::mem::replace(&mut world.get_mut::<Percept>(entity)?.0, present);
    let situation = world.run_system_once(move |around: Surroundings, mut thinkers: Query<Thinker>| {
        thinkers.get_mut(entity).ok().map(|thinker| thinker.survey(thinker.profile.0, &around).0)
    });
    world.get_mut::<Percept>(entity)?.0 = as_seen;
    situation.ok()?
}

/// The shares of the cognitive walkers' decisions, by mode.
pub fn mode_shares(readings: Readings) -> Option<[f64; 3]> {
    let counts = readings.ecs_world().get_resource::<ModeTally>()?.0;
    Some(counts.map(|count| count as f64 / counts.iter().sum::<u64>().max(1) as f64))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Scene, Simulation};

    #[test]
    fn a_glance_at_any_step_tells_a_situation_and_changes_no_walk() {
        let [watched, left_alone] = [true, false].map(|glances| {
            let mut simulation = Simulation::new(&Scene::open("plaza").unwrap(), &Options::default()).unwrap();
            for step in 0..200 {
                let walkers = simulation.walkers();
                let id = walkers[step % walkers.len()].id;
                assert!(!glances || glance(&mut simulation.simulator, id).is_some());
                simulation.step();
            }
            simulation.walkers()
        });
        assert!(watched == left_alone);
    }

    #[test]
    fn a_walker_shows_the_thoughts_or_the_sensor_that_its_mind_has() {
        let shown = crate::minds::NAMES.map(|mind| {
            let simulation = Simulation::new(&Scene::open("door").unwrap(), &Options::default().mind(mind)).unwrap();
            let walker = simulation.readings().walkers()[0];
            (mind, Thoughts::of(&walker).is_some(), Sensor::of(&walker).is_some())
        });
        for (mind, has_thoughts, has_sensor) in shown {
            assert_eq!(has_thoughts, ["cognitive", "thesis", "time-gap"].contains(&mind), "{mind}");
            assert_eq!(has_sensor, ["rays", "evolved", "theory-of-mind"].contains(&mind), "{mind}");
        }
    }
}
