//! The take, the camera's keys, and what else a video of the scene shows.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};
use clap::ValueEnum;

use super::draft::DraftFile;
use super::theme;
use super::widgets::{Control, button, caption, choice, menu, number, or_usual, overlay_boxes, remove_button, row};
use crate::minds::NAMES;
use crate::scene::Profile;
use crate::scene::filming::camera::{CameraView, Key};
use crate::scene::filming::film::{Caption, Film, FilmPart, LONGEST_CAPTION};
use crate::viewer::drawing::{CameraControl, Overlays, USUAL_GLIDE, Viewpoint, pose_of, view_of};
use crate::viewer::film::recorder::FilmRequest;
use crate::viewer::state::{Document, LiveRun, RunRequest, Selection, ShownLevels, SteeredPaths};
use crate::viewer::titles::fonts;

const SIZES: [(u32, u32); 5] = [(1280, 720), (1920, 1080), (3840, 2160), (1080, 1080), (720, 1280)];

fn in_words(view: CameraView) -> String {
    match view {
        CameraView::Overview => "overview".into(),
        CameraView::TopDown => "top-down".into(),
        CameraView::Orbit(_) => "orbit".into(),
        CameraView::Follow(id) => format!("follow no. {id}"),
        CameraView::FirstPerson(id) => format!("eyes of no. {id}"),
        CameraView::Chase(_) => "chase".into(),
        CameraView::Look { distance, .. } => format!("view from {distance:.0} m"),
    }
}

pub fn show(
    InMut(ui): InMut<Ui>,
    document: Res<Document>,
    run: Res<LiveRun>,
    selection: Res<Selection>,
    mut overlays: ResMut<Overlays>,
    (paths, shown): (Res<SteeredPaths>, Res<ShownLevels>),
    mut draft: ResMut<DraftFile>,
    mut camera: ResMut<CameraControl>,
    mut font_problem: Local<Option<String>>,
    mut commands: Commands,
) {
    if document.is_changed() {
        *font_problem =
            document.file().film.all_captions().try_for_each(fonts::check).err().map(|error| error.to_string());
    }
    take(ui, &mut draft.film, &mut commands);
    theme::heading(ui, "Add a camera key at this time");
    ui.horizontal_wrapped(|ui| {
        let views = [
            view_of(&camera, selection.id, &document.scene.plan),
            CameraView::Overview,
            CameraView::TopDown,
            CameraView::Orbit(6.0),
        ];
        for (name, view) in ["This view", "Overview", "Top-down", "Orbit"].into_iter().zip(views) {
            if button(ui, name, "To follow a walker or see through its eyes, do so now and click This view").clicked() {
                add_key(&mut draft.film.camera, (view, selection.id), &run, &mut camera, &shown);
            }
        }
    });
    keys(ui, &mut draft.film.camera);
    if !draft.film.camera.is_empty() {
        ui.checkbox(&mut camera.is_directed, "Let the keys move the camera").named("directed");
    }
    theme::heading(ui, "Captions");
    captions(ui, &mut draft.film, tenths(run.shown_seconds()));
    font_problem
        .iter()
        .for_each(|problem| drop(ui.label(RichText::new(problem).color(theme::ERROR_TEXT)).named("missing font")));

    theme::heading(ui, "Picture");
    let before = overlays.to_vec();
    overlay_boxes(ui, &mut overlays);
    if **overlays != before {
        draft.film.overlays = overlays.to_vec();
    }
    if shown.choice != draft.film.levels && button(ui, "Film these levels", "Those that are shown now").clicked() {
        draft.film.levels = shown.choice.clone();
    }
    parts(ui, &mut draft.film);
    picture(ui, &mut draft.film);

    theme::heading(ui, "Use it again");
    let help = "Adds your obstacle's path in this run to the scene, for runs and sweeps too";
    if ui.add_enabled_ui(!paths.0.is_empty(), |ui| button(ui, "Keep my steering", help)).inner.clicked() {
        draft.obstacles.extend(paths.0.iter().map(|path| path.entry(&document.scene.plan)));
    }
    ui.weak("To render it at any size, save the scene, and run:");
    let command = format!("sidestep record {} --out film.mp4", document.path().unwrap_or("SCENE.ron".into()).display());
    ui.add(egui::Label::new(RichText::new(command).monospace()).selectable(true));
}

fn tenths(seconds: f64) -> f32 {
    (seconds as f32 * 10.0).round() / 10.0
}

fn take(ui: &mut Ui, film: &mut Film, commands: &mut Commands) {
    ui.horizontal_wrapped(|ui| {
        button(ui, "Render", "Films the scene, with its take if it has one, to the working folder")
            .triggers(commands, FilmRequest::Render);
        let Some(take) = &mut film.take else { return drop(ui.weak("Record (V) makes a take.")) };
        button(ui, "Play the take", &format!("From {:.1} s to {:.1} s", take.from, take.to))
            .triggers(commands, RunRequest::PlayTake);
        if !take.camera.is_empty() && button(ui, "Drop its camera", "The keys below then move the camera").clicked() {
            Arc::make_mut(take).camera.clear();
        }
        film.take.take_if(|_| remove_button(ui, "take"));
    });
}

