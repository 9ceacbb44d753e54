//! Other programs' files, as scenes. `formats` has the table of readers.

mod assemble;
mod bitmap;
mod building;
mod choices;
mod curves;
mod drawing;
mod dxf;
pub mod formats;
mod geojson;
#[cfg(feature = "ifc")]
mod ifc;
mod indoor;
mod ink;
mod judge;
mod layers;
mod markup;
mod outline;
pub mod picture;
mod roles;
mod ros;
mod scale;
mod sheet;
mod storeys;
mod strays;
mod swings;
mod vadere;
mod walls;

use std::path::Path;

pub use choices::{Choices, parse_crop, parse_layer};
#[cfg(feature = "viewer")]
pub use indoor::BY_TAGS;
pub use roles::LayerRole;

use crate::error::{At, Result, fail};
use crate::scene::file::source::Source;
use crate::tables::table::{self, Layout};
use formats::{Holds, Wanted};

/// Reads a floor plan of any format that we know.
pub fn read(path: &Path, choices: &Choices) -> Result<Source> {
    let format = formats::expect(path, Wanted::Plan)?;
    let (Holds::Plan(read, takes) | Holds::Scenario(read, takes)) = format.holds else {
        unreachable!("it is what was wanted")
    };
    if let Some(flag) = choices.given().find(|flag| !takes.contains(flag)) {
        fail!("{}: this is {}, for which `{flag}` means nothing", path.display(), format.name);
    }
    let mut source = read(path, choices).at(path.display())?;
    source.account_mut().format = format.name;
    source.file.title.get_or_insert_with(|| path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    Ok(Source { name: path.display().to_string(), path: Some(path.to_owned()), ..source })
}

/// The text of a table in any format that we know, and what messages call it.
pub fn table(path: &Path, wanted: Wanted, layout: &Layout) -> Result<(String, String)> {
    let is_spreadsheet = matches!(formats::expect(path, wanted)?.holds, Holds::Spreadsheet);
    table::load(path, is_spreadsheet, layout)
}

/// The layers of a drawing that gives no plan, with the roles that their names and the choices give them.
#[cfg(feature = "viewer")]
pub fn layers_by_name(path: &Path, choices: &Choices) -> Vec<crate::scene::file::account::LayerAccount> {
    let Ok(drawing) = dxf::load(path) else { return Vec::new() };
    drawing.named_layers(&choices.layers).iter().flatten().map(layers::ReadLayer::account).collect()
}
