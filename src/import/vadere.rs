//! A Vadere scenario, of release 1 to 3: its place and its people. Its model's settings have no counterpart.

use std::path::Path;

use bevy::math::DVec2;
use geo::{InteriorPoint, Polygon};
use serde_json::Value;

use super::building::shape;
use super::choices::Choices;
use super::unread_keys;
use crate::error::{At, Result, fail, within};
use crate::files;
use crate::geometry::Unit;
use crate::geometry::areas::enclosed;
use crate::scene::distribution::{Distribution, Kind, Law};
use crate::scene::file::format::{FlowEntry, JourneyEntry, PersonEntry, StopEntry, ZoneEntry};
use crate::scene::file::shape::Shape;
use crate::scene::file::source::Source;
use crate::scene::limits::{FASTEST_SPEED, MAX_SECONDS, MAX_WALKERS, SLOWEST_SPEED};

const MOST_BYTES: usize = 64 << 20;
/// A source that sends crowds at more times than this becomes a stream.
const MOST_BURSTS: usize = 60;
const READ: [&str; 7] =
    ["obstacles", "sources", "targets", "measurementAreas", "dynamicElements", "attributes", "attributesPedestrian"];
/// The settings that are carried over or remarked on, by where they stand. Releases name some of them differently.
const USED: [(&str, &str); 11] = [
    ("attributes", "bounds boundingBoxWidth bounded"),
    ("attributesPedestrian", SPEEDS),
    ("obstacles", "id shape visible"),
    ("measurementAreas", "id shape visible"),
    (
        "targets",
        "id shape visible absorbing absorber.enabled leavingSpeed nextSpeed waitingTime parallelEvents parallelWaiters",
    ),
    (
        "targets.waiter",
        "enabled individualWaiting distribution.type distribution.updateFrequency distribution.mean distribution.sd",
    ),
    (
        "sources",
        "id shape visible targetIds groupSizeDistribution startTime endTime spawnNumber maxSpawnNumberTotal distributionParameters",
    ),
    ("sources.spawner", "type constraintsTimeStart constraintsTimeEnd constraintsElementsMax eventElementCount"),
    ("sources.spawner.distribution", "type updateFrequency mean numberPedsPerSecond"),
    ("sources.spawner.eventElement", SPEEDS),
    ("dynamicElements", "type position targetIds freeFlowSpeed groupIds groupSizes"),
];
const SPEEDS: &str = "speedDistributionMean speedDistributionStandardDeviation minimumSpeed maximumSpeed";

fn number(value: &Value, name: &str) -> Result<f64> {
    let Some(number) = value[name].as_f64() else { fail!("`{name}` is missing, or is not a number") };
    within(name, number, -1e9, 1e9)
}

fn point(value: &Value) -> Result<DVec2> {
    Ok(DVec2::new(number(value, "x")?, number(value, "y")?))
}

fn list<'a>(value: &'a Value, name: &str) -> &'a [Value] {
    value[name].as_array().map_or(&[], Vec::as_slice)
}

/// The first of these fields, which releases name differently.
fn any(value: &Value, pointers: &[&str]) -> Option<f64> {
    pointers.iter().find_map(|pointer| value.pointer(pointer)?.as_f64())
}

/// None for a shape of no area, and several for one that crosses itself.
fn shapes(value: &Value) -> Result<Vec<Shape>> {
    Ok(match value["type"].as_str() {
        Some("POLYGON") => {
            let corners = list(value, "points").iter().map(point).collect::<Result<Vec<DVec2>>>()?;
            let origin = corners.first().copied().unwrap_or_default().round();
            enclosed(&[corners.iter().map(|corner| *corner - origin).collect()])
                .iter()
                .map(|part| shape(part, origin))
                .collect()
        }
        Some("CIRCLE") => {
            vec![Shape::Circle(point(&value["center"]).or_else(|_| point(value))?.into(), number(value, "radius")?)]
        }
        Some("RECTANGLE") | None => {
            let corner = point(value)?;
            let size = DVec2::new(number(value, "width")?, number(value, "height")?);
            (size.element_product() != 0.0)
                .then(|| Shape::Rect(corner.into(), (corner + size).into()))
                .into_iter()
                .collect()
        }
        Some(other) => fail!("a shape of the type `{other}` cannot be read"),
    })
}

