//! The plain colours that a figure can take in place of its clothes.

use bevy::prelude::*;

use super::thoughts::{CONFLICT, mode_colour};
use crate::minds::cognitive::stages::decide::Mode;
use crate::minds::readings::Thoughts;
use crate::scene::filming::camera::Overlay;

pub const MODES: [Mode; 3] = [Mode::Follow, Mode::Plan, Mode::Interact];
pub const RISK_STEPS: u8 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tint {
    /// White, which leaves a ghost its material's colour.
    Ghost,
    Hit,
    /// Its mind has neither modes nor risks.
    Unknown,
    /// Someone who walks as recorded, among simulated people.
    Recorded,
    Mode(Mode),
    /// Below [`RISK_STEPS`].
    Risk(u8),
}

impl Tint {
    /// In the shader's order.
    fn all() -> impl Iterator<Item = Self> {
        [Self::Ghost, Self::Hit, Self::Unknown, Self::Recorded]
            .into_iter()
            .chain(MODES.map(Self::Mode))
            .chain((0..RISK_STEPS).map(Self::Risk))
    }

    pub fn index(self) -> u32 {
        match self {
            Self::Ghost => 0,
            Self::Hit => 1,
            Self::Unknown => 2,
            Self::Recorded => 3,
            Self::Mode(mode) => 4 + mode as u32,
            Self::Risk(step) => 7 + u32::from(step),
        }
    }

    pub fn of(thoughts: Option<&Thoughts>, overlay: Overlay) -> Self {
        match thoughts {
            None => Self::Unknown,
            Some(thoughts) if overlay == Overlay::Mode => Self::Mode(thoughts.decision.mode()),
            Some(thoughts) => Self::Risk((thoughts.risk() * f32::from(RISK_STEPS - 1)).round() as u8),
        }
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
