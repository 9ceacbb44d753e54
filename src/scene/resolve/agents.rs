//! Populations, people, flows and obstacles.

use super::obstacles::obstacle;
use super::resolver::{Resolver, each, local, time};
use crate::error::{At, Result, fail, index_of, within};
use crate::scene::agents::Via;
use crate::scene::agents::{Area, Flow, Journey, Person, Population, USUAL_WIDTH};
use crate::scene::coefficients::Profile;
use crate::scene::distribution::Distribution;
use crate::scene::file::format::SceneFile;
use crate::scene::file::format::{FlowEntry, JourneyEntry, PersonEntry, PersonKind, PopulationEntry};
use crate::scene::file::shape::Shape;
use crate::scene::floors::plan::Plan;
use crate::scene::limits::{FASTEST_SPEED, MAX_SECONDS, MAX_WALKERS, SLOWEST_SPEED};
use crate::scene::resolved::Scene;

fn share(share: Option<f32>) -> Result<f32> {
    within("share", share.unwrap_or(1.0), 0.0, 1e6)
}

fn group_sizes(shares: Option<&[f32]>) -> Result<Option<Vec<f32>>> {
    let Some(shares) = shares else { return Ok(None) };
    if shares.len() > 6 || shares.iter().all(|share| *share == 0.0) {
        fail!("group_sizes takes one to six shares, not all 0");
    }
    each("group_sizes", shares, |size| share(Some(*size))).map(Some)
}

fn check_timing(entry: &FlowEntry) -> Result<()> {
    if usize::from(entry.per_second.is_some()) + entry.gap.iter().chain(&entry.arrival).count() > 1 {
        fail!("give only one of `per_second`, `gap` and `arrival`");
    }
    if entry.count.is_none() && entry.arrival.is_some() {
        fail!("`arrival` needs the `count` of those who come");
    }
    if entry.count.is_none() && entry.per_second.is_none() && entry.gap.is_none() {
        fail!("give `count`, `per_second` or both");
    }
    entry.gap.iter().try_for_each(|gap| within("the usual gap", gap.usual_seconds(), 0.001, MAX_SECONDS).map(drop))
}

