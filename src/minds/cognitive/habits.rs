//! Habits, learned from recordings: how real people's coefficients shift with the crowd around them.

use std::sync::LazyLock;

use super::ramp::Ramp;
use super::situation::Situation;
use crate::policy::Role;
use crate::scene::Profile;
use crate::scene::coefficients::{COEFFICIENTS, Coefficient};

/// Each is 0 for someone alone, who thus walks exactly by the sliders.
pub const CONTEXT: [&str; 9] =
    ["company", "crowded", "packed", "slowed", "opposed", "walled in", "turning", "traffic", "assertive"];
pub const SHIFTED: [&str; 7] =
    ["hurry", "time_gap", "comfort_distance", "anticipation", "queue_gap", "lane_width", "follow"];
pub const HABITS: Role = Role::new("habits", CONTEXT.len(), SHIFTED.len());

pub type Context = [f32; CONTEXT.len()];

/// By crowding.
const COMPANY: Ramp = Ramp { none: 0.0, full: 0.4 };
const AMONG_OTHERS: Ramp = Ramp { none: 0.3, full: 1.5 };
const CROWDED: Ramp = Ramp { none: 0.8, full: 3.0 };
const PACKED: Ramp = Ramp { none: 3.0, full: 5.5 };
const OPPOSED: Ramp = Ramp { none: 0.0, full: 0.8 };
/// By its speed along the way.
const SLOWED: Ramp = Ramp { none: 1.1, full: 0.2 };
/// By the metres between the walls, and to a moving obstacle.
const WALLED_IN: Ramp = Ramp { none: 2.5, full: 0.8 };
const NEAR_TRAFFIC: Ramp = Ramp { none: 7.0, full: 1.0 };
/// By radians.
const TURNING: Ramp = Ramp { none: 0.08, full: 0.4 };
/// Of the log-odds. A larger shift would leave a slider no effect.
const LARGEST_SHIFT: f32 = 8.0;

/// `turn` is how far the route has bent over about the last metre, in radians.
pub fn context(situation: &Situation, turn: f32, assertiveness: f32) -> Context {
    let company = COMPANY.at(situation.crowding);
    let traffic =
        situation.present_hazards().map(|hazard| NEAR_TRAFFIC.at(hazard.gap()) * hazard.velocity.length().min(1.0));
    [
        company,
        CROWDED.at(situation.crowding),
        PACKED.at(situation.crowding),
        company * SLOWED.at(situation.velocity.x),
        OPPOSED.at(situation.opposed),
        company * WALLED_IN.at(situation.free_width()),
        AMONG_OTHERS.at(situation.crowding) * TURNING.at(turn),
        traffic.fold(0.0, f32::max),
        company * (2.0 * assertiveness - 1.0),
    ]
    // Recordings are of people who walk, and say nothing about a way through those who stand.
    .map(|value| value * (1.0 - situation.standing))
}

/// The coefficients that the network's outputs stand for.
pub static SHIFTED_COEFFICIENTS: LazyLock<[&Coefficient; SHIFTED.len()]> = LazyLock::new(|| {
    SHIFTED.map(|name| COEFFICIENTS.iter().find(|known| known.name == name).expect("habits shift coefficients"))
});

/// A shift is in the log-odds of a slider's place, so the slider keeps its range, and still acts all along it.
pub fn adapt(mut profile: Profile, coefficients: &[&Coefficient], shifts: &[f32]) -> Profile {
    for (coefficient, shift) in coefficients.iter().zip(shifts).filter(|(_, shift)| **shift != 0.0) {
        let share = coefficient.share(&profile);
        let raised = share * shift.clamp(-LARGEST_SHIFT, LARGEST_SHIFT).exp();
        coefficient.set_share(&mut profile, raised / (raised + 1.0 - share));
    }
    profile
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_habit_leaves_a_slider_its_ends_and_its_order() {
        let shifted_from = |time_gap: f32| {
            adapt(Profile { time_gap, ..Profile::TYPICAL }, &*SHIFTED_COEFFICIENTS, &[0.0, 3.0_f32.ln()]).time_gap
        };
        for (set, expected) in [(0.4, 0.4), (1.1, 1.45), (1.8, 1.8)] {
            assert!((shifted_from(set) - expected).abs() < 1e-5, "{set}");
        }
        assert_eq!(context(&Situation::of(Profile::TYPICAL, 1.0), 1.0, 0.9), [0.0; CONTEXT.len()]);
    }
}
