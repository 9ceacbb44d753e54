//! A Vadere scenario, of release 1 to 3: its place and its people. Its model's settings have no counterpart.

mod settings;
mod unread_keys;
mod values;

use std::path::Path;

use bevy::math::DVec2;
use serde_json::Value;

use super::choices::Choices;
use crate::error::{At, Result, fail, within};
use crate::files;
use crate::geometry::Unit;
use crate::scene::distribution::Distribution;
use crate::scene::file::format::{FlowEntry, JourneyEntry, PersonEntry, StopEntry, ZoneEntry};
use crate::scene::file::shape::Shape;
use crate::scene::file::source::Source;
use crate::scene::limits::{MAX_SECONDS, MAX_WALKERS};
use settings::{is_counted, left_out};
use values::{any, list, mean_seconds, mean_size, middle, point, shapes, speeds, waits_of, zone};

const MOST_BYTES: usize = 64 << 20;
/// A source that sends crowds at more times than this becomes a stream.
const MOST_BURSTS: usize = 60;

struct Scenario<'a> {
    targets: &'a [Value],
    finish: f64,
    speed: Option<Distribution>,
    has_groups: bool,
    source: Source,
}

impl Scenario<'_> {
    fn note(&mut self, note: String) {
        if !self.source.notes.contains(&note) {
            self.source.notes.push(note);
        }
    }

    /// Targets become stops and exits as they are used. One that absorbs ends the journey.
    fn journey(&mut self, ids: &[Value]) -> Result<Option<JourneyEntry>> {
        let mut journey = JourneyEntry::default();
        for (index, id) in ids.iter().enumerate() {
            let Some(target) = self.targets.iter().find(|target| target["id"] == *id) else {
                fail!("there is no target {id}")
            };
            let name = format!("target {id}");
            let at = zone(target).at(format_args!("target {id}"))?;
            let file = &mut self.source.file;
            let absorbs = target["absorber"]["enabled"].as_bool().or(target["absorbing"].as_bool()).unwrap_or(true);
            let waits = target["waiter"]["enabled"] == true;
            let wait = if waits {
                waits_of(&target["waiter"]["distribution"])
            } else {
                any(target, &["/waitingTime"]).map(|time| Distribution::Pair(time as f32, time as f32))
            };
            let takes_time = wait.is_some_and(|wait| wait.takes_time());
            let is_last = absorbs || index + 1 == ids.len();
            if !is_last || takes_time {
                let stop = StopEntry {
                    name: name.clone(),
                    at: at.clone(),
                    wait: wait.unwrap_or_default(),
                    leaving_speed: any(target, &["/leavingSpeed", "/nextSpeed"])
                        .filter(|speed| *speed > 0.0)
                        .map(|speed| speed as f32),
                    ..StopEntry::default()
                };
                file.stops.extend((!file.stops.contains(&stop)).then_some(stop));
                journey.via.push(name.clone());
            }
            if is_last {
                let exit = ZoneEntry { name: name.clone(), at };
                file.exits.extend((!file.exits.contains(&exit)).then_some(exit));
            }
            let is_limited = any(target, &["/parallelEvents", "/parallelWaiters"]).is_some_and(|most| most > 0.0)
                || target["waiter"]["individualWaiting"] == false;
            for (is_so, what) in [
                (waits && wait.is_none(), "its wait is of a kind that is left out"),
                (takes_time && is_limited, "everyone waits on their own, however many are there"),
                (is_last && !absorbs, "people leave there, where in Vadere they would stay"),
            ] {
                is_so.then(|| self.note(format!("{name}: {what}")));
            }
            if is_last {
                return Ok(Some(JourneyEntry { exit: Some(name), ..journey }));
            }
        }
        Ok(None)
    }

    fn add_source(&mut self, source: &Value) -> Result<()> {
        let Some(journey) = self.journey(list(source, "targetIds"))? else {
            self.note(format!("source {}: left out, as it has no target", source["id"]));
            return Ok(());
        };
        let start = any(source, &["/spawner/constraintsTimeStart", "/startTime"]).unwrap_or(0.0);
        let end =
            any(source, &["/spawner/constraintsTimeEnd", "/endTime"]).unwrap_or(start).min(self.finish.max(start));
        let each = within(
            "the number of people",
            any(source, &["/spawner/eventElementCount", "/spawnNumber"]).unwrap_or(1.0),
            0.0,
            MAX_WALKERS as f64,
        )?;
        let most = any(source, &["/spawner/constraintsElementsMax", "/maxSpawnNumberTotal"])
            .filter(|most| *most >= 0.0)
            .unwrap_or(f64::MAX);
        let distribution = [&source["spawner"]["distribution"], &source["distributionParameters"]]
            .into_iter()
            .find(|it| !it.is_null());
        let interval = distribution.and_then(mean_seconds).filter(|mean| *mean > 0.0);
        if interval.is_none() && end > start {
            self.note(format!(
                "source {}: its distribution over time is of a kind that is left out, so it sends people once",
                source["id"]
            ));
        }
        let events = interval.map_or(1.0, |interval| ((end - start).max(0.0) / interval + 1e-9).floor() + 1.0);
        let interval = interval.unwrap_or(0.0);
        let sizes: Vec<f32> =
            list(source, "groupSizeDistribution").iter().filter_map(|share| Some(share.as_f64()? as f32)).collect();
        let group_sizes = (self.has_groups && sizes.len() > 1).then_some(sizes);
        // With groups, Vadere counts those and not their people.
        let party = group_sizes.as_deref().map_or(1.0, mean_size);
        let total = ((events * each).min(most) * party).round() as usize;
        let each = (each * party).round();
        let flow = FlowEntry {
            journeys: vec![journey],
            speed: speeds(&source["spawner"]["eventElement"]).or(self.speed),
            group_sizes,
            time: start as f32,
            ..FlowEntry::new(zone(source)?, total)
        };
        let each = (each as usize).max(1);
        if total > each && (each == 1 || total / each > MOST_BURSTS) {
            self.note(format!("source {}: its people come at its mean rate, at uneven intervals", source["id"]));
            self.source.file.flows.push(FlowEntry { per_second: Some((each as f64 / interval) as f32), ..flow });
            return Ok(());
        }
        for (event, sent) in (0..total).step_by(each).enumerate() {
            self.source.file.flows.push(FlowEntry {
                count: Some(each.min(total - sent)),
                time: (start + event as f64 * interval) as f32,
                ..flow.clone()
            });
        }
        Ok(())
    }

    fn add_person(&mut self, person: &Value) -> Result<()> {
        let speed = any(person, &["/freeFlowSpeed"]).map(|speed| Distribution::Pair(speed as f32, 0.0)).or(self.speed);
        let group = list(person, "groupIds").first().and_then(Value::as_u64).filter(|_| self.has_groups);
        match self.journey(list(person, "targetIds"))?.filter(|_| person["type"] != "CAR") {
            Some(journey) if group.is_some() && journey.via.is_empty() => {
                let exit = self.source.file.exits.iter().find(|exit| Some(&exit.name) == journey.exit.as_ref());
                let Some(to) = exit.and_then(|exit| middle(&exit.at)) else { fail!("its target has no middle") };
                self.source.file.people.push(PersonEntry {
                    from: point(&person["position"])?.into(),
                    to,
                    level: None,
                    to_level: None,
                    time: 0.0,
                    speed: any(person, &["/freeFlowSpeed"]).map(|speed| speed as f32),
                    reaction: 0.0,
                    group: group.and_then(|group| group.try_into().ok()),
                    population: None,
                });
            }
            Some(journey) => {
                group.inspect(|_| self.note("placed groups with several targets walk as single people".into()));
                let from = Shape::Circle(point(&person["position"])?.into(), 0.1);
                self.source.file.flows.push(FlowEntry { journeys: vec![journey], speed, ..FlowEntry::new(from, 1) });
            }
            None => self.note("left out the placed cars, and the placed people who have no target".into()),
        }
        Ok(())
    }
}

