//! An indoor map, as OpenStreetMap tags it: levels, rooms with their walls, doors, stairs and lifts.

mod tags;
mod ways;

use std::collections::BTreeMap;

use bevy::math::DVec2;
use geo::{BooleanOps, Geometry, Intersects, MultiPolygon, Polygon};
use geojson::JsonObject;

use super::storeys::{EXIT, Named, Room, Storey, Storeys, give_account, note_list};
use crate::error::{At, Result, fail, within};
use crate::geometry::Oblong;
use crate::geometry::areas::{
    Polyline, bounds, closed, enclosed, points, rectangle, rings, stroked, union, without_holes,
};
use crate::scene::file::account::LayerAccount;
use crate::scene::file::source::Source;
use crate::scene::floors::plan::{MAX_EXTENT, check_size};
use crate::scene::limits::MAX_LEVELS;
use tags::{Kind, Tags};

/// A map gives none of these, so they are assumed. All are in metres.
const STOREY_HEIGHT: f64 = 3.0;
const WALL_THICKNESS: f64 = 0.1;
const DOOR_WIDTH: f64 = 1.0;
/// Of an entrance, a stair or a footway.
const USUAL_WIDTH: f64 = 2.0;
/// A door belongs to an outline that is this near, and floors that are this near to each other meet.
const SNAP: f64 = 1.0;
const CRACK: f64 = 0.2;
/// Why its features have their roles.
pub const BY_TAGS: &str = "by their tags";

/// A feature, in metres.
struct Part<'a> {
    tags: Tags<'a>,
    kind: Kind,
    heights: Vec<f64>,
    areas: Vec<Polygon>,
    lines: Vec<Polyline>,
    points: Vec<DVec2>,
}

/// Whether the features have rooms, or are on several levels.
pub fn is_map(features: &[(JsonObject, Geometry)]) -> bool {
    let mut levels = features.iter().filter_map(|(properties, _)| Tags(properties).get("level"));
    let first = levels.next();
    levels.any(|level| Some(level) != first)
        || features.iter().any(|(properties, _)| Tags(properties).is("indoor", &["room"]))
}

impl<'a> Part<'a> {
    fn new((properties, shape): &'a (JsonObject, Geometry)) -> Result<Self> {
        let tags = Tags(properties);
        let heights = tags.levels()?.iter().map(|level| level * STOREY_HEIGHT).collect();
        let mut part =
            Self { tags, kind: tags.kind(), heights, areas: Vec::new(), lines: Vec::new(), points: Vec::new() };
        part.add(shape);
        let is_way = part.tags.get("highway").is_some();
        part.kind = match part.kind {
            Kind::Floor if is_way && part.areas.is_empty() && part.heights.len() > 1 => Kind::Steps,
            Kind::Floor if part.areas.is_empty() && !part.lines.is_empty() && !is_way => Kind::Solid,
            Kind::Room | Kind::Area | Kind::Floor | Kind::Solid if part.areas.is_empty() && part.lines.is_empty() => {
                Kind::Other
            }
            kind => kind,
        };
        Ok(part)
    }

    fn add(&mut self, shape: &Geometry) {
        let mut add_area =
            |area: &Polygon| self.areas.extend(enclosed(&rings(&area.clone().into()).collect::<Vec<_>>()));
        match shape {
            Geometry::Polygon(area) => add_area(area),
            Geometry::MultiPolygon(areas) => areas.iter().for_each(add_area),
            Geometry::LineString(line) if line.is_closed() && matches!(self.kind, Kind::Room | Kind::Area) => {
                add_area(&Polygon::new(line.clone(), Vec::new()))
            }
            Geometry::LineString(line) => self.lines.push(points(line)),
            Geometry::MultiLineString(lines) => self.lines.extend(lines.iter().map(points)),
            Geometry::Point(point) => self.points.push(point.x_y().into()),
            Geometry::MultiPoint(many) => self.points.extend(many.iter().map(|point| DVec2::from(point.x_y()))),
            Geometry::GeometryCollection(shapes) => shapes.iter().for_each(|shape| self.add(shape)),
            _ => {}
        }
    }

    fn outlines(&self) -> Vec<Polyline> {
        rings(&MultiPolygon::new(self.areas.clone())).collect()
    }

    fn floor(&self) -> Vec<Polygon> {
        let is_level_way = self.kind == Kind::Floor || self.kind == Kind::Steps && self.heights.len() == 1;
        let lines = if is_level_way { &self.lines[..] } else { &[] };
        let is_floor = matches!(self.kind, Kind::Room | Kind::Area | Kind::Floor | Kind::Steps | Kind::Lift);
        let ways = stroked(lines, self.tags.width().unwrap_or(USUAL_WIDTH) / 2.0);
        self.areas.iter().filter(|_| is_floor).cloned().chain(ways).collect()
    }

