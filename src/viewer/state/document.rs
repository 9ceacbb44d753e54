//! The open scene.

use std::path::PathBuf;

use bevy::prelude::*;

use crate::scene::Scene;
use crate::scene::file::format::SceneFile;
use crate::sim::journeys::problems::Problem;

#[derive(Resource)]
pub struct Document {
    pub scene: Scene,
    /// What has been left out of the scene, so that the rest can run.
    pub problems: Vec<Problem>,
}

/// It is another scene than before.
#[derive(Event)]
pub struct SceneOpened;

/// It has been opened or edited, and must be drawn again.
#[derive(Message)]
pub struct SceneChanged;

pub fn plugin(app: &mut App) {
    app.add_message::<SceneChanged>();
}

impl Document {
    /// A run of it must be started next.
    pub fn announce(self, commands: &mut Commands) {
        commands.insert_resource(self);
        commands.trigger(SceneOpened);
        commands.write_message(SceneChanged);
    }

    pub fn file(&self) -> &SceneFile {
        &self.scene.source.file
    }

    /// The scene file that a plain Save would replace.
    pub fn path(&self) -> Option<PathBuf> {
        self.scene.source.path.clone().filter(|path| crate::files::extension(path) == "ron")
    }
}
