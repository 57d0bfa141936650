//! A sample of the random grammars through `grammar!` itself, with actions.
#![allow(clippy::useless_format)]

use lcfrs_support::agree::Expected;
use lcfrs_support::random::Grammar;

macro_rules! check {
    ($parser:ident, $seed:literal) => {
        let grammar = Grammar::new($seed, false);
        let mut parser = $parser::parser();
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
    };
}

include!(concat!(env!("OUT_DIR"), "/sample.rs"));
