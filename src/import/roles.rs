//! What the layers of a drawing are for, as far as their names tell.

use clap::ValueEnum;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LayerRole {
    Floor,
    /// Walls, windows and railings.
    Walls,
    /// Closed outlines, which are solid.
    Obstacles,
    /// Door symbols and stairs, which people walk through.
    Openings,
    /// Doors that can be closed.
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

/// What a name says.
#[derive(Debug, Clone, PartialEq)]
pub struct Clue {
    pub role: LayerRole,
    pub word: String,
    /// The name says nothing else.
    pub is_whole: bool,
}

/// In English, with the AIA's abbreviations, and in German, French and Spanish. The first role that matches decides.
const WORDS: [(LayerRole, &str); 10] = [
    (
        LayerRole::Ignore,
        "demo demolition demolished abbruch abriss demolicion text texte texto txt anno annotation note label tag iden beschriftung \
        dim dimension bemassung masse cota cotation cote grid axis axes axe achse raster eje roof dach toit toiture cubierta techo ceiling clng decke plafond \
        ovhd overhead projection proyeccion beam unterzug foundation fundament lite light lighting lamp leuchte elec electrical elektro hvac sign signage symbol arrow route \
        legend title ttlb border cartouche plankopf rahmen defpoints viewport vport section schnitt elevation ansicht background hintergrund wallpaper hidden",
    ),
    (LayerRole::Exits, "exit ausgang ausgange sortie salida"),
    (LayerRole::Starts, "distribution start source spawn"),
    (LayerRole::Waypoints, "waypoint"),
    (LayerRole::Journeys, "journey"),
    (LayerRole::Numbers, "parameter"),
    (
        LayerRole::Walls,
        "window glaz glazing glass glas crystal cristal vidrio fenster fenetre vitrage ventana menuiserie carpinteria curtain cwmg",
    ),
    (
        LayerRole::Obstacles,
        "obstacle column cols pillar post furn furniture desk table chair seat seating counter shelf shelves fixt fixture casework eqpm equipment \
        sanitary hindernis stutze stuetze saule pfeiler mobel moebel moblierung einrichtung poteau pilier colonne mobilier meuble pilar columna mueble mobiliario obstaculo",
    ),
    (
        LayerRole::Openings,
        "door opening stair strs staircase escalator ramp tur tuer innentur aussentur treppe porte escalier puerta escalera",
    ),
    (
        LayerRole::Walls,
        "wall partition prtn hral railing handrail fence wand wande waende mauer gelander mur cloison muro pared tabique",
    ),
];
const FLOOR_WORDS: &str = "walkable floor flooring flor outline otln boundary slab boden bodenplatte fussboden sol dalle suelo piso pavimento";
/// They end in a word of ours, and do not mean it.
const FALSE_FRIENDS: [&str; 9] =
    ["outdoor", "indoor", "resource", "resources", "portable", "profile", "design", "skylight", "daylight"];
/// They add nothing to a name.
const FILLERS: [&str; 8] = ["jps", "area", "areas", "zone", "zones", "layer", "a", "the"];

/// In lower case and without accents. A capital after a small letter begins a word.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut was_small = false;
    for letter in name.chars() {
        spaced.extend((was_small && letter.is_uppercase()).then_some(' '));
        was_small = letter.is_lowercase();
        for small in letter.to_lowercase() {
            let plain = "áàâäçéèêëíîïñóôöúùûü"
                .chars()
                .position(|accented| accented == small)
                .and_then(|at| "aaaaceeeeiiinooouuuu".chars().nth(at));
            spaced.push(plain.unwrap_or(small));
        }
    }
    let spaced = spaced.replace('ß', "ss");
    spaced.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// As itself, as a plural, or as a part of a compound if it is at least so long.
fn says(word: &str, known: &str, shortest_part: usize) -> bool {
    let forms = ["", "s", "e", "es", "en", "n", "x"].into_iter().filter_map(|ending| word.strip_suffix(ending));
    let is_part = |form: &str| {
        known.len() >= shortest_part && (form.ends_with(known) || known.len() > 4 && form.starts_with(known))
    };
    !FALSE_FRIENDS.contains(&word) && forms.into_iter().any(|form| form == known || is_part(form))
}

/// The element codes that ISO 13567 names carry: SfB's, and Uniclass's.
fn coded(name: &str) -> Option<Clue> {
    use LayerRole::*;
    const CODES: [(&str, LayerRole); 24] = [
        ("SS253020", Openings),
        ("EF2530", Walls),
        ("SS25", Walls),
        ("EF25", Walls),
        ("SS35", Openings),
        ("EF35", Openings),
        ("SS2030", Obstacles),
        ("PR4050", Obstacles),
        ("G25", Walls),
        ("G321", Walls),
        ("G322", Openings),
        ("G23", Openings),
        ("G26", Obstacles),
        ("21", Walls),
        ("22", Walls),
        ("24", Openings),
        ("27", Ignore),
        ("28", Obstacles),
        ("31", Walls),
        ("32", Openings),
        ("34", Walls),
        ("35", Ignore),
        ("7", Obstacles),
        ("8", Obstacles),
    ];
    let upper = name.to_uppercase();
    let element = upper
        .strip_prefix(['A', 'S'])
        .filter(|rest| rest.len() > 4 && rest.contains(['-', '_']))?
        .replace(['-', '_', ' '], "");
    let (code, role) = CODES.into_iter().find(|(code, _)| element.starts_with(code))?;
    Some(Clue { role, word: code.into(), is_whole: false })
}

impl LayerRole {
    /// Doors that can be closed are never guessed: a door layer usually holds symbols.
    pub fn clue(name: &str) -> Option<Clue> {
        // The AIA's disciplines for services.
        if let [trade @ (b'E' | b'M' | b'F' | b'T'), b'-', major @ ..] = name.as_bytes()
            && major
                .split(|letter| *letter == b'-')
                .next()
                .is_some_and(|major| major.len() == 4 && major != b"EXIT" && major != b"WALL")
        {
            return Some(Clue { role: Self::Ignore, word: format!("{}-", char::from(*trade)), is_whole: false });
        }
        let words = words(name);
        let meant = || words.iter().filter(|word| !FILLERS.contains(&word.as_str()));
        let named = WORDS.into_iter().chain([(Self::Floor, FLOOR_WORDS)]).find_map(|(role, known)| {
            let shortest_part = if role == Self::Ignore { 7 } else { 4 };
            let word = meant().find(|word| known.split_whitespace().any(|known| says(word, known, shortest_part)))?;
            Some(Clue { role, word: word.clone(), is_whole: meant().count() == 1 })
        });
        // A layer for walls and doors together holds walls, among which the door symbols are found.
        let has_walls = || meant().any(|word| WORDS[9].1.split_whitespace().any(|known| says(word, known, 4)));
        let named = named.map(|clue| {
            if clue.role == Self::Openings && has_walls() { Clue { role: Self::Walls, ..clue } } else { clue }
        });
        named.or_else(|| coded(name))
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_building(self) -> bool {
        matches!(self, Self::Floor | Self::Walls | Self::Obstacles)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_names_are_known_and_their_look_alikes_are_not() {
        use LayerRole::*;
        for (role, names) in [
            (
                Some(Walls),
                "A-WALL-EXTR A-GLAZ Außenwände Muros CLOISONS A-21---M- A-Ss_25_10-M Doors&Windows Floor1_Walls drywall",
            ),
            (Some(Openings), "A-DOOR Türen Tueren Innentuer PORTES puertas A-FLOR-STRS Rolltreppen A-32---M-"),
            (Some(Obstacles), "S-COLS I-FURN Möblierung jps-obstacles CHAIRS Poteaux"),
            (Some(Floor), "walkablearea jps-walkablearea A-FLOR-OTLN"),
            (Some(Exits), "Exits Notausgang jps-exits"),
            (Some(Ignore), "E-LITE-EXIT A-WALL-DEMO A-WALL-IDEN exit_signs Bemaßung"),
            (None, "0 Layer1 L21 Structure Outdoor Resources Raum_001"),
        ] {
            for name in names.split(' ') {
                assert_eq!(LayerRole::clue(name).map(|clue| clue.role), role, "{name}");
            }
        }
    }
}
