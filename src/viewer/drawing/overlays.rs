//! Which overlays are drawn. Each scene opens with those of its film.

use bevy::prelude::*;

use crate::measure::survey::maps::FloorMap;
use crate::scene::filming::camera::Overlay;
use crate::scene::filming::film::FilmPart;
use crate::viewer::state::{Document, SceneOpened};

/// What people can be coloured by.
pub const COLOURINGS: [(Overlay, &str); 5] = [
    (Overlay::Mode, "mode"),
    (Overlay::Risk, "felt risk"),
    (Overlay::Direction, "direction"),
    (Overlay::Source, "source"),
    (Overlay::Density, "density"),
];

pub const FLOOR_MAPS: [(Overlay, FloorMap, &str); 3] = [
    (Overlay::Service, FloorMap::Service, "Level of service"),
    (Overlay::Peak, FloorMap::Peak, "Peak density"),
    (Overlay::Crowded, FloorMap::Crowded, "Time crowded"),
];

/// What a film leaves out. The window leaves out nothing.
#[derive(Resource, Default, Deref)]
pub struct Hidden(pub Vec<FilmPart>);

#[derive(Resource, Clone, PartialEq, Deref)]
pub struct Overlays(pub Vec<Overlay>);

pub fn plugin(app: &mut App) {
    app.init_resource::<Hidden>();
    app.add_observer(|_: On<SceneOpened>, document: Res<Document>, mut commands: Commands| {
        commands.insert_resource(Overlays(document.file().film.overlays.clone()));
    });
}

/// A run condition.
pub fn shows(overlay: Overlay) -> impl Fn(Res<Overlays>) -> bool {
    move |overlays| overlays.contains(&overlay)
}

/// A run condition.
pub fn keeps(part: FilmPart) -> impl Fn(Res<Hidden>) -> bool + Clone {
    move |hidden| !hidden.contains(&part)
}

fn colours_people(overlay: Overlay) -> bool {
    COLOURINGS.iter().any(|(colouring, _)| *colouring == overlay)
}

fn colours_floor(overlay: Overlay) -> bool {
    overlay == Overlay::Heat || FLOOR_MAPS.iter().any(|(map, ..)| *map == overlay)
}

impl Overlays {
    pub fn toggle(&mut self, overlay: Overlay) {
        if self.0.extract_if(.., |shown| *shown == overlay).count() == 0 {
            self.0.retain(|shown| !(colours_people(*shown) && colours_people(overlay)));
            self.0.retain(|shown| !(colours_floor(*shown) && colours_floor(overlay)));
            self.0.push(overlay);
        }
    }

    /// After the last, people have their clothes again.
    pub fn next_colouring(&mut self) {
        let present = self.colouring();
        let next =
            COLOURINGS.iter().position(|(colouring, _)| Some(*colouring) == present).map_or(0, |index| index + 1);
        self.0.retain(|shown| !colours_people(*shown));
        self.0.extend(COLOURINGS.get(next).map(|(colouring, _)| *colouring));
    }

    pub fn floor_map(&self) -> Option<FloorMap> {
        FLOOR_MAPS.into_iter().find(|(overlay, ..)| self.contains(overlay)).map(|(_, map, _)| map)
    }

    /// People can have only one colour.
    pub fn colouring(&self) -> Option<Overlay> {
        self.0.iter().copied().rfind(|overlay| colours_people(*overlay))
    }
}
