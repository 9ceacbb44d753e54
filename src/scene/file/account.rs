//! What an import understood of its file, for the user to check.

use bevy::math::DVec2;
use serde::Serialize;

use super::shape::Shape;
use crate::error::first_of;

#[derive(Debug, Clone, Default)]
pub struct Account {
    pub format: &'static str,
    /// The file's unit of length, and how that is known.
    pub unit: (String, String),
    pub layers: Vec<LayerAccount>,
    /// All the file's lines, in metres.
    pub original: Vec<Vec<DVec2>>,
    /// Where a random crowd starts, if not everywhere.
    pub inside: Option<Shape>,
    /// The ground around the building. It is floor only for people who are put there.
    pub grounds: Option<Shape>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct LayerAccount {
    pub name: String,
    pub role: String,
    pub why: String,
    pub shapes: usize,
}

impl Account {
    /// One line for each role and reason, of the layers that are used or of those that are left out.
    pub fn layers_in_short(&self, are_used: bool) -> Vec<String> {
        let mut groups: Vec<(&LayerAccount, Vec<&str>)> = Vec::new();
        for layer in self.layers.iter().filter(|layer| layer.shapes > 0 && (layer.role != "ignore") == are_used) {
            match groups.iter_mut().find(|(first, _)| (&first.role, &first.why) == (&layer.role, &layer.why)) {
                Some((_, names)) => names.push(&layer.name),
                None => groups.push((layer, vec![&layer.name])),
            }
        }
        let line = |(LayerAccount { role, why, .. }, names): (&LayerAccount, Vec<&str>)| {
            let role = if are_used { format!("{role}:") } else { "left out the layer(s)".into() };
            format!("{role} {} ({why})", first_of(names.iter(), 6))
        };
        groups.into_iter().map(line).collect()
    }
}
