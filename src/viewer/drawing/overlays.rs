//! Which overlays are drawn. Each scene opens with those of its film.

use bevy::prelude::*;

use crate::scene::filming::camera::Overlay;
use crate::viewer::state::{Document, SceneOpened};

#[derive(Resource, Clone, PartialEq, Deref)]
pub struct Overlays(pub Vec<Overlay>);

pub fn plugin(app: &mut App) {
    app.add_observer(|_: On<SceneOpened>, document: Res<Document>, mut commands: Commands| {
        commands.insert_resource(Overlays(document.file().film.overlays.clone()));
    });
}

/// A run condition.
pub fn shows(overlay: Overlay) -> impl Fn(Res<Overlays>) -> bool {
    move |overlays| overlays.contains(&overlay)
}

fn colours_people(overlay: Overlay) -> bool {
    matches!(overlay, Overlay::Mode | Overlay::Risk)
}

impl Overlays {
    pub fn toggle(&mut self, overlay: Overlay) {
        if self.0.extract_if(.., |shown| *shown == overlay).count() == 0 {
            self.0.retain(|shown| !(colours_people(*shown) && colours_people(overlay)));
            self.0.push(overlay);
        }
    }

    /// People can have only one colour.
    pub fn colouring(&self) -> Option<Overlay> {
        self.0.iter().copied().rfind(|overlay| colours_people(*overlay))
    }
}
