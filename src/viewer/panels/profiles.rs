//! Choosing, saving and loading profiles.

use std::path::PathBuf;

use bevy_egui::egui::{self, Ui};

use super::Controls;
use super::widgets::caption;
use crate::scene::Profile;
use crate::viewer::lab::shelf;

#[derive(Default)]
pub struct ProfileBox {
    name: String,
    /// The profile last loaded or saved, and its name.
    known: Option<(Profile, String)>,
    /// A file that the next click on Save will replace.
    replacing: Option<PathBuf>,
}

pub fn show(ui: &mut Ui, controls: &mut Controls, current: Profile) {
    let known = controls
        .desk
        .profile_box
        .known
        .as_ref()
        .filter(|(profile, _)| *profile == current)
        .map(|(_, name)| name.clone());
    let title = known.unwrap_or_else(|| if current == Profile::default() { "default" } else { "(your own)" }.into());
    ui.horizontal(|ui| {
        caption(ui, 58.0, "Profile");
        let picker = egui::ComboBox::from_id_salt("profile")
            .width(ui.available_width())
            .height(400.0)
            .selected_text(title)
            .show_ui(ui, |ui| {
                let built_in = Profile::built_in_names().map(|name| (name.to_owned(), PathBuf::from(name)));
                for (name, path) in
                    built_in.chain(shelf::names().into_iter().map(|name| (name.clone(), shelf::path_of(&name))))
                {
                    if controls.desk.named(&name, ui.selectable_label(false, &name)).clicked() {
                        load(controls, name, path);
                    }
                }
            });
        controls.desk.named("profile", picker.response);
    });
    ui.horizontal(|ui| {
        caption(ui, 58.0, "");
        let field = ui.add(
            egui::TextEdit::singleline(&mut controls.desk.profile_box.name)
                .hint_text("name or file")
                .desired_width(96.0),
        );
        controls.desk.named("profile name", field);
        let name = controls.desk.profile_box.name.trim().to_owned();
        let path = shelf::path_of(&name);
        let is_confirming = controls.desk.profile_box.replacing.as_ref() == Some(&path);
        ui.add_enabled_ui(!name.is_empty(), |ui| {
            if controls.desk.button(
                ui,
                if is_confirming { "Replace" } else { "Save" },
                "Write these settings to a file that --profile also takes",
            ) {
                if path.exists() && !is_confirming {
                    controls.desk.report(Ok(format!("{} exists. Click Replace to overwrite it.", path.display())));
                    controls.desk.profile_box.replacing = Some(path);
                } else {
                    controls.desk.report(current.save(&path).map(|()| format!("Saved {}", path.display())));
                    controls.desk.profile_box =
                        ProfileBox { known: Some((current, name.clone())), name, replacing: None };
                }
            } else if !is_confirming && controls.desk.button(ui, "Load", "Read the profile of this name, or this file")
            {
                load(controls, name, path);
            }
        });
    });
}

fn load(controls: &mut Controls, name: String, path: PathBuf) {
    match Profile::open(path) {
        Ok(loaded) => {
            controls.desk.scope.change(controls.session, move |profile| *profile = loaded);
            controls.desk.profile_box.known = Some((loaded, name));
        }
        Err(error) => controls.desk.report(Err(error)),
    }
}
