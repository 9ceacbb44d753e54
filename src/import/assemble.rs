//! Makes a scene of a drawing, and gives an account of how.

use bevy::math::{DAffine2, DVec2};
use geo::{Area, BooleanOps, MultiPolygon, Polygon};

use super::building::Building;
use super::choices::Choices;
use super::drawing::Drawing;
use super::layers::{ReadLayer, Reason};
use super::markup::Markup;
use super::roles::LayerRole::{self, *};
use super::swings::{self, Doors, LEAF_WIDTHS};
use super::walls::{Solids, Spaces};
use super::{judge, scale, sheet, strays};
use crate::error::{Error, Lack, Result, fail};
use crate::geometry::areas::{
    Polyline, bounds, grown, median, parallel_gaps, polygon, rings, shrunk, stroked, thickness, union,
};
use crate::scene::file::source::Source;

/// Of the layers that are used. Beyond this, finding the walls would take minutes.
const MOST_POINTS: usize = 400_000;

fn lacks_roles(layers: &[ReadLayer]) -> Error {
    let names: Vec<&str> = layers.iter().map(|layer| layer.name).take(40).collect();
    Error::lacking(
        Lack::LayerRoles,
        format_args!("none of its layers ({}) is known to hold the floor or the walls", names.join(", ")),
    )
}

/// A block's name says what it is, unless the user has said what its layer is, or that holds furniture.
fn lines_of(layers: &[ReadLayer], wanted: LayerRole) -> Vec<Polyline> {
    let mut lines = Vec::new();
    for layer in layers {
        let role = |symbol: Option<LayerRole>| {
            symbol.filter(|_| matches!(layer.role, Walls | Openings) || layer.is_judged()).unwrap_or(layer.role)
        };
        let own =
            layer.lines.iter().filter(|line| role(line.symbol) == wanted && !(layer.is_judged() && line.is_dashed));
        lines.extend(own.map(|line| line.points.clone()));
    }
    lines
}

/// On a layer that was judged, a wide hatch is a floor's pattern.
fn fills_of(layers: &[ReadLayer], role: LayerRole) -> MultiPolygon {
    let mut fills = Vec::new();
    for layer in layers.iter().filter(|layer| layer.role == role) {
        let is_solid = |fill: &&Polygon| role != Walls || !layer.is_judged() || thickness(fill) < 0.95;
        fills.extend(layer.fills.iter().flatten().filter(is_solid).cloned());
    }
    union(fills)
}

fn find_doors(layers: &[ReadLayer]) -> Doors {
    swings::find(lines_of(layers, Walls), lines_of(layers, Openings), &LEAF_WIDTHS, true)
}

/// The floor's outlines, and those inside another, which are holes. An outline in a hole is floor again.
fn floor_of(markup: &Markup, walls: &[Polyline], notes: &mut Vec<String>) -> (Vec<Polygon>, Vec<Polygon>) {
    let lines = lines_of(markup.layers, Floor);
    let fills = fills_of(markup.layers, Floor).0;
    if judge::is_pattern(&lines) {
        let reach =
            0.75 * median(parallel_gaps(&lines, 0.0, 0.004).into_iter().map(|(_, gap)| gap)).unwrap_or(1.0).max(0.3);
        let tiles = stroked(&lines, reach);
        let edges = stroked(walls, reach);
        notes.push("the floor is where its tiles are drawn".into());
        return (shrunk(&tiles.union(&edges), reach, 0.05).intersection(&grown(&tiles, reach)).0, Vec::new());
    }
    let outlines: Vec<(Polygon, [DVec2; 2])> =
        markup.rings(lines, Floor, notes).iter().map(|ring| (polygon(ring), bounds(ring))).collect();
    let lies_in = |(inner, [low, high]): &(Polygon, [DVec2; 2]), (outer, bounds): &(Polygon, [DVec2; 2])| {
        (bounds[0] - *low).max(*high - bounds[1]).max_element() < 0.01
            && inner.unsigned_area() < 0.99 * outer.unsigned_area()
            && inner.difference(outer).unsigned_area() < 0.005 * inner.unsigned_area()
    };
    // An outline that is drawn twice counts once.
    let depth = |inner: &(Polygon, [DVec2; 2])| {
        let around: Vec<_> = outlines.iter().filter(|outer| lies_in(inner, outer)).collect();
        let is_in_hole = around.iter().any(|middle| around.iter().any(|outer| lies_in(middle, outer)));
        usize::from(!around.is_empty()) + usize::from(is_in_hole)
    };
    let depths: Vec<usize> = outlines.iter().map(depth).collect();
    let at = |wanted: usize| {
        outlines
            .iter()
            .zip(&depths)
            .filter(move |(_, depth)| **depth == wanted)
            .map(|((polygon, _), _)| polygon.clone())
    };
    let islands = union(at(2));
    let holes = at(1).flat_map(|hole| if islands.0.is_empty() { vec![hole] } else { hole.difference(&islands).0 });
    (at(0).chain(fills).collect(), holes.collect())
}

