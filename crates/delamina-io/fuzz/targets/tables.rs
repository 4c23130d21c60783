//! Any bytes as a table.
#![no_main]

#[expect(dead_code, reason = "the other formats have a target of their own")]
#[path = "../../tests/formats/harness.rs"]
mod harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    harness::table(bytes);
});
