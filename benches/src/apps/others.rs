//! The same tokens and values beside lalrpop and chumsky.

use chumsky::prelude::*;
use lcfrs_integrations::json::{Json, Token, Value};

use super::lua_weighted::Lua;
use super::{json_tokens, lua};
use crate::measure::{least, seconds, table, time};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    json_lalrpop,
    "/apps/json_lalrpop.rs"
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    lua_lalrpop,
    "/apps/lua_lalrpop.rs"
);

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

fn row<T: PartialEq>(name: &str, peer: &dyn Fn() -> T, own: &dyn Fn() -> T) {
    assert!(peer() == own(), "{name}");
    let [peer, own] = least(15, [&mut || seconds(peer), &mut || seconds(own)]);
    println!("| {name} | {} | {} | {:.2} |", time(peer), time(own), own / peer);
}

pub fn run() {
    table("grammar and peer | peer | lcfrs | times the peer");
    let sources = lua::sources();
    let files: Vec<_> = sources.iter().map(|it| lua::lex(it)).collect();
    if !files.is_empty() {
        let parser = lua_lalrpop::BlockParser::new();
        let peer = || files.iter().map(|it| parser.parse(it.iter().copied()).unwrap()).collect();
        row::<Vec<_>>("Lua, lalrpop", &peer, &|| {
            files.iter().map(|it| Lua::parse(it).unwrap()).collect()
        });
    }
    let tokens = json_tokens::tokens(1_000_000);
    let (own, chumsky) = (|| Json::parse(&tokens).unwrap(), json_chumsky());
    row(
        "JSON, lalrpop",
        &|| json_lalrpop::ValueParser::new().parse(tokens.iter().copied()).unwrap(),
        &own,
    );
    row("JSON, chumsky", &|| chumsky.parse(&tokens).unwrap(), &own);
}
