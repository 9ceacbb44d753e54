//! The levels from above, in SVG: the maps of density, and the replay. One unit is a metre, and y is turned over.

use std::collections::HashMap;
use std::fmt::Write;

use bevy::math::Vec2;
use maud::{Markup, PreEscaped, html};

use super::charts::key;
use crate::geometry::Region;
use crate::measure::survey::Survey;
use crate::measure::survey::congestion::Congestion;
use crate::measure::survey::maps::{self, BANDS, FloorMap, Stripe};
use crate::measure::survey::replay::Dot;
use crate::scene::Scene;
use crate::scene::fixtures::Zone;
use crate::sim::clock::STEPS_PER_SECOND;

const EXIT: &str = "#2f9e5b";
const REFUGE: &str = "#3f6fb0";
const ZONE: &str = "#59636b";
const DOTS: [(&str, &str); 2] = [("#148f85", "walking"), ("#d9604c", "queueing")];
/// So many places of congestion are numbered on the maps.
const MOST_NUMBERED: usize = 30;
/// Lettering is this share of a drawing's longer side, for each column of drawings.
const LETTER_SHARE: f32 = 0.014;
/// Of a person, in metres.
const DOT_SIZE: f32 = 0.42;

pub struct Drawings<'a> {
    scene: &'a Scene,
    survey: &'a Survey,
    /// Those that anyone was on, the highest first.
    levels: Vec<usize>,
}

impl<'a> Drawings<'a> {
    pub fn new(scene: &'a Scene, survey: &'a Survey) -> Self {
        let height = |level: &usize| scene.plan.stack.levels.get(*level).map_or(0.0, |level| level.height);
        let mut levels =
            Vec::from_iter(survey.rooms.levels.iter().filter(|level| level.most_people > 0).map(|level| level.level));
        levels.sort_by(|a, b| height(b).total_cmp(&height(a)));
        Self { scene, survey, levels }
    }

    fn columns(&self) -> usize {
        let half = self.scene.plan.half_size;
        let most = if half.x > 3.0 * half.y {
            1
        } else if self.levels.len() > 4 {
            3
        } else {
            2
        };
        self.levels.len().clamp(1, most)
    }

    fn letter(&self) -> f32 {
        let half = self.scene.plan.half_size;
        2.0 * half.x.max(1.6 * half.y) * LETTER_SHARE * self.columns() as f32
    }

    fn seen(&self, point: Vec2) -> Vec2 {
        (self.scene.plan.stack.overhead(point).0 * Vec2::new(100.0, -100.0)).round() / 100.0
    }

