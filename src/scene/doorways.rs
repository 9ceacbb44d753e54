//! Finds the gaps in walls that people go through, whether or not the scene calls them doors.

use bevy::math::Vec2;
use geo::Area;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::file::format::PropKind;
use super::fixtures::Zone;
use super::resolved::Scene;
use crate::geometry::areas::thickness;
use crate::geometry::{Oblong, Region, nearest_on_segment, sides};

/// The widths of a doorway, in metres.
const NARROWEST: f32 = 0.4;
const WIDEST: f32 = 3.05;
/// A wall that leads to a doorway is at least this long, and the end of a free-standing one at most this thick, in metres.
const SHORTEST_WALL: f32 = 0.65;
const THICKEST_WALL: f32 = 0.6;
/// The walls on its two sides may be out of line by this much, in metres.
const OUT_OF_LINE: f32 = 0.08;
/// Two lines this near are the two faces of one doorway, in metres.
const SAME_DOORWAY: f32 = 0.65;
/// A corner turns by at least the angle of this sine, and two lines are parallel above this cosine.
const CORNER: f32 = 0.5;
const PARALLEL: f32 = 0.9;
/// An island that is smaller and stouter than these is furniture, in m² and as its area over half its outline.
const LARGEST_FURNITURE: f64 = 8.0;
const THINNEST_FURNITURE: f64 = 0.35;
/// A door or an exit this near to a doorway is drawn for it, in metres.
const AT_DOORWAY: f32 = 0.3;
const TOUCHING: f32 = 0.02;
/// An exit this near to a wall stands for a door in it, in metres.
const AGAINST_WALL: f32 = 0.1;

/// A line across the clear width of a door or a gap.
#[derive(Debug, Clone, Copy)]
pub struct Doorway(pub [Vec2; 2]);

impl Doorway {
    pub fn width(self) -> f32 {
        self.0[0].distance(self.0[1])
    }

    pub fn middle(self) -> Vec2 {
        self.0[0].midpoint(self.0[1])
    }

    pub fn along(self) -> Vec2 {
        (self.0[1] - self.0[0]).normalize_or(Vec2::X)
    }

    pub fn distance(self, point: Vec2) -> f32 {
        nearest_on_segment(point, self.0[0], self.0[1]).distance(point)
    }

    pub fn is_at(self, zone: &Zone) -> bool {
        zone.is_within(AT_DOORWAY, self.middle())
    }

    /// The longer middle line of a zone.
    pub fn spanning(zone: &Zone) -> Self {
        let corners = zone.regions.iter().flat_map(|region| &region.rings[0]).map(|corner| corner.as_dvec2());
        let ends = |oblong: Oblong| [-1.0, 1.0].map(|side| oblong.at(side * oblong.half.x, 0.0).as_vec2());
        Self(Oblong::around(corners).map_or([zone.bounds.min, zone.bounds.max], ends))
    }

    fn is_face_of(self, other: Self) -> bool {
        self.along().dot(other.along()).abs() > PARALLEL && other.distance(self.middle()) < SAME_DOORWAY
    }
}

pub struct Doorways {
    /// One for each of the scene's doors, in their order.
    pub of_doors: Vec<Doorway>,
    /// Those that have no door.
    pub others: Vec<Doorway>,
    /// For each of the scene's exits, the door in a wall that it stands for.
    pub of_exits: Vec<Option<Doorway>>,
}

#[derive(Clone, Copy)]
struct Side {
    ends: [Vec2; 2],
    /// At each end: whether the wall turns away from the floor there, and how long the next side is.
    corners: [(bool, f32); 2],
    is_furniture: bool,
}

struct Outline(RTree<GeomWithData<Line<[f32; 2]>, Side>>);

fn is_furniture(ring: &[Vec2]) -> bool {
    let island = Region { rings: vec![ring.to_vec()] }.polygon();
    island.unsigned_area() < LARGEST_FURNITURE && thickness(&island) > THINNEST_FURNITURE
}

impl Outline {
    fn of(scene: &Scene) -> Self {
        let is_wall = |kind: PropKind| matches!(kind, PropKind::Gate | PropKind::Building);
        let props = scene.props.iter().filter(|prop| !is_wall(prop.kind)).flat_map(|prop| &prop.region.rings);
        let line = |(from, to): (Vec2, Vec2)| Line::new(from.to_array(), to.to_array());
        let props = RTree::bulk_load(props.flat_map(|ring| sides(ring)).map(line).collect());
        let is_prop = |at: Vec2| props.locate_within_distance(at.to_array(), TOUCHING * TOUCHING).next().is_some();
        let mut all = Vec::new();
        for (number, ring) in scene.plan.regions.iter().flat_map(|region| region.rings.iter().enumerate()) {
            let is_island = number > 0 && is_furniture(ring);
            for index in 0..ring.len() {
                let [before, from, to, after] = [0, 1, 2, 3].map(|step| ring[(index + step) % ring.len()]);
                // The floor lies to the left, so a wall juts out where its outline turns right.
                let juts = |a: Vec2, b: Vec2| a.normalize_or_zero().perp_dot(b.normalize_or_zero()) < -CORNER;
                let first = (juts(from - before, to - from), from.distance(before));
                let last = (juts(to - from, after - to), to.distance(after));
                let is_furniture = is_island || is_prop(from.midpoint(to));
                all.push(GeomWithData::new(
                    line((from, to)),
                    Side { ends: [from, to], corners: [first, last], is_furniture },
                ));
            }
        }
        Self(RTree::bulk_load(all))
    }

