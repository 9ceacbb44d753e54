//! Stops, with their queues, seats and circles.

use std::f32::consts::TAU;

use bevy::math::Vec2;

use super::lifts::timetable;
use super::resolver::{Resolver, each, local, time};
use crate::error::{At, Result, fail, within};
use crate::geometry::{nearest_on_segment, sides};
use crate::scene::file::format::StopEntry;
use crate::scene::fixtures::{Spot, Stop, Zone};
use crate::scene::floors::plan::Plan;
use crate::scene::limits::{FASTEST_SPEED, MAX_WALKERS, SLOWEST_SPEED};

/// A seat is at most this far from its stop's area, and its sitter's feet this far inside that, in metres.
const SEAT_REACH: f32 = 0.8;
const FOOT_ROOM: f32 = 0.2;
/// From one seat to the next, at least, in metres.
const SEAT_WIDTH: f32 = 0.35;
/// Of a circle of people, in metres: from one to the next, and the least radius.
const CIRCLE_SPACING: f32 = 0.85;
const SMALLEST_CIRCLE: f32 = 0.62;

impl Resolver<'_> {
    pub(super) fn stop(&self, entry: &StopEntry, plan: &Plan) -> Result<Stop> {
        let level = entry.at.split().0;
        let queue = each("queue", &entry.queue, |point| local(plan, level, *point))?;
        if queue.len() == 1 {
            fail!("a queue needs two points or more: its head, and the way that it runs");
        }
        if let Some(point) = queue.iter().find(|point| !plan.contains(**point)) {
            fail!("the queue's point {} is outside the walkable area", plan.describe(*point));
        }
        check_kind(entry)?;
        let zone = self.zone(&entry.name, &entry.at, plan)?;
        let face = entry.face.map(|point| local(plan, level, point)).transpose().at("face")?;
        let mut spots = each("seats", &entry.seats, |seat| spot_for(local(plan, level, *seat)?, &zone, plan))?;
        check_apart(&spots, plan).at("seats")?;
        let stated = entry.capacity.filter(|_| entry.every.is_none());
        let stated = stated.map(|people| within("capacity", people, 1, MAX_WALKERS)).transpose()?;
        let capacity = stated.or((!spots.is_empty() && entry.every.is_none()).then_some(spots.len()));
        if let Some((middle, people)) = face.filter(|point| spots.is_empty() && zone.contains(*point)).zip(capacity) {
            spots = circle(middle, people, plan)?;
        }
        Ok(Stop {
            timetable: timetable(entry)?,
            wait: entry.wait.checked_as_seconds("wait")?,
            until: time("until", entry.until)?,
            leaving_speed: entry
                .leaving_speed
                .map(|speed| within("leaving_speed", speed, SLOWEST_SPEED, FASTEST_SPEED))
                .transpose()?,
            zone,
            queue,
            capacity,
            spots,
            face,
        })
    }
}

/// A stop is a queue, has a timetable, or is a place to stay.
fn check_kind(entry: &StopEntry) -> Result<()> {
    let has_timetable = entry.every.is_some();
    if !has_timetable && entry.lift.is_some() {
        fail!("`lift` needs a timetable"; "give the seconds between departures as `every`");
    }
    if has_timetable && (!entry.queue.is_empty() || entry.wait != Default::default()) {
        fail!("people leave by the timetable, so it takes no `queue` or `wait`");
    }
    if !entry.queue.is_empty() && (entry.capacity.is_some() || !entry.seats.is_empty()) {
        fail!("a queue takes no `capacity` or `seats`");
    }
    let is_waypoint = !has_timetable && !entry.wait.takes_time() && entry.until == 0.0;
    if is_waypoint && (entry.capacity.is_some() || !entry.seats.is_empty()) {
        fail!("no one stays here, so `capacity` and `seats` do nothing"; "give a `wait`, or a timetable by `every`");
    }
    Ok(())
}

fn check_apart(spots: &[Spot], plan: &Plan) -> Result<()> {
    let seats: Vec<Vec2> = spots.iter().filter_map(|spot| spot.seat).collect();
    for (index, seat) in seats.iter().enumerate() {
        if seats[..index].iter().any(|other| other.distance(*seat) < SEAT_WIDTH) {
            fail!("the seat at {} is within {SEAT_WIDTH} m of another", plan.describe(*seat));
        }
    }
    Ok(())
}

/// Where someone stands to sit down on a seat.
fn spot_for(seat: Vec2, zone: &Zone, plan: &Plan) -> Result<Spot> {
    let stool = Spot { at: seat, seat: Some(seat) };
    if zone.contains(seat) && plan.contains(seat) {
        return Ok(stool);
    }
    let edges = zone.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
    let nearest = edges.map(|(a, b)| nearest_on_segment(seat, a, b));
    let edge = nearest.min_by(|a, b| a.distance(seat).total_cmp(&b.distance(seat))).unwrap_or(seat);
    let at = edge + (edge - seat).normalize_or_zero() * FOOT_ROOM;
    if edge.distance(seat) > SEAT_REACH || !plan.contains(at) {
        fail!(
            "no one can sit down at {}", plan.describe(seat);
            "let `at` be the floor in front of the seats, within {SEAT_REACH} m of each"
        );
    }
    Ok(if plan.contains(seat) { stool } else { Spot { at, seat: Some(seat) } })
}

/// The first to come stand opposite each other, and later ones fill the gaps.
fn circle(middle: Vec2, people: usize, plan: &Plan) -> Result<Vec<Spot>> {
    let radius = (people as f32 * CIRCLE_SPACING / TAU).max(SMALLEST_CIRCLE);
    let mut order: Vec<usize> = (0..people).collect();
    order.sort_by_key(|index| index.reverse_bits());
    let places = order.into_iter().map(|index| middle + radius * Vec2::from_angle(TAU * index as f32 / people as f32));
    let spots: Vec<Spot> = places.map(|at| Spot { at, seat: None }).collect();
    if let Some(spot) = spots.iter().find(|spot| !plan.contains(spot.at)) {
        fail!(
            "a circle of {people} round `face` leaves the walkable area at {}", plan.describe(spot.at);
            "lower `capacity`, or move `face` out of the stop's area for people to stand anywhere in it"
        );
    }
    Ok(spots)
}
