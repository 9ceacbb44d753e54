//! The floor in triangles, cut so that every narrow place is a side of one. A body fits a way if it fits each side
//! that the way crosses, so one mesh serves bodies of all widths.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use bevy::platform::collections::HashMap;
use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle, FixedVertexHandle, VertexHandle};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Intersection, LineIntersectionIterator, Point2,
    PositionInTriangulation, Triangulation,
};

use super::hints::NearestPoint;
use crate::geometry::sides;
use crate::scene::USUAL_WIDTH;

/// A gap is measured exactly up to this width, in metres.
pub const WIDEST_GAP: f32 = 5.0;
/// A corner that is this nearly level with the end of a wall needs no point of its own on that wall.
const LEVEL: f64 = 0.02;
/// Its longest side, in metres.
const SMALL_TRIANGLE: f32 = 6.0;

/// What a point of the mesh is part of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Solid {
    /// A flat wall, or the corner of a room.
    Wall,
    /// A corner that sticks out into the floor.
    Corner,
    /// A corner of a door that stands clear of the walls. Routes pass it on one side, but it stops no one.
    DoorPost,
    Obstacle,
    Person,
}

#[derive(Debug, Clone, Copy)]
struct Vertex {
    position: Point2<f64>,
    solid: Solid,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// A point of something that stands on the floor. A row of them, closer than a body is wide, is a wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Post {
    pub at: Vec2,
    /// Away from the thing itself, or zero.
    pub outward: Vec2,
    pub solid: Solid,
}

type Ends = [FixedVertexHandle; 2];
type Edge<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, ()>;

/// A side of a triangle, as the way out of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Side(FixedDirectedEdgeHandle);

#[derive(Clone)]
pub struct NavMesh {
    triangles: ConstrainedDelaunayTriangulation<Vertex, (), (), (), NearestPoint>,
    /// By its two points: each seam's number, and the points of the way back. Points of walls keep their handles
    /// when posts come and go, and sides do not.
    seams: Arc<HashMap<Ends, (usize, Ends)>>,
}

fn on_mesh(point: DVec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(point.x, point.y))
}

fn vector(point: Point2<f64>) -> DVec2 {
    DVec2::new(point.x, point.y)
}

