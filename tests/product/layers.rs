//! Imports run one way, and the simulator has two doors.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// By module, such as `sim/place/walls`: its code, without comments and unit tests.
fn modules() -> BTreeMap<String, String> {
    fn sources(folder: &Path) -> Vec<PathBuf> {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let module = |path: PathBuf| {
        let name = path.strip_prefix(&root).unwrap().with_extension("").to_str().unwrap().replace('\\', "/");
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (name.trim_end_matches("/mod").to_owned(), code.join("\n"))
    };
    sources(&root).into_iter().filter(|path| path.extension() == Some("rs".as_ref())).map(module).collect()
}

/// Every path in the code, with the braces of imports spelled out.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let (mut found, mut stems, mut path) = (Vec::new(), vec![Vec::new()], Vec::new());
    let mut is_open = false;
    for piece in code.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_') {
        let word = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
        if !word.is_empty() {
            if !is_open {
                path = stems.last().unwrap().clone();
            }
            path.push(word);
        }
        let mark = &piece[word.len()..];
        if !word.is_empty() && mark != ":" && path.len() > 1 {
            found.push(path.clone());
        }
        match mark {
            "{" => stems.push(if is_open && word.is_empty() { path.clone() } else { Vec::new() }),
            "}" if stems.len() > 1 => drop(stems.pop()),
            _ => {}
        }
        is_open = mark == ":";
    }
    found
}

/// For each module, those that it names. Passing a name on with `pub use` counts too.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let modules = modules();
    let target = |from: &str, path: &[&str]| {
        let mut place: Vec<&str> = from.split('/').collect();
        for (index, word) in path.iter().enumerate() {
            match *word {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                "self" => {}
                _ if modules.contains_key(&[&place[..], &[word]].concat().join("/")) => place.push(word),
                _ if index == 0 => return None,
                _ => break,
            }
        }
        Some(if place.is_empty() { "lib".to_owned() } else { place.join("/") }).filter(|to| to != from)
    };
    let named = |name: &str, code: &str| paths(code).iter().filter_map(|path| target(name, path)).collect();
    modules.iter().map(|(name, code)| (name.clone(), named(name, code))).collect()
}

fn is_within(module: &str, folder: &str) -> bool {
    Path::new(module).starts_with(folder)
}

#[test]
fn paths_are_read_through_braces() {
    let found = paths("use crate::a::{b::C, d::{E, F}};\nfn g() { super::h(i::J) }");
    let found: Vec<String> = found.iter().map(|path| path.join("::")).collect();
    assert_eq!(found, ["crate::a::b::C", "crate::a::d::E", "crate::a::d::F", "super::h", "i::J"]);
}

#[test]
fn no_circle_of_imports_has_more_than_three_files() {
    let imports = imports();
    let reached_from = |first| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![first]);
        while let Some(next) = open.pop() {
            open.extend(imports.get::<String>(next).unwrap().iter().filter(|to| reached.insert(*to)));
        }
        reached
    };
    let reached: BTreeMap<&String, _> = imports.keys().map(|name| (name, reached_from(name))).collect();
    let circles: BTreeSet<Vec<&String>> = (reached.iter())
        .map(|(name, all)| all.iter().copied().filter(|other| reached[other].contains(name)).collect())
        .filter(|circle: &Vec<_>| circle.len() > 3)
        .collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn each_layer_uses_only_those_before_it_on_the_map() {
    let (page, imports) = (include_str!("../../docs/architecture.md"), imports());
    for (start, count) in [("| `src/", 15), ("| `sim/", 12)] {
        let rows = page.lines().filter(|line| line.starts_with(start));
        let layers: Vec<&str> = rows.map(|row| row.split('`').nth(1).unwrap().trim_start_matches("src/")).collect();
        assert_eq!(layers.len(), count);
        let layer = |module: &str| layers.iter().position(|layer| is_within(module, layer));
        for (from, to) in imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to))) {
            assert!(layer(from).is_none() || layer(to) <= layer(from), "{from} uses {to}");
            assert!(layer(from).is_some() || !from.starts_with("sim/"), "{from} is not on the map");
        }
    }
}

/// The world is private to the simulator, and everything that hands it out has this prefix.
#[test]
fn only_the_simulator_the_minds_and_the_trainers_touch_the_world() {
    let touching: Vec<String> =
        modules().into_iter().filter(|(_, code)| code.contains(".ecs_")).map(|(name, _)| name).collect();
    assert!(touching.iter().any(|name| is_within(name, "minds")));
    for name in touching {
        assert!(["sim", "minds", "learn"].iter().any(|folder| is_within(&name, folder)), "{name}");
    }
}

#[test]
fn only_the_place_and_the_routes_know_of_seams() {
    let knowing: Vec<String> =
        modules().into_iter().filter(|(_, code)| code.to_lowercase().contains("seam")).map(|(name, _)| name).collect();
    assert!(!knowing.is_empty());
    for name in knowing {
        assert!(is_within(&name, "sim/place") || is_within(&name, "sim/routes"), "{name}");
    }
}

#[test]
fn a_scene_holds_no_network() {
    for (name, used) in imports().iter().filter(|(name, _)| is_within(name, "scene")) {
        assert!(!used.iter().any(|other| is_within(other, "policy")), "{name}");
    }
}
