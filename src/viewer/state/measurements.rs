//! The counts of the run on screen, taken once a step.

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted, Stepped};
use crate::measure::measurements::Measurements;
use crate::measure::survey::density::USUAL_THRESHOLD;
use crate::run::Summary;

#[derive(Resource)]
pub struct LiveMeasurements {
    pub measurements: Measurements,
    pub summary: Summary,
}

pub fn plugin(app: &mut App) {
    app.add_observer(begin).add_observer(observe);
}

fn begin(_: On<RunStarted>, run: Res<LiveRun>, mut commands: Commands) {
    let mut measurements = Measurements::full(&run.scene, USUAL_THRESHOLD);
    measurements.observe(run.readings());
    commands.insert_resource(LiveMeasurements { measurements, summary: run.summary() });
}

fn observe(_: On<Stepped>, run: Res<LiveRun>, mut live: ResMut<LiveMeasurements>) {
    live.measurements.observe(run.readings());
    live.summary = run.summary();
}
