//! Every engine against the naive reference, on seeded random grammars.

use lcfrs_support::agree::Expected;
use lcfrs_support::random::{Grammar, STRATEGIES};

fn agree(seeds: std::ops::Range<u64>) {
    let (mut accepted, mut ambiguous, mut infinite, mut rejected) = (0, 0, 0, 0);
    for seed in seeds.clone() {
        // The other test may switch it back, which changes no answer.
        lcfrs::__private::portable_only(seed % 16 < 8);
        let grammar = Grammar::new(seed, true);
        let texts = STRATEGIES.map(|strategy| grammar.text(strategy, false));
        let programs = texts.each_ref().map(|text| lcfrs_compiler::compile(text, ".".as_ref()));
        if let Err(errors) = &programs[0] {
            let mut errors = errors.iter().filter(|error| error.is_error());
            assert!(errors.all(|error| error.to_string().contains("gains weight")), "{}", texts[0]);
            assert!(
                grammar.rules.iter().any(|rule| lcfrs_support::random::weight(rule.weight) > 1.0)
            );
            continue;
        }
        let programs = programs.map(|compiled| compiled.unwrap().program);
        let info = programs[0].info();
        assert!(!info.well_nested || info.exponent <= 2 * info.fan_out + 2, "{}", texts[0]);
        let mut parsers = programs.each_ref().map(lcfrs::Program::parser);
        for (number, input) in grammar.inputs(seed).iter().enumerate() {
            let expected = Expected::new(&grammar, input);
            for (parser, text) in parsers.iter_mut().zip(&texts) {
                expected.check(parser, &format!("seed {seed}\n{text}"));
            }
            if number == 0 || !expected.chart.accepts() {
                expected.check_prefix(&mut parsers[0], &format!("seed {seed}\n{}", texts[0]));
            }
            *match expected.count {
                Some(0) => &mut rejected,
                Some(1) => &mut accepted,
                Some(_) => &mut ambiguous,
                None => &mut infinite,
            } += 1;
        }
    }
    let kinds = [accepted, ambiguous, infinite, rejected];
    assert!(
        kinds.iter().all(|&count| count > (seeds.end - seeds.start) / 4),
        "too one-sided: {kinds:?}"
    );
}

#[test]
fn first_half() {
    agree(0..1000);
}

#[test]
fn second_half() {
    agree(1000..2000);
}

#[test]
#[ignore = "takes minutes"]
fn many_more() {
    agree(2000..60_000);
}
