//! What must hold on any plan.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sidestep::{Options, Profile};

use crate::support::{Walks, scene};

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 20, ..ProptestConfig::default() })]

    #[test]
    fn everyone_arrives_and_no_one_is_in_a_wall(
        blocks in prop::collection::vec((0.0..14.0, 0.0..10.0, 0.02..4.0, 0.02..4.0), 0..12),
        count in 1..60_usize,
        profile in prop::sample::select(&["default", "hurried", "cautious"][..]),
        seed in 0..1000_u64,
    ) {
        let walls: String = blocks.iter().map(|(x, y, width, depth): &(f64, f64, f64, f64)| format!("Rect(({x}, {y}), ({}, {})),", x + width, y + depth)).collect();
        let place = scene(&format!("floor: [Rect((0, 0), (16, 12))], walls: [{walls}]")).with_crowd(count).unwrap();
        let walks = Walks::new(&place, &Options::default().seed(seed).profile(Profile::open(profile).unwrap()));
        prop_assert_eq!(walks.summary.arrived, count);
        for state in walks.states() {
            let (x, y) = state.position.into();
            prop_assert!((0.0..16.0).contains(&x) && (0.0..12.0).contains(&y), "{:?}", state);
            prop_assert!(!blocks.iter().any(|block| (block.0..block.0 + block.2).contains(&x) && (block.1..block.1 + block.3).contains(&y)));
        }
    }
}
