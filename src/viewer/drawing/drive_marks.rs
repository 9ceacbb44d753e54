//! Marks on the floor: where someone was hit, where the user stands, and where they are steering.

use bevy::prelude::*;

use super::overlays::keeps;
use super::pen::Pen;
use super::thoughts::CONFLICT;
use crate::scene::filming::film::FilmPart;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{Hits, LiveRun};

/// In seconds: the rings spread for the first, and the cross stays for the second.
const RING_SECONDS: f32 = 1.2;
pub const CROSS_SECONDS: f32 = 12.0;
pub const OWN: Color = Color::srgb_u8(0x1f, 0x6f, 0xe0);

pub fn plugin(app: &mut App) {
    let drawing = (draw_hits.run_if(keeps(FilmPart::Marks)), draw_pointer.run_if(keeps(FilmPart::Pointer)));
    app.add_systems(Update, drawing.in_set(FrameStage::Show));
}

fn draw_hits(run: Res<LiveRun>, hits: Res<Hits>, mut pen: Pen) {
    let ages = hits.0.iter().rev().map(|hit| (hit.at, (run.shown_seconds() - hit.seconds).max(0.0) as f32));
    for (at, age) in ages.take_while(|(_, age)| *age < CROSS_SECONDS) {
        for share in [1.0, 0.8, 0.6].into_iter().filter(|_| age < RING_SECONDS) {
            pen.ring(at, 0.3 + 1.6 * share * age.sqrt(), CONFLICT.with_alpha(1.0 - age / RING_SECONDS));
        }
        for arm in [Vec2::new(0.25, 0.25), Vec2::new(0.25, -0.25)] {
            pen.line([at - arm, at + arm], CONFLICT.with_alpha(((CROSS_SECONDS - age) / 2.0).min(1.0)));
        }
    }
}

fn draw_pointer(run: Res<LiveRun>, mut pen: Pen) {
    if let Some(body) = run.readings().user() {
        [0.36, 0.4].into_iter().for_each(|radius| pen.ring(run.shown_at(&body), radius, OWN));
    }
    run.readings().steering_targets().into_iter().for_each(|target| pen.ring(target, 0.22, OWN));
}
