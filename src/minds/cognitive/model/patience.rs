//! Patience: comfort must never be a reason to stand for ever. A walker who gets nowhere grows impatient, and then
//! minds closeness less.

use crate::minds::cognitive::THINKING_SECONDS;
use crate::minds::cognitive::situation::Situation;
use crate::scene::Profile;

/// Below this speed along the route a walker is getting nowhere.
const STALLED_SPEED: f32 = 0.04;
/// It is wholly impatient after so many seconds of that.
const PATIENCE_SECONDS: f32 = 10.0;
/// It calms down this many times as fast, for each unit of speed.
const CALMING: f32 = 10.0;
/// The share of each discomfort that it then no longer minds.
const TOLERANCE: f32 = 0.8;
/// A discomfort levels off at one over this.
const LEVELLING: f32 = 0.8;
/// After so many steps of getting nowhere, a walker squeezes through.
pub const FED_UP_STEPS: u64 = 80;
/// The most that one who squeezes asks for, each in its coefficient's unit.
const SQUEEZED_WALL_DISTANCE: f32 = 0.2;
const SQUEEZED_COMFORT_DISTANCE: f32 = 0.42;
const SQUEEZED_PERSONAL_SPACE: f32 = 0.5;
const SQUEEZED_CAUTION: f32 = 2.0;
const SQUEEZED_ANTICIPATION: f32 = 0.4;
const SQUEEZED_LANE_WIDTH: f32 = 0.24;
const SQUEEZED_TIME_GAP: f32 = 1.0;
const SQUEEZED_CROWD_CARE: f32 = 0.1;
const SQUEEZED_SMOOTHNESS: f32 = 1.5;
/// From this near to its goal a walker minds walls as little, and further off this much more for each metre.
const LAST_METRE: f32 = 1.0;
const WALL_DISTANCE_PER_METRE: f32 = 0.4;

/// One decision later, for a walker whose recent speed along its route is `advance`.
pub fn impatience_after(impatience: f32, advance: f32) -> f32 {
    let rate = if advance < STALLED_SPEED { 1.0 } else { -CALMING * advance };
    (impatience + rate * THINKING_SECONDS / PATIENCE_SECONDS).clamp(0.0, 1.0)
}

/// The share of a discomfort that the walker minds now.
pub fn fussiness(situation: &Situation) -> f32 {
    1.0 - TOLERANCE * situation.impatience
}

/// A cost that levels off, so that no slider makes a crowd worse than never arriving.
pub fn bearable(cost: f32) -> f32 {
    cost / (1.0 + LEVELLING * cost)
}

/// The profile of someone who steps aside, squeezes past those who have, or has long got nowhere.
pub fn squeezing(profile: Profile) -> Profile {
    Profile {
        wall_distance: profile.wall_distance.min(SQUEEZED_WALL_DISTANCE),
        comfort_distance: profile.comfort_distance.min(SQUEEZED_COMFORT_DISTANCE),
        personal_space: profile.personal_space.min(SQUEEZED_PERSONAL_SPACE),
        caution: profile.caution.min(SQUEEZED_CAUTION),
        anticipation: profile.anticipation.min(SQUEEZED_ANTICIPATION),
        lane_width: profile.lane_width.min(SQUEEZED_LANE_WIDTH),
        time_gap: profile.time_gap.min(SQUEEZED_TIME_GAP),
        crowd_care: profile.crowd_care.min(SQUEEZED_CROWD_CARE),
        smoothness: profile.smoothness.min(SQUEEZED_SMOOTHNESS),
        cohesion: 0.0,
        ..profile
    }
}

/// A goal by a wall is no reason to hover before it.
pub fn arriving(profile: Profile, remaining: f32) -> Profile {
    let wall_distance = SQUEEZED_WALL_DISTANCE + WALL_DISTANCE_PER_METRE * (remaining - LAST_METRE).max(0.0);
    Profile { wall_distance: profile.wall_distance.min(wall_distance), ..profile }
}
