//! A pedestrian simulator whose walkers have learned to walk.
//!
//! Open a [`Scene`], make a [`Simulation`] of it, and step it:
//!
//! ```
//! use sidestep::{Options, Scene, Simulation};
//!
//! let scene = Scene::open("door")?;
//! let mut simulation = Simulation::new(&scene, &Options::default().seed(7))?;
//! let summary = simulation.run();
//! assert_eq!(summary.arrived, summary.walkers);
//! # Ok::<(), sidestep::Error>(())
//! ```
//!
//! To steer walkers yourself, implement [`Mind`]. To drive something through the crowd, see
//! [`Simulation::add_obstacle`], or [`RobotWorld`] for a robot with a goal and a lidar. A [`Session`] keeps trajectories
//! and writes reports, and a [`Sweep`] repeats a scene over seeds.

#![warn(missing_docs)]
// Much is there only for the window. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod error;
mod files;
mod parallel;
mod random;

// Each of these uses only those above it.
mod geometry;

mod tables;

mod policy;

mod scene;

mod import;

mod open;

mod sim;

mod minds;

mod measure;

mod run;

mod learn;

mod studies;

#[cfg(feature = "viewer")]
mod viewer;

mod cli;

pub use bevy::math::{DVec2, Vec2};
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::{Error, Result};
pub use geometry::Unit;
pub use open::PlanOptions;
pub use run::robot::{Drive, Picture, Robot, RobotReport, RobotWorld};
pub use run::sweep::Sweep;
pub use run::{DoorState, ObstacleState, Options, Simulation, Summary, WalkerState};
pub use run::{Keep, OddityCounts, Recording, Sample, Session, Warning};
pub use scene::{ObstacleKind, Profile, Scene};
pub use sim::ObstacleId;
pub use sim::journeys::oddities::Oddity;
pub use sim::mind::{CrowdMind, Mind, Neighbour, View};
