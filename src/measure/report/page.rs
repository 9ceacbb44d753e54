//! The page of one run.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::answer::{self, Account};
use super::drawings::Drawings;
use super::survey_tables::{self as tables, Column, Row};
use super::{charts, html};
use crate::measure::journeys::Journey;
use crate::measure::measurements::{Curve, Measurements};
use crate::measure::statistics::mean;
use crate::measure::survey::Survey;
use crate::measure::survey::congestion::{Congestion, SHORTEST_SECONDS};
use crate::measure::survey::density::RADIUS;
use crate::measure::survey::maps::{FloorMap, STAIR, WAITING, WALKWAY};
use crate::measure::survey::openings::Opening;
use crate::measure::survey::traffic::PEAK_SECONDS;
use crate::measure::table::Cell;
use crate::scene::Scene;

const POINTS_OF_A_CURVE: usize = 300;

fn table(columns: &[Column], rows: &[Row], file: &str) -> Markup {
    html::table(&columns.iter().map(|(_, title)| *title).collect::<Vec<_>>(), rows, file)
}

fn maps(drawings: &Drawings, survey: &Survey, places: &[Congestion]) -> Markup {
    let listed = |ends: [f32; 5]| ends.map(|end| end.to_string()).join(", ");
    html! {
        section #maps {
            h2 { "Maps" }
            p.aside {
                "The density at a place is the number of people within " (format!("{:.1}", RADIUS as f32 * survey.grid.cell))
                " m of it, over the floor within that distance. What is behind a wall does not count. It is taken once a second. "
                "The level of service is Fruin's, for the mean density while anyone was that near. Levels A to E end at "
                (listed(WALKWAY)) " m² a person on walkways; at " (listed(STAIR)) " on stairs; and at " (listed(WAITING))
                " in waiting areas. " (drawings.marks_in_words())
                @if !places.is_empty() { "Numbers are the places of congestion." }
            }
            @for map in FloorMap::ALL {
                @if map != FloorMap::Crowded {
                    (drawings.map(map, &[]))
                } @else if survey.densities.histories.iter().any(|history| history.crowded_seconds > 0) {
                    (drawings.map(map, places))
                }
            }
        }
    }
}

/// How many have passed by each time, for the busiest of some openings.
fn passed<'a>(openings: impl Iterator<Item = &'a Opening>, end: f64) -> Vec<Curve> {
    let mut openings: Vec<&Opening> = openings.filter(|opening| opening.count() > 0).collect();
    openings.sort_by_key(|opening| std::cmp::Reverse(opening.count()));
    let curve = |opening: &Opening| {
        let point = |index: usize| {
            let seconds = end * index as f64 / POINTS_OF_A_CURVE as f64;
            let counts = opening
                .directions
                .iter()
                .map(|traffic| traffic.passings.partition_point(|passing| passing.seconds <= seconds as f32));
            [seconds, counts.sum::<usize>() as f64]
        };
        (opening.name.clone(), (0..=POINTS_OF_A_CURVE).map(point).collect())
    };
    openings.into_iter().map(curve).collect()
}

fn plots(measurements: &Measurements, survey: &Survey) -> Markup {
    let is_way_out = |opening: &&Opening| matches!(opening.kind, "exit" | "refuge");
    let exits = passed(survey.openings.all.iter().filter(is_way_out), survey.seconds());
    let others = passed(survey.openings.all.iter().filter(|opening| !is_way_out(opening)), survey.seconds());
    let mut all: Vec<(String, Vec<Curve>)> =
        measurements.plots().into_iter().map(|(title, unit, curves)| (format!("{title}, {unit}"), curves)).collect();
    all.splice(1..1, [("People out, by exit".into(), exits), ("People through the busiest openings".into(), others)]);
    html! {
        section #plots {
            h2 { "Plots" }
            div.panels { @for (title, curves) in &all { @if !curves.is_empty() { (charts::lines(title, "time, s", curves)) } } }
        }
    }
}

