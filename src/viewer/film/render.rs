//! Renders a film on the fixed step: one picture, or two side by side.

use std::collections::VecDeque;
use std::path::PathBuf;

use bevy::prelude::*;
use image::{Rgba, RgbaImage, imageops};

use super::encoder::VideoFormat;
use super::offscreen::Offscreen;
use super::video_file::VideoFile;
use crate::error::{At, Result, fail};
use crate::viewer::drawing::CameraControl;
use crate::viewer::graphics::Quality;
use crate::viewer::state::{DriveScore, FirstScene, LiveRun, Notice, Selection, playback};
use crate::viewer::titles::{self, Anchor, Layout, Medium, Plate, fonts};

pub const USUAL_SIZE: UVec2 = UVec2::new(1280, 720);
/// Meshes and shaders take a few updates to reach the screen, and frames a few to come back.
const SETTLING_UPDATES: usize = 5;
const LABEL: f32 = 1.0 / 22.0;

pub struct VideoOptions {
    pub path: PathBuf,
    pub format: VideoFormat,
    pub size: UVec2,
    pub fps: u32,
    pub quality: Quality,
    /// Simulated seconds to let pass before the first frame. By default, those before the take.
    pub skip: Option<f64>,
    pub zoom: f32,
    /// The id of a walker whom the camera was asked to stay with.
    pub follow: Option<u64>,
    /// A second run, and the labels of both.
    pub beside: Option<(FirstScene, [String; 2])>,
}

pub struct Rendered {
    pub frames: u64,
    /// What the user should know of it.
    pub remark: Option<String>,
}

/// A plate, and the picture that it is on. With none, it is on the whole frame.
type Placed = (Option<usize>, Plate);

struct Film {
    pictures: Vec<Offscreen>,
    labels: Vec<String>,
    size: UVec2,
    /// Of a take. Other films end with their runs.
    end: Option<f64>,
    /// For each frame that has been drawn and not yet written.
    plates: VecDeque<Vec<Placed>>,
    drawn_plates: Vec<(Placed, RgbaImage)>,
    written: u64,
    has_selected: bool,
}

/// `progress` is given the share that is done, and stops the work by failing.
pub fn render(first: FirstScene, mut options: VideoOptions, progress: impl Fn(f64) -> Result<()>) -> Result<Rendered> {
    let (second, labels) = options.beside.take().unzip();
    let labels: Vec<String> = labels.into_iter().flatten().collect();
    first.scene.source.file.film.all_captions().try_for_each(fonts::check).at("the caption")?;
    labels.iter().try_for_each(|label| fonts::check(label).at(label))?;
    Quality::suited()?;
    let length = first.length()?.max(second.as_ref().map_or(Ok(0.0), FirstScene::length)?);
    let take = first.run.take.clone();
    let skip = options.skip.or(take.as_ref().map(|take| take.from.into())).unwrap_or(0.0);
    let video = VideoFile::new(&options.path, options.format, options.fps)?;
    let runs: Vec<FirstScene> = [first].into_iter().chain(second).collect();
    let share = UVec2::new(options.size.x / runs.len() as u32, options.size.y);
    let pictures = runs.into_iter().map(|run| Offscreen::new(run, share, options.quality)).collect();
    let mut film = Film {
        pictures,
        labels,
        size: options.size,
        end: take.map(|_| length),
        plates: default(),
        drawn_plates: default(),
        written: 0,
        has_selected: false,
    };
    let is_still = options.format == VideoFormat::Png;
    let from = if is_still { 0.0 } else { skip };
    let progress = |seconds: f64| progress(((seconds - from) / (length - from).max(0.1)).clamp(0.0, 1.0));
    let outcome =
        film.skip((!is_still).then_some(skip), progress).and_then(|()| film.shoot(&options, &video, progress));
    video.close(outcome)
}

impl Film {
    fn world(&mut self) -> &mut World {
        self.pictures[0].app.world_mut()
    }

    fn is_over(&self) -> bool {
        let mut runs = self.pictures.iter().map(Offscreen::run);
        match self.end {
            Some(end) => runs.all(|run| run.seconds() > end - 0.05),
            None => runs.all(|run| run.is_finished()),
        }
    }

    /// What the take's player has had to say.
    fn remark(&mut self) -> Result<Option<String>> {
        self.world().get_resource::<Notice>().map(|notice| notice.0.clone()).transpose()
    }

    /// To this second or, with none, to the end.
    fn skip(&mut self, to: Option<f64>, progress: impl Fn(f64) -> Result<()>) -> Result<()> {
        while to.is_none_or(|to| self.pictures[0].run().seconds() < to - 0.05) && !self.is_over() {
            self.pictures.iter_mut().for_each(|picture| playback::step(picture.app.world_mut()));
            progress(self.pictures[0].run().seconds())?;
        }
        if to.is_some() && self.is_over() {
            fail!("the run ends after {:.1} s, so there is nothing to record", self.pictures[0].run().seconds());
        }
        Ok(())
    }