impl Drawing {
    pub fn assemble(&self, choices: &Choices) -> Result<Source> {
        let mut layers = self.named_layers(&choices.layers)?;
        let (scale, origin) = self.scale(&layers, choices)?;
        let frame = DAffine2::from_translation(-origin) * DAffine2::from_scale(DVec2::splat(scale.metres));
        let mut source = Source { notes: scale.doubt.into_iter().collect(), ..Source::of_floor(&[], "") };
        layers.iter_mut().for_each(|layer| layer.place(frame));
        if let Some(crop) = choices.crop {
            layers.iter_mut().for_each(|layer| layer.crop(crop.map(|corner| frame.transform_point2(corner))));
        }
        let original = layers.iter().filter(|layer| layer.reason != Reason::Hidden).flat_map(ReadLayer::outlines);
        source.account_mut().original =
            original.map(|line| line.iter().map(|point| *point + origin).collect()).collect();
        judge::judge(&mut layers);
        let used = layers.iter().filter(|layer| layer.role != Ignore);
        if used.flat_map(|layer| &layer.lines).map(|line| line.points.len()).sum::<usize>() > MOST_POINTS {
            fail!("the layers that are used have more than the limit of {MOST_POINTS} points"; "crop the drawing, or ignore some layers");
        }
        source.notes.extend(strays::remove(&mut layers).iter().map(|ends| {
            let [from, to] = ends.map(|end| end + origin);
            format!(
                "left out a stray line across the walls, from ({:.1}, {:.1}) to ({:.1}, {:.1})",
                from.x, from.y, to.x, to.y
            )
        }));
        let mut doors = find_doors(&layers);
        if choices.crop.is_none()
            && !layers.iter().any(|layer| matches!(layer.role, Starts | Exits) && layer.shapes() > 0)
        {
            let drawn: Vec<Polyline> =
                layers.iter().filter(|layer| layer.role != Ignore).flat_map(ReadLayer::outlines).collect();
            let may_be_framed = layers.iter().any(|layer| layer.role == Walls && layer.is_judged());
            if let all @ [plan, ..] = &sheet::drawings(&drawn, &doors.swings, may_be_framed)[..] {
                let written = |corners: &[DVec2; 2]| {
                    corners
                        .map(|corner| (corner + origin) / scale.metres)
                        .map(|at| format!("{:.1},{:.1}", at.x, at.y))
                        .join(",")
                };
                let own = written(plan);
                let others = all[1..].iter().take(8).map(written).collect::<Vec<_>>().join(" or ");
                source.notes.push(match all.len() {
                    1 => format!("the outline round the drawing is taken for the sheet's frame, and --crop={own} is used"),
                    count => format!("the sheet has {count} drawings. That with the most doors is used, at --crop={own}; the others are at {others}"),
                });
                layers.iter_mut().for_each(|layer| layer.crop(*plan));
                doors = find_doors(&layers);
            }
        }
        if !layers.iter().any(|layer| layer.role.is_building() && layer.shapes() > 0) {
            return Err(lacks_roles(&layers));
        }
        let markup = Markup { layers: &layers, origin };
        building(&markup, doors, &mut source.notes).add_to(&mut source, origin);
        markup.add_to(&mut source)?;
        source.account_mut().unit = scale.account;
        give_account(&layers, &mut source);
        Ok(source)
    }

