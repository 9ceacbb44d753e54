//! Calling a lift, and being done with it.

use bevy::prelude::*;

use super::car::PATIENCE_STEPS;
use super::rider::Rider;
use super::room::distance_to_car;
use crate::sim::bodies::Cause;
use crate::sim::clock::Clock;
use crate::sim::passages::passing::{Hold, RideStage, Riding};
use crate::sim::place::{Across, PassageKind, Terrain, Threshold};

/// People call a lift from this far before the line at which they wait for it, in metres.
const CALLING_RANGE: f32 = 2.5;
/// A rider is out once it is this far from the car, in metres.
const CLEAR_OF_CAR: f32 = 0.8;

/// Keeps each walker's dealings with lifts up to date with its route.
pub fn call(clock: Res<Clock>, terrain: Res<Terrain>, mut walkers: Query<Rider>) {
    for mut one in walkers.iter_mut().filter(|one| one.route.ride.is_some() || one.passing.riding.is_some()) {
        let here = one.body.position;
        if let Some(Riding { ride, stage, since_step }) = one.passing.riding {
            let landings = &terrain.fixtures.lifts[ride.lift].landings;
            let is_over = match stage {
                RideStage::Alighting => {
                    distance_to_car(&landings[ride.to], here) > CLEAR_OF_CAR || clock.step > since_step + PATIENCE_STEPS
                }
                _ => {
                    !one.route.is_paused
                        && one.route.ride.is_none_or(|own| (own.lift, own.from) != (ride.lift, ride.from))
                }
            };
            if is_over {
                one.passing.riding = None;
            } else if matches!(stage, RideStage::Boarding(_))
                && !one.route.is_paused
                && landings[ride.from].zone.contains(here)
            {
                one.route.pause();
            }
            one.passing.is_called |= !is_over && stage != RideStage::Calling && !one.route.is_paused;
        }
        let Some(ride) = one.route.ride.filter(|_| one.passing.boarding_spot().is_none()) else { continue };
        let is_landing = |kind: &PassageKind| matches!(*kind, PassageKind::Landing { lift, landing, .. } if (lift, landing) == (ride.lift, ride.from));
        if one.passing.hold.is_none() && one.walker.waiting.is_none_or(|wait| wait.cause != Cause::Reacting) {
            // It is in the car's place already, and waits there.
            let passage = terrain.passages.iter().position(|passage| is_landing(&passage.kind));
            let line = Threshold { ends: [here; 2], across: Across::Neck };
            let has_line = one.route.passages_ahead(&terrain).any(|(number, _)| Some(number) == passage);
            one.passing.hold = (!has_line).then_some(Hold { line, leeway: 0.0, beyond: one.route.remaining, passage });
        }
        let is_waiting = one.walker.waiting.is_some_and(|wait| wait.cause == Cause::Passage);
        let is_there = one.passing.hold.is_some_and(|hold| {
            hold.passage.is_some_and(|number| is_landing(&terrain.passages[number].kind))
                && (is_waiting || hold.leeway < CALLING_RANGE)
        });
        if is_there && one.passing.riding.is_none() {
            one.passing.riding = Some(Riding { ride, stage: RideStage::Calling, since_step: clock.step });
        }
    }
}
