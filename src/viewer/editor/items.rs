//! The things in a scene file that can be picked, moved and removed, each seen as a shape.

use bevy::math::DVec2;

use crate::scene::file::format::{Flight, ObstacleEntry, SceneFile, StairEntry};
use crate::scene::file::shape::{Point, Shape, tidy};

/// Each holds an index into its list in the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Floor(usize),
    Wall(usize),
    Prop(usize),
    Door(usize),
    Signal(usize),
    Source(usize),
    /// Of a flow, and of its `to`.
    Goal(usize, usize),
    Exit(usize),
    Stop(usize),
    /// Of a stop.
    Queue(usize),
    Obstacle(usize),
    /// Of an obstacle.
    Path(usize),
    Line(usize),
    Area(usize),
    Stair(usize),
    Lift(usize),
    Zone(usize),
    Refuge(usize),
}

/// Those of one level, each as a bare shape.
pub fn all(file: &SceneFile, level: usize) -> Vec<(Item, Shape)> {
    let mut found = Vec::new();
    let mut add =
        |item: fn(usize) -> Item, shapes: &mut dyn Iterator<Item = Shape>| found.extend((0..).map(item).zip(shapes));
    add(Item::Floor, &mut file.floor.iter().cloned());
    add(Item::Wall, &mut file.walls.iter().cloned());
    add(Item::Prop, &mut file.props.iter().map(|(_, shape)| shape.clone()));
    add(Item::Signal, &mut file.signals.iter().map(|signal| signal.at.clone()));
    add(Item::Area, &mut file.areas.iter().map(|area| area.at.clone()));
    add(Item::Zone, &mut file.zones.iter().map(|zone| zone.at.clone()));
    add(Item::Refuge, &mut file.refuges.iter().map(|refuge| refuge.at.clone()));
    add(Item::Source, &mut file.flows.iter().map(|flow| flow.from.clone()));
    add(Item::Exit, &mut file.exits.iter().map(|exit| exit.at.clone()));
    add(Item::Stop, &mut file.stops.iter().map(|stop| stop.at.clone()));
    add(Item::Door, &mut file.doors.iter().map(|door| door.at.clone()));
    add(
        Item::Line,
        &mut file.lines.iter().map(|line| Shape::Line(vec![line.from, line.to], 0.1).on(line.level.as_deref())),
    );
    add(
        Item::Obstacle,
        &mut file.obstacles.iter().map(|obstacle| obstacle_shape(obstacle).on(obstacle.level.as_deref())),
    );
    let name = file.levels.get(level).map(|level| level.name.as_str());
    add(
        Item::Stair,
        &mut file.stairs.iter().map(|stair| {
            Shape::Line(stair_points(stair), 0.1).on(Some(if name == Some(&stair.to) {
                &stair.to
            } else {
                &stair.from
            }))
        }),
    );
    add(Item::Lift, &mut file.lifts.iter().map(|lift| lift.at.split().1.clone().on(name)));
    for (flow, entry) in file.flows.iter().enumerate() {
        found.extend(entry.to.iter().enumerate().map(|(index, shape)| (Item::Goal(flow, index), shape.clone())));
    }
    let line = |points: Vec<Point>, level: Option<&str>| (points.len() > 1).then(|| Shape::Line(points, 0.1).on(level));
    let queues = file
        .stops
        .iter()
        .enumerate()
        .map(|(index, stop)| (Item::Queue(index), line(stop.queue.clone(), stop.at.split().0)));
    let paths = file
        .obstacles
        .iter()
        .enumerate()
        .map(|(index, entry)| (Item::Path(index), line(entry.way(), entry.level.as_deref())));
    found.extend(queues.chain(paths).filter_map(|(item, shape)| Some((item, shape?))));
    let own = found.iter().filter(|(_, shape)| shape.split().0.map_or(level == 0, |on| Some(on) == name));
    own.map(|(item, shape)| (*item, shape.split().1.clone())).filter(|(_, shape)| !handles(shape).is_empty()).collect()
}

/// The ends of its straight flights, if it has no others.
fn stair_points(stair: &StairEntry) -> Vec<Point> {
    let ends = stair
        .flights
        .iter()
        .map(|flight| if let Flight::Straight(from, to) = flight { Some([*from, *to]) } else { None });
    ends.collect::<Option<Vec<_>>>().unwrap_or_default().concat()
}

fn shifted(point: Point, by: DVec2) -> Point {
    tidy(DVec2::from(point) + by)
}

