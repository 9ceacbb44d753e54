//! The door in: the one place that changes a running simulation.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::bodies::{Body, ObstacleBody, Progress, Slot, Temperament, Walker};
use super::clock::Clock;
use super::journeys::{Arrivals, Populations, Tally};
use super::motion::{Demand, Mover, user};
use super::passages::Passing;
use super::passages::turns::Necks;
use super::place::Terrain;
use super::routes::{Route, Standing};
use crate::error::{Error, Result, fail, index_of, within};
use crate::policy::{Network, Policies, PooledNetwork, Role};
use crate::random::fork;
use crate::scene::Plan;
use crate::scene::file::shape::Point;
use crate::scene::intervention::{Control, Intervention, ObstacleId, Scope};
use crate::scene::{FASTEST_SPEED, Motion, Obstacle, Overhead, Person, Profile, SLOWEST_SPEED};

/// Above every id that an obstacle has had.
#[derive(Resource)]
pub struct NextObstacleId(pub ObstacleId);

impl Intervention {
    pub fn weights(role: Role, network: &Network) -> Self {
        Self::SetWeights { policy: role.name.into(), network: network.clone().into() }
    }

    /// One that fails has changed nothing.
    pub(super) fn apply(&self, world: &mut World, schedule: &mut Schedule) -> Result<()> {
        match *self {
            Self::AddObstacle { id, at, kind, heading, ref level, unseen } => {
                if obstacle(world, id).is_ok() {
                    fail!("there is an obstacle {} already", id.0);
                }
                let still = Obstacle::new(kind.checked()?, local(world, level, at)?, Motion::Still);
                let heading = heading.map(direction).transpose()?;
                let mover = Mover::new(id, &Obstacle { heading, ..still }, fork(0, "added", id.0));
                let mut added = world.spawn((mover.arrival(), mover));
                if unseen {
                    added.remove::<Slot>();
                }
                let next = &mut world.resource_mut::<NextObstacleId>().0;
                *next = ObstacleId(id.0.wrapping_add(1)).max(*next);
            }
            Self::ReshapeObstacle { id, kind } => obstacle(world, id)?.2.kind = kind.checked()?,
            Self::SteerObstacle { id, to } => {
                obstacle(world, id)?.1.demand = Some(Demand::Slide(beside(world, id, to)?))
            }
            Self::DriveObstacle { id, control } => {
                obstacle(world, id)?.1.demand = Some(demand(control, |point| beside(world, id, point))?)
            }
            Self::PlaceObstacle { id, at } => {
                let at = beside(world, id, at)?;
                let (_, _, mut body) = obstacle(world, id)?;
                body.position = at;
                body.previous = at;
            }
            Self::ReleaseObstacle { id } => {
                let (_, mut mover, _) = obstacle(world, id)?;
                mover.demand = mover.demand.filter(|_| matches!(mover.motion, Motion::Still));
            }
            Self::RemoveObstacle { id } => {
                let (entity, ..) = obstacle(world, id)?;
                world.despawn(entity);
            }
            Self::PlaceUser { at, heading, ref level } => {
                user::place(world, local(world, level, at)?, direction(heading)?)
            }
            Self::WalkUser(control) => user::walk(world, demand(control, |point| seen_from_above(world, point))?)?,
            Self::RemoveUser => user::remove(world),
            Self::AddWalker { from, to, speed, ref level, ref to_level } => {
                let to_level = if to_level.is_some() { to_level } else { level };
                add_walker(world, local(world, level, from)?, local(world, to_level, to)?, speed)?
            }
            Self::SetDoor { ref name, closed } => {
                let passages = &mut world.resource_mut::<Terrain>().into_inner().passages;
                let names = passages.iter().take_while(|passage| passage.can_be_closed()).map(|passage| &passage.name);
                let index = index_of("door", name, names)?;
                passages[index].is_to_be_shut = closed;
            }
            Self::SetProfile { scope, profile } => retune(world, scope, |own| *own = profile),
            Self::SetCoefficient { scope, ref name, value } => {
                Profile::default().set(name, value)?;
                retune(world, scope, |own| own.set(name, value).expect("the value was checked"));
            }
            Self::SetPrediction { scope, prediction } => retune(world, scope, |own| own.prediction = prediction),
            Self::Rethink => {
                world.resource_mut::<Clock>().held = true;
                schedule.run(world);
                world.resource_mut::<Clock>().held = false;
            }
            Self::SetWalls { ref plan } => rebuild(world, plan),
            Self::SetWeights { ref policy, ref network } => {
                world.resource_mut::<Policies>().replace(policy, &Network::try_from(network.clone())?)?
            }
            Self::SetImitation { ref policy, ref networks } => {
                let network = match networks.clone() {
                    Some([member, whole]) => {
                        Some(PooledNetwork { member: member.try_into()?, whole: whole.try_into()? })
                    }
                    None => None,
                };
                world.resource_mut::<Policies>().set_imitation(policy, network);
            }
        }
        Ok(())
    }
}