    /// Each in the nearest of these lines, with its width.
    fn doorways(&self, lines: &[Polyline]) -> Vec<Oblong> {
        let outlines = self.outlines();
        let drawn = self.lines.iter().chain(&outlines).map(bounds);
        let usual = self.tags.width().unwrap_or(if self.kind == Kind::Door { DOOR_WIDTH } else { USUAL_WIDTH });
        let places = drawn.map(|[low, high]| (low.midpoint(high), (high - low).max_element().max(DOOR_WIDTH / 2.0)));
        let doorway = |(point, width): (DVec2, f64)| {
            let in_side = |&[from, to]: &[DVec2; 2]| {
                let along = (to - from).try_normalize()?;
                let middle = from + along * along.dot(point - from).clamp(0.0, from.distance(to));
                Some(Oblong { middle, along, half: DVec2::new(width, WALL_THICKNESS) / 2.0 })
            };
            let all = lines.iter().flat_map(|line| line.array_windows()).filter_map(in_side);
            let off = |door: &Oblong| door.middle.distance(point);
            all.filter(|door| off(door) < SNAP).min_by(|a, b| off(a).total_cmp(&off(b)))
        };
        places.chain(self.points.iter().map(|point| (*point, usual))).filter_map(doorway).collect()
    }

    /// On its lowest level.
    fn describe(&self, storeys: &[Storey]) -> String {
        self.describe_on(storeys.iter().find(|storey| self.heights.contains(&storey.height)).unwrap_or(&storeys[0]))
    }

    fn describe_on(&self, storey: &Storey) -> String {
        let outlines = self.outlines();
        let [low, high] = bounds(self.points.iter().chain(self.lines.iter().chain(&outlines).flatten()));
        storey.describe(&self.tags.name(), low.midpoint(high))
    }
}

fn without_cracks(floors: impl Iterator<Item = Polygon>) -> MultiPolygon {
    closed(&union(floors), CRACK)
}

/// What could not be used as it is mapped.
#[derive(Default)]
struct Doubts {
    loose_doors: Vec<String>,
    doorless_rooms: Vec<String>,
    inner_entrances: Vec<String>,
}

/// An entrance with the building on one side only is an exit, and gets a doorstep. The paths outside it are left out.
fn open_doors(storey: &mut Storey, parts: &[&Part], wall_lines: &[Polyline], doubts: &mut Doubts) {
    let is_indoors = |part: &&&Part| {
        part.tags.get("highway").is_none() || part.tags.get("indoor").is_some() && part.lines.is_empty()
    };
    let building = without_cracks(parts.iter().filter(is_indoors).flat_map(|part| part.floor()));
    // An entrance to a subway may be at the end of a footway, far from any room.
    let edges = [&building, &storey.floor]
        .map(|floor| (without_holes(floor), [wall_lines, &rings(floor).collect::<Vec<_>>()].concat()));
    let mut paths = storey.floor.difference(&building).0;
    let mut doorsteps = Vec::new();
    for part in parts.iter().filter(|part| matches!(part.kind, Kind::Door | Kind::Entrance)) {
        let mut found = edges.iter().map(|(inside, lines)| (inside, part.doorways(lines)));
        let Some((inside, doorways)) = found.find(|(_, doorways)| !doorways.is_empty()) else {
            doubts.loose_doors.push(part.describe_on(storey));
            continue;
        };
        for doorway in doorways {
            let outward = doorway.leading_out_of(inside, EXIT[0]).filter(|_| part.kind == Kind::Entrance);
            let at = outward.unwrap_or(doorway);
            if outward.is_some() {
                let exit = at.strip(at.half.x, EXIT);
                paths.retain(|path| !path.intersects(&exit) || !building.intersects(&at.padded(0.0, CRACK)));
                doorsteps.push(at.strip(at.half.x, [-CRACK, EXIT[1]]));
                storey.exits.push(Named { name: part.tags.name(), at: exit });
            } else if part.kind == Kind::Entrance {
                doubts.inner_entrances.push(part.describe_on(storey));
            }
            storey.doors.push(Named { name: part.tags.name(), at });
        }
    }
    for part in parts.iter().filter(|part| part.kind == Kind::Exit) {
        let spots = part.points.iter().map(|at| rectangle([at - DOOR_WIDTH / 2.0, at + DOOR_WIDTH / 2.0]));
        let zones = spots.chain(part.areas.iter().cloned()).chain(stroked(&part.lines, DOOR_WIDTH / 2.0));
        storey.exits.extend(zones.map(|at| Named { name: part.tags.name(), at }));
    }
    storey.floor = without_cracks(building.into_iter().chain(paths)).union(&union(doorsteps));
}

