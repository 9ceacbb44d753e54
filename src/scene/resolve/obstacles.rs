//! The obstacles that a scene lists.

use bevy::math::Vec2;

use super::resolver::{each, local, time};
use crate::error::{Result, fail, within};
use crate::scene::file::format::{MotionEntry, ObstacleEntry};
use crate::scene::floors::plan::Plan;
use crate::scene::limits::MAX_SECONDS;
use crate::scene::obstacle::{Footprint, Manners, Mark, Motion, Obstacle, ObstacleKind};

pub fn obstacle(entry: &ObstacleEntry, plan: &Plan) -> Result<Obstacle> {
    let level = entry.level.as_deref();
    let start = local(plan, level, entry.at)?;
    let motion = match &entry.motion {
        None => Motion::Still,
        Some(MotionEntry::Patrol { through, speed }) => Motion::Patrol {
            stops: std::iter::once(&entry.at)
                .chain(through)
                .map(|point| local(plan, level, *point))
                .collect::<Result<_>>()?,
            speed: within("speed", *speed, 0.01, 15.0)?,
        },
        Some(MotionEntry::Erratic { range, speed }) => Motion::Erratic {
            range: within("range", *range, 0.1, 1000.0)?,
            speed: within("speed", *speed, 0.01, 15.0)?,
        },
        Some(MotionEntry::Path { through, .. }) if through.is_empty() => fail!("a path needs a point in `through`"),
        Some(MotionEntry::Path { time: first, through, then }) => {
            let mut last = time("time", *first)?;
            let later = each("through", through, |(at, point)| {
                last = within("the time", *at, last + 0.01, MAX_SECONDS)?;
                Ok(Mark { time: last, at: local(plan, level, *point)?, heading: None })
            })?;
            Motion::Path { marks: [vec![Mark { time: *first, at: start, heading: None }], later].concat(), then: *then }
        }
    };
    let footprint = match (entry.radius, entry.length, entry.width) {
        (Some(radius), None, None) => Footprint::Disc { radius },
        (None, Some(length), Some(width)) => Footprint::Rectangle { length, width },
        _ => fail!("give either `radius`, or both `length` and `width`"),
    };
    let manners = Manners { obeys_signals: entry.obeys_signals, gives_way: entry.gives_way };
    if manners != Manners::default() && matches!(motion, Motion::Still | Motion::Erratic { .. }) {
        fail!("`obeys_signals` and `gives_way` need a `motion` that is a Patrol or a Path");
    }
    let heading = entry.heading.map(|degrees| within("heading", degrees, -360.0, 360.0)).transpose()?;
    Ok(Obstacle {
        kind: ObstacleKind { footprint, danger: entry.danger.unwrap_or(entry.look.usual_danger()), look: entry.look }
            .checked()?,
        start,
        heading: heading.map(|degrees| Vec2::from_angle(degrees.to_radians())),
        motion,
        manners,
    })
}