impl Resolver<'_> {
    pub(super) fn agents(&self, scene: &mut Scene) -> Result<()> {
        let file = &self.source.file;
        let lines = &self.source.lines;
        let plan = &scene.plan;
        self.check_names("populations", file.populations.iter().map(|population| &population.name))?;
        if !file.populations.is_empty() {
            scene.populations =
                self.each("populations", &file.populations, |entry, number| self.population(entry, number))?;
            if scene.populations.iter().all(|population| population.share == 0.0) {
                fail!("{}: at least one share must be above 0", lines.field("populations"));
            }
        }
        if file.people_file.is_some() && !file.people.is_empty() {
            fail!("{}: give this or `people`, not both", lines.field("people_file"));
        }
        scene.people = self.each("people", &file.people, |entry, number| self.person(entry, number, plan))?;
        scene.flows = self.each("flows", &file.flows, |entry, number| self.flow(entry, number, plan))?;
        scene.obstacles = self.each("obstacles", &file.obstacles, |entry, _| obstacle(entry, plan))?;
        within("the number of people", scene.headcount(), 0, MAX_WALKERS).at(lines.field("flows"))?;
        for (flow, number) in scene.flows.iter().zip(1..).filter(|_| scene.seconds.is_none()) {
            if let Some(cause) = flow.every.map(|_| "`every`").or(flow.count.is_none().then_some("no `count`")) {
                fail!("{}: with {cause} it never ends, so the scene needs `seconds`", lines.entry("flows", number));
            }
        }
        Ok(())
    }

    fn population(&self, entry: &PopulationEntry, number: usize) -> Result<Population> {
        let profile = entry.profile.as_ref().map(|name| Profile::open_beside(&self.source.folder, name)).transpose()?;
        if entry.stair_speed.is_some() && entry.kind != PersonKind::Wheelchair {
            fail!("`stair_speed` is for people of `kind: Wheelchair`, who are helped down stairs");
        }
        Ok(Population {
            stair_speed: entry.stair_speed.map(|speed| within("stair_speed", speed, 0.05, 2.0)).transpose()?,
            name: entry.name.clone(),
            kind: entry.kind,
            place: self.place("populations", number),
            share: share(entry.share)?,
            mind: entry.mind.clone(),
            profile: profile.unwrap_or_default(),
            is_profile_chosen: profile.is_some(),
            width: within("width", entry.width.or(entry.kind.width()).unwrap_or(USUAL_WIDTH), USUAL_WIDTH, 2.0)?,
            speed: entry
                .speed
                .or(entry.kind.speeds().map(Into::into))
                .map(Distribution::checked_as_speed)
                .transpose()?,
            group_sizes: group_sizes(entry.group_sizes.as_deref())?,
        })
    }

    fn population_index(&self, name: Option<&str>) -> Result<Option<usize>> {
        let names = self.source.file.populations.iter().map(|population| &population.name);
        name.map(|name| index_of("population", name, names)).transpose()
    }

    fn person(&self, entry: &PersonEntry, number: usize, plan: &Plan) -> Result<Person> {
        let level = entry.level.as_deref();
        let to_level = entry.to_level.as_deref();
        let usual =
            Person::new(number as u64, local(plan, level, entry.from)?, local(plan, to_level.or(level), entry.to)?);
        let population = self.population_index(entry.population.as_deref())?;
        let of_kind =
            population.and_then(|index| self.source.file.populations[index].kind.speeds()).map(|(mean, _)| mean);
        Ok(Person {
            time: time("time", entry.time)?,
            speed: within("speed", entry.speed.or(of_kind).unwrap_or(usual.speed), SLOWEST_SPEED, FASTEST_SPEED)?,
            reaction: time("reaction", entry.reaction)?,
            group: entry.group.map(|group| within("group", group, 0, 1_000_000)).transpose()?,
            population,
            place: self.place("people", number),
            ..usual
        })
    }

    fn area(&self, shape: &Shape, plan: &Plan) -> Result<Area> {
        match shape {
            Shape::Anywhere => Area::new(
                &(0..plan.stack.levels.len().max(1))
                    .flat_map(|level| plan.regions_on(level))
                    .cloned()
                    .collect::<Vec<_>>(),
            ),
            _ => Area::new(&self.regions(shape, plan)?),
        }
    }

    fn via(&self, name: &str) -> Result<Via> {
        let SceneFile { stops, lifts, .. } = &self.source.file;
        let names = stops.iter().map(|stop| &stop.name).chain(lifts.iter().map(|lift| &lift.name));
        let index = index_of("stop", name, names)?;
        Ok(match stops.get(index) {
            None => Via::Lift(index - stops.len()),
            Some(stop) if stop.lift.is_none() => Via::Stop(index),
            Some(_) => Via::Lift(lifts.len() + stops[..index].iter().filter(|stop| stop.lift.is_some()).count()),
        })
    }

    fn journey(&self, entry: &JourneyEntry) -> Result<Journey> {
        let exits = self.source.file.exits.iter().chain(&self.source.file.refuges).map(|exit| &exit.name);
        Ok(Journey {
            share: share(entry.share)?,
            via: entry.via.iter().map(|name| self.via(name)).collect::<Result<_>>()?,
            exit: entry.exit.as_ref().map(|name| index_of("exit", name, exits)).transpose()?,
        })
    }

    fn flow(&self, entry: &FlowEntry, number: usize, plan: &Plan) -> Result<Flow> {
        check_timing(entry)?;
        if entry.every.is_some() && entry.count.is_none() {
            fail!("`every` needs the `count` that comes each time");
        }
        let shortest = entry.count.zip(entry.per_second).map_or(1.0, |(count, rate)| (count as f32 / rate).max(1.0));
        let mut flow = Flow {
            name: entry.name.clone(),
            gap: entry.gap.map(|gap| gap.checked_as_seconds("gap")).transpose()?,
            arrival: entry.arrival.map(|arrival| arrival.checked_as_seconds("arrival")).transpose()?,
            every: entry.every.map(|every| within("every", every, shortest, MAX_SECONDS)).transpose()?,
            count: entry.count.map(|count| within("count", count, 1, MAX_WALKERS)).transpose()?,
            per_second: entry.per_second.map(|rate| within("per_second", rate, 0.001, 1000.0)).transpose()?,
            time: time("time", entry.time)?,
            reaction: entry.reaction.checked_as_seconds("reaction")?,
            speed: entry.speed.map(Distribution::checked_as_speed).transpose()?,
            group_sizes: group_sizes(entry.group_sizes.as_deref())?,
            population: self.population_index(entry.population.as_deref())?,
            place: self.place("flows", number),
            ..Flow::new(
                self.area(&entry.from, plan).at("from")?,
                each("to", &entry.to, |shape| self.area(shape, plan))?,
            )
        };
        if !entry.journeys.is_empty() {
            flow.journeys = each("journeys", &entry.journeys, |journey| self.journey(journey))?;
        }
        if flow.journeys.iter().all(|journey| journey.share == 0.0) {
            fail!("journeys: at least one share must be above 0");
        }
        Ok(flow)
    }
}
