//! The editor's workings: changes to the scene file, undoing them, opening and saving. Its panels are in `panels`.

mod backup;
mod changes;
pub mod doorways;
pub mod items;
pub mod levels;
mod storage;
pub mod tools;

pub use backup::LeftBackup;
pub use changes::{EditRequest, Editor, FileEdited};
pub use storage::{SavedFile, StorageRequest};

pub fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((changes::plugin, storage::plugin));
}
