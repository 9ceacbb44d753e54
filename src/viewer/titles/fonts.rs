//! Text in any script: the built-in font, and the system's for what that lacks.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use cosmic_text::{Align, Attrs, Buffer, Color, Family, FontSystem, Metrics, Shaping, SwashCache, fontdb};
use image::GrayImage;

use crate::error::{Result, fail};

const OWN_FAMILY: &str = "Sidestep";

struct Fonts {
    system: FontSystem,
    glyphs: SwashCache,
    /// Listing them takes a moment, which most films need not spend.
    has_system_fonts: bool,
}

static FONTS: LazyLock<Mutex<Fonts>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    let loaded = fonts.load_font_source(fontdb::Source::Binary(Arc::new(epaint_default_fonts::UBUNTU_LIGHT)));
    let face = fonts.face(loaded[0]).expect("it has just been loaded").clone();
    // Entered as a regular face, or only light ones would stand in for it.
    let families = vec![(OWN_FAMILY.into(), fontdb::Language::English_UnitedStates)];
    fonts.remove_face(face.id);
    fonts.push_face_info(fontdb::FaceInfo { families, weight: fontdb::Weight::NORMAL, ..face });
    let locale = std::env::var("LANG").unwrap_or_default().split('.').take(1).collect::<String>().replace('_', "-");
    let system = FontSystem::new_with_locale_and_db(locale, fonts);
    Mutex::new(Fonts { system, glyphs: SwashCache::new(), has_system_fonts: false })
});

fn with_fonts<T>(work: impl FnOnce(&mut Fonts) -> T) -> T {
    work(&mut FONTS.lock().unwrap_or_else(PoisonError::into_inner))
}

fn missing(text: &Buffer) -> BTreeSet<char> {
    let unknown = text.layout_runs().flat_map(|run| {
        run.glyphs.iter().filter(|glyph| glyph.glyph_id == 0).map(move |glyph| &run.text[glyph.start..glyph.end])
    });
    unknown.flat_map(str::chars).filter(|letter| !letter.is_whitespace()).collect()
}

impl Fonts {
    fn lay_out(&mut self, text: &str, size: f32, width: f32) -> Buffer {
        let mut buffer = Buffer::new_empty(Metrics::new(size, (1.3 * size).ceil()));
        let line = text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}'), " ");
        buffer.set_size(Some(width), None);
        buffer.set_text(&line, &Attrs::new().family(Family::Name(OWN_FAMILY)), Shaping::Advanced, Some(Align::Center));
        buffer.shape_until_scroll(&mut self.system, false);
        if missing(&buffer).is_empty() || std::mem::replace(&mut self.has_system_fonts, true) {
            return buffer;
        }
        let locale = self.system.locale().to_owned();
        let mut fonts = self.system.db().clone();
        fonts.load_system_fonts();
        self.system = FontSystem::new_with_locale_and_db(locale, fonts);
        self.lay_out(text, size, width)
    }
}

/// Names the characters that no font has.
pub fn check(text: &str) -> Result<()> {
    let missing = with_fonts(|fonts| missing(&fonts.lay_out(text, 16.0, 1e5)));
    if !missing.is_empty() {
        let named: Vec<String> =
            missing.iter().map(|letter| format!("{letter} (U+{:04X})", u32::from(*letter))).collect();
        fail!("no installed font has {}", named.join(", "); "install one that does, such as Noto Sans for that script");
    }
    Ok(())
}

/// How far ink covers each pixel. Lines are centred, and wrap at `widest` pixels.
pub fn ink(text: &str, size: f32, widest: f32) -> GrayImage {
    with_fonts(|fonts| {
        let mut buffer = fonts.lay_out(text, size, widest);
        let (width, lines) =
            buffer.layout_runs().fold((0.0, 0), |(width, lines), run| (run.line_w.max(width), lines + 1));
        let mut image = GrayImage::new(width.ceil() as u32 + 2, lines.max(1) * buffer.metrics().line_height as u32);
        let left = ((widest - width) / 2.0) as i32 - 1;
        buffer.draw(&mut fonts.system, &mut fonts.glyphs, Color::rgb(255, 255, 255), |x, y, _, _, colour| {
            if let Some(pixel) = image.get_pixel_mut_checked((x - left) as u32, y as u32) {
                pixel.0[0] =
                    pixel.0[0].max((u32::from(colour.a()) * u32::from(colour.r().max(colour.g())) / 255) as u8);
            }
        });
        image
    })
}

/// The file and the face in it that a letter is drawn from, unless `is_known` says that its name is no news.
pub fn source_of(letter: char, is_known: impl FnOnce(&str) -> bool) -> Option<(String, Vec<u8>, u32)> {
    with_fonts(|fonts| {
        let buffer = fonts.lay_out(&letter.to_string(), 16.0, 1e5);
        let id = buffer.layout_runs().flat_map(|run| run.glyphs).find(|glyph| glyph.glyph_id != 0)?.font_id;
        let name = Some(fonts.system.db().face(id)?.post_script_name.clone()).filter(|name| !is_known(name))?;
        fonts.system.db().with_face_data(id, |bytes, index| (name, bytes.to_vec(), index))
    })
}
