//! What the colours of people, and the marks on the floor, mean just now.

use bevy::prelude::*;

use super::plate::Piece;
use crate::measure::heat;
use crate::measure::survey::density::USUAL_THRESHOLD;
use crate::measure::survey::maps::FloorMap;
use crate::minds::cognitive::stages::perceive::SeenKind;
use crate::minds::readings::Thoughts;
use crate::scene::filming::camera::Overlay;
use crate::scene::filming::film::FilmPart;
use crate::sim::WalkerReading;
use crate::viewer::drawing::drive_marks::{CROSS_SECONDS, OWN};
use crate::viewer::drawing::earlier::{EARLIER_PLAN, EarlierPlans};
use crate::viewer::drawing::obstacles::danger_colour;
use crate::viewer::drawing::thoughts::{CONFLICT, CORRIDOR, PLAN, PREDICTION, ROUTE, SIGHT, mode_colour};
use crate::viewer::drawing::tints::{HUES, MODES, RISK_STEPS, TOP_DENSITY, Tint};
use crate::viewer::drawing::{HeatMap, Overlays, SMOKE};
use crate::viewer::models::fixtures;
use crate::viewer::state::{Document, Hits, LiveRun, Selection};

/// A row ends before it has this many letters, of which a swatch counts as so many.
const ROW_LETTERS: usize = 56;
const SWATCH_LETTERS: usize = 4;
const COMPASS: [&str; HUES as usize] = ["E", "NE", "N", "NW", "W", "SW", "S", "SE"];

type Entry = (Color, String);
pub type Row = Vec<Piece>;

fn named(colour: Color, name: &str) -> Entry {
    (colour, name.into())
}

pub fn rows_of(entries: impl IntoIterator<Item = Entry>) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let mut letters = ROW_LETTERS;
    for (colour, name) in entries {
        let length = SWATCH_LETTERS + name.chars().count();
        if letters + length > ROW_LETTERS {
            rows.push(Row::new());
            letters = 0;
        }
        letters += length;
        rows.last_mut().expect("a row has been begun").extend([Piece::Swatch(colour), Piece::Text(name)]);
    }
    rows
}

fn ramp(name: &str, colours: impl Iterator<Item = Color>, top: String) -> Row {
    [Piece::Text(format!("{name}   0"))]
        .into_iter()
        .chain(colours.map(Piece::Swatch))
        .chain([Piece::Text(top)])
        .collect()
}

fn colouring(overlay: Overlay, document: &Document) -> Vec<Row> {
    let steps = (0..RISK_STEPS).map(|step| Tint::Risk(step).colour());
    match overlay {
        Overlay::Mode => {
            let names = ["following a plan", "planning", "interacting"];
            rows_of(MODES.into_iter().zip(names).map(|(mode, name)| named(mode_colour(mode), name)))
        }
        Overlay::Risk => vec![ramp("felt risk", steps, "1".into())],
        Overlay::Density => vec![ramp("density within 1 m", steps, format!("{TOP_DENSITY} /m²"))],
        Overlay::Direction | Overlay::Trails => {
            let mut rows = rows_of((0..HUES).zip(COMPASS).map(|(hue, name)| named(Tint::Hue(hue).colour(), name)));
            rows[0].insert(0, Piece::Text("going".into()));
            let has_stayers = overlay == Overlay::Direction && !document.scene.fixtures.stops.is_empty();
            rows.extend(rows_of(has_stayers.then(|| named(Tint::Unknown.colour(), "at a stop"))));
            rows
        }
        Overlay::Source => {
            let flows = document.scene.flows.len();
            let name = |index: usize| {
                format!("source {}{}", index + 1, if index + usize::from(HUES) < flows { ", …" } else { "" })
            };
            let sources = (0..flows.min(HUES.into())).map(|index| (Tint::of_source(index).colour(), name(index)));
            let listed = flows == 0 || !document.scene.people.is_empty();
            rows_of(sources.chain(listed.then(|| named(Tint::Unknown.colour(), "listed people"))))
        }
        Overlay::Plans | Overlay::Heat | Overlay::Service | Overlay::Peak | Overlay::Crowded => Vec::new(),
    }
}

fn heat_ramp(world: &World) -> Option<Row> {
    let peak = world.try_query::<&HeatMap>()?.iter(world).next()?.peak;
    let colour = |step: u8| {
        let [red, green, blue, _] = heat::colour(f32::from(step) / f32::from(RISK_STEPS - 1));
        Color::srgb_u8(red, green, blue)
    };
    Some(ramp("mean density", (0..RISK_STEPS).map(colour), format!("{peak:.1} /m²")))
}

