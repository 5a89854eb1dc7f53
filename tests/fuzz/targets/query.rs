#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    platodb_fuzz::query(text);
});
