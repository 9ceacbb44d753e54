//! The built-in scenes, each with a picture and a line.

use bevy::prelude::*;
use bevy_egui::egui::{self, ColorImage, ComboBox, RichText, TextureHandle, Ui};

use super::dialogs::{DialogRequest, Leaving};
use super::widgets::{Control, button};
use crate::scene::Scene;

/// In rows, in the order of the scenes. `examples/scene_pictures.sh` makes them.
const PICTURES: &[u8] = include_bytes!("../../../assets/scenes.png");
const SHEET_COLUMNS: usize = 5;
const PICTURE: egui::Vec2 = egui::vec2(128.0, 72.0);
const CARD_WIDTH: f32 = 370.0;

#[derive(Default)]
pub struct ScenePicker {
    /// The scene that the window was opened on may be a file, and must stay within reach.
    first: Option<Scene>,
    built_in: Option<(Vec<Scene>, TextureHandle)>,
}

fn pictures() -> image::RgbImage {
    image::load_from_memory(PICTURES).expect("the built-in pictures are valid").into_rgb8()
}

/// Whether it was clicked.
fn card(ui: &mut Ui, scene: &Scene, picture: Option<egui::Image>, is_open: bool) -> bool {
    let height = if picture.is_some() { PICTURE.y + 8.0 } else { 28.0 };
    let (rect, response) = ui.allocate_exact_size(egui::vec2(CARD_WIDTH, height), egui::Sense::click());
    if is_open || response.hovered() {
        ui.painter().rect_filled(
            rect,
            4,
            ui.style().interact_selectable(&response, is_open).weak_bg_fill.gamma_multiply(0.6),
        );
    }
    let mut words = rect.shrink(4.0);
    if let Some(picture) = picture {
        picture.corner_radius(3).paint_at(ui, egui::Rect::from_min_size(words.min, PICTURE));
        words.min.x += PICTURE.x + 10.0;
    }
    let mut text =
        ui.new_child(egui::UiBuilder::new().max_rect(words).layout(egui::Layout::top_down(egui::Align::Min)));
    text.spacing_mut().item_spacing.y = 2.0;
    text.add(egui::Label::new(RichText::new(&scene.title).strong()).truncate());
    if height > PICTURE.y {
        text.add(egui::Label::new(RichText::new(&scene.about).size(11.5).weak()).wrap());
    }
    response.named(&scene.title).clicked()
}

impl ScenePicker {
    pub fn show(&mut self, ui: &mut Ui, open: &Scene, commands: &mut Commands) {
        let own = Some(&*self.first.get_or_insert_with(|| open.clone())).filter(|first| !first.inputs.is_empty());
        let room = ui.ctx().content_rect().size() - egui::vec2(60.0, 90.0);
        let picker = ComboBox::from_id_salt("scene").width(110.0).truncate().height(room.y).selected_text(open.title());
        let picker = picker.show_ui(ui, |ui| {
            let (scenes, sheet) = self.built_in.get_or_insert_with(|| {
                let sheet = pictures();
                let sheet = ColorImage::from_rgb([sheet.width() as usize, sheet.height() as usize], &sheet);
                let sheet = ui.ctx().load_texture("scenes", sheet, egui::TextureOptions::LINEAR);
                (Scene::built_in_names().flat_map(Scene::open).collect(), sheet)
            });
            button(ui, "New scene", "An empty floor to draw on")
                .triggers(commands, DialogRequest::Leave(Leaving::NewScene));
            let mut offer = |ui: &mut Ui, scene: &Scene, picture: Option<egui::Image>| {
                if card(ui, scene, picture, scene.title == open.title) {
                    commands.trigger(DialogRequest::Leave(Leaving::Scene(scene.clone().into())));
                }
            };
            own.into_iter().for_each(|scene| offer(ui, scene, None));
            let columns = (room.x / CARD_WIDTH).clamp(1.0, 3.0) as usize;
            let rows = scenes.len().div_ceil(SHEET_COLUMNS);
            egui::Grid::new("scenes").spacing([4.0, 2.0]).show(ui, |ui| {
                for (index, scene) in scenes.iter().enumerate() {
                    let cell = egui::vec2(1.0 / SHEET_COLUMNS as f32, 1.0 / rows as f32);
                    let corner =
                        egui::pos2((index % SHEET_COLUMNS) as f32 * cell.x, (index / SHEET_COLUMNS) as f32 * cell.y);
                    offer(ui, scene, Some(egui::Image::new(&*sheet).uv(egui::Rect::from_min_size(corner, cell))));
                    if index % columns == columns - 1 {
                        ui.end_row();
                    }
                }
            });
        });
        picker.response.named("scene");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_scene_has_a_picture_and_a_line() {
        let sheet = pictures();
        let columns = SHEET_COLUMNS as u32;
        let width = sheet.width() / columns;
        let height = sheet.width() / columns * 9 / 16;
        let cells =
            (0..columns * sheet.height() / height).map(|cell| (cell % columns * width, cell / columns * height));
        let filled = cells.filter(|(x, y)| sheet[(x + width / 2, y + height / 2)].0 != [0; 3]).count();
        assert_eq!(filled, Scene::built_in_names().count(), "run examples/scene_pictures.sh");
        assert!(Scene::built_in_names().all(|name| !Scene::open(name).unwrap().about.is_empty()));
    }
}
