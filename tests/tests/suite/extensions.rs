//! Lookaheads, copies, alternatives, counts and parameters against the naive count, in every engine.

use lcfrs::Count;
use lcfrs_support::agree::{Settled, answers_within_limits, automaton_and_chart};
use lcfrs_support::extended::{Extended, Notation};
use lcfrs_support::program;
use lcfrs_support::random::STRATEGIES;

fn agree(seeds: std::ops::Range<u64>) {
    let (mut kinds, mut settled) = ([0; 3], Settled::default());
    for seed in seeds.clone() {
        let grammar = Extended::new(seed);
        let strategies = &STRATEGIES[..if grammar.copies { 1 } else { 3 }];
        let texts: Vec<_> = strategies
            .iter()
            .map(|it| grammar.text(&format!("strategy = {it}"), Notation::Literals, false))
            .collect();
        let programs: Vec<_> = texts.iter().map(|it| program(it)).collect();
        for input in grammar.inputs(12) {
            let (count, mut first) = (grammar.count(&input), None);
            kinds[count.min(2) as usize] += 1;
            for (program, text) in programs.iter().zip(&texts) {
                let (mut parser, context) =
                    (program.parser().always_split(), format!("seed {seed}\n{text}\non {input:?}"));
                assert_eq!(parser.recognize(&input), Ok(count > 0), "{context}");
                let answers = answers_within_limits(&mut parser, &input).expect(&context);
                assert_eq!(answers.0, Count::Exact(count), "{context}");
                for tree in &answers.1 {
                    assert_eq!(
                        tree.nodes()
                            .flat_map(|it| it.children())
                            .filter_map(|it| it.token())
                            .count(),
                        input.chars().count(),
                        "{context}"
                    );
                }
                assert_eq!(first.get_or_insert_with(|| answers.clone()), &answers, "{context}");
            }
            let mut parser = programs[0].parser().always_split();
            automaton_and_chart(&mut parser, input.as_str(), &mut settled, &texts[0]);
            // Whatever a sentence goes on with is among the completions.
            for (at, next) in input.char_indices().filter(|_| count > 0) {
                let completions = parser.completions(&input[..at]).expect(&texts[0]);
                assert!(
                    completions.tokens().contains(&format!("{next:?}")),
                    "{}\non {input:?} at {at}",
                    texts[0]
                );
                assert_eq!(completions.is_complete(), grammar.count(&input[..at]) > 0);
            }
        }
    }
    let count = seeds.count();
    assert!(
        kinds.iter().all(|&it| it > count / 3) && settled.accepted > count,
        "{kinds:?} {settled:?}"
    );
}

#[test]
fn random_grammars() {
    agree(0..300);
}

#[test]
#[ignore = "takes minutes"]
fn many_more() {
    agree(300..30_000);
}
