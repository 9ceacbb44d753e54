//! Holds every door and stair to the flow that a design code assumes.

use std::sync::Arc;

use geo::MultiPolygon;

use super::doorways::{Doorway, Doorways};
use super::file::format::{FlowCode, StairKind};
use super::fixtures::{Door, Rules, Zone};
use super::floors::stairs::Stair;
use super::resolved::Scene;
use crate::error::{Result, first_of, index_of};
use crate::geometry::Region;
use crate::geometry::areas::grown;
use crate::geometry::outlines::regions;

/// Whatever the edges take, this much of a width counts, in metres.
const LEAST_EFFECTIVE_WIDTH: f32 = 0.1;
/// A door that is put into a gap is this thick, and reaches this far into the walls, in metres.
const DOOR_THICKNESS: f32 = 0.1;
const INTO_WALLS: f32 = 0.05;
/// People vanish as they reach an exit, so they are held this far before one, in metres.
const BEFORE_EXIT: f64 = 0.45;
const EXITS_NAMED: usize = 5;

impl FlowCode {
    /// `free` names none.
    pub fn named(name: &str) -> Result<Option<Self>> {
        Ok([None, Some(Self::Sfpe), Some(Self::Imo)][index_of("code", name, ["free", "sfpe", "imo"])?])
    }
}

/// People a second for each metre of effective width.
struct SpecificFlows {
    door: f32,
    down: f32,
    up: f32,
    /// What each side takes off the clear width, in metres.
    boundary_layer: f32,
}

impl SpecificFlows {
    fn of(code: FlowCode) -> Self {
        match code {
            // Stairs are those with risers of 178 mm and treads of 279 mm.
            FlowCode::Sfpe => Self { door: 1.32, down: 1.01, up: 1.01, boundary_layer: 0.15 },
            FlowCode::Imo => Self { door: 1.33, down: 1.1, up: 0.88, boundary_layer: 0.0 },
        }
    }

    fn headway(&self, specific_flow: f32, clear_width: f32) -> f32 {
        1.0 / (specific_flow * (clear_width - 2.0 * self.boundary_layer).max(LEAST_EFFECTIVE_WIDTH))
    }

    fn hold_door(&self, rules: &mut Rules, doorway: Doorway) {
        rules.headway = rules.headway.max(self.headway(self.door, doorway.width()));
    }

    fn hold_stair(&self, rules: &mut Rules, stair: &Stair) {
        let [down, up] = match stair.kind {
            StairKind::Stair => [self.down, self.up],
            StairKind::Ramp => [self.door; 2],
            StairKind::Escalator => return,
        };
        rules.upward_headway = self.headway(up, stair.width());
        rules.headway = rules.headway.max(self.headway(down, stair.width()));
    }
}

fn leaf(doorway: Doorway) -> Region {
    let along = doorway.along();
    let [from, to] = [doorway.0[0] - along * INTO_WALLS, doorway.0[1] + along * INTO_WALLS];
    let aside = along.perp() * DOOR_THICKNESS / 2.0;
    Region { rings: vec![vec![from - aside, to - aside, to + aside, from + aside]] }
}

fn round_exit(exit: &Zone) -> Vec<Region> {
    regions(&grown(&exit.regions.iter().map(Region::polygon).collect::<MultiPolygon>(), BEFORE_EXIT))
}

/// Gaps in walls, and exits that stand for doors, get doors of their own, after those of the scene.
pub fn apply(scene: &mut Scene, code: FlowCode) -> Result<()> {
    let flows = SpecificFlows::of(code);
    let mut doorways = Doorways::of(scene);
    let mut fixtures = Arc::unwrap_or_clone(scene.fixtures.clone());
    let exit_at = |doorway: Doorway| scene.fixtures.exits.iter().find(|exit| doorway.is_at(exit));
    let mut added = Vec::new();
    for (door, doorway) in fixtures.doors.iter_mut().zip(&doorways.of_doors) {
        match exit_at(*doorway) {
            Some(exit) => added.push((format!("way to {}", exit.name), round_exit(exit), *doorway)),
            None => flows.hold_door(&mut door.rules, *doorway),
        }
    }
    for doorway in doorways.others.iter().copied() {
        let shape = exit_at(doorway).map_or_else(|| vec![leaf(doorway)], round_exit);
        added.push((Doorways::name(scene, doorway), shape, doorway));
    }
    doorways.others.extend(doorways.of_doors);
    let mut free = Vec::new();
    for (exit, in_wall) in scene.fixtures.exits.iter().zip(doorways.of_exits) {
        match in_wall {
            _ if doorways.others.iter().any(|doorway| doorway.is_at(exit)) => {}
            Some(doorway) => added.push((format!("way to {}", exit.name), round_exit(exit), doorway)),
            None => free.push(&exit.name),
        }
    }
    if !free.is_empty() {
        let names = first_of(free.iter(), EXITS_NAMED);
        scene.notes.push(format!("the code does not limit exits that touch no wall or are over 3 m wide: {names}"));
    }
    for (name, shape, doorway) in added {
        let mut rules = Rules::default();
        flows.hold_door(&mut rules, doorway);
        fixtures.doors.push(Door { zone: Zone::new(&name, shape)?, rules });
        fixtures.doors_of_the_code += 1;
    }
    fixtures.stairs.iter_mut().zip(&scene.plan.stack.stairs).for_each(|(rules, stair)| flows.hold_stair(rules, stair));
    scene.fixtures = Arc::new(fixtures);
    Ok(())
}
