//! Who is still to come, letting them in, and seeing out those who have arrived.

use std::collections::VecDeque;
use std::sync::Arc;

use bevy::prelude::*;
use rayon::prelude::*;

use super::entrant::{Entrant, entrant};
use super::flows::{FlowSource, by_share};
use super::oddities::Conduct;
use super::populations::Populations;
use super::spots::TakenSpots;
use super::tally::Tally;
use crate::error::{Result, fail};
use crate::random::fork;
use crate::scene::{Person, Population, Scene};
use crate::sim::bodies::{Body, Crowd, History, Progress, RandomStream, Temperament, Walker, Wish, core_radius};
use crate::sim::clock::{Clock, STEP, steps_in};
use crate::sim::passages::Passing;
use crate::sim::place::{CORE_RADIUS, Site, Terrain};

/// There is room to enter if no one's centre is this near, in metres.
const ROOM: f32 = 0.27;
/// So many of a flow look for room at each step, and the rest wait behind them.
const AT_THE_FRONT: usize = 100;
/// Those who come to an endless flow's backlog of this length are counted, and go away.
const LONGEST_BACKLOG: usize = 10_000;

#[derive(Resource)]
pub struct Arrivals {
    seed: u64,
    /// In order of time.
    listed: VecDeque<Entrant>,
    sources: Vec<FlowSource>,
    /// Due, but with no room yet.
    waiting: Vec<Entrant>,
    /// By source: how many of its people are among those, and who is behind them.
    backlogs: Vec<(usize, VecDeque<Entrant>)>,
    turned_away: usize,
    next_id: u64,
    next_group: u32,
}

impl Arrivals {
    /// Fails if anyone could not start, or could not reach their goal.
    pub fn new(scene: &Scene, terrain: &Terrain, seed: u64) -> Result<Self> {
        let checked: Vec<Result<Entrant>> = scene
            .people
            .par_iter()
            .with_min_len(64)
            .map(|person| enlist(person, &scene.populations, terrain, seed))
            .collect();
        let mut listed = checked.into_iter().collect::<Result<Vec<Entrant>>>()?;
        listed.sort_by(|a, b| a.person.time.total_cmp(&b.person.time));
        let sources: Vec<FlowSource> = scene
            .flows
            .iter()
            .zip(0..)
            .map(|(flow, index)| FlowSource::new(flow.clone(), fork(seed, "flow", index)))
            .collect();
        let site = Site(Arc::clone(&scene.fixtures));
        for source in &sources {
            if source.has_nowhere_to_go(&site) {
                fail!("{}: these people have nowhere to go; give `to`, or add an exit", source.flow.place);
            }
            if let Some((place, build)) = source.unreachable(terrain, &site, &scene.populations) {
                fail!(
                    "{}: no route leads from `from` to {place}; both must hold some floor, no one-way door or stair may face the other way, and {}",
                    source.flow.place,
                    build.needs()
                );
            }
        }
        Ok(Self {
            seed,
            listed: listed.into(),
            backlogs: sources.iter().map(|_| default()).collect(),
            turned_away: 0,
            sources,
            waiting: Vec::new(),
            next_id: scene.people.iter().map(|person| person.id).max().unwrap_or(0) + 1,
            next_group: scene.people.iter().filter_map(|person| person.group).max().map_or(0, |last| last + 1),
        })
    }

    /// The id that the next to be drawn or added will have.
    pub fn next_id(&self) -> u64 {
        self.next_id
    }

    /// Keeps the ids up to this one for others.
    pub fn pass_over(&mut self, id: u64) {
        self.next_id = self.next_id.max(id + 1);
    }

    /// Lets someone in as soon as there is room, under the next id.
    pub fn add(&mut self, person: Person, populations: &[Population], terrain: &Terrain) -> Result<()> {
        self.waiting.push(enlist(&Person { id: self.next_id, ..person }, populations, terrain, self.seed)?);
        self.next_id += 1;
        Ok(())
    }

    pub fn is_endless(&self) -> bool {
        self.sources.iter().any(FlowSource::is_endless)
    }

    /// Whether anyone is due later.
    pub fn has_more_to_come(&self) -> bool {
        !self.listed.is_empty() || self.sources.iter().any(|source| !source.is_spent())
    }

    /// Those who are due, but have found no room.
    pub fn waiting(&self) -> impl Iterator<Item = &Person> {
        self.waiting.iter().chain(self.backlogs.iter().flat_map(|(_, behind)| behind)).map(|entrant| &entrant.person)
    }

    /// How many were due, and are not in.
    pub fn not_entered(&self) -> usize {
        self.waiting.len() + self.backlogs.iter().map(|(_, behind)| behind.len()).sum::<usize>() + self.turned_away
    }

    /// How many are due later, not counting endless flows.
    pub fn later(&self) -> usize {
        self.listed.len()
            + self
                .sources
                .iter()
                .filter(|source| !source.is_endless())
                .filter_map(|source| source.flow.count)
                .sum::<usize>()
    }

