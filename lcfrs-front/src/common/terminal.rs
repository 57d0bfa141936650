//! Terminals as all three macros write them.

use lcfrs_grammar::{Grammar, Meaning, Symbol, Terminal};
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::{Error, Lit};

use super::header::InputKind;
use super::meaning;
use super::tokens::spell;

#[derive(Clone)]
pub(crate) enum Written {
    Char(char),
    Word(String),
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
            return Ok(Self::Pattern(pattern, whole));
        }
        match input.parse() {
            Ok(Lit::Char(character)) => Ok(Self::Char(character.value())),
            Ok(Lit::Str(word)) if word.value().is_empty() => {
                Err(Error::new(span, "a word cannot be empty; write `()` for nothing"))
            }
            Ok(Lit::Str(word)) => Ok(Self::Word(word.value())),
            _ => Err(Error::new(span, format!("expected {expected}"))),
        }
    }

    pub(crate) fn spell(&self) -> String {
        match self {
            Self::Char(character) => format!("{character:?}"),
            Self::Word(word) => format!("{word:?}"),
            Self::Pattern(_, whole) => format!("[{}]", spell(whole)),
        }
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
                let tokens: Vec<_> = whole.clone().into_iter().collect();
                let (pattern, guard) = tokens.split_at(pattern.clone().into_iter().count());
                let meaning = match input {
                    InputKind::Chars => meaning::of_characters(pattern, guard),
                    InputKind::Words => Meaning::Opaque,
                    InputKind::Tokens(_) => meaning::of_tokens(pattern, guard),
                };
                let shown = spell(whole);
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
                    name.unwrap_or(bare.into()),
                )])
            }
            _ if matches!(input, InputKind::Tokens(_)) => Err(format!(
                "the literal `{spelling}` needs a grammar `for char`, or `for str` (with no `&`); otherwise match a token with a pattern in brackets, such as `[Token::Plus]`"
            )),
            Self::Char(character) => {
                Ok(grammar.word(&character.to_string(), name.unwrap_or(spelling)))
            }
            Self::Word(word) => Ok(grammar.word(word, name.unwrap_or(spelling))),
        }
    }
}
