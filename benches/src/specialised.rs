//! Generated code beside the same plan run without code generation.

use lcfrs::{Evaluates, Parser, Parses, Program};

use crate::matrix::{ContextFree, Tag, context_free, tag};
use crate::measure::{both, least, seconds, table, time};

both! { sums,
    grammar Sums for char {
        start S; type S = u64; type P = u64; type A = u64;
        S(a:S '+' b:P) => a + b; S(P);
        P(a:P '*' b:A) => a * b; P(A);
        A('(' S ')'); A('x') => 1;
    }
}

both! { counting,
    grammar Counting for char {
        start S; type S = u64; type R = u64;
        S(x y) <- R(x, y);
        R('a' x 'b', 'c' y 'd') <- n: R(x, y) => n + 1;
        R((), ()) => 0;
    }
}

both! { items,
    #[lcfrs(strategy = bottom_up)]
    grammar Items for char { start S; S(x y) <- A(x, y); A(b1 c1, c2 b2) <- A(b1, b2), A(c1, c2); A(S x, y) <- A(x, y); A('a', 'a'); }
}

fn row(name: &str, [interpreted, generated]: [f64; 2]) {
    println!(
        "| {name} | {} | {} | {:.2} |",
        time(interpreted),
        time(generated),
        interpreted / generated
    );
}

/// The automaton as tables and as code. A `Program` queues the actions too, but does not run them.
fn automaton<'i, G: Evaluates<'i, str, u64>>(
    name: &str,
    program: Program,
    mut code: Parser<G>,
    input: &'i str,
) {
    let mut tables = program.parser();
    let times = least(
        15,
        [&mut || seconds(|| tables.recognize(input).unwrap()), &mut || {
            seconds(|| code.recognize(input).unwrap())
        }],
    );
    row(&format!("`recognize`, {name}"), times);
    let times = least(
        15,
        [&mut || seconds(|| tables.parse(input).unwrap()), &mut || {
            seconds(|| code.parse(input).unwrap())
        }],
    );
    row(&format!("`parse`, {name}"), times);
    best(name, program.clone(), code, input);
}

fn best<G: Parses<str>>(name: &str, program: Program, mut generated: Parser<G>, input: &str) {
    let mut interpreted = program.parser();
    let times = least(
        15,
        [&mut || seconds(|| interpreted.best(input).unwrap().log_weight()), &mut || {
            seconds(|| generated.best(input).unwrap().log_weight())
        }],
    );
    row(&format!("`best`, {name}"), times);
}

pub fn run() {
    table("call and grammar | `Program` | generated | ratio");
    automaton("arithmetic", sums(), Sums::parser(), &("x*(x+x)+".repeat(20_000) + "x"));
    automaton("aⁿbⁿcⁿdⁿ", counting(), Counting::parser(), &crate::linear::abcd(100_000));
    best("bottom_up, dense TAG", items(), Items::parser(), &"a".repeat(30));
    best("matrix, dense context-free", context_free(), ContextFree::parser(), &"a".repeat(500));
    best("matrix, dense TAG", tag(), Tag::parser(), &"a".repeat(32));
    #[cfg(shared_data)]
    {
        use crate::alpino::{Words, parse, total};
        let [rules, lexicon] =
            ["alpino/alpino.rules", "alpino/words.lex"].map(lcfrs_support::data_path);
        let program = lcfrs_support::program(&format!(
            "#[lcfrs(allow_ill_nested)] grammar G for str {{ start ROOT; include discodop({rules:?}, {lexicon:?}); }}"
        ));
        let text = lcfrs_support::data("alpino/dev.words");
        row(
            "`best`, bottom_up, Alpino",
            least(
                3,
                [&mut || total(&parse(program.parser(), &text)), &mut || {
                    total(&parse(Words::parser(), &text))
                }],
            ),
        );
    }
}
