//! The scene's populations: who they are, and how they think.

use std::path::PathBuf;

use bevy_egui::egui::{self, Ui};

use super::widgets::{Control, as_written, button, menu, number, optional, or_usual, row, speeds};
use super::{profile_folder, theme};
use crate::minds::NAMES;
use crate::scene::SPEED_SPREAD;
use crate::scene::file::format::{PopulationEntry, SceneFile};
use crate::scene::{PersonKind, Profile, USUAL_SPEED, USUAL_WIDTH};
use crate::viewer::editor::tools::free_name;

pub fn show(ui: &mut Ui, file: &mut SceneFile) {
    theme::heading(ui, "Populations");
    let mut index = 0;
    let last = file.populations.len();
    file.populations.retain_mut(|population| {
        index += 1;
        let old = population.name.clone();
        let mut is_removed = false;
        let fold = egui::CollapsingHeader::new(&old)
            .id_salt(index)
            .default_open(index == last && old.starts_with("population "));
        fold.show_unindented(ui, |ui| {
            edit(ui, population);
            is_removed = button(ui, "Remove them", "Whoever named this population is then drawn by share").clicked();
        });
        let named = file
            .flows
            .iter_mut()
            .map(|flow| &mut flow.population)
            .chain(file.people.iter_mut().map(|person| &mut person.population));
        for name in named.filter(|name| name.as_ref() == Some(&old) && (is_removed || old != population.name)) {
            *name = (!is_removed).then(|| population.name.clone());
        }
        !is_removed
    });
    if button(ui, "Add a population", "People with a look, a speed, a mind or a profile of their own").clicked() {
        // Those who were there before stay as they were.
        if file.populations.is_empty() {
            file.populations.push(PopulationEntry { name: "everyone else".into(), ..Default::default() });
        }
        let name = free_name("population", &file.populations, |population| &population.name);
        file.populations.push(PopulationEntry { name, ..Default::default() });
    }
}

fn edit(ui: &mut Ui, population: &mut PopulationEntry) {
    row(ui, "Name", |ui| ui.text_edit_singleline(&mut population.name).named("population name"));
    row(ui, "Kind", |ui| {
        menu(ui, "kind", &mut population.kind, as_written(PersonKind::ALL));
        ui.label("Share");
        or_usual(&mut population.share, 1.0, |share| number(ui, share, 0.0..=100.0, ""));
    });
    let kind = population.kind;
    row(ui, "Speed", |ui| {
        or_usual(&mut population.speed, kind.speeds().unwrap_or((USUAL_SPEED, SPEED_SPREAD)).into(), |speed| {
            speeds(ui, speed)
        })
    });
    population.stair_speed.take_if(|_| kind != PersonKind::Wheelchair);
    if kind == PersonKind::Wheelchair {
        optional(ui, "Helped down stairs at", &mut population.stair_speed, 0.5, 0.05..=2.0, " m/s");
    }
    let usual_width = kind.width().unwrap_or(USUAL_WIDTH);
    row(ui, "Width", |ui| {
        or_usual(&mut population.width, usual_width, |width| number(ui, width, USUAL_WIDTH..=2.0, " m"))
    });
    row(ui, "Parties of", |ui| {
        or_usual(&mut population.group_sizes, vec![1.0, 0.0, 0.0], |shares| {
            (1..).zip(shares).for_each(|(size, share): (u8, _)| number(ui, share, 0.0..=100.0, &format!(" × {size}")));
        });
    });
    let minds = NAMES.map(|mind| (Some(mind.to_owned()), mind.to_owned()));
    row(ui, "Mind", |ui| {
        menu(ui, "own mind", &mut population.mind, [(None, "the usual".into())].into_iter().chain(minds))
    });
    let saved = profile_folder::names().into_iter().map(|name| (Some(profile_folder::path_of(&name)), name));
    let profiles = Profile::built_in_names().map(|name| (Some(PathBuf::from(name)), name.to_owned())).chain(saved);
    row(ui, "Profile", |ui| {
        menu(ui, "own profile", &mut population.profile, [(None, "the usual".into())].into_iter().chain(profiles))
    });
}
