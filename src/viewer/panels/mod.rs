//! The egui panels: a toolbar, a side panel of tabs, and what floats over the scene.

mod canvas;
mod chart;
mod compare;
mod edit;
mod files;
mod film;
mod floating;
mod import;
mod inspect;
mod keys;
mod measure;
mod playback;
mod profiles;
mod properties;
mod theme;
mod toolbar;
mod train;
mod tune;
mod widgets;

use std::collections::BTreeMap;

use bevy::prelude::*;
use bevy::window::WindowCloseRequested;
use bevy_egui::egui::{self, Response, Ui};
use bevy_egui::{EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass};

use super::Session;
use super::camera::{MainCamera, Rig};
use super::editor::Editor;
use super::editor::rescue::Orphan;
use super::film::take::Recorder;
use super::lab::training::Training;
use super::overlay::Overlays;
use super::pointer::{self, Lens};
use crate::error::Result;
use crate::scene::format::SceneFile;

const PANEL_WIDTH: f32 = 320.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Tab {
    #[default]
    Tune,
    Inspect,
    Compare,
    Train,
    Edit,
    Measure,
    Film,
}

pub struct Notice {
    pub text: String,
    is_error: bool,
    /// When it was first drawn.
    since: Option<f64>,
}

/// The state of the panels themselves.
#[derive(Resource, Default)]
pub struct Desk {
    pub notice: Option<Notice>,
    /// Where each named control was last drawn: left, top, right, bottom.
    pub controls: BTreeMap<String, [f32; 4]>,
    /// The share of the window's width under the side panel.
    pub covered: f32,
    tab: Tab,
    hides_panel: bool,
    shows_keys: bool,
    has_been_tried: bool,
    first_scene: Option<std::sync::Arc<crate::scene::Scene>>,
    scope: tune::Scope,
    profile_box: profiles::ProfileBox,
    canvas: canvas::Canvas,
    files: files::Files,
    /// The scene file with a value that is still being dragged or typed.
    draft: Option<SceneFile>,
}

impl Desk {
    pub fn report(&mut self, outcome: Result<String>) {
        let is_error = outcome.is_err();
        self.notice = Some(Notice { text: outcome.unwrap_or_else(|error| error.to_string()), is_error, since: None });
    }

    fn report_failure(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.report(Err(error));
        }
    }

    fn named(&mut self, name: &str, response: Response) -> Response {
        self.controls.insert(
            name.to_owned(),
            [response.rect.left(), response.rect.top(), response.rect.right(), response.rect.bottom()],
        );
        response
    }

    fn button(&mut self, ui: &mut Ui, label: &str, help: &str) -> bool {
        let name = label.trim_start_matches(|letter: char| !letter.is_ascii_alphabetic());
        self.named(name, ui.button(label).on_hover_text(help)).clicked()
    }
}

/// All that a panel can act on.
struct Controls<'a> {
    desk: &'a mut Desk,
    session: &'a mut Session,
    rig: &'a mut Rig,
    overlays: &'a mut Overlays,
    recorder: &'a mut Recorder,
    training: &'a mut Training,
    editor: &'a mut Editor,
}

impl Controls<'_> {
    /// Shows controls that change the scene file. The change is made once the user lets go of them.
    fn revise(&mut self, ui: &mut Ui, content: impl FnOnce(&mut Ui, &mut SceneFile)) {
        let present = &self.session.scene.source.file;
        let mut file = self.desk.draft.take().unwrap_or_else(|| present.clone());
        content(ui, &mut file);
        self.desk.draft = Some(file).filter(|file| file != present);
    }

    fn settle_draft(&mut self, context: &egui::Context) {
        if context.dragged_id().is_none()
            && !context.text_edit_focused()
            && let Some(draft) = self.desk.draft.take()
        {
            self.desk.report_failure(self.editor.change(self.session, |file| *file = draft));
        }
    }
}

pub fn plugin(app: &mut App) {
    app.add_plugins(EguiPlugin::default())
        .init_resource::<Desk>()
        .init_resource::<Training>()
        .init_resource::<Editor>();
    app.world_mut().resource_mut::<Desk>().files.orphan = Orphan::find();
    app.add_systems(Update, listen);
    // Otherwise a camera that only records could get the panels.
    app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    app.add_systems(EguiPrimaryContextPass, draw);
}

