//! Company: companions walk abreast and close together, and a little more slowly than they would alone.

use crate::minds::cognitive::situation::Situation;

use super::patience::fussiness;

/// One who lags speeds up by this share for each metre, up to so many metres.
const CATCH_UP_PER_METRE: f32 = 0.08;
const LONGEST_LAG: f32 = 2.0;
/// `dawdle` acts by this much in the open, and by the crowding besides, up to this much of it.
const DAWDLE_IN_THE_OPEN: f32 = 0.3;
const MOST_DAWDLE_CROWDING: f32 = 1.5;
/// Companions are abreast within this many metres.
const ABREAST: f32 = 0.15;
/// They differ in how close they walk, so any distance between these two will do, in metres.
const CLOSEST: f32 = 0.55;
const FURTHEST: f32 = 0.95;
/// Between walls this near to each other they fall into file, in metres.
const FILE_WIDTH: f32 = 1.5;
/// For each metre of lagging or leading, of huddling, and of straying. The last levels off.
const LAG_COST: f32 = 0.4;
const HUDDLE_COST: f32 = 1.2;
const SPREAD_COST: f32 = 0.45;
const SPREAD_LEVELLING: f32 = 0.5;

/// The factor on the pace of one whose companions are ahead.
pub fn catching_up(situation: &Situation) -> f32 {
    let lag = situation.company.map_or(0.0, |company| company.centre.x.clamp(0.0, LONGEST_LAG));
    1.0 + CATCH_UP_PER_METRE * (lag * situation.profile.cohesion.min(1.0))
}

/// The pace is divided by one more than this.
pub fn dawdling(situation: &Situation) -> f32 {
    let reason = DAWDLE_IN_THE_OPEN + situation.crowding.min(MOST_DAWDLE_CROWDING);
    if situation.company.is_some() { situation.profile.dawdle * reason } else { 0.0 }
}

fn separation(situation: &Situation) -> f32 {
    let Some(company) = situation.company else { return 0.0 };
    let lag = (company.centre.x.abs() - ABREAST).max(0.0);
    let spread = (company.nearest.length() - FURTHEST).max(0.0);
    let huddle = (CLOSEST - company.nearest.length()).max(0.0);
    let roominess = (situation.free_width() - FILE_WIDTH).clamp(0.0, 1.0) / (1.0 + situation.crowding);
    (LAG_COST * lag + HUDDLE_COST * huddle) * roominess + SPREAD_COST * spread / (1.0 + SPREAD_LEVELLING * spread)
}

pub fn reward(situation: &Situation) -> f32 {
    -situation.profile.cohesion * fussiness(situation) * separation(situation)
}
