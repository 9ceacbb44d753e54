//! Hands keys to egui in their order. Its own reader gives every key of a frame the modifiers at the frame's end,
//! which loses a quick Ctrl+Z on a slow renderer.

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::input::EguiInputEvent;
use bevy_egui::{EguiClipboard, EguiGlobalSettings, EguiInputSet, PrimaryEguiContext, egui};

#[derive(Default)]
struct Held {
    shift: bool,
    ctrl: bool,
    alt: bool,
    /// Cmd, or the Windows key.
    logo: bool,
}

pub fn plugin(app: &mut App) {
    app.world_mut()
        .resource_mut::<EguiGlobalSettings>()
        .input_system_settings
        .run_write_keyboard_input_messages_system = false;
    app.add_systems(PreUpdate, forward.in_set(EguiInputSet::ReadBevyMessages));
}

fn forward(
    mut keys: MessageReader<KeyboardInput>,
    mut focus_losses: MessageReader<KeyboardFocusLost>,
    mut held: Local<Held>,
    mut clipboard: ResMut<EguiClipboard>,
    context: Single<Entity, With<PrimaryEguiContext>>,
    mut out: MessageWriter<EguiInputEvent>,
) {
    let mut send = |event: egui::Event| _ = out.write(EguiInputEvent { context: *context, event });
    for input in keys.read() {
        let pressed = input.state.is_pressed();
        match (input.key_code, &input.logical_key) {
            (KeyCode::ShiftLeft | KeyCode::ShiftRight, _) => held.shift = pressed,
            (_, Key::Control) => held.ctrl = pressed,
            (KeyCode::AltLeft, _) | (_, Key::Alt) => held.alt = pressed,
            (_, Key::Super | Key::Meta) => held.logo = pressed,
            _ => {}
        }
        // Ctrl with Alt is AltGr, which types.
        let Held { shift, ctrl, alt, logo } = &*held;
        let command = held.logo || held.ctrl && !held.alt;
        let modifiers = egui::Modifiers {
            shift: *shift,
            ctrl: *ctrl,
            alt: *alt,
            mac_cmd: *logo && cfg!(target_os = "macos"),
            command,
        };
        if let Some(text) = input.text.as_ref().filter(|text| pressed && !command && !text.contains(char::is_control)) {
            send(egui::Event::Text(text.to_string()));
        }
        let physical_key = bevy_to_egui_physical_key(&input.key_code);
        let Some(key) = bevy_to_egui_key(&input.logical_key).or(physical_key) else { continue };
        send(egui::Event::Key { key, physical_key, pressed, repeat: false, modifiers });
        match key {
            _ if !(command && pressed) => {}
            egui::Key::C => send(egui::Event::Copy),
            egui::Key::X => send(egui::Event::Cut),
            egui::Key::V => clipboard.get_text().into_iter().for_each(|text| send(egui::Event::Paste(text))),
            _ => {}
        }
    }
    if focus_losses.read().count() > 0 {
        *held = default();
    }
}
