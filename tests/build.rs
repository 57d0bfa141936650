//! Writes a sample of the random grammars as macro calls, and looks for the shared data.

#[allow(dead_code)]
#[path = "support/src/extended.rs"]
mod extended;
#[allow(dead_code)]
#[path = "support/src/random.rs"]
mod random;
#[allow(dead_code)]
#[path = "support/src/sugared.rs"]
mod sugared;

use std::fmt::Write;
use std::path::Path;

use extended::{Extended, Notation};
use sugared::{Spelling, Sugared};

fn main() {
    // Another number gives another sample.
    println!("cargo::rerun-if-env-changed=LCFRS_SAMPLE");
    let sample: u64 = std::env::var("LCFRS_SAMPLE").map_or(1, |it| it.parse().expect("a number"));
    let mut code = String::new();
    let mut add = |name: String, text: String, check: String| {
        let grammar =
            format!("lcfrs::grammar! {{ #[allow(deprecated)] #[lcfrs(allow_ambiguous)] {text} }}");
        writeln!(
            code,
            "mod {name} {{ use super::*; {grammar} #[test] fn agrees() {{ {check}; }} }}"
        )
        .unwrap();
    };
    for seed in (sample * 1_000_000..).take(40) {
        // No weight above 1, so that every grammar compiles.
        let strategy = random::STRATEGIES[seed as usize % random::STRATEGIES.len()];
        let text = random::Grammar::new(seed, false).text(strategy, true);
        add(format!("plain_{seed}"), text, format!("plain!(G, {seed})"));
    }
    let spellings = [
        (Spelling::Characters, "Characters"),
        (Spelling::Tokens, "Tokens"),
        (Spelling::Characters, "Characters"),
        (Spelling::Words, "Words"),
    ];
    for (seed, (spelling, name)) in
        (sample * 1_000_000..).zip(spellings.into_iter().cycle()).take(32)
    {
        add(
            format!("sugared_{seed}"),
            Sugared::new(seed, spelling).text(),
            format!("sugared!(G, {seed}, {name})"),
        );
    }
    let notations = [
        (Notation::Characters, "Characters"),
        (Notation::Bytes, "Bytes"),
        (Notation::Tokens, "Options"),
    ];
    for (seed, (notation, name)) in
        (sample * 1_000_000..).zip(notations.into_iter().cycle()).take(18)
    {
        add(
            format!("extended_{seed}"),
            Extended::new(seed).text("", notation, true),
            format!("extended!(G, {seed}, {name})"),
        );
    }
    std::fs::write(Path::new(&std::env::var("OUT_DIR").unwrap()).join("sample.rs"), code).unwrap();

    println!("cargo::rerun-if-changed=support/src/extended.rs");
    println!("cargo::rerun-if-changed=support/src/random.rs");
    println!("cargo::rerun-if-changed=support/src/sugared.rs");
    println!("cargo::rustc-check-cfg=cfg(shared_data)");
    if Path::new("../../shared/data").exists() {
        println!("cargo::rerun-if-changed=../../shared/data");
        println!("cargo::rustc-cfg=shared_data");
    }
}
