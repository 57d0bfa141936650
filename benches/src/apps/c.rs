//! C11 from characters, with the grammar of the shared data. Typedef names are left ambiguous.

#[rustfmt::skip]
#[allow(dead_code)]
#[macro_use]
#[path = "../../../../shared/apps/c/node.rs"]
pub mod ast;

use ast::N;

lcfrs::grammar! {
    #[lcfrs(allow_ambiguous)]
    pub grammar C for char {
        include "../../shared/apps/c/c11_chars.lcfrs";
        include "../../shared/apps/c/c11.lcfrs";
        IdChar(['a'..='z' | 'A'..='Z' | '0'..='9' | '_']);
        leaf Gap, K, P, Plus, Minus, Amp, Assign, Tag, Constant, Str;
    }
}

/// The preprocessed file that `C_FILE` names.
pub fn source() -> Option<String> {
    let source = std::env::var("C_FILE").ok().map(|path| std::fs::read_to_string(path).unwrap());
    if source.is_none() {
        eprintln!("set C_FILE to the output of `gcc -E -P`, for the rows on C");
    }
    source
}
