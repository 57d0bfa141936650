//! JSON from the same tokens to the same value, beside peg, lalrpop and chumsky.

use chumsky::prelude::*;
use fastrand::Rng;
use lcfrs_integrations::json::{Json, Token, Value};
use logos::Logos;

use crate::measure::{least, seconds, table, time};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    json_lalrpop
);

peg::parser! {
    grammar json_peg<'a>() for [Token<'a>] {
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

fn json_chumsky<'a>() -> impl Parser<'a, &'a [Token<'a>], Value<'a>> {
    recursive(|value| {
        let member =
            select!(Token::String(key) => key).then_ignore(just(Token::Colon)).then(value.clone());
        let members = member.separated_by(just(Token::Comma)).collect().map(Value::Object);
        let items = value.separated_by(just(Token::Comma)).collect().map(Value::Array);
        let atom = select! {
            Token::Null => Value::Null,
            Token::Bool(truth) => Value::Bool(truth),
            Token::Number(number) => Value::Number(number),
            Token::String(text) => Value::String(text),
        };
        let array = items.delimited_by(just(Token::OpenBracket), just(Token::CloseBracket));
        choice((atom, array, members.delimited_by(just(Token::OpenBrace), just(Token::CloseBrace))))
    })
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

pub fn run() {
    table(
        "tokens | peg | lalrpop | chumsky | `Json::parse` | times peg | reused parser | times peg",
    );
    for count in [1000, 100_000, 1_000_000] {
        let tokens = tokens(count);
        let (mut parser, chumsky) = (Json::parser(), json_chumsky());
        let peg = || json_peg::value(&tokens).unwrap();
        let lalrpop = || json_lalrpop::ValueParser::new().parse(tokens.iter().copied()).unwrap();
        let chumsky = || chumsky.parse(&tokens).unwrap();
        let fresh = || Json::parse(&tokens).unwrap();
        assert!([lalrpop(), chumsky(), fresh()].iter().all(|value| *value == peg()));
        let [peg, lalrpop, chumsky, fresh, reused] = least(
            (10_000_000 / count).min(1000),
            [
                &mut || seconds(peg),
                &mut || seconds(lalrpop),
                &mut || seconds(chumsky),
                &mut || seconds(fresh),
                &mut || seconds(|| parser.parse(&tokens).unwrap()),
            ],
        );
        let peers = [peg, lalrpop, chumsky].map(time).join(" | ");
        println!(
            "| {count} | {peers} | {} | {:.1} | {} | {:.1} |",
            time(fresh),
            fresh / peg,
            time(reused),
            reused / peg
        );
    }
}
