//! A whole run, kept for measuring.

use sidestep::{DVec2, Options, Scene, Simulation, Summary, WalkerState};

pub fn scene(fields: &str) -> Scene {
    Scene::from_ron(&format!("Scene(version: 1, {fields})")).unwrap()
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    assert!(!values.is_empty(), "there was nothing to measure");
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn on_five_seeds(scene: &Scene) -> impl Iterator<Item = Walks> {
    (1..=5).map(|seed| Walks::new(scene, &Options::default().seed(seed)))
}

pub struct Walks {
    pub frames: Vec<Vec<WalkerState>>,
    pub summary: Summary,
}

impl Walks {
    pub fn new(scene: &Scene, options: &Options) -> Self {
        let mut simulation = Simulation::new(scene, options).unwrap();
        let mut frames = vec![simulation.walkers()];
        while !simulation.is_finished() {
            simulation.step();
            frames.push(simulation.walkers());
        }
        Self { frames, summary: simulation.summary() }
    }

    /// With the default options, and everyone must arrive.
    #[track_caller]
    pub fn complete(scene: &Scene) -> Self {
        let walks = Self::new(scene, &Options::default());
        assert_eq!(walks.summary.arrived, walks.summary.walkers, "{:?}", walks.summary);
        walks
    }

    pub fn states(&self) -> impl Iterator<Item = &WalkerState> {
        self.frames.iter().flatten()
    }

    pub fn of(&self, id: u64) -> impl Iterator<Item = &WalkerState> {
        self.states().filter(move |state| state.id == id)
    }

    /// These walkers, in every frame that has them all.
    pub fn together<const N: usize>(&self, ids: [u64; N]) -> impl Iterator<Item = [WalkerState; N]> {
        self.frames.iter().filter_map(move |frame| {
            let found = ids.iter().filter_map(|id| frame.iter().find(|state| state.id == *id).copied());
            found.collect::<Vec<_>>().try_into().ok()
        })
    }

    /// Each walker's first state beyond a line, with its time, in order of time.
    pub fn crossings(&self, side: impl Fn(DVec2) -> bool) -> Vec<(f64, WalkerState)> {
        let mut found: Vec<(f64, WalkerState)> = Vec::new();
        for (step, pair) in self.frames.windows(2).enumerate() {
            for state in &pair[1] {
                let has_crossed =
                    pair[0].iter().any(|was| was.id == state.id && side(was.position) != side(state.position));
                if has_crossed && found.iter().all(|(_, earlier)| earlier.id != state.id) {
                    found.push((step as f64 / 10.0, *state));
                }
            }
        }
        found
    }

    /// Every state that has company, with its nearest neighbour.
    pub fn with_nearest(&self) -> impl Iterator<Item = (&WalkerState, &WalkerState)> {
        self.frames.iter().flat_map(|frame| {
            frame.iter().filter_map(|own| {
                let distance = |other: &WalkerState| other.position.distance(own.position);
                Some((
                    own,
                    frame
                        .iter()
                        .filter(|other| other.id != own.id)
                        .min_by(|a, b| distance(a).total_cmp(&distance(b)))?,
                ))
            })
        })
    }

    /// No one moves further in a step than a body can, along the ground or up and down.
    #[track_caller]
    pub fn assert_continuous(&self) {
        for pair in self.frames.windows(2) {
            for now in &pair[1] {
                let Ok(index) = pair[0].binary_search_by_key(&now.id, |state| state.id) else { continue };
                let was = pair[0][index];
                assert!(
                    was.position.distance(now.position) < 0.46 && (was.height - now.height).abs() < 0.3,
                    "{was:?} {now:?}"
                );
            }
        }
    }

    /// Everyone has arrived, and the run has found nothing odd.
    #[track_caller]
    pub fn assert_sound(self) -> Self {
        assert!(self.summary.arrived == self.summary.walkers && self.summary.warnings.is_empty(), "{:?}", self.summary);
        self
    }

    /// Those who are within 0.15 m of another for a second in all.
    pub fn overlapping(&self) -> Vec<u64> {
        let mut steps = std::collections::BTreeMap::<u64, u32>::new();
        for frame in &self.frames {
            let is_near = |own: &WalkerState, other: &WalkerState| {
                other.id != own.id
                    && other.position.distance_squared(own.position) < 0.15 * 0.15
                    && (other.height - own.height).abs() < 0.15
            };
            for own in frame.iter().filter(|own| frame.iter().any(|other| is_near(own, other))) {
                *steps.entry(own.id).or_default() += 1;
            }
        }
        steps.into_iter().filter(|(_, steps)| *steps >= 10).map(|(id, _)| id).collect()
    }

    pub fn travel_seconds(&self) -> f64 {
        self.summary.mean_travel_seconds.unwrap()
    }
}
