//! What floats over the scene: the counts, the hint, notices, names and the selected walker's mode.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Pos2, RichText};

use super::plates::ShownPlates;
use super::theme;
use super::viewport::Viewport;
use super::widgets::button;
use crate::minds::readings::Thoughts;
use crate::sim::routes::BARRED;
use crate::viewer::drawing::thoughts::{CORRIDOR, mode_colour};
use crate::viewer::drawing::{CameraControl, Viewpoint};
use crate::viewer::state::{Document, DriveScore, Hits, LiveMeasurements, LiveRun, Notice, ReplayTracks, Selection};

const NOTICE_SECONDS: f64 = 10.0;
const MARGIN: f32 = 12.0;
/// Names that would cover each other are stacked, up to this many. The rest show on zooming in.
const STACKED_NAMES: u8 = 4;
const HINT: &str = "Drag on the ground, or press an arrow key, to drive into the crowd  ·  Click a walker to see what it thinks  ·  F1 lists the keys";

fn area(id: &str, pivot: Align2, at: Pos2) -> egui::Area {
    egui::Area::new(id.to_owned().into()).pivot(pivot).fixed_pos(at).fade_in(false).interactable(false)
}

fn one_line(view: &Viewport, area: egui::Area, fill: Option<Color32>, text: RichText) -> egui::Rect {
    area.show(&view.ctx, |ui| theme::card(fill).show(ui, |ui| ui.add(egui::Label::new(text).extend()))).response.rect
}

/// The editor's problems where they are, the times that the selected walker weighed and, on request, the fixtures' names.
pub fn name_tags(
    (InRef(view), In(with_fixtures)): (InRef<Viewport>, In<bool>),
    document: Res<Document>,
    run: Res<LiveRun>,
    selection: Res<Selection>,
) {
    let painter = view.painter();
    let mut taken = Vec::<egui::Rect>::new();
    let mut tag = |point: Vec2, height: f32, text: &str, fill: Color32| {
        let Some(at) = view.screen(point, height).filter(|at| view.rect.contains(*at)) else { return };
        theme::tag(&painter, text, fill, |size| {
            let row =
                |row: u8| Align2::CENTER_BOTTOM.anchor_size(at - f32::from(row) * (size.y + 2.0) * egui::Vec2::Y, size);
            let free = (0..STACKED_NAMES).map(row).find(|plate| taken.iter().all(|other| !other.intersects(*plate)));
            taken.extend(free);
            free
        });
    };
    document.problems.iter().take(30).for_each(|problem| tag(problem.at, 0.3, &problem.text, theme::ALARM));
    for time in
        selection.walker(&run).and_then(|walker| walker.route()).iter().flat_map(|route| &route.weighed).take(12)
    {
        let text = match time.seconds {
            BARRED.. => "blocked".into(),
            seconds if time.is_queue => format!("queue {seconds:.0} s"),
            seconds => format!("{seconds:.0} s to here"),
        };
        tag(time.at, 1.9, &text, theme::colour(CORRIDOR));
    }
    let fixtures = &document.scene.fixtures;
    let quiet = theme::PANEL.gamma_multiply(0.7);
    if with_fixtures {
        let zones =
            fixtures.real_doors().iter().map(|door| &door.zone).chain(fixtures.stops.iter().map(|stop| &stop.zone));
        // Names would show through the floor above them.
        let is_in_view = |point: Vec2| {
            view.shown
                .level()
                .is_none_or(|level| view.shown.stack.levels_of(view.shown.stack.sheet_of(point)).contains(&level))
        };
        for zone in zones.chain(&fixtures.exits).chain(&fixtures.areas).filter(|zone| is_in_view(zone.bounds.center()))
        {
            tag(vec2(zone.bounds.center().x, zone.bounds.max.y), 1.2, &zone.name, quiet);
        }
        fixtures.lines.iter().filter(|line| is_in_view(line.to)).for_each(|line| tag(line.to, 1.2, &line.name, quiet));
    }
}

