//! A run as a take, which plays it again.

use std::path::Path;
use std::sync::Arc;

use super::options::Options;
use super::simulation::Simulation;
use crate::error::{Result, fail};
use crate::files;
use crate::scene::Scene;
use crate::scene::filming::camera::Key;
use crate::scene::filming::take::{StartingProfile, Take};
use crate::sim::Intervention;
use crate::sim::bodies::USER_ID;

impl Simulation {
    /// Of where the walkers are, in any order.
    pub(crate) fn checksum(&self) -> u32 {
        let walkers = self.readings().walkers().into_iter().filter(|reading| reading.walker.id != USER_ID);
        let bits = walkers.map(|reading| reading.body.position.to_array().map(f32::to_bits));
        bits.fold(0, |sum: u32, [x, y]| sum.wrapping_add(x ^ y.rotate_left(16)))
    }

    /// Up to now, with no actions or camera yet. It began as `started`, and `written` is that as its file has it.
    pub(crate) fn take(&self, options: &Options, started: &Scene, written: &Scene) -> Take {
        let Options { seed, ref mind, guard, planner, .. } = *options;
        let profiles_of = |scene: &Scene, options: &Options| -> Vec<StartingProfile> {
            let populations = options.populations(scene).into_iter().flat_map(|populations| populations.list);
            populations.map(|population| StartingProfile(population.profile)).collect()
        };
        let mut untuned = options.clone();
        untuned.profile = None;
        untuned.coefficients.clear();
        let profiles = profiles_of(started, options);
        let are_tuned = profiles != profiles_of(written, &untuned);
        Take {
            from: 0.0,
            to: self.seconds() as f32,
            seed: Some(seed),
            mind: mind.clone(),
            no_guard: !guard,
            no_planner: !planner,
            profiles: if are_tuned { profiles } else { Vec::new() },
            checksum: Some(self.checksum()),
            actions: Vec::new(),
            camera: Vec::new(),
        }
    }

    /// Writes its scene with a take of it, which began at `from`.
    pub(crate) fn save(
        &self,
        path: &Path,
        (scene, options): (&Scene, &Options),
        from: f32,
        actions: &[(f32, Intervention)],
        camera: Vec<Key>,
    ) -> Result<()> {
        if files::extension(path) != "ron" {
            fail!("{}: a scene's name must end in .ron", path.display());
        }
        if options.has_own_minds() || !actions.iter().all(|(_, action)| action.fits_a_take()) {
            fail!("{}: a take cannot hold a mind of your own, or a change of walls or weights", path.display(); "export the trajectories, and replay those");
        }
        files::protect_inputs(path, &scene.inputs)?;
        let mut source = (*scene.source).clone();
        let film = &mut source.file.film;
        film.take = Some(Arc::new(Take { from, actions: actions.to_vec(), ..self.take(options, scene, scene) }));
        if !camera.is_empty() {
            film.camera = camera;
        }
        if let Some(table) = source.people_text.take() {
            let name = |number: u32| {
                path.with_file_name(format!("{}-people-{number}.csv", path.file_stem().unwrap_or_default().display()))
            };
            let beside = files::free_name(name);
            files::write_whole(&beside, table.as_bytes())?;
            source.file.people_file = Some(source.name_for(&beside));
        }
        files::write_whole(path, source.text_for(path)?.as_bytes())
    }
}
