//! Random sentences.

use lcfrs::ErrorKind;
use lcfrs_support::extended::{Extended, Notation};
use lcfrs_support::program;
use lcfrs_support::random::{Grammar, STRATEGIES};
use lcfrs_support::reference::Chart;

#[test]
fn what_is_generated_is_a_sentence_within_the_bound() {
    let mut counts = [0; 2];
    for seed in 0..150 {
        let (grammar, extended) = (Grammar::new(seed, false), Extended::new(seed));
        let own = program(&grammar.text(STRATEGIES[seed as usize % 3], false));
        match own.parser().generate(seed, 6) {
            Ok(tokens) => {
                let letters: Vec<_> = tokens.concat().chars().collect();
                assert!(
                    letters.len() <= 6 && Chart::new(&grammar, &letters, false).accepts(),
                    "seed {seed}"
                );
                assert_eq!(own.parser().generate(seed, 6), Ok(tokens));
                counts[0] += 1;
            }
            Err(_) => assert!(
                grammar.inputs(seed).iter().all(|it| own.parser().recognize(it) == Ok(false))
            ),
        }
        if let Ok(tokens) = program(&extended.text("", Notation::Literals, false))
            .parser()
            .work_limit(100_000)
            .generate(seed, 6)
        {
            assert!(tokens.len() <= 6 && extended.count(&tokens.concat()) > 0, "seed {seed}");
            counts[1] += 1;
        }
    }
    assert!(counts.iter().all(|&it| it > 60), "{counts:?}");
}

#[test]
fn lookaheads_are_kept_to_under_a_wide_bound() {
    let own = program("grammar G for char { start S; #[weight(9)] S(S S); S('a' !'a'); S('b'); }");
    for seed in 0..5 {
        assert!(!own.parser().generate(seed, 150).unwrap().concat().contains("aa"));
    }
}

#[test]
fn rules_are_drawn_by_weight() {
    let own = program(r#"start S; #[weight(3)] S("a"); S("b");"#);
    let count = (0..2000).filter(|&seed| own.parser().generate(seed, 1).unwrap() == ["a"]).count();
    assert!((1420..1580).contains(&count), "{count}");
}

#[test]
fn a_long_sentence_needs_no_stack_and_an_impossible_one_is_an_error() {
    let own = program("grammar G for char { start S; #[weight(1e9)] S('(' S ')'); S('x' 'x'); }");
    assert_eq!(own.parser().generate(0, 200_001).unwrap().len(), 200_000);
    let error = own.parser().generate(0, 1).unwrap_err();
    assert_eq!(error.to_string(), "no sentence has at most 1 tokens; it takes at least 2");
    let patterns = program("grammar G for char { start S; S(['a'..='z']); }");
    assert_eq!(patterns.parser().generate(0, 9).unwrap_err().kind(), ErrorKind::Invalid);
}
