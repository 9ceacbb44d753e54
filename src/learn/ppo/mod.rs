//! Proximal policy optimisation, and the tasks that it is set.

pub mod algorithm;
pub(super) mod cognitive_task;
pub mod curriculum;
mod profiles;
pub mod rays_task;
mod rollout;
pub(super) mod task;
pub mod thesis_interaction_task;
pub mod thesis_planner_task;
