//! The scenes and the profiles that are embedded in the program.

macro_rules! embed {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../", $folder, $name, ".ron")))),*]
    };
}

/// Name and text. The first is the showcase.
pub const SCENES: &[(&str, &str)] = embed!("scenes/":
    "plaza", "tour", "corridor", "crossing", "counterflow", "door", "crossroads", "groups",
    "queue", "turns", "bend", "detour", "station", "signal", "evacuation", "metro", "tower", "foyer",
    "office-fire", "gates", "venue",
    "thesis-no-obstacle", "thesis-low-danger", "thesis-high-danger", "thesis-moving-away", "thesis-coming-closer", "thesis-pedestrian",
    "thesis-head-on", "thesis-crossing", "thesis-stopping", "thesis-weaving", "thesis-turning", "thesis-hesitant"
);

/// Name and text. The first is the default.
pub const PROFILES: &[(&str, &str)] = embed!("assets/profiles/":
    "default", "hurried", "cautious", "keep-left", "thesis-default", "thesis-shortest-path", "thesis-low-avoidance",
    "design", "time-gap"
);

pub fn text(name: &str) -> Option<&'static str> {
    SCENES.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}
