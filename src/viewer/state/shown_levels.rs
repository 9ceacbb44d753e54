//! Which levels are on screen, and where a point of the floor is in space.

use std::sync::Arc;

use bevy::prelude::*;

use super::document::{Document, SceneOpened};
use crate::scene::filming::camera::Levels;
use crate::scene::floors::stack::{Stack, Surface};
use crate::scene::floors::stairs::{Stair, middle};
use crate::viewer::coordinates::raised;
use crate::viewer::stages::FrameStage;

#[derive(Resource, Clone, Default, PartialEq)]
pub struct ShownLevels {
    pub choice: Levels,
    pub stack: Arc<Stack>,
    /// By sheet.
    hidden: Vec<bool>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<ShownLevels>()
        .add_systems(Update, keep_up.before(FrameStage::Prepare).after(FrameStage::Advance));
    app.add_observer(|_: On<SceneOpened>, document: Res<Document>, mut shown: ResMut<ShownLevels>| {
        *shown = ShownLevels::new(document.file().film.levels.clone(), &document.scene.plan.stack);
    });
}

fn keep_up(document: Res<Document>, mut shown: ResMut<ShownLevels>) {
    if !Arc::ptr_eq(&shown.stack, &document.scene.plan.stack) {
        *shown = ShownLevels::new(shown.choice.clone(), &document.scene.plan.stack);
    }
}

fn lies_over(stair: &Stair, other: &Stair) -> bool {
    let centre = middle(stair.pieces[stair.pieces.len() / 2].rung_at(0.5));
    other.pieces.iter().any(|piece| piece.distance(centre) < 0.1)
}

impl ShownLevels {
    /// A level that is gone leaves all shown.
    pub fn new(choice: Levels, stack: &Arc<Stack>) -> Self {
        let Some(chosen) = choice.name().and_then(|name| stack.level_named(name).ok()) else {
            return Self { choice: Levels::All, stack: Arc::clone(stack), hidden: Vec::new() };
        };
        let height = |level: usize| stack.levels[level].height;
        let shows =
            |level: usize| level == chosen || matches!(choice, Levels::UpTo(_)) && height(level) <= height(chosen);
        let rises = |stair: &Stair| stair.levels.iter().any(|level| height(*level) > height(chosen));
        let is_shown = |sheet: usize| match stack.sheets[sheet].surface {
            _ if !stack.levels_of(sheet).into_iter().any(shows) => false,
            // In a stairwell, the way up would hide the way down.
            Surface::Stair(stair, _) if rises(&stack.stairs[stair]) => {
                let mut down = stack.stairs.iter().filter(|other| other.levels.contains(&chosen) && !rises(other));
                !down.any(|other| lies_over(&stack.stairs[stair], other))
            }
            _ => true,
        };
        let hidden = (0..stack.sheets.len()).map(|sheet| !is_shown(sheet)).collect();
        Self { choice, stack: Arc::clone(stack), hidden }
    }

    pub fn choose(&mut self, choice: Levels) {
        *self = Self::new(choice, &self.stack);
    }

    /// The highest that is shown, unless all are.
    pub fn level(&self) -> Option<usize> {
        self.stack.level_named(self.choice.name()?).ok()
    }

    /// The level that is drawn and steered on.
    pub fn working_level(&self) -> usize {
        self.level().unwrap_or(0)
    }

    pub fn shows_sheet(&self, sheet: usize) -> bool {
        self.hidden.get(sheet) != Some(&true)
    }

    pub fn shows(&self, point: Vec2) -> bool {
        self.hidden.is_empty() || self.shows_sheet(self.stack.sheet_of(point))
    }

    /// So far above the floor at a point.
    pub fn in_space(&self, point: Vec2, above: f32) -> Vec3 {
        raised(self.stack.overhead(point).0, self.stack.height(point) + above)
    }

    /// The lowest and the highest floor that is shown.
    pub fn height_range(&self) -> [f32; 2] {
        let [low, high] = self.stack.height_range();
        let chosen = self.level().map_or(high, |level| self.stack.levels[level].height);
        [if matches!(self.choice, Levels::Only(_)) { chosen } else { low }, chosen]
    }

    /// So many levels higher or lower. Above the highest, all are shown.
    pub fn step(&mut self, by: isize) {
        let mut order: Vec<_> = self.stack.levels.iter().collect();
        order.sort_by(|a, b| a.height.total_cmp(&b.height));
        let now = order.iter().position(|level| Some(&*level.name) == self.choice.name()).unwrap_or(order.len());
        let name = order.get(now.saturating_add_signed(by)).map(|level| level.name.clone());
        self.choose(
            name.map_or(Levels::All, if matches!(self.choice, Levels::Only(_)) { Levels::Only } else { Levels::UpTo }),
        );
    }
}
