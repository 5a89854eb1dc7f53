#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| _ = platodb_fuzz::query(text));
