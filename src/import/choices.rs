//! What the user says of a plan, where its file does not.

use bevy::math::DVec2;
use clap::ValueEnum;

use super::roles::LayerRole;
use crate::error::{Result, fail, unknown};
use crate::geometry::Unit;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Choices {
    pub unit: Option<Unit>,
    /// Names, in which `*` and `?` are wildcards. A later one overrides an earlier one.
    pub layers: Vec<(String, LayerRole)>,
    /// The low and the high corner of the part to use, in the file's own coordinates.
    pub crop: Option<[DVec2; 2]>,
    /// Metres a pixel.
    pub scale: Option<f64>,
    /// A picture only lies on the floor, and no walls are sought in it.
    pub is_traced: bool,
}

impl Choices {
    /// By their flags.
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        let are_given =
            [self.unit.is_some(), !self.layers.is_empty(), self.crop.is_some(), self.scale.is_some(), self.is_traced];
        ["--unit", "--layer", "--crop", "--scale", "--trace"]
            .into_iter()
            .zip(are_given)
            .filter(|(_, is)| *is)
            .map(|(flag, _)| flag)
    }
}

/// `NAME=ROLE`
pub fn parse_layer(text: &str) -> Result<(String, LayerRole)> {
    let Some((layer, role)) = text.rsplit_once('=') else { fail!("write it like A-WALL=walls") };
    let names: Vec<String> = LayerRole::value_variants().iter().map(|role| role.name()).collect();
    let role = LayerRole::from_str(role, true).map_err(|_| unknown("role", role, names.iter().map(String::as_str)))?;
    Ok((layer.to_owned(), role))
}

/// `X,Y,X,Y`
pub fn parse_crop(text: &str) -> Result<[DVec2; 2]> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|word| word.trim().parse().ok().filter(|it: &f64| it.abs() < 1e12)).collect();
    match numbers.as_deref() {
        Some(&[x, y, to_x, to_y]) if x != to_x && y != to_y => {
            let a = DVec2::new(x, y);
            let b = DVec2::new(to_x, to_y);
            Ok([a.min(b), a.max(b)])
        }
        _ => fail!("give two opposite corners, like 0,0,50,20"),
    }
}
