//! An animated GIF in which each frame holds only what changed, with a palette of its own for that.

use std::fs::File;
use std::io::{BufWriter, Error, Result, Write};

use color_quant::NeuQuant;
use image::RgbaImage;

const UNCHANGED: u8 = 255;
/// The quantiser needs about this many samples to settle.
const SAMPLES: usize = 40_000;

const SMEAR: u8 = 6;

pub struct Gif {
    encoder: gif::Encoder<BufWriter<File>>,
    last: Option<RgbaImage>,
    /// What a player shows by now.
    shown: Vec<[u8; 4]>,
    fps: u64,
    frames: u64,
}

impl Gif {
    pub fn new(file: File, width: u32, height: u32, fps: u32) -> Result<Self> {
        let mut encoder =
            gif::Encoder::new(BufWriter::new(file), width as u16, height as u16, &[]).map_err(Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::other)?;
        Ok(Self { encoder, last: None, shown: Vec::new(), fps: fps.into(), frames: 0 })
    }

    pub fn add(&mut self, image: RgbaImage) -> Result<()> {
        let pixels: &[[u8; 4]] = image.as_raw().as_chunks().0;
        let before: &[[u8; 4]] = self.last.as_ref().map_or(&[], |last| last.as_raw().as_chunks().0);
        self.shown.resize(pixels.len(), [0; 4]);
        // A plain patch that an earlier palette got wrong would otherwise stay as a smear.
        let is_smeared = |index: usize| {
            let is_plain = pixels.get(index + 1) == Some(&pixels[index]);
            is_plain && (0..3).any(|channel| self.shown[index][channel].abs_diff(pixels[index][channel]) > SMEAR)
        };
        let changed: Vec<usize> =
            (0..pixels.len()).filter(|&index| before.get(index) != Some(&pixels[index]) || is_smeared(index)).collect();
        // Edges count for more, or a wide plain floor would take all the colours from the people on it.
        let edges = changed.iter().filter(|&&index| index % 16 == 0 || pixels[index] != pixels[index - 1]);
        // And some of everything, for the ground that someone has just uncovered.
        let everywhere = pixels.iter().step_by(29).flatten().copied();
        let mut samples: Vec<u8> = edges.flat_map(|&index| pixels[index]).chain(everywhere).collect();
        samples = samples.repeat((4 * SAMPLES).div_ceil(samples.len()));
        let palette = NeuQuant::new((samples.len() / 4 / SAMPLES).clamp(1, 30) as i32, UNCHANGED.into(), &samples);
        let mut indices = vec![UNCHANGED; pixels.len()];
        for index in changed {
            let entry = palette.index_of(&pixels[index]);
            indices[index] = entry as u8;
            self.shown[index] = palette.lookup(entry).unwrap_or_default();
        }
        let colours = [palette.color_map_rgb(), vec![0; 3]].concat();
        let width = image.width() as u16;
        let height = image.height() as u16;
        let mut frame = gif::Frame::from_palette_pixels(width, height, indices, colours, Some(UNCHANGED));
        // Rounded as a running total, so that a second stays a second at any rate.
        frame.delay = (100 * (self.frames + 1) / self.fps - 100 * self.frames / self.fps) as u16;
        frame.dispose = gif::DisposalMethod::Keep;
        self.last = Some(image);
        self.frames += 1;
        self.encoder.write_frame(&frame).map_err(Error::other)
    }

    pub fn finish(self) -> Result<()> {
        self.encoder.into_inner().map_err(Error::other)?.flush()
    }
}
