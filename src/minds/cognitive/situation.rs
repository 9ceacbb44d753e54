//! A walker's surroundings in its own frame: x is the way it wants to go, and y is to the side on
//! which it likes to pass oncoming people. Speeds are in its own units, in which everyone prefers the same one, so
//! that one policy serves the slow and the fast. Observations and rewards are both read from this.

use bevy::math::{Vec2, Vec4};

use super::hazard::Hazard;
use super::perceive::{MOST_OBSTACLES, MOST_PEOPLE, Seen, SeenKind};
use crate::scene::Profile;
use crate::sim::journeys::Company;
use crate::sim::place::CORE_RADIUS;

/// The directions that a walker weighs: ahead, and 15°, 35°, 60° and 90° to each side.
pub const DIRECTIONS: [Vec2; 9] = [
    Vec2::new(0.0, -1.0),
    Vec2::new(0.5, -0.866),
    Vec2::new(0.8192, -0.5736),
    Vec2::new(0.9659, -0.2588),
    Vec2::new(1.0, 0.0),
    Vec2::new(0.9659, 0.2588),
    Vec2::new(0.8192, 0.5736),
    Vec2::new(0.5, 0.866),
    Vec2::new(0.0, 1.0),
];
/// The speed that everyone prefers, in their own units, and one unit of observed velocity or of action.
pub const SPEED_UNIT: f32 = 1.3;
pub const RAY_RANGE: f32 = 2.0;
/// People within this distance are minded in every mode.
pub const NEARBY: f32 = 2.2;
/// The most that another person's speed counts for, in the walker's own units.
pub const FASTEST_PERSON: f32 = 3.5;
/// Collisions further off than this many seconds are not felt.
const HORIZON: f32 = 4.0;
const COMPANION_COMFORT: f32 = 0.6;
/// People who wait like this much more room from strangers, in metres.
const STANDING_ROOM: f32 = 0.4;
/// People who face each other turn their shoulders, and need this much less of a lane.
const SHOULDER_TURN: f32 = 0.4;

/// The people whom a walker minds, part by part and along the plan's axes. Beyond the count, all is zero.
#[derive(Default)]
pub struct People {
    count: usize,
    offset: [[f32; MOST_PEOPLE]; 2],
    heading: [[f32; MOST_PEOPLE]; 2],
    expected: [[f32; MOST_PEOPLE]; 2],
    to_middle: [[f32; MOST_PEOPLE]; 2],
    bulk: [f32; MOST_PEOPLE],
    stranger: [f32; MOST_PEOPLE],
}

impl People {
    #[inline(always)]
    pub fn add(&mut self, seen: &Seen, heading: Vec2) {
        let index = self.count;
        for (rows, vector) in [
            (&mut self.offset, seen.offset),
            (&mut self.heading, heading),
            (&mut self.expected, seen.expected),
            (&mut self.to_middle, seen.to_middle),
        ] {
            (rows[0][index], rows[1][index]) = (vector.x, vector.y);
        }
        (self.bulk[index], self.stranger[index]) = (seen.bulk, f32::from(seen.kind == SeenKind::Stranger));
        self.count += 1;
    }
}

