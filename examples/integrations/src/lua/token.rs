//! The tokens of Lua 5.4.
use logos::{FilterResult, Lexer, Logos};

fn close<'s>(lex: &mut Lexer<'s, T<'s>>, level: usize) -> bool {
    let end = format!("]{}]", "=".repeat(level));
    match lex.remainder().find(&end) {
        Some(i) => {
            lex.bump(i + end.len());
            true
        }
        None => false,
    }
}
fn long<'s>(lex: &mut Lexer<'s, T<'s>>) -> Option<&'s str> {
    let level = lex.slice().len() - 2;
    close(lex, level).then(|| lex.slice())
}
fn comment<'s>(lex: &mut Lexer<'s, T<'s>>) -> FilterResult<(), ()> {
    let rest = lex.remainder();
    if let Some(r) = rest.strip_prefix('[') {
        let level = r.bytes().take_while(|&b| b == b'=').count();
        if r[level..].starts_with('[') {
            lex.bump(level + 2);
            return if close(lex, level) { FilterResult::Skip } else { FilterResult::Error(()) };
        }
    }
    lex.bump(rest.find('\n').unwrap_or(rest.len()));
    FilterResult::Skip
}
fn short<'s>(lex: &mut Lexer<'s, T<'s>>) -> Option<&'s str> {
    let (q, b, mut i) = (lex.slice().as_bytes()[0], lex.remainder().as_bytes(), 0);
    loop {
        match *b.get(i)? {
            c if c == q => break,
            b'\n' => return None,
            b'\\' if b.get(i + 1) == Some(&b'z') => {
                i += 2;
                while b.get(i)?.is_ascii_whitespace() {
                    i += 1
                }
            }
            b'\\' if b[i + 1..].starts_with(b"\r\n") => i += 3,
            b'\\' => i += 2,
            _ => i += 1,
        }
    }
    lex.bump(i + 1);
    Some(lex.slice())
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
pub enum T<'s> {
    #[token("--", comment)]
    Comment,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'s str),
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9a-fA-F]+(\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")]
    Num(&'s str),
    #[regex(r#"["']"#, short)]
    #[regex(r"\[=*\[", long)]
    Str(&'s str),
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    Slash2,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Amp,
    #[token("~")]
    Tilde,
    #[token("|")]
    Pipe,
    #[token("<<")]
    Shl,
    #[token(">>")]
    Shr,
    #[token("==")]
    EqEq,
    #[token("~=")]
    Ne,
    #[token("<=")]
    Le,
    #[token(">=")]
    Ge,
    #[token("<")]
    Lt,
    #[token(">")]
    Gt,
    #[token("=")]
    Eq,
    #[token("(")]
    LParen,
    #[token(")")]
    RParen,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBrack,
    #[token("]")]
    RBrack,
    #[token("::")]
    Colon2,
    #[token(";")]
    Semi,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    Dot2,
    #[token("...")]
    Dot3,
}

/// Reads a file as Lua does: a first line that starts with `#` is skipped. Non-UTF-8 bytes are replaced.
pub fn read(path: &std::path::Path) -> std::io::Result<String> {
    let s = String::from_utf8_lossy(&std::fs::read(path)?).into_owned();
    Ok(if s.starts_with('#') { format!("--{s}") } else { s })
}
