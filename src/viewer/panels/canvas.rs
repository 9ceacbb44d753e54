//! Editing in the scene itself: outlines, handles, dragging and dimensions.

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Painter, PointerButton, Pos2, Stroke};

use super::theme;
use super::viewport::Viewport;
use crate::scene::Plan;
use crate::scene::file::shape::{Point, Shape, tidy};
use crate::viewer::coordinates::raised;
use crate::viewer::editor::items::{self, Item};
use crate::viewer::editor::tools::Tool;
use crate::viewer::editor::{EditRequest, Editor, doorways};
use crate::viewer::state::Document;

/// Handles, edges and corners catch the pointer within this many points.
const CATCH: f32 = 9.0;
const SELECTED: Color32 = Color32::from_rgb(0xff, 0x8a, 0x1f);

#[derive(Resource)]
pub struct Canvas {
    pub tool: Tool,
    /// In metres.
    pub grid: f64,
    drag: Option<Drag>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self { tool: Tool::Select, grid: 0.1, drag: None }
    }
}

enum Drag {
    Draw(Point),
    Move(Item, Shape, DVec2),
    Pull(Item, Shape, usize),
}

/// The viewport, in the coordinates of the scene's file.
struct PlanView<'a> {
    view: &'a Viewport,
    plan: &'a Plan,
    painter: Painter,
}

fn colour_of(item: Item) -> Option<Color32> {
    Some(match item {
        Item::Source(_) => Color32::from_rgb(0x2f, 0x6f, 0xd0),
        Item::Zone(_) => Color32::from_rgb(0x4a, 0x50, 0x56),
        Item::Exit(_) | Item::Refuge(_) | Item::Goal(..) => Color32::from_rgb(0x1f, 0x8f, 0x4f),
        Item::Stop(_) | Item::Queue(_) => Color32::from_rgb(0xb8, 0x86, 0x1b),
        Item::Door(_) | Item::Obstacle(_) | Item::Path(_) | Item::Signal(_) => theme::ALARM,
        Item::Stair(_) | Item::Lift(_) => Color32::from_rgb(0xc0, 0x62, 0x1f),
        Item::Line(_) | Item::Area(_) => Color32::from_rgb(0x7a, 0x5f, 0xc0),
        _ => return None,
    })
}

impl PlanView<'_> {
    fn level(&self) -> usize {
        self.view.shown.working_level()
    }

    fn screen(&self, point: DVec2) -> Option<Pos2> {
        let height = self.plan.stack.levels.get(self.level()).map_or(0.0, |level| level.height);
        self.view.projected(raised((point - self.plan.origin).as_vec2(), height))
    }

    fn ground(&self, at: Pos2) -> Option<DVec2> {
        self.view
            .ground(at, self.level())
            .map(|point| (point - self.plan.stack.offset(self.level())).as_dvec2() + self.plan.origin)
    }

    fn is_near(&self, point: DVec2, at: Pos2) -> bool {
        self.screen(point).is_some_and(|shown| shown.distance(at) < CATCH)
    }

    /// To a corner of the plan, or else to the grid.
    fn snapped(&self, at: Pos2, grid: Option<f64>) -> Option<Point> {
        let point = self.ground(at)?;
        let Some(grid) = grid else { return Some(tidy(point)) };
        let corners = self
            .plan
            .regions_on(self.level())
            .iter()
            .flat_map(|region| &region.rings)
            .flatten()
            .map(|corner| self.plan.global(*corner));
        let nearest = corners.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)));
        Some(tidy(nearest.filter(|corner| self.is_near(*corner, at)).unwrap_or((point / grid).round() * grid)))
    }

    fn trace(&self, shape: &Shape, stroke: Stroke) {
        self.painter.line(items::outline(shape).into_iter().filter_map(|point| self.screen(point)).collect(), stroke);
    }

    /// With its handles, and the lengths of its sides if they are few.
    fn highlight(&self, shape: &Shape) {
        self.trace(shape, Stroke::new(2.5, SELECTED));
        let handles = items::handles(shape);
        for at in handles.iter().filter_map(|handle| self.screen((*handle).into())) {
            self.painter.circle(at, 4.0, Color32::WHITE, Stroke::new(1.5, SELECTED));
        }
        let mut corners = items::outline(shape);
        match shape {
            Shape::Circle(centre, _) => corners = vec![(*centre).into(), corners[0]],
            Shape::Rect(..) => corners.truncate(3),
            _ if handles.len() > 8 => return,
            _ => {}
        }
        for &[a, b] in corners.array_windows() {
            if let Some(at) = self.screen(a.midpoint(b)) {
                theme::tag(&self.painter, &format!("{:.2} m", a.distance(b)), theme::PANEL, |size| {
                    Some(Align2::CENTER_BOTTOM.anchor_size(at - egui::vec2(0.0, 7.0), size))
                });
            }
        }
    }
}

