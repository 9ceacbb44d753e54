//! Which panels show.

use bevy::prelude::*;
use bevy_egui::egui::{Button, TextWrapMode, Ui};

use super::widgets::Control;

#[derive(States, Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum Tab {
    #[default]
    Tune,
    Inspect,
    Compare,
    Train,
    Edit,
    Measure,
    Film,
}

#[derive(Resource, Default)]
pub struct Layout {
    pub hides_side_panel: bool,
    pub shows_shortcuts: bool,
}

pub fn plugin(app: &mut App) {
    app.init_state::<Tab>().init_resource::<Layout>();
}

pub fn show(InMut(ui): InMut<Ui>, open: Res<State<Tab>>, mut next: ResMut<NextState<Tab>>) {
    for tabs in [&[Tab::Tune, Tab::Inspect, Tab::Compare, Tab::Train][..], &[Tab::Edit, Tab::Measure, Tab::Film]] {
        ui.columns(4, |columns| {
            for (ui, &tab) in columns.iter_mut().zip(tabs) {
                ui.spacing_mut().button_padding.x = 2.0;
                ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
                let name = format!("{tab:?}");
                let size = [ui.available_width(), 22.0];
                if ui.add_sized(size, Button::selectable(*open == tab, &name)).named(&name).clicked() {
                    next.set(tab);
                }
            }
        });
    }
    ui.separator();
}
