//! A dark plate with a row of words, swatches and gauges on it.

use bevy::color::{Color, ColorToPacked};
use bevy::math::{UVec2, Vec2};
use image::{Pixel, Rgba, RgbaImage, imageops};

use super::fonts;

const GROUND: [u8; 3] = [34, 42, 48];
const OPACITY: f32 = 222.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Anchor {
    TopLeft,
    TopRight,
    Bottom,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Piece {
    Text(String),
    Swatch(Color),
    /// Filled to this share.
    Gauge(f32),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Plate {
    pub anchor: Anchor,
    /// Of its letters, as a share of the picture's height.
    pub size: f32,
    pub pieces: Vec<Piece>,
}

/// What sizes are shares of: a picture's height, or less if it is narrow.
pub fn unit_of(picture: UVec2) -> f32 {
    (picture.y as f32).min(picture.x as f32 / 1.25)
}

/// `colour` is asked for each pixel, by its share of the width.
fn rounded(size: UVec2, radius: f32, opacity: f32, colour: impl Fn(f32) -> [u8; 3]) -> RgbaImage {
    let half = size.as_vec2() / 2.0;
    RgbaImage::from_fn(size.x, size.y, |x, y| {
        let outside =
            ((UVec2::new(x, y).as_vec2() + 0.5 - half).abs() - half + radius).max(Vec2::ZERO).length() - radius;
        let [red, green, blue] = colour(x as f32 / size.x as f32);
        Rgba([red, green, blue, (opacity * (0.5 - outside).clamp(0.0, 1.0)) as u8])
    })
}

impl Piece {
    fn draw(&self, size: f32, widest: f32) -> RgbaImage {
        let bar = |length: f32, height: f32| (Vec2::new(length, height) * size).as_uvec2().max(UVec2::ONE);
        match self {
            Self::Text(text) => {
                let ink = fonts::ink(text, size, widest);
                // The built-in font is thin, so its edges count for more.
                let cover = |x: u32, y: u32| (255.0 * (f32::from(ink[(x, y)].0[0]) / 255.0).powf(0.6)) as u8;
                RgbaImage::from_fn(ink.width(), ink.height(), |x, y| Rgba([255, 255, 255, cover(x, y)]))
            }
            Self::Swatch(colour) => {
                rounded(bar(0.85, 0.85), 0.2 * size, 255.0, |_| colour.to_srgba().to_u8_array_no_alpha())
            }
            Self::Gauge(share) => rounded(bar(8.0, 0.5), 0.25 * size, 255.0, |at| {
                if at < *share { [0x3f, 0xc2, 0xb4] } else { [0x56, 0x63, 0x6c] }
            }),
        }
    }
}

impl Plate {
    pub fn text(anchor: Anchor, size: f32, text: impl Into<String>) -> Self {
        Self { anchor, size, pieces: vec![Piece::Text(text.into())] }
    }

    /// For a picture of this size.
    pub fn draw(&self, picture: UVec2) -> RgbaImage {
        let size = (self.size * unit_of(picture)).max(6.0);
        let padding = (size * 0.6) as u32;
        let mut images = Vec::new();
        let mut width = 0;
        for (index, piece) in self.pieces.iter().enumerate() {
            let gap = match (index.checked_sub(1).map(|before| &self.pieces[before]), piece) {
                (Some(Piece::Swatch(_)), Piece::Swatch(_)) => 0,
                (Some(Piece::Swatch(_)), _) => padding / 2,
                _ => padding,
            };
            let image = piece.draw(size, 0.86 * picture.x as f32);
            let (left, image) = images.push_mut((width + gap, image));
            width = *left + image.width();
        }
        let whole =
            UVec2::new(width + padding, images.iter().map(|(_, image)| image.height()).max().unwrap_or(0) + padding);
        let mut plate = rounded(whole, 0.3 * size, OPACITY, |_| GROUND);
        for (left, image) in images {
            imageops::overlay(&mut plate, &image, left.into(), ((whole.y - image.height()) / 2).into());
        }
        plate
    }

    pub fn stamp(plate: &RgbaImage, corner: UVec2, frame: &mut RgbaImage) {
        for (x, y, ink) in plate.enumerate_pixels() {
            if let Some(pixel) = frame.get_pixel_mut_checked(corner.x + x, corner.y + y) {
                pixel.blend(ink);
                pixel[3] = 255;
            }
        }
    }

    pub fn words(&self) -> Vec<&str> {
        self.pieces
            .iter()
            .filter_map(|piece| if let Piece::Text(text) = piece { Some(&**text) } else { None })
            .collect()
    }
}
