//! Every number that shapes a walker, with its range and its words.

use serde::{Deserialize, Serialize};

/// The stage of the mind that a coefficient belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Interaction,
    /// Of the network that learned from recordings.
    Imitation,
    Planner,
    Judgement,
    /// Of the `theory-of-mind` mind.
    Levels,
}

/// How a walker expects others to move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Prediction {
    /// Others stay where they are.
    Off,
    /// Others keep their velocity.
    Straight,
    /// Others follow a curve through their past, as far as they have proved predictable.
    #[default]
    Cognitive,
}

pub struct Coefficient {
    pub name: &'static str,
    pub section: Section,
    pub low: f32,
    pub high: f32,
    pub words: Words,
    pub get: fn(&Profile) -> f32,
    pub slot: fn(&mut Profile) -> &mut f32,
}

pub struct Words {
    pub label: &'static str,
    /// The thesis's symbol or the unit; may be empty.
    pub symbol: &'static str,
    pub help: &'static str,
}

impl Coefficient {
    /// Where the profile's value lies in the range, from 0 to 1.
    pub fn share(&self, profile: &Profile) -> f32 {
        ((self.get)(profile) - self.low) / (self.high - self.low)
    }

    /// Its symbol is otherwise one of the thesis's.
    pub fn has_unit(&self) -> bool {
        !self.words.symbol.starts_with(['κ', 'γ', 'p'])
    }

    pub fn in_words(&self, value: f32) -> String {
        let decimals = (2.4 - (self.high - self.low).log10()).clamp(0.0, 4.0) as usize;
        format!("{value:.decimals$} {}", if self.has_unit() { self.words.symbol } else { "" })
    }

    pub fn set_share(&self, profile: &mut Profile, share: f32) {
        *(self.slot)(profile) = (self.low + share * (self.high - self.low)).clamp(self.low, self.high);
    }
}

macro_rules! coefficients {
    ($($section:ident $name:ident = $typical:literal in $low:literal..$high:literal, $label:literal, $symbol:literal, $help:literal;)*) => {
        /// A walker's temperament: the reward coefficients that its policies take as inputs, and the
        /// settings of its other stages.
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub struct Profile {
            $(pub(crate) $name: f32,)*
            pub(crate) prediction: Prediction,
        }

        /// Serialises a profile inside the crate. Outside it, a profile is read only through its checks.
        #[derive(Serialize, Deserialize)]
        #[serde(remote = "Profile", default = "Profile::default", deny_unknown_fields)]
        pub struct ProfileFields {
            $($name: f32,)*
            prediction: Prediction,
        }

        impl Profile {
            /// The centre of what training draws, and where calibration starts.
            pub(crate) const TYPICAL: Self = Self { $($name: $typical,)* prediction: Prediction::Cognitive };

            /// [`Coefficient::share`] of each in a section, in the order in which its policy takes them.
            #[inline(always)]
            pub(crate) fn shares<const COUNT: usize>(&self, section: Section) -> [f32; COUNT] {
                let mut shares = [0.0; COUNT];
                let mut count = 0;
                $(if section == Section::$section {
                    shares[count] = (self.$name - $low) * (1.0 / ($high - $low));
                    count += 1;
                })*
                assert_eq!(count, COUNT);
                shares
            }
        }

        pub const COEFFICIENTS: &[Coefficient] = &[$(Coefficient {
            name: stringify!($name),
            section: Section::$section,
            low: $low,
            high: $high,
            words: Words { label: $label, symbol: $symbol, help: $help },
            get: |profile| profile.$name,
            slot: |profile| &mut profile.$name,
        },)*];
    };
}

