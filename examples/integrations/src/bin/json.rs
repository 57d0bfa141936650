//! Parses JSON text straight from a lexer.

use lcfrs_examples::say;
use lcfrs_integrations::json::{Json, Token};
use logos::Logos;

fn main() {
    let samples = [
        r#"{"name": "lcfrs", "exact": true, "fan-out": [1, 2, 3e0]}"#,
        "{\n  \"a\": [1, 2,]\n}",
        "[nil]",
    ];
    for input in lcfrs_examples::inputs(&samples) {
        match Json::parser().parse_lexer(Token::lexer(&input)) {
            Ok(value) => say!("{value:?}"),
            Err(error) => say!("{error}"),
        }
    }
}
