//! What a slider has changed: the plans from before it was dragged, and the paths of a sweep's earlier values.

use bevy::prelude::*;

use super::pen::Pen;
use super::thoughts::{PLAN, path_ahead};
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{LiveRun, RunStarted, Stepped, Sweep};

pub const EARLIER_PLAN: Color = Color::srgb_u8(0x7a, 0x5c, 0x44);
/// From the lowest value to the highest.
pub const PASSES: [Color; 3] =
    [Color::srgb_u8(0x2f, 0x6f, 0xd0), Color::srgb_u8(0x9b, 0x4f, 0xb8), Color::srgb_u8(0xe8, 0x6a, 0x1f)];
/// More paths than this are drawn faintly.
const FEW_PATHS: usize = 8;

/// They stay while the slider is held, and then until time goes on.
#[derive(Resource)]
pub struct EarlierPlans {
    pub paths: Vec<Vec<Vec2>>,
    pub is_held: bool,
}

pub fn plugin(app: &mut App) {
    app.add_observer(|_: On<RunStarted>, mut commands: Commands| commands.remove_resource::<EarlierPlans>());
    app.add_observer(|_: On<Stepped>, plans: Option<Res<EarlierPlans>>, mut commands: Commands| {
        if plans.is_some_and(|plans| !plans.is_held) {
            commands.remove_resource::<EarlierPlans>();
        }
    });
    let drawing = (draw_plans.run_if(resource_exists::<EarlierPlans>), draw_passes.run_if(resource_exists::<Sweep>));
    app.add_systems(Update, drawing.in_set(FrameStage::Show));
}

fn present_plans(run: &LiveRun) -> impl Iterator<Item = Vec<Vec2>> {
    run.readings().walkers().into_iter().map(|walker| path_ahead(&walker, run.shown_at(walker.body)))
}

impl EarlierPlans {
    pub fn of(run: &LiveRun) -> Self {
        Self { paths: present_plans(run).filter(|path| !path.is_empty()).collect(), is_held: true }
    }
}

fn draw_plans(earlier: Res<EarlierPlans>, run: Res<LiveRun>, mut pen: Pen) {
    earlier.paths.iter().for_each(|path| pen.line(path.iter().copied(), EARLIER_PLAN.with_alpha(0.45)));
    present_plans(&run).for_each(|path| pen.line(path, PLAN));
}

fn draw_passes(sweep: Res<Sweep>, mut pen: Pen) {
    for (pass, colour) in sweep.passes.iter().zip(PASSES) {
        let colour = colour.with_alpha(if pass.paths.len() > FEW_PATHS { 0.15 } else { 0.9 });
        pass.paths.iter().for_each(|path| pen.line(path.iter().copied(), colour));
    }
}