    fn outline<'b>(&self, regions: impl IntoIterator<Item = &'b Region>) -> String {
        let corner = |(index, corner): (usize, &Vec2)| {
            let at = self.seen(*corner);
            format!("{}{} {}", if index == 0 { "M" } else { "L" }, at.x, at.y)
        };
        let rings = regions.into_iter().flat_map(|region| &region.rings);
        rings.map(|ring| ring.iter().enumerate().map(corner).collect::<String>() + "Z").collect()
    }

    fn zones_on<'b>(&self, level: usize, zones: impl IntoIterator<Item = &'b Zone>) -> String {
        let is_here = |zone: &&Zone| self.scene.plan.stack.sheet_of(zone.bounds.center()) == level;
        self.outline(zones.into_iter().filter(is_here).flat_map(|zone| &zone.regions))
    }

    /// Each sheet's outline, once for all the drawings.
    pub fn definitions(&self) -> Markup {
        html! {
            svg.hidden aria-hidden="true" { defs {
                @for sheet in 0..self.survey.grid.sheets.len() {
                    path id=(format!("sheet-{sheet}")) d=(self.outline(self.scene.plan.regions_on(sheet))) fill-rule="evenodd" clip-rule="evenodd" vector-effect="non-scaling-stroke" {}
                    clipPath id=(format!("floor-{sheet}")) { use href=(format!("#sheet-{sheet}")) {} }
                }
            } }
        }
    }

    fn scale_bar(&self) -> Markup {
        let half = self.scene.plan.half_size;
        let metres = [1000.0, 500.0, 200.0, 100.0, 50.0, 20.0, 10.0, 5.0, 2.0]
            .into_iter()
            .find(|metres| *metres < 0.6 * half.x)
            .unwrap_or(1.0);
        let y = half.y + 1.3 * self.letter();
        html! {
            path d=(format!("M{} {y}h{metres}", -half.x)) stroke="#222a30" stroke-width="2" vector-effect="non-scaling-stroke" {}
            text x=(metres - half.x + self.letter() / 2.0) y=(y) font-size=(self.letter()) dominant-baseline="middle" fill="#59636b" { (metres) " m" }
        }
    }

    /// A drawing of each level, with what lies on each sheet, and what lies over the whole level.
    fn panels(&self, on_sheet: impl Fn(usize) -> Markup, over: impl Fn(usize) -> Markup) -> Markup {
        let fixtures = &self.scene.fixtures;
        let corner = self.scene.plan.half_size + self.letter();
        let view = format!("{} {} {} {}", -corner.x, -corner.y, 2.0 * corner.x, 2.0 * corner.y + 1.2 * self.letter());
        html! {
            div.panels style=(format!("--columns: {}", self.columns())) { @for &level in &self.levels { figure {
                @let name = &self.survey.rooms.levels[level].name;
                @if self.survey.rooms.levels.len() > 1 { figcaption { (name) } }
                svg viewBox=(view) role="img" aria-label=(name) {
                    @for sheet in maps::sheets_shown(&self.survey.grid, level) {
                        use href=(format!("#sheet-{sheet}")) fill="#f1f3f4" {}
                        (on_sheet(sheet))
                        use href=(format!("#sheet-{sheet}")) fill="none" stroke="#222a30" stroke-width="1" {}
                    }
                    @for (zones, colour) in [(&fixtures.exits, EXIT), (&fixtures.refuges, REFUGE)] {
                        path d=(self.zones_on(level, zones)) fill=(colour) fill-opacity="0.25" stroke=(colour) stroke-width="2" vector-effect="non-scaling-stroke" {}
                    }
                    path d=(self.zones_on(level, fixtures.zones.iter().map(|timed| &timed.zone))) fill="none" stroke=(ZONE) stroke-width="2" stroke-dasharray="5 3" vector-effect="non-scaling-stroke" {}
                    (over(level))
                    (self.scale_bar())
                }
            } } }
        }
    }

    /// What the outlines on all drawings mean.
    pub fn marks_in_words(&self) -> String {
        let fixtures = &self.scene.fixtures;
        let marks = [
            (fixtures.exits.len(), "Exits are outlined in green. "),
            (fixtures.refuges.len(), "Refuges are outlined in blue. "),
            (fixtures.zones.len(), "Timed zones have a dashed outline. "),
        ];
        marks.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).collect()
    }

    fn painted(&self, map: FloorMap, sheet: usize) -> Markup {
        let grid = &self.survey.grid;
        let bands = map.bands(self.scene, grid, &self.survey.densities, sheet);
        let mut paths: [String; BANDS] = Default::default();
        for Stripe { band, row, column, length } in maps::stripes(&bands, grid.sheets[sheet].size.x as usize) {
            write!(paths[band], "M{column} {row}h{length}").expect("strings take any text");
        }
        let corner = grid.sheets[sheet].corner - grid.stack.offset(sheet);
        let frame =
            format!("matrix({0} 0 0 {1} {2} {3})", grid.cell, -grid.cell, corner.x, -corner.y - grid.cell / 2.0);
        html! {
            g clip-path=(format!("url(#floor-{sheet})")) { g transform=(frame) stroke-width="1.1" shape-rendering="crispEdges" {
                @for (path, (colour, _)) in paths.iter().zip(map.key()) { @if !path.is_empty() { path d=(path) stroke=(css(colour)) {} } }
            } }
        }
    }

    pub fn map(&self, map: FloorMap, places: &[Congestion]) -> Markup {
        let stack = &self.scene.plan.stack;
        let numbers = |level: usize| {
            let is_here = |place: &Congestion| stack.nearest_level(place.at, stack.height(place.at)) == level;
            html! {
                @for (place, number) in places.iter().zip(1..=MOST_NUMBERED).filter(|(place, _)| is_here(place)) {
                    @let at = self.seen(place.at);
                    circle cx=(at.x) cy=(at.y) r=(0.75 * self.letter()) fill="white" stroke="#222a30" vector-effect="non-scaling-stroke" {}
                    text x=(at.x) y=(at.y) font-size=(self.letter()) text-anchor="middle" dominant-baseline="central" { (number) }
                }
            }
        };
        html! {
            h3 { (map.title(self.survey.densities.threshold)) }
            (key(map.key().map(|(colour, name)| (css(colour), name))))
            (self.panels(|sheet| self.painted(map, sheet), numbers))
        }
    }

    /// For the script: only numbers, so nothing in it can end its element.
    fn frames_as_json(&self, seconds: f64) -> String {
        let mut numbers: HashMap<u64, i64> = HashMap::new();
        let mut fields = |dot: &Dot| {
            let next = numbers.len() as i64;
            let at = (dot.at.0 * 10.0).round();
            [
                *numbers.entry(dot.id).or_insert(next),
                at.x as i64,
                -at.y as i64,
                2 * i64::from(dot.level) + i64::from(dot.is_queueing),
            ]
        };
        let frames: Vec<Vec<i64>> =
            self.survey.replay.frames.iter().map(|frame| frame.iter().flat_map(&mut fields).collect()).collect();
        serde_json::json!({ "frames": frames, "seconds": seconds }).to_string()
    }

    /// It stands at the moment when most people queued.
    pub fn replay(&self) -> Markup {
        let replay = &self.survey.replay;
        let seconds = replay.steps_per_frame as f64 / STEPS_PER_SECOND as f64;
        let busy = |frame: &usize| {
            (replay.frames[*frame].iter().filter(|dot| dot.is_queueing).count(), replay.frames[*frame].len())
        };
        let Some(busiest) = (0..replay.frames.len()).max_by_key(busy) else { return html! {} };
        let layers = |level: usize| {
            html! {
                @for (index, (colour, _)) in DOTS.into_iter().enumerate() {
                    path data-layer=(2 * level + index) stroke=(colour) stroke-width=(DOT_SIZE.max(self.letter() / 4.0)) stroke-linecap="round" {}
                }
            }
        };
        html! {
            p.aside {
                "One frame every " (seconds) " s"
                @if replay.share_shown < 1.0 { ", with one person in " (replay.share_shown.recip()) }
                ". It opens at the moment when most people queued."
            }
            div.controls {
                button #play type="button" { "Play" }
                input #moment type="range" min="0" max=(replay.frames.len() - 1) step="any" value=(busiest) aria-label="Time";
                output #clock {}
            }
            (key(DOTS.map(|(colour, name)| (colour.to_owned(), name))))
            (self.panels(|_| html! {}, layers))
            script #frames type="application/json" { (PreEscaped(self.frames_as_json(seconds))) }
            script { (PreEscaped(include_str!("replay.js"))) }
        }
    }
}

fn css([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
