//! Writes a caption into a frame. It is drawn here, so no user's text ever reaches ffmpeg.

use image::RgbaImage;
use plotters::prelude::*;

use crate::error::{At, Result};
use crate::measure::plot::{FONT, load_font};

const PLATE: [f32; 3] = [34.0, 42.0, 48.0];

pub fn draw(frame: &mut RgbaImage, caption: &str) -> Result<()> {
    load_font()?;
    let (text, (width, height)) = (caption.replace(char::is_control, " "), frame.dimensions());
    let margin = (height / 60).max(2);
    let extent = |size: f64| (FONT, size).into_font().box_size(&text).at("the caption");
    let usual = f64::from(height) / 22.0;
    let size = usual * (f64::from(width.saturating_sub(6 * margin)) / f64::from(extent(usual)?.0.max(1))).min(1.0);
    let plate = (extent(size)?.0 + 3 * margin, size as u32 + 2 * margin);

    let mut ink = vec![0; (plate.0 * plate.1 * 3) as usize];
    let style = (FONT, size).into_font().color(&WHITE);
    BitMapBackend::with_buffer(&mut ink, plate)
        .into_drawing_area()
        .draw_text(&text, &style, (3 * margin as i32 / 2, margin as i32))
        .at("the caption")?;
    let (left, top) = (width.saturating_sub(plate.0) / 2, height.saturating_sub(plate.1 + 2 * margin));
    for (index, cover) in (0..).zip(ink.iter().step_by(3)) {
        let Some(pixel) = frame.get_pixel_mut_checked(left + index % plate.0, top + index / plate.0) else { continue };
        for (channel, plate) in pixel.0.iter_mut().zip(PLATE) {
            let ground = 0.15 * f32::from(*channel) + 0.85 * plate;
            *channel = (ground + (255.0 - ground) * (f32::from(*cover) / 255.0).sqrt()) as u8;
        }
    }
    Ok(())
}
