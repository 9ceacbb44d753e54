//! Generated scenes, in which everyone arrives and no one overlaps, jumps or is crushed.

use rayon::prelude::*;
use sidestep::{Options, Scene};

use crate::support::Walks;
use crate::support::ordinary::ordinary_scene;

/// `SIDESTEP_SCENES=100-1099` walks others, and `SIDESTEP_KEEP_SCENES=FOLDER` writes them there.
fn seeds() -> std::ops::RangeInclusive<u64> {
    let stated = std::env::var("SIDESTEP_SCENES").unwrap_or("0-39".into());
    let (first, last) = stated.split_once('-').unwrap();
    first.parse().unwrap()..=last.parse().unwrap()
}

/// In the first two, someone backed through a one-way door. The others have two limited doors close together.
const ONCE_FAULTY: [u64; 4] = [470, 580, 430, 785];

#[test]
fn ordinary_scenes_never_go_wrong() {
    let fault = |seed: u64| {
        let text = ordinary_scene(seed);
        if let Some(folder) = std::env::var_os("SIDESTEP_KEEP_SCENES") {
            std::fs::write(std::path::Path::new(&folder).join(format!("scene-{seed}.ron")), &text).unwrap();
        }
        let walks = Walks::new(&Scene::from_ron(&text).unwrap(), &Options::default().seconds(900.0));
        walks.assert_continuous();
        let summary = &walks.summary;
        let overlapping = walks.overlapping();
        let is_sound = summary.arrived == summary.walkers && summary.oddities.crushed == 0 && overlapping.is_empty();
        (!is_sound).then(|| {
            format!(
                "{seed}: {} of {}, {:?}, overlapping {overlapping:?}",
                summary.arrived, summary.walkers, summary.oddities
            )
        })
    };
    let faults: Vec<String> = seeds().into_par_iter().chain(ONCE_FAULTY).filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