impl Item {
    pub fn reshape(self, file: &mut SceneFile, shape: Shape) {
        match (self, shape) {
            (Self::Floor(index), shape) => *file.floor[index].bare_mut() = shape,
            (Self::Wall(index), shape) => *file.walls[index].bare_mut() = shape,
            (Self::Prop(index), shape) => *file.props[index].1.bare_mut() = shape,
            (Self::Door(index), shape) => *file.doors[index].at.bare_mut() = shape,
            (Self::Signal(index), shape) => *file.signals[index].at.bare_mut() = shape,
            (Self::Source(index), shape) => *file.flows[index].from.bare_mut() = shape,
            (Self::Goal(flow, index), shape) => *file.flows[flow].to[index].bare_mut() = shape,
            (Self::Exit(index), shape) => *file.exits[index].at.bare_mut() = shape,
            (Self::Zone(index), shape) => *file.zones[index].at.bare_mut() = shape,
            (Self::Refuge(index), shape) => *file.refuges[index].at.bare_mut() = shape,
            (Self::Lift(index), shape) => *file.lifts[index].at.bare_mut() = shape,
            (Self::Area(index), shape) => *file.areas[index].at.bare_mut() = shape,
            (Self::Stop(index), shape) => {
                let stop = &mut file.stops[index];
                let by = DVec2::from(handles(&shape)[0]) - DVec2::from(handles(stop.at.split().1)[0]);
                if moved(stop.at.split().1, by) == shape {
                    let points = stop.queue.iter_mut().chain(&mut stop.seats).chain(&mut stop.face);
                    points.for_each(|point| *point = shifted(*point, by));
                }
                *stop.at.bare_mut() = shape;
            }
            (Self::Line(index), Shape::Line(ends, _)) => {
                file.lines[index].from = ends[0];
                file.lines[index].to = ends[1];
            }
            (Self::Obstacle(index), shape) => {
                let obstacle = &mut file.obstacles[index];
                let at = resize_obstacle(obstacle, &shape);
                let by = DVec2::from(at) - DVec2::from(obstacle.at);
                obstacle.points_mut().into_iter().for_each(|point| *point = shifted(*point, by));
            }
            (Self::Queue(index), Shape::Line(points, _)) => file.stops[index].queue = points,
            (Self::Path(index), Shape::Line(points, _)) => {
                file.obstacles[index].points_mut().into_iter().zip(points).for_each(|(point, to)| *point = to)
            }
            (Self::Stair(index), Shape::Line(points, _)) => {
                file.stairs[index].flights =
                    points.as_chunks().0.iter().map(|[from, to]| Flight::Straight(*from, *to)).collect()
            }
            (Self::Line(_) | Self::Queue(_) | Self::Path(_) | Self::Stair(_), _) => {
                unreachable!("moving a shape keeps its kind")
            }
        }
    }

    /// Journeys that named it then do without.
    pub fn removed_from(self, mut file: SceneFile) -> SceneFile {
        let journeys = file.flows.iter_mut().flat_map(|flow| &mut flow.journeys);
        match self {
            Self::Zone(index) => drop(file.zones.remove(index)),
            Self::Exit(index) | Self::Refuge(index) => {
                let list = if self == Self::Exit(index) { &mut file.exits } else { &mut file.refuges };
                let name = list.remove(index).name;
                journeys.for_each(|journey| drop(journey.exit.take_if(|exit| *exit == name)));
            }
            Self::Stop(index) => {
                let name = file.stops.remove(index).name;
                journeys.for_each(|journey| journey.via.retain(|stop| *stop != name));
            }
            Self::Lift(index) => {
                let name = file.lifts.remove(index).name;
                journeys.for_each(|journey| journey.via.retain(|lift| *lift != name));
            }
            Self::Queue(index) => file.stops[index].queue.clear(),
            Self::Path(index) => {
                let obstacle = &mut file.obstacles[index];
                obstacle.motion = None;
                obstacle.obeys_signals = false;
                obstacle.gives_way = false;
            }
            Self::Floor(index) => drop(file.floor.remove(index)),
            Self::Wall(index) => drop(file.walls.remove(index)),
            Self::Prop(index) => drop(file.props.remove(index)),
            Self::Door(index) => drop(file.doors.remove(index)),
            Self::Signal(index) => drop(file.signals.remove(index)),
            Self::Source(index) => drop(file.flows.remove(index)),
            Self::Goal(flow, index) => drop(file.flows[flow].to.remove(index)),
            Self::Obstacle(index) => drop(file.obstacles.remove(index)),
            Self::Line(index) => drop(file.lines.remove(index)),
            Self::Area(index) => drop(file.areas.remove(index)),
            Self::Stair(index) => drop(file.stairs.remove(index)),
        }
        file
    }
}

fn obstacle_axis(obstacle: &ObstacleEntry) -> DVec2 {
    DVec2::from_angle(f64::from(obstacle.heading.unwrap_or(0.0)).to_radians())
}

fn obstacle_shape(obstacle: &ObstacleEntry) -> Shape {
    let Some((length, width)) = obstacle.length.zip(obstacle.width) else {
        return Shape::Circle(obstacle.at, obstacle.radius.unwrap_or_default().into());
    };
    let corner =
        |(x, y): (f32, f32)| obstacle_axis(obstacle).rotate(DVec2::new((x * length).into(), (y * width).into()));
    Shape::Polygon(
        [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)].map(|at| shifted(obstacle.at, corner(at))).to_vec(),
    )
}

