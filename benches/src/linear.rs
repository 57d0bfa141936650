//! Inputs that the predictive engine parses in linear time.

use lcfrs_examples::abcd::Abcd;
use lcfrs_examples::heredoc::Script;
use lcfrs_integrations::json::Json;
use lcfrs_support::allocator::measure;

use crate::measure::{least, seconds, size, table, time};

lcfrs::grammar! {
    grammar Left for char { start L; type L = u32; L(n:L ',' 'x') => n + 1; L('x') => 1; }
}

lcfrs::grammar! {
    grammar Right for char { start L; type L = u32; L('x' ',' n:L) => n + 1; L('x') => 1; }
}

lcfrs::grammar! {
    /// Right-recursive, with optional spaces and operators that begin alike.
    grammar Spaced for char { start L; type L = u32; L('x' ' '* Op ' '* n:L) => n + 1; L('x' ' '*) => 1; Op('<'); Op("<="); Op("<<"); }
}

lcfrs::grammar! {
    /// After the `!`, only the last letter tells which rule was meant.
    grammar Late for char {
        start S;
        S(('x' ',')* End);
        End('.'); End('!' A 'a'); End('!' B 'b');
        A('(' A ')'); A(()); B('(' B ')'); B(());
    }
}

lcfrs::grammar! {
    #[lcfrs(deterministic)]
    grammar Comments for char { start S; S(('x' | "/*" (!"*/" [_])* "*/")*); }
}

pub fn abcd(tokens: usize) -> String {
    ["a", "b", "c", "d"].map(|letter| letter.repeat(tokens / 4)).concat()
}

fn counting_loop(text: &[u8]) -> Option<usize> {
    let (mut counts, mut at) = ([0; 4], 0);
    for (count, letter) in counts.iter_mut().zip(b"abcd") {
        *count = text[at..].iter().take_while(|it| *it == letter).count();
        at += *count;
    }
    (at == text.len() && counts == [counts[0]; 4]).then_some(counts[0])
}

pub fn beside_a_loop() {
    table(
        "aⁿbⁿcⁿdⁿ, tokens | counting loop | `recognize` | times the loop | `parse` | times the loop",
    );
    for len in [400, 100_000] {
        let (input, mut parsers) = (abcd(len), [Abcd::parser(), Abcd::parser()]);
        let [first, second] = &mut parsers;
        let [peer, recognize, parse] = least(
            200,
            [
                &mut || seconds(|| counting_loop(std::hint::black_box(input.as_bytes())).unwrap()),
                &mut || seconds(|| assert_eq!(first.recognize(&input), Ok(true))),
                &mut || seconds(|| second.parse(&input).unwrap()),
            ],
        );
        println!(
            "| {len} | {} | {} | {:.1} | {} | {:.1} |",
            time(peer),
            time(recognize),
            recognize / peer,
            time(parse),
            parse / peer
        );
    }
}

pub fn late_conflict() {
    let [plain, late] = [".", "!((((((()))))))b"].map(|end| "x,".repeat(500_000) + end);
    let [plain, late] = least(
        100,
        [&mut || seconds(|| Late::parse(&plain).unwrap()), &mut || {
            seconds(|| Late::parse(&late).unwrap())
        }],
    );
    table("10⁶ tokens | with a conflict at the end | ratio");
    println!("| {} | {} | {:.2} |", time(plain), time(late), late / plain);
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
    scale!("JSON", Json, crate::apps::json_tokens::tokens);
    scale!("left-recursive list", Left, list);
    scale!("right-recursive list", Right, list);
    scale!("the same, with spaces and `<`, `<=`, `<<`", Spaced, |tokens: usize| "x <x<= x<<"
        .repeat(tokens / 10)
        + "x ");
    scale!("`/* … */` comments", Comments, |tokens: usize| "x/* a * b / c **/xxx"
        .repeat(tokens / 20));
    let document = "cat <<END\nENDLESS lines\n<<EOF\nEND\nls -l\n";
    scale!("here-documents", Script, |tokens: usize| document.repeat(tokens / document.len()));
}
