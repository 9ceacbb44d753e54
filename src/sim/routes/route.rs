//! A route: a corridor of free space, as a row of gates. It holds only points, so it outlives the mesh it was found on.

use bevy::prelude::*;

use crate::scene::Build;
use crate::sim::place::Solid;

/// One end of a gate.
#[derive(Debug, Clone, Copy)]
pub struct Bound {
    pub at: Vec2,
    pub solid: Solid,
    /// The corridor's least width at this point.
    pub room: f32,
    /// The shortest way bends round it.
    pub is_turn: bool,
}

/// A line across the corridor.
#[derive(Debug, Clone, Copy)]
pub struct Gate {
    /// Left, and right.
    pub bounds: [Bound; 2],
    /// Where the shortest way crosses it, and the length of that way from there on.
    pub crossing: Vec2,
    pub beyond: f32,
    /// It is narrower than the gates beside it, so a queue can form here.
    pub is_opening: bool,
    pub(super) is_seam: bool,
    /// The share of a door's flow that passes it.
    pub ease: f32,
    /// Its name, which stays when the route is shifted.
    pub key: IVec2,
}

/// Names a gate by its middle, whichever way it is crossed.
pub fn gate_key([left, right]: [Vec2; 2]) -> IVec2 {
    ((left + right) * 64.0).as_ivec2()
}

impl Gate {
    pub fn ends(&self) -> [Vec2; 2] {
        self.bounds.map(|bound| bound.at)
    }

    pub fn is_before(&self, point: Vec2) -> bool {
        let [left, right] = self.ends();
        (right - left).perp_dot(point - left) >= 0.0
    }

    /// Whether a point is level with the gate, rather than out to one side of it.
    pub fn spans(&self, point: Vec2) -> bool {
        let [left, right] = self.ends();
        (point - left).dot(right - left) > 0.0 && (point - right).dot(left - right) > 0.0
    }
}

/// A time that went into the choice of a route.
#[derive(Debug, Clone, Copy)]
pub struct Weighed {
    pub at: Vec2,
    pub seconds: f32,
    /// The wait at an opening, as opposed to the whole way to a goal.
    pub is_queue: bool,
}

#[derive(Component, Debug, Clone, Default)]
pub struct Route {
    pub(super) gates: Vec<Gate>,
    /// The first gate that is still ahead.
    pub(super) next: usize,
    /// The goal, moved clear of walls.
    pub end: Vec2,
    /// Of the body that it was found for.
    pub width: f32,
    pub is_wheeled: bool,
    /// On a long way over several floors it ends early, with about this much still to go.
    pub further: f32,
    /// The way to walk now, as a unit vector.
    pub direction: Vec2,
    /// How far that direction holds.
    pub leg: f32,
    pub remaining: f32,
    /// The free width to the walker's left and right, and the breadth that the stream it is in takes up.
    pub(super) room: Option<([f32; 2], f32)>,
    /// Walls and closed doors leave no way to the goal.
    pub is_blocked: bool,
    /// Every way leads through a parked obstacle. This much of the route lies beyond the first.
    pub barrier: Option<f32>,
    /// The goal or the walls have changed, or the walker has left the corridor.
    pub is_stale: bool,
    /// When it was chosen, and how many sides of the mesh that took.
    pub found_step: u64,
    pub effort: usize,
    pub weighed: Box<[Weighed]>,
}

impl Route {
    /// The gates that are still ahead.
    pub fn corridor(&self) -> &[Gate] {
        &self.gates[self.next..]
    }

    /// The gates ahead on the walker's own floor or stair, and the one by which it leaves that.
    pub fn on_this_floor(&self) -> (&[Gate], Option<&Gate>) {
        let corridor = self.corridor();
        let count = corridor.iter().take_while(|gate| !gate.is_seam).count();
        (&corridor[..count], corridor.get(count))
    }

    pub fn leaves_this_floor(&self) -> bool {
        self.on_this_floor().1.is_some()
    }

    /// The shortest way through the corridor, up to the goal.
    pub fn points(&self) -> impl Iterator<Item = Vec2> {
        self.corridor().iter().map(|gate| gate.crossing).chain([self.end])
    }

    pub fn build(&self) -> Build {
        Build { width: self.width, is_wheeled: self.is_wheeled }
    }

    /// Its points are all in its walker's sheet, and go along into the next.
    pub fn shift(&mut self, by: Vec2) {
        for gate in &mut self.gates {
            gate.bounds.iter_mut().for_each(|bound| bound.at += by);
            gate.crossing += by;
        }
        self.end += by;
        self.is_stale = true;
    }

    pub fn block(&mut self) {
        self.gates = Vec::new();
        self.next = 0;
        self.leg = 0.0;
        self.is_blocked = true;
        self.is_stale = false;
    }

    /// Takes up another corridor, and keeps the walker's place in the stream.
    pub fn replace(&mut self, other: Self) {
        *self = Self { room: self.room, ..other };
    }
}
