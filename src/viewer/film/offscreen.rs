//! One run, drawn into an image with no window.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, PollType, TextureDimension, TextureFormat, TextureUsages};
use bevy::render::renderer::RenderDevice;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use image::RgbaImage;

use crate::error::{At, Result};
use crate::viewer::drawing::{CameraControl, Hidden, MainCamera, Overlays, camera};
use crate::viewer::graphics::{self, Quality};
use crate::viewer::state::ShownLevels;
use crate::viewer::state::{FirstScene, LiveRun, SelectWalker, Selection};
use crate::viewer::{drawing, stages, state, titles};

pub struct Offscreen {
    pub app: App,
    target: Handle<Image>,
    asked: u64,
    /// Frames come back from the graphics adapter a little later, and not always in order.
    returned: Arc<Mutex<BTreeMap<u64, Result<RgbaImage>>>>,
}

impl Offscreen {
    pub fn new(first: FirstScene, size: UVec2, quality: Quality) -> Self {
        let mut app = App::new();
        let no_window = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
        app.add_plugins(graphics::engine(no_window).disable::<WinitPlugin>());
        app.insert_resource(quality).add_plugins((stages::plugin, state::plugin, drawing::plugin, titles::plugin));
        app.finish();
        app.cleanup();
        let world = app.world_mut();
        let extent = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        world.insert_resource(Hidden(first.scene.source.file.film.hide.clone()));
        first.open_in(world);
        let mut image = Image::new_uninit(extent, TextureDimension::D2, TextureFormat::Rgba8UnormSrgb, default());
        image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT;
        let target = world.resource_mut::<Assets<Image>>().add(image);
        world.spawn((camera::bundle(quality), MainCamera, RenderTarget::from(target.clone())));
        // Lines are as thick in a large picture as in a small one.
        world.resource_mut::<GizmoConfigStore>().config_mut::<DefaultGizmoConfigGroup>().0.line.width *=
            (size.y as f32 / 720.0).max(0.6);
        Self { app, target, asked: 0, returned: Arc::default() }
    }

    pub fn run(&self) -> &LiveRun {
        self.app.world().resource()
    }

    /// Takes up the camera, the overlays and the selection of another.
    pub fn look_as(&mut self, other: &World) {
        let camera = other.resource::<CameraControl>();
        let world = self.app.world_mut();
        world.resource_mut::<CameraControl>().copy(camera);
        world.resource_mut::<ShownLevels>().set_if_neq(other.resource::<ShownLevels>().clone());
        world.resource_mut::<Overlays>().set_if_neq(other.resource::<Overlays>().clone());
        world.trigger(SelectWalker(other.resource::<Selection>().id));
    }

    pub fn draw(&mut self, is_kept: bool) -> Result<()> {
        if is_kept {
            let index = self.asked;
            let returned = Arc::clone(&self.returned);
            self.asked += 1;
            self.app.world_mut().spawn(Screenshot::image(self.target.clone())).observe(
                move |captured: On<ScreenshotCaptured>| {
                    let frame =
                        captured.image.clone().try_into_dynamic().at("reading a frame").map(|image| image.into_rgba8());
                    returned.lock().unwrap_or_else(PoisonError::into_inner).insert(index, frame);
                },
            );
        }
        self.app.update();
        let device = self.app.world().resource::<RenderDevice>().wgpu_device();
        device.poll(PollType::Wait { submission_index: None, timeout: None }).map(drop).at("the graphics adapter")
    }

    pub fn has_returned(&self, index: u64) -> bool {
        self.returned.lock().unwrap_or_else(PoisonError::into_inner).contains_key(&index)
    }

    pub fn take(&self, index: u64) -> Option<Result<RgbaImage>> {
        self.returned.lock().unwrap_or_else(PoisonError::into_inner).remove(&index)
    }
}