pub fn show(
    InRef(view): InRef<Viewport>,
    editor: Res<Editor>,
    document: Res<Document>,
    canvas: ResMut<Canvas>,
    mut all: Local<Vec<(Item, Shape)>>,
    mut listed_level: Local<usize>,
    mut commands: Commands,
) {
    let level = view.shown.working_level();
    if document.is_changed() | (std::mem::replace(&mut *listed_level, level) != level) {
        *all = items::all(document.file(), level);
    }
    let plan = PlanView { view, plan: &document.scene.plan, painter: view.painter() };
    let (modifiers, origin, pointer) =
        view.ctx.input(|input| (input.modifiers, input.pointer.press_origin(), input.pointer.latest_pos()));
    let canvas = canvas.into_inner();
    let selected = all.iter().find(|(item, _)| Some(*item) == editor.selected);
    let grid = (!modifiers.command).then_some(canvas.grid);
    let pick = |at: Pos2| {
        let point = plan.ground(at)?;
        let beside = plan.ground(at + egui::vec2(CATCH, 0.0))?;
        items::pick(&all, point, point.distance(beside))
    };

    if view.clicked() {
        commands.trigger(EditRequest::Select(pointer.and_then(pick).map(|(item, _)| *item)));
        canvas.tool = Tool::Select;
    }
    let begins_drag = view.drag_started_by(PointerButton::Primary) && !modifiers.shift && !modifiers.alt;
    if let Some(at) = origin.filter(|_| begins_drag) {
        let pull = selected.and_then(|(item, shape)| {
            let handle = items::handles(shape).iter().position(|handle| plan.is_near((*handle).into(), at))?;
            Some(Drag::Pull(*item, shape.clone(), handle))
        });
        let picked = || pick(at).and_then(|(item, shape)| Some(Drag::Move(*item, shape.clone(), plan.ground(at)?)));
        canvas.drag = match canvas.tool {
            Tool::Select => pull.or_else(picked),
            _ => plan.snapped(at, grid).map(Drag::Draw),
        };
    }
    let target = pointer.and_then(|at| plan.snapped(at, grid).zip(plan.ground(at)));
    let preview = canvas.drag.as_ref().zip(target).map(|(drag, (snapped, free))| match drag {
        Drag::Draw(from) => canvas.tool.shape(*from, snapped),
        Drag::Move(_, shape, from) => {
            items::moved(shape, grid.map_or(free - *from, |grid| ((free - *from) / grid).round() * grid))
        }
        Drag::Pull(_, shape, handle) => items::pulled(shape, *handle, snapped),
    });

    for (item, shape) in &*all {
        colour_of(*item).into_iter().for_each(|colour| plan.trace(shape, Stroke::new(1.5, colour)));
    }
    preview.as_ref().or(selected.map(|(_, shape)| shape)).into_iter().for_each(|shape| plan.highlight(shape));
    let is_aiming = canvas.tool != Tool::Select && view.contains_pointer();
    if let Some(at) = target.filter(|_| is_aiming).and_then(|(snapped, _)| plan.screen(snapped.into())) {
        plan.painter.circle_filled(at, 3.5, SELECTED);
        view.ctx.set_cursor_icon(egui::CursorIcon::Crosshair);
    }

    let finished = canvas.drag.take_if(|_| view.drag_stopped());
    let (Some(drag), Some(shape), Some((to, _))) = (finished, preview, target) else { return };
    let mut file = document.file().clone();
    let touched = match drag {
        Drag::Draw(from) => {
            let added = canvas.tool.add(&mut file, level, from, to);
            if let Some(Item::Door(door)) = added {
                doorways::cut(&mut file, &document.scene, door);
            }
            added
        }
        Drag::Move(item, ..) | Drag::Pull(item, ..) => {
            item.reshape(&mut file, shape);
            Some(item)
        }
    };
    commands.trigger(EditRequest::Change(file.into(), touched));
}
