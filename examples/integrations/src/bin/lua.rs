//! Parses Lua 5.4 with the grammar of its manual. An argument is the path of a file, or else Lua text.

use lcfrs_examples::say;
use lcfrs_integrations::lua::Lua;
use lcfrs_integrations::lua::token::{T, read};
use logos::Logos;

fn main() {
    let samples = ["local n <const> = -2 ^ 2 .. 'x'", "x = f(a):m()", "if x then return 1 + end"];
    for input in lcfrs_examples::inputs(&samples) {
        let source = read(input.as_ref()).unwrap_or(input);
        match Lua::parser().parse_lexer(T::lexer(&source)) {
            Ok(block) => say!("{block:?}"),
            Err(error) => say!("{error}"),
        }
    }
}