    fn call_due(&mut self, terrain: &Terrain, site: &Site, populations: &Populations, seconds: f64) {
        let now = seconds + f64::from(STEP) / 2.0;
        let due = self.listed.partition_point(|entrant| f64::from(entrant.person.time) <= now);
        self.waiting.extend(self.listed.drain(..due));
        self.listed.shrink_to(2 * self.listed.len());
        let mut taken = TakenSpots::default();
        for (index, (source, (at_front, behind))) in self.sources.iter_mut().zip(&mut self.backlogs).enumerate() {
            while !source.is_spent() && source.next_seconds <= now {
                let party = source.next_party(terrain, site, &populations.list, &mut taken);
                if source.is_endless() && behind.len() >= LONGEST_BACKLOG {
                    self.turned_away += party.len();
                    continue;
                }
                let group = (party.len() > 1).then_some(self.next_group);
                self.next_group = self.next_group.wrapping_add(1);
                for mut entrant in party {
                    entrant.person.id = self.next_id;
                    entrant.person.group = group;
                    entrant.source = Some(index);
                    self.next_id += 1;
                    behind.push_back(entrant);
                }
            }
            let most = if source.is_endless() { AT_THE_FRONT.saturating_sub(*at_front) } else { usize::MAX };
            *at_front += most.min(behind.len());
            self.waiting.extend(behind.drain(..most.min(behind.len())));
            behind.shrink_to(2 * behind.len());
        }
    }
}

/// Draws a listed person's population, if it has none. Companions are of one.
fn enlist(person: &Person, populations: &[Population], terrain: &Terrain, seed: u64) -> Result<Entrant> {
    let mut lot =
        person.group.map_or_else(|| fork(seed, "population", person.id), |group| fork(seed, "party", group.into()));
    let index =
        person.population.unwrap_or_else(|| by_share(populations.iter().map(|population| population.share), &mut lot));
    let mut entrant = entrant(person, terrain, populations[index].build())?;
    entrant.person.population = Some(index);
    if let Some(speeds) = &person.speeds {
        entrant.person.speed = speeds.draw_speed(&mut fork(seed, "speed", person.id));
    }
    Ok(entrant)
}

pub fn dismiss(mut commands: Commands, walkers: Query<(Entity, &Walker)>) {
    for (entity, _) in walkers.iter().filter(|(_, walker)| walker.arrived) {
        commands.entity(entity).despawn();
    }
}

pub fn admit(
    mut commands: Commands,
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    populations: Res<Populations>,
    site: Res<Site>,

    mut arrivals: ResMut<Arrivals>,
    mut tally: ResMut<Tally>,
    bodies: Query<&Body>,
) {
    arrivals.call_due(&terrain, &site, &populations, clock.seconds());
    let seed = arrivals.seed;
    let mut taken = TakenSpots::default();
    let finds_room = |entrant: &mut Entrant| {
        let spot = entrant.person.start;
        let radius = core_radius(entrant.route.width);
        let room = |other: f32| ROOM + (radius - CORE_RADIUS) + (other - CORE_RADIUS);
        let mut is_free = !taken.any_within(spot, room(radius))
            && crowd.solids_near(spot, radius).all(|(_, obstacle)| obstacle.gap_to(spot).0 >= radius);
        // The grid is a step old, and the entrant appears a step from now.
        crowd.each_within(spot, 0.73 + room(crowd.widest_radius.max(CORE_RADIUS)), |_, member| {
            is_free &= !bodies
                .get(member.entity)
                .is_ok_and(|body| (body.position + body.velocity * STEP).distance(spot) < room(member.radius));
        });
        if is_free {
            taken.insert(spot);
        }
        is_free || entrant.person.needs_no_room
    };
    let Arrivals { waiting, backlogs, .. } = &mut *arrivals;
    let entering: Vec<Entrant> = waiting.extract_if(.., finds_room).collect();
    waiting.shrink_to(2 * waiting.len());
    entering.iter().filter_map(|entrant| entrant.source).for_each(|source| backlogs[source].0 -= 1);
    tally.entered += entering.len();
    if !entering.is_empty() {
        // One command for all, as the queue would keep a whole walker's worth of room for each.
        commands.queue(move |world: &mut World| entering.into_iter().for_each(|entrant| spawn(world, entrant, seed)));
    }
}

/// Walkers think in alternate steps, by their ids. This gives each half tables of its own, so that a step reads memory
/// without gaps, which is a tenth quicker.
#[derive(Component)]
struct EvenId;

fn spawn(world: &mut World, Entrant { mut person, mut route, itinerary, source }: Entrant, seed: u64) {
    let terrain = world.resource::<Terrain>();
    let step = world.resource::<Clock>().step;
    if terrain.is_rebuilt || terrain.is_in_shut_door(person.start) {
        person.start = terrain.onto_floor(person.start);
        route.is_stale = true;
    }
    route.found_step = step;
    let populations = world.resource::<Populations>();
    let population = person.population.unwrap_or_default();
    let heading = (person.velocity + route.direction * 0.45).normalize_or(Vec2::X);
    let body = Body::new(terrain, person.start, person.velocity, heading);
    let walker = Walker {
        id: person.id,
        group: person.group,
        population,
        source: source.and_then(|source| source.try_into().ok()),
        goal: person.goal,
        preferred_speed: person.speed,
        level_speed: person.speed,
        is_carried: false,
        sight: f32::INFINITY,
        due_seconds: person.time,
        entered_step: step,
        sets_off_step: step + steps_in(person.reaction),
        waiting: None,
        rest: default(),
        radius: core_radius(route.width),
        is_hit: false,
        arrived: false,
    };
    let mind = Arc::clone(&populations.minds[population]);
    let profile = populations.list[population].profile;
    let inner = (
        Temperament(profile),
        RandomStream(fork(seed, "walker", person.id)),
        Wish(body.velocity),
        Progress::default(),
        Passing::default(),
        Conduct::default(),
    );
    let all = (walker, body, *route, History::steady(body.position, body.velocity), inner);
    let mut spawned = if person.id.is_multiple_of(2) { world.spawn((all, EvenId)) } else { world.spawn(all) };
    if let Some(itinerary) = itinerary {
        spawned.insert(itinerary);
    }
    mind.equip(&mut spawned);
}
