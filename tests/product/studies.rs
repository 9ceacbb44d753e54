//! What the studies find. Those that train do so only briefly here.

use crate::support::Folder;

/// A study's rows: what was measured, our mean, and what is said beside it.
struct Findings(Vec<(String, f64, String)>);

impl Findings {
    fn of(name: &str, flags: &str, figure: &str) -> Self {
        let folder = Folder::new();
        let printed = folder.run(&format!("study {name} {flags}"));
        let picture = image::open(folder.path(&format!("studies/{name}-{figure}.png"))).unwrap().into_rgb8();
        assert!(picture.pixels().any(|pixel| pixel.0 == [0xd9, 0x60, 0x4c]));
        let table = folder.read(&format!("studies/{name}.csv"));
        let rows: Vec<_> = csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).collect();
        assert!(rows.iter().all(|row| printed.contains(&row[0])), "{printed}");
        Self(rows.iter().map(|row| (row[0].into(), row[1].parse().unwrap_or(f64::NAN), row[4].into())).collect())
    }

    fn row(&self, start: &str) -> &(String, f64, String) {
        self.0.iter().find(|row| row.0.starts_with(start)).unwrap_or_else(|| panic!("no `{start}` in {:?}", self.0))
    }

    #[track_caller]
    fn expect(&self, start: &str, range: std::ops::Range<f64>) {
        assert!(range.contains(&self.row(start).1), "{:?}", self.row(start));
    }
}

#[test]
fn the_interaction_study_measures_by_the_author_s_rules() {
    let found = Findings::of("interaction", "--seeds 1 --effort 0.001", "encounters");
    // Start and goal are 5.38 m apart on average. The last metre does not count, and the speed is 1.3 m/s.
    found.expect("direct: path", 4.25..4.55);
    found.expect("direct: time", 3.25..3.55);
    // A chord of up to 2√2 m, at a closing speed of about 2.2 m/s.
    found.expect("direct: in collision", 1.1..1.4);
    found.expect("thesis: in collision", 0.0..1.0);
    found.expect("thesis: speed", 0.9..1.1);
    found.expect("cognitive less social-force: in collision", -2.0..0.0);
    found.expect("cognitive less social-force: time", -2.0..0.0);
    assert!(found.row("crossing obstacle, cognitive less no prediction").2.ends_with(": reproduces"));
}

#[test]
fn planners_that_have_not_learned_do_not_bear_the_thesis_out() {
    assert_eq!(Folder::new().run("study").lines().count(), 7);
    let found = Findings::of("planning", "--seeds 1 --effort 0.0001", "paths");
    // They keep to the middle, 1 m from the centre of an obstacle with a radius of 1 m.
    found.expect("high-danger: room", -0.5..0.5);
    assert!(found.row("default: plans that hit").2.ends_with("does not reproduce"));
}

#[test]
fn walkers_who_never_give_way_keep_their_speed_and_collide() {
    let found = Findings::of("theory-of-mind", "--seeds 1", "flow");
    found.expect("alone: path", 7.9..8.1);
    found.expect("past a standing person: nearest", 0.6..1.3);
    for drawn in ["level drawn at each scan", "level drawn once"] {
        found.expect(&format!("{drawn}, p = 1: speed"), 1.3..1.4);
        // All start at one point, and only their speeds, which differ by up to 0.4 m/s, part them.
        found.expect(&format!("{drawn}, p = 1: pairs"), 13.0..20.0);
        found.expect(&format!("{drawn}, p = 0: pairs"), 0.5..3.0);
    }
    let touches = |drawn: &str| found.row(&format!("level drawn {drawn}, p = 0.65: pairs")).1;
    assert!(touches("once") > 1.3 * touches("at each scan"));
}

#[test]
fn evolution_lowers_its_cost_toward_the_least_possible() {
    let found = Findings::of("evolution", "--seeds 1 --effort 0.1", "walks");
    found.expect("case 2: cost at the end", 9.5..30.0);
    found.expect("case 2: that less the cost", -30.0..-1.0);
}

#[test]
fn the_default_mind_passes_the_rimea_tests_but_those_of_speed_and_keeps_to_weidmann_by_the_design_profile() {
    let found = Findings::of("rimea", "--seeds 1", "speed-density");
    let passed = found.0.iter().filter(|row| row.2.ends_with(": passes") && !row.0.starts_with("test 4"));
    let (flows, tests): (Vec<_>, Vec<_>) =
        passed.filter(|row| !row.0.starts_with("test 6")).partition(|row| row.0.starts_with("stair flow"));
    assert_eq!((tests.len(), flows.len()), (17, 2), "{:?}", found.0);
    // With the guard off, a shoulder or two may brush the inner corner.
    found.expect("test 6", 17.5..20.5);
    found.expect("test 4, design: the most", 0.0..0.15);
    found.expect("test 16", 0.0..0.4);
    // People in laboratories are this much quicker than the curve.
    found.expect("test 4, default: the most", 0.0..0.3);
}
