//! Who went through each passage, when and which way, and how long they waited for it.

use bevy::math::Vec2;

use super::by_walker::ByWalker;
use crate::sim::bodies::Cause;
use crate::sim::clock::STEP;
use crate::sim::place::{Across, PassageKind, Terrain};
use crate::sim::{Readings, WalkerReading};

/// Below this share of their own speed, people are waiting.
const WAITING_SHARE: f32 = 0.3;

pub struct Entry {
    passage: u32,
    pub seconds: f64,
    pub id: u64,
    /// Into the passage, as a unit vector.
    pub way: Vec2,
    /// The level from which it was entered.
    pub level: Option<u8>,
    /// Since the walker's last passage or stop.
    pub waited_seconds: f32,
}

#[derive(Default)]
struct Approach {
    waited_seconds: f32,
    /// The passage that it last entered and which way, so that a shuffle on the threshold counts once.
    last: Option<(usize, Vec2)>,
    /// A lift counts as entered once the walker has a spot in it.
    is_in_lift: bool,
}

#[derive(Default)]
pub struct PassageCounts {
    pub entries: Vec<Entry>,
    /// By passage.
    names: Vec<String>,
    approaches: ByWalker<Approach>,
}

/// The passage that a walker has just stepped into, and the way in.
fn entered(terrain: &Terrain, reading: &WalkerReading) -> Option<(usize, Vec2)> {
    let back = terrain.walls.step_over(reading.body.previous).unwrap_or_default();
    let mut found = None;
    terrain.thresholds.each_declared_met(reading.body.previous + back, reading.body.position + back, |meeting| {
        let threshold = &terrain.thresholds.all[meeting.threshold];
        let Across::Entrance(number) = threshold.across else { return };
        let is_lift = matches!(terrain.passages[number].kind, PassageKind::Landing { .. });
        found = found.or((meeting.is_forward && !is_lift).then(|| (number, threshold.forward())));
    });
    found
}

/// The landing of this lift that is nearest to a place, and the way in.
fn landing(terrain: &Terrain, boarded: usize, place: Vec2) -> Option<(usize, Vec2)> {
    let entrances = terrain.thresholds.all.iter().filter_map(|threshold| {
        let Across::Entrance(number) = threshold.across else { return None };
        let is_own = matches!(terrain.passages[number].kind, PassageKind::Landing { lift, .. } if lift == boarded);
        is_own.then(|| (threshold.nearest(place).distance(place), number, threshold.forward()))
    });
    entrances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, number, way)| (number, way))
}

impl PassageCounts {
    pub fn name_of(&self, entry: &Entry) -> &str {
        &self.names[entry.passage as usize]
    }

    pub fn observe(&mut self, readings: Readings, walkers: &[WalkerReading]) {
        let terrain = readings.terrain();
        self.names.extend(terrain.passages.iter().skip(self.names.len()).map(|passage| passage.name.clone()));
        for reading in walkers.iter().filter(|_| !terrain.passages.is_empty()) {
            let WalkerReading { walker, body, .. } = reading;
            let approach = self.approaches.entry(reading, Approach::default);
            let ride = (!terrain.fixtures.lifts.is_empty()).then(|| reading.boards()).flatten();
            let was_in_lift = std::mem::replace(&mut approach.is_in_lift, ride.is_some());
            let boarded = ride.filter(|_| !was_in_lift);
            match walker.waiting.map(|wait| wait.cause) {
                _ if boarded.is_some() => {}
                Some(Cause::Reacting | Cause::AtStop | Cause::Riding) => approach.waited_seconds = 0.0,
                _ if body.velocity.length() < WAITING_SHARE * walker.preferred_speed => approach.waited_seconds += STEP,
                _ => {}
            }
            let is_new = |(number, way): &(usize, Vec2)| {
                approach.last.is_none_or(|last| last.0 != *number || last.1.dot(*way) < 0.0)
            };
            let passed =
                boarded.map_or_else(|| entered(terrain, reading), |ride| landing(terrain, ride.lift, body.position));
            if let Some((number, way)) = passed.filter(is_new) {
                let stack = &terrain.plan.stack;
                self.entries.push(Entry {
                    passage: number as u32,
                    seconds: readings.seconds(),
                    id: walker.id,
                    way,
                    level: (!stack.levels.is_empty())
                        .then(|| stack.nearest_level(body.position, body.heights[1]) as u8),
                    waited_seconds: std::mem::take(&mut approach.waited_seconds),
                });
                approach.last = Some((number, way));
            }
        }
    }
}
