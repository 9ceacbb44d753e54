//! What can be trained, and the usual settings for each.

use super::evolution;
use super::ppo::algorithm::Settings;
use super::ppo::{rays_task, thesis_interaction_task, thesis_planner_task};
use super::recordings::habits;
use crate::minds::cognitive::model::reward;
use crate::minds::weights::roles;
use crate::policy::Role;

/// In the order of the shipped weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// The path planner of the cognitive mind.
    Planner,
    /// The interaction policy of the cognitive mind.
    Interaction,
    /// The path planner as the thesis publishes it.
    ThesisPlanner,
    /// The interaction policy as the thesis publishes it.
    ThesisInteraction,
    /// The ray-sensing walker, by its curriculum.
    Rays,
    /// The evolved walker, by the parameter-free genetic algorithm.
    Evolved,
    /// How the cognitive mind's coefficients shift with the crowd, from recordings.
    Habits,
}

impl Target {
    pub fn role(self) -> Role {
        roles()[self as usize]
    }

    pub fn mind(self) -> &'static str {
        match self {
            Self::Planner | Self::Interaction | Self::Habits => crate::minds::DEFAULT,
            Self::ThesisPlanner | Self::ThesisInteraction => "thesis",
            Self::Rays => "rays",
            Self::Evolved => "evolved",
        }
    }

    /// Each term's name and usual coefficient. The cognitive policies have none: theirs are inputs, from the profile.
    pub fn coefficients(self) -> &'static [(&'static str, f32)] {
        match self {
            Self::Planner | Self::Interaction | Self::Habits => &[],
            Self::ThesisPlanner => &thesis_planner_task::TERMS,
            Self::ThesisInteraction => &thesis_interaction_task::TERMS,
            Self::Rays => &rays_task::TERMS,
            Self::Evolved => &evolution::algorithm::TERMS,
        }
    }

    pub fn terms(self) -> Vec<&'static str> {
        match self {
            Self::Planner => reward::PLANNER_TERMS.to_vec(),
            Self::Interaction => reward::INTERACTION_TERMS.to_vec(),
            Self::Habits => habits::TERMS.to_vec(),
            _ => self.coefficients().iter().map(|(name, _)| *name).collect(),
        }
    }

    /// The name of the coefficient that weighs one of its terms, if a slider does.
    pub fn slider_of_term(self, index: usize) -> Option<&'static str> {
        match self {
            Self::Planner => reward::PLANNER_SLIDERS.get(index).copied(),
            Self::Interaction => reward::interaction_sliders()[index],
            _ => None,
        }
    }

    /// Weights that can already walk are only refined, with little noise and in small steps.
    pub fn settings(self, refining: bool) -> Settings {
        let usual = Settings {
            decisions: 120_000_000,
            hidden: vec![64, 64],
            noise: (0.22, 0.08),
            target_kl: (0.03, 0.002),
            critic_learning_rate: (1.5e-3, 2e-4),
            clip: 0.2,
            epochs: 2,
            minibatch: 2048,
            discount: 0.94,
            gae_lambda: 0.8,
            coefficients: self.coefficients().iter().map(|(_, value)| *value).collect(),
        };
        let one_step = Settings { epochs: 1, minibatch: 1024, ..usual.clone() };
        let episodic = Settings {
            noise: (0.55, 0.2),
            target_kl: (0.02, 0.001),
            discount: 0.97,
            gae_lambda: 0.9,
            minibatch: 1024,
            ..usual.clone()
        };
        let mut settings = match self {
            Self::Interaction => usual,
            Self::Planner => Settings {
                decisions: 20_000_000,
                noise: (0.25, 0.12),
                target_kl: (0.02, 0.001),
                discount: 0.85,
                gae_lambda: 0.7,
                minibatch: 1024,
                ..usual
            },
            Self::Habits => Settings { hidden: Vec::new(), ..usual },
            Self::ThesisPlanner => Settings {
                decisions: 30_000_000,
                hidden: vec![128, 128],
                noise: (0.2, 0.05),
                target_kl: (0.05, 0.003),
                minibatch: 512,
                ..one_step
            },
            Self::ThesisInteraction => Settings { decisions: 2_000_000, hidden: vec![128, 128], ..episodic },
            Self::Rays => Settings {
                decisions: 3_000_000,
                hidden: vec![256, 256],
                // With a nearer horizon the time-out is out of sight, and some seeds learn to stand before a target.
                discount: 0.99,
                critic_learning_rate: (7e-4, 2e-4),
                ..episodic
            },
            Self::Evolved => Settings { decisions: 30_000_000, hidden: vec![evolution::algorithm::HIDDEN], ..usual },
        };
        if refining {
            settings.noise.0 = 1.25 * settings.noise.1;
            settings.target_kl = (0.0015, 0.00002);
            settings.critic_learning_rate = (3e-4, 1e-4);
        }
        settings
    }
}
