//! The maps of density, each in six fixed bands.

use super::density::Densities;
use super::grid::Grid;
use crate::scene::Scene;
use crate::scene::floors::stack::Surface;

pub const BANDS: usize = 6;
/// The m² a person at which Fruin's levels A to E end.
pub const WALKWAY: [f32; BANDS - 1] = [3.25, 2.32, 1.39, 0.93, 0.46];
pub const STAIR: [f32; BANDS - 1] = [1.86, 1.39, 0.93, 0.65, 0.37];
pub const WAITING: [f32; BANDS - 1] = [1.21, 0.93, 0.65, 0.28, 0.19];
const PEAKS: [f32; BANDS - 1] = [1.0, 2.0, 3.0, 4.0, 5.0];
const CROWDED_SECONDS: [u32; BANDS - 1] = [10, 30, 60, 120, 300];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FloorMap {
    Service,
    Peak,
    Crowded,
}

impl FloorMap {
    pub const ALL: [Self; 3] = [Self::Service, Self::Peak, Self::Crowded];

    pub fn title(self, threshold: f32) -> String {
        match self {
            Self::Service => "Level of service".into(),
            Self::Peak => "Peak density, people/m²".into(),
            Self::Crowded => format!("Time above {threshold} people/m²"),
        }
    }

    /// Of each band: its colour in sRGB, and its name.
    pub fn key(self) -> [([u8; 3], &'static str); BANDS] {
        let (colours, names) = match self {
            Self::Service => {
                ([0x7fa9dc, 0x8fd6e0, 0x86c96f, 0xf5dd4b, 0xf08c2e, 0xc9252d], ["A", "B", "C", "D", "E", "F"])
            }
            Self::Peak => (
                [0xfdf0c0, 0xfdd070, 0xf79a42, 0xe2552f, 0xaa1d3e, 0x54104f],
                ["under 1", "1–2", "2–3", "3–4", "4–5", "over 5"],
            ),
            Self::Crowded => (
                [0xe2d9f0, 0xbfabe0, 0x9a7bcb, 0x7650b0, 0x532a8c, 0x2b0f55],
                ["under 10 s", "10–30 s", "30–60 s", "1–2 min", "2–5 min", "longer"],
            ),
        };
        std::array::from_fn(|band| {
            let [_, red, green, blue] = u32::to_be_bytes(colours[band]);
            ([red, green, blue], names[band])
        })
    }

    /// Row by row, for one sheet. There is none where no one came, or it was never crowded.
    pub fn bands(self, scene: &Scene, grid: &Grid, densities: &Densities, sheet: usize) -> Vec<Option<u8>> {
        let is_stair = matches!(grid.stack.sheets.get(sheet).map(|sheet| &sheet.surface), Some(Surface::Stair(..)));
        let stops = scene
            .fixtures
            .stops
            .iter()
            .filter(|stop| stop.wait.takes_time() || stop.until > 0.0 || stop.timetable.is_some());
        let waiting: Vec<_> = stops.filter(|stop| grid.stack.sheet_of(stop.zone.bounds.center()) == sheet).collect();
        let band = |cell: usize| {
            let history = densities.histories[cell];
            let mean = history.mean()?;
            let band = match self {
                Self::Service => {
                    let is_waiting_area = || waiting.iter().any(|stop| stop.zone.contains(grid.middle(cell)));
                    let ends = if is_stair {
                        STAIR
                    } else if is_waiting_area() {
                        WAITING
                    } else {
                        WALKWAY
                    };
                    ends.partition_point(|space| mean * space > 1.0)
                }
                Self::Peak => PEAKS.partition_point(|density| history.peak >= *density),
                Self::Crowded if history.crowded_seconds == 0 => return None,
                Self::Crowded => CROWDED_SECONDS.partition_point(|seconds| history.crowded_seconds >= *seconds),
            };
            Some(band as u8)
        };
        grid.sheets[sheet].cells().map(band).collect()
    }
}

/// Cells of one band, side by side in a row.
pub struct Stripe {
    pub band: usize,
    pub row: usize,
    pub column: usize,
    pub length: usize,
}

pub fn stripes(bands: &[Option<u8>], width: usize) -> Vec<Stripe> {
    let mut all = Vec::new();
    for (row, cells) in bands.chunks(width).enumerate() {
        let mut column = 0;
        for alike in cells.chunk_by(|a, b| a == b) {
            all.extend(alike[0].map(|band| Stripe { band: band.into(), row, column, length: alike.len() }));
            column += alike.len();
        }
    }
    all
}

/// Those that a level's map shows, in the order of painting: the stairs that go up, those that go down, and the floor.
pub fn sheets_shown(grid: &Grid, level: usize) -> Vec<usize> {
    let stack = &grid.stack;
    let stair_of = |sheet: usize| match stack.sheets[sheet].surface {
        Surface::Stair(stair, _) => Some(&stack.stairs[stair]).filter(|stair| stair.levels.contains(&level)),
        _ => None,
    };
    let mut sheets: Vec<usize> = (0..stack.sheets.len()).filter(|sheet| stair_of(*sheet).is_some()).collect();
    sheets.sort_by_key(|sheet| stair_of(*sheet).map(|stair| !stair.rises_from(stack.levels[level].height)));
    sheets.push(level);
    sheets
}