/// Returns the places of those that stay in their corner.
pub fn counts_and_mode(
    InRef(view): InRef<Viewport>,
    run: Res<LiveRun>,
    selection: Res<Selection>,
    camera: Res<CameraControl>,
    score: Option<Res<DriveScore>>,
    hits: Res<Hits>,
) -> Vec<egui::Rect> {
    let mut cards = Vec::new();
    let inner = view.rect.shrink(MARGIN);
    let tally = run.readings().tally();
    let seconds = run.shown_seconds();
    let walking = tally.entered - tally.arrived;
    let drive = score.map(|score| score.in_words(&hits)).or((tally.hits > 0).then(|| format!("{} hit", tally.hits)));
    if let Some(drive) = drive {
        let alarm = hits.0.last().filter(|hit| seconds < hit.seconds + 1.5).map(|_| theme::ALARM);
        let place = area("drive", Align2::LEFT_TOP, inner.left_top() + egui::vec2(0.0, 35.0));
        cards.push(one_line(view, place, alarm, drive.into()));
    }
    let counts = format!("{seconds:.1} s  ·  {walking} walking  ·  {} arrived", tally.arrived);
    cards.push(one_line(view, area("counts", Align2::LEFT_TOP, inner.left_top()), None, counts.into()));

    if let Some(walker) = selection.walker(&run).filter(|_| camera.viewpoint != Viewpoint::FirstPerson)
        && let Some(mode) = Thoughts::of(&walker).map(|thoughts| thoughts.decision.mode())
        && let Some(at) = view.screen(run.shown_at(walker.body), 2.3).filter(|at| inner.contains(*at))
    {
        let label = RichText::new(format!("{mode:?}")).color(Color32::WHITE);
        one_line(view, area("mode", Align2::CENTER_BOTTOM, at), Some(theme::colour(mode_colour(mode))), label);
    }
    cards
}

pub fn notice_or_hint(
    InRef(view): InRef<Viewport>,
    notice: Option<Res<Notice>>,
    live: Res<LiveMeasurements>,
    document: Res<Document>,
    tracks: Option<Res<ReplayTracks>>,
    (plates, run): (Res<ShownPlates>, Res<LiveRun>),
    (mut has_been_tried, mut noticed_at): (Local<bool>, Local<f64>),
    mut commands: Commands,
) {
    *has_been_tried |= view.clicked() || view.dragged() || run.take.is_some() || run.driven().is_some();
    let now = view.ctx.input(|input| input.time);
    let is_error = notice.as_ref().is_some_and(|notice| notice.0.is_err());
    let oddity = live.summary.oddities.in_words(&live.summary.warnings, &document.scene).into_iter().next();
    let text = match (notice, live.summary.evacuation_seconds, live.summary.shut_in) {
        (Some(notice), ..) => {
            if notice.is_changed() {
                *noticed_at = now;
            } else if !is_error && now > *noticed_at + NOTICE_SECONDS {
                commands.remove_resource::<Notice>();
            }
            notice.text()
        }
        _ if plates.has_caption() => return,
        _ if let Some(oddity) = oddity => format!("Do not trust this run. {oddity}"),
        (_, Some(seconds), _) => format!("Everyone has arrived, after {seconds:.1} s. Press R to run it again."),
        _ if document.scene.is_empty() && tracks.is_none() => {
            "No one is here yet. On the Edit tab, draw a Source and an Exit.".into()
        }
        (.., shut_in @ 1..) => format!("Closed doors or parked obstacles leave {shut_in} with no route."),
        _ if *has_been_tried => return,
        _ => HINT.into(),
    };
    let inner = view.rect.shrink(MARGIN);
    let font = egui::FontId::proportional(13.5);
    let width = view.ctx.fonts_mut(|fonts| fonts.layout_no_wrap(text.clone(), font, Color32::WHITE).size().x);
    area("notice", Align2::CENTER_BOTTOM, inner.center_bottom()).interactable(is_error).show(&view.ctx, |ui| {
        theme::card(is_error.then_some(theme::ALARM)).show(ui, |ui| {
            ui.set_width(width.min(inner.width() - 24.0) + 1.0);
            ui.label(RichText::new(text).size(13.5).color(Color32::WHITE));
            if is_error && button(ui, "Dismiss", "Close this message").clicked() {
                commands.remove_resource::<Notice>();
            }
        });
    });
}
