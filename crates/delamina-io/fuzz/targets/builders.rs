//! Any bytes as the input of a builder, whose result goes to its validator.
#![no_main]

#[path = "../../../delamina/tests/fuzz/harness.rs"]
mod harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    harness::build(bytes);
});
