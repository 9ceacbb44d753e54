//! What does not walk: walls, doors and fixtures.

mod doors;
mod mesh;
mod seams;
mod site;
mod terrain;
mod walls;

pub use doors::Doors;
pub use mesh::{NavMesh, Post, Side, Solid, WIDEST_GAP, fits};
pub use seams::Seam;
pub use site::{Site, first_place, spot_in};
pub use terrain::{CORE_RADIUS, Terrain};
pub use walls::Walls;
