#![no_std]
pub use lcfrs_macros::{dependency_grammar, grammar, tree_grammar};
pub use lcfrs_runtime::*;
