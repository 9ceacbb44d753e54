//! A passage admits certain bodies, in certain directions, at certain times and at a certain rate.

use crate::scene::Plan;
use crate::scene::fixtures::{Fixtures, Rules, Signal, TimedZone, Zone};

/// The wait at what is shut with no time to open, in seconds. Any other way is better.
pub const NEVER: f32 = 3000.0;

#[derive(Debug, Clone)]
pub enum PassageKind {
    /// It is a wall while it is shut.
    Door(Zone),
    /// Ramps and escalators too.
    Stair,
    Crossing(Signal),
    /// It holds no one back, but is avoided.
    Shunned(TimedZone),
    /// A lift's car at one of its landings. It is a passage only to those who mean to ride.
    Landing {
        lift: usize,
        landing: usize,
        zone: Zone,
    },
}

#[derive(Debug, Clone)]
pub struct Passage {
    pub name: String,
    pub kind: PassageKind,
    pub rules: Rules,
    /// It admits no one now.
    pub is_shut: bool,
    /// It is a zone that people avoid now, once they know.
    pub is_shunned: bool,
    /// Whether it is shut at the next step.
    pub is_to_be_shut: bool,
    /// It has been shut from the start, which is part of the plan that everyone knows.
    pub has_always_been_shut: bool,
}

impl Passage {
    /// Doors come first, in the scene's order, and then stairs.
    pub fn all(plan: &Plan, fixtures: &Fixtures) -> Vec<Self> {
        let new = |name: &str, kind: PassageKind, rules: Rules| Self {
            name: name.to_owned(),
            kind,
            rules,
            is_shut: false,
            is_shunned: false,
            is_to_be_shut: false,
            has_always_been_shut: true,
        };
        let mut all = Vec::new();
        for door in &fixtures.doors {
            all.push(new(&door.zone.name, PassageKind::Door(door.zone.clone()), door.rules.clone()));
        }
        for (index, stair) in plan.stack.stairs.iter().enumerate() {
            let rules = fixtures.stairs.get(index).cloned().unwrap_or_default();
            all.push(new(&stair.name, PassageKind::Stair, rules));
        }
        for (signal, number) in fixtures.signals.iter().zip(1..) {
            all.push(new(&format!("crossing {number}"), PassageKind::Crossing(signal.clone()), Rules::default()));
        }
        for (lift, stated) in fixtures.lifts.iter().enumerate() {
            for (landing, place) in stated.landings.iter().enumerate() {
                let kind = PassageKind::Landing { lift, landing, zone: place.zone.clone() };
                all.push(new(&stated.name, kind, Rules::default()));
            }
        }
        for timed in fixtures.zones.iter().filter(|timed| timed.is_shunned) {
            let rules = Rules { is_announced: timed.is_announced, ..Rules::default() };
            all.push(new(&timed.zone.name, PassageKind::Shunned(timed.clone()), rules));
        }
        all
    }

    /// A stair has none: it is entered at its ends.
    pub fn zone(&self) -> Option<&Zone> {
        match &self.kind {
            PassageKind::Door(zone) | PassageKind::Landing { zone, .. } => Some(zone),
            PassageKind::Crossing(signal) => Some(&signal.zone),
            PassageKind::Shunned(timed) => Some(&timed.zone),
            PassageKind::Stair => None,
        }
    }

    /// Whether the scene or the user opens and closes it.
    pub fn can_be_closed(&self) -> bool {
        matches!(self.kind, PassageKind::Door(_) | PassageKind::Stair)
    }

    /// Whether those who know of it seek another way.
    pub fn is_lost(&self) -> bool {
        self.is_shut && self.can_be_closed() || self.is_shunned
    }

    /// Whether people know of that without seeing it.
    pub fn is_known_to_be_lost(&self) -> bool {
        if self.is_shunned { self.rules.is_announced } else { !self.is_shut_unannounced() }
    }

    /// Whether it is shut, and a walker knows so only by finding out.
    pub fn is_shut_unannounced(&self) -> bool {
        self.is_shut && self.can_be_closed() && !self.rules.is_announced && !self.has_always_been_shut
    }

    /// The seconds for which someone who gets there `later` expects to find it shut. Times of opening are known to
    /// all, and times of closing only where they are announced.
    pub fn expected_wait(&self, now: f64, later: f32, has_found_it_shut: bool) -> f32 {
        if let PassageKind::Crossing(signal) = &self.kind {
            return signal.until_green(now + f64::from(later));
        }
        let arrival = now as f32 + later;
        let mut is_shut = self.is_shut && (has_found_it_shut || !self.is_shut_unannounced());
        if !is_shut && !self.rules.is_announced {
            return 0.0;
        }
        let changes = &self.rules.changes;
        for &(time, closes) in &changes[changes.partition_point(|(time, _)| f64::from(*time) <= now)..] {
            if time <= arrival {
                is_shut = closes && (is_shut || self.rules.is_announced);
            } else if !is_shut || !closes {
                return if is_shut { time - arrival } else { 0.0 }.min(NEVER);
            }
        }
        if is_shut { NEVER } else { 0.0 }
    }
}
