//! What a reader of line work gives: strokes and texts on layers, in the file's own unit.

use std::collections::BTreeMap;

use bevy::math::DVec2;

use super::curves::Curve;
use super::roles::LayerRole;

#[derive(Debug, Clone)]
pub enum Paint {
    /// With its width, or 0.
    Line(Curve, f64),
    /// What lies inside an odd number of these.
    Fill(Vec<Curve>),
}

#[derive(Debug, Clone)]
pub struct Stroke {
    pub paint: Paint,
    /// What the name of its block says that it is.
    pub symbol: Option<LayerRole>,
    pub is_dashed: bool,
}

#[derive(Debug, Default)]
pub struct Layer {
    pub strokes: Vec<Stroke>,
    pub texts: Vec<(DVec2, String)>,
    /// Frozen, or switched off.
    pub is_hidden: bool,
    /// How many of each kind of entity could not be used.
    pub unread: BTreeMap<String, usize>,
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub layers: BTreeMap<String, Layer>,
    /// The declared unit, and its length in metres.
    pub unit: Option<(&'static str, f64)>,
}

impl Stroke {
    pub fn plain(paint: Paint) -> Self {
        Self { paint, symbol: None, is_dashed: false }
    }

    pub fn curves(&self) -> &[Curve] {
        match &self.paint {
            Paint::Line(curve, _) => std::slice::from_ref(curve),
            Paint::Fill(loops) => loops,
        }
    }
}
