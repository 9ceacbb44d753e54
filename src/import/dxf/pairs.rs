//! A DXF, checked and tidied for the `dxf` crate, which reads on past some faults or ends early at them.
//! What the crate does not read is taken out here.

use std::collections::HashMap;
use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::binary::{self, BINARY};
use super::hatch::{self, Pair};
use crate::error::{Result, fail};
use crate::files;
use crate::import::curves::Curve;

/// Of any kind: the crate keeps about a kilobyte for each.
const MOST_RECORDS: usize = 1_000_000;
/// The file is in memory three times over.
const MOST_BYTES: usize = 256 << 20;
/// Shapes that the crate passes over without a word.
const UNREAD: [&str; 4] = ["MPOLYGON", "MESH", "PLANESURFACE", "EXTRUDEDSURFACE"];
/// A point of this line type stands in for a hatch, so that blocks place it. Its x is the hatch's index.
pub const HATCH: &str = "SIDESTEP HATCH";

pub struct LayerEntry {
    pub is_frozen: bool,
    pub is_off: bool,
    pub line_type: String,
}

#[derive(Default)]
pub struct Pairs {
    /// In UTF-8.
    pub text: String,
    /// The layer and the kind of each entity that will be passed over.
    pub unread: Vec<(String, String)>,
    pub hatches: Vec<Vec<Curve>>,
    /// By the handle of the block's reference.
    pub clips: HashMap<u64, Curve>,
    /// By name, in lower case.
    layers: HashMap<String, LayerEntry>,
    /// By the handle of a dictionary.
    owners: HashMap<u64, u64>,
}

/// What a drawing from before 2007 is written in. Later ones are in UTF-8, whatever they state.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_uppercase();
    let stated =
        head.split_once("$DWGCODEPAGE").and_then(|(_, rest)| rest.split_once("ANSI_")).map_or("", |(_, rest)| rest);
    match stated.split(|letter: char| !letter.is_ascii_digit()).next().unwrap_or_default() {
        "932" => encoding_rs::SHIFT_JIS,
        "936" => encoding_rs::GBK,
        "949" => encoding_rs::EUC_KR,
        "950" => encoding_rs::BIG5,
        number => Encoding::for_label(format!("windows-{number}").as_bytes()).unwrap_or(WINDOWS_1252),
    }
}

/// Undoes `\U+00E4`, which stands for a letter that the code page lacks.
pub fn unescaped(name: &str) -> String {
    let mut pieces = name.split("\\U+");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let letter = piece.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
        text += &letter.map_or_else(|| format!("\\U+{piece}"), |letter| format!("{letter}{}", &piece[4..]));
    }
    text
}

impl Pairs {
    pub fn layer(&self, name: &str) -> Option<&LayerEntry> {
        self.layers.get(&name.to_lowercase())
    }

    /// It begins with its kind.
    fn add(&mut self, record: &[Pair]) {
        let value = |code: i16| record.iter().find(|pair| pair.0 == code).map(|pair| pair.1);
        let handle = |code: i16| u64::from_str_radix(record.iter().rfind(|pair| pair.0 == code)?.1, 16).ok();
        let whole = |code: i16| value(code).and_then(|text| text.parse::<i32>().ok()).unwrap_or(0);
        let kind = value(0).unwrap_or_default();
        let layer = value(8).unwrap_or("0");
        match kind {
            "HATCH" => match hatch::loops(record).filter(|_| record.len() >= 6) {
                Some(loops) => {
                    let index = self.hatches.len();
                    let paper = whole(67);
                    let hidden = whole(60);
                    self.hatches.push(loops);
                    // With as many lines, so that the crate's messages name the right ones.
                    let padding = "20\n0\n".repeat(record.len() - 6);
                    let stand_in =
                        format!("0\nPOINT\n8\n{layer}\n6\n{HATCH}\n67\n{paper}\n60\n{hidden}\n10\n{index}\n{padding}");
                    return self.text.push_str(&stand_in);
                }
                None => self.unread.push((layer.into(), "hatch".into())),
            },
            "LAYER" => {
                let entry = LayerEntry {
                    is_frozen: whole(70) & 1 != 0,
                    is_off: whole(62) < 0,
                    line_type: value(6).unwrap_or_default().into(),
                };
                self.layers.insert(value(2).unwrap_or_default().to_lowercase(), entry);
            }
            "DICTIONARY" => self.owners.extend(handle(5).zip(handle(330))),
            "SPATIAL_FILTER" => self.clips.extend(handle(330).zip(hatch::clip(record))),
            _ if UNREAD.contains(&kind) || kind.starts_with("AEC_") && value(8).is_some() => {
                self.unread.push((layer.into(), kind.to_lowercase()))
            }
            _ => {}
        }
        record.iter().for_each(|(code, value)| writeln!(self.text, "{code}\n{value}").expect("strings take any text"));
    }
}

pub fn check(bytes: Vec<u8>) -> Result<Pairs> {
    if bytes.len() > MOST_BYTES {
        fail!("the drawing is larger than the limit of 256 MiB"; "export only the layers that matter");
    }
    let bytes = if bytes.starts_with(BINARY) { binary::as_text(&bytes)? } else { bytes };
    let code_page = code_page(&bytes);
    let content = files::text_of(bytes, code_page);
    let mut pairs = Pairs { text: String::with_capacity(content.len()), ..Pairs::default() };
    let mut lines = (1..).zip(content.lines()).skip_while(|(_, line): &(u64, &str)| line.trim().is_empty());
    let mut record = Vec::new();
    let mut records = 0;
    while let (Some((number, code)), Some((_, value))) = (lines.next(), lines.next()) {
        let value = value.trim_matches([' ', '\t', '\u{1a}']);
        let Ok(code) = code.trim().parse::<i16>() else {
            fail!("line {number}: a group code belongs here; the file is damaged or is no DXF")
        };
        if (10..=59).contains(&code) && value.parse::<f64>().is_err() {
            fail!("line {}: `{value:.30}` is not a number", number + 1);
        }
        if code == 0 {
            pairs.add(&record);
            record.clear();
            records += 1;
        }
        record.push((code, value));
        if records > MOST_RECORDS {
            fail!("the drawing has more than the limit of {MOST_RECORDS} entities"; "export only the layers that matter");
        }
        if record == [(0, "EOF")] {
            pairs.add(&record);
            // A filter is in a dictionary, which is in that of its block's reference.
            let owner = |handle: u64| pairs.owners.get(pairs.owners.get(&handle)?).copied();
            pairs.clips =
                pairs.clips.iter().filter_map(|(handle, clip)| Some((owner(*handle)?, clip.clone()))).collect();
            return Ok(pairs);
        }
    }
    fail!("line {}: the file is cut short or is no DXF, as it does not end in EOF", content.lines().count().max(1))
}
