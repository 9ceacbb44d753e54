//! Where people pass through walls. A doorway is the opening that a door fills, since the door's own shape may
//! stand open, come in parts, include its clearance or be missing.

use std::collections::HashSet;

use bevy::math::DVec2;
use geo::MultiPolygon;

use super::model::Model;
use super::records::Product;
use super::role::Role;
use super::solid::{Solid, Triangle, normal};
use crate::geometry::Oblong;
use crate::geometry::areas::{bounds, holds};

/// In metres.
const NARROWEST: f64 = 0.4;
const LOWEST_ARCH: f64 = 1.8;
/// A door's shape that is thicker than this, in metres, includes its swing.
const THICKEST: f64 = 0.6;

#[derive(Clone)]
pub struct Doorway {
    pub name: String,
    /// It lies `along` its wall.
    pub at: Oblong,
    pub sill: f64,
    pub top: f64,
    pub has_door: bool,
    pub is_said_to_be_external: bool,
    /// Otherwise it is only the shape of its door.
    is_opening: bool,
}

/// An opening may reach well beyond its wall, so the wall's faces tell which way it lies and how deep it is.
fn through(opening: &Solid, wall: Option<&Solid>) -> Option<Oblong> {
    let whole = Oblong::around(opening.corners())?;
    let is_near = |face: &&Triangle| {
        let [low, high] = bounds(&face.map(|corner| corner.truncate()));
        (low - opening.high.truncate()).max(opening.low.truncate() - high).max_element() < 0.01
    };
    let faces: Vec<&Triangle> = wall.iter().flat_map(|wall| &wall.triangles).filter(is_near).collect();
    let facing = |at: Oblong| {
        let is_side =
            move |face: &&&Triangle| normal(face).normalize_or_zero().truncate().dot(at.along.perp()).abs() > 0.9;
        faces.iter().filter(is_side)
    };
    let area = |at: Oblong| facing(at).map(|face| normal(face).length()).sum::<f64>();
    let at = if area(whole.turned()) > area(whole) { whole.turned() } else { whole };
    let depths = facing(at).flat_map(|face| face.map(|corner| at.along.perp_dot(corner.truncate() - at.middle)));
    let [near, far] = depths.fold([f64::MAX, f64::MIN], |[near, far], depth| [near.min(depth), far.max(depth)]);
    let [near, far] = if near < far { [near.max(-at.half.y), far.min(at.half.y)] } else { [-at.half.y, at.half.y] };
    Some(Oblong { middle: at.at(0.0, near.midpoint(far)), half: DVec2::new(at.half.x, (far - near).abs() / 2.0), ..at })
}

impl Doorway {
    fn new(product: &Product, at: Oblong, solid: &Solid, is_opening: bool) -> Self {
        let has_door = product.word.starts_with("DOOR");
        Self {
            name: if has_door { product.name.clone() } else { String::new() },
            at,
            sill: solid.low.z,
            top: solid.high.z,
            has_door,
            is_said_to_be_external: product.is_external(),
            is_opening,
        }
    }

    /// Of a door that has no opening and includes its swing, the side with a wall at both ends.
    pub fn set_in(mut self, walls: &MultiPolygon) -> Self {
        const DEPTH: f64 = 0.05;
        if !self.is_opening && 2.0 * self.at.half.y > THICKEST {
            let side = |all: Oblong| Oblong {
                middle: all.at(0.0, all.half.y - DEPTH),
                half: DVec2::new(all.half.x, DEPTH),
                ..all
            };
            let has_jambs =
                |side: &Oblong| [-1.0, 1.0].iter().all(|end| holds(walls, side.at(end * (side.half.x + 0.1), 0.0)));
            self.at = self.at.each_way().map(side).find(has_jambs).unwrap_or(self.at);
        }
        self
    }
}

pub fn find(model: &Model) -> Vec<Doorway> {
    let products = &model.records.products;
    let bodies = model.wholes(&[Role::Door], &["DOOR"]);
    let walls = model.wholes(&[Role::Wall], &["WALL"]);
    let opening = |id: u32| {
        let solid = model.solids.get(&id)?;
        Some((through(solid, products[&id].host.and_then(|host| walls.get(&host)))?, solid))
    };
    let mut found = Vec::new();
    let mut taken = HashSet::new();
    let is_door = |id: u32, product: &Product| {
        product.word.starts_with("DOOR") && model.roles.get(&id).is_none_or(|role| *role == Role::Door)
    };
    for (id, door) in products.iter().filter(|(id, product)| is_door(**id, product)) {
        if let Some((at, solid)) = door.fills.and_then(opening) {
            // The leaves of a double door may be two doors in one opening.
            found.extend(taken.insert(door.fills).then(|| Doorway::new(door, at, solid, true)));
        } else if let Some(body) = bodies.get(id) {
            found.extend(Oblong::around(body.corners()).map(|at| Doorway::new(door, at, body, false)));
        }
    }
    let filled: HashSet<u32> = products.values().filter_map(|product| product.fills).collect();
    for arch in model.all(Role::Opening).filter(|arch| !filled.contains(&arch.id)) {
        let is_in_wall = arch.product.host.is_some_and(|host| walls.contains_key(&host));
        if is_in_wall && arch.solid.high.z - arch.solid.low.z > LOWEST_ARCH {
            found.extend(opening(arch.id).map(|(at, solid)| Doorway::new(arch.product, at, solid, true)));
        }
    }
    found.retain(|doorway| 2.0 * doorway.at.half.x > NARROWEST);
    found
}