impl NavMesh {
    /// Each point of an outline comes with the number of the seam that begins there.
    pub fn new(rings: &[Vec<(Vec2, Option<usize>)>]) -> Self {
        let mut vertices = Vec::new();
        let mut walls = Vec::new();
        let mut corners = Vec::new();
        let mut seams = Vec::new();
        for ring in rings {
            let first = vertices.len();
            let count = ring.len();
            for (index, &(at, seam)) in ring.iter().enumerate() {
                let (last, last_seam) = ring[(index + count - 1) % count];
                let (next, _) = ring[(index + 1) % count];
                let before = (at - last).normalize();
                let after = (next - at).normalize();
                let sticks_out = before.perp_dot(after) < 0.0 || seam.or(last_seam).is_some();
                let solid = if sticks_out { Solid::Corner } else { Solid::Wall };
                seams.extend(seam.map(|number| (number, [at, next])));
                corners.extend((solid == Solid::Corner).then_some(Post { at, outward: before - after, solid }));
                vertices.push(Vertex { position: on_mesh(at.as_dvec2()), solid });
                walls.push([first + index, first + (index + 1) % count]);
            }
        }
        let mut do_walls_cross = false;
        let loaded = ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices.clone(), walls.clone(), |_| {
            do_walls_cross = true
        });
        let mut mesh = Self { triangles: loaded.expect("a plan's points are finite"), seams: Arc::default() };
        // Rounding can make two walls cross, and neither may be left out.
        for [a, b] in walls.into_iter().filter(|_| do_walls_cross) {
            let [a, b] = [a, b].map(|end| mesh.insert(vertices[end]));
            mesh.join(a, b);
        }
        let side = |(number, ends): (usize, [Vec2; 2])| {
            let [from, to] = ends.map(|end| mesh.triangles.locate_vertex(on_mesh(end.as_dvec2())).map(|end| end.fix()));
            mesh.triangles.get_edge_from_neighbors(from?, to?)?;
            Some((number, [from?, to?]))
        };
        let sides: HashMap<usize, Ends> = seams.into_iter().filter_map(side).collect();
        let joined = sides.iter().filter_map(|(number, side)| Some((*side, (*number, *sides.get(&(number ^ 1))?))));
        mesh.seams = Arc::new(joined.collect());
        mesh.add(&corners);
        mesh
    }

    /// The number of the seam that a side is.
    pub fn seam(&self, side: Side) -> Option<usize> {
        self.seam_and_way_back(side).map(|(number, _)| number)
    }

    fn seam_and_way_back(&self, side: Side) -> Option<(usize, Ends)> {
        let edge = self.triangles.directed_edge(side.0);
        if self.seams.is_empty() || !edge.is_constraint_edge() {
            return None;
        }
        self.seams.get(&edge.vertices().map(|end| end.fix())).copied()
    }

    pub fn point_count(&self) -> usize {
        self.triangles.num_vertices()
    }

    /// The sides between two walls that are narrower than `widest`, and no seams.
    pub fn narrow_gaps(&self, widest: f32) -> impl Iterator<Item = [Vec2; 2]> {
        let open = self.triangles.undirected_edges().filter(|edge| !edge.is_constraint_edge());
        let ends = open.filter_map(|edge| self.ends(Side(edge.as_directed().fix())));
        ends.map(|ends| ends.map(|(at, _)| at)).filter(move |[left, right]| left.distance(*right) < widest)
    }

    /// Takes posts out again. The points that they gave to walls stay.
    pub fn remove(&mut self, posts: &[Post]) {
        for post in posts {
            let vertex = self.triangles.locate_vertex(on_mesh(post.at.as_dvec2()));
            let is_own = |vertex: &VertexHandle<_, _, _, _>| {
                let Vertex { solid, .. } = *vertex.data();
                solid == post.solid && vertex.out_edges().all(|edge| !edge.is_constraint_edge())
            };
            if let Some(vertex) = vertex.filter(is_own).map(|vertex| vertex.fix()) {
                self.triangles.remove(vertex);
            }
        }
    }

    /// No post may stand on a seam.
    pub fn add(&mut self, posts: &[Post]) {
        let mut handles = Vec::with_capacity(posts.len());
        for post in posts {
            handles.push(self.insert(Vertex { position: on_mesh(post.at.as_dvec2()), solid: post.solid }));
        }
        let mut feet = Vec::new();
        for (post, handle) in posts.iter().zip(handles) {
            for edge in self.triangles.vertex(handle).out_edges().filter(|edge| !edge.face().is_outer()) {
                find_feet(post, edge.next(), 0.0, &mut feet);
            }
        }
        feet.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        feet.chunk_by(|a, b| a.0 == b.0).for_each(|wall| self.split(wall[0].0, wall.iter().map(|foot| foot.1)));
    }

    fn insert(&mut self, vertex: Vertex) -> FixedVertexHandle {
        self.triangles.insert(vertex).expect("points on the floor are finite")
    }

    fn join(&mut self, a: FixedVertexHandle, b: FixedVertexHandle) {
        if a != b && self.triangles.try_add_constraint(a, b).is_empty() {
            self.triangles.add_constraint_and_split(a, b, |position| Vertex { position, solid: Solid::Wall });
        }
    }

    /// A point that is merely inserted lies a hair off the wall, and leaves a way between the two.
    fn split(&mut self, [first, last]: [FixedVertexHandle; 2], distances: impl Iterator<Item = f64>) {
        let Some(wall) = self.triangles.get_edge_from_neighbors(first, last) else { return };
        if [wall, wall.rev()].iter().any(|edge| self.seam(Side(edge.fix())).is_some()) {
            return;
        }
        let [from, to] = wall.positions().map(vector);
        let wall = wall.as_undirected().fix();
        self.triangles.remove_constraint_edge(wall);
        let mut previous = first;
        let mut reached = 0.0;
        for along in distances {
            if along > reached + LEVEL {
                let foot = self.insert(Vertex { position: on_mesh(from.move_towards(to, along)), solid: Solid::Wall });
                self.join(previous, foot);
                previous = foot;
                reached = along;
            }
        }
        self.join(previous, last);
    }

    /// The three sides of the triangle that holds a point.
    pub fn sides_around(&self, point: Vec2) -> Option<[Side; 3]> {
        let edge = match self.triangles.locate(on_mesh(point.as_dvec2())) {
            PositionInTriangulation::OnFace(triangle) => self.triangles.face(triangle).adjacent_edge(),
            PositionInTriangulation::OnEdge(edge) => self.triangles.directed_edge(edge),
            PositionInTriangulation::OnVertex(vertex) => self.triangles.vertex(vertex).out_edge()?,
            _ => return None,
        };
        let edge = if edge.face().is_outer() { edge.rev() } else { edge };
        Some([edge, edge.next(), edge.prev()].map(|edge| Side(edge.fix())))
    }

    /// Of the triangle that a side leads out of, anticlockwise.
    pub fn corners(&self, side: Side) -> [Vec2; 3] {
        let edge = self.triangles.directed_edge(side.0);
        [edge, edge.next(), edge.prev()].map(|edge| vector(edge.from().position()).as_vec2())
    }

    /// One of a few fixed points in the triangle that holds a point: the nearest. A small triangle has only one.
    pub fn landmark(&self, point: Vec2) -> Option<Vec2> {
        let mut corners = self.corners(self.sides_around(point)?[0]);
        corners.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        if sides(&corners).all(|(from, to)| from.distance(to) < SMALL_TRIANGLE) {
            return Some(corners.iter().sum::<Vec2>() / 3.0);
        }
        let shares = (1..=4_u8).flat_map(|a| (1..=5 - a).map(move |b| [a, b, 6 - a - b].map(f32::from)));
        let marks = shares.map(|[a, b, c]| (corners[0] * a + corners[1] * b + corners[2] * c) / 6.0);
        marks.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
    }

    /// The same side, from the triangle beyond it.
    pub fn reversed(&self, side: Side) -> Side {
        let way_back = self.seam_and_way_back(side);
        let edge = way_back.and_then(|(_, [from, to])| self.triangles.get_edge_from_neighbors(from, to));
        Side(edge.map_or(side.0.rev(), |edge| edge.fix()))
    }

    /// The other two sides of the triangle beyond.
    pub fn beyond(&self, side: Side) -> [Side; 2] {
        let entry = self.triangles.directed_edge(self.reversed(side).0);
        [entry.next(), entry.prev()].map(|edge| Side(edge.fix()))
    }

    /// Left and right, for someone who crosses it. A wall has none.
    pub fn ends(&self, side: Side) -> Option<[(Vec2, Solid); 2]> {
        let edge = self.triangles.directed_edge(side.0);
        let is_open = !edge.is_constraint_edge() && !edge.rev().face().is_outer() || self.seam(side).is_some();
        is_open.then(|| [edge.to(), edge.from()].map(|end| (vector(end.position()).as_vec2(), end.data().solid)))
    }

    /// Whether a straight line crosses no wall, and only gaps that a body of this width fits, up to any seam.
    pub fn is_clear(&self, from: Vec2, to: Vec2, width: f32) -> bool {
        let met = LineIntersectionIterator::new(&self.triangles, on_mesh(from.as_dvec2()), on_mesh(to.as_dvec2()));
        let is_seam = |edge: Edge| [edge, edge.rev()].iter().any(|edge| self.seam(Side(edge.fix())).is_some());
        met.take_while(|met| !met.as_edge_intersection().is_some_and(is_seam)).all(|met| match met {
            Intersection::EdgeIntersection(edge) => {
                self.ends(Side(edge.fix())).is_some_and(|ends| lets_through(ends, width))
            }
            _ => false,
        })
    }
}

