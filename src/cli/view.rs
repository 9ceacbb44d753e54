//! `sidestep view`

use std::path::PathBuf;

use bevy::math::UVec2;
use clap::Parser;

use super::terminal;
use super::viewing::{Viewing, parse_size};
use crate::error::Result;
use crate::files;
use crate::viewer::{self, Quality, WindowOptions};

/// Open a scene in the window
#[derive(Parser)]
#[command(after_help = "Example:\n  sidestep view --plan office.wkt --crowd 200")]
pub struct ViewCommand {
    #[command(flatten)]
    viewing: Viewing,
    /// The size of the window
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: UVec2,
    /// [default: light on a software renderer, and otherwise full]
    #[arg(long)]
    graphics: Option<Quality>,
    /// Start paused
    #[arg(long)]
    paused: bool,
    /// For this project's tests: keep the state of the window in a JSON file.
    #[arg(long, hide = true)]
    status: Option<PathBuf>,
}

impl ViewCommand {
    pub fn execute(mut self) -> Result<()> {
        let is_new = self.viewing.setup.allow_a_new_scene();
        let first = self.viewing.first_scene(None)?;
        self.status.iter().try_for_each(|status| files::protect_inputs(status, &first.scene.inputs))?;
        terminal::catch_interrupts()?;
        let Self { size, graphics: quality, paused, status, .. } = self;
        viewer::open_window(
            first,
            WindowOptions { size, quality, paused, is_new, status, is_interrupted: terminal::is_interrupted },
        )
    }
}
