//! What the layers of a drawing are for.

use clap::ValueEnum;

use crate::error::{Result, fail, unknown};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Role {
    Floor,
    /// Lines, which people cannot cross.
    Walls,
    /// Closed outlines, which are solid.
    Obstacles,
    Doors,
    Exits,
    Starts,
    Waypoints,
    /// Lines from a start area, through waypoints, to an exit.
    Journeys,
    /// Texts such as `number=20` in a start area.
    Numbers,
    Ignore,
}

/// Parts of layer names. The first that matches decides.
const HINTS: [(Role, &[&str]); 8] = [
    (Role::Exits, &["exit", "ausgang", "sortie"]),
    (Role::Starts, &["distribution", "start", "source", "spawn"]),
    (Role::Waypoints, &["waypoint"]),
    (Role::Journeys, &["journey"]),
    (Role::Numbers, &["parameter"]),
    (Role::Obstacles, &["obstacle", "column", "-cols", "pillar", "furn", "hindernis"]),
    (Role::Walls, &["wall", "wand", "wände"]),
    (Role::Floor, &["walkable", "floor", "outline", "boundary"]),
];

impl Role {
    /// Doors are never guessed: a door layer usually holds swing arcs.
    pub fn guess(layer: &str) -> Self {
        let layer = layer.to_lowercase();
        HINTS
            .iter()
            .find(|(_, hints)| hints.iter().any(|hint| layer.contains(hint)))
            .map_or(Self::Ignore, |(role, _)| *role)
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// `NAME=ROLE`
pub fn parse_layer(text: &str) -> Result<(String, Role)> {
    let Some((layer, role)) = text.rsplit_once('=') else { fail!("write it like A-WALL=walls") };
    let names: Vec<String> = Role::value_variants().iter().map(|role| role.name()).collect();
    let role = Role::from_str(role, true).map_err(|_| unknown("role", role, names.iter().map(String::as_str)))?;
    Ok((layer.to_owned(), role))
}
