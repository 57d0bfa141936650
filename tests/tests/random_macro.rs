//! A sample of the random grammars through `grammar!` itself, with actions: the generated code
//! against the naive reference, and on long inputs against the chart.
#![allow(clippy::useless_format)]

use lcfrs_support::agree::{Expected, Settled, automaton_and_chart};
use lcfrs_support::extended::Extended;
use lcfrs_support::random::Grammar;
use lcfrs_support::sugared::{Spelling, Sugared, Token, digest, token};

macro_rules! plain {
    ($parser:ident, $seed:literal) => {
        let grammar = Grammar::new($seed, false);
        let mut parser = $parser::parser().always_split();
        for input in (0..4).flat_map(|seed| grammar.inputs(seed)) {
            let expected = Expected::new(&grammar, &input);
            expected.check(&mut parser, $parser::ACCOUNT);
            if $parser::INFO.strategy == lcfrs::Strategy::Predictive {
                expected.check_prefix(&mut parser, $parser::ACCOUNT);
            }
            let values: Vec<_> = expected.best.iter().map(|it| expected.chart.value(it)).collect();
            assert_eq!($parser::parse(&input).ok().as_ref(), values.first());
            let found = parser.k_best(&input, values.len()).unwrap_or_default();
            assert_eq!(found.iter().map(|it| it.value()).collect::<Vec<_>>(), values);
        }
        let mut parser = parser.work_limit(100_000).memory_limit(1 << 20);
        for input in (0..3).flat_map(|seed| grammar.long_inputs(seed, 12..=40)) {
            same_value!(parser, input.as_str(), &input);
        }
    };
}

/// The generated code beside the chart.
macro_rules! same_value {
    ($parser:ident, $input:expr, $context:expr) => {
        if let Some(expected) =
            automaton_and_chart(&mut $parser, $input, &mut Settled::default(), $context)
        {
            assert_eq!($parser.parse($input), expected.map(|it| it.value()), "{}", $context);
        }
    };
}

macro_rules! sugared {
    ($grammar:ident, $seed:literal, $spelling:ident) => {
        let (grammar, mut parser) = (
            Sugared::new($seed, Spelling::$spelling),
            $grammar::parser().always_split().work_limit(300_000),
        );
        for input in (0..8).flat_map(|seed| grammar.inputs(seed)) {
            let (spelled, context) =
                (spelled!($spelling, input), format!("{}\non {input:?}", grammar.text()));
            same_value!(parser, &spelled[..], &context);
        }
    };
}

macro_rules! extended {
    ($grammar:ident, $seed:literal, $notation:ident) => {
        let (grammar, mut parser) = (Extended::new($seed), $grammar::parser().always_split());
        for input in grammar.inputs(14) {
            let (spelled, context) =
                (spelled!($notation, input), format!("{}\non {input:?}", $grammar::ACCOUNT));
            let count = parser.forest(&spelled[..]).map_or(lcfrs::Count::Exact(0), |it| it.count());
            assert_eq!(count, lcfrs::Count::Exact(grammar.count(&input)), "{context}");
            same_value!(parser, &spelled[..], &context);
        }
    };
}

macro_rules! spelled {
    (Bytes, $text:ident) => {
        $text.replace('é', "c").into_bytes()
    };
    (Options, $text:ident) => {
        Vec::from_iter($text.chars().map(|it| (it != 'é').then_some(it == 'a')))
    };
    (Characters, $text:ident) => {
        $text.clone()
    };
    (Words, $text:ident) => {
        Vec::from_iter($text.chars().map(String::from))
    };
    (Tokens, $text:ident) => {
        Vec::from_iter($text.chars().map(token))
    };
}

include!(concat!(env!("OUT_DIR"), "/sample.rs"));
