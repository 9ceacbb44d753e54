//! A run in words: its result, its warnings and its inputs, for a report and for the terminal.

use std::path::Path;

use super::options::Options;
use super::state::Summary;
use crate::error::first_of;
use crate::files;
use crate::measure::report::Account;
use crate::measure::report::html::duration;
use crate::random::hash;
use crate::scene::coefficients::COEFFICIENTS;
use crate::scene::{Population, Profile, Scene};

const IDS_SHOWN: usize = 20;
/// A longer scene is not copied into a report, in bytes.
const LONGEST_SCENE: usize = 300_000;

impl Summary {
    fn sentence(&self, scene: &Scene) -> String {
        let Self { walkers, arrived, left_behind, in_refuges, .. } = *self;
        let elapsed = duration(self.simulated_seconds);
        let is_evacuation = !scene.fixtures.exits.is_empty() && !scene.flows.iter().any(|flow| flow.is_stream());
        let there = if !is_evacuation { "had arrived" } else { "were out" };
        match self.evacuation_seconds.map(duration) {
            Some(time) if in_refuges > 0 => {
                format!("After {time}, {} people were out, and {in_refuges} in a refuge.", arrived - in_refuges)
            }
            Some(time) => format!("All {walkers} people {there} after {time}."),
            None if left_behind > 0 => {
                format!("{left_behind} of {walkers} people had not arrived when the run ended, after {elapsed}.")
            }
            None => format!(
                "{arrived} people arrived in {elapsed}, and {} were still on their way.",
                self.not_arrived.len()
            ),
        }
    }

    /// What went wrong, a sentence each.
    pub(crate) fn troubles(&self, scene: &Scene) -> Vec<String> {
        let mut lines =
            Vec::from_iter(self.stalled.then(|| "Stalled: people made no progress for a minute.".to_owned()));
        lines.extend(
            self.oddities.in_words(&self.warnings, scene).iter().map(|line| format!("Do not trust this run. {line}")),
        );
        lines.extend(
            (self.shut_in > 0)
                .then(|| format!("Closed doors or parked obstacles leave {} with no route.", self.shut_in)),
        );
        lines.extend(
            (self.not_entered > 0).then(|| format!("{} found no room, and could not enter.", self.not_entered)),
        );
        lines.extend((self.hits > 0).then(|| format!("Obstacles hit {}.", self.hits)));
        lines.extend(
            (self.in_refuges > 0)
                .then(|| format!("{} went to a refuge, and must be helped out from there.", self.in_refuges)),
        );
        lines
    }

    pub(crate) fn who_did_not_arrive(&self, scene: &Scene) -> Option<String> {
        let names = self.not_arrived.iter().map(|id| scene.name_of(*id));
        (!self.not_arrived.is_empty()).then(|| format!("Did not arrive: {}.", first_of(names, IDS_SHOWN)))
    }

    pub(crate) fn account(&self, scene: &Scene, options: &Options) -> Account {
        let mut warnings = self.troubles(scene);
        warnings.extend(self.who_did_not_arrive(scene).filter(|_| self.left_behind > 0));
        let mut inputs = vec![("Seed".to_owned(), options.seed.to_string())];
        inputs.extend(facts(scene, options));
        Account {
            totals: self.measures(),
            sentence: self.sentence(scene),
            is_sound: self.left_behind == 0 && self.warnings.is_empty(),
            warnings,
            inputs,
            scene: as_text(scene),
        }
    }
}

fn profile_in_words(profile: &Profile) -> String {
    if let Some(name) = Profile::built_in_names().find(|name| Profile::open(name).as_ref() == Ok(profile)) {
        return format!("the profile {name}");
    }
    let usual = Profile::default();
    let changed = COEFFICIENTS.iter().filter(|coefficient| (coefficient.get)(profile) != (coefficient.get)(&usual));
    let changes: String =
        changed.map(|coefficient| format!("{} {}, ", coefficient.name, (coefficient.get)(profile))).collect();
    format!("the default profile with {changes}{:?} prediction", profile.prediction)
}

fn population_in_words(Population { name, kind, mind, profile, .. }: &Population) -> (String, String) {
    let mind = mind.as_deref().unwrap_or_default();
    (format!("Population {name}"), format!("{kind:?}; the mind {mind}; {}", profile_in_words(profile)))
}

/// With a checksum, to tell it from a later state of the same file.
fn file_in_words(path: &Path) -> Option<(String, String)> {
    let bytes = path.is_file().then(|| files::read_bytes(path).ok())??;
    Some((
        "File".into(),
        format!("{}, {} bytes, checksum {:016x}", path.display(), bytes.len(), hash(bytes.iter().copied())),
    ))
}

/// All that decides a run but for its seed, as names and values.
pub fn facts(scene: &Scene, options: &Options) -> Vec<(String, String)> {
    let fact = |name: &str, value: &str| (name.to_owned(), value.to_owned());
    let mut facts =
        vec![fact("Program", concat!("Sidestep ", env!("CARGO_PKG_VERSION"))), fact("Scene", &scene.source.name)];
    facts.extend(scene.inputs.iter().filter_map(|path| file_in_words(path)));
    let code =
        scene.source.file.flow_code.map(|code| format!("held to those of the {}", format!("{code:?}").to_uppercase()));
    facts.push(fact(
        "Flows at doors and stairs",
        code.as_deref().unwrap_or("as people make them; no design code limits them"),
    ));
    facts.extend(options.populations(scene).iter().flat_map(|populations| &populations.list).map(population_in_words));
    facts.extend(options.seconds.or(scene.seconds).map(|seconds| fact("Time limit", &duration(seconds.into()))));
    facts.extend((!options.guard).then(|| fact("Contact guard", "off")));
    facts.extend((!options.planner).then(|| fact("Planner", "off")));
    facts.extend(scene.notes.iter().map(|note| fact("Note", note)));
    facts
}

/// Its name, and its text.
pub fn as_text(scene: &Scene) -> (String, String) {
    let text =
        scene.source.text_for(&scene.source.folder.join("scene.ron")).ok().filter(|text| text.len() <= LONGEST_SCENE);
    (
        scene.source.name.clone(),
        text.unwrap_or("It is too long to be shown. `sidestep check --out scene.ron` writes it.".into()),
    )
}
