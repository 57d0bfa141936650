//! JSON from logos tokens. Strings borrow from the source, with their escapes as written.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'src> {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("null")]
    Null,
    #[token("true", |_| true)]
    #[token("false", |_| false)]
    Bool(bool),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#, |lexer| &lexer.slice()[1..lexer.slice().len() - 1])]
    String(&'src str),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'src> {
    Null,
    Bool(bool),
    Number(f64),
    String(&'src str),
    Array(Vec<Value<'src>>),
    Object(Vec<(&'src str, Value<'src>)>),
}

lcfrs::grammar! {
    pub grammar Json<'src> for Token<'src> {
        start Value;
        type Value = Value<'src>;
        type Member = (&'src str, Value<'src>);
        name Value = "a value";
        name Member = "a key";
        name [Token::Colon] = "':'";
        name [Token::Comma] = "','";
        name [Token::CloseBracket] = "']'";
        name [Token::CloseBrace] = "'}'";

        Value([Token::Null]) => Value::Null;
        Value([Token::Bool(truth)]) => Value::Bool(*truth);
        Value([Token::Number(number)]) => Value::Number(*number);
        Value([Token::String(text)]) => Value::String(text);
        Value([Token::OpenBracket] items:Value ** [Token::Comma] [Token::CloseBracket])
            => Value::Array(items);
        Value([Token::OpenBrace] members:Member ** [Token::Comma] [Token::CloseBrace])
            => Value::Object(members);
        Member([Token::String(key)] [Token::Colon] value:Value) => (*key, value);
    }
}
