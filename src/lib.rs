//! Exact parsers for languages that context-free tools cannot parse: crossing dependencies,
//! discontinuous phrases, copies, RNA pseudoknots.
//!
//! Write a linear context-free rewriting system in [`grammar!`], a tree-adjoining grammar in
//! [`tree_grammar!`], or a lexicon in [`dependency_grammar!`]. Each defines a type that parses.
//!
//! ```
//! lcfrs::grammar! {
//!     grammar Twice for char {
//!         start S;
//!         type S = &'input str;
//!
//!         // A Pair is two equal strings, which may lie apart in the input.
//!         S(x y) <- Pair(x, y) => x;
//!         Pair(x 'a', y 'a') <- Pair(x, y);
//!         Pair(x 'b', y 'b') <- Pair(x, y);
//!         Pair((), ());
//!     }
//! }
//!
//! assert_eq!(Twice::parse("abbabb"), Ok("abb"));
//! assert_eq!(Twice::recognize("abba"), Ok(false));
//! ```
//!
//! The type has the calls `parse`, `recognize`, `best`, `only` and `forest`. Its `parser()` is a
//! [`Parser`], which has those and more on reusable memory, and its `INFO` is an [`Info`].
//!
//! The features `logos`, `chumsky` and `rayon` add methods to [`Parser`]. The manual is in the
//! package's `docs` folder.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[doc = include_str!("../docs/dependencies.md")]
pub use lcfrs_macros::dependency_grammar;
#[doc = include_str!("../docs/language.md")]
pub use lcfrs_macros::grammar;
#[doc = include_str!("../docs/trees.md")]
pub use lcfrs_macros::tree_grammar;
pub use lcfrs_runtime::*;
