//! The one table of file formats: how each is recognised by its content, and what reads it or converts it.

use std::io::Read;
use std::path::Path;

use super::choices::Choices;
use super::{dxf, geojson, picture, ros, vadere};
use crate::error::{At, Result, fail};
use crate::files;
use crate::geometry::wkt;
use crate::scene::file::source::Source;

/// So many bytes are enough to tell.
const HEAD: u64 = 1 << 16;

type Reader = fn(&Path, &Choices) -> Result<Source>;

#[derive(Clone, Copy)]
pub enum Holds {
    /// With the flags that it takes.
    Plan(Reader, &'static [&'static str]),
    Scenario(Reader, &'static [&'static str]),
    Scene,
    Spreadsheet,
    Database,
    /// Text that may be a table, trajectories, or a damaged file of any kind.
    Text,
    /// With how to convert it.
    Unread(&'static str),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Plan,
    Scene,
    Table,
    Trajectories,
}

pub struct Format {
    pub name: &'static str,
    pub holds: Holds,
    /// Text that nothing recognises is taken for what its name says, which gives a damaged file the better message.
    pub extensions: &'static [&'static str],
    is: fn(&Head) -> bool,
}

struct Head {
    bytes: Vec<u8>,
    /// Decoded, in lower case, and without white space.
    text: String,
}

impl Head {
    fn begins(&self, signature: &[u8]) -> bool {
        self.bytes.starts_with(signature)
    }

    fn has(&self, words: &str) -> bool {
        self.text.contains(words)
    }

    fn opens(&self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.text.starts_with(start))
    }
}

fn read_wkt(path: &Path, choices: &Choices) -> Result<Source> {
    let (floor, unit, notes) = wkt::read(&files::read_text(path)?, choices.unit)?;
    let mut source = Source { notes, ..Source::of_floor(&floor, "") };
    source.account_mut().unit = unit;
    Ok(source)
}

const DRAWN: &[&str] = &["--unit", "--layer", "--crop"];
const PICTURED: Holds = Holds::Plan(picture::read, &["--scale", "--crop", "--trace"]);
const AS_DXF: Holds = Holds::Unread("export a floor plan from it as DXF");
#[cfg(feature = "ifc")]
const IFC: Holds = Holds::Plan(super::ifc::read, &["--layer"]);
#[cfg(not(feature = "ifc"))]
const IFC: Holds = Holds::Unread("build Sidestep with its feature `ifc`");
const AS_PNG: Holds = Holds::Unread("save it as PNG, and give --scale");
const AS_GEOJSON: Holds = Holds::Unread("convert it with `ogr2ogr plan.geojson FILE`, or export GeoJSON from QGIS");

const fn format(
    name: &'static str,
    extensions: &'static [&'static str],
    holds: Holds,
    is: fn(&Head) -> bool,
) -> Format {
    Format { name, holds, extensions, is }
}

/// The first that matches decides.
pub const FORMATS: &[Format] = &[
    format("a DXF drawing", &["dxf"], Holds::Plan(dxf::read, DRAWN), |head| {
        head.begins(dxf::BINARY) || head.opens(&["0section"]) || head.opens(&["999"]) && head.has("0section2")
    }),
    format("a PNG picture", &["png"], PICTURED, |head| head.begins(b"\x89PNG")),
    format("a JPEG picture", &["jpg", "jpeg"], PICTURED, |head| head.begins(b"\xff\xd8\xff")),
    format("a PGM picture", &["pgm", "ppm", "pbm"], PICTURED, |head| {
        matches!(head.bytes[..], [b'P', b'1'..=b'6', b'\n' | b'\r' | b' ', ..])
    }),
    format("a GeoPackage", &[], AS_GEOJSON, |head| {
        head.begins(b"SQLite format 3") && head.bytes.get(68..70) == Some(b"GP")
    }),
    format("an SQLite database", &["sqlite"], Holds::Database, |head| head.begins(b"SQLite format 3\0")),
    format("a Word or PowerPoint document", &[], Holds::Unread("save the table as CSV, or the plan as PNG"), |head| {
        head.begins(b"PK\x03\x04") && (head.has("word/") || head.has("ppt/"))
    }),
    format("a spreadsheet", &["xlsx", "ods"], Holds::Spreadsheet, |head| {
        head.begins(b"PK\x03\x04")
            && ["xl/", "[content_types].xml", "opendocument.spreadsheet", "styles.xml"]
                .iter()
                .any(|part| head.has(part))
    }),
    format("a ZIP archive", &[], Holds::Unread("unpack it first"), |head| head.begins(b"PK\x03\x04")),
    format("a gzip archive", &[], Holds::Unread("unpack it first"), |head| head.begins(b"\x1f\x8b")),
    format(
        "a DWG drawing",
        &["dwg"],
        Holds::Unread("save it as DXF, in a CAD program or with LibreDWG's `dwg2dxf`"),
        |head| head.begins(b"AC10"),
    ),
    format(
        "a PDF document",
        &["pdf"],
        Holds::Unread("make a picture of it with `pdftoppm -png -r 150 FILE plan`, and give --scale"),
        |head| head.begins(b"%PDF"),
    ),
    format(
        "an HDF5 file",
        &["h5", "hdf5"],
        Holds::Unread("load it with PedPy or h5py, and write id, frame, x and y as CSV"),
        |head| head.begins(b"\x89HDF"),
    ),
    format("an IFC model", &["ifc"], IFC, |head| head.opens(&["iso-10303-21"])),
    format("a SketchUp model", &[], AS_DXF, |head| {
        head.bytes.iter().filter(|byte| **byte != 0).skip(4).take(8).eq(b"SketchUp")
    }),
    format(
        "an old Excel, Revit or MicroStation file",
        &[],
        Holds::Unread("save a table as .xlsx, or a plan as DXF"),
        |head| head.begins(b"\xd0\xcf\x11\xe0"),
    ),
    format("a shapefile", &[], AS_GEOJSON, |head| head.begins(b"\0\0\x27\x0a")),
    format("a TIFF picture", &[], AS_PNG, |head| head.begins(b"II*\0") || head.begins(b"MM\0*")),
    format("a GIF picture", &[], AS_PNG, |head| head.begins(b"GIF8")),
    format("a WebP picture", &[], AS_PNG, |head| head.begins(b"RIFF") && head.bytes.get(8..12) == Some(b"WEBP")),
    format("a BMP picture", &[], AS_PNG, |head| head.begins(b"BM") && head.bytes.get(6..10) == Some(&[0; 4])),
    format("an SVG picture", &["svg"], Holds::Unread("save it as DXF or PNG, for example with Inkscape"), |head| {
        head.opens(&["<"]) && head.has("<svg")
    }),
    format("an XML file", &[], Holds::Unread("export a plan as DXF or GeoJSON, or a table as CSV"), |head| {
        head.opens(&["<?xml", "<!doctype", "<html"])
    }),
    format("a Vadere scenario", &["scenario"], Holds::Scenario(vadere::read, &[]), |head| {
        head.opens(&["{"]) && (head.has("\"topography\":") || head.has("\"processwriters\":"))
    }),
    format("GeoJSON", &["geojson"], Holds::Plan(geojson::read, DRAWN), |head| {
        head.opens(&["{"]) && (head.has("\"coordinates\":") || head.has("\"featurecollection\""))
    }),
    format(
        "a JSON file of no kind that we know",
        &[],
        Holds::Unread("export a plan as GeoJSON, or a table as CSV"),
        |head| head.opens(&["{\"", "[{"]),
    ),
    format("a ROS map", &["yaml", "yml"], Holds::Plan(ros::read, &[]), |head| {
        head.has("image:") && head.has("resolution:") && head.has("origin:")
    }),
    format("WKT", &["wkt"], Holds::Plan(read_wkt, &["--unit"]), |head| {
        head.opens(&["srid=", "polygon", "multipolygon", "geometrycollection"])
    }),
    format("a Sidestep scene", &["ron"], Holds::Scene, |head| {
        head.opens(&["scene(", "//"]) && head.has("scene(") && head.has("floor:")
    }),
    format("a binary file of no kind that we know", &[], Holds::Unread("convert it to one of those"), |head| {
        head.text.contains('\0')
    }),
    format("text", &["csv", "tsv", "txt", "traj"], Holds::Text, |_| true),
];

