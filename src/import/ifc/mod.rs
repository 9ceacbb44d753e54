//! A building model in the IFC format, as a scene with levels.

mod doorways;
mod levels;
mod model;
mod records;
mod role;
mod shell;
mod solid;
mod treads;
mod ways;

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use super::choices::Choices;
use super::storeys::{Storey, Storeys, give_account, note_list};
use crate::error::{Result, fail};
use crate::files;
use crate::scene::file::account::LayerAccount;
use crate::scene::file::source::Source;
use model::Model;
use role::Role;

pub fn read(path: &Path, choices: &Choices) -> Result<Source> {
    let model = Model::read(&files::read_bytes(path)?, &choices.layers)?;
    let mut levels = levels::find(&model);
    if levels.is_empty() {
        fail!("there is no floor in the model: it has no level slab and no room"; "export the architectural model, with its geometry");
    }
    let doorways = doorways::find(&model);
    let furnish = |level: &mut levels::Level| shell::furnish(&mut level.storey, &model, &doorways);
    let shells: Vec<_> = levels.par_iter_mut().map(furnish).collect();
    let mut notes = Vec::new();
    shell::open_exits(&mut levels, &shells, &mut notes);
    let storeys: Vec<Storey> = levels.into_iter().map(|level| level.storey).collect();
    let ways = ways::stairs(&model, &storeys, &mut notes);
    let lifts = ways::lifts(&model, &storeys, &mut notes);
    let mut building = Storeys { storeys, ways, lifts, notes };
    leave_out_unused_levels(&mut building);

    let mut source = building.into_source()?;
    let metres = model.records.metres_per_unit;
    let unit = if metres == 1.0 { "m".into() } else { format!("{metres} m") };
    source.account_mut().unit = (unit, "the model says so".into());
    let failed = model.failed().into_iter();
    source.notes.extend(failed.map(|(class, count)| format!("the shape of {count} {class} could not be built")));
    give_account(&mut source, classes(&model));
    Ok(source)
}

fn leave_out_unused_levels(Storeys { storeys, ways, lifts, notes }: &mut Storeys) {
    let is_used = |storey: &Storey| {
        let is_joined = ways.iter().any(|way| way.heights.contains(&storey.height))
            || lifts.iter().any(|lift| lift.heights.contains(&storey.height));
        is_joined || !storey.doors.is_empty() || !storey.exits.is_empty()
    };
    if storeys.iter().any(is_used) {
        let describe = |storey: Storey| match storey.rooms.len() {
            0 => format!("`{}`", storey.name),
            rooms => format!("`{}` with its {rooms} room(s)", storey.name),
        };
        let unused: Vec<String> = storeys.extract_if(.., |storey| !is_used(storey)).map(describe).collect();
        note_list(notes, "left out these levels, which have no door and no stair", &unused);
    }
}

/// What became of each class of element.
fn classes(model: &Model) -> Vec<LayerAccount> {
    let mut counts: BTreeMap<(Role, &str), usize> = BTreeMap::new();
    for (id, role) in &model.roles {
        *counts.entry((*role, &model.records.products[id].class)).or_default() += 1;
    }
    let account = |((role, class), shapes): ((Role, &str), usize)| {
        let (role, why) = role.in_words();
        LayerAccount { name: class.to_owned(), role: role.into(), why: why.into(), shapes }
    };
    counts.into_iter().map(account).collect()
}
