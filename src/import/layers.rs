//! A drawing's layers in metres and next to the origin, each with its role and the reason for that.

use bevy::math::{DAffine2, DVec2};
use geo::{BooleanOps, MultiPolygon};
use wildmatch::WildMatch;

use super::curves::Curve;
use super::drawing::{Drawing, Layer, Paint};
use super::roles::{Clue, LayerRole};
use super::strays;
use crate::error::{Result, fail, unknown};
use crate::geometry::areas::{Polyline, bounds, enclosed, inside, rectangle, rings, widened};
use crate::scene::file::account::LayerAccount;

/// Curves are cut to within this, in metres.
const TOLERANCE: f64 = 0.004;
/// A line that is narrower than this in metres, or wider, is so only for show.
const THINNEST_LINE: f64 = 0.02;
const THICKEST_LINE: f64 = 3.0;

#[derive(Debug, Clone, PartialEq)]
pub enum Reason {
    Chosen,
    Hidden,
    Named(Clue),
    /// By what it holds.
    Judged(&'static str),
    /// It is still to be judged.
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Line {
    pub points: Polyline,
    pub symbol: Option<LayerRole>,
    pub is_dashed: bool,
}

pub struct ReadLayer<'a> {
    pub name: &'a str,
    pub drawn: &'a Layer,
    pub role: LayerRole,
    pub reason: Reason,
    pub lines: Vec<Line>,
    /// Hatches, and lines with a width.
    pub fills: Vec<MultiPolygon>,
    /// The sides that were taken out of its hatches.
    pub strays: Vec<strays::Segment>,
    pub texts: Vec<(DVec2, &'a str)>,
}

impl Reason {
    pub fn in_words(&self) -> String {
        match self {
            Self::Chosen => "as you chose".into(),
            Self::Hidden => "frozen or switched off".into(),
            Self::Named(Clue { is_whole: true, .. }) => "by its name".into(),
            Self::Named(Clue { word, .. }) => format!("guessed from `{word}` in its name"),
            Self::Judged(why) => format!("guessed, as {why}"),
            Self::Unknown => "its name says nothing".into(),
        }
    }
}

impl Drawing {
    /// With the roles that names and the user give, and no shapes yet.
    pub fn named_layers(&self, chosen: &[(String, LayerRole)]) -> Result<Vec<ReadLayer<'_>>> {
        let mut layers: Vec<ReadLayer> = Vec::new();
        for (name, drawn) in &self.layers {
            let (role, reason) = match LayerRole::clue(name) {
                _ if drawn.is_hidden => (LayerRole::Ignore, Reason::Hidden),
                Some(clue) => (clue.role, Reason::Named(clue)),
                None => (LayerRole::Ignore, Reason::Unknown),
            };
            layers.push(ReadLayer {
                name,
                drawn,
                role,
                reason,
                lines: Vec::new(),
                fills: Vec::new(),
                texts: Vec::new(),
                strays: Vec::new(),
            });
        }
        for (name, role) in chosen {
            let pattern = WildMatch::new(&name.to_lowercase());
            let is_exact = !name.contains(['*', '?']);
            let mut matching = layers.iter_mut().filter(|layer| pattern.matches(&layer.name.to_lowercase())).peekable();
            if matching.peek().is_none() {
                return Err(unknown("layer", name, self.layers.keys().map(String::as_str)));
            }
            // A wildcard does not thaw a layer.
            for layer in matching.filter(|layer| is_exact || layer.reason != Reason::Hidden) {
                layer.role = *role;
                layer.reason = Reason::Chosen;
            }
        }
        Ok(layers)
    }
}

impl ReadLayer<'_> {
    pub fn may_be_used(&self) -> bool {
        self.role != LayerRole::Ignore || self.reason == Reason::Unknown
    }

    pub fn account(&self) -> LayerAccount {
        LayerAccount {
            name: self.name.into(),
            role: self.role.name(),
            why: self.reason.in_words(),
            shapes: self.shapes(),
        }
    }