pub fn identify(path: &Path) -> Result<&'static Format> {
    let text = &FORMATS[FORMATS.len() - 1];
    let size = std::fs::metadata(path).at(path.display())?;
    let mut bytes = Vec::new();
    // What is read from a pipe is gone, so that is judged by its name. So is a file that is too large to be read.
    if size.is_file() && size.len() <= files::MAX_FILE_BYTES {
        std::fs::File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut bytes)).at(path.display())?;
    }
    let mut head = Head { text: files::text_of(bytes.clone(), encoding_rs::WINDOWS_1252).to_lowercase(), bytes };
    head.text.retain(|letter| !letter.is_whitespace());
    let found = FORMATS.iter().find(|format| (format.is)(&head)).filter(|format| !matches!(format.holds, Holds::Text));
    let is_named = |format: &&Format| format.extensions.contains(&&*files::extension(path));
    let is_textual = |format: &&Format| !matches!(format.holds, Holds::Spreadsheet | Holds::Database);
    Ok(found.or(FORMATS.iter().filter(is_textual).find(is_named)).unwrap_or(text))
}

/// Refuses a file of another kind, with what it is, and what would do.
pub fn expect(path: &Path, wanted: Wanted) -> Result<&'static Format> {
    let format = identify(path)?;
    let file = path.display();
    let (what, known) = match wanted {
        Wanted::Plan => ("a plan", "DXF, IFC, WKT, GeoJSON, PNG, JPEG, PGM, ROS maps and Vadere scenarios"),
        Wanted::Scene => ("a scene", "RON and Vadere scenarios"),
        Wanted::Table => ("a table", "CSV, .xlsx and .ods"),
        Wanted::Trajectories => (
            "trajectories",
            "Jülich text, CSV, .xlsx, .ods, obsmat.txt, JuPedSim's SQLite, and Vadere's and Pathfinder's files",
        ),
    };
    let advice = match (format.holds, wanted) {
        (Holds::Plan(..) | Holds::Scenario(..), Wanted::Plan)
        | (Holds::Scenario(..) | Holds::Scene | Holds::Text, Wanted::Scene)
        | (Holds::Spreadsheet | Holds::Text, Wanted::Table | Wanted::Trajectories)
        | (Holds::Database, Wanted::Trajectories) => return Ok(format),
        (Holds::Text, Wanted::Plan) => {
            return Ok(FORMATS.iter().find(|format| format.name == "WKT").expect("it is in the table"));
        }
        (Holds::Unread(how), _) => how,
        (Holds::Plan(..), _) => "it is a floor plan, so give it as --plan FILE",
        (Holds::Scene | Holds::Scenario(..), _) => "give it as the scene",
        (Holds::Spreadsheet, _) => "give a table of people as --people FILE",
        (Holds::Database, _) => "give trajectories to `compare`, or as --replay FILE",
    };
    fail!("{file}: this is {}, which cannot be read as {what}. We read {known}", format.name; "{advice}")
}
