//! The fuzz target of the builders, on seeded bytes.

mod harness;

use test_kit::Random;

#[test]
fn every_builder_passes_its_validator() {
    for kind in 0..harness::KINDS {
        let mut built = 0;
        for seed in 0..60 {
            let random = &mut Random::new(seed);
            let mut bytes = vec![kind, seed as u8];
            for _ in 0..random.below(60) {
                bytes.push(random.below(256) as u8);
            }
            if harness::build(&bytes) > 0 {
                built += 1;
            }
        }
        assert!(built > 10, "kind {kind}");
    }
}
