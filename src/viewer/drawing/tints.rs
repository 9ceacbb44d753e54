//! The plain colours that a figure can take in place of its clothes.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;

use super::thoughts::{CONFLICT, mode_colour};
use crate::minds::cognitive::stages::decide::Mode;
use crate::minds::readings::Thoughts;
use crate::scene::filming::camera::Overlay;
use crate::sim::WalkerReading;
use crate::sim::bodies::{Cause, Crowd};

pub const MODES: [Mode; 3] = [Mode::Follow, Mode::Plan, Mode::Interact];
pub const RISK_STEPS: u8 = 8;
/// The colours round the wheel, anticlockwise from east.
pub const HUES: u8 = 8;
/// Density is taken within so many metres. The top of its ramp is so many people a square metre.
const DENSITY_RADIUS: f32 = 1.0;
pub const TOP_DENSITY: f32 = 5.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tint {
    /// White, which leaves a ghost its material's colour.
    Ghost,
    Hit,
    /// The colouring says nothing of it, as for a mind with neither modes nor risks.
    Unknown,
    /// Someone who walks as recorded, among simulated people.
    Recorded,
    Mode(Mode),
    /// Below [`RISK_STEPS`]. Density takes the same ramp.
    Risk(u8),
    /// Below [`HUES`].
    Hue(u8),
}

/// Of a way on the plan, in radians. East is blue and west is orange, which most eyes can tell apart.
pub fn direction_colour(angle: f32) -> Color {
    Color::oklch(0.66, 0.15, (angle.to_degrees() + 240.0).rem_euclid(360.0))
}

impl Tint {
    /// In the shader's order.
    fn all() -> impl Iterator<Item = Self> {
        [Self::Ghost, Self::Hit, Self::Unknown, Self::Recorded]
            .into_iter()
            .chain(MODES.map(Self::Mode))
            .chain((0..RISK_STEPS).map(Self::Risk))
            .chain((0..HUES).map(Self::Hue))
    }

    pub fn index(self) -> u32 {
        match self {
            Self::Ghost => 0,
            Self::Hit => 1,
            Self::Unknown => 2,
            Self::Recorded => 3,
            Self::Mode(mode) => 4 + mode as u32,
            Self::Risk(step) => 7 + u32::from(step),
            Self::Hue(hue) => 7 + u32::from(RISK_STEPS + hue),
        }
    }

    pub fn of(reading: &WalkerReading, crowd: &Crowd, overlay: Overlay) -> Self {
        let by_thoughts = |tint: fn(Thoughts) -> Self| Thoughts::of(reading).map_or(Self::Unknown, tint);
        match overlay {
            Overlay::Mode => by_thoughts(|thoughts| Self::Mode(thoughts.decision.mode())),
            Overlay::Risk => by_thoughts(|thoughts| Self::on_ramp(thoughts.risk())),
            Overlay::Direction if reading.walker.waiting.is_some_and(|wait| wait.cause == Cause::AtStop) => {
                Self::Unknown
            }
            // A route holds steady where a body dodges.
            Overlay::Direction => {
                Self::of_direction(reading.route().map_or(reading.body.heading, |route| route.direction))
            }
            Overlay::Source => reading.walker.source.map_or(Self::Unknown, |source| Self::of_source(source.into())),
            Overlay::Density => Self::on_ramp(density_at(reading.body.position, crowd) / TOP_DENSITY),
            Overlay::Plans | Overlay::Trails | Overlay::Heat | Overlay::Service | Overlay::Peak | Overlay::Crowded => {
                Self::Unknown
            }
        }
    }

    fn on_ramp(share: f32) -> Self {
        Self::Risk((share.min(1.0) * f32::from(RISK_STEPS - 1)).round() as u8)
    }

    fn of_direction(direction: Vec2) -> Self {
        Self::Hue((direction.to_angle() / TAU * f32::from(HUES)).round().rem_euclid(HUES.into()) as u8)
    }

    /// The first few lie far apart on the wheel. After the last, the colours come again.
    pub fn of_source(index: usize) -> Self {
        const ORDER: [u8; HUES as usize] = [0, 4, 2, 6, 3, 7, 1, 5];
        Self::Hue(ORDER[index % ORDER.len()])
    }

    pub fn colour(self) -> Color {
        const RISKS: [u32; RISK_STEPS as usize] =
            [0x4f86c6, 0x7db7cf, 0xc9dba0, 0xf5d05a, 0xf29a38, 0xe35d2f, 0xbf2430, 0x73103f];
        match self {
            Self::Ghost => Color::WHITE,
            Self::Hit => CONFLICT,
            Self::Unknown => Color::srgb_u8(0x9a, 0xa0, 0xa4),
            Self::Recorded => Color::srgb_u8(0xf4, 0xef, 0xe2),
            Self::Mode(mode) => mode_colour(mode),
            Self::Hue(hue) => direction_colour(f32::from(hue) / f32::from(HUES) * TAU),
            Self::Risk(step) => {
                let [_, red, green, blue] = RISKS[usize::from(step)].to_be_bytes();
                Color::srgb_u8(red, green, blue)
            }
        }
    }

    /// The function that the figures' shader takes its tints from.
    pub fn shader_source() -> String {
        let hex = |tint: Self| format!("0x{}u", &tint.colour().to_srgba().to_hex()[1..7]);
        let list = Self::all().map(hex).collect::<Vec<_>>().join(", ");
        format!("fn tint(index: u32) -> u32 {{\n    var tints = array({list});\n    return tints[index];\n}}\n")
    }
}

/// Of the others, in people a square metre.
fn density_at(point: Vec2, crowd: &Crowd) -> f32 {
    let mut people = 0.0_f32;
    crowd.each_within(point, DENSITY_RADIUS, |_, _| people += 1.0);
    (people - 1.0).max(0.0) / (PI * DENSITY_RADIUS * DENSITY_RADIUS)
}
