//! Which plates go with the present moment.

use bevy::prelude::*;

use super::plate::{Anchor, Piece, Plate};
use crate::minds::readings::Thoughts;
use crate::scene::coefficients::Coefficient;
use crate::scene::filming::camera::Overlay;
use crate::scene::profile::coefficient;
use crate::sim::Intervention;
use crate::viewer::drawing::Overlays;
use crate::viewer::drawing::thoughts::{CONFLICT, PLAN, PREDICTION, SIGHT, mode_colour};
use crate::viewer::drawing::tints::{MODES, RISK_STEPS, Tint};
use crate::viewer::state::{Document, DriveScore, Intervened, LiveRun, RunStarted, Selection};

/// The sizes of letters, as shares of the picture's height.
const CAPTION: f32 = 1.0 / 25.0;
const SMALL: f32 = 1.0 / 38.0;
/// A slider shows for so many seconds after it has moved.
const SLIDER_SECONDS: f64 = 5.0;

#[derive(Resource)]
struct MovedSlider {
    coefficient: &'static Coefficient,
    value: f32,
    seconds: f64,
}

pub fn plugin(app: &mut App) {
    app.add_observer(|_: On<RunStarted>, mut commands: Commands| commands.remove_resource::<MovedSlider>());
    app.add_observer(|made: On<Intervened>, run: Res<LiveRun>, mut commands: Commands| {
        if let Intervention::SetCoefficient { ref name, value, .. } = made.0
            && let Ok(coefficient) = coefficient(name)
        {
            commands.insert_resource(MovedSlider { coefficient, value, seconds: run.seconds() });
        }
    });
}

fn entries(all: impl IntoIterator<Item = (Color, String)>) -> Vec<Piece> {
    all.into_iter().flat_map(|(colour, name)| [Piece::Swatch(colour), Piece::Text(name)]).collect()
}

fn colour_key(overlay: Overlay) -> Vec<Piece> {
    if overlay == Overlay::Mode {
        return entries(
            MODES
                .into_iter()
                .zip(["following a plan", "planning", "interacting"])
                .map(|(mode, name)| (mode_colour(mode), name.into())),
        );
    }
    let ramp = (0..RISK_STEPS).map(|step| Piece::Swatch(Tint::Risk(step).colour()));
    [Piece::Text("felt risk   0".into())].into_iter().chain(ramp).chain([Piece::Text("1".into())]).collect()
}

fn thoughts_key(thoughts: &Thoughts) -> [Plate; 2] {
    let names = ["sight", "prediction", "point of conflict", "plan"].map(String::from);
    let mode = thoughts.decision.mode();
    let colours = [SIGHT, PREDICTION, CONFLICT, PLAN];
    let doing = ["follows its plan", "plans again", "interacts"][mode as usize];
    [
        Plate { anchor: Anchor::TopRight, size: SMALL, pieces: entries(colours.into_iter().zip(names)) },
        Plate { anchor: Anchor::UpperRight, size: SMALL, pieces: entries([(mode_colour(mode), doing.into())]) },
    ]
}

fn slider(&MovedSlider { coefficient: it, value, .. }: &MovedSlider) -> Vec<Piece> {
    let gauge = Piece::Gauge((value - it.low) / (it.high - it.low));
    vec![Piece::Text(it.words.label.into()), gauge, Piece::Text(it.in_words(value))]
}

/// A film has no panels, so it is also given what they would tell.
pub fn plates(world: &World, is_film: bool) -> Vec<Plate> {
    let run = world.resource::<LiveRun>();
    let mut plates = Vec::new();
    let small = |anchor: Anchor, pieces: Vec<Piece>| Plate { anchor, size: SMALL, pieces };
    let mut key = world.resource::<Overlays>().colouring().map_or(Vec::new(), colour_key);
    key.extend(entries(run.has_guests().then(|| (Tint::Recorded.colour(), "recorded people".into()))));
    plates.extend((!key.is_empty()).then(|| small(Anchor::TopRight, key)));
    if !is_film {
        return plates;
    }
    let selected = world.resource::<Selection>().walker(run).filter(|_| plates.is_empty());
    plates.extend(selected.as_ref().and_then(Thoughts::of).iter().flat_map(thoughts_key));
    if let Some(moved) =
        world.get_resource::<MovedSlider>().filter(|moved| run.seconds() < moved.seconds + SLIDER_SECONDS)
    {
        plates.retain(|plate| plate.anchor != Anchor::UpperRight);
        plates.push(small(Anchor::UpperRight, slider(moved)));
    }
    if let Some(score) = world.get_resource::<DriveScore>().filter(|score| score.is_current(run)) {
        plates.push(Plate::text(Anchor::UpperLeft, SMALL, score.in_words(run.readings().tally().hits)));
    }
    let caption = world.resource::<Document>().file().film.caption_at(run.shown_seconds() as f32);
    plates.extend((!caption.trim().is_empty()).then(|| Plate::text(Anchor::Bottom, CAPTION, caption)));
    plates
}
