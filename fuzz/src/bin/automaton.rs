//! The automaton against the chart, on grammars with repetitions, spaces and operators.
#![no_main]

use lcfrs_support::agree::{Settled, automaton_and_chart};
use lcfrs_support::sugared::{LETTERS, Spelling, Sugared};

libfuzzer_sys::fuzz_target!(|case: (u32, u8, Vec<(u8, u8)>)| {
    let (seed, sample, edits) = case;
    let grammar = Sugared::new(seed.into(), Spelling::Literals);
    let (text, settled) = (grammar.text(), &mut Settled::default());
    let program = lcfrs_support::program(&text);
    let mut parser = program.parser().always_split().work_limit(300_000);
    for input in grammar.inputs(sample.into()) {
        let mut letters: Vec<_> = input.chars().collect();
        for &(at, letter) in edits.iter().take(3) {
            letters.insert(
                usize::from(at) % letters.len(),
                LETTERS[usize::from(letter) % LETTERS.len()],
            );
        }
        for input in [input, String::from_iter(letters)] {
            automaton_and_chart(
                &mut parser,
                input.as_str(),
                settled,
                &format!("{text}\non {input:?}"),
            );
        }
    }
});
