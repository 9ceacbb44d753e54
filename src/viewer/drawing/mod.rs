//! The 3D view. All of it comes from the simulation's readings.

pub mod camera;
mod camera_keys;
mod cutaway;
mod doors;
pub mod drive_marks;
pub mod earlier;
mod figures;
mod floor_maps;
mod floor_picture;
mod gait;
mod model_assets;
pub mod obstacles;
mod overlays;
mod pen;
mod posture;
mod scenery;
mod sensors;
pub mod thoughts;
pub mod tints;
mod traces;
mod zones;

pub use camera::{CameraControl, MainCamera, Viewpoint};
pub use camera_keys::{USUAL_GLIDE, pose_of, view_of};
pub use doors::Leaf;
pub use figures::Figure;
pub use overlays::{COLOURINGS, FLOOR_MAPS, Hidden, Overlays};
pub use traces::HeatMap;
pub use zones::SMOKE;

pub fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((
        camera::plugin,
        camera_keys::plugin,
        cutaway::plugin,
        scenery::plugin,
        doors::plugin,
        floor_picture::plugin,
        figures::plugin,
        obstacles::plugin,
    ));
    app.add_plugins((
        overlays::plugin,
        thoughts::plugin,
        sensors::plugin,
        traces::plugin,
        floor_maps::plugin,
        zones::plugin,
        drive_marks::plugin,
        earlier::plugin,
    ));
}
