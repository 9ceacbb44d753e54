//! Generated training worlds, from an empty room to doors, traffic and crowds that converge.

mod builder;
mod dense;
mod narrow;
mod open;
mod waiting;

use builder::Builder;
pub use builder::rect;
use rand::seq::IndexedRandom;

use crate::error::Result;
use crate::random::Stream;
use crate::scene::Scene;

pub struct Lesson {
    generate: fn(&mut Builder) -> Result<Scene>,
    /// The share of the curriculum at which it opens.
    opens: f32,
    /// How often it is then drawn: for the interaction policy, and for the planner.
    weights: [f32; 2],
}

const fn lesson(generate: fn(&mut Builder) -> Result<Scene>, opens: f32, weights: [f32; 2]) -> Lesson {
    Lesson { generate, opens, weights }
}

pub const LESSONS: [Lesson; 17] = [
    lesson(open::room, 0.0, [0.5, 1.0]),
    lesson(open::street, 0.1, [2.0, 2.0]),
    lesson(open::hazards, 0.25, [1.5, 1.5]),
    lesson(open::avenue, 0.25, [0.7, 2.0]),
    lesson(open::halls, 0.25, [2.0, 3.0]),
    lesson(narrow::rooms, 0.4, [1.0, 0.4]),
    lesson(narrow::one_way, 0.4, [1.5, 0.5]),
    lesson(narrow::single_file, 0.4, [0.7, 0.0]),
    lesson(open::traffic, 0.55, [2.5, 1.0]),
    lesson(open::converging, 0.55, [0.8, 3.0]),
    lesson(narrow::counterflow, 0.7, [1.5, 1.0]),
    lesson(narrow::junction, 0.7, [0.8, 0.5]),
    lesson(waiting::platform, 0.7, [0.9, 0.3]),
    lesson(waiting::kerb_and_queue, 0.7, [0.6, 0.1]),
    lesson(narrow::squeeze, 1.0, [0.8, 0.0]),
    lesson(waiting::boarding, 1.0, [0.5, 0.1]),
    lesson(narrow::door, 1.0, [1.8, 0.4]),
];

/// A world from the lessons that are open at `stage`, which runs from 0 to 1.
pub fn draw(stage: f32, for_planner: bool, stream: &mut Stream) -> Result<Scene> {
    let open = &LESSONS[..LESSONS.partition_point(|lesson| lesson.opens <= stage)];
    let lesson = open.choose_weighted(stream, |lesson| lesson.weights[usize::from(for_planner)]).unwrap_or(&LESSONS[0]);
    (lesson.generate)(&mut Builder { stream })
}

/// The share of the worlds of a rehearsal that are full from the start, and the share that are full bends.
const DENSE_WORLDS: f32 = 0.26;
const DENSE_BENDS: f32 = 0.18;

/// A world for a short look at how a walker behaves. Queues take long to form in the lessons, so some start with one.
pub fn draw_for_rehearsal(stream: &mut Stream) -> Result<Scene> {
    let mut build = Builder { stream };
    match build.pick(0.0..1.0) {
        lot if lot < DENSE_BENDS => dense::bend(&mut build),
        lot if lot < DENSE_WORLDS => dense::merge(&mut build),
        _ => draw(1.0, false, stream),
    }
}

/// The `index`th world of a set that goes round the lessons. The planner's leaves out the jams, whose luck would drown it.
pub fn exam(index: usize, for_planner: bool, stream: &mut Stream) -> Result<Scene> {
    let lessons: Vec<&Lesson> = LESSONS.iter().filter(|lesson| !for_planner || lesson.weights[1] >= 1.0).collect();
    (lessons[index % lessons.len()].generate)(&mut Builder { stream })
}
