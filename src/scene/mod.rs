//! What users write: the scene and profile formats, and resolving a scene into the plan's own frame.

mod agents;
pub(crate) mod built_in;
pub(crate) mod coefficients;
pub(crate) mod distribution;
pub(crate) mod doorways;
pub(crate) mod file;
pub(crate) mod filming;
pub(crate) mod fixtures;
pub(crate) mod floors;
mod flow_code;
pub(crate) mod intervention;
pub(crate) mod limits;
pub(crate) mod obstacle;
pub(crate) mod profile;
pub(crate) mod resolve;
mod resolved;
pub(crate) mod track;
pub(crate) mod versioned;

pub(crate) use agents::{
    Area, Build, Flow, Journey, Mobility, Person, Population, SPEED_SPREAD, USUAL_SPEED, USUAL_WIDTH, Via,
};
pub use coefficients::Profile;
pub(crate) use file::format::{PersonKind, PropKind};
pub(crate) use file::source::Source;
pub(crate) use floors::plan::Plan;
pub(crate) use floors::stack::Overhead;
pub(crate) use limits::{FASTEST_SPEED, MAX_SECONDS, SLOWEST_SPEED};
pub use obstacle::ObstacleKind;
pub(crate) use obstacle::{Afterwards, Footprint, Look, Manners, Mark, Motion, Obstacle};
pub(crate) use resolved::Prop;
pub use resolved::Scene;
