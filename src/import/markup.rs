//! Exits, start areas, waypoints and journeys, as layers drawn for a simulator give them.

use bevy::math::DVec2;
use geo::Area;

use super::curves::{chained, is_closed};
use super::layers::ReadLayer;
use super::roles::LayerRole;
use super::walls::THICKNESS;
use crate::error::{Result, fail};
use crate::geometry::areas::{Polyline, holds, polygon};
use crate::scene::file::format::{DoorEntry, FlowEntry, JourneyEntry, StopEntry, ZoneEntry};
use crate::scene::file::shape::{Point, Shape};
use crate::scene::file::source::Source;

/// In a start area that states no number.
const PEOPLE_PER_SQUARE_METRE: f64 = 0.5;

/// The layers lie about the origin, and the scene where the file has it.
pub struct Markup<'a> {
    pub layers: &'a [ReadLayer<'a>],
    pub origin: DVec2,
}

/// From a text such as `Number = 1,000`.
fn stated_number(text: &str) -> Result<Option<usize>> {
    let text = text.to_lowercase();
    let Some(rest) = text.split("number").skip(1).find_map(|rest| rest.trim_start().strip_prefix(['=', ':'])) else {
        return Ok(None);
    };
    let written = rest
        .trim_start()
        .split(|letter: char| !letter.is_ascii_digit() && !",.' \u{a0}".contains(letter))
        .next()
        .unwrap_or_default();
    let groups: Vec<&str> =
        written.split(|letter: char| !letter.is_ascii_digit()).filter(|group| !group.is_empty()).collect();
    match (&groups[..], groups.concat().parse()) {
        ([_, thousands @ ..], Ok(number)) if thousands.iter().all(|group| group.len() == 3) => Ok(Some(number)),
        _ => fail!("the text `{text:.40}` gives no whole number of people"),
    }
}

impl Markup<'_> {
    pub fn lines(&self, role: LayerRole) -> Vec<Polyline> {
        self.layers.iter().filter(|layer| layer.role == role).flat_map(ReadLayer::outlines).collect()
    }

    pub fn points(&self, line: &[DVec2]) -> Vec<Point> {
        line.iter().map(|point| (*point + self.origin).into()).collect()
    }

    pub fn outline(&self, ring: &[DVec2]) -> Shape {
        Shape::Polygon(self.points(&ring[..ring.len() - 1]))
    }

    fn zone(&self, line: &[DVec2], thickness: f64) -> Shape {
        if is_closed(line) { self.outline(line) } else { Shape::Line(self.points(line), thickness) }
    }

    /// Of `lines`, only what encloses something.
    pub fn rings(&self, lines: Vec<Polyline>, role: LayerRole, notes: &mut Vec<String>) -> Vec<Polyline> {
        let (rings, open): (Vec<Polyline>, Vec<Polyline>) =
            chained(lines).into_iter().partition(|curve| is_closed(curve) && polygon(curve).unsigned_area() > 1e-3);
        if let Some(DVec2 { x, y }) = open.iter().flatten().next().map(|first| *first + self.origin) {
            let role = role.name();
            let count = open.len();
            notes.push(format!("{role}: left out {count} line(s) that enclose nothing, the first at ({x:.2}, {y:.2})"));
        }
        rings
    }

    fn headcount(&self, ring: &[DVec2]) -> Result<usize> {
        let area = polygon(ring);
        let layers = self.layers.iter().filter(|layer| matches!(layer.role, LayerRole::Numbers | LayerRole::Starts));
        let mut texts = layers.flat_map(|layer| &layer.texts).filter(|(at, _)| holds(&area, *at));
        let stated = texts.find_map(|(_, text)| stated_number(text).transpose()).transpose()?;
        Ok(stated.unwrap_or(((area.unsigned_area() * PEOPLE_PER_SQUARE_METRE).round() as usize).max(1)))
    }

    pub fn add_to(&self, Source { file, notes, .. }: &mut Source) -> Result<()> {
        for (line, number) in self.lines(LayerRole::Doors).iter().zip(1..) {
            file.doors.push(DoorEntry {
                name: format!("door {number}"),
                at: self.zone(line, THICKNESS),
                ..DoorEntry::default()
            });
        }
        let exits = chained(self.lines(LayerRole::Exits));
        let [waypoints, starts] =
            [LayerRole::Waypoints, LayerRole::Starts].map(|role| self.rings(self.lines(role), role, notes));
        let exit_name = |index: usize| format!("exit {}", index + 1);
        let stop_name = |index: usize| format!("waypoint {}", index + 1);
        file.exits.extend(
            exits
                .iter()
                .enumerate()
                .map(|(index, line)| ZoneEntry { name: exit_name(index), at: self.zone(line, 0.5) }),
        );
        for (index, ring) in waypoints.iter().enumerate() {
            file.stops.push(StopEntry { name: stop_name(index), at: self.outline(ring), ..StopEntry::default() });
        }
        file.flows = starts
            .iter()
            .map(|ring| Ok(FlowEntry::new(self.outline(ring), self.headcount(ring)?)))
            .collect::<Result<_>>()?;
        let holder = |rings: &[Polyline], point: &DVec2| rings.iter().position(|ring| holds(&polygon(ring), *point));
        let mut astray = 0;
        for line in self.lines(LayerRole::Journeys) {
            let (Some(start), Some(exit)) = (holder(&starts, &line[0]), holder(&exits, &line[line.len() - 1])) else {
                astray += 1;
                continue;
            };
            let via = line.iter().filter_map(|point| holder(&waypoints, point)).map(stop_name).collect();
            file.flows[start].journeys.push(JourneyEntry { share: None, via, exit: Some(exit_name(exit)) });
        }
        file.flows.retain(|flow| flow.count != Some(0));
        if file.exits.is_empty() && !starts.is_empty() {
            file.flows.iter_mut().for_each(|flow| flow.to = vec![Shape::Anywhere]);
            notes.push("there is no exit, so people walk to random places".into());
        }
        if astray > 0 {
            notes.push(format!("left out {astray} journey line(s) that do not run from a start area to an exit"));
        }
        Ok(())
    }
}
