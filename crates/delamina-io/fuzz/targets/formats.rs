//! Any bytes as each format but tables.
#![no_main]

#[expect(dead_code, reason = "tables have a target of their own")]
#[path = "../../tests/formats/harness.rs"]
mod harness;

// libFuzzer's own hook aborts even on a panic that is caught, as those of the decoders are. Others
// still end the run.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |bytes: &[u8]| {
    harness::formats(bytes);
});
