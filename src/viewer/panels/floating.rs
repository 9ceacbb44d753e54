//! What floats over the scene: the counts, the hint, notices, the selected walker's mode and the key.

use bevy_egui::egui::{self, Align2, Color32, Context, Pos2, Rect, RichText, Ui};

use super::{Controls, Tab, keys, theme};
use crate::minds::cognitive::decide::Decision;
use crate::sim::tally::Tally;
use crate::viewer::camera::Viewpoint;
use crate::viewer::overlay::mode_colour;
use crate::viewer::pointer::Lens;

const NOTICE_SECONDS: f64 = 10.0;
/// Names that would cover each other are stacked, up to this many. The rest show on zooming in.
const STACKED_NAMES: u8 = 4;
const HINT: &str = "Drag on the ground to steer an obstacle into the crowd  ·  Click a walker to see what it thinks  ·  F1 lists the keys";

fn area(id: &str, pivot: Align2, at: Pos2) -> egui::Area {
    egui::Area::new(id.to_owned().into()).pivot(pivot).fixed_pos(at).fade_in(false).interactable(false)
}

fn card(context: &Context, area: egui::Area, fill: Option<Color32>, content: impl FnOnce(&mut Ui)) {
    area.show(context, |ui| theme::card(fill).show(ui, content));
}

fn one_line(ui: &mut Ui, text: impl Into<RichText>) {
    ui.add(egui::Label::new(text.into()).extend());
}

/// The names of the fixtures, on the tabs that use them, and the editor's problems where they are.
fn name_things(painter: &egui::Painter, lens: &Lens, controls: &Controls) {
    let mut taken: Vec<Rect> = Vec::new();
    let mut tag = |point: bevy::math::Vec2, height: f32, text: &str, fill: Color32| {
        let Some(at) = lens.screen(point, height).filter(|at| painter.clip_rect().contains(*at)) else { return };
        theme::tag(painter, text, fill, |size| {
            let row =
                |row: u8| Align2::CENTER_BOTTOM.anchor_size(at - f32::from(row) * (size.y + 2.0) * egui::Vec2::Y, size);
            let free = (0..STACKED_NAMES).map(row).find(|plate| taken.iter().all(|other| !other.intersects(*plate)));
            taken.extend(free);
            free
        });
    };
    controls.editor.problems.iter().take(30).for_each(|problem| tag(problem.at, 0.3, &problem.text, theme::ALARM));
    let (fixtures, quiet) = (&controls.session.scene.fixtures, theme::PANEL.gamma_multiply(0.7));
    if matches!(controls.desk.tab, Tab::Edit | Tab::Measure) && !controls.desk.hides_panel {
        let zones = fixtures.doors.iter().map(|door| &door.zone).chain(fixtures.stops.iter().map(|stop| &stop.zone));
        for zone in zones.chain(&fixtures.exits).chain(&fixtures.areas) {
            tag(bevy::math::vec2(zone.bounds.center().x, zone.bounds.max.y), 1.2, &zone.name, quiet);
        }
        fixtures.lines.iter().for_each(|line| tag(line.to, 1.2, &line.name, quiet));
    }
}

pub fn show(context: &Context, scene: Rect, lens: &Lens, controls: &mut Controls) {
    name_things(&context.layer_painter(egui::LayerId::background()).with_clip_rect(scene), lens, controls);
    let Controls { desk, session, rig, .. } = controls;
    let inner = scene.shrink(12.0);
    let tally = session.simulation.world.resource::<Tally>();
    let counts = format!(
        "{:.1} s  ·  {} walking  ·  {} arrived",
        session.seconds(),
        tally.entered - tally.arrived,
        tally.arrived
    );
    card(context, area("counts", Align2::LEFT_TOP, inner.left_top()), None, |ui| one_line(ui, counts));

    let decision = session.selected.and_then(|walker| session.simulation.world.get::<Decision>(walker));
    let above_head = session.selected_body().and_then(|body| lens.screen(session.shown_at(body), 2.3));
    if let (Some(decision), Some(at)) =
        (decision, above_head.filter(|at| inner.contains(*at) && rig.viewpoint != Viewpoint::FirstPerson))
    {
        let label = RichText::new(format!("{:?}", decision.mode())).color(Color32::WHITE);
        card(
            context,
            area("mode", Align2::CENTER_BOTTOM, at),
            Some(theme::colour(mode_colour(decision.mode()))),
            |ui| one_line(ui, label),
        );
    }

    let now = context.input(|input| input.time);
    desk.notice.take_if(|notice| !notice.is_error && now > *notice.since.get_or_insert(now) + NOTICE_SECONDS);
    let summary = session.simulation.summary();
    let standing = match summary.evacuation_seconds {
        Some(seconds) => Some(format!("Everyone has arrived, after {seconds:.1} s. Press R to run it again.")),
        None if session.scene.is_empty() && session.recording.is_none() => {
            Some("No one is here yet. On the Edit tab, draw a Source and an Exit.".into())
        }
        None if summary.shut_in > 0 => Some(format!("Closed doors leave {} with no route.", summary.shut_in)),
        None => (!desk.has_been_tried).then(|| HINT.into()),
    };
    if let Some(text) = desk.notice.as_ref().map(|notice| notice.text.clone()).or(standing) {
        let is_error = desk.notice.as_ref().is_some_and(|notice| notice.is_error);
        let size = context.fonts_mut(|fonts| {
            fonts.layout_no_wrap(text.clone(), egui::FontId::proportional(13.5), Color32::WHITE).size()
        });
        card(
            context,
            area("notice", Align2::CENTER_BOTTOM, inner.center_bottom()).interactable(is_error),
            is_error.then_some(theme::ALARM),
            |ui| {
                ui.set_width(size.x.min(inner.width() - 24.0) + 1.0);
                ui.label(RichText::new(text).size(13.5).color(Color32::WHITE));
                if is_error && desk.button(ui, "Dismiss", "Close this message") {
                    desk.notice = None;
                }
            },
        );
    }

    let key = egui::Window::new("Mouse and keys").open(&mut desk.shows_keys).collapsible(false).resizable(false);
    key.pivot(Align2::CENTER_CENTER).default_pos(scene.center()).show(context, keys::list);
}
