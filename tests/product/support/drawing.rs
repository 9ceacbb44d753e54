//! DXF files, written pair by pair.

/// `pairs` is codes and values, parted by spaces.
pub fn entity(kind: &str, layer: &str, pairs: &str) -> String {
    format!("0\n{kind}\n8\n{layer}\n{}\n", pairs.split_whitespace().collect::<Vec<_>>().join("\n"))
}

pub fn rectangle(layer: &str, [left, bottom, right, top]: [f64; 4]) -> String {
    entity(
        "LWPOLYLINE",
        layer,
        &format!("90 4 70 1 10 {left} 20 {bottom} 10 {right} 20 {bottom} 10 {right} 20 {top} 10 {left} 20 {top}"),
    )
}

pub fn line(layer: &str, [x, y, to_x, to_y]: [f64; 4]) -> String {
    entity("LINE", layer, &format!("10 {x} 20 {y} 11 {to_x} 21 {to_y}"))
}

/// `unit` is the format's own number: 0 for none, 4 for millimetres, 6 for metres.
pub fn drawing(unit: u8, blocks: &str, entities: &[String]) -> String {
    let section = |name: &str, content: &str| format!("0\nSECTION\n2\n{name}\n{content}0\nENDSEC\n");
    let header = format!("9\n$ACADVER\n1\nAC1015\n9\n$INSUNITS\n70\n{unit}\n");
    [section("HEADER", &header), section("BLOCKS", blocks), section("ENTITIES", &entities.concat()), "0\nEOF\n".into()]
        .concat()
}

/// The same drawing in the binary form of release 13 and later.
pub fn binary(text: &str) -> Vec<u8> {
    let (mut bytes, mut lines) = (b"AutoCAD Binary DXF\r\n\x1a\0".to_vec(), text.lines());
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        let code: i16 = code.parse().unwrap();
        bytes.extend(code.to_le_bytes());
        match code {
            0..=9 => bytes.extend(value.bytes().chain([0])),
            60..=79 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90..=99 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
        }
    }
    bytes
}
