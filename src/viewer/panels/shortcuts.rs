//! Keyboard shortcuts, and the window that lists them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Context, Key, Modifiers, RichText};

use super::dialogs::{DialogRequest, Dialogs};
use super::tabs::{Layout, Tab};
use super::viewport::Viewport;
use super::widgets::grid_row;
use crate::scene::filming::camera::Overlay;
use crate::sim::bodies::USER_ID;
use crate::viewer::drawing::{CameraControl, Overlays, Viewpoint, camera};
use crate::viewer::editor::EditRequest;
use crate::viewer::film::recorder::FilmRequest;
use crate::viewer::state::{
    LiveRun, Notify, PlaybackRequest, RunRequest, SelectWalker, Selection, ShownLevels, SteeringRequest,
};

const MOUSE: [(&str, &str); 8] = [
    ("Drag", "Drive, walk, or move an obstacle"),
    ("Ctrl and drag", "Put what you drive down somewhere else"),
    ("Arrow keys", "Drive or walk"),
    ("Click", "Select a walker, or close or open a door"),
    ("Right-drag, or Alt and drag", "Orbit"),
    ("Middle-drag, or Shift and drag", "Pan"),
    ("Wheel, or pinch", "Zoom"),
    ("Two fingers", "Orbit; with Shift, pan; with Ctrl, zoom"),
];

const KEYS: [(Modifiers, Key, &str); 21] = [
    (Modifiers::NONE, Key::Space, "Play or pause"),
    (Modifiers::NONE, Key::Period, "One step"),
    (Modifiers::NONE, Key::R, "Restart"),
    (Modifiers::NONE, Key::F, "Follow the selected walker"),
    (Modifiers::NONE, Key::E, "See through its eyes, or through your own"),
    (Modifiers::NONE, Key::C, "Chase what you drive, or the selected walker"),
    (Modifiers::NONE, Key::Escape, "Select no one, and show the whole scene"),
    (Modifiers::NONE, Key::P, "Draw everyone's plan"),
    (Modifiers::NONE, Key::M, "Colour everyone by mode, risk, direction, source, density, or not"),
    (Modifiers::NONE, Key::PageUp, "Show the next level up, or all"),
    (Modifiers::NONE, Key::PageDown, "Show the next level down"),
    (Modifiers::NONE, Key::Delete, "Remove your obstacle, or what is selected in the editor"),
    (Modifiers::NONE, Key::Backspace, "The same"),
    (Modifiers::NONE, Key::V, "Start or stop recording"),
    (Modifiers::NONE, Key::H, "Hide or show the side panel"),
    (Modifiers::NONE, Key::F1, "This list"),
    (Modifiers::COMMAND, Key::O, "Open"),
    (Modifiers::COMMAND, Key::S, "Save the scene"),
    // Before Undo, which egui would match with Shift held too.
    (Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z, "Redo"),
    (Modifiers::COMMAND, Key::Y, "Redo"),
    (Modifiers::COMMAND, Key::Z, "Undo"),
];

