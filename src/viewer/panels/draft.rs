//! The copy of the scene file that controls change. It becomes an edit once the user lets go of them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Context};

use crate::scene::file::format::SceneFile;
use crate::viewer::editor::{EditRequest, FileEdited};
use crate::viewer::state::{Document, SceneOpened};

#[derive(Resource, Default, Deref, DerefMut)]
pub struct DraftFile(SceneFile);

pub fn plugin(app: &mut App) {
    app.init_resource::<DraftFile>().add_observer(renew::<SceneOpened>).add_observer(renew::<FileEdited>);
}

fn renew<E: Event>(_: On<E>, mut draft: ResMut<DraftFile>, document: Res<Document>) {
    draft.0.clone_from(document.file());
}

pub fn submit(
    InRef(context): InRef<Context>,
    mut draft: ResMut<DraftFile>,
    document: Res<Document>,
    mut was_held: Local<bool>,
    mut commands: Commands,
) {
    let is_held = context.dragged_id().is_some() || context.text_edit_focused();
    let is_press = |event: &egui::Event| matches!(event, egui::Event::Key { .. } | egui::Event::PointerButton { .. });
    let may_differ = std::mem::replace(&mut *was_held, is_held) || context.input(|all| all.events.iter().any(is_press));
    if may_differ && !is_held && draft.0 != *document.file() {
        commands.trigger(EditRequest::Change(std::mem::replace(&mut draft.0, document.file().clone()).into(), None));
    }
}
