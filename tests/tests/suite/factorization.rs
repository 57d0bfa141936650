//! Factorization against exhaustive search.

use fastrand::Rng;
use lcfrs_support::agree::Expected;
use lcfrs_support::factoring::{self, Pattern};
use lcfrs_support::random::STRATEGIES;
use lcfrs_support::{errors, program};

fn info(pattern: &str) -> lcfrs::Info {
    program(&Pattern::from(pattern).grammar().text("predictive", false)).info()
}

#[test]
fn the_results_of_the_papers() {
    // Sagot and Satta's Example 2.
    assert_eq!(info("abcdad,bc").reduced_rank, 2);
    let synchronous = info("abcd,bdac");
    assert_eq!((synchronous.rank, synchronous.reduced_rank, synchronous.exponent), (4, 4, 8));
}

#[test]
fn random_rules_get_the_least_exponent_and_rank() {
    let (rng, mut irreducible) = (&mut Rng::with_seed(4), 0);
    for round in 0..1200 {
        let pattern = Pattern::random(rng, 3 + round % 5, 2 + usize::from(round % 3 == 0));
        let found = info(&pattern.0);
        assert_eq!(found.well_nested, pattern.is_well_nested(), "{pattern:?}");
        assert_eq!(found.reduced_rank, pattern.least_rank(found.fan_out), "{pattern:?}");
        assert_eq!(found.exponent, pattern.least_exponent(), "{pattern:?}");
        irreducible += usize::from(found.reduced_rank > 2);
    }
    assert!(irreducible > 30);
}

#[test]
fn rank_reduction_is_optimal_beyond_the_exact_search() {
    let (rng, mut irreducible) = (&mut Rng::with_seed(5), 0);
    for round in 0..1500 {
        let pattern = Pattern::nested(rng, 4 + round % 15);
        let expected = pattern.least_rank_by_ranges();
        assert_eq!(factoring::reduce_rank(&pattern), expected, "{pattern:?}");
        irreducible += usize::from(expected > 2);
    }
    assert!(irreducible > 100);
}

#[test]
fn factored_rules_keep_their_derivations() {
    let rng = &mut Rng::with_seed(6);
    for round in 0..60 {
        let mut grammar = Pattern::random(rng, 4 + round % 2, 2).grammar();
        // A second, lighter rule for each child makes four ways to read each letter's length.
        for mut rule in grammar.rules.clone().into_iter().filter(|rule| rule.children.is_empty()) {
            rule.components[round % 2 % grammar.fan_outs[rule.head]].clear();
            rule.weight = [-1, 0, 0];
            grammar.rules.push(rule);
        }
        let full = grammar
            .rules
            .iter()
            .find(|rule| rule.children.len() > 1)
            .unwrap()
            .components
            .concat()
            .len();
        let input = "a".repeat(full - 2);
        let expected = Expected::new(&grammar, &input);
        assert!(expected.count > Some(1));
        for text in STRATEGIES.map(|strategy| grammar.text(strategy, false)) {
            expected.check(&mut program(&text).parser(), &text);
        }
    }
}

#[test]
fn a_heuristic_says_so() {
    let compile = |pattern: &Pattern| {
        lcfrs_compiler::compile(&pattern.grammar().text("predictive", false), ".".as_ref())
    };
    let exact = compile(&Pattern::irreducible(12)).unwrap();
    assert_eq!(
        (exact.program.info().reduced_rank, exact.warnings.to_string()),
        (12, String::new())
    );
    let guessed = compile(&Pattern::irreducible(40)).unwrap();
    assert_eq!(guessed.program.info().reduced_rank, 40);
    assert!(guessed.warnings.to_string().contains("may not be the least"));
    assert_eq!(guessed.program.parser().forest(&"a".repeat(80)).unwrap().count(), 1);
}

#[test]
fn huge_rules_compile_or_are_refused() {
    let flat =
        program(&format!("grammar G for char {{ start S; S({}); A('a'); }}", "A ".repeat(2000)));
    assert_eq!((flat.info().exponent, flat.parser().recognize(&"a".repeat(2000))), (3, Ok(true)));
    let tangled =
        Pattern::random(&mut Rng::with_seed(7), 1000, 2).grammar().text("predictive", false);
    assert!(errors(&tangled).contains("split it into smaller rules"));
    let names =
        |order: Vec<usize>| order.iter().map(|at| format!("x{at}")).collect::<Vec<_>>().join(", ");
    let (plain, turned, swapped) = (
        names((0..12).collect()),
        names((1..12).chain([0]).collect()),
        names([1, 0].into_iter().chain(2..12).collect()),
    );
    let rules = format!(
        "S({}) <- A({plain}); A({turned}) <- A({plain}); A({swapped}) <- A({plain});",
        plain.replace(',', "")
    );
    assert!(
        errors(&format!("grammar G for char {{ start S; {rules} A({}); }}", "'a',".repeat(12)))
            .contains("permuted in so many ways")
    );
}

#[test]
fn the_account_shows_shared_pieces_and_the_dearest_rule() {
    let text = "grammar G for char { start S; S(A B C); S(A B A); A('a'); B('b'); C(x y) <- D(x, y); D('d', 'd'); }";
    let account = lcfrs_compiler::compile(text, ".".as_ref()).unwrap().account;
    assert_eq!(account.matches("#1(a1 b1) <- A(a1), B(b1)").count(), 2, "{account}");
    assert!(
        !account.contains("#2") && account.contains("set by:    rule 1, S(A B C)"),
        "{account}"
    );
}
