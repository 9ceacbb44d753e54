//! Puts what the earlier stages found into the view of the imitation network.

use bevy::prelude::*;

use super::perceive::SeenKind;
use super::situate::{Axes, Surroundings, ThinkerItem};
use crate::minds::cognitive::imitation::view::{Character, Neighbours, Own, View};
use crate::minds::cognitive::situation::{FASTEST_PERSON, MOST_PEOPLE, SPEED_UNIT, Situation};
use crate::scene::Profile;

/// A bend is seen from so many metres, and judged by where the route is this far beyond it.
const BEND_RANGE: f32 = 4.0;
const BEYOND_BEND: f32 = 0.5;

impl ThinkerItem<'_, '_> {
    /// `axes` are those of the situation. Those of the view come back with it.
    #[inline(always)]
    pub fn look(&self, situation: &Situation, axes: Axes, around: &Surroundings) -> (View, Axes) {
        let character = Character::at(around.clock.seconds(), self.memory.assertiveness);
        let own_side = if character.is_mirrored { -1.0 } else { 1.0 };
        let mirror = Vec2::new(1.0, own_side * self.side_sign(&around.clock));
        let axes = axes.mirrored(mirror.y);
        let mut own = Own {
            preferred_speed: situation.tempo * SPEED_UNIT,
            velocity: Vec2::ZERO,
            rays: situation.rays,
            wall_distance: situation.wall_distance,
            from_wall: situation.from_wall * mirror,
            remaining: self.route.remaining,
            leg: self.route.leg,
            bend: self.way_beyond_bend().map_or(0.0, |way| axes.local(way).y),
            company: situation.company.map(|company| company.centre * mirror),
            handedness: own_side * (self.profile.side / Profile::default().side).abs().min(1.0),
            keenness: self.profile.keenness,
            character,
        };
        if mirror.y < 0.0 {
            own.rays.reverse();
        }
        let per_tempo = own.tempo().recip();
        own.velocity = axes.local(self.body.velocity) * per_tempo;
        let (people, count) = self.neighbours(axes, per_tempo, around);
        (View { people, count, own }, axes)
    }

    fn way_beyond_bend(&self) -> Option<Vec2> {
        let route = self.route;
        if route.leg > BEND_RANGE || route.remaining < route.leg + BEYOND_BEND {
            return None;
        }
        let bend = self.body.position + route.direction * route.leg;
        let beyond = route.corridor().iter().find(|gate| gate.beyond < route.remaining - route.leg - BEYOND_BEND);
        (beyond.map_or(route.end, |gate| gate.crossing) - bend).try_normalize()
    }

    #[inline(always)]
    fn neighbours(&self, axes: Axes, per_tempo: f32, around: &Surroundings) -> ([Neighbours; MOST_PEOPLE / 4], usize) {
        let mut fours = [Neighbours::default(); MOST_PEOPLE / 4];
        let mut count = 0;
        for seen in self.percept.iter().take_while(|seen| seen.kind != SeenKind::Obstacle).take(MOST_PEOPLE) {
            let four = &mut fours[count / 4];
            let lane = count % 4;
            let offset = axes.local(seen.offset);
            let velocity = (axes.local(seen.expected) * per_tempo).clamp_length_max(FASTEST_PERSON);
            let heading = axes.local(around.crowd.members[seen.slot as usize].heading);
            four.x[lane] = offset.x;
            four.y[lane] = offset.y;
            four.vx[lane] = velocity.x;
            four.vy[lane] = velocity.y;
            four.heading_x[lane] = heading.x;
            four.heading_y[lane] = heading.y;
            four.companion[lane] = f32::from(seen.kind == SeenKind::Companion);
            count += 1;
        }
        (fours, count)
    }
}
