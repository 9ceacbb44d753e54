//! Which plates go with the present moment.

use bevy::prelude::*;

use super::legend::{self, Row};
use super::plate::{Anchor, Piece, Plate};
use crate::scene::coefficients::Coefficient;
use crate::scene::filming::film::FilmPart;
use crate::scene::profile::coefficient;
use crate::sim::Intervention;
use crate::viewer::drawing::earlier::PASSES;
use crate::viewer::state::{Document, DriveScore, Hits, Intervened, LiveRun, OwnWeights, RunStarted, Sweep};

/// The sizes of letters, as shares of the picture's height.
const CAPTION: f32 = 1.0 / 25.0;
const SMALL: f32 = 1.0 / 38.0;
/// A slider shows for so many seconds after it has moved.
const SLIDER_SECONDS: f64 = 5.0;

const LEGEND: f32 = 1.0 / 46.0;
const BADGE: Color = Color::srgb_u8(0xf2, 0xa9, 0x3b);

/// What the plates are for. A film has no panels, so it is also given what they would tell.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Window,
    /// The window, as a film would look, but with its own clock and score.
    Preview,
    Film,
    /// One of a film's two pictures.
    Half,
}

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

fn slider(&MovedSlider { coefficient: it, value, .. }: &MovedSlider) -> Vec<Piece> {
    let gauge = Piece::Gauge((value - it.low) / (it.high - it.low));
    vec![Piece::Text(it.words.label.into()), gauge, Piece::Text(it.in_words(value))]
}

/// A row for each value that has been walked with, and for the present one.
fn sweep(sweep: &Sweep) -> impl Iterator<Item = Row> {
    let coefficient = sweep.demonstration.coefficient();
    let figures = sweep.passes.iter().map(|pass| pass.figure.as_str()).chain(["…"]);
    let passes = sweep.demonstration.values.into_iter().zip(figures).zip(PASSES).map(|((value, figure), colour)| {
        let words = format!("{} {}:  {figure}", coefficient.words.label, coefficient.in_words(value).trim_end());
        vec![Piece::Swatch(colour), Piece::Text(words)]
    });
    passes.chain(sweep.demonstration.conditions().map(|words| vec![Piece::Text(words)]))
}

/// Those at the top left tell of one picture's run, and the others of the whole frame. The first have the best places.
pub fn plates(world: &World, medium: Medium) -> Vec<Plate> {
    let run = world.resource::<LiveRun>();
    let film = &world.resource::<Document>().file().film;
    let hidden = if medium == Medium::Window { &[] } else { &film.hide[..] };
    let has_panels = matches!(medium, Medium::Window | Medium::Preview);
    let mut own: Vec<Row> = Vec::new();
    if medium == Medium::Half || medium == Medium::Film && film.clock {
        own.push(vec![Piece::Text(format!("{:.1} s  ·  {} out", run.shown_seconds(), run.readings().tally().arrived))]);
    }
    let score = world.get_resource::<DriveScore>().filter(|score| score.is_current(run));
    if let Some(score) = score.filter(|_| !has_panels && !hidden.contains(&FilmPart::Score)) {
        own.push(vec![Piece::Text(score.in_words(world.resource::<Hits>()))]);
    }
    let own_weights = &world.resource::<OwnWeights>().0;
    if has_panels && !own_weights.is_empty() {
        own.extend(legend::rows_of([(BADGE, format!("Not the shipped weights: {}", own_weights.join(", ")))]));
    }
    own.extend(world.get_resource::<Sweep>().into_iter().flat_map(sweep));
    let moved = world.get_resource::<MovedSlider>().filter(|moved| run.seconds() < moved.seconds + SLIDER_SECONDS);
    own.extend(moved.filter(|_| medium != Medium::Window).map(slider));

    let caption = film.caption_at(run.shown_seconds() as f32);
    let has_caption = medium != Medium::Window && !caption.trim().is_empty();
    let mut plates = Vec::from_iter(has_caption.then(|| Plate::text(Anchor::Bottom, CAPTION, caption)));
    plates.extend(own.into_iter().map(|pieces| Plate { anchor: Anchor::TopLeft, size: SMALL, pieces }));
    if !hidden.contains(&FilmPart::Legend) {
        let rows = legend::rows(world, hidden).into_iter();
        plates.extend(rows.map(|pieces| Plate { anchor: Anchor::TopRight, size: LEGEND, pieces }));
    }
    plates
}