fn zone(element: &Value) -> Result<Shape> {
    let Some(shape) = shapes(&element["shape"])?.into_iter().next() else { fail!("its shape has no area") };
    Ok(shape)
}

/// A point well inside a shape that `shapes` gave.
fn middle(shape: &Shape) -> Option<(f64, f64)> {
    match shape {
        Shape::Circle(centre, _) => Some(*centre),
        Shape::Rect(low, high) => Some(DVec2::from(*low).midpoint((*high).into()).into()),
        Shape::Polygon(corners) => Some(Polygon::new(corners.clone().into(), Vec::new()).interior_point()?.x_y()),
        _ => None,
    }
}

fn mean_seconds(distribution: &Value) -> Option<f64> {
    let rate = any(distribution, &["/numberPedsPerSecond"]).map(f64::recip);
    any(distribution, &["/updateFrequency", "/mean", "/0"]).or(rate)
}

fn waits_of(distribution: &Value) -> Option<Distribution> {
    let mean = mean_seconds(distribution)? as f32;
    let law = |kind: Kind, sd: Option<f32>| Distribution::Law(Law { kind, mean, sd, least: None, most: None });
    let is_random =
        distribution["type"].as_str().is_some_and(|kind| kind.contains("Exponential") || kind.contains("Poisson"));
    Some(match any(distribution, &["/sd"]) {
        Some(sd) if mean > 0.0 => law(Kind::Normal, Some(sd as f32)),
        None if mean > 0.0 && is_random => law(Kind::Exponential, None),
        _ => Distribution::Pair(mean, mean),
    })
}

fn mean_size(shares: &[f32]) -> f64 {
    let people: f32 = shares.iter().zip(1_u16..).map(|(share, size)| share * f32::from(size)).sum();
    f64::from(people / shares.iter().sum::<f32>()).max(1.0)
}

/// Vadere draws free speeds from a normal distribution that is cut off at its limits.
fn speeds(people: &Value) -> Option<Distribution> {
    let speed = |key: &str| any(people, &[key]).map(|speed| speed as f32);
    let limit = |key: &str| speed(key).map(|speed| speed.clamp(SLOWEST_SPEED, FASTEST_SPEED));
    Some(Distribution::Law(Law {
        kind: Kind::Normal,
        mean: speed("/speedDistributionMean")?,
        sd: Some(speed("/speedDistributionStandardDeviation")?),
        least: limit("/minimumSpeed"),
        most: limit("/maximumSpeed"),
    }))
}

/// Every key of the file that is not used, but for the lists of its topography, which are counted elsewhere.
fn left_out(whole: &Value, place: &Value, pointer: &str) -> Vec<String> {
    let keys = USED.iter().flat_map(|(owner, keys)| keys.split(' ').map(move |key| format!("{owner}.{key}")));
    let counted = place.as_object().into_iter().flatten().map(|(name, _)| name).filter(|name| is_counted(name));
    let in_place = unread_keys::besides(&keys.chain(counted.cloned()).collect::<Vec<_>>(), place);
    let topography = pointer[1..].replace('/', ".");
    let used =
        ["name", "description", "release", "commithash", "scenario.attributesSimulation.finishTime", &topography];
    let elsewhere = unread_keys::besides(&used.map(String::from), whole);
    in_place.into_iter().chain(elsewhere.iter().map(|key| key.trim_start_matches("scenario.").to_owned())).collect()
}

fn is_counted(name: &str) -> bool {
    !READ.contains(&name) && !name.starts_with("attributes")
}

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
