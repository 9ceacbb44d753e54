//! The egui panels. Each is a system that is given its `Ui`, reads resources, and triggers events.

mod canvas;
mod chart;
mod compare;
mod dialogs;
mod draft;
mod edit;
mod film;
mod floating;
mod import;
mod inspect;
mod journeys;
mod keyboard;
mod levels;
mod live_figure;
mod measure;
mod obstacle;
mod plates;
mod playback;
mod pointer;
mod populations;
mod profile_folder;
mod profiles;
mod properties;
mod reward_bars;
mod ruler;
mod scene_picker;
mod shortcuts;
mod sliders;
mod tabs;
mod theme;
mod toolbar;
mod train;
mod tune;
mod viewport;
mod widgets;

use bevy::asset::AssetEventSystems;
use bevy::prelude::*;
use bevy_egui::egui::{self, Panel, Ui};
use bevy_egui::{EguiContext, EguiGlobalSettings, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass};

use super::drawing::{CameraControl, MainCamera};
use super::state::{LiveRun, ShownLevels};
use super::titles::Medium;
pub use live_figure::LiveFigure;
pub use plates::ShownPlates;
pub use sliders::MarkedSlider;
use tabs::Layout;
pub use tabs::Tab;
use viewport::Viewport;
pub use widgets::NamedControls;

const PANEL_WIDTH: f32 = 320.0;

pub fn plugin(app: &mut App) {
    app.add_plugins((
        EguiPlugin::default(),
        tabs::plugin,
        dialogs::plugin,
        draft::plugin,
        keyboard::plugin,
        sliders::plugin,
        tune::plugin,
    ));
    // Otherwise a letter that is new to the font's texture is missing for a frame.
    app.configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems));
    // The main camera is given one as it is made.
    app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    app.init_resource::<canvas::Canvas>().init_resource::<NamedControls>().init_resource::<ShownPlates>();
    app.add_systems(EguiPrimaryContextPass, lay_out);
}

/// The events that a panel triggers have all been acted on before the next panel runs.
fn run<I: SystemInput + 'static, O: 'static, M>(
    world: &mut World,
    panel: impl IntoSystem<I, O, M> + 'static,
    input: I::Inner<'_>,
) -> O {
    world.run_system_cached_with(panel, input).unwrap_or_else(|error| panic!("a panel could not run: {error}"))
}

fn lay_out(world: &mut World, mut frames: Local<u8>) {
    let mut main = world.query_filtered::<(&mut EguiContext, &Camera, &GlobalTransform), With<MainCamera>>();
    let Ok((mut context, camera, &transform)) = main.single_mut(world) else { return };
    let context = &context.get_mut().clone();
    let camera = camera.clone();
    *frames = frames.saturating_add(1);
    if *frames == 1 {
        theme::apply(context);
    }
    let whole = context.viewport_rect();
    let background = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(whole);
    let ui = &mut Ui::new(context.clone(), "window".into(), background);
    run(world, plates::add_fonts, context);
    run(world, shortcuts::obey, context);
    run(world, shortcuts::drive, context);
    Panel::top("toolbar").frame(theme::panel(7)).show(ui, |ui| run(world, toolbar::show, ui));
    let tab = Some(**world.resource::<State<Tab>>()).filter(|_| !world.resource::<Layout>().hides_side_panel);
    if let Some(tab) = tab {
        let side = Panel::right("side").frame(theme::panel(10)).resizable(false).exact_size(PANEL_WIDTH);
        side.show(ui, |ui| side_panel(world, ui, tab));
    }
    Panel::bottom("playback").frame(theme::panel(7)).show(ui, |ui| run(world, playback::show, ui));
    run(world, draft::submit, context);

    let response = ui.allocate_rect(ui.available_rect_before_wrap(), egui::Sense::click_and_drag());
    let mut control = world.resource_mut::<CameraControl>();
    let left = response.rect.size() / whole.size();
    control.covered = (1.0 - vec2(left.x, left.y)).clamp(Vec2::ZERO, Vec2::splat(0.45));
    // The first fit was made before the side panel had a width.
    control.is_fitted &= *frames != 2;
    let is_directed = control.is_directed;
    let viewport = &Viewport { response, camera, transform, shown: world.resource::<ShownLevels>().clone() };
    let moves_camera: bool = run(world, pointer::move_camera, viewport);
    if tab == Some(Tab::Edit) {
        run(world, canvas::show, viewport);
    } else if !moves_camera {
        run(world, pointer::drag_or_click, viewport);
    }
    run(world, floating::name_tags, (viewport, matches!(tab, Some(Tab::Edit | Tab::Measure))));
    let mut cards: Vec<egui::Rect> = run(world, floating::counts_and_mode, viewport);
    cards.extend(run::<_, Option<egui::Rect>, _>(world, levels::chooser, viewport));
    let previews = tab == Some(Tab::Film) || is_directed && world.resource::<LiveRun>().take.is_some();
    plates::show(world, viewport, if previews { Medium::Preview } else { Medium::Window }, &cards);
    run(world, floating::notice_or_hint, viewport);
    run(world, shortcuts::list, viewport);
    run(world, dialogs::show, context);
    world.insert_resource(NamedControls::take_from(context));
}

fn side_panel(world: &mut World, ui: &mut Ui, tab: Tab) {
    run(world, tabs::show, &mut *ui);
    egui::ScrollArea::vertical().id_salt(tab as usize).auto_shrink(false).show(ui, |ui| match tab {
        Tab::Tune => run(world, tune::show, ui),
        Tab::Inspect => run(world, inspect::show, ui),
        Tab::Compare => run(world, compare::show, ui),
        Tab::Train => run(world, train::show, ui),
        Tab::Edit => run(world, edit::show, ui),
        Tab::Measure => run(world, measure::show, ui),
        Tab::Film => run(world, film::show, ui),
    });
}