fn map_key(map: FloorMap) -> Vec<Row> {
    let bands = map.key().map(|([red, green, blue], name)| named(Color::srgb_u8(red, green, blue), name));
    [vec![vec![Piece::Text(map.title(USUAL_THRESHOLD))]], rows_of(bands)].into_iter().flatten().collect()
}

fn of_selected(walker: &WalkerReading) -> Vec<Entry> {
    let mut entries = Vec::new();
    if let Some(thoughts) = Thoughts::of(walker) {
        let mode = thoughts.decision.mode();
        let doing = ["follows its plan", "plans again", "interacts"][mode as usize];
        entries.extend([named(SIGHT, "sight"), named(PREDICTION, "prediction"), named(CONFLICT, "point of conflict")]);
        entries.push(named(PLAN, "plan"));
        entries.extend([named(ROUTE, "route and goal"), named(CORRIDOR, "corridor")]);
        let obstacle = thoughts.perceived().find(|(seen, ..)| seen.kind == SeenKind::Obstacle);
        entries.push((mode_colour(mode), format!("ring: it {doing}")));
        entries.extend(obstacle.map(|(seen, ..)| named(danger_colour(seen.felt_danger), "room for an obstacle")));
    } else if walker.route().is_some() {
        entries.extend([named(ROUTE, "route and goal"), named(CORRIDOR, "corridor")]);
    }
    entries
}

fn marks(world: &World, hidden: &[FilmPart]) -> Vec<Entry> {
    let run = world.resource::<LiveRun>();
    let placed = &world.resource::<Document>().scene.fixtures;
    let paint = |hex: u32| {
        let [_, red, green, blue] = hex.to_be_bytes();
        Color::srgb_u8(red, green, blue)
    };
    let has_marks = !hidden.contains(&FilmPart::Marks);
    let has_pointer = !hidden.contains(&FilmPart::Pointer);
    let selected = world.resource::<Selection>().walker(run).filter(|_| has_marks);
    let last_hit = world.resource::<Hits>().0.last();
    let has_cross = last_hit.is_some_and(|hit| run.shown_seconds() < hit.seconds + f64::from(CROSS_SECONDS));
    let has_earlier_plans = world.contains_resource::<EarlierPlans>();
    let has_plans = has_earlier_plans || world.resource::<Overlays>().contains(&Overlay::Plans);
    let candidates = [
        (run.has_guests(), Tint::Recorded.colour(), "recorded people"),
        (!placed.exits.is_empty(), paint(fixtures::EXIT), "exit"),
        (!placed.refuges.is_empty(), paint(fixtures::REFUGE), "refuge"),
        (placed.zones.iter().any(|timed| timed.is_active(run.seconds())), SMOKE, "timed zone"),
        (placed.stops.iter().any(fixtures::is_marked), paint(fixtures::STOP), "stop"),
        (has_marks && !placed.areas.is_empty(), paint(fixtures::AREA), "measuring area"),
        (has_marks && !placed.lines.is_empty(), paint(fixtures::LINE), "counting line"),
        (has_plans && selected.is_none(), PLAN, "plan"),
        (has_earlier_plans, EARLIER_PLAN, "plan before"),
        (has_pointer && run.driven().is_some(), OWN, "your steering"),
        (has_marks && has_cross, CONFLICT, "hit"),
    ];
    let shown = candidates.into_iter().filter(|(is_shown, ..)| *is_shown).map(|(_, colour, name)| named(colour, name));
    selected.iter().flat_map(of_selected).chain(shown).collect()
}

pub fn rows(world: &World, hidden: &[FilmPart]) -> Vec<Row> {
    let overlays = world.resource::<Overlays>();
    let people = overlays.colouring();
    let has_own_trails = overlays.contains(&Overlay::Trails) && people != Some(Overlay::Direction);
    let keyed = people.into_iter().chain(has_own_trails.then_some(Overlay::Trails));
    let colours = keyed.flat_map(|overlay| colouring(overlay, world.resource()));
    colours
        .chain(heat_ramp(world))
        .chain(overlays.floor_map().into_iter().flat_map(map_key))
        .chain(rows_of(marks(world, hidden)))
        .collect()
}
