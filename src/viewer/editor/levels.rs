//! Adding, renaming and removing a scene file's levels, with all that is on them.

use crate::scene::file::format::{Flight, LevelEntry, SceneFile, StairEntry};
use crate::scene::file::shape::{Point, Shape};

const STOREY: f32 = 3.0;

fn free_name(kind: &str, file: &SceneFile) -> String {
    let taken = || file.levels.iter().map(|level| &level.name).chain(file.stairs.iter().map(|stair| &stair.name));
    (1..)
        .map(|number: u32| format!("{kind} {number}"))
        .find(|name| taken().all(|other| other != name))
        .unwrap_or_default()
}

/// Above the highest, with the floor of that one. Returns its number.
pub fn add(file: &mut SceneFile) -> usize {
    if file.levels.is_empty() {
        file.levels.push(LevelEntry { name: "ground".into(), ..LevelEntry::default() });
    }
    let top = file.levels.iter().max_by(|a, b| a.height.total_cmp(&b.height)).cloned().unwrap_or_default();
    let name = free_name("level", file);
    let first = &file.levels[0].name;
    let is_on_top = |level: &str| level == top.name || Some(level) == top.like.as_deref();
    let own = file.floor.iter().map(Shape::split).filter(|(level, _)| is_on_top(level.unwrap_or(first)));
    let floor: Vec<Shape> = own.map(|(_, shape)| shape.clone().on(Some(&name))).collect();
    file.floor.extend(floor);
    file.levels.push(LevelEntry { name, height: top.height + STOREY, like: None });
    file.levels.len() - 1
}

/// Up to the next level. Returns its number.
pub fn add_stair(file: &mut SceneFile, level: usize, foot: Point, head: Point) -> usize {
    let height = file.levels.get(level).map_or(0.0, |level| level.height);
    let higher = file.levels.iter().enumerate().filter(|(_, other)| other.height > height);
    let above =
        higher.min_by(|a, b| a.1.height.total_cmp(&b.1.height)).map(|(index, _)| index).unwrap_or_else(|| add(file));
    let [from, to] = [level, above].map(|level| file.levels[level].name.clone());
    let name = free_name("stair", file);
    let flights = vec![Flight::Straight(foot, head)];
    file.stairs.push(StairEntry { name, from, to, flights, ..StairEntry::default() });
    file.stairs.len() - 1
}

/// Of a level or a stair, wherever else the file names it.
pub fn rename(file: &mut SceneFile, old: &str, new: &str) {
    let mend = |name: &mut String| {
        if name == old {
            new.clone_into(name);
        }
    };
    file.shapes_mut().filter_map(|shape| if let Shape::On(name, _) = shape { Some(name) } else { None }).for_each(mend);
    (file.levels.iter_mut().filter_map(|level| level.like.as_mut()))
        .chain(file.stairs.iter_mut().flat_map(|stair| [&mut stair.from, &mut stair.to]))
        .chain(file.stops.iter_mut().filter_map(|stop| Some(&mut stop.lift.as_mut()?.to)))
        .chain(file.lifts.iter_mut().flat_map(|lift| &mut lift.levels))
        .chain(file.lines.iter_mut().filter_map(|line| line.level.as_mut()))
        .chain(file.obstacles.iter_mut().filter_map(|obstacle| obstacle.level.as_mut()))
        .chain(file.people.iter_mut().flat_map(|person| person.level.iter_mut().chain(&mut person.to_level)))
        .chain(
            file.film
                .camera
                .iter_mut()
                .flat_map(|key| &mut key.levels)
                .chain([&mut file.film.levels])
                .filter_map(|levels| levels.name_mut()),
        )
        .for_each(mend);
}

/// With its floor, its walls and its stairs. Whatever else is on it makes the edit fail, and is named then.
pub fn remove(file: &mut SceneFile, level: usize) {
    let name = file.levels.remove(level).name;
    let stays = |shape: &Shape| shape.split().0 != Some(&name);
    file.floor.retain(stays);
    file.walls.retain(stays);
    file.props.retain(|(_, shape)| stays(shape));
    file.stairs.retain(|stair| stair.from != name && stair.to != name);
    file.lifts
        .iter_mut()
        .filter(|lift| lift.levels.len() > 2)
        .for_each(|lift| lift.levels.retain(|served| *served != name));
}