    /// With the point, in whole metres, that is moved to the origin for the work.
    fn scale(&self, layers: &[ReadLayer], choices: &Choices) -> Result<(scale::Scale, DVec2)> {
        let lines = |is_wanted: &dyn Fn(&ReadLayer) -> bool| -> Result<Vec<Polyline>> {
            let each = layers.iter().filter(|layer| is_wanted(layer)).map(|layer| layer.rough_lines(choices.crop));
            Ok(each.collect::<Result<Vec<_>>>()?.concat())
        };
        let all = lines(&|layer| layer.may_be_used())?;
        let named = lines(&|layer| matches!(layer.role, Floor | Walls))?;
        if all.is_empty() && choices.crop.is_some() {
            fail!("nothing is drawn within the crop"; "give its corners in the drawing's own coordinates");
        } else if all.is_empty() {
            return Err(lacks_roles(layers));
        }
        let walls = lines(&|layer| layer.role == Walls || named.is_empty() && layer.reason == Reason::Unknown)?;
        let building = if named.is_empty() { &all } else { &named };
        let scale = scale::choose(choices.unit, self.unit, building, walls, lines(&|layer| layer.role == Openings)?)?;
        let origin = (bounds(building.iter().flatten())[0] * scale.metres).round();
        Ok((scale, origin))
    }
}

fn building(markup: &Markup, doors: Doors, notes: &mut Vec<String>) -> Building {
    let layers = markup.layers;
    let fills = fills_of(markup.layers, Walls);
    let thresholds = doors.thresholds(&rings(&fills).collect::<Vec<_>>());
    if !thresholds.is_empty() {
        notes.push(format!("{} door swing(s) are left open", thresholds.len()));
    }
    let (floor, holes) = floor_of(markup, &doors.walls, notes);
    let zones = [Starts, Exits, Waypoints].map(|role| markup.lines(role)).concat();
    let used: Vec<DVec2> = zones.iter().map(bounds).map(|[low, high]| low.midpoint(high)).collect();
    let may_be_things = layers.iter().all(|layer| layer.role != Walls || layer.is_judged());
    let spaces = Spaces { used: &used, are_the_floor: floor.is_empty(), may_be_things };
    let walls = Solids::of_walls(doors.walls, &fills, &swings::doorways(&thresholds), &spaces);
    let drawn: Vec<Polyline> =
        layers.iter().filter(|layer| layer.role.is_building()).flat_map(ReadLayer::outlines).collect();
    let [low, high] = bounds(drawn.iter().flatten());
    let things = Solids::of_things(
        lines_of(layers, Obstacles),
        &fills_of(layers, Obstacles),
        0.9 * (high - low).element_product(),
    );
    let is_certain = |layer: &ReadLayer| match &layer.reason {
        Reason::Named(clue) => clue.word.starts_with("walkable"),
        reason => *reason == Reason::Chosen,
    };
    Building {
        is_floor_certain: layers.iter().any(|layer| layer.role == Floor && is_certain(layer)),
        floor,
        holes,
        walls,
        things,
        thresholds: [thresholds, doors.openings].concat(),
        bounds: [low, high],
        used,
        has_exits: !markup.lines(Exits).is_empty(),
    }
}

fn give_account(layers: &[ReadLayer], source: &mut Source) {
    for layer @ ReadLayer { name, reason, drawn, .. } in layers {
        let unread: Vec<String> = drawn.unread.iter().map(|(kind, count)| format!("{count} × {kind}")).collect();
        if !unread.is_empty() && *reason != Reason::Hidden {
            source.notes.push(format!("layer {name}: left out {}", unread.join(", ")));
        }
        source.account_mut().layers.push(layer.account());
    }
    let left_out = source.account_mut().layers_in_short(false);
    source.notes.extend(left_out);
}
