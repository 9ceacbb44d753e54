//! The questions that a plan or a trajectory file raises: its unit, its layers, its frame rate.

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Context, RichText, Ui};
use clap::ValueEnum;

use super::widgets::{number, row};
use super::{Controls, Tab, files, theme};
use crate::error::Result;
use crate::files::extension;
use crate::measure::case::{Case, Extras};
use crate::measure::recording::{Assumed, Track};
use crate::scene::import::{self, Drawing, Role};
use crate::scene::{Scene, Unit, resolve};
use crate::viewer::Showing;

enum Kind {
    Outline,
    Drawing(Drawing),
    Trajectories,
}

#[derive(Clone, PartialEq, Default)]
struct Answers {
    unit: Option<Unit>,
    fps: Option<f64>,
    layers: Vec<(String, Role)>,
}

struct Found {
    scene: Scene,
    tracks: Option<Vec<Track>>,
    notes: Vec<String>,
}

pub struct Import {
    path: PathBuf,
    kind: Kind,
    answers: Answers,
    found: Result<Found>,
}

impl Import {
    /// A file that raises no question is opened at once. A drawing always shows its layers.
    pub fn begin(controls: &mut Controls, path: &Path) -> Result<Option<Self>> {
        let mut answers = Answers::default();
        let kind = match &*extension(path) {
            "dxf" => Kind::Drawing(Drawing::read(path)?),
            "wkt" | "dwg" => Kind::Outline,
            _ => Kind::Trajectories,
        };
        if let Kind::Drawing(drawing) = &kind {
            answers.layers = drawing.layers.keys().map(|name| (name.clone(), Role::guess(name))).collect();
        }
        let found = read(path, &kind, &answers, &controls.session.scene);
        match found {
            Ok(found) if !matches!(kind, Kind::Drawing(_)) => adopt(controls, &found).map(|()| None),
            found => Ok(Some(Self { path: path.to_owned(), kind, answers, found })),
        }
    }

    /// Returns whether it is still open.
    pub fn show(&mut self, context: &Context, controls: &mut Controls) -> bool {
        let before = self.answers.clone();
        let modal = egui::Modal::new("import".into()).frame(theme::dialog()).show(context, |ui| {
            ui.set_width(440.0);
            ui.heading(self.path.file_name().unwrap_or_default().to_string_lossy());
            self.questions(ui);
            ui.separator();
            egui::ScrollArea::vertical().id_salt("notes").max_height(130.0).show(ui, |ui| match &self.found {
                Ok(Found { scene, notes, .. }) => {
                    let (size, fixtures) = (2.0 * scene.plan.half_size, &scene.fixtures);
                    ui.label(format!(
                        "{:.1} m × {:.1} m, with {} exit(s) and {} start area(s).",
                        size.x,
                        size.y,
                        fixtures.exits.len(),
                        scene.flows.len()
                    ));
                    notes.iter().for_each(|note| drop(ui.weak(note)));
                }
                Err(error) => {
                    let text = error.clone().advised(|_| "set that above").to_string();
                    ui.label(RichText::new(text).color(theme::ERROR_TEXT));
                }
            });
            let buttons = ui.horizontal(|ui| {
                let is_accepted = ui
                    .add_enabled_ui(self.found.is_ok(), |ui| controls.desk.button(ui, "Import", "Open it like this"))
                    .inner;
                if let Some(found) = self.found.as_ref().ok().filter(|_| is_accepted) {
                    let outcome = adopt(controls, found);
                    controls.desk.report_failure(outcome);
                }
                is_accepted | controls.desk.button(ui, "Cancel", "Keep the open scene")
            });
            buttons.inner
        });
        if self.answers != before {
            self.found = read(&self.path, &self.kind, &self.answers, &controls.session.scene);
        }
        !modal.inner
    }

    fn questions(&mut self, ui: &mut Ui) {
        let answers = &mut self.answers;
        row(ui, "Unit", |ui| {
            ui.selectable_value(&mut answers.unit, None, "as the file says");
            for unit in Unit::value_variants() {
                ui.selectable_value(&mut answers.unit, Some(*unit), format!("{unit:?}").to_lowercase());
            }
        });
        if matches!(self.kind, Kind::Trajectories) {
            row(ui, "Frames/s", |ui| number(ui, answers.fps.get_or_insert(25.0), 0.1..=1000.0, ""));
        }
        egui::ScrollArea::vertical().id_salt("layers").max_height(220.0).auto_shrink([false, true]).show(ui, |ui| {
            egui::Grid::new("layers").min_col_width(200.0).show(ui, |ui| {
                for (layer, role) in &mut answers.layers {
                    ui.label(&*layer);
                    egui::ComboBox::from_id_salt(&*layer).selected_text(role.name()).show_ui(ui, |ui| {
                        Role::value_variants()
                            .iter()
                            .for_each(|option| drop(ui.selectable_value(role, *option, option.name())));
                    });
                    ui.end_row();
                }
            });
        });
    }
}

fn read(path: &Path, kind: &Kind, answers: &Answers, open: &Scene) -> Result<Found> {
    let source = match kind {
        Kind::Outline => import::read(path, answers.unit, &[])?,
        Kind::Drawing(drawing) => import::titled(drawing.assemble(answers.unit, &answers.layers)?, path),
        Kind::Trajectories => {
            let extras = Extras { assumed: Assumed { unit: answers.unit, fps: answers.fps }, ..Extras::default() };
            let mut case = Case::to_watch(path, &extras, None)?;
            // With no plan of its own, it plays in the open scene if that is where it was walked.
            let points: Vec<_> = case.recorded.iter().flat_map(|track| track.points.iter().step_by(20)).collect();
            let on_floor = points.iter().filter(|point| open.plan.contains(open.plan.local(***point))).count();
            if !case.has_plan && on_floor * 100 >= points.len() * 99 {
                case = Case::to_watch(path, &extras, Some(open.clone()))?;
            }
            return Ok(Found { scene: case.scene, tracks: Some(case.recorded), notes: case.notes });
        }
    };
    Ok(Found { notes: source.notes.clone(), scene: resolve(source)?, tracks: None })
}

fn adopt(controls: &mut Controls, found: &Found) -> Result<()> {
    files::open_scene(controls, found.scene.clone())?;
    controls.desk.tab = if found.tracks.is_some() { Tab::Measure } else { Tab::Edit };
    found.tracks.iter().try_for_each(|tracks| controls.session.show_recording(tracks[..].into(), Showing::Recording))
}