/// Four of the people minded, one in each lane of a vector register.
#[derive(Debug, Clone, Copy, Default)]
struct Four {
    x: Vec4,
    y: Vec4,
    distance: Vec4,
    vx: Vec4,
    vy: Vec4,
    /// From 0 to 1: how squarely the person faces against the walker's way.
    opposition: Vec4,
    /// One over the half-width of the lane in which the person counts as ahead.
    narrowness: Vec4,
    /// One over the time gap kept to this person.
    gap_rate: Vec4,
    /// The middle of the person, or of its group.
    middle_x: Vec4,
    middle_y: Vec4,
    /// One over the square of the distance at which to pass that middle.
    tightness: Vec4,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Precedence {
    /// From 0 to 1: how clearly others go first.
    pub yielding: f32,
    /// How much it is in their way, and the direction out of that.
    pub obstruction: f32,
    pub way_out: Vec2,
    pub leads: bool,
    pub is_contested: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Situation {
    pub profile: Profile,
    /// Metres a second for one of its own.
    pub tempo: f32,
    pub velocity: Vec2,
    /// Since the last decision.
    pub velocity_change: Vec2,
    pub guarded_steps: u8,
    pub touched_steps: u8,
    /// While it waits: the offset to its place.
    pub place: Option<Vec2>,
    pub precedence: Precedence,
    pub assertiveness: f32,
    /// The speed that it wants with a clear way ahead.
    pub pace: f32,
    /// From 0 to 1: it grows while the walker gets nowhere.
    pub impatience: f32,
    pub remaining: f32,
    pub wall_distance: f32,
    pub from_wall: Vec2,
    /// Free distance along each of [`DIRECTIONS`].
    pub rays: [f32; 9],
    pub company: Option<Company>,
    pub hazards: [Hazard; MOST_OBSTACLES],
    pub count: usize,
    pub crowding: f32,
    /// The part of that crowding which does not go its way.
    pub opposed: f32,
    /// The share of those nearby who wait.
    pub standing: f32,
    /// How far people intrude on personal space, and the direction in which that grows.
    pub intrusion: (f32, Vec2),
    /// How near cores are to touching.
    pub squeeze: f32,
    /// Oncoming people who are about to pass on the wrong side, and on the right one.
    pub oncoming: (f32, f32),
    people: [Four; MOST_PEOPLE / 4],
}

fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// From 0 to 1: how soon and how squarely things at `x`, `y` would be met at these closing velocities.
#[inline(always)]
fn imminence([x, y]: [Vec4; 2], [closing_x, closing_y]: [Vec4; 2], tightness: Vec4) -> Vec4 {
    let square = closing_x * closing_x + closing_y * closing_y;
    let approach = x * closing_x + y * closing_y;
    let seconds = approach / (square + 1e-4);
    let miss = x * x + y * y - approach * seconds;
    let soon = (1.0 - seconds * (1.0 / HORIZON)).max(Vec4::ZERO);
    let is_closing = (approach * 10.0).max(Vec4::ZERO).min(Vec4::ONE);
    (1.0 - miss * tightness).max(Vec4::ZERO) * soon * soon * square.min(Vec4::ONE) * is_closing
}

impl Situation {
    pub fn of(profile: Profile, tempo: f32) -> Self {
        Self { profile, tempo, ..Self::default() }
    }

    /// Vectors must be in this frame and in these units already. `is_narrow` says that the corridor ahead is.
    pub fn add_obstacle(&mut self, seen: &Seen, spine: [Vec2; 2], is_narrow: bool) {
        let Seen { offset, radius, expected: velocity, felt_danger: felt, .. } = *seen;
        // What is parked is a mere wall to someone who must squeeze past it, or arrive beside it.
        if velocity.length() < 0.1 && (is_narrow || self.remaining < 2.0 || self.impatience > 0.5) {
            let (toward, distance) = offset.normalize_and_length();
            if distance - radius < self.wall_distance {
                (self.wall_distance, self.from_wall) = (distance - radius, -toward);
            }
        } else if let Some(free) = self.hazards.iter_mut().find(|hazard| hazard.weight == 0.0) {
            *free = Hazard { offset, radius, spine, velocity, felt, weight: 0.5 + felt };
        }
        for (ray, direction) in self.rays.iter_mut().zip(DIRECTIONS) {
            let (along, chord) = (offset.dot(direction), radius.powi(2) - direction.perp_dot(offset).powi(2));
            if along > 0.0 && chord > 0.0 {
                *ray = ray.min(positive(along - chord.sqrt()));
            }
        }
    }

    /// Sets the people minded, nearest first, four at a time.
    pub fn add_people(&mut self, people: &People, [ahead, aside]: [Vec2; 2]) {
        let (profile, is_waiting, per_tempo) = (&self.profile, self.place.is_some(), self.tempo.recip());
        let share = |value: Vec4| value.max(Vec4::ZERO).min(Vec4::ONE);
        let positive = |value: Vec4| value.max(Vec4::ZERO);
        let [mut intrusion, mut push_x, mut push_y, mut squeeze, mut crowding, mut opposed, mut wrong, mut right] =
            [Vec4::ZERO; 8];
        self.count = people.count;
        for (index, four) in self.people.iter_mut().enumerate().take(people.count.div_ceil(4)) {
            let lanes = |row: &[f32; MOST_PEOPLE]| Vec4::from_slice(&row[4 * index..]);
            let local =
                |[x, y]: &[[f32; MOST_PEOPLE]; 2]| [ahead, aside].map(|axis| lanes(x) * axis.x + lanes(y) * axis.y);
            let is_there = Vec4::new(0.0, 1.0, 2.0, 3.0).cmplt(Vec4::splat((people.count - 4 * index) as f32));
            let only = |value: Vec4| Vec4::select(is_there, value, Vec4::ZERO);
            let ([x, y], [to_x, to_y], [heading, _]) =
                (local(&people.offset), local(&people.to_middle), local(&people.heading));
            let ([vx, vy], stranger) = (local(&people.expected).map(|part| part * per_tempo), lanes(&people.stranger));
            let slowing = (FASTEST_PERSON / (vx * vx + vy * vy + 1e-12).sqrt()).min(Vec4::ONE);
            let (vx, vy, distance) = (vx * slowing, vy * slowing, (x * x + y * y).sqrt().max(Vec4::splat(0.01)));
            let comforts = [
                COMPANION_COMFORT.min(profile.comfort_distance),
                profile.comfort_distance + STANDING_ROOM * f32::from(is_waiting),
            ];
            let comfort = comforts[0] + stranger * (comforts[1] - comforts[0]);
            let (opposition, passing) = (positive(-heading), 0.25 + 0.4 * comfort + lanes(&people.bulk));
            let sway = 1.0 + profile.sway * positive(vx * self.tempo).min(Vec4::splat(1.3));
            *four = Four {
                x,
                y,
                distance: only(distance),
                vx,
                vy,
                opposition,
                narrowness: (1.0 + opposition * SHOULDER_TURN)
                    / (sway * (profile.lane_width * (1.0 - 0.3 * self.impatience))),
                gap_rate: (2.0 - stranger) * (per_tempo / profile.time_gap),
                middle_x: x + to_x,
                middle_y: y + to_y,
                tightness: 1.0 / (passing * passing),
            };

            // What is behind matters less than what is ahead.
            let per_distance = 1.0 / distance;
            let frontness = only(if is_waiting { Vec4::splat(0.8) } else { 0.65 + 0.35 * x * per_distance });
            let (depth, touch) =
                (positive(1.0 - distance / comfort), positive(1.0 - (distance - 2.0 * CORE_RADIUS) * (1.0 / 0.08)));
            intrusion += frontness * depth * depth;
            push_x += x * per_distance * frontness * depth;
            push_y += y * per_distance * frontness * depth;
            squeeze += frontness * touch * touch;
            let presence = stranger * frontness * positive(1.0 - distance * (1.0 / NEARBY));
            crowding += presence;
            opposed += presence * share(0.5 - heading);
            // Someone who faces the other way is oncoming, even at a standstill.
            let coming = stranger * share((-vx).max(-0.7 * heading)) * share(2.0 * x) * positive(1.0 - distance * 0.2);
            let (in_line, wrongness) =
                (coming * positive(1.0 - four.middle_y.abs() * (1.0 / 1.5)), share(0.5 - four.middle_y * 1.5));
            wrong += in_line * wrongness;
            right += in_line * (1.0 - wrongness);
        }
        self.intrusion = (intrusion.element_sum(), Vec2::new(push_x.element_sum(), push_y.element_sum()));
        (self.squeeze, self.crowding, self.opposed) =
            (squeeze.element_sum(), crowding.element_sum(), opposed.element_sum());
        self.oncoming = (wrong.element_sum(), right.element_sum());
    }

    /// Sets the pace, once everyone has been added.
    pub fn finish(&mut self) {
        let lag = self.company.map_or(0.0, |company| company.centre.x.clamp(0.0, 2.0)) * self.profile.cohesion.min(1.0);
        let unhindered = if self.place.is_some() { 0.0 } else { SPEED_UNIT * (1.0 + 0.08 * lag) };
        let dawdle = if self.company.is_some() { self.profile.dawdle * (0.3 + self.crowding.min(1.5)) } else { 0.0 };
        let care = self.profile.crowd_care * positive(self.crowding - 1.0) + dawdle;
        self.pace = unhindered / (1.0 + care);
    }

    fn fours(&self) -> &[Four] {
        &self.people[..self.count.div_ceil(4)]
    }

    /// Offset, expected velocity and opposition of the `index`th nearest person.
    pub fn person(&self, index: usize) -> (Vec2, Vec2, f32) {
        let (people, index) = (&self.people[index / 4], index % 4);
        (
            Vec2::new(people.x[index], people.y[index]),
            Vec2::new(people.vx[index], people.vy[index]),
            people.opposition[index],
        )
    }

    /// The speed in a direction that keeps the time gap to whoever is ahead, up to the pace.
    #[inline(always)]
    pub fn fitting_speed(&self, direction: Vec2) -> f32 {
        let profile = &self.profile;
        let queue_gap = profile.queue_gap * (1.0 - 0.4 * self.impatience);

        let mut limits = Vec4::splat(self.pace);
        for people in self.fours() {
            let aside = (people.y * direction.x - people.x * direction.y) * people.narrowness;
            let (along, square) = (people.x * direction.x + people.y * direction.y, aside * aside);
            // Someone off to the side counts as further away, and someone behind as infinitely far.
            let in_line = (1.0 - square * square).max(Vec4::ZERO) * (1.5 * along).max(Vec4::ZERO).min(people.distance);
            let gap = (people.distance * people.distance + 1e-4) / (in_line + 1e-8);
            let lead = (people.vx * direction.x + people.vy * direction.y).max(Vec4::ZERO);
            limits = limits.min((gap - queue_gap) * (people.gap_rate + 1e-3) + profile.follow * lead);
        }
        let shuffle = 0.04 + 0.16 * self.impatience;
        lesser(limits.min_element().max(shuffle), self.pace)
    }

    /// For each person, how imminent a collision would be at this velocity.
    fn urgencies(&self, velocity: Vec2) -> impl Iterator<Item = Vec4> {
        self.fours().iter().map(move |people| {
            imminence(
                [people.middle_x, people.middle_y],
                [velocity.x - people.vx, velocity.y - people.vy],
                people.tightness,
            )
        })
    }

    #[inline(always)]
    pub fn urgency(&self, velocity: Vec2) -> f32 {
        self.urgencies(velocity).fold(Vec4::ZERO, |sum, four| sum + four).element_sum()
    }

    /// The index of the person with whom a collision is most imminent, and how imminent.
    pub fn most_urgent(&self) -> (usize, f32) {
        let all = self.urgencies(self.velocity).flat_map(|four| four.to_array()).enumerate();
        all.fold((0, 0.0), |most, next| if next.1 > most.1 { next } else { most })
    }

    /// The same for obstacles, which get more room the more dangerous they feel.
    #[inline]
    pub fn menace(&self, velocity: Vec2) -> f32 {
        let of = |hazard: &Hazard| {
            let tightness = (hazard.radius + CORE_RADIUS + 0.8 * hazard.berth()).powi(-2);
            let lanes = |vector: Vec2| [Vec4::splat(vector.x), Vec4::splat(vector.y)];
            hazard.weight * imminence(lanes(hazard.offset), lanes(velocity - hazard.velocity), Vec4::splat(tightness)).x
        };
        self.present_hazards().fold(0.0, |sum, hazard| sum + of(hazard))
    }

    pub fn present_hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.hazards.iter().take_while(|hazard| hazard.weight > 0.0)
    }

    /// Of being run into, at this velocity.
    #[inline]
    pub fn peril(&self, velocity: Vec2) -> f32 {
        self.present_hazards().map(|hazard| hazard.peril(velocity, self.profile.caution)).fold(0.0, f32::max)
    }

    /// From 0 to 1: how far a wall intrudes.
    pub fn wall_intrusion(&self) -> f32 {
        positive(1.0 - (self.wall_distance - CORE_RADIUS) / (self.profile.wall_distance - CORE_RADIUS))
    }
}
