//! A path's name, and after a line end a region.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bubblefinder::fuzzing::check_names(bytes));
