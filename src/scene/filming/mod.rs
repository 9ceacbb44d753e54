//! What a scene says of its film: the camera, the captions and a recorded take.

pub mod camera;
pub mod film;
pub mod take;
