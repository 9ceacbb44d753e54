//! What does not walk: walls, passages and fixtures.

mod boxes;
mod exits;
mod hints;
mod mesh;
mod passage;
mod seams;
mod site;
mod terrain;
mod thresholds;
mod walls;

pub use exits::Spots;
pub use mesh::{NavMesh, Post, Side, Solid, WIDEST_GAP, lets_through};
pub use passage::{NEVER, Passage, PassageKind};
pub use seams::Seam;
pub use site::{Site, first_place, spot_in};
pub use terrain::{CORE_RADIUS, EASE, Terrain};
pub use thresholds::{Across, CROWDED_SPARE, Threshold};
pub use walls::Walls;