    /// Its role comes from what it holds.
    pub fn is_judged(&self) -> bool {
        matches!(self.reason, Reason::Judged(_))
    }

    pub fn shapes(&self) -> usize {
        self.lines.len() + self.fills.len()
    }

    /// In the file's own unit and coordinates. Of a crop, those that lie in it.
    pub fn rough_lines(&self, crop: Option<[DVec2; 2]>) -> Result<Vec<Polyline>> {
        let mut lines: Vec<Polyline> =
            self.drawn.strokes.iter().flat_map(|stroke| stroke.curves()).map(|curve| curve.points(None)).collect();
        if lines.iter().flatten().any(|point| !point.is_finite() || point.length() > 1e12) {
            fail!("layer {}: a coordinate is not a usable number", self.name);
        }
        lines.retain(|line| !line.is_empty());
        Ok(crop.map_or_else(|| lines.clone(), |crop| inside(&lines, &rectangle(crop).into())))
    }

    pub fn place(&mut self, frame: DAffine2) {
        let cut = |curve: &Curve| {
            let placed = curve.clone().placed(frame).points(Some(TOLERANCE));
            let mut points: Polyline = placed.iter().map(|point| (*point * 1e4).round() / 1e4).collect();
            points.dedup();
            Some(points).filter(|points| points.len() > 1 && points.iter().all(|point| point.length() < 1e7))
        };
        let is_solid = matches!(self.role, LayerRole::Walls | LayerRole::Obstacles) || self.reason == Reason::Unknown;
        for stroke in &self.drawn.strokes {
            match &stroke.paint {
                Paint::Fill(loops) if stroke.symbol != Some(LayerRole::Openings) => {
                    let loops = strays::mended_loops(loops.iter().filter_map(cut).collect(), &mut self.strays);
                    self.fills.push(enclosed(&loops))
                }
                Paint::Fill(_) => {}
                Paint::Line(curve, width) => match (cut(curve), width * frame.matrix2.x_axis.x) {
                    (Some(points), width)
                        if is_solid
                            && (THINNEST_LINE..THICKEST_LINE).contains(&width)
                            && stroke.symbol != Some(LayerRole::Openings) =>
                    {
                        self.fills.push(widened(&points, width))
                    }
                    (points, _) => self.lines.extend(points.map(|points| Line {
                        points,
                        symbol: stroke.symbol,
                        is_dashed: stroke.is_dashed,
                    })),
                },
            }
        }
        self.fills.retain(|fill| !fill.0.is_empty());
        self.texts = self.drawn.texts.iter().map(|(at, text)| (frame.transform_point2(*at), &**text)).collect();
    }

    pub fn crop(&mut self, [low, high]: [DVec2; 2]) {
        let area = MultiPolygon::from(rectangle([low, high]));
        let is_in = |at: DVec2| at.cmpge(low).all() && at.cmple(high).all();
        let parts = |line: Line| match bounds(&line.points) {
            [first, last] if is_in(first) && is_in(last) => vec![line],
            [first, last] if first.cmpgt(high).any() || last.cmplt(low).any() => Vec::new(),
            _ => inside(std::slice::from_ref(&line.points), &area)
                .into_iter()
                .map(|points| Line { points, ..line })
                .collect(),
        };
        self.lines = std::mem::take(&mut self.lines).into_iter().flat_map(parts).collect();
        self.fills = self.fills.iter().map(|fill| fill.intersection(&area)).filter(|fill| !fill.0.is_empty()).collect();
        self.texts.retain(|(at, _)| is_in(*at));
    }

    /// Its lines, and the outlines of its fills.
    pub fn outlines(&self) -> Vec<Polyline> {
        self.lines.iter().map(|line| line.points.clone()).chain(self.fills.iter().flat_map(rings)).collect()
    }
}
