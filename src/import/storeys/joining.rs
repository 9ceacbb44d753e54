//! Gives each stair a shape that can be walked from floor to floor: its own if that will do, or else one within its bounds.

use bevy::math::DVec2;
use geo::{BooleanOps, Polygon};

use super::outlined;
use super::parts::{Rung, Storey, Way, ahead, cleaned, middle, note_list};
use crate::error::Result;
use crate::geometry::areas::{holds, polygon};
use crate::scene::file::format::{Flight, StairEntry};
use crate::scene::file::shape::tidy;
use crate::scene::floors::plan::Plan;
use crate::scene::floors::stack::Level;
use crate::scene::floors::stairs::Stair;
use crate::scene::floors::storeys;

/// In metres: a gap between a stair and its floor is bridged up to this width, and sought in such steps.
const WIDEST_GAP: f64 = 1.5;
const STEP: f64 = 0.05;
/// There must be this much floor to step onto, in metres.
const FOOTHOLD: f64 = 0.4;
/// The rise for each metre ahead of a usual stair.
const USUAL_GRADE: f64 = 0.65;
/// A stair ends near a door. Each metre to one counts as so much of a metre's gap, up to so many metres.
const DETOUR_DOUBT: f64 = 0.2;
const STAIRWELL: f64 = 6.0;
/// So many shapes within its bounds are tried, the likeliest first.
const MOST_TRIES: usize = 3;

struct Candidate {
    entry: StairEntry,
    /// By level: floor to add between it and its ends.
    bridges: Vec<(usize, Polygon)>,
}

/// Each looks away from the stair.
fn ends(flights: &[Vec<Rung>]) -> Option<[Rung; 2]> {
    let [left, right] = *flights.first()?.first()?;
    Some([[right, left], *flights.last()?.last()?])
}

/// How far beyond the end of a stair the floor begins, over a third of its width or more, with no wall before that.
fn gap_at(end: Rung, storey: &Storey) -> Option<f64> {
    const PROBES: u32 = 6;
    let gap_from = |start: DVec2| {
        let at = |depth: f64| start + ahead(end) * depth;
        let depths = (1..).map(|step| f64::from(step) * STEP).take_while(|depth| *depth <= WIDEST_GAP);
        let mut open = depths.take_while(|depth| !holds(&storey.walls, at(*depth)));
        let gap = open.find(|depth| holds(&storey.floor, at(*depth)))?;
        Some(gap).filter(|gap| holds(&storey.floor, at(gap + FOOTHOLD)) && !holds(&storey.walls, at(gap + FOOTHOLD)))
    };
    let starts = (0..PROBES).map(|probe| end[0].lerp(end[1], (f64::from(probe) + 0.5) / f64::from(PROBES)));
    let mut gaps: Vec<f64> = starts.filter_map(gap_from).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(PROBES as usize / 3).copied()
}

/// In metres, and no more than the size of a stairwell.
fn to_door(end: Rung, storey: &Storey) -> f64 {
    storey.doors.iter().map(|door| door.at.middle.distance(middle(end))).fold(STAIRWELL, f64::min)
}

fn levels_of(way: &Way, storeys: &[Storey]) -> [usize; 2] {
    way.heights.map(|height| storeys.iter().position(|storey| storey.height == height).unwrap_or(0))
}

fn candidate(way: &Way, flights: &[Vec<Rung>], storeys: &[Storey]) -> Candidate {
    let levels = levels_of(way, storeys);
    let bridge = |(end, level): (Rung, usize)| {
        let gap = gap_at(end, &storeys[level]).filter(|gap| *gap > 3.0 * STEP)?;
        let step = ahead(end) * (gap + STEP);
        Some((level, polygon(&[end[0], end[1], end[1] + step, end[0] + step])))
    };
    let across = |flight: &Vec<Rung>| Flight::Across(flight.iter().map(|[a, b]| (tidy(*a), tidy(*b))).collect());
    let [from, to] = levels.map(|level| storeys[level].name.clone());
    let flights_written = flights.iter().map(across).collect();
    Candidate {
        entry: StairEntry {
            name: way.name.clone(),
            kind: way.kind,
            from,
            to,
            flights: flights_written,
            ..StairEntry::default()
        },
        bridges: ends(flights).into_iter().flatten().zip(levels).filter_map(bridge).collect(),
    }
}

