//! Small files in other programs' formats.

use std::io::{Cursor, Write};

use image::{GrayImage, ImageFormat};

/// Two rooms in walls 0.2 m thick, at 0.05 m a pixel, with a door between them and one to the outside.
pub fn picture(format: ImageFormat) -> Vec<u8> {
    let image = GrayImage::from_fn(244, 164, |x, y| {
        let is_in = |margin: u32| (margin..244 - margin).contains(&x) && (margin..164 - margin).contains(&y);
        let is_wall = is_in(18) && (!is_in(22) || (120..124).contains(&x));
        let is_door = (70..90).contains(&y) && x < 200;
        [if is_wall && !is_door { 20 } else { 250 }].into()
    });
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub const ROS_MAP: &str = "image: map.pgm\nresolution: 0.5\norigin: [-10.0, 4.0, 0.0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// Of 20 × 10 cells: the upper half is unknown, and the lower left quarter is occupied.
pub fn ros_picture() -> String {
    let cell = |index: usize| {
        if index < 100 {
            "205 "
        } else if index % 20 < 10 {
            "0 "
        } else {
            "254 "
        }
    };
    format!("P2\n20 10\n255\n{}", (0..200).map(cell).collect::<String>())
}

/// 20 m by 10 m at 60° north, with a wall and an exit.
pub const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [[[10, 60], [10.0003584, 60], [10.0003584, 60.00008976], [10, 60.00008976], [10, 60]]]}},
    {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": [[10.0002, 60], [10.0002, 60.00005]]}},
    {"type": "Feature", "properties": {"role": "exit"}, "geometry": {"type": "Point", "coordinates": [10.00034, 60.00002]}}]}"#;

/// In metres. An office with a door and a store without one lie over a hall, which has an entrance, a stair and a lift.
pub const INDOOR_MAP: &str = r#"{"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"indoor": "room", "level": "0", "name": "Hall"}, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [20, 0], [20, 10], [0, 10], [0, 0]]]}},
    {"type": "Feature", "properties": {"indoor": "corridor", "level": 1}, "geometry": {"type": "Polygon", "coordinates": [[[10, 0], [14, 0], [14, 10], [10, 10], [10, 0]]]}},
    {"type": "Feature", "properties": {"indoor": "room", "room": "office", "level": "1", "ref": "101"}, "geometry": {"type": "Polygon", "coordinates": [[[14, 0], [20, 0], [20, 6], [14, 6], [14, 0]]]}},
    {"type": "Feature", "properties": {"indoor": "room", "level": "1", "name": "Store"}, "geometry": {"type": "Polygon", "coordinates": [[[14, 6], [20, 6], [20, 10], [14, 10], [14, 6]]]}},
    {"type": "Feature", "properties": {"door": "hinged", "level": "1"}, "geometry": {"type": "Point", "coordinates": [14, 3]}},
    {"type": "Feature", "properties": {"entrance": "main", "name": "Front"}, "geometry": {"type": "Point", "coordinates": [0, 5]}},
    {"type": "Feature", "properties": {"highway": "elevator", "level": "0-1"}, "geometry": {"type": "Point", "coordinates": [12, 8.5]}},
    {"type": "Feature", "properties": {"highway": "steps", "level": "0;1", "name": "Main"}, "geometry": {"type": "LineString", "coordinates": [[10, 2], [5, 2]]}}]}"#;

pub const VADERE: &str = r#"{"name": "hall", "scenario": {"attributesSimulation": {"finishTime": 90.0}, "topography": {
    "attributes": {"bounds": {"x": 0, "y": 0, "width": 21, "height": 9}, "boundingBoxWidth": 0.5, "bounded": true},
    "obstacles": [{"shape": {"type": "POLYGON", "points": [{"x": 6, "y": 1}, {"x": 8, "y": 1}, {"x": 8, "y": 5}]}}],
    "measurementAreas": [{"id": 7, "shape": {"type": "RECTANGLE", "x": 12, "y": 1, "width": 2, "height": 6}}],
    "targetChangers": [{"id": 9}],
    "targets": [
        {"id": 1, "shape": {"type": "CIRCLE", "center": {"x": 11, "y": 6}, "radius": 1}, "absorber": {"enabled": false},
            "waiter": {"enabled": true, "distribution": {"updateFrequency": 20}}},
        {"id": 2, "shape": {"type": "RECTANGLE", "x": 19, "y": 3, "width": 1, "height": 2}, "absorber": {"enabled": true}}],
    "sources": [{"id": 3, "targetIds": [1, 2], "shape": {"type": "RECTANGLE", "x": 1, "y": 1, "width": 2, "height": 6},
        "spawner": {"constraintsTimeStart": 0, "constraintsTimeEnd": 4, "eventElementCount": 2, "distribution": {"updateFrequency": 2}}}]}}}"#;

fn archive(files: &[(&str, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(
            *name,
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `cell` is given the text, and whether it is a number.
fn rows(csv: &str, tag: &str, cell: impl Fn(&str, bool) -> String) -> String {
    let row = |line: &str| line.split(',').map(|text| cell(text, text.parse::<f64>().is_ok())).collect::<String>();
    csv.lines().map(|line| format!("<{tag}>{}</{tag}>", row(line))).collect()
}

/// With a hidden sheet before the table. A cell such as `0.5 days` is shown as a time, and a formula has no value.
pub fn xlsx(csv: &str) -> Vec<u8> {
    let cell = |text: &str, is_number| {
        if is_number {
            format!("<c><v>{text}</v></c>")
        } else if let Some(formula) = text.strip_prefix('=') {
            format!("<c><f>{formula}</f><v/></c>")
        } else if let Some(days) = text.strip_suffix(" days") {
            format!(r#"<c s="1"><v>{days}</v></c>"#)
        } else {
            format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#)
        }
    };
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let hidden =
        link("worksheet", "worksheets/old.xml").replace("<Relationships>", "").replace(r#"Id="a""#, r#"Id="b""#);
    archive(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            r#"<workbook><sheets><sheet name="Old" sheetId="2" state="hidden" r:id="b"/><sheet name="People" sheetId="1" r:id="a"/></sheets></workbook>"#.into(),
        ),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml").replace("</Relationships>", &hidden)),
        ("xl/styles.xml", r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="20"/></cellXfs></styleSheet>"#.into()),
        ("xl/worksheets/old.xml", format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows("x,y,goal_x,goal_y\n2,2,3,3", "row", cell))),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows(csv, "row", cell)),
        ),
    ])
}

/// With a sheet of notes before the table.
pub fn ods(csv: &str) -> Vec<u8> {
    let cell = |text: &str, is_number| match text.split(':').collect::<Vec<_>>()[..] {
        _ if is_number => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        [hours, minutes, seconds] => format!(
            r#"<table:table-cell office:value-type="time" office:time-value="PT{hours}H{minutes}M{seconds}S"/>"#
        ),
        _ => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    let sheet = |name: &str, csv: &str| {
        format!(r#"<table:table table:name="{name}">{}</table:table>"#, rows(csv, "table:table-row", cell))
    };
    archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        (
            "content.xml",
            format!(
                "<office:document-content>{}{}</office:document-content>",
                sheet("Notes", "counted on Monday"),
                sheet("People", csv)
            ),
        ),
    ])
}
