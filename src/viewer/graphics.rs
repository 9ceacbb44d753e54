//! Finding a graphics adapter, and how much to ask of it.

use std::sync::atomic::{AtomicBool, Ordering};

use bevy::app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin};
use bevy::light::{DirectionalLightShadowMap, ShadowFilteringMethod};
use bevy::log::{Level, LogPlugin};
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::tasks::block_on;

use crate::error::{Result, fail};

#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Quality {
    /// Smooth edges and soft shadows.
    Full,
    /// For software rendering.
    Light,
}

impl Quality {
    /// What suits this machine's best adapter.
    pub fn suited() -> Result<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapters = block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        if adapters.is_empty() {
            fail!(
                "no graphics adapter was found. Install a graphics driver (on Linux, mesa-vulkan-drivers needs no GPU), or use `sidestep run`, which needs no graphics"
            );
        }
        let is_software = adapters.iter().all(|adapter| adapter.get_info().device_type == wgpu::DeviceType::Cpu);
        Ok(if is_software { Self::Light } else { Self::Full })
    }

    pub fn for_camera(self) -> (Msaa, ShadowFilteringMethod) {
        match self {
            Self::Full => (Msaa::Sample4, ShadowFilteringMethod::Gaussian),
            Self::Light => (Msaa::Off, ShadowFilteringMethod::Hardware2x2),
        }
    }

    pub fn shadow_map(self) -> DirectionalLightShadowMap {
        DirectionalLightShadowMap { size: if self == Self::Full { 4096 } else { 1024 } }
    }
}

/// Bevy, set up so that a frame is drawn whole, and in the update that asked for it.
pub fn engine(window: WindowPlugin) -> PluginGroupBuilder {
    static HAS_LOG: AtomicBool = AtomicBool::new(false);
    let plugins = DefaultPlugins.set(window).set(LogPlugin { level: Level::ERROR, ..default() });
    // A film can have engines of its own, and a program has one log.
    (if HAS_LOG.swap(true, Ordering::Relaxed) { plugins.disable::<LogPlugin>() } else { plugins })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        // With it, meshes flicker and swap materials on macOS: https://github.com/bevyengine/bevy/issues/25595
        .set(PbrPlugin { use_gpu_instance_buffer_builder: !cfg!(target_os = "macos"), ..default() })
        .disable::<PipelinedRenderingPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>()
}