fn by_origin_and_exit(scene: &Scene, measurements: &Measurements, survey: &Survey) -> Markup {
    let mut groups: BTreeMap<(String, Option<usize>), Vec<&Journey>> = BTreeMap::new();
    for journey in &measurements.journeys.finished {
        groups.entry((survey.origin(journey, scene), journey.exit)).or_default().push(journey);
    }
    let row = |((origin, exit), journeys): ((String, Option<usize>), Vec<&Journey>)| {
        let mean_of = |value: fn(&Journey) -> f64| Cell::number(mean(journeys.iter().map(|journey| value(journey))), 1);
        vec![
            Cell::Text(origin),
            Cell::text(exit.map_or("", |exit| &scene.fixtures.way_out(exit).name)),
            Cell::count(journeys.len()),
            mean_of(|journey| journey.metres.into()),
            mean_of(|journey| journey.travel_seconds().unwrap_or_default()),
            mean_of(Journey::queue_seconds),
            Cell::number(journeys.last().and_then(|last| last.arrived_seconds), 1),
        ]
    };
    let titles = [
        "Origin",
        "Exit",
        "People",
        "Mean distance, m",
        "Mean journey, s",
        "Mean time in queues, s",
        "Last arrival, s",
    ];
    html::table(&titles, &groups.into_iter().map(row).collect::<Vec<_>>(), "journeys.csv")
}

fn all_tables(scene: &Scene, measurements: &Measurements, survey: &Survey, is_sound: bool) -> Markup {
    let openings = tables::openings(scene, survey.openings.listed());
    let rooms = tables::rooms(scene, survey);
    let unfinished: Vec<Row> =
        measurements.journeys.unfinished().map(|journey| tables::journey(scene, survey, journey)).collect();
    html! {
        section #tables {
            @if !is_sound && !unfinished.is_empty() {
                h2 { "Who did not arrive" }
                (table(tables::JOURNEYS, &unfinished, "journeys.csv"))
            }
            @if !openings.is_empty() {
                h2 { "Doors, stairs and exits" }
                p.aside {
                    "The peak flow is that of the busiest " (PEAK_SECONDS) " s. The loaded flow is that while people queued for it. "
                    "A wait is a person's time in queues since the opening before. North is the direction of the y axis."
                }
                (table(tables::OPENINGS, &openings, "openings.csv"))
            }
            h2 { "Levels and rooms" }
            p.aside { "A place is clear when the last person has left it. Those who started in it may be out sooner, as others pass through." }
            (table(&tables::level_columns(), &tables::levels(survey), "levels.csv"))
            @if rooms.len() > 1 { h3 { "Rooms" } (table(&tables::room_columns(), &rooms, "rooms.csv")) }
            @if !measurements.journeys.finished.is_empty() {
                h2 { "Journeys" }
                p.aside { "Someone queues while they wait for room to enter, stand in a line, or are held below half their own speed for a second or more." }
                (by_origin_and_exit(scene, measurements, survey))
            }
        }
    }
}

pub fn of(
    scene: &Scene,
    measurements: &Measurements,
    survey: &Survey,
    places: &[Congestion],
    account: &Account,
) -> String {
    let drawings = Drawings::new(scene, survey);
    let body = html! {
        (answer::of(scene, measurements, places, account))
        @if !places.is_empty() {
            section #congestion {
                h2 { "Places of congestion" }
                p.aside { "These were above " (survey.densities.threshold) " people/m² for " (SHORTEST_SECONDS) " s or more." }
                (table(tables::CONGESTION, &tables::congestion(scene, places), "congestion.csv"))
            }
        }
        (drawings.definitions())
        (maps(&drawings, survey, places))
        (plots(measurements, survey))
        (all_tables(scene, measurements, survey, account.is_sound))
        section #replay { h2 { "Replay" } (drawings.replay()) }
        (html::inputs(&account.inputs, std::slice::from_ref(&account.scene)))
    };
    html::page(&scene.title, &scene.about, body)
}
