//! The questions that a plan or a trajectory file raises, beside a picture of what the answers give.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::egui::{self, ColorImage, Context, RichText, TextureHandle, Ui};
use clap::ValueEnum;

use super::ruler::Ruler;
use super::tabs::Tab;
use super::theme;
use super::widgets::{Control, button, choice, menu, number, row};
use crate::error::{Lack, Result};
use crate::geometry::Unit;
use crate::import::formats::{Format, Holds};
use crate::import::{self, Choices, LayerRole, picture};
use crate::measure::case::{Case, Extras};
use crate::measure::overview::Overview;
use crate::measure::plan_picture;
use crate::measure::recording::{Assumed, Track};
use crate::open::resolve;
use crate::scene::Scene;
use crate::scene::file::account::LayerAccount;
use crate::viewer::editor::StorageRequest;

const QUESTIONS_WIDTH: f32 = 330.0;

#[derive(Clone, PartialEq, Default)]
struct Answers {
    choices: Choices,
    crop: String,
    fps: Option<f64>,
}

struct Imported {
    scene: Scene,
    tracks: Option<Vec<Track>>,
    notes: Vec<String>,
    overview: Overview,
    picture: Option<TextureHandle>,
}

pub struct ImportDialog {
    path: PathBuf,
    /// Those that a plan of its format takes. Trajectories have none.
    flags: Option<&'static [&'static str]>,
    answers: Answers,
    /// What `imported` was read with.
    tried: Answers,
    imported: Result<Imported>,
    /// They stay when an answer leaves no plan, so that it can be taken back.
    layers: Vec<LayerAccount>,
    ruler: Option<Ruler>,
    is_measuring: bool,
}

impl ImportDialog {
    /// Trajectories and plain outlines that raise no question are opened at once.
    pub fn begin(path: &Path, format: &Format, open: &Scene, commands: &mut Commands) -> Result<Option<Self>> {
        let flags =
            if let Holds::Plan(_, flags) | Holds::Scenario(_, flags) = format.holds { Some(flags) } else { None };
        let mut answers = Answers::default();
        let mut layers = Vec::new();
        let mut imported = read(path, flags.is_some(), &answers, open, &mut layers);
        if let (Ok(imported), None | Some(["--unit"])) = (&imported, flags) {
            adopt(imported, commands);
            return Ok(None);
        }
        if let Err(error) = &imported
            && let Some(Lack::PlanUnit(Some(likely))) = error.lack()
        {
            let why = error.to_string();
            answers.choices.unit = unit_called(likely);
            imported = read(path, true, &answers, open, &mut layers);
            imported.iter_mut().for_each(|imported| imported.notes.insert(0, why.clone()));
        }
        let is_measuring = flags.is_some_and(|flags| flags.contains(&"--scale"));
        Ok(Some(Self {
            path: path.to_owned(),
            flags,
            tried: answers.clone(),
            answers,
            imported,
            layers,
            ruler: None,
            is_measuring,
        }))
    }

