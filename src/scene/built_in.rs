//! The scenes that are embedded in the program.

macro_rules! scenes {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../scenes/", $name, ".ron")))),*]
    };
}

/// Name and text. The first is the showcase.
pub const SCENES: &[(&str, &str)] = scenes![
    "plaza",
    "corridor",
    "crossing",
    "counterflow",
    "door",
    "crossroads",
    "groups",
    "queue",
    "turns",
    "bend",
    "detour",
    "station",
    "signal",
    "evacuation"
];

pub fn text(name: &str) -> Option<&'static str> {
    SCENES.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}
