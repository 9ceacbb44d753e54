//! The manual and the code agree.

use std::path::{Path, PathBuf};

use sidestep::Profile;

use crate::support::Folder;

/// The cells of each table row that begins with a name in backticks.
fn rows(page: &str) -> impl Iterator<Item = Vec<&str>> {
    let rows = page.lines().filter(|line| line.starts_with("| `"));
    rows.map(|row| row.split('|').skip(1).map(|cell| cell.trim_matches([' ', '`'])).collect())
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn the_manual_gives_every_coefficient_and_its_range() {
    let mut names = Vec::new();
    for row in rows(include_str!("../../docs/model.md")) {
        let (name, range) = (row[0], row[1].replace('−', "-"));
        let [low, high] = [0, 2].map(|word| range.split(' ').nth(word).unwrap());
        let refusal = Profile::default().set(name, f32::NAN).unwrap_err().to_string();
        assert!(refusal.ends_with(&format!("from {low} to {high}")), "{refusal}");
        names.push(name);
    }
    assert_eq!(names, Folder::new().coefficient_names());
}

#[test]
fn each_folder_uses_only_those_above_it_on_the_map() {
    let folders: Vec<&str> = rows(include_str!("../../docs/architecture.md")).map(|row| row[0]).collect();
    assert_eq!(folders.len(), 10);
    for (index, folder) in folders.iter().enumerate() {
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)) {
            let code = std::fs::read_to_string(&path).unwrap();
            for later in &folders[index + 1..] {
                assert!(!code.contains(&later.replace("src/", "crate::")), "{} uses {later}", path.display());
            }
        }
    }
}