fn add_key(
    keys: &mut Vec<Key>,
    (view, select): (CameraView, Option<u64>),
    run: &LiveRun,
    camera: &mut CameraControl,
    shown: &ShownLevels,
) {
    let levels = (shown.stack.levels.len() > 1).then(|| shown.choice.clone());
    let key = Key { select, levels, ..Key::new(tenths(run.shown_seconds()), view) };
    if !matches!(view, CameraView::Follow(_) | CameraView::FirstPerson(_) | CameraView::Chase(_)) {
        camera.pose = pose_of(&key, key.time, run, camera, shown);
        camera.look_from(Viewpoint::Free);
    }
    keys.retain(|other| other.time != key.time);
    keys.insert(keys.partition_point(|other| other.time < key.time), key);
}

fn keys(ui: &mut Ui, keys: &mut Vec<Key>) {
    keys.retain_mut(|key| {
        let line = ui.horizontal(|ui| {
            ui.add_sized([44.0, 18.0], egui::Label::new(format!("{:.1} s", key.time)));
            caption(ui, 104.0, &in_words(key.view));
            ui.weak("glide");
            or_usual(&mut key.glide, USUAL_GLIDE, |glide| number(ui, glide, 0.0..=600.0, " s"));
            !remove_button(ui, "key")
        });
        line.inner
    });
}

fn captions(ui: &mut Ui, film: &mut Film, now: f32) {
    let field = |ui: &mut Ui, text: &mut String, name: &str| {
        ui.add(egui::TextEdit::singleline(text).char_limit(LONGEST_CAPTION).desired_width(f32::INFINITY)).named(name);
    };
    row(ui, "Throughout", |ui| field(ui, &mut film.caption, "caption"));
    film.captions.retain_mut(|timed| {
        let is_removed = ui.horizontal(|ui| {
            number(ui, &mut timed.time, 0.0..=100_000.0, " s");
            ui.label("to");
            or_usual(&mut timed.until, timed.time, |until| number(ui, until, 0.0..=100_000.0, " s"));
            timed.until = timed.until.map(|until| until.max(timed.time));
            let is_removed = remove_button(ui, "caption");
            field(ui, &mut timed.text, "timed caption");
            is_removed
        });
        !is_removed.inner
    });
    if button(ui, "Add a caption now", "It shows for a while from this moment").clicked() {
        let place = film.captions.partition_point(|other| other.time <= now);
        film.captions.insert(place, Caption { time: now, until: Some(now + 4.0), text: String::new() });
    }
}

fn parts(ui: &mut Ui, film: &mut Film) {
    ui.horizontal_wrapped(|ui| {
        ui.label("Show");
        for part in FilmPart::value_variants() {
            let name = format!("{part:?}").to_lowercase();
            let mut is_shown = !film.hide.contains(part);
            if ui.checkbox(&mut is_shown, &name).named(&name).changed() {
                film.hide.retain(|hidden| hidden != part);
                film.hide.extend((!is_shown).then_some(*part));
            }
        }
        ui.checkbox(&mut film.clock, "clock").named("clock");
    });
}

fn picture(ui: &mut Ui, film: &mut Film) {
    let name = |size: Option<(u32, u32)>| size.map_or("as the window".into(), |(x, y)| format!("{x} × {y}"));
    let own = film.size.filter(|size| !SIZES.contains(size));
    let sizes = [None].into_iter().chain(SIZES.into_iter().chain(own).map(Some)).map(|size| (size, name(size)));
    row(ui, "Size", |ui| menu(ui, "size", &mut film.size, sizes));
    let rates = [(None, "usual"), (Some(24), "24"), (Some(25), "25"), (Some(50), "50"), (Some(60), "60")];
    row(ui, "Frames/s", |ui| choice(ui, &mut film.fps, rates));
    row(ui, "Beside it", |ui| {
        let minds = NAMES.map(|mind| (Some(mind.into()), format!("mind {mind}")));
        let profiles = Profile::built_in_names().filter(|name| !NAMES.contains(name));
        let profiles = profiles.map(|profile| (Some(profile.into()), format!("profile {profile}")));
        menu(ui, "beside", &mut film.beside, [(None, "nothing".into())].into_iter().chain(profiles).chain(minds));
        let mut typed = film.beside.as_ref().map_or(String::new(), |name| name.display().to_string());
        let field = ui.add(egui::TextEdit::singleline(&mut typed).hint_text("or a file").desired_width(f32::INFINITY));
        if field
            .on_hover_text("A second picture: with a profile, or of a trajectory file")
            .named("beside file")
            .changed()
        {
            film.beside = (!typed.is_empty()).then(|| typed.into());
        }
    });
}
