//! Shows the plates that a film would have, and gives the panels the system's fonts where they need them.

use std::collections::BTreeSet;

use bevy::prelude::*;
use bevy_egui::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use bevy_egui::egui::{self, Color32, ColorImage, Context, FontData, FontFamily, TextureHandle};

use super::viewport::Viewport;
use crate::viewer::state::{Document, Notice};
use crate::viewer::titles::{self, Anchor, Layout, Medium, Plate, fonts};

#[derive(Resource, Default)]
pub struct ShownPlates {
    /// Of the viewport, in pixels.
    size: UVec2,
    plates: Vec<(Plate, TextureHandle)>,
}

impl ShownPlates {
    pub fn words(&self) -> Vec<&str> {
        self.plates.iter().flat_map(|(plate, ..)| plate.words()).collect()
    }

    pub fn has_caption(&self) -> bool {
        self.plates.iter().any(|(plate, ..)| plate.anchor == Anchor::Bottom)
    }
}

/// They keep clear of the panels' own `cards`.
pub fn show(world: &mut World, view: &Viewport, medium: Medium, cards: &[egui::Rect]) {
    let scale = view.ctx.pixels_per_point();
    let in_pixels = |rect: &egui::Rect| {
        let [min, max] = [rect.min, rect.max].map(|corner| (corner - view.rect.min) * scale);
        IRect::new(min.x as i32, min.y as i32, max.x as i32, max.y as i32)
    };
    let picture = in_pixels(&view.rect);
    let size = picture.size().as_uvec2();
    let wanted = titles::plates(world, medium);
    let mut earlier = world.remove_resource::<ShownPlates>().unwrap_or_default();
    let plates = wanted.into_iter().filter(|_| size.min_element() > 0).map(|plate| {
        let known = earlier.plates.extract_if(.., |known| known.0 == plate && earlier.size == size).next();
        known.unwrap_or_else(|| {
            let image = plate.draw(size);
            let image = ColorImage::from_rgba_unmultiplied([image.width() as usize, image.height() as usize], &image);
            (plate, view.ctx.load_texture("plate", image, egui::TextureOptions::NEAREST))
        })
    });
    let shown = ShownPlates { size, plates: plates.collect() };
    let mut layout = Layout(cards.iter().map(in_pixels).collect());
    for (plate, texture) in &shown.plates {
        let Some(corner) = layout.place(plate.anchor, picture, texture.size().map(|side| side as u32).into()) else {
            continue;
        };
        let corner = ((view.rect.min * scale).round() + egui::vec2(corner.x as f32, corner.y as f32)) / scale;
        let whole = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::splat(1.0));
        view.painter().image(
            texture.id(),
            egui::Rect::from_min_size(corner, texture.size_vec2() / scale),
            whole,
            Color32::WHITE,
        );
    }
    world.insert_resource(shown);
}

/// For the letters of the scene's names and captions, of notices, and of what is typed.
pub fn add_fonts(
    InRef(context): InRef<Context>,
    document: Res<Document>,
    notice: Option<Res<Notice>>,
    (mut letters, mut added): (Local<BTreeSet<char>>, Local<BTreeSet<String>>),
) {
    let mut text = notice.filter(|notice| notice.is_changed()).map(|notice| notice.text()).unwrap_or_default();
    if document.is_changed() {
        text += document.scene.title();
        text += &ron::to_string(document.file()).unwrap_or_default();
    }
    context.input(|input| {
        for event in &input.events {
            if let egui::Event::Text(typed)
            | egui::Event::Paste(typed)
            | egui::Event::Ime(egui::ImeEvent::Commit(typed)) = event
            {
                text += typed;
            }
        }
    });
    for letter in text.chars().filter(|letter| !letter.is_ascii() && letters.insert(*letter)) {
        if !context.fonts_mut(|fonts| fonts.has_glyph(&default(), letter))
            && let Some((name, bytes, index)) = fonts::source_of(letter, |name| !added.insert(name.into()))
        {
            let families = [FontFamily::Proportional, FontFamily::Monospace]
                .map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
            context.add_font(FontInsert::new(
                &name,
                FontData { index, ..FontData::from_owned(bytes) },
                families.into(),
            ));
        }
    }
}
