//! How long a step of work takes in each engine.

use lcfrs::Parser;
use lcfrs::Parses;
use lcfrs_support::program;

use crate::matrix::{ContextFree, Tag};
use crate::measure::{seconds, table, time};

lcfrs::grammar! {
    grammar Sums for char { start S; S(S '+' P); S(P); P(P '*' A); P(A); A('(' S ')'); A('x'); }
}

const DENSE: &str = "E(E E); E(O O); O(O E); O(E O); O('a');";
const DENSE_TAG: &str =
    "E(x y) <- A(x, y); A(b c, d e) <- A(b, e), A(c, d); A(E x, y) <- A(x, y); A('a', 'a');";

fn row<G: Parses<str>, T>(name: &str, mut parser: Parser<G>, task: impl Fn(&mut Parser<G>) -> T) {
    let seconds = seconds(|| task(&mut parser)).min(seconds(|| task(&mut parser)));
    print(name, parser.work(), seconds);
}

pub fn run() {
    table("task | steps | time | ns a step");
    let sums = "x*(x+x)+".repeat(200_000) + "x";
    row("automaton, `recognize`", Sums::parser(), |it| it.recognize(&sums).unwrap());
    row("automaton, `recover_tree`", Sums::parser(), |it| {
        it.recover_tree(&sums).map(drop).unwrap()
    });
    row("predictive, sums, `k_best`", Sums::parser(), |it| it.k_best(&sums, 2).map(drop).unwrap());
    for strategy in ["predictive", "bottom_up"] {
        for (name, rules, lengths) in
            [("context-free", DENSE, [100, 400]), ("TAG", DENSE_TAG, [24, 44])]
        {
            let program = program(&format!(
                "#[lcfrs(strategy = {strategy})] grammar G for char {{ start E; {rules} }}"
            ));
            for len in lengths {
                let (name, input) =
                    (format!("{strategy}, dense {name}, {len} tokens"), "a".repeat(len));
                row(&name, program.parser(), |it| it.best(&input).map(drop).unwrap());
            }
        }
    }
    let input = "a".repeat(4000);
    row("matrix, context-free, 4000 tokens", ContextFree::parser(), |it| {
        it.recognize(&input).unwrap()
    });
    row("matrix, TAG, 96 tokens", Tag::parser(), |it| it.recognize(&input[..96]).unwrap());
    row("matrix, TAG, 24 tokens, `forest`", Tag::parser(), |it| {
        it.forest(&input[..24]).map(drop).unwrap()
    });
    #[cfg(shared_data)]
    {
        let (text, mut parser, mut steps) =
            (lcfrs_support::data("alpino/dev.words"), crate::alpino::Words::parser(), 0);
        let seconds = seconds(|| {
            for words in text.lines().map(lcfrs_support::words) {
                steps += parser.best(&words).map(|_| parser.work()).unwrap();
            }
        });
        print("bottom_up, Alpino", steps, seconds);
    }
}

fn print(name: &str, steps: u64, seconds: f64) {
    println!("| {name} | {steps} | {} | {:.0} |", time(seconds), seconds * 1e9 / steps as f64);
}
