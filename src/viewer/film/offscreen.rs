//! Recording with no window, on the fixed step.

use std::path::PathBuf;

use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::render_resource::PollType;
use bevy::render::renderer::RenderDevice;
use bevy::render::view::screenshot::Screenshot;
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;

use super::Format;
use super::reel::{Reel, canvas};
use crate::error::{At, Result, fail};
use crate::viewer::camera::{self, MainCamera, Rig};
use crate::viewer::{Quality, Session, graphics};

/// Meshes and shaders take a few updates to reach the screen, and frames a few to come back.
const SETTLING_UPDATES: usize = 5;

pub struct Shot {
    pub path: PathBuf,
    pub format: Format,
    pub size: UVec2,
    pub fps: u32,
    pub quality: Quality,
    /// Simulated seconds to let pass before the first frame.
    pub skip: f64,
    pub zoom: f32,
    /// The id of a walker whom the camera was asked to stay with.
    pub follow: Option<u64>,
}

/// Returns the number of frames. `progress` is given the simulated time, and stops the work by failing.
pub fn record(mut session: Session, shot: &Shot, progress: impl Fn(f64) -> Result<()>) -> Result<u64> {
    Quality::suited()?;
    let mut reel = Reel::new(&shot.path, shot.format, shot.fps, session.film_mut().caption.clone())?;
    let skip = if shot.format == Format::Png { f64::INFINITY } else { shot.skip };
    let skipped = (|| {
        while session.seconds() < skip - 0.05 && !session.simulation.is_finished() {
            session.step();
            progress(session.seconds())?;
        }
        if shot.format != Format::Png && session.simulation.is_finished() {
            fail!("the run ends after {:.1} s, so there is nothing to record", session.seconds());
        }
        Ok(())
    })();
    match skipped.and_then(|()| shoot(session, shot, &mut reel, progress)) {
        Ok(()) => reel.finish().map(|()| reel.asked),
        Err(error) => Err(reel.abandon(error)),
    }
}

fn shoot(session: Session, shot: &Shot, reel: &mut Reel, progress: impl Fn(f64) -> Result<()>) -> Result<()> {
    let mut app = App::new();
    let no_window = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    app.add_plugins(graphics::engine(no_window).disable::<WinitPlugin>());
    app.insert_resource(session).insert_resource(shot.quality).add_plugins(crate::viewer::plugin);
    app.finish();
    app.cleanup();
    let target = app.world_mut().resource_mut::<Assets<Image>>().add(canvas(shot.size));
    app.world_mut().spawn((camera::bundle(shot.quality), MainCamera, RenderTarget::from(target.clone())));

    let mut rig = app.world_mut().resource_mut::<Rig>();
    (rig.is_directed, rig.closeness) = (true, shot.zoom);
    let mut has_found_walker = false;
    let mut draw = |app: &mut App| {
        has_found_walker |= app.world().resource::<Session>().selected.is_some();
        app.update();
        let device = app.world().resource::<RenderDevice>().wgpu_device();
        device.poll(PollType::Wait { submission_index: None, timeout: None }).map(drop).at("the graphics adapter")
    };
    (0..SETTLING_UPDATES).try_for_each(|_| draw(&mut app))?;

    loop {
        reel.expose(&mut app.world_mut().commands(), Screenshot::image(target.clone()), None);
        app.world_mut().flush();
        draw(&mut app)?;
        reel.wind()?;
        let mut session = app.world_mut().resource_mut::<Session>();
        session.advance(1.0 / f64::from(shot.fps), true, |session| session.simulation.is_finished());
        progress(session.seconds())?;
        if session.simulation.is_finished() && session.blend() > 0.9999 {
            break;
        }
    }
    for _ in 0..10 * SETTLING_UPDATES {
        if reel.wind()? {
            break;
        }
        draw(&mut app)?;
    }
    if !reel.wind()? {
        fail!("the graphics adapter did not return every frame");
    }
    match shot.follow {
        Some(id) if !has_found_walker => {
            fail!("no walker with the id {id} was in the scene during the recording")
        }
        _ => Ok(()),
    }
}
