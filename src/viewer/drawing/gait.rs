//! How a figure carries itself from frame to frame: its stride, its turns and its rest. The shader does the posing.

use bevy::prelude::*;

use super::posture::{Posture, WIDEST_TURN};

/// Speeds in m/s, and the strides a second that people take at them.
const CADENCES: [(f32, f32); 5] = [(0.0, 0.42), (0.33, 0.52), (0.96, 0.78), (1.41, 0.98), (4.5, 1.8)];
/// A stride is told to the shader in steps of this many metres. Below so many codes it stands, ever more at ease.
const STRIDE_STEP: f32 = 0.034;
const EASE_CODES: f32 = 7.0;
const LONGEST_STRIDE: f32 = 56.0 * STRIDE_STEP;
const NECK: f32 = 1.35;
/// To look round, the shoulders turn by up to this.
const LOOKING_ROUND: f32 = 0.85;
/// Of someone who stands: how often a second they shift their weight there and back.
const SHIFTING: f32 = 0.09;
/// The shoulders' code that no turn has. The bits of the phase then tell how far it has sat down.
const SITTING_CODE: u32 = 31;

/// From one footfall to the next of the same foot, for someone of the model's size.
fn stride_at(speed: f32) -> f32 {
    let next = CADENCES.partition_point(|(known, _)| *known < speed).clamp(1, CADENCES.len() - 1);
    let (slow, few) = CADENCES[next - 1];
    let (fast, many) = CADENCES[next];
    (speed / few.lerp(many, (speed - slow) / (fast - slow))).min(LONGEST_STRIDE)
}

#[derive(Debug, Default)]
pub struct Gait {
    pub position: Vec2,
    /// The way that its feet point, which is the way that it moves or the opposite.
    pub facing: Vec2,
    /// In radians to the left: the shoulders from the feet, and the head from the shoulders.
    pub shoulders: f32,
    pub head: f32,
    /// From 0 to 1.
    pub ease: f32,
    /// From 0, on its feet, to 1.
    pub seated: f32,
    phase: f32,
    stride: f32,
    speed: f32,
    nudge: Vec2,
    /// Of the figure to the model.
    scale: f32,
    /// The cycle is then a turn of its wheels.
    rolls: bool,
}

impl Gait {
    pub fn new(scale: f32, phase: f32, rolls: bool) -> Self {
        Self { scale, phase, rolls, ..default() }
    }

    /// After infinite seconds it has settled into the posture.
    pub fn follow(&mut self, position: Vec2, posture: &Posture, seconds: f32) {
        let pull = |rate: f32| 1.0 - (-rate * seconds).exp();
        let turned = |from: Vec2, to: Vec2, share: f32| from.rotate_towards(to, share * from.angle_to(to).abs());
        self.nudge = self.nudge.lerp(if self.rolls && posture.sits { Vec2::ZERO } else { posture.nudge }, pull(3.0));
        let sits = posture.sits && !self.rolls;
        self.seated += (f32::from(sits) - self.seated) * pull(if sits { 2.5 } else { 7.0 });
        let moved = position + self.nudge - std::mem::replace(&mut self.position, position + self.nudge);
        let (way, speed) = posture.velocity.normalize_and_length();
        self.speed += (speed - self.speed) * pull(9.0);
        let wanted = if speed < 0.12 { posture.heading } else { way * (way.dot(posture.heading) + 0.25).signum() };
        self.facing = turned(self.facing.normalize_or(wanted), wanted, pull(9.0));

        let rests = posture.is_waiting && self.speed < 0.06 && !self.rolls;
        self.ease += (f32::from(rests) - self.ease) * pull(if rests { 1.2 } else { 12.0 });
        let steps = if self.speed < 0.03 || self.ease > 0.1 { 0.0 } else { stride_at(self.speed / self.scale.sqrt()) };
        self.stride = if self.rolls { LONGEST_STRIDE } else { (steps / STRIDE_STEP).round() * STRIDE_STEP };
        // The cycle goes by distance, which keeps a foot that is down where it is.
        let advance =
            if self.stride > 0.0 { moved.dot(self.facing) / (self.stride * self.scale) } else { SHIFTING * seconds };
        self.phase = (self.phase + if seconds.is_finite() { advance } else { 0.0 }).rem_euclid(1.0);

        let gaze = self
            .facing
            .angle_to(posture.gaze.map_or(posture.heading, |point| (point - position).normalize_or(self.facing)));
        let own = self.facing.angle_to(posture.heading) + posture.shoulders;
        let beyond = gaze - own - (gaze - own).clamp(-NECK, NECK);
        let shoulders = (own + beyond.clamp(-LOOKING_ROUND, LOOKING_ROUND)).clamp(-WIDEST_TURN, WIDEST_TURN);
        self.shoulders += (shoulders - self.shoulders) * pull(4.5);
        self.head += ((gaze - self.shoulders).clamp(-NECK, NECK) - self.head) * pull(6.0);
    }

    /// The low 23 bits of the mesh tag, as the shader reads them.
    pub fn bits(&self) -> u32 {
        let stride = EASE_CODES * (1.0 - self.ease * f32::from(self.stride == 0.0)) + self.stride / STRIDE_STEP;
        let [shoulders, head] =
            [self.shoulders / WIDEST_TURN, self.head / NECK].map(|share| (share * 15.0 + 15.0).round() as u32);
        if self.seated > 0.05 {
            return (self.seated * 127.0) as u32 | SITTING_CODE << 13 | head << 18;
        }
        ((self.phase * 128.0) as u32).min(127) | (stride.round() as u32) << 7 | shoulders << 13 | head << 18
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cycles and the last state of 10 s at this velocity, heading east.
    fn walk(velocity: Vec2, scale: f32) -> (f32, Gait) {
        let mut gait = Gait::new(scale, 0.0, false);
        let mut cycles = 0.0;
        let posture = Posture { velocity, heading: Vec2::X, ..default() };
        gait.follow(Vec2::ZERO, &posture, f32::INFINITY);
        for frame in 1..=300 {
            let before = gait.phase;
            gait.follow(velocity * frame as f32 / 30.0, &posture, 1.0 / 30.0);
            cycles += (gait.phase - before + 0.5).rem_euclid(1.0) - 0.5;
        }
        (cycles, gait)
    }

    #[test]
    fn strides_come_as_often_as_people_take_them_and_cover_the_ground() {
        for (speed, hertz) in [(1.41, 0.98), (0.96, 0.78), (0.33, 0.52)] {
            let (cycles, gait) = walk(Vec2::X * speed, 1.0);
            let told = ((gait.bits() >> 7 & 63) as f32 - EASE_CODES) * STRIDE_STEP;
            assert!((cycles / 10.0 - hertz).abs() < 0.02 && (cycles * told - 10.0 * speed).abs() < 0.01, "{cycles}");
        }
        assert!(walk(Vec2::X, 0.7).0 > 1.2 * walk(Vec2::X, 1.0).0, "a child takes more");
    }

    #[test]
    fn feet_point_along_a_step_aside_and_walk_backward_for_a_step_back() {
        let (_, aside) = walk(Vec2::Y * 0.4, 1.0);
        assert!(aside.facing.y > 0.99 && aside.shoulders < -1.2);
        let (cycles, back) = walk(Vec2::X * -0.4, 1.0);
        assert!(back.facing.x > 0.99 && cycles < -4.0);
    }
}
