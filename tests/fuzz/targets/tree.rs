#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| _ = platodb_fuzz::tree(bytes));
