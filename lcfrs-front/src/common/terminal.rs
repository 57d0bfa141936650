//! Terminals as all three macros write them.

use lcfrs_grammar::base::List;
use lcfrs_grammar::{CharSet, Grammar, Input, Meaning, Name, Symbol, Terminal};
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::{Error, Lit};

use super::header::InputKind;
use super::tokens::{is_punct, spell};
use super::{meaning, plain};

#[derive(Clone)]
pub(crate) enum Written {
    Char(char),
    Word(String),
    Byte(u8),
    Bytes(Vec<u8>),
    /// The pattern, and the same with its guard.
    Pattern(TokenStream, TokenStream),
}

impl Written {
    /// `expected` says what else might have stood here.
    pub(crate) fn parse(input: ParseStream, expected: &str) -> syn::Result<Self> {
        let span = input.span();
        if input.peek(syn::token::Bracket) {
            let inner;
            syn::bracketed!(inner in input);
            let whole: TokenStream = inner.parse()?;
            let pattern = whole
                .clone()
                .into_iter()
                .take_while(|it| !matches!(it, TokenTree::Ident(word) if word == "if"));
            let pattern: TokenStream = pattern.collect();
            if pattern.is_empty() {
                return Err(Error::new(span, "expected a pattern; `[_]` matches any token"));
            }
            if let Some(advice) = foreign_pattern(&pattern) {
                return Err(Error::new(span, advice));
            }
            return Ok(Self::Pattern(pattern, whole));
        }
        match input.parse() {
            Ok(Lit::Char(character)) => Ok(Self::Char(character.value())),
            Ok(Lit::Str(word)) if word.value().is_empty() => {
                Err(Error::new(span, "a word cannot be empty; write `()` for nothing"))
            }
            Ok(Lit::Str(word)) => Ok(Self::Word(word.value())),
            Ok(Lit::Byte(byte)) => Ok(Self::Byte(byte.value())),
            Ok(Lit::ByteStr(bytes)) if bytes.value().is_empty() => {
                Err(Error::new(span, "a word cannot be empty; write `()` for nothing"))
            }
            Ok(Lit::ByteStr(bytes)) => Ok(Self::Bytes(bytes.value())),
            _ => Err(Error::new(span, format!("expected {expected}"))),
        }
    }

    pub(crate) fn spell(&self) -> String {
        match self {
            Self::Char(character) => format!("{character:?}"),
            Self::Word(word) => format!("{word:?}"),
            Self::Byte(byte) => format!("b'{}'", byte.escape_ascii()),
            Self::Bytes(bytes) => format!("b\"{}\"", bytes.escape_ascii()),
            Self::Pattern(_, whole) => format!("[{}]", spell(whole)),
        }
    }

    pub(crate) fn is_literal(&self) -> bool {
        !matches!(self, Self::Pattern(..))
    }

    /// Whether it is a literal that matches a run of tokens.
    pub(crate) fn is_run(&self, grammar: &Grammar) -> bool {
        matches!(self, Self::Bytes(_)) || matches!(self, Self::Word(_)) && grammar.reads_text()
    }

    /// Its symbols, which syntax errors call by `name` if there is one.
    pub(crate) fn lower(
        &self,
        grammar: &mut Grammar,
        input: &InputKind,
        name: Option<String>,
    ) -> Result<Vec<Symbol>, String> {
        let spelling = self.spell();
        match self {
            Self::Pattern(pattern, whole) => {
                let tokens: Vec<_> = whole.clone().into_iter().list();
                let (pattern, guard) = tokens.split_at(pattern.clone().into_iter().count());
                let meaning = match grammar.input {
                    Input::Characters | Input::Bytes => meaning::of_characters(pattern, guard),
                    _ if meaning::is_anything(&tokens) => Meaning::Anything,
                    Input::Words => Meaning::Opaque,
                    Input::Tokens => meaning::of_tokens(pattern, guard),
                };
                let (shown, plain) = (spell(whole), plain::pattern(pattern, guard, grammar.input));
                // `digit @ '0'..='9'` reads better without its binding.
                let is_binding =
                    |name: &str| !name.contains([' ', '(', '\'', '"']) && !shown.contains(" if ");
                let bare = shown
                    .split_once(" @ ")
                    .filter(|(name, _)| is_binding(name))
                    .map_or(&*shown, |(_, rest)| rest);
                Ok(vec![grammar.terminal(
                    spelling.clone(),
                    Terminal::Pattern { tokens: whole.clone(), text: spelling, meaning },
                    name.map_or_else(
                        || Name { written: bare.into(), plain, continues: false },
                        Name::from,
                    ),
                )])
            }
            Self::Byte(_) | Self::Bytes(_) if grammar.input != Input::Bytes => {
                Err(format!("the literal `{spelling}` needs a grammar `for u8`; leave out the `b`"))
            }
            Self::Byte(byte) => Ok(bytes(grammar, &[*byte], name.unwrap_or(spelling))),
            Self::Bytes(all) => Ok(bytes(grammar, all, name.unwrap_or(spelling))),
            _ if grammar.input == Input::Bytes => {
                Err(format!("a grammar `for u8` has byte literals; write `b{spelling}`"))
            }
            _ if matches!(input, InputKind::Tokens(_)) => Err(format!(
                "the literal `{spelling}` needs a grammar `for char`, or `for str` (with no `&`); otherwise say which token it is, as in `token {spelling} = [Token::Plus];`, or write the pattern in its place"
            )),
            Self::Char(character) => {
                Ok(grammar.word(&character.to_string(), name.unwrap_or(spelling)))
            }
            Self::Word(word) => Ok(grammar.word(word, name.unwrap_or(spelling))),
        }
    }
}

/// A pattern for each byte. Messages call the first one `name`.
fn bytes(grammar: &mut Grammar, bytes: &[u8], name: String) -> Vec<Symbol> {
    let each = |(place, &byte): (usize, &u8)| {
        let (text, meaning) = (
            Written::Byte(byte).spell(),
            Meaning::Characters(CharSet::Range(byte.into(), byte.into())),
        );
        let tokens = TokenTree::from(proc_macro2::Literal::byte_character(byte)).into();
        let name = Name::part(&name, place, text.clone());
        grammar.terminal(text.clone(), Terminal::Pattern { tokens, text, meaning }, name)
    };
    bytes.iter().enumerate().map(each).list()
}

/// The advice for a class of characters as other tools write it.
fn foreign_pattern(pattern: &TokenStream) -> Option<&'static str> {
    let tokens: Vec<_> = pattern.clone().into_iter().list();
    let is_range =
        |pair: &[TokenTree]| !matches!(pair[0], TokenTree::Punct(_)) && is_punct(&pair[1], '-');
    if is_punct(&tokens[0], '^') {
        Some("a pattern is Rust, so exclude by a guard, as in `[c if c != '\"']`")
    } else if tokens.windows(2).any(is_range) {
        Some("a pattern is Rust, so write a class of characters as `['a'..='z' | '0'..='9']`")
    } else {
        None
    }
}
