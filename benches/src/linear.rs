//! Inputs that the predictive engine parses in linear time.

use lcfrs_examples::abcd::Abcd;
use lcfrs_integrations::json::Json;
use lcfrs_support::allocator::measure;

use crate::measure::{least, seconds, size, table, time};

lcfrs::grammar! {
    grammar Left for char { start L; type L = u32; L(n:L ',' 'x') => n + 1; L('x') => 1; }
}

lcfrs::grammar! {
    grammar Right for char { start L; type L = u32; L('x' ',' n:L) => n + 1; L('x') => 1; }
}

ascent::ascent! {
    struct Rules;
    relation token(char, u32);
    relation position(u32);
    relation r(u32, u32, u32, u32);
    relation s(u32, u32);

    s(i, l) <-- r(i, j, k, l), if j == k;
    r(i - 1, j + 1, k - 1, l + 1) <-- r(i, j, k, l), if *i > 0 && j + 2 <= *k,
        token('a', i - 1), token('b', j), token('c', k - 1), token('d', l);
    r(i, i, k, k) <-- position(i), position(k), if i <= k;
}

pub fn abcd(tokens: usize) -> String {
    ["a", "b", "c", "d"].map(|letter| letter.repeat(tokens / 4)).concat()
}

pub fn beside_ascent() {
    table("aⁿbⁿcⁿdⁿ, tokens | ascent | lcfrs | ratio");
    for len in [8, 40, 400, 2000] {
        let input = abcd(len as usize);
        let ascent = || {
            let mut rules = Rules {
                token: input.chars().zip(0..).collect(),
                position: (0..=len).map(|at| (at,)).collect(),
                ..Rules::default()
            };
            rules.run();
            assert!(rules.s.contains(&(0, len)));
        };
        let own = || assert_eq!(Abcd::recognize(&input), Ok(true));
        let [ascent, own] =
            least(6000 / len as usize, [&mut || seconds(ascent), &mut || seconds(own)]);
        println!("| {len} | {} | {} | {:.0} |", time(ascent), time(own), ascent / own);
    }
}

/// Time on a reused parser, and the peak memory of a new one.
macro_rules! scale {
    ($name:literal, $grammar:ident, $input:expr) => {
        let inputs = [10_000, 100_000, 1_000_000].map($input);
        let peaks = inputs
            .each_ref()
            .map(|input| measure(|| $grammar::parse(input).map(drop).unwrap()).1.peak as f64);
        let [mut small, mut medium, mut large] = inputs.each_ref().map(|input| {
            let mut parser = $grammar::parser();
            move || least(3, [&mut || seconds(|| parser.parse(input).unwrap())])[0]
        });
        let times = least(10, [&mut small, &mut medium, &mut large]);
        let ratios = |all: [f64; 3]| format!("{:.1}, {:.1}", all[1] / all[0], all[2] / all[1]);
        println!(
            "| {} | {} | {} | {} | {} |",
            $name,
            time(times[2]),
            ratios(times),
            size(peaks[2]),
            ratios(peaks)
        );
    };
}

pub fn scaling() {
    table("grammar | time at 10⁶ tokens | growth from 10⁴ to 10⁵ to 10⁶ | memory at 10⁶ | growth");
    let list = |tokens: usize| "x,".repeat(tokens / 2) + "x";
    scale!("aⁿbⁿcⁿdⁿ", Abcd, abcd);
    scale!("JSON", Json, crate::json::tokens);
    scale!("left-recursive list", Left, list);
    scale!("right-recursive list", Right, list);
}