/// Whether a body fits between two points of the mesh, to within the rounding of a plan.
pub fn lets_through([(left, left_solid), (right, right_solid)]: [(Vec2, Solid); 2], width: f32) -> bool {
    let has_post = left_solid == Solid::DoorPost || right_solid == Solid::DoorPost;
    left.distance(right) > if has_post { width.min(USUAL_WIDTH) } else { width } - 0.002
}

/// Looks from a post through `edge` for walls that it faces squarely, and notes how far along each it stands.
fn find_feet(post: &Post, edge: Edge, passed: f64, feet: &mut Vec<([FixedVertexHandle; 2], f64)>) {
    let [from, to] = edge.positions().map(|end| vector(end) - post.at.as_dvec2());
    let (direction, length) = (to - from).normalize_and_length();
    let along = -from.dot(direction);
    let distance = from.perp_dot(direction);
    if !(0.0..length).contains(&along) || distance <= passed || distance > f64::from(WIDEST_GAP) {
        return;
    }
    if edge.is_constraint_edge() {
        let is_outward = (from + direction * along).dot(post.outward.as_dvec2()) >= 0.0;
        if is_outward && (LEVEL..length - LEVEL).contains(&along) {
            let a = edge.from().fix();
            let b = edge.to().fix();
            feet.push(if a < b { ([a, b], along) } else { ([b, a], length - along) });
        }
    } else if !edge.rev().face().is_outer() {
        [edge.rev().next(), edge.rev().prev()].into_iter().for_each(|next| find_feet(post, next, distance, feet));
    }
}
