//! Those who stand together in one queue share a search. Once one of them has found no better way, the others take
//! that as settled for a while. If it finds one, the next looks too, so a queue that should split still does.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::sim::place::Terrain;
use crate::sim::routes::{Bottleneck, Openings, Route};

/// People stand together in cells of this size, in metres.
const CELL: f32 = 3.0;
/// Nearer to the opening than this, in metres, people are pushed about, and each needs a fresh route.
const AT_THE_FRONT: f32 = 4.0;
/// A verdict outlasts one round of turns, so that someone else looks next.
const LASTING_STEPS: u64 = 21;

/// Where someone stands, and what for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Plight {
    cell: IVec2,
    queue: Bottleneck,
}

impl Plight {
    pub fn of(here: Vec2, route: &Route, openings: &Openings, terrain: &Terrain) -> Option<Self> {
        let (queue, distance) = openings.first_queue(route, terrain).filter(|_| route.barrier.is_none())?;
        (distance > AT_THE_FRONT).then(|| Self { cell: (here / CELL).floor().as_ivec2(), queue })
    }
}

/// The step at which someone last chose to stay.
#[derive(Resource, Default)]
pub struct Verdicts(HashMap<Plight, u64>);

impl Verdicts {
    pub fn is_settled(&self, plight: Option<Plight>) -> bool {
        plight.is_some_and(|plight| self.0.contains_key(&plight))
    }

    /// At the end of a step, with the plights of those who have stayed in it.
    pub fn note(&mut self, step: u64, stayed: impl IntoIterator<Item = Plight>) {
        self.0.retain(|_, since| step < *since + LASTING_STEPS);
        self.0.extend(stayed.into_iter().map(|plight| (plight, step)));
    }
}
