//! The people table: who enters where and when, and where they go.

use std::collections::HashMap;

use bevy::math::{DVec2, Vec2};

use crate::error::{At, Result, fail, index_of, within};
use crate::scene::agents::{Person, Population};
use crate::scene::file::format::PersonKind;
use crate::scene::floors::plan::Plan;
use crate::scene::limits::{FASTEST_SPEED, MAX_SECONDS, MAX_WALKERS, SLOWEST_SPEED};
use crate::scene::resolved::Scene;
use crate::tables::quantities::Quantity::{Length, Speed, Time};
use crate::tables::table::{self, Layout, Row, Table};

const MOST_POPULATIONS: usize = 1000;
const TOTALS: [&str; 7] = ["total", "sum", "mean", "average", "summe", "gesamt", "suma"];
const PLACES: &[&str] = &["x", "y", "goal_x", "goal_y"];
pub const LAYOUT: Layout = Layout {
    required: PLACES,
    optional: &["id", "time", "vx", "vy", "speed", "group", "level", "goal_level", "reaction", "population"],
    aliases: &[("reaction", "reactiontime premovement premovementtime preevacuation")],
    measures: &[
        (PLACES, Length),
        (&["time"], Time),
        (&["reaction"], Time),
        (&["vx", "vy"], Speed),
        (&["speed"], Speed),
    ],
};

/// Clock times count from `start`.
pub fn read((text, file): &(String, String), scene: &mut Scene, start: &mut Option<f64>) -> Result<()> {
    let table = Table::find(text, &LAYOUT).and_then(Table::checked).at(file)?;
    scene.notes.extend(table.note_on_other_columns().map(|note| format!("{file}: {note}")));
    let numbers = table.numbers_of_names();
    let times = table.times(start).at(file)?;
    let mut people: Vec<Person> = Vec::new();
    let mut lines_by_id: HashMap<u64, u64> = HashMap::new();
    let mut groups: HashMap<String, u32> = HashMap::new();
    for (row, time) in table.rows().zip(times) {
        let row = row.at(file)?;
        let line = row.line;
        let place = format!("{file}: line {line}");
        let id = id(&row, &numbers, (numbers.len() + people.len()) as u64 + 1);
        let mut person = id.and_then(|id| person(&row, id, time, &scene.plan)).at(&place)?;
        person.population = population(&row, scene).at(&place)?;
        let speeds = person.population.and_then(|index| scene.populations[index].speed);
        person.speeds = speeds.filter(|_| row.cell("speed").is_none()).map(Box::new);
        if let Some(earlier) = lines_by_id.insert(person.id, line) {
            fail!(
                "{place}: id {} is already used on line {earlier}",
                row.cell("id").map_or(person.id.to_string(), str::to_owned)
            );
        }
        let next_group = groups.len() as u32;
        person.group = row.cell("group").map(|name| *groups.entry(name.to_owned()).or_insert(next_group));
        person.place = place;
        people.push(person);
        within("the number of people", people.len(), 0, MAX_WALKERS).at(file)?;
    }
    if people.is_empty() {
        fail!("{file}: there is no one below the header");
    }
    scene.people = people;
    scene.names = table::names(numbers).into();
    Ok(())
}

/// In a scene that declares no populations, each name makes one. It is of the kind of that name, or else of adults.
pub fn population(row: &Row, scene: &mut Scene) -> Result<Option<usize>> {
    let Some(name) = row.cell("population") else { return Ok(None) };
    let names = || scene.populations.iter().map(|population| &population.name);
    let but_for_capitals = || names().position(|known| known.to_lowercase() == name.to_lowercase());
    let known = index_of("population", name, names()).or_else(|error| but_for_capitals().ok_or(error));
    let are_declared = !scene.populations[0].place.is_empty();
    if known.is_ok() || are_declared {
        return known.map(Some);
    }
    within("the number of populations", scene.populations.len(), 0, MOST_POPULATIONS)?;
    let is_named = |kind: &PersonKind| format!("{kind:?}").eq_ignore_ascii_case(name);
    let kind = PersonKind::ALL.into_iter().find(is_named);
    if kind.is_none() {
        let kinds = PersonKind::ALL.map(|kind| format!("{kind:?}").to_lowercase()).join(", ");
        scene.notes.push(format!("the population `{name}` is taken to be of adults; the kinds are {kinds}"));
    }
    let kind = kind.unwrap_or_default();
    let usual = &scene.populations[0];
    let width = kind.width().unwrap_or(usual.width);
    let speed = kind.speeds().map(Into::into);
    scene.populations.push(Population { name: name.to_owned(), kind, share: 0.0, width, speed, ..usual.clone() });
    Ok(Some(scene.populations.len() - 1))
}

fn id(row: &Row, numbers: &HashMap<String, u64>, unused: u64) -> Result<u64> {
    if let Some(total) = row.cell("id").filter(|id| TOTALS.contains(&id.trim_end_matches(':').to_lowercase().as_str()))
    {
        fail!("id is `{total}`, so this row seems to sum up the others"; "delete it");
    }
    if let Some(number) = row.cell("id").and_then(|name| numbers.get(name)) {
        return Ok(*number);
    }
    match row.number("id")? {
        Some(id) if !(0.0..1e15).contains(&id) || id.fract() != 0.0 => {
            fail!("id is {id}, but must be a name, or a whole number from 0 to 10^15")
        }
        id => Ok(id.map_or(unused, |id| id as u64)),
    }
}

fn person(row: &Row, id: u64, time: Option<f64>, plan: &Plan) -> Result<Person> {
    let optional = |name: &str, low: f32, high: f32| {
        row.number(name)?.map(|number| within(name, number as f32, low, high)).transpose()
    };
    let velocity = Vec2::new(optional("vx", -10.0, 10.0)?.unwrap_or(0.0), optional("vy", -10.0, 10.0)?.unwrap_or(0.0));
    // On one floor, such a column means something else.
    let level = |column: &str| row.cell(column).filter(|_| !plan.stack.levels.is_empty());
    let start = plan.local_on(level("level"), DVec2::new(row.required("x")?, row.required("y")?))?;
    let goal = plan.local_on(
        level("goal_level").or(level("level")),
        DVec2::new(row.required("goal_x")?, row.required("goal_y")?),
    )?;
    let usual = Person::new(id, start, goal);
    Ok(Person {
        time: within("time", time.unwrap_or(0.0) as f32, 0.0, MAX_SECONDS)?,
        speed: optional("speed", SLOWEST_SPEED, FASTEST_SPEED)?.unwrap_or(usual.speed),
        reaction: within("reaction", row.seconds("reaction")?.unwrap_or(0.0) as f32, 0.0, MAX_SECONDS)?,
        velocity,
        ..usual
    })
}