// The policies are trained on these ranges: changing one means training again.
coefficients! {
    Interaction hurry = 0.0 in -0.3..0.4, "Hurry", "",
        "How far above or below its preferred speed a walker is still rewarded for progress.";
    Interaction time_gap = 1.05 in 0.4..1.8, "Time gap", "s",
        "The time that a walker leaves between itself and whoever is ahead.";
    Interaction comfort_distance = 0.7 in 0.4..1.3, "Comfort distance", "m",
        "Strangers nearer than this intrude on personal space.";
    Interaction caution = 1.0 in 0.1..3.0, "Caution at obstacles", "",
        "The cost of being near an obstacle or in its way. It grows with the risk that the walker feels.";
    Interaction side = 0.5 in -1.0..1.0, "Keep left … right", "",
        "The side on which to pass oncoming people, and how firmly: −1 is left, 1 is right.";
    Interaction anticipation = 0.7 in 0.0..3.0, "Anticipation", "",
        "The cost of staying on a collision course. High values give early, wide dodges.";
    Interaction personal_space = 1.0 in 0.0..2.5, "Personal space", "",
        "The cost of having strangers inside the comfort distance.";
    Interaction smoothness = 1.0 in 0.2..4.0, "Smoothness", "",
        "The cost of changing speed or direction.";
    Interaction effort = 0.7 in 0.0..4.0, "Hold the line", "",
        "The cost of moving sideways. High values slow down rather than swerve.";
    Interaction queue_gap = 0.12 in 0.0..0.45, "Queue gap", "m",
        "The distance to the person ahead, centre to centre, at which a walker stands still.";
    Interaction lane_width = 0.22 in 0.15..0.45, "Lane half-width", "m",
        "How far to the side someone can be and still count as being ahead.";
    Interaction sway = 0.3 in 0.0..0.8, "Room to swing", "s/m", "How much the lane widens with the speed of the person ahead.";
    Interaction follow = 0.18 in 0.0..0.6, "Follow the leader", "",
        "The share of the speed of the person ahead that a walker counts on.";
    Interaction crowd_care = 0.03 in 0.0..0.5, "Slow in a crowd", "",
        "How much a walker eases off among many people, even with a clear way ahead.";
    Interaction wall_distance = 0.28 in 0.18..0.9, "Wall distance", "m",
        "Walls nearer than this are uncomfortable.";
    Interaction cohesion = 0.8 in 0.0..2.0, "Group cohesion", "",
        "The cost of being ahead of, behind or far from one's companions.";
    Interaction dawdle = 0.1 in 0.0..0.5, "Groups dawdle", "", "How much companions ease off to stay together, and more so in a crowd.";
    Imitation keenness = 0.0 in -1.0..1.0, "Keenness", "",
        "How eagerly people press on among others: −1 is a stroll, 0 the usual crowd, and 1 soldiers on a drill.";
    Planner shortness = 0.03 in 0.01..0.09, "Short path", "κ1",
        "The cost of a longer path.";
    Planner gentleness = 0.006 in 0.0..0.15, "Gentle turns", "κ2",
        "The cost of turning in a plan. Above 0.03 the body turns more slowly too, so corners are taken wide.";
    Planner parallel = 0.001 in 0.0..0.02, "Stay parallel", "κ3",
        "The cost of drifting across the way.";
    Planner keep_side = 0.0002 in 0.0..0.006, "Keep to one side", "κ4",
        "The cost of walking on the wrong side of a corridor.";
    Planner wall_margin = 0.0005 in 0.0..0.003, "Away from walls", "κ5",
        "The cost of planning a path along a wall.";
    Planner avoidance = 0.03 in 0.0..0.09, "Avoid conflicts", "κ6",
        "The cost of a path through a point of conflict. It grows with the risk.";
    Judgement field_of_view = 200.0 in 60.0..360.0, "Field of view", "°",
        "The angle that a walker sees. People within arm's reach are felt all round.";
    Judgement hearing = 4.0 in 0.0..8.0, "Hearing", "s",
        "How many seconds away a vehicle is heard, from behind or round a corner.";
    Judgement memory_span = 1.7 in 0.3..2.0, "Memory span", "γ1",
        "Seconds between the remembered positions of someone, at full confidence.";
    Judgement trust_rate = 0.45 in 0.02..1.0, "Trust rate", "γ2",
        "How quickly confidence follows predictability.";
    Judgement foresight = 1.1 in 0.1..2.5, "Foresight", "γ3",
        "Seconds ahead that a walker predicts, at full confidence.";
    Judgement interact_distance = 4.0 in 1.0..8.0, "React within", "m",
        "A conflict nearer than this is met step by step; one further off is planned round.";
    Judgement replan_shift = 1.0 in 0.2..4.0, "Plan again after", "m",
        "How far a point of conflict must move before the walker plans again.";
    Judgement familiarity = 0.2 in 0.0..1.0, "Keep to the near way", "",
        "How much of a queue a walker puts up with, rather than go further. At 0 only time counts.";
    Levels going_share = 0.35 in 0.0..1.0, "Share who just go", "p", "The chance, at each scan, that a theory-of-mind walker goes ahead and gives way to no one.";
}

/// The coefficients of one section, in the order in which its policy takes them.
pub fn section(section: Section) -> impl Iterator<Item = &'static Coefficient> {
    COEFFICIENTS.iter().filter(move |coefficient| coefficient.section == section)
}