/// Files that are dropped on the window, and the request to close it.
fn listen(
    mut desk: ResMut<Desk>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut closes: MessageReader<WindowCloseRequested>,
    mut exit: MessageWriter<AppExit>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            desk.files.leave(files::Leaving::File(path_buf.clone()));
        }
    }
    if closes.read().count() > 0 {
        desk.files.leave(files::Leaving::Quit);
    }
    if desk.files.may_close {
        exit.write(AppExit::Success);
    }
}

fn draw(
    mut contexts: EguiContexts,
    mut desk: ResMut<Desk>,
    mut session: ResMut<Session>,
    mut rig: ResMut<Rig>,
    mut overlays: ResMut<Overlays>,
    mut recorder: ResMut<Recorder>,
    mut training: ResMut<Training>,
    mut editor: ResMut<Editor>,
    camera: Single<(&Camera, &GlobalTransform), With<MainCamera>>,
    mut frames: Local<u8>,
) {
    let Ok(context) = contexts.ctx_mut() else { return };
    *frames = frames.saturating_add(1);
    if *frames == 1 {
        theme::apply(context);
    }
    desk.controls.clear();
    editor.keep_up(&session);
    desk.report_failure(training.collect(&mut session));
    let controls = &mut Controls {
        desk: &mut desk,
        session: &mut session,
        rig: &mut rig,
        overlays: &mut overlays,
        recorder: &mut recorder,
        training: &mut training,
        editor: &mut editor,
    };
    let whole = context.viewport_rect();
    let ui = &mut Ui::new(
        context.clone(),
        "window".into(),
        egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(whole),
    );
    keys::obey(context, controls);
    egui::Panel::top("toolbar").frame(theme::panel(7)).show(ui, |ui| toolbar::show(ui, controls));
    if !controls.desk.hides_panel {
        egui::Panel::right("side")
            .frame(theme::panel(10))
            .resizable(false)
            .exact_size(PANEL_WIDTH)
            .show(ui, |ui| side_panel(ui, controls));
    }
    egui::Panel::bottom("playback").frame(theme::panel(7)).show(ui, |ui| playback::show(ui, controls));
    controls.settle_draft(context);
    let scene = ui.allocate_rect(ui.available_rect_before_wrap(), egui::Sense::click_and_drag());
    controls.desk.covered = (1.0 - scene.rect.width() / whole.width()).clamp(0.0, 0.6);
    controls.rig.covered = controls.desk.covered;
    // The first fit was made before the side panel had a width.
    if *frames == 2 {
        controls.rig.refit();
    }

    let lens = Lens { camera: camera.0, transform: camera.1, zoom: context.zoom_factor() };
    let is_editing = controls.desk.tab == Tab::Edit && !controls.desk.hides_panel;
    let moves_camera = pointer::move_camera(&scene, controls.rig);
    if is_editing {
        canvas::handle(&scene, &lens, controls);
    } else if !moves_camera {
        pointer::handle(&scene, &lens, controls.session);
    }
    controls.desk.has_been_tried |= scene.clicked() || scene.dragged();
    if scene.clicked()
        && controls.session.selected.is_some()
        && controls.desk.scope != tune::Scope::Selected
        && !matches!(controls.desk.tab, Tab::Edit | Tab::Film)
    {
        controls.desk.tab = Tab::Inspect;
    }
    floating::show(context, scene.rect, &lens, controls);
    files::show(context, controls);
}

fn side_panel(ui: &mut Ui, controls: &mut Controls) {
    for tabs in [&[Tab::Tune, Tab::Inspect, Tab::Compare, Tab::Train][..], &[Tab::Edit, Tab::Measure, Tab::Film]] {
        ui.columns(4, |columns| {
            for (ui, &tab) in columns.iter_mut().zip(tabs) {
                let name = format!("{tab:?}");
                let response = ui
                    .add_sized([ui.available_width(), 22.0], egui::Button::selectable(controls.desk.tab == tab, &name));
                if controls.desk.named(&name, response).clicked() {
                    controls.desk.tab = tab;
                }
            }
        });
    }
    ui.separator();
    egui::ScrollArea::vertical().id_salt(controls.desk.tab as usize).auto_shrink(false).show(ui, |ui| {
        match controls.desk.tab {
            Tab::Tune => tune::show(ui, controls),
            Tab::Inspect => inspect::show(ui, controls),
            Tab::Compare => compare::show(ui, controls),
            Tab::Train => train::show(ui, controls),
            Tab::Edit => edit::show(ui, controls),
            Tab::Measure => measure::show(ui, controls),
            Tab::Film => film::show(ui, controls),
        }
    });
}
