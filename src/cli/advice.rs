//! The flags that give what a file does not say.

use crate::error::Lack;

/// For the commands that take a scene or `--plan`.
pub fn for_scenes(lack: Lack) -> &'static str {
    match lack {
        Lack::PlanUnit(_) => "give its real unit with --unit mm, cm, m, ft or in",
        Lack::LayerRoles => "say which does with --layer NAME=floor or --layer NAME=walls",
        Lack::Scale => "give the metres that a pixel stands for with --scale",
        Lack::TrajectoryUnit => "give --replay-unit m, cm or mm",
        Lack::FrameRate => "give --replay-fps N",
        Lack::UnitAndFrameRate => "give --replay-unit m, cm or mm, and --replay-fps N",
    }
}

/// For the commands that take recordings.
pub fn for_recordings(lack: Lack) -> &'static str {
    match lack {
        Lack::PlanUnit(_) => "give its real unit with --plan-unit mm, cm, m, ft or in",
        Lack::LayerRoles => "name one of them `floor` or `walls`",
        Lack::Scale => "give a plan in another format, or a ROS map",
        Lack::TrajectoryUnit => "give --unit m, cm or mm",
        Lack::FrameRate => "give --fps N",
        Lack::UnitAndFrameRate => "give --unit m, cm or mm, and --fps N",
    }
}
