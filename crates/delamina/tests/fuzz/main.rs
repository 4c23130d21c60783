//! The fuzz target of the builders, on seeded bytes.

mod harness;

use test_kit::Random;

#[test]
fn every_builder_passes_its_validator() {
    for kind in 0..harness::KINDS {
        let built = (0..60).filter(|&seed| {
            let random = &mut Random::new(seed);
            let bytes = (0..random.below(60)).map(|_| random.below(256) as u8);
            harness::build(&Vec::from_iter([kind, seed as u8].into_iter().chain(bytes))) > 0
        });
        assert!(built.count() > 10, "kind {kind}");
    }
}
