//! Lexical filtering: a rule costs nothing on an input that lacks its word.

use lcfrs_support::agree::Expected;
use lcfrs_support::lexicons::{CLAUSE, lexicalised_tag};
use lcfrs_support::random::{Grammar, STRATEGIES};
use lcfrs_support::{program, words};

#[test]
fn random_grammars_agree_with_the_reference() {
    let (mut filtered, mut accepted) = ([0; 3], 0);
    for seed in 0..120 {
        let (plain, engine) = (Grammar::new(seed, false), seed as usize % 3);
        let grammar = plain.clone().with_lexicon(seed);
        let text = grammar.text(STRATEGIES[engine], false);
        let program = program(&text);
        filtered[engine] += usize::from(!program.plan.lexicon.factors.is_empty());
        let mut parser = program.parser();
        for input in grammar.inputs(seed).into_iter().chain(plain.inputs(seed).into_iter().take(1))
        {
            let expected = Expected::new(&grammar, &input);
            expected.check(&mut parser, &text);
            if engine == 0 && input.chars().count() < 4 && !expected.chart.accepts() {
                expected.check_prefix(&mut parser, &text);
            }
            accepted += usize::from(expected.chart.accepts() && !input.is_ascii());
        }
    }
    assert!(filtered.iter().all(|&count| count > 15) && accepted > 150, "{filtered:?}, {accepted}");
}

#[test]
fn work_does_not_grow_with_the_lexicon() {
    let rules = |verbs| {
        let verbs: String = (0..verbs).map(|n| format!("S(NP \"v{n}\" NP);")).collect();
        format!("start S; NP(\"n\"); NP(NP \"p\" NP); {verbs}")
    };
    let entries = |verbs| {
        let verbs: String = (0..verbs)
            .map(|n| format!("\"v{n}\": S {{ N, N, X{n}? }}; \"x{n}\": X{n} {{}};"))
            .collect();
        format!("start S; \"n\": N {{ P? }}; \"p\": P {{ N }}; {verbs}")
    };
    for write in [lexicalised_tag as fn(usize) -> String, rules, entries] {
        for strategy in STRATEGIES {
            let [few, many] = [100, 400].map(|verbs| {
                let program = program(&format!(
                    "#[lcfrs(strategy = {strategy})] grammar G for str {{ {} }}",
                    write(verbs)
                ));
                let (mut parser, clause) = (program.parser(), words(CLAUSE));
                (parser.forest(&clause).unwrap().count(), parser.work())
            });
            assert!(
                few.0 == many.0 && many.1 <= few.1 + few.1 / 20,
                "{strategy}: {few:?}, {many:?}\n{}",
                write(1)
            );
        }
    }
}