/// The likeliest comes last.
fn within_bounds(way: &Way, storeys: &[Storey]) -> Vec<Candidate> {
    let levels = levels_of(way, storeys);
    let doubt = |flights: &[Vec<Rung>]| {
        let [start, end] = ends(flights)?;
        let gaps = gap_at(start, &storeys[levels[0]])? + gap_at(end, &storeys[levels[1]])?;
        let length: f64 = flights.iter().map(|flight| middle(flight[0]).distance(middle(flight[1]))).sum();
        let grade = (way.heights[1] - way.heights[0]).abs() / length;
        let agreement = (middle(end) - middle(start)).normalize_or_zero().dot(way.onward);
        let detours = to_door(start, &storeys[levels[0]]) + to_door(end, &storeys[levels[1]]);
        Some(DETOUR_DOUBT * detours + gaps + (grade - USUAL_GRADE).abs() - agreement).filter(|doubt| doubt.is_finite())
    };
    let shapes = way.bounds.into_iter().flat_map(outlined::within);
    let mut shapes: Vec<_> = shapes.filter_map(|flights| Some((doubt(&flights)?, flights))).collect();
    shapes.sort_by(|a, b| a.0.total_cmp(&b.0));
    shapes.iter().take(MOST_TRIES).rev().map(|(_, flights)| candidate(way, flights, storeys)).collect()
}

/// The shapes that are left to try for one stair, and what was wrong with its own. With no fault, its own is kept.
struct Trial<'a> {
    way: &'a Way,
    left: Vec<Candidate>,
    fault: Option<String>,
}

impl<'a> Trial<'a> {
    fn new(way: &'a Way, storeys: &[Storey]) -> Self {
        match way.flights.is_empty() {
            true => Self { way, left: within_bounds(way, storeys), fault: Some("no steps were found in it".into()) },
            false => Self { way, left: vec![candidate(way, &way.flights, storeys)], fault: None },
        }
    }

    fn give_up_one(&mut self, fault: String, storeys: &[Storey]) {
        self.left.pop();
        if self.fault.is_none() {
            self.fault = Some(fault);
            self.left = within_bounds(self.way, storeys);
        }
    }

    fn next_stair(&mut self, storeys: &[Storey], origin: DVec2) -> Option<Stair> {
        let levels = levels_of(self.way, storeys);
        loop {
            let heights = levels.map(|level| storeys[level].written_height());
            match Stair::new(&self.left.last()?.entry, levels, heights, origin) {
                Ok(stair) => return Some(stair),
                Err(fault) => self.give_up_one(fault.without_hint().to_string(), storeys),
            }
        }
    }
}

fn drawn(storeys: &[Storey], trials: &[Trial]) -> Vec<storeys::Storey> {
    let bridges = || trials.iter().filter_map(|trial| trial.left.last()).flat_map(|chosen| &chosen.bridges);
    let level = |(index, storey): (usize, &Storey)| {
        let own = bridges().filter(|(level, _)| *level == index);
        storeys::Storey {
            level: Level { name: storey.name.clone(), height: storey.written_height() },
            floor: own.fold(storey.floor.clone(), |floor, (_, bridge)| cleaned(&floor.union(bridge))).0,
            solids: [&storey.walls.0[..], &storey.furniture].concat(),
        }
    };
    storeys.iter().enumerate().map(level).collect()
}

/// The floors gain what bridges the gaps.
pub fn join(storeys: &mut [Storey], ways: &[Way], notes: &mut Vec<String>) -> Result<(Plan, Vec<StairEntry>)> {
    let mut trials: Vec<Trial> = ways.iter().map(|way| Trial::new(way, storeys)).collect();
    let ground = Plan::new(&storeys.iter().flat_map(|storey| storey.floor.clone()).collect::<Vec<_>>(), &[])?;
    let (plan, levels) = loop {
        let next = |(index, trial): (usize, &mut Trial)| Some((index, trial.next_stair(storeys, ground.origin)?));
        let (indices, stairs): (Vec<usize>, Vec<Stair>) = trials.iter_mut().enumerate().filter_map(next).unzip();
        let levels = drawn(storeys, &trials);
        let plan = Plan::stacked(&ground, &levels, stairs, &[])?;
        let mut loose = plan.loose_stairs();
        loose.dedup_by_key(|(stair, _)| *stair);
        if loose.is_empty() {
            break (plan, levels);
        }
        loose.into_iter().for_each(|(stair, fault)| trials[indices[stair]].give_up_one(fault, storeys));
    };
    storeys.iter_mut().zip(levels).for_each(|(storey, level)| storey.floor.0 = level.floor);
    let mut guessed = Vec::new();
    let mut entries = Vec::new();
    for Trial { way, mut left, fault } in trials {
        let [from, to] = levels_of(way, storeys).map(|level| &storeys[level].name);
        match left.pop() {
            Some(chosen) => {
                guessed.extend(fault.map(|fault| format!("`{}` ({fault})", way.name)));
                entries.push(chosen.entry);
            }
            None => {
                notes.push(format!("left out `{}`, from `{from}` to `{to}`: {}", way.name, fault.unwrap_or_default()))
            }
        }
    }
    note_list(notes, "these stairs are drawn from their bounds alone, so check their widths", &guessed);
    Ok((plan, entries))
}