    fn near(&self, from: Vec2, to: Vec2) -> impl Iterator<Item = &Side> {
        let bounds =
            AABB::from_corners((from.min(to) - OUT_OF_LINE).to_array(), (from.max(to) + OUT_OF_LINE).to_array());
        self.0.locate_in_envelope_intersecting(bounds).map(|side| &side.data)
    }

    /// The first side along a unit direction, and how far off it is.
    fn cast(&self, from: Vec2, direction: Vec2, range: f32) -> Option<(f32, &Side)> {
        let hits = self.near(from, from + direction * range).filter_map(|side| {
            let [a, b] = side.ends.map(|end| end - from);
            let [left, right] = [b, a].map(|end| direction.perp_dot(end));
            let distance = a.perp_dot(b) / (left - right);
            (left * right <= 0.0 && (0.0..range).contains(&distance)).then_some((distance, side))
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The gap that follows where a wall ends: up to where it goes on, or from the end of a thin wall to whatever it faces.
    fn gap_after(&self, wall: &Side, end: usize) -> Option<Doorway> {
        let corner = wall.ends[end];
        let (juts, depth) = wall.corners[end];
        let (along, length) = (corner - wall.ends[1 - end]).normalize_and_length();
        if !juts || wall.is_furniture || length < SHORTEST_WALL {
            return None;
        }
        let inward = (wall.ends[0] - wall.ends[1]).perp().normalize() * OUT_OF_LINE.min(depth / 2.0);
        let clear = corner + inward + along * OUT_OF_LINE;
        let (distance, other) = self.cast(clear, along, WIDEST - OUT_OF_LINE)?;
        let gap = Doorway([corner + inward, clear + along * distance]);
        let is_in_line = |end: usize| other.corners[end].0 && other.ends[end].distance(gap.0[1]) < THICKEST_WALL;
        let is_doorway = depth < THICKEST_WALL || is_in_line(0) || is_in_line(1);
        (is_doorway && !other.is_furniture && gap.width() > NARROWEST).then_some(gap)
    }

    /// For a door that is in no doorway: its length, as far as the walls leave it free.
    fn across(&self, zone: &Zone) -> Doorway {
        let whole = Doorway::spanning(zone);
        let middle = whole.middle();
        let reach = whole.width() / 2.0;
        let free = |way: Vec2| self.cast(middle, way, reach + TOUCHING).map(|(distance, _)| middle + way * distance);
        let crosswise = free(whole.along().perp()).zip(free(-whole.along().perp()));
        let lengthwise = [0, 1].map(|end| free((whole.0[end] - middle) / reach).unwrap_or(whole.0[end]));
        Doorway(crosswise.map_or(lengthwise, Into::into))
    }

    /// An exit's extent along the wall of which it covers most, if a door could be that wide.
    fn along_wall(&self, exit: &Zone) -> Option<Doorway> {
        let corners = || exit.regions.iter().flat_map(|region| &region.rings[0]);
        let covered = |&Side { ends: [from, to], .. }: &Side| {
            let (along, length) = (to - from).normalize_and_length();
            let places = || corners().map(|corner| along.dot(corner - from));
            let extent = [places().fold(f32::MAX, f32::min), places().fold(f32::MIN, f32::max)];
            let [first, last] = extent.map(|place| place.clamp(0.0, length));
            let touches = last > first && exit.is_within(AGAINST_WALL, from + along * first.midpoint(last));
            touches.then(|| (last - first, Doorway(extent.map(|place| from + along * place))))
        };
        let walls = self.near(exit.bounds.min - AGAINST_WALL, exit.bounds.max + AGAINST_WALL);
        let (_, doorway) =
            walls.filter(|side| !side.is_furniture).filter_map(covered).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (NARROWEST..WIDEST).contains(&doorway.width()).then_some(doorway)
    }
}

impl Doorways {
    pub fn of(scene: &Scene) -> Self {
        let outline = Outline::of(scene);
        let is_on_level = |side: &&Side| scene.plan.stack.level_at(side.ends[0]).is_some();
        let walls = outline.0.iter().map(|side| &side.data).filter(is_on_level);
        let mut gaps: Vec<Doorway> =
            walls.flat_map(|wall| [0, 1].map(|end| outline.gap_after(wall, end))).flatten().collect();
        let order =
            |gap: &Doorway| [gap.width(), gap.middle().x, gap.middle().y].map(|metres| (metres * 100.0).round() as i64);
        gaps.sort_by_key(order);
        let mut kept: RTree<GeomWithData<[f32; 2], Doorway>> = RTree::new();
        let mut others = Vec::new();
        for gap in gaps {
            let middle = gap.middle().to_array();
            if !kept.locate_within_distance(middle, WIDEST * WIDEST).any(|other| gap.is_face_of(other.data)) {
                kept.insert(GeomWithData::new(middle, gap));
                others.push(gap);
            }
        }
        let mut of_doors = Vec::new();
        for door in scene.fixtures.real_doors() {
            let own: Vec<Doorway> = others.extract_if(.., |gap| gap.is_at(&door.zone)).collect();
            let drawn = outline.across(&door.zone);
            of_doors.push(match own[..] {
                [gap] if gap.width() < drawn.width() + TOUCHING => gap,
                _ => drawn,
            });
        }
        let cars = scene.fixtures.lifts.iter().flat_map(|lift| &lift.landings);
        others.retain(|gap| cars.clone().all(|car| !gap.is_at(&car.zone)));
        let of_exits = scene.fixtures.exits.iter().map(|exit| outline.along_wall(exit)).collect();
        Self { of_doors, others, of_exits }
    }

    /// What reports and the window call one that has no door.
    pub fn name(scene: &Scene, doorway: Doorway) -> String {
        format!("opening at {}", scene.plan.name_place(doorway.middle()))
    }
}
