//! A binary DXF as a text one, so that both are checked and read alike.

use std::io::Write;

use crate::error::{Result, fail};

pub const BINARY: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// Says whether there are more. Before release 13, a code takes one byte.
fn copy_pair(bytes: &mut &[u8], has_short_codes: bool, text: &mut Vec<u8>) -> Option<bool> {
    let short = if has_short_codes { Some(take::<1>(bytes)?[0]).filter(|code| *code != 255) } else { None };
    let code = short.map(i16::from).or_else(|| take(bytes).map(i16::from_le_bytes))?;
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            f64::from_le_bytes(take(bytes)?).to_string().into_bytes()
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            i16::from_le_bytes(take(bytes)?).to_string().into_bytes()
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(bytes)?).to_string().into_bytes(),
        160..=169 => i64::from_le_bytes(take(bytes)?).to_string().into_bytes(),
        290..=299 => take::<1>(bytes)?[0].to_string().into_bytes(),
        310..=319 | 1004 => {
            let length = take::<1>(bytes)?[0];
            bytes.split_off(..usize::from(length)).map(|_| b"00".to_vec())?
        }
        _ => {
            let string = bytes.split_off(..=bytes.iter().position(|byte| *byte == 0)?)?;
            string.iter().filter(|byte| !b"\0\r\n".contains(byte)).copied().collect()
        }
    };
    writeln!(text, "{code}").ok()?;
    text.extend(value.iter().chain(b"\n"));
    Some(code != 0 || value != b"EOF")
}

pub fn as_text(file: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = &file[BINARY.len()..];
    let mut text = Vec::new();
    let has_short_codes = bytes.get(1) != Some(&0);
    loop {
        match copy_pair(&mut bytes, has_short_codes, &mut text) {
            Some(true) => {}
            Some(false) => return Ok(text),
            None => {
                fail!("byte {}: the file is cut short or damaged, as it does not end in EOF", file.len() - bytes.len())
            }
        }
    }
}