/// Gives its middle. Pulling one corner of a rectangle sizes it about that.
fn resize_obstacle(obstacle: &mut ObstacleEntry, shape: &Shape) -> Point {
    if let Shape::Circle(at, radius) = *shape {
        obstacle.radius = Some(radius as f32);
        return at;
    }
    let corners = handles(shape);
    let before = handles(&obstacle_shape(obstacle));
    let moved: Vec<Point> =
        corners.iter().zip(before).filter(|(now, then)| *now != then).map(|(now, _)| *now).collect();
    let [pulled] = moved[..] else { return tidy(DVec2::from(corners[0]).midpoint(corners[2].into())) };
    let axis = obstacle_axis(obstacle);
    let offset = DVec2::from(pulled) - DVec2::from(obstacle.at);
    let (length, width) = tidy(2.0 * DVec2::new(axis.dot(offset), axis.perp_dot(offset)).abs());
    obstacle.length = Some(length as f32);
    obstacle.width = Some(width as f32);
    obstacle.at
}

/// The points by which a shape can be pulled. A shape from another file has none.
pub fn handles(shape: &Shape) -> Vec<Point> {
    match shape {
        Shape::Rect(a, b) => vec![*a, (b.0, a.1), *b, (a.0, b.1)],
        Shape::Circle((x, y), radius) => vec![(x + radius, *y)],
        Shape::Polygon(points) | Shape::Line(points, _) => points.clone(),
        Shape::Wkt(_) | Shape::File(_) | Shape::On(..) | Shape::Anywhere => Vec::new(),
    }
}

/// The line that shows it, which ends where it began unless the shape is itself a line.
pub fn outline(shape: &Shape) -> Vec<DVec2> {
    let around = (0..24).map(|piece| DVec2::from_angle(f64::from(piece) * std::f64::consts::TAU / 24.0));
    let mut points: Vec<DVec2> = match shape {
        Shape::Circle(centre, radius) => around.map(|spoke| DVec2::from(*centre) + spoke * *radius).collect(),
        _ => handles(shape).into_iter().map(DVec2::from).collect(),
    };
    points.extend(points.first().copied().filter(|_| !matches!(shape, Shape::Line(..))));
    points
}

pub fn moved(shape: &Shape, by: DVec2) -> Shape {
    let all = |points: &[Point]| points.iter().map(|point| shifted(*point, by)).collect();
    match shape {
        Shape::Rect(a, b) => Shape::Rect(shifted(*a, by), shifted(*b, by)),
        Shape::Circle(centre, radius) => Shape::Circle(shifted(*centre, by), *radius),
        Shape::Polygon(points) => Shape::Polygon(all(points)),
        Shape::Line(points, thickness) => Shape::Line(all(points), *thickness),
        other => other.clone(),
    }
}

pub fn pulled(shape: &Shape, handle: usize, to: Point) -> Shape {
    let mut pulled = shape.clone();
    match &mut pulled {
        Shape::Rect(a, b) => {
            *if matches!(handle, 0 | 3) { &mut a.0 } else { &mut b.0 } = to.0;
            *if handle < 2 { &mut a.1 } else { &mut b.1 } = to.1;
        }
        Shape::Circle(centre, radius) => *radius = tidy(DVec2::X * DVec2::from(*centre).distance(to.into())).0,
        Shape::Polygon(points) | Shape::Line(points, _) => points[handle] = to,
        _ => {}
    }
    pulled
}

/// The smallest item under a point, or within `reach` of it. The floor is picked only by its edge.
pub fn pick(items: &[(Item, Shape)], point: DVec2, reach: f64) -> Option<&(Item, Shape)> {
    use geo::{Area, Contains, Distance, Euclidean, LineString, Polygon};
    let spot = geo::Point::new(point.x, point.y);
    let sizes = items.iter().rev().filter_map(|entry| {
        let edge: LineString = outline(&entry.1).iter().map(DVec2::to_array).collect();
        let inside = Some(Polygon::new(edge.clone(), Vec::new())).filter(|_| !matches!(entry, (_, Shape::Line(..))));
        let is_inside =
            !matches!(entry.0, Item::Floor(_)) && inside.as_ref().is_some_and(|inside| inside.contains(&spot));
        // A queue or a path starts inside its owner, which must stay within reach.
        let is_at_owner =
            matches!(entry.0, Item::Queue(_) | Item::Path(_)) && outline(&entry.1)[0].distance(point) < 0.5;
        (is_inside || !is_at_owner && Euclidean.distance(&spot, &edge) < reach)
            .then(|| (inside.map_or(0.0, |inside| inside.unsigned_area()), entry))
    });
    sizes.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, entry)| entry)
}
