//! Any text as the body of any of the three macros.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Files have a target of their own, which chooses their paths.
    if !text.contains("include") {
        lcfrs_fuzz::explore(&lcfrs_fuzz::programs(text, ".".as_ref()));
    }
});
