//! The engines against each other, on inputs too long for the naive reference.
#![no_main]

use lcfrs_support::random::{ALPHABET, Grammar};

libfuzzer_sys::fuzz_target!(|case: (u16, bool, &[u8])| {
    let (seed, portable, letters) = (u64::from(case.0), case.1, case.2);

    let grammar = Grammar::new(seed, true);
    let programs = lcfrs_fuzz::programs(&grammar.text("predictive", false), ".".as_ref());
    let input: String =
        letters.iter().map(|&it| ALPHABET[usize::from(it) % ALPHABET.len()]).collect();
    for input in grammar.inputs(seed + letters.len() as u64).iter().chain([&input]) {
        lcfrs_fuzz::agree(&programs, input.as_str(), portable);
    }
});
