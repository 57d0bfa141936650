//! The example grammars that tests and benchmarks use too. The programs are in `bin/`.

pub mod abcd;
pub mod json;
pub mod rna;

/// The program's arguments, or these samples if it has none.
pub fn inputs(samples: &[&str]) -> Vec<String> {
    let given: Vec<_> = std::env::args().skip(1).collect();
    if given.is_empty() { samples.iter().map(|&sample| sample.into()).collect() } else { given }
}
