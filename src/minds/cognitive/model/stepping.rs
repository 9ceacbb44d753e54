//! Stepping: in single file, someone who has all but stopped stands until there is room for a proper step. That
//! hesitation sends stop-and-go waves back through a dense file, which no recording that the walker learned from has.

use bevy::math::Vec2;

use super::headway::fitting_speed;
use crate::minds::cognitive::situation::Situation;

/// A walker has all but stopped below this speed, and sets off once the time gap allows this one, in m/s.
const STOPPED_SPEED: f32 = 0.15;
const STEPPING_SPEED: f32 = 0.36;
/// With more free width than this, in metres, people edge round each other instead.
const SINGLE_FILE_WIDTH: f32 = 1.15;

#[inline(always)]
pub fn hesitates(situation: &Situation) -> bool {
    situation.velocity.x < STOPPED_SPEED
        && situation.free_width() <= SINGLE_FILE_WIDTH
        && !situation.is_waiting()
        && fitting_speed(situation, Vec2::X) < STEPPING_SPEED.min(situation.pace)
}
