//! One coefficient's slider, on whichever tab it shows.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Response, RichText, Ui};

use super::dialogs::{DialogRequest, Leaving};
use super::live_figure::LiveFigure;
use super::theme;
use super::widgets::{Control, caption};
use crate::minds;
use crate::scene::Profile;
use crate::scene::coefficients::Coefficient;
use crate::sim::{Intervention, Scope};
use crate::studies::sliders::Demonstration;
use crate::viewer::drawing::earlier::EarlierPlans;
use crate::viewer::state::{LiveRun, RunOptions, RunRequest};

/// A slider's figure stays for so many seconds after it is let go.
const FIGURE_SECONDS: f64 = 4.0;
/// From a row to its figure, in points.
const FIGURE_GAP: f32 = 20.0;

/// The slider whose bar the pointer was last on.
#[derive(Resource, Default)]
pub struct MarkedSlider(pub Option<&'static Coefficient>);

/// The slider that was last held, and when.
#[derive(Resource, Default)]
pub struct HeldSlider(Option<(&'static str, f64)>);

/// The profile that sliders show, and whose it is.
#[derive(Clone, Copy)]
pub struct Tuned {
    pub scope: Scope,
    pub profile: Profile,
}

#[derive(SystemParam)]
pub struct Sliders<'w, 's> {
    pub marked: ResMut<'w, MarkedSlider>,
    pub commands: Commands<'w, 's>,
    run: Res<'w, LiveRun>,
    options: Res<'w, RunOptions>,
    held: ResMut<'w, HeldSlider>,
    figure: ResMut<'w, LiveFigure>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<MarkedSlider>().init_resource::<HeldSlider>().init_resource::<LiveFigure>();
    app.add_systems(First, let_go.run_if(resource_exists::<EarlierPlans>));
}

fn let_go(mouse: Res<ButtonInput<MouseButton>>, mut plans: ResMut<EarlierPlans>) {
    plans.is_held &= mouse.pressed(MouseButton::Left);
}

impl Sliders<'_, '_> {
    pub fn retune(&mut self, scope: Scope, change: Intervention) {
        self.commands.trigger(RunRequest::Retune(change.into()));
        if scope == Scope::Everyone {
            self.commands.trigger(RunRequest::KeepProfile);
        }
    }

    pub fn is_marked(&self, coefficient: &Coefficient) -> bool {
        self.marked.0.is_some_and(|marked| marked.name == coefficient.name)
    }

    pub fn show(&mut self, ui: &mut Ui, tuned: Tuned, coefficient: &'static Coefficient) {
        let is_heeded = self.run.readings().populations().names().any(|mind| minds::heeds(mind, coefficient));
        let fill = if self.is_marked(coefficient) { theme::MARK } else { Color32::TRANSPARENT };
        let row = egui::Frame::new().fill(fill).corner_radius(3).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                self.offer_demonstration(ui, coefficient);
                ui.add_enabled_ui(is_heeded, |ui| self.slider(ui, tuned, coefficient));
            });
        });
        self.show_figure(ui, &row.response, tuned.profile, coefficient);
        if !is_heeded {
            row.response.named(&format!("{} is ignored", coefficient.name));
        }
    }

    fn offer_demonstration(&mut self, ui: &mut Ui, coefficient: &Coefficient) {
        let help = "Show me: opens a small scene in which it matters, and walks it at three values";
        let button = ui.add(egui::Button::new(RichText::new("▶").size(11.0).color(theme::LINK)).frame(false));
        let request = DialogRequest::Leave(Leaving::Sweep(Demonstration::of(coefficient)));
        button.on_hover_text(help).named(&format!("show {}", coefficient.name)).triggers(&mut self.commands, request);
    }

    fn slider(&mut self, ui: &mut Ui, Tuned { scope, profile }: Tuned, coefficient: &'static Coefficient) {
        let &Coefficient { name, low, high, ref words, get, .. } = coefficient;
        let title =
            if coefficient.has_unit() { words.label.to_owned() } else { format!("{}  {}", words.label, words.symbol) };
        ui.spacing_mut().slider_width = 88.0;
        let place = caption(ui, 132.0, &title).rect;
        let title = ui.interact(place, ui.id().with(name), egui::Sense::click());
        let title = title.on_hover_text(format!("{}\nDouble-click the name for the default.", words.help));
        let mut value = get(&profile);
        let slider = ui.add(egui::Slider::new(&mut value, low..=high).show_value(false).smart_aim(false));
        let slider = slider.on_hover_text(words.help).on_disabled_hover_text("This mind ignores it.").named(name);
        ui.label(RichText::new(coefficient.in_words(value)).size(12.0).weak());
        let (now, is_new_press) = ui.input(|input| (input.time, input.pointer.primary_pressed()));
        let is_held = slider.is_pointer_button_down_on();
        if is_held && is_new_press {
            self.commands.insert_resource(EarlierPlans::of(&self.run));
        }
        let default = title.double_clicked().then(|| get(&Profile::default()));
        let changed = default.or(slider.changed().then_some(value));
        if is_held || changed.is_some() {
            self.held.0 = Some((name, now));
        }
        if let Some(value) = changed {
            self.retune(scope, Intervention::SetCoefficient { scope, name: name.into(), value });
        }
    }

    fn show_figure(&mut self, ui: &Ui, row: &Response, profile: Profile, coefficient: &Coefficient) {
        let now = ui.input(|input| input.time);
        if self.held.0.is_some_and(|(name, then)| name == coefficient.name && now < then + FIGURE_SECONDS)
            && let Some(words) = self.figure.of(Demonstration::of(coefficient), profile, &self.options)
        {
            let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Foreground, "figure".into()));
            let words = painter.layout_no_wrap(words.to_owned(), egui::FontId::proportional(15.0), Color32::WHITE);
            let place =
                Align2::RIGHT_CENTER.anchor_size(row.rect.left_center() - egui::Vec2::X * FIGURE_GAP, words.size());
            painter.rect_filled(place.expand2(egui::vec2(7.0, 4.0)), 5, theme::ACCENT);
            painter.galley(place.min, words, Color32::WHITE);
        }
    }
}
