//! A building of storeys, rooms, doors, stairs and lifts, and the scene that follows from it.

mod furniture;
mod joining;
mod names;
mod outlined;
mod parts;
mod people;

use bevy::math::DVec2;
use geo::Polygon;
use rayon::prelude::*;

use super::building::shape;
use crate::error::Result;
use crate::geometry::Unit;
use crate::scene::file::account::LayerAccount;
use crate::scene::file::format::{DoorEntry, LevelEntry, LiftEntry, PropKind, SceneFile, VERSION, ZoneEntry};
use crate::scene::file::source::Source;
use names::Names;
pub use parts::{EXIT, Lift, Named, Room, Rung, Storey, Way, note_list};
#[cfg(feature = "ifc")]
pub use parts::{ahead, middle};
use parts::{cleaned, written};

/// In metres.
const DOOR_THICKNESS: f64 = 0.16;

#[derive(Default)]
pub struct Storeys {
    /// From the lowest up.
    pub storeys: Vec<Storey>,
    pub ways: Vec<Way>,
    pub lifts: Vec<Lift>,
    pub notes: Vec<String>,
}

/// Says what became of each class of thing in the file, which a drawing would call a layer.
pub fn give_account(source: &mut Source, classes: Vec<LayerAccount>) {
    source.account_mut().layers = classes;
    let left_out = source.account_mut().layers_in_short(false);
    source.notes.extend(left_out.iter().map(|line| line.replace("the layer(s) ", "")));
}

impl Storeys {
    pub fn into_source(mut self) -> Result<Source> {
        let mut levels_and_stairs = Names::default();
        for storey in &mut self.storeys {
            storey.name = levels_and_stairs.give(&storey.name, "level");
            let cars = self.lifts.iter().filter(|lift| lift.heights.contains(&storey.height)).map(|lift| &lift.car);
            storey.floor = cleaned(&storey.floor.iter().chain(cars).cloned().collect());
            storey.walls = cleaned(&storey.walls);
        }
        self.ways.iter_mut().for_each(|way| way.name = levels_and_stairs.give(&way.name, "stair"));
        self.notes
            .par_extend(self.storeys.par_iter_mut().filter_map(|storey| furniture::keep_ways_open(storey, &self.ways)));
        let (plan, stairs) = joining::join(&mut self.storeys, &self.ways, &mut self.notes)?;
        let flows = people::in_rooms(&plan, &self.storeys, &self.lifts, &mut self.notes)?;
        self.notes.extend(
            (!self.lifts.is_empty())
                .then(|| "people may leave by its lifts; for a fire, take those out of the scene".into()),
        );
        let mut file = SceneFile { version: VERSION, unit: Some(Unit::M), stairs, flows, ..SceneFile::default() };
        self.write_storeys(&mut file);
        self.write_lifts(&mut file);
        Ok(Source { file, notes: self.notes, is_imported: true, ..Source::default() })
    }

    fn write_storeys(&self, file: &mut SceneFile) {
        let mut door_names = Names::default();
        let mut exit_names = Names::default();
        for (index, storey) in self.storeys.iter().enumerate() {
            let level = Some(&*storey.name).filter(|_| index > 0);
            let exact = |polygon: &Polygon| shape(polygon, DVec2::ZERO).on(level);
            file.levels.push(LevelEntry { name: storey.name.clone(), height: storey.written_height(), like: None });
            file.floor.extend(storey.floor.iter().map(exact));
            file.walls.extend(storey.walls.iter().map(exact));
            file.props.extend(storey.furniture.iter().map(|piece| (PropKind::Furniture, exact(piece))));
            for door in &storey.doors {
                let at = written(door.at.strip(door.at.half.x, [-DOOR_THICKNESS / 2.0, DOOR_THICKNESS / 2.0]));
                let name = door_names.give(&door.name, "door");
                file.doors.push(DoorEntry { name, at: at.on(level), ..DoorEntry::default() });
            }
            for exit in &storey.exits {
                let name = exit_names.give(&exit.name, "way out");
                file.exits.push(ZoneEntry { name, at: written(exit.at.clone()).on(level) });
            }
        }
    }

    fn write_lifts(&self, file: &mut SceneFile) {
        let mut names = Names::default();
        for lift in &self.lifts {
            let served = self.storeys.iter().filter(|storey| lift.heights.contains(&storey.height));
            file.lifts.push(LiftEntry {
                name: names.give(&lift.name, "lift"),
                at: written(lift.car.clone()),
                levels: served.map(|storey| storey.name.clone()).collect(),
                ..LiftEntry::default()
            });
        }
    }
}