pub fn obey(
    InRef(context): InRef<Context>,
    dialogs: Res<Dialogs>,
    selection: Res<Selection>,
    run: Res<LiveRun>,
    tab: Res<State<Tab>>,
    mut layout: ResMut<Layout>,
    mut camera: ResMut<CameraControl>,
    mut overlays: ResMut<Overlays>,
    mut commands: Commands,
) {
    if context.text_edit_focused() || dialogs.is_asking() {
        return;
    }
    for (held, key, _) in KEYS.iter().filter(|(held, key, _)| context.input_mut(|input| input.consume_key(*held, *key)))
    {
        match key {
            Key::Space => commands.trigger(PlaybackRequest::PlayOrPause),
            Key::Period => commands.trigger(PlaybackRequest::Step),
            Key::R if camera.is_directed && run.take.is_some() => commands.trigger(RunRequest::PlayTake),
            Key::R => commands.trigger(RunRequest::Restart),
            Key::E if selection.id.is_none() && run.readings().user().is_some() => {
                commands.trigger(SelectWalker(Some(USER_ID)));
                camera.look_from(Viewpoint::FirstPerson);
            }
            Key::C => match camera::subject(Viewpoint::Chase, &run, selection.id) {
                Some(subject) if camera.viewpoint != Viewpoint::Chase => camera.chase(subject),
                Some(_) => camera.look_from(Viewpoint::Free),
                None => commands.trigger(Notify(Ok("Drive something, or click a walker, first.".into()))),
            },
            Key::F | Key::E if selection.id.is_none() => commands.trigger(Notify(Ok("Click a walker first.".into()))),
            Key::F => camera.toggle(Viewpoint::Follow),
            Key::E => camera.toggle(Viewpoint::FirstPerson),
            Key::Escape => {
                commands.trigger(SelectWalker(None));
                camera.refit();
            }
            Key::PageUp | Key::PageDown => {
                let by = if *key == Key::PageUp { 1 } else { -1 };
                commands.queue(move |world: &mut World| world.resource_mut::<ShownLevels>().step(by));
            }
            Key::P => overlays.toggle(Overlay::Plans),
            Key::M => overlays.next_colouring(),
            Key::Delete | Key::Backspace if *tab == Tab::Edit => commands.trigger(EditRequest::RemoveSelected),
            Key::Delete | Key::Backspace => commands.trigger(SteeringRequest::Remove),
            Key::V => commands.trigger(FilmRequest::StartOrStop),
            Key::H => layout.hides_side_panel ^= true,
            Key::F1 => layout.shows_shortcuts ^= true,
            Key::O => commands.trigger(DialogRequest::Open),
            Key::S => commands.trigger(DialogRequest::Save),
            Key::Z if !held.shift => commands.trigger(EditRequest::Undo),
            Key::Y | Key::Z => commands.trigger(EditRequest::Redo),
            _ => unreachable!("every listed key has an arm"),
        }
    }
}

/// The first press of an arrow key also brings the camera behind what is driven.
pub fn drive(
    InRef(context): InRef<Context>,
    shown: Res<ShownLevels>,
    dialogs: Res<Dialogs>,
    run: Res<LiveRun>,
    mut camera: ResMut<CameraControl>,
    mut chased: Local<bool>,
    mut commands: Commands,
) {
    let is_free = !context.text_edit_focused() && !dialogs.is_asking();
    let [ahead, back, left, right] = [Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight]
        .map(|key| f32::from(is_free && context.input(|input| input.key_down(key) || input.key_pressed(key))));
    let keys = vec2(left - right, ahead - back);
    commands.trigger(SteeringRequest::Keys(keys, camera.pose.focus + shown.stack.offset(shown.working_level())));
    let Some(subject) = run.driven() else { return *chased = false };
    if keys != Vec2::ZERO && !std::mem::replace(&mut *chased, true) && camera.viewpoint != Viewpoint::FirstPerson {
        camera.chase(subject);
    }
}

pub fn list(InRef(view): InRef<Viewport>, mut layout: ResMut<Layout>) {
    let window = egui::Window::new("Mouse and keys").open(&mut layout.shows_shortcuts).collapsible(false);
    window.resizable(false).pivot(Align2::CENTER_CENTER).default_pos(view.rect.center()).show(&view.ctx, |ui| {
        let keys =
            KEYS.map(|(held, key, what)| (view.ctx.format_shortcut(&egui::KeyboardShortcut::new(held, key)), what));
        egui::Grid::new("keys").spacing([24.0, 4.0]).show(ui, |ui| {
            for (how, what) in MOUSE.map(|(how, what)| (how.to_owned(), what)).into_iter().chain(keys) {
                grid_row(ui, [RichText::new(how).strong(), what.into()]);
            }
        });
    });
}
