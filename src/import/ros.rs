//! A ROS occupancy map: a YAML file, and the picture that it names. Only what is known to be free is floor.

use std::path::Path;

use geo::{Area, Polygon};
use yaml_rust2::{Yaml, YamlLoader};

use super::bitmap::Bitmap;
use super::choices::Choices;
use super::picture;
use crate::error::{At, Result, fail, within};
use crate::files;
use crate::scene::file::format::PictureEntry;
use crate::scene::file::source::Source;

const MOST_BYTES: usize = 16_384;
const MOST_CELLS: usize = 25_000_000;
/// Smaller patches of free cells are a scanner's noise, in m².
const SMALLEST_FLOOR: f64 = 1.0;

fn number(value: &Yaml, name: &str) -> Result<f64> {
    match value {
        Yaml::BadValue => fail!("there is no `{name}`"),
        Yaml::Boolean(is_set) => Ok(f64::from(*is_set)),
        _ => value
            .as_f64()
            .or(value.as_i64().map(|whole| whole as f64))
            .map_or_else(|| fail!("`{name}` is not a number"), Ok),
    }
}

pub fn read(path: &Path, _: &Choices) -> Result<Source> {
    let text = files::read_text(path)?;
    within("the length of the file in bytes", text.len(), 0, MOST_BYTES)?;
    // Aliases of aliases can fill any memory.
    if text.lines().flat_map(|line| line.split('#').take(1)).any(|line| line.contains('*')) {
        fail!("YAML aliases (`*`) are not read");
    }
    let map = YamlLoader::load_from_str(&text).at("not valid YAML")?.into_iter().next().unwrap_or(Yaml::BadValue);
    let field = |name: &str, low: f64, high: f64| within(name, number(&map[name], name)?, low, high);
    let Some(name) = map["image"].as_str() else { fail!("there is no `image`, which names the map's picture") };
    let origin = |index: usize| within("origin", number(&map["origin"][index], "origin")?, -1e8, 1e8);
    let scale = field("resolution", 1e-4, 10.0)?;
    let free = field("free_thresh", 0.0, field("occupied_thresh", 0.0, 1.0)?)?;
    let is_negated = !map["negate"].is_badvalue() && field("negate", 0.0, 1.0)? > 0.0;
    let turn = origin(2)?.to_degrees() % 360.0;
    let entry =
        PictureEntry { file: path.with_file_name("").join(name), corner: (origin(0)?, origin(1)?), scale, turn };
    let image = picture::load_with_alpha(&entry.file)?;
    within("the number of cells", image.pixels().len(), 0, MOST_CELLS)?;
    let occupancy = match map["mode"].as_str().map(str::to_lowercase).as_deref() {
        Some("raw") => |grey: f64, _: bool| grey / 100.0,
        None | Some("trinary" | "scale") => {
            |grey: f64, is_negated: bool| if is_negated { grey / 255.0 } else { 1.0 - grey / 255.0 }
        }
        Some(other) => fail!("`mode` is `{other}`, but must be trinary, scale or raw"),
    };
    // A cell that is at all transparent is unknown.
    let is_free = |[grey, cover]: [u8; 2]| cover == u8::MAX && occupancy(f64::from(grey), is_negated) < free;
    let cells = image.pixels().map(|pixel| is_free(pixel.0)).collect();
    let mut floor: Vec<Polygon> = Bitmap { width: image.width() as usize, cells }.area(entry.frame())?.0;
    let all = floor.len();
    floor.retain(|patch| patch.unsigned_area() >= SMALLEST_FLOOR);
    if floor.is_empty() {
        fail!("no part of the map is free by `free_thresh`"; "check that, and `negate`");
    }
    let mut source = Source::of_floor(&floor, "");
    source.notes.extend(
        (all > floor.len())
            .then(|| format!("left out {} free patch(es) of under {SMALLEST_FLOOR} m²", all - floor.len())),
    );
    source.account_mut().unit = ("pixels".into(), format!("of {scale} m each, as the file declares"));
    source.file.picture = Some(entry);
    Ok(source)
}
