//! The robot, and its task.

use bevy::math::DVec2;

use crate::error::{Result, within};
use crate::scene::MAX_SECONDS;

/// What the two parts of an action, each from −1 to 1, mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Drive {
    /// Its velocity ahead and to the left. It keeps the heading that it starts with.
    Holonomic,
    /// Its speed ahead, and how fast it turns to the left.
    Differential,
}

/// A round robot and its task. Start from the default, and set what differs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Robot {
    /// Holonomic by default.
    pub drive: Drive,
    /// 0.3 m by default.
    pub radius: f32,
    /// 1 m/s by default.
    pub top_speed: f32,
    /// Whether people see it, and how dangerous it then seems, from 0 to 1.
    pub is_visible: bool,
    /// 0.2 by default.
    pub danger: f32,
    /// How many of the nearest people it observes.
    pub people: usize,
    /// The rays of its lidar, evenly spread from straight ahead on.
    pub rays: usize,
    /// How far it senses, in metres.
    pub range: f32,
    /// On the first level, in the plan's coordinates. Whichever is missing is drawn for each episode.
    pub start: Option<DVec2>,
    /// See `start`.
    pub goal: Option<DVec2>,
    /// The seconds that people have walked when an episode begins.
    pub warm_up: f32,
    /// The longest that an episode lasts.
    pub seconds: f32,
    /// The delay to people takes a second run without the robot, which costs a third of the speed.
    pub measures_delay: bool,
}

impl Default for Robot {
    fn default() -> Self {
        Self {
            drive: Drive::Holonomic,
            radius: 0.3,
            top_speed: 1.0,
            is_visible: true,
            danger: 0.2,
            people: 6,
            rays: 32,
            range: 8.0,
            start: None,
            goal: None,
            warm_up: 0.0,
            seconds: 30.0,
            measures_delay: true,
        }
    }
}

impl Robot {
    /// The numbers in an observation: see [`RobotWorld::observe`](crate::RobotWorld::observe).
    pub fn observation_size(&self) -> usize {
        6 + 5 * self.people + self.rays
    }

    pub(super) fn check(&self) -> Result<()> {
        within("radius", self.radius, 0.1, 2.0).and(within("top_speed", self.top_speed, 0.1, 5.0))?;
        within("danger", self.danger, 0.0, 1.0).and(within("range", self.range, 1.0, 50.0))?;
        within("people", self.people, 1, 100).and(within("rays", self.rays, 1, 2000))?;
        within("warm_up", self.warm_up, 0.0, 3600.0).and(within("seconds", self.seconds, 0.1, MAX_SECONDS)).map(drop)
    }
}
