//! The camera's keys, and what else a video of the scene shows.

use bevy_egui::egui::{self, Ui};

use super::widgets::{caption, number, row};
use super::{Controls, measure, theme};
use crate::scene::film::{Film, Key, View};
use crate::viewer::camera::Viewpoint;
use crate::viewer::editor::Editor;
use crate::viewer::film::direction::{USUAL_GLIDE, pose_of, view_of};

const SIZES: [(u32, u32); 5] = [(1280, 720), (1920, 1080), (3840, 2160), (1080, 1080), (720, 1280)];

fn in_words(view: View) -> String {
    match view {
        View::Overview => "overview".into(),
        View::TopDown => "top-down".into(),
        View::Orbit(_) => "orbit".into(),
        View::Follow(id) => format!("follow no. {id}"),
        View::FirstPerson(id) => format!("eyes of no. {id}"),
        View::Look { distance, .. } => format!("view from {distance:.0} m"),
    }
}

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    theme::heading(ui, "Add a camera key at this time");
    ui.horizontal_wrapped(|ui| {
        let present = view_of(controls.session, controls.rig);
        for (name, view) in [
            ("This view", present),
            ("Overview", View::Overview),
            ("Top-down", View::TopDown),
            ("Orbit", View::Orbit(6.0)),
        ] {
            if controls.desk.button(
                ui,
                name,
                "To follow a walker or see through its eyes, do so now and click This view",
            ) {
                add_key(controls, view);
            }
        }
    });
    controls.revise(ui, |ui, file| keys(ui, &mut file.film.camera));
    if !controls.session.scene.source.file.film.camera.is_empty() {
        controls.desk.named("directed", ui.checkbox(&mut controls.rig.is_directed, "Let the keys move the camera"));
    }

    theme::heading(ui, "Picture");
    let before = controls.overlays.shown();
    measure::overlay_boxes(ui, controls.desk, controls.overlays);
    let overlays = Some(controls.overlays.shown()).filter(|now| *now != before);
    controls.revise(ui, |ui, file| {
        file.film.overlays = overlays.unwrap_or(file.film.overlays.clone());
        picture(ui, &mut file.film);
    });

    theme::heading(ui, "Render it again");
    let takes = controls.session.takes_as_obstacles();
    let help = "Adds what you did with the mouse in this run to the scene, as an obstacle's path";
    if ui.add_enabled_ui(!takes.is_empty(), |ui| controls.desk.button(ui, "Keep my steering", help)).inner {
        controls.desk.report_failure(controls.editor.change(controls.session, |file| file.obstacles.extend(takes)));
    }
    ui.weak("Record films what you see. For full quality, save the scene on the Edit tab, and run:");
    let home = Editor::home(controls.session).map_or("SCENE.ron".into(), |home| home.display().to_string());
    ui.add(
        egui::Label::new(egui::RichText::new(format!("sidestep record {home} --out film.mp4")).monospace())
            .selectable(true),
    );
}

fn add_key(controls: &mut Controls, view: View) {
    let Controls { desk, session, rig, editor, .. } = controls;
    let time = (session.seconds() as f32 * 10.0).round() / 10.0;
    if !matches!(view, View::Follow(_) | View::FirstPerson(_)) {
        rig.pose = pose_of(view, time, session, rig);
        rig.look_from(Viewpoint::Free);
    }
    desk.report_failure(editor.change(session, |file| {
        let keys = &mut file.film.camera;
        keys.retain(|key| key.time != time);
        keys.insert(keys.partition_point(|key| key.time < time), Key { time, view, glide: None });
    }));
}

fn keys(ui: &mut Ui, keys: &mut Vec<Key>) {
    keys.retain_mut(|key| {
        let line = ui.horizontal(|ui| {
            ui.add_sized([44.0, 18.0], egui::Label::new(format!("{:.1} s", key.time)));
            caption(ui, 104.0, &in_words(key.view));
            let mut glide = key.glide.unwrap_or(USUAL_GLIDE);
            ui.weak("glide");
            number(ui, &mut glide, 0.0..=600.0, " s");
            key.glide = key.glide.and(Some(glide)).or((glide != USUAL_GLIDE).then_some(glide));
            !ui.small_button("🗙").on_hover_text("Remove this key").clicked()
        });
        line.inner
    });
}

fn picture(ui: &mut Ui, film: &mut Film) {
    row(ui, "Caption", |ui| ui.add(egui::TextEdit::singleline(&mut film.caption).char_limit(200)));
    let name =
        |size: Option<(u32, u32)>| size.map_or("as the window".into(), |(width, height)| format!("{width} × {height}"));
    row(ui, "Size", |ui| {
        egui::ComboBox::from_id_salt("size").selected_text(name(film.size)).show_ui(ui, |ui| {
            for size in std::iter::once(None).chain(SIZES.map(Some)) {
                ui.selectable_value(&mut film.size, size, name(size));
            }
        });
    });
    row(ui, "Frames/s", |ui| {
        for fps in [None, Some(24), Some(25), Some(50), Some(60)] {
            ui.selectable_value(&mut film.fps, fps, fps.map_or("usual".into(), |fps| fps.to_string()));
        }
    });
}
