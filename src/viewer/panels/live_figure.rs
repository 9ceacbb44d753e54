//! The figure that a slider changes, worked out on a thread while the slider is dragged.

use std::thread::JoinHandle;

use bevy::prelude::Resource;

use crate::run::Options;
use crate::scene::Profile;
use crate::studies::sliders::Demonstration;

#[derive(Resource, Default)]
pub struct LiveFigure {
    asked: Option<(&'static str, Profile)>,
    /// Each gives a slider's name, and its figure in words.
    working: Option<JoinHandle<(&'static str, String)>>,
    latest: Option<(&'static str, String)>,
}

impl LiveFigure {
    /// The latest that is known. It is of the slider's own small scene, since a crowd on screen is too noisy to tell by.
    pub fn of(&mut self, demonstration: &'static Demonstration, profile: Profile, options: &Options) -> Option<&str> {
        if let Some(finished) = self.working.take_if(|thread| thread.is_finished()) {
            self.latest = finished.join().ok();
        }
        let question = Some((demonstration.name, profile));
        if self.working.is_none() && self.asked != question {
            self.asked = question;
            let options = options.clone();
            self.working =
                Some(std::thread::spawn(move || (demonstration.name, work_out(demonstration, profile, &options))));
        }
        self.latest.as_ref().filter(|(name, _)| *name == demonstration.name).map(|(_, words)| words.as_str())
    }

    pub fn latest(&self) -> Option<&str> {
        self.latest.as_ref().map(|(_, words)| words.as_str())
    }
}

fn work_out(demonstration: &Demonstration, profile: Profile, options: &Options) -> String {
    match demonstration.walk(options, profile, (demonstration.coefficient().get)(&profile)) {
        Ok(walks) => format!("{}: {}", demonstration.scene().title(), demonstration.figure.in_words(&walks)),
        Err(error) => error.to_string(),
    }
}
