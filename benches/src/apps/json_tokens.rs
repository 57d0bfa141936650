//! JSON from the same tokens to the same value, beside peg.

use fastrand::Rng;
use lcfrs_integrations::json::{Json, Token, Value};
use logos::Logos;

use super::row;

peg::parser! {
    pub grammar json_peg<'a>() for [Token<'a>] {
        pub rule value() -> Value<'a>
            = [Token::Null] { Value::Null }
            / [Token::Bool(truth)] { Value::Bool(truth) }
            / [Token::Number(number)] { Value::Number(number) }
            / [Token::String(text)] { Value::String(text) }
            / [Token::OpenBracket] items:(value() ** [Token::Comma]) [Token::CloseBracket] { Value::Array(items) }
            / [Token::OpenBrace] members:(member() ** [Token::Comma]) [Token::CloseBrace] { Value::Object(members) }

        rule member() -> (&'a str, Value<'a>) = [Token::String(key)] [Token::Colon] value:value() { (key, value) }
    }
}

/// An array of random records, of about this many tokens.
pub fn tokens(count: usize) -> Vec<Token<'static>> {
    const RECORDS: [&str; 3] = [
        r#"{"id": 17, "name": "x", "tags": ["a", "b", "c"], "active": true, "parent": null}"#,
        r#"{"at": {"x": 1.5, "y": -2}, "path": [[0, 1], [2, 3], []], "note": "y"}"#,
        r#"[1, 2, 3, {"deep": {"deeper": [false, {}]}}]"#,
    ];
    let (rng, mut tokens) = (&mut Rng::with_seed(1), vec![Token::OpenBracket]);
    while tokens.len() < count {
        tokens.extend(
            Token::lexer(RECORDS[rng.usize(..3)]).map(Result::unwrap).chain([Token::Comma]),
        );
    }
    tokens.extend([Token::Null, Token::CloseBracket]);
    tokens
}

pub fn rows() {
    for count in [1000, 1_000_000] {
        let (tokens, input) = (tokens(count), format!("{count} tokens"));
        row("JSON, from tokens", &input, &|| json_peg::value(&tokens).unwrap(), &|| {
            Json::parse(&tokens).unwrap()
        });
    }
}