fn rebuild(world: &mut World, plan: &Plan) {
    let terrain = world.resource::<Terrain>().rebuilt_on(plan.clone());
    for (mut body, way) in
        world.query::<(&mut Body, Option<(&mut Route, &mut Progress, &mut Passing)>)>().iter_mut(world)
    {
        // Whoever a wall has come down on steps out on the nearer side.
        *body = Body {
            heights: body.heights,
            ..Body::new(&terrain, terrain.onto_floor(body.position), body.velocity, body.heading)
        };
        let Some((mut route, mut progress, mut passing)) = way else { continue };
        if !route.is_paused {
            route.block();
            route.resume();
        }
        *progress = default();
        passing.turn = default();
        passing.hold = None;
        passing.is_called = false;
    }
    world.insert_resource(terrain);
    world.insert_resource(Standing::default());
    world.insert_resource(Necks::default());
}

fn seen_from_above(world: &World, (x, y): Point) -> Result<Overhead> {
    let plan = &world.resource::<Terrain>().plan;
    let near = |name: &str, value: f64, middle: f64| within(name, value, middle - 1e5, middle + 1e5);
    Ok(plan.overhead(DVec2::new(near("x", x, plan.origin.x)?, near("y", y, plan.origin.y)?)))
}

fn local(world: &World, level: &Option<String>, point: Point) -> Result<Vec2> {
    seen_from_above(world, point)?;
    world.resource::<Terrain>().plan.local_on(level.as_deref(), point.into())
}

/// On the floor that an obstacle is on.
fn beside(world: &mut World, id: ObstacleId, point: Point) -> Result<Vec2> {
    let here = obstacle(world, id)?.2.position;
    let plan = &world.resource::<Terrain>().plan;
    Ok(plan.stack.beside(plan.within_reach(seen_from_above(world, point)?), here))
}

fn direction(degrees: f32) -> Result<Vec2> {
    Ok(Vec2::from_angle(within("heading", degrees, -360.0, 360.0)?.to_radians()))
}

fn demand<Place>(control: Control, local: impl FnOnce(Point) -> Result<Place>) -> Result<Demand<Place>> {
    Ok(match control {
        Control::Toward(point) => Demand::Toward(local(point)?),
        Control::Keys { ahead, left } => {
            Demand::Keys { ahead: within("ahead", ahead, -1.0, 1.0)?, left: within("left", left, -1.0, 1.0)? }
        }
    })
}

fn obstacle(world: &mut World, id: ObstacleId) -> Result<(Entity, Mut<'_, Mover>, Mut<'_, ObstacleBody>)> {
    let mut obstacles = world.query::<(Entity, &mut Mover, &mut ObstacleBody)>();
    let found = obstacles.iter_mut(world).find(|(.., body)| body.id == id);
    found.ok_or_else(|| Error::new(format_args!("there is no obstacle {} in the scene now", id.0)))
}

fn add_walker(world: &mut World, from: Vec2, to: Vec2, speed: f32) -> Result<()> {
    let &Clock { step, .. } = world.resource();
    let person = Person {
        time: world.resource::<Clock>().seconds() as f32,
        speed: within("speed", speed, SLOWEST_SPEED, FASTEST_SPEED)?,
        place: "the added walker".into(),
        ..Person::new(0, from, to)
    };
    world.resource_scope(|world, mut arrivals: Mut<Arrivals>| {
        arrivals.add(person, &world.resource::<Populations>().list, world.resource())
    })?;
    // A scene that has long stood empty has not stalled.
    world.resource_mut::<Tally>().last_progress_step = step;
    Ok(())
}

fn retune(world: &mut World, scope: Scope, change: impl Fn(&mut Profile)) {
    let covers = |population: usize| [Scope::Everyone, Scope::Population(population)].contains(&scope);
    for (index, population) in world.resource_mut::<Populations>().list.iter_mut().enumerate() {
        if covers(index) {
            change(&mut population.profile);
            population.is_profile_chosen = true;
        }
    }
    for (walker, mut profile) in world.query::<(&Walker, &mut Temperament)>().iter_mut(world) {
        if covers(walker.population) || scope == Scope::Walker(walker.id) {
            change(&mut profile);
        }
    }
}
