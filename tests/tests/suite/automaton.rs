//! The automaton gives what the chart gives, and needs no chart for grammars as people write them.

use lcfrs::{ErrorKind, grammar};
use lcfrs_integrations::lua::Lua;
use lcfrs_integrations::lua::token::T;
use lcfrs_support::agree::{Settled, automaton_and_chart};
use lcfrs_support::program;
use lcfrs_support::random::Grammar;
use lcfrs_support::sugared::{Spelling, Sugared};
use logos::Logos;

fn agree(text: &str, inputs: &[String], settled: &mut Settled) {
    let program = program(text);
    let mut parser = program.parser().always_split().work_limit(100_000);
    for input in inputs {
        automaton_and_chart(&mut parser, input.as_str(), settled, &format!("{text}\non {input:?}"));
    }
}

fn on_sugared_grammars(seeds: std::ops::Range<u64>) {
    let mut settled = Settled::default();
    for seed in seeds.clone() {
        let grammar = Sugared::new(seed, Spelling::Literals);
        agree(&grammar.text(), &grammar.inputs(seed), &mut settled);
    }
    let count = seeds.count();
    assert!(
        settled.accepted > 3 * count && settled.ambiguous > count / 3 && settled.rejected > count,
        "{settled:?}"
    );
}

fn on_plain_grammars(seeds: std::ops::Range<u64>) {
    let mut settled = Settled::default();
    for seed in seeds.clone() {
        let grammar = Grammar::new(seed, false);
        agree(&grammar.text("predictive", false), &grammar.long_inputs(seed, 8..=16), &mut settled);
    }
    assert!(settled.accepted > seeds.count() / 5, "{settled:?}");
}

#[test]
fn tables_agree_with_the_chart() {
    on_sugared_grammars(0..300);
    on_plain_grammars(0..200);
}

#[test]
#[ignore = "takes minutes"]
fn many_more() {
    on_sugared_grammars(300..40_000);
    on_plain_grammars(200..20_000);
}

#[test]
fn usual_spellings_need_no_chart() {
    let cases = [
        ("S(V ** C); C(','); V('x');", "", "x,", "x"),
        ("S('[' W V ** (W ',' W) W ']'); W(' '*); V('x');", "[ ", "x  , ", "x ]"),
        ("S(W V W); V(W '[' W V ** (W ',' W) W ']' W); V('x'); W(' '*);", " [ ", " [ ] , ", "x ] "),
        (
            "S('x' W); S('x' W Op W S); Op('<'); Op(\"<=\"); Op(\"<<\"); W(' '*);",
            "",
            "x <= x<< x <",
            "x ",
        ),
        (
            "S(('x' ',')* E); E(A 'a'); E(B 'b'); A('(' A ')'); A(()); B('(' B ')'); B(());",
            "",
            "x,",
            "((((((()))))))b",
        ),
        (
            "S(T*); T('<' x '>' S '/' y) <- N(x, y); N('a', 'a'); N('b' x, 'b' y) <- N(x, y);",
            "",
            "<bba><a>/a/bba",
            "",
        ),
    ];
    for (rules, before, item, after) in cases {
        let program = program(&format!("grammar G for char {{ start S; {rules} }}"));
        let (mut settled, input) =
            (Settled::default(), [before, &item.repeat(200), after].concat());
        automaton_and_chart(&mut program.parser(), input.as_str(), &mut settled, rules);
        assert_eq!(settled.accepted, 1, "{rules}");
    }
}

#[test]
fn lua_takes_the_longest_call() {
    let source = "x = f(a):m() y = g(a, b)(c).d; (e).f = 1; (h)(c) return -2 ^ -f(x)(y) .. 'z'";
    let tokens: Vec<_> = T::lexer(source).map(Result::unwrap).collect();
    let mut parser = Lua::parser().always_split();
    let block = parser.parse(&tokens).unwrap();
    assert!(!parser.needed_the_chart());
    assert_eq!(block, parser.k_best(&tokens, 1).unwrap()[0].value());
}

grammar! {
    grammar Logged for char {
        start S;
        state log: Vec<usize>;
        S(Item* '.');
        Item(span:@('x' ' '*)) => log.push(span.start);
    }
}

#[test]
fn no_action_runs_on_rejected_input() {
    let mut log = Vec::new();
    assert!(Logged::parse_with(&"x ".repeat(10_000), &mut log).is_err());
    assert_eq!(log, []);
    Logged::parse_with("x  xx.", &mut log).unwrap();
    assert_eq!(log, [0, 3, 4]);
}

#[test]
fn generated_code_stops_at_every_limit() {
    for input in ["x".repeat(300_000) + ".", "x".to_owned() + &" ".repeat(300_000) + "."] {
        let kind = |mut parser: lcfrs::Parser<Logged>| parser.parse(&input).unwrap_err().kind();
        assert_eq!(kind(Logged::parser().work_limit(1000)), ErrorKind::WorkLimit);
        assert_eq!(kind(Logged::parser().cancel_when(|| true)), ErrorKind::Cancelled);
    }
    let (input, mut parser) = ("x".repeat(1_000_000) + ".", Logged::parser().memory_limit(1 << 20));
    let (result, usage) = lcfrs_support::allocator::measure(|| parser.parse(&input));
    assert_eq!(result.unwrap_err().kind(), ErrorKind::MemoryLimit);
    assert!(usage.peak <= 1 << 20, "{usage:?}");
}

grammar! {
    grammar Nested for char { start S; type S = usize; S('(' depth:S ')') => depth + 1; S('x') => 0; }
}

#[test]
fn generated_code_goes_a_million_deep_on_a_small_stack() {
    let task = || {
        let (input, mut parser) =
            ("(".repeat(1_000_000) + "x" + &")".repeat(1_000_000), Nested::parser());
        assert_eq!(parser.parse(&input), Ok(1_000_000));
        assert!(!parser.needed_the_chart());
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(task).unwrap().join().unwrap();
}

#[derive(Debug, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

const ALSO_PLUS: &Sign = &Sign::Plus;

grammar! {
    /// Two of the patterns overlap, which their spelling does not show.
    grammar Aliased for Sign {
        start S;
        type S = u8;
        S([Sign::Plus] [Sign::Plus]) => 1;
        S([ALSO_PLUS] [Sign::Minus]) => 2;
    }
}

#[test]
fn patterns_that_only_look_disjoint_both_match() {
    assert_eq!(Aliased::parse(&[Sign::Plus, Sign::Plus]), Ok(1));
    assert_eq!(Aliased::parse(&[Sign::Plus, Sign::Minus]), Ok(2));
}
