//! Tests of the product as users meet it. They are one program, since each would link all of Bevy.

mod architects;
mod behaviour;
mod calibration;
mod command_line;
mod crowding;
mod damage;
mod drawings;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod driving;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod editing;
mod floors;
mod formats;
mod generated;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod habits;
mod imitation;
mod inputs;
mod interventions;
mod journeys;
mod layers;
mod lifts;
mod limits;
mod lingering;
mod manners;
mod measuring;
mod minds;
#[cfg(feature = "ifc")]
mod models;
mod other_plans;
#[cfg(unix)]
mod outputs;
mod parked;
mod passages;
mod planning;
mod project;
mod properties;
#[cfg(feature = "viewer")]
mod recording;
mod reports;
mod routes;
mod sliders;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod storeys;
mod studies;
mod support;
mod sweeps;
mod tables;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod takes;
mod training;
mod trouble;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod tuning;
mod vehicles;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
mod yardsticks;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
