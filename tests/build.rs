//! Writes a sample of the random grammars as macro calls, and looks for the shared data.

#[allow(dead_code)]
#[path = "support/src/random.rs"]
mod random;

use std::fmt::Write;
use std::path::Path;

fn main() {
    let mut code = String::new();
    for seed in 0..40 {
        // Seeds of their own, and no weight above 1, so that every grammar compiles.
        let strategy = random::STRATEGIES[seed as usize % random::STRATEGIES.len()];
        let text = random::Grammar::new(1_000_000 + seed, false).text(strategy, true);
        let test = format!("#[test] fn agrees() {{ check!(G, {}); }}", 1_000_000 + seed);
        writeln!(code, "mod seed_{seed} {{ use super::*; lcfrs::grammar! {{ #[allow(deprecated)] {text} }} {test} }}").unwrap();
    }
    std::fs::write(Path::new(&std::env::var("OUT_DIR").unwrap()).join("sample.rs"), code).unwrap();

    println!("cargo::rerun-if-changed=support/src/random.rs");
    println!("cargo::rustc-check-cfg=cfg(shared_data)");
    if Path::new("../../shared/data").exists() {
        println!("cargo::rerun-if-changed=../../shared/data");
        println!("cargo::rustc-cfg=shared_data");
    }
}
