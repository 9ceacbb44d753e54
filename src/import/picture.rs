//! A picture of a plan: what is dark is wall.

use std::io::Cursor;
use std::path::Path;

use bevy::math::{DAffine2, DVec2};
use geo::{Area, MultiPolygon};
use image::{DynamicImage, GrayAlphaImage, GrayImage, ImageDecoder, ImageReader};

use super::bitmap::Bitmap;
use super::building::Building;
use super::choices::Choices;
use super::ink::Ink;
use super::walls::{Solids, Spaces};
use crate::error::{At, Error, Lack, Result, fail, within};
use crate::files;
use crate::geometry::outlines::count_vertices;
use crate::scene::file::format::PictureEntry;
use crate::scene::file::shape::Shape;
use crate::scene::file::source::Source;
use crate::scene::floors::plan::check_size;

const MOST_PIXELS: u64 = 64_000_000;
/// Pixels are pooled into cells of about this size in metres, and into no more than so many.
const CELL: f64 = 0.02;
const MOST_CELLS: f64 = 8e6;

/// The right way up.
pub fn load_with_alpha(path: &Path) -> Result<GrayAlphaImage> {
    let decode = |bytes: Vec<u8>| {
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().at("the picture")?;
        let mut decoder = reader.into_decoder().at("not a readable picture")?;
        let (width, height) = decoder.dimensions();
        within("the number of pixels", u64::from(width) * u64::from(height), 4, MOST_PIXELS)?;
        let orientation = decoder.orientation().at("not a readable picture")?;
        let mut image = DynamicImage::from_decoder(decoder).at("not a readable picture")?;
        image.apply_orientation(orientation);
        Ok::<_, Error>(image.into_luma_alpha8())
    };
    decode(files::read_bytes(path)?).at(path.display())
}

/// On white where it is transparent.
pub fn load(path: &Path) -> Result<GrayImage> {
    let image = load_with_alpha(path)?;
    let on_white = |[grey, cover]: [u8; 2]| 255 - (u16::from(255 - grey) * u16::from(cover) / 255) as u8;
    Ok(GrayImage::from_fn(image.width(), image.height(), |x, y| [on_white(image[(x, y)].0)].into()))
}

/// Which greys are ink: by Otsu's threshold, and on the side of it that the picture has less of.
fn is_ink(image: &GrayImage) -> impl Fn(u8) -> bool + use<> {
    let mut counts = [0.0; 256];
    image.iter().for_each(|grey| counts[usize::from(*grey)] += 1.0);
    let moments = |greys: std::ops::Range<usize>| {
        greys.fold(DVec2::ZERO, |sum, grey| sum + counts[grey] * DVec2::new(1.0, grey as f64))
    };
    let parting = |cut: &usize| {
        let dark = moments(0..*cut);
        let light = moments(*cut..256);
        if dark.x * light.x > 0.0 { dark.x * light.x * (dark.y / dark.x - light.y / light.x).powi(2) } else { 0.0 }
    };
    let best = (1..256).map(|cut| parting(&cut)).fold(0.0, f64::max);
    let cuts: Vec<usize> = (1..256).filter(|cut| parting(cut) == best).collect();
    let cut = cuts[cuts.len() / 2];
    // White on blue or black, unless that is a white floor in a dark surround.
    let is_negative = moments(0..cut).x > 4.0 * moments(cut..256).x;
    move |grey| (usize::from(grey) < cut) != is_negative
}

pub fn read(path: &Path, choices: &Choices) -> Result<Source> {
    let image = load(path)?;
    let size = DVec2::new(image.width().into(), image.height().into());
    let Some(scale) = choices.scale else {
        return Err(Error::lacking(
            Lack::Scale,
            format_args!("the picture has {} × {} pixels, and no scale", size.x, size.y),
        ));
    };
    within(
        "the size of the picture, in metres,",
        within("the scale", scale, 1e-5, 100.0)? * size.max_element(),
        1.0,
        10_000.0,
    )?;
    let mut source = Source::of_floor(&[], "");
    source.file.picture = Some(PictureEntry { file: path.into(), corner: (0.0, 0.0), scale, turn: 0.0 });
    source.account_mut().unit = ("pixels".into(), format!("of {scale} m each, as you gave it"));
    if choices.is_traced {
        source.file.floor.push(Shape::Rect((0.0, 0.0), (size * scale).into()));
        return Ok(source);
    }
    let pool = (CELL / scale).floor().max((size.element_product() / MOST_CELLS).sqrt().ceil()).max(1.0) as usize;
    let cell = scale * pool as f64;
    let [width, height] = [size.x, size.y].map(|side| (side as usize).div_ceil(pool));
    let is_ink = is_ink(&image);
    let [low, high] = choices.crop.unwrap_or([DVec2::ZERO, size]);
    let mut ink = Bitmap { width, cells: vec![false; width * height] };
    for (x, y, _) in image.enumerate_pixels().filter(|(.., grey)| is_ink(grey.0[0])) {
        let at = DVec2::new(x.into(), y.into());
        ink.cells[y as usize / pool * width + x as usize / pool] |= at.cmpge(low).all() && at.cmplt(high).all();
    }
    let frame = DAffine2::from_scale_angle_translation(
        DVec2::splat(cell),
        0.0,
        DVec2::Y * (size.y * scale - height as f64 * cell),
    );
    let area = Ink { bitmap: ink, frame }.walls(&mut source.notes)?;
    let area: MultiPolygon = area.into_iter().filter(|blot| blot.unsigned_area() > 0.02).collect();
    if area.0.is_empty() {
        fail!("there are no walls to be seen in the picture"; "give --trace to lay it on an empty floor");
    }
    check_size(count_vertices(&area.0))?;
    let spaces = Spaces { used: &[], are_the_floor: true, may_be_things: false };
    let walls = Solids::of_walls(Vec::new(), &area, &MultiPolygon::empty(), &spaces);
    Building { walls, bounds: [DVec2::ZERO, size * scale], ..Building::default() }.add_to(&mut source, DVec2::ZERO);
    Ok(source)
}
