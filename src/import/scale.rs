//! A drawing's unit: as given or declared, and checked against the sizes of its doors and walls.

use std::ops::RangeInclusive;

use super::swings;
use crate::error::{Error, Lack, Result};
use crate::geometry::Unit;
use crate::geometry::areas::{Polyline, bounds, median, parallel_gaps};

/// Outside this range of sizes, in metres, the unit is probably wrong.
const LIKELY_EXTENT: RangeInclusive<f64> = 2.0..=1000.0;
const USUAL_LEAF: RangeInclusive<f64> = 0.58..=1.3;
const ANY_LEAF: RangeInclusive<f64> = 0.45..=1.7;
/// So many leaves of a usual width bear a unit out, however many smaller arcs handles and hinges add.
const ENOUGH_DOORS: usize = 5;
const USUAL_WALL: RangeInclusive<f64> = 0.07..=0.6;
/// Double lines that are closer than the first are no wall, nor are those further apart than the second.
const ANY_WALL: RangeInclusive<f64> = 0.025..=2.5;

pub struct Scale {
    pub metres: f64,
    /// The unit, and how it is known.
    pub account: (String, String),
    pub doubt: Option<String>,
}

/// `building` is all that counts for its size.
pub fn choose(
    given: Option<Unit>,
    declared: Option<(&str, f64)>,
    building: &[Polyline],
    walls: Vec<Polyline>,
    openings: Vec<Polyline>,
) -> Result<Scale> {
    let [low, high] = bounds(building.iter().flatten());
    let extent = (high - low).max_element();
    let has_door_layer = !openings.is_empty();
    let gaps = parallel_gaps(&walls, extent / 40.0, extent * 1e-4);
    let double: Vec<f64> = gaps.iter().filter(|(length, gap)| *gap < length / 6.0).map(|(_, gap)| *gap).collect();
    let wall = median(double.clone()).filter(|_| double.len() >= 6 && 3 * double.len() > 2 * gaps.len());
    let radii: Vec<f64> = swings::find(walls, openings, &(extent * 1e-4..=extent), false)
        .swings
        .iter()
        .map(|swing| swing.radius)
        .collect();
    let leaf = median(radii.clone()).filter(|_| radii.len() > 1 || has_door_layer);
    let fits = |size: f64, usual: RangeInclusive<f64>| {
        Unit::ALL.into_iter().find(|unit| usual.contains(&(size / unit.per_metre())))
    };
    let likely = leaf.and_then(|leaf| fits(leaf, USUAL_LEAF)).or(wall.and_then(|wall| fits(wall, USUAL_WALL)));
    let objection = |metres: f64| {
        let doors = radii.iter().filter(|radius| ANY_LEAF.contains(&(*radius * metres))).count();
        let has_doors = 3 * doors >= radii.len().max(1) || doors >= ENOUGH_DOORS;
        let fault = match (leaf, wall) {
            (Some(leaf), _) if !has_doors && likely.is_some() => {
                format!("its doors would be {:.3} m wide", leaf * metres)
            }
            _ if !LIKELY_EXTENT.contains(&(extent * metres)) => {
                format!("it is {extent:.1} units across, which would be {:.3} m", extent * metres)
            }
            (_, Some(wall)) if !has_doors && likely.is_some() && !ANY_WALL.contains(&(wall * metres)) => {
                format!("its walls would be {:.3} m thick", wall * metres)
            }
            _ => return None,
        };
        let better = likely.filter(|unit| (metres * unit.per_metre() - 1.0).abs() > 0.01);
        Some(
            fault
                + &better.map_or(String::new(), |unit| {
                    format!(
                        ". Its {} say that it is in {}",
                        if leaf.is_some() { "doors" } else { "walls" },
                        unit.symbol()
                    )
                }),
        )
    };
    let scale = |metres: f64, unit: &str, why: &str| Scale { metres, account: (unit.into(), why.into()), doubt: None };
    let (scale, claim) = match (given, declared, likely.filter(|_| leaf.is_some())) {
        (Some(unit), ..) => {
            let doubt = objection(1.0 / unit.per_metre()).filter(|_| likely.is_some_and(|likely| likely != unit));
            let doubt = doubt.map(|fault| format!("in {}, {fault}", unit.symbol()));
            return Ok(Scale { doubt, ..scale(1.0 / unit.per_metre(), unit.symbol(), "as you gave it") });
        }
        (_, Some((name, metres)), _) => {
            let symbol = Unit::ALL
                .into_iter()
                .find(|unit| (unit.per_metre() * metres - 1.0).abs() < 1e-4)
                .map_or(name, |unit| unit.symbol());
            (scale(metres, symbol, "as the file declares"), name)
        }
        (_, _, Some(unit)) => {
            (scale(1.0 / unit.per_metre(), unit.symbol(), "guessed from the width of its doors"), "no unit")
        }
        _ => (scale(1.0, "m", "assumed, as the file declares none"), "no unit"),
    };
    match objection(scale.metres) {
        Some(fault) => Err(Error::lacking(
            Lack::PlanUnit(likely.map(Unit::symbol)),
            format_args!("the drawing declares {claim}, but then {fault}"),
        )),
        None => Ok(scale),
    }
}