    /// Returns whether it has been answered.
    pub fn show(&mut self, context: &Context, open: &Scene, commands: &mut Commands) -> bool {
        let room = (context.content_rect().size() - egui::vec2(QUESTIONS_WIDTH + 90.0, 130.0))
            .clamp(egui::vec2(260.0, 240.0), egui::vec2(900.0, 680.0));
        let modal = egui::Modal::new("import".into()).frame(theme::dialog()).show(context, |ui| {
            ui.heading(self.path.file_name().unwrap_or_default().to_string_lossy());
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(QUESTIONS_WIDTH);
                    self.questions(ui, room.y - 210.0);
                    ui.separator();
                    let left = if self.flags.is_some() { room.y - ui.min_rect().height() - 8.0 } else { 130.0 };
                    egui::ScrollArea::vertical()
                        .id_salt("notes")
                        .min_scrolled_height(left)
                        .max_height(left)
                        .show(ui, |ui| self.findings(ui));
                });
                if self.flags.is_some() {
                    ui.vertical(|ui| self.picture(ui, room));
                }
            });
            let buttons = ui.horizontal(|ui| {
                let is_ready = self.imported.is_ok() && self.answers == self.tried;
                let import = ui.add_enabled_ui(is_ready, |ui| button(ui, "Import", "Open it like this"));
                self.imported.iter().filter(|_| import.inner.clicked()).for_each(|imported| adopt(imported, commands));
                import.inner.clicked() | button(ui, "Cancel", "Keep the open scene").clicked()
            });
            buttons.inner
        });
        // A large drawing takes a second to read, so not while a number is dragged or typed.
        if self.answers != self.tried && !context.egui_is_using_pointer() && !context.text_edit_focused() {
            self.tried = self.answers.clone();
            self.imported = read(&self.path, self.flags.is_some(), &self.answers, open, &mut self.layers);
        }
        modal.inner
    }

    fn questions(&mut self, ui: &mut Ui, list_height: f32) {
        let Answers { choices, crop, fps } = &mut self.answers;
        let takes = |flag: &str| self.flags.is_some_and(|flags| flags.contains(&flag));
        if takes("--unit") || self.flags.is_none() {
            let units = Unit::value_variants().iter().map(|unit| (Some(*unit), unit.symbol()));
            let worked_out = self
                .imported
                .as_ref()
                .ok()
                .filter(|_| self.flags.is_some())
                .and_then(|it| unit_called(&it.overview.unit));
            let shown = choices.unit.or(worked_out);
            let mut chosen = shown;
            row(ui, "Unit", |ui| choice(ui, &mut chosen, [(None, "its own")].into_iter().chain(units)));
            if chosen != shown {
                choices.unit = chosen;
            }
        }
        if self.flags.is_none() {
            row(ui, "Frames/s", |ui| number(ui, fps.get_or_insert(25.0), 0.1..=1000.0, ""));
        }
        if takes("--scale") {
            choices.scale = self.ruler.as_ref().and_then(Ruler::scale);
            row(ui, "Show", |ui| choice(ui, &mut self.is_measuring, [(true, "the ruler"), (false, "the plan")]));
            row(ui, "Walls", |ui| {
                choice(ui, &mut choices.is_traced, [(false, "find them"), (true, "I will trace them")])
            });
        }
        if takes("--crop") {
            row(ui, "Crop", |ui| ui.add(egui::TextEdit::singleline(crop).hint_text("x, y, x, y")).named("Crop"));
        }
        egui::ScrollArea::vertical().id_salt("layers").max_height(list_height).auto_shrink([false, true]).show(
            ui,
            |ui| {
                egui::Grid::new("layers").min_col_width(170.0).max_col_width(170.0).show(ui, |ui| {
                    for layer in self.layers.iter().filter(|_| takes("--layer")) {
                        ui.add(egui::Label::new(&layer.name).truncate()).on_hover_text(&layer.why);
                        // A model's stairs, and what a map's tags say, are not the user's to choose.
                        let Some(was) =
                            LayerRole::from_str(&layer.role, true).ok().filter(|_| layer.why != import::BY_TAGS)
                        else {
                            ui.weak(&layer.role);
                            ui.end_row();
                            continue;
                        };
                        let mut role = was;
                        menu(
                            ui,
                            &layer.name,
                            &mut role,
                            LayerRole::value_variants().iter().map(|role| (*role, role.name())),
                        );
                        choices.layers.extend((role != was).then(|| (layer.name.clone(), role)));
                        ui.end_row();
                    }
                });
            },
        );
    }

    fn findings(&self, ui: &mut Ui) {
        match &self.imported {
            Ok(Imported { overview, notes, .. }) => {
                ui.label(format!("{}.", overview.size_in_words()));
                ui.weak(format!("Unit: {} ({})", overview.unit, overview.unit_reason));
                overview.sealed_in_words().iter().chain(notes).for_each(|note| drop(ui.weak(note)));
            }
            Err(error) => {
                drop(ui.label(
                    RichText::new(error.clone().advised(|_| "set that here").to_string()).color(theme::ERROR_TEXT),
                ))
            }
        }
    }

    fn picture(&mut self, ui: &mut Ui, room: egui::Vec2) {
        ui.set_min_size(room);
        if self.is_measuring {
            self.ruler = self.ruler.take().or_else(|| Some(Ruler::new(&picture::load(&self.path).ok()?, ui.ctx())));
            self.is_measuring = self.ruler.as_mut().map(|ruler| ruler.show(ui, room)).is_some();
        } else if let Ok(Imported { scene, overview, picture, .. }) = &mut self.imported {
            let most = room * ui.pixels_per_point();
            let density = ui.pixels_per_point();
            let texture = picture.get_or_insert_with(|| {
                let image = plan_picture::draw(scene, overview, (most.x as u32, most.y as u32))
                    .unwrap_or_else(|_| image::RgbImage::new(1, 1));
                let image = ColorImage::from_rgb([image.width() as usize, image.height() as usize], &image);
                ui.ctx().load_texture("plan", image, egui::TextureOptions::LINEAR)
            });
            ui.image((texture.id(), texture.size_vec2() / density)).named("the plan as understood");
        }
    }
}

fn unit_called(symbol: &str) -> Option<Unit> {
    Unit::ALL.into_iter().find(|unit| unit.symbol() == symbol)
}

fn read(
    path: &Path,
    is_plan: bool,
    answers: &Answers,
    open: &Scene,
    layers: &mut Vec<LayerAccount>,
) -> Result<Imported> {
    let imported =
        |scene: Scene, tracks, notes| Imported { overview: Overview::of(&scene), scene, tracks, notes, picture: None };
    if is_plan {
        let crop = Some(answers.crop.trim()).filter(|text| !text.is_empty()).map(import::parse_crop).transpose()?;
        let choices = Choices { crop, ..answers.choices.clone() };
        let source = import::read(path, &choices);
        *layers = match source.as_ref().ok().and_then(|source| source.account.as_ref()) {
            Some(account) => account.layers.clone(),
            None => import::layers_by_name(path, &choices),
        };
        let source = source?;
        let notes = source.notes.clone();
        return Ok(imported(resolve(source)?, None, notes));
    }
    let extras = Extras { assumed: Assumed { unit: answers.choices.unit, fps: answers.fps }, ..Extras::default() };
    let mut case = Case::to_watch(path, &extras, None)?;
    // With no plan of its own, it plays in the open scene if that is where it was walked.
    let points: Vec<_> = case.recorded.iter().flat_map(|track| track.points.iter().step_by(20)).collect();
    let on_floor = points.iter().filter(|point| open.plan.contains(open.plan.local(***point))).count();
    if !case.has_plan && on_floor * 100 >= points.len() * 99 {
        case = Case::to_watch(path, &extras, Some(open.clone()))?;
    }
    Ok(imported(case.scene, Some(case.recorded), case.notes))
}

fn adopt(Imported { scene, tracks, .. }: &Imported, commands: &mut Commands) {
    commands.trigger(StorageRequest::Open(scene.clone().into(), tracks.as_deref().map(Into::into)));
    commands.set_state(if tracks.is_some() { Tab::Measure } else { Tab::Edit });
}