    fn shoot(
        &mut self,
        options: &VideoOptions,
        video: &VideoFile,
        progress: impl Fn(f64) -> Result<()>,
    ) -> Result<Rendered> {
        let mut camera = self.world().resource_mut::<CameraControl>();
        camera.is_directed = true;
        camera.closeness = options.zoom;
        (0..SETTLING_UPDATES).try_for_each(|_| self.draw(false))?;
        loop {
            self.remark()?;
            self.draw(true)?;
            self.write(video)?;
            let is_over = self.is_over();
            for picture in &mut self.pictures {
                playback::advance(picture.app.world_mut(), 1.0 / f64::from(options.fps), true, |_| is_over);
            }
            let run: &LiveRun = self.pictures[0].run();
            progress(run.shown_seconds())?;
            if self.is_over() && run.blend() > 0.9999 {
                break;
            }
        }
        for _ in 0..10 * SETTLING_UPDATES {
            if self.plates.is_empty() {
                break;
            }
            self.draw(false).and_then(|()| self.write(video))?;
        }
        if !self.plates.is_empty() {
            fail!("the graphics adapter did not return every frame");
        }
        if let Some(id) = options.follow.filter(|_| !self.has_selected) {
            fail!("no walker with the id {id} was in the scene during the recording");
        }
        Ok(Rendered { frames: self.written, remark: self.remark()? })
    }

    fn draw(&mut self, is_kept: bool) -> Result<()> {
        let (first, others) = self.pictures.split_first_mut().expect("a film has a picture");
        first.draw(is_kept)?;
        self.has_selected |= first.app.world().resource::<Selection>().id.is_some();
        for other in others {
            other.look_as(first.app.world());
            other.draw(is_kept)?;
        }
        if is_kept {
            let medium = if self.pictures.len() > 1 { Medium::Half } else { Medium::Film };
            let mut placed = Vec::new();
            for (index, picture) in self.pictures.iter_mut().enumerate() {
                picture
                    .app
                    .world_mut()
                    .get_resource_mut::<DriveScore>()
                    .into_iter()
                    .for_each(|mut score| score.collect(true));
                let label = self.labels.get(index).map(|label| Plate::text(Anchor::TopLeft, LABEL, label));
                for plate in label.into_iter().chain(titles::plates(picture.app.world(), medium)) {
                    let is_shared = matches!(plate.anchor, Anchor::Bottom | Anchor::TopRight);
                    placed.extend((index == 0 || !is_shared).then_some(((!is_shared).then_some(index), plate)));
                }
            }
            // The legend takes what room the second picture's own plates leave.
            placed.sort_by_key(|(_, plate): &Placed| plate.anchor == Anchor::TopRight);
            self.plates.push_back(placed);
        }
        Ok(())
    }

    /// Puts together the frames that have come back.
    fn write(&mut self, video: &VideoFile) -> Result<()> {
        let share = UVec2::new(self.size.x / self.pictures.len() as u32, self.size.y);
        while self.pictures.iter().all(|picture| picture.has_returned(self.written)) {
            let mut frame = RgbaImage::from_pixel(self.size.x, self.size.y, Rgba([34, 42, 48, 255]));
            for (picture, index) in self.pictures.iter().filter_map(|picture| picture.take(self.written)).zip(0..) {
                // The second is moved over a little, which leaves a line between them.
                imageops::replace(&mut frame, &picture?, (index * (share.x + 1 + self.size.y / 300)).into(), 0);
            }
            frame.pixels_mut().for_each(|pixel| pixel[3] = 255);
            let mut earlier = std::mem::take(&mut self.drawn_plates);
            let mut layout = Layout::default();
            for placed in self.plates.pop_front().unwrap_or_default() {
                let (index, plate) = &placed;
                let size = if index.is_some() { share } else { self.size };
                let origin = UVec2::X * share.x * index.unwrap_or(0) as u32;
                let picture = URect::from_corners(origin, origin + size).as_irect();
                let known = earlier.extract_if(.., |(known, _)| *known == placed).next().map(|(_, drawn)| drawn);
                let drawn = known.unwrap_or_else(|| plate.draw(size));
                if let Some(corner) = layout.place(plate.anchor, picture, drawn.dimensions().into()) {
                    Plate::stamp(&drawn, corner, &mut frame);
                }
                self.drawn_plates.push((placed, drawn));
            }
            video.add(frame)?;
            self.written += 1;
        }
        Ok(())
    }
}