pub fn read(path: &Path, _: &Choices) -> Result<Source> {
    let text = files::read_text(path)?;
    within("the length of the file in bytes", text.len(), 0, MOST_BYTES)?;
    let whole: Value = serde_json::from_str(&text).at("not valid JSON")?;
    let Some((pointer, place)) = ["/scenario/topography", "/vadere/topography", "/topography"]
        .into_iter()
        .find_map(|pointer| Some((pointer, whole.pointer(pointer)?)))
    else {
        fail!("it has no `topography`, as a Vadere scenario does");
    };
    let finish = any(&whole, &["/scenario/attributesSimulation/finishTime"]);
    let mut scenario = Scenario {
        targets: list(place, "targets"),
        finish: finish.unwrap_or(MAX_SECONDS.into()),
        speed: speeds(&place["attributesPedestrian"]),
        has_groups: text.contains("CentroidGroupModel"),
        source: Source { is_imported: false, ..Source::of_floor(&[], "") },
    };
    let attributes = &place["attributes"];
    let file = &mut scenario.source.file;
    let Some(Shape::Rect(low, high)) = shapes(&attributes["bounds"]).at("bounds")?.pop() else {
        fail!("`bounds` is no rectangle")
    };
    let frame = any(attributes, &["/boundingBoxWidth"]).filter(|_| attributes["bounded"] != false).unwrap_or(0.0);
    file.floor.push(Shape::Rect((DVec2::from(low) + frame).into(), (DVec2::from(high) - frame).into()));
    file.unit = Some(Unit::M);
    file.seconds = finish.map(|finish| finish.min(MAX_SECONDS.into()) as f32);
    file.title = whole["name"].as_str().map(Into::into);
    file.about = whole["description"].as_str().unwrap_or_default().into();
    let each = |name: &'static str| {
        list(place, name)
            .iter()
            .zip(1..)
            .map(move |(element, number): (_, u32)| (element, format!("{name}, entry {number}")))
    };
    for (obstacle, place) in each("obstacles") {
        file.walls.extend(shapes(&obstacle["shape"]).at(place)?);
    }
    for (area, place) in each("measurementAreas") {
        let name =
            Some(format!("area {}", area["id"])).filter(|name| file.areas.iter().all(|other| other.name != *name));
        file.areas.push(ZoneEntry { at: zone(area).at(&place)?, name: name.unwrap_or(place) });
    }
    each("sources").try_for_each(|(source, place)| scenario.add_source(source).at(place))?;
    each("dynamicElements").try_for_each(|(person, place)| scenario.add_person(person).at(place))?;
    for target in scenario.targets {
        let name = format!("target {}", target["id"]);
        let file = &mut scenario.source.file;
        if file.exits.iter().all(|exit| exit.name != name) && file.stops.iter().all(|stop| stop.name != name) {
            file.exits.push(ZoneEntry { at: zone(target).at(&name)?, name });
        }
    }
    for (name, value) in place.as_object().into_iter().flatten().filter(|(name, _)| is_counted(name)) {
        match value.as_array().map_or(usize::from(!value.is_null()), Vec::len) {
            0 => {}
            count if name == "stairs" => scenario.note(format!("its {count} stairs are walked as level floor")),
            count => scenario.note(format!("left out {count} × {name}, which have no counterpart")),
        }
    }
    let keys = left_out(&whole, place, pointer);
    scenario.source.notes.extend((!keys.is_empty()).then(|| format!("left out these settings: {}", keys.join(", "))));
    scenario.source.account_mut().unit = ("m".into(), "as Vadere has it".into());
    Ok(scenario.source)
}
