#![no_main]

libfuzzer_sys::fuzz_target!(|xml: &[u8]| {
    odbridge::fuzzing::web_row_set(xml);
});
