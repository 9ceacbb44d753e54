//! Puts the people whom a walker minds into its situation, four at a time, and has each law judge them.

use bevy::math::{Vec2, Vec4};

use super::perceive::{Seen, SeenKind};
use crate::minds::cognitive::model::side::Oncoming;
use crate::minds::cognitive::model::space::{self, Closeness};
use crate::minds::cognitive::model::{collision, headway};
use crate::minds::cognitive::situation::{FASTEST_PERSON, Four, MOST_PEOPLE, Sighting, Situation};

/// No one counts as nearer than this, in metres.
const LEAST_DISTANCE: f32 = 0.01;

type Column = [f32; MOST_PEOPLE];

/// Nearest first, part by part and along the plan's axes. Beyond the count, all is zero.
#[derive(Default)]
pub struct People {
    count: usize,
    offset: [Column; 2],
    heading: [Column; 2],
    expected: [Column; 2],
    to_middle: [Column; 2],
    bulk: Column,
    stranger: Column,
}

impl People {
    #[inline(always)]
    pub fn add(&mut self, seen: &Seen, heading: Vec2) {
        let index = self.count;
        for ([xs, ys], vector) in [
            (&mut self.offset, seen.offset),
            (&mut self.heading, heading),
            (&mut self.expected, seen.expected),
            (&mut self.to_middle, seen.to_middle),
        ] {
            xs[index] = vector.x;
            ys[index] = vector.y;
        }
        self.bulk[index] = seen.bulk;
        self.stranger[index] = f32::from(seen.kind == SeenKind::Stranger);
        self.count += 1;
    }

    pub fn put_into(&self, situation: &mut Situation, axes: [Vec2; 2]) {
        let per_tempo = situation.tempo.recip();
        let mut closeness = Closeness::default();
        let mut oncoming = Oncoming::default();
        for index in 0..self.count.div_ceil(4).min(MOST_PEOPLE / 4) {
            let lanes = |column: &Column| Vec4::from_slice(&column[4 * index..]);
            let local = |[x, y]: &[Column; 2]| axes.map(|axis| lanes(x) * axis.x + lanes(y) * axis.y);
            let [x, y] = local(&self.offset);
            let [to_middle_x, to_middle_y] = local(&self.to_middle);
            let [facing, _] = local(&self.heading);
            let [vx, vy] = capped(local(&self.expected).map(|part| part * per_tempo));
            let is_there = Vec4::new(0.0, 1.0, 2.0, 3.0).cmplt(Vec4::splat((self.count - 4 * index) as f32));
            let distance = (x * x + y * y).sqrt().max(Vec4::splat(LEAST_DISTANCE));
            let people = Sighting { is_there, x, y, distance, vx, facing, stranger: lanes(&self.stranger) };

            let comfort = space::comfort_distance(situation, &people);
            let passing = collision::passing_distance(comfort, lanes(&self.bulk));
            let opposition = (-facing).max(Vec4::ZERO);
            let four = Four {
                x,
                y,
                distance: Vec4::select(is_there, distance, Vec4::ZERO),
                vx,
                vy,
                opposition,
                narrowness: headway::narrowness(situation, &people, opposition),
                gap_rate: headway::gap_rate(situation, &people),
                middle_x: x + to_middle_x,
                middle_y: y + to_middle_y,
                tightness: 1.0 / (passing * passing),
            };
            closeness.add(&people, comfort, situation.is_waiting());
            oncoming.add(&people, four.middle_y);
            situation.people[index] = four;
        }
        situation.count = self.count;
        closeness.put_into(situation);
        oncoming.put_into(situation);
    }
}

#[inline(always)]
fn capped([vx, vy]: [Vec4; 2]) -> [Vec4; 2] {
    let slowing = (FASTEST_PERSON / (vx * vx + vy * vy + 1e-12).sqrt()).min(Vec4::ONE);
    [vx * slowing, vy * slowing]
}
