#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    odbridge::fuzzing::sql(text);
});