fn storey(height: f64, parts: &[Part], doubts: &mut Doubts) -> Storey {
    let parts: Vec<&Part> = parts.iter().filter(|part| part.heights.contains(&height)).collect();
    let floor = without_cracks(parts.iter().flat_map(|part| part.floor()));
    let mut storey = Storey::new(format!("level {}", height / STOREY_HEIGHT), height, floor);
    let rooms = || parts.iter().filter(|part| part.tags.is("indoor", &["room"]));
    let solids = || parts.iter().filter(|part| part.kind == Kind::Solid);
    let wall_lines: Vec<Polyline> =
        rooms().flat_map(|room| room.outlines()).chain(solids().flat_map(|wall| wall.lines.clone())).collect();
    open_doors(&mut storey, &parts, &wall_lines, doubts);
    let openings = union(storey.doors.iter().map(|door| door.at.padded(0.0, 2.0 * CRACK)));
    let walls =
        stroked(&wall_lines, WALL_THICKNESS / 2.0).into_iter().chain(solids().flat_map(|wall| wall.areas.clone()));
    storey.walls = union(walls).difference(&openings);
    let is_doorless = |room: &&&Part| !room.areas.iter().any(|area| openings.intersects(area));
    doubts.doorless_rooms.extend(rooms().filter(is_doorless).map(|room| room.describe_on(&storey)));

    // A room may be drawn over the hall that it stands in.
    let walled = union(rooms().flat_map(|room| room.areas.clone()));
    let room = |part: &&Part| {
        let floor = MultiPolygon::new(part.areas.clone());
        let floor = if part.kind == Kind::Area { floor.difference(&walled) } else { floor };
        Room { name: part.tags.name(), usage: part.tags.usage(), floor }
    };
    storey.rooms = parts.iter().filter(|part| matches!(part.kind, Kind::Room | Kind::Area)).map(room).collect();
    storey
}

fn kinds(parts: &[Part]) -> Vec<LayerAccount> {
    let mut counts = BTreeMap::<Kind, usize>::new();
    parts.iter().for_each(|part| *counts.entry(part.kind).or_default() += 1);
    let account = |(kind, shapes): (Kind, usize)| {
        let (name, role) = match kind {
            Kind::Room => ("rooms", "starts"),
            Kind::Area => ("areas and corridors", "starts"),
            Kind::Floor => ("floors and footways", "floor"),
            Kind::Solid => ("walls and barriers", "walls"),
            Kind::Door => ("doors", "doors"),
            Kind::Entrance => ("entrances", "exits"),
            Kind::Exit => ("exits", "exits"),
            Kind::Steps => ("steps", "stairs"),
            Kind::Lift => ("lifts", "lifts"),
            Kind::Other => ("other features", "ignore"),
        };
        LayerAccount { name: name.into(), role: role.into(), why: BY_TAGS.into(), shapes }
    };
    counts.into_iter().map(account).collect()
}

/// The shapes are in metres.
pub fn read<'a>(features: &'a [(JsonObject, Geometry)]) -> Result<Source> {
    let corners: Vec<DVec2> =
        features.iter().flat_map(|(_, shape)| geo::CoordsIter::coords_iter(shape)).map(|at| at.x_y().into()).collect();
    check_size(corners.len())?;
    let [low, high] = bounds(&corners);
    within("its size in metres", (high - low).max_element(), 0.0, MAX_EXTENT)?;
    let part = |(feature, number): (&'a (JsonObject, Geometry), u32)| {
        Part::new(feature).at(format!("feature {number} {}", Tags(&feature.0).name()).trim_end())
    };
    let mut parts: Vec<Part> = features.iter().zip(1..).map(part).collect::<Result<_>>()?;
    let mut heights: Vec<f64> =
        parts.iter().filter(|part| part.kind != Kind::Other).flat_map(|part| part.heights.clone()).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    within("the number of levels", heights.len(), 0, MAX_LEVELS)?;
    let mut doubts = Doubts::default();
    let mut storeys: Vec<Storey> = heights.iter().map(|height| storey(*height, &parts, &mut doubts)).collect();
    let bare: Vec<String> =
        storeys.extract_if(.., |storey| storey.floor.0.is_empty()).map(|storey| storey.name).collect();
    if storeys.is_empty() {
        fail!("it has no room, area or corridor to walk in");
    }
    let has_floor = |height: &f64| storeys.iter().any(|storey| storey.height == *height);
    parts.iter_mut().for_each(|part| part.heights.retain(has_floor));

    let mut notes =
        Vec::from_iter((storeys.len() > 1).then(|| format!("levels are taken to be {STOREY_HEIGHT} m apart")));
    note_list(&mut notes, "left out these levels, which have no floor", &bare);
    note_list(
        &mut notes,
        "left out these doors and entrances, which are in no wall and at no floor's edge",
        &doubts.loose_doors,
    );
    note_list(
        &mut notes,
        "these entrances are not at the edge of the building, so are no exits",
        &doubts.inner_entrances,
    );
    let has_odd_width =
        |part: &&Part| part.kind != Kind::Other && part.tags.get("width").is_some() && part.tags.width().is_none();
    let odd: Vec<String> = parts.iter().filter(has_odd_width).map(|part| part.describe(&storeys)).collect();
    note_list(&mut notes, "the `width` of these cannot be read, so they get the usual one", &odd);
    let doorless = format!("{} room(s) have no door in the map, and are shut", doubts.doorless_rooms.len());
    note_list(&mut notes, &doorless, &doubts.doorless_rooms);
    let building =
        Storeys { ways: ways::stairs(&parts, &storeys, &mut notes), lifts: ways::lifts(&parts), storeys, notes };
    let mut source = building.into_source()?;
    give_account(&mut source, kinds(&parts));
    Ok(source)
}
