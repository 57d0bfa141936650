//! The grammars over lexers that tests and benchmarks use too. The programs are in `bin/`.

pub mod json;
pub mod lua;
pub mod report;
