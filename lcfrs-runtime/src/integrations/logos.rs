//! Feature `logos`: parses straight from a lexer.

use alloc::{format, vec::Vec};
use core::ops::Range;

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::input::{Input, InputRef, LexerSpans};

use logos::{Lexer, Logos};

use crate::api::parser::Parser;
use crate::api::recover::Recovered;
use crate::error::{Error, ErrorKind, Lines, abridged};
use crate::meta::actions::Actions;

use crate::meta::grammar::Grammar;

/// A lexer's tokens with their byte spans. As the input of a [`Parser`], it gives errors, trees
/// and actions positions in the lexer's source.
///
/// ```
/// #[derive(logos::Logos)]
/// #[logos(skip " +")]
/// enum T { #[token("go")] Go }
/// lcfrs::grammar! { grammar G for T { start S; S([T::Go] [T::Go]); } }
///
/// let lexed = lcfrs::Lexed::<T>::new(logos::Lexer::new(" go  go")).unwrap();
/// assert_eq!(lexed.tokens().len(), 2);
/// assert_eq!(G::parser().best(&lexed).unwrap().tree().root().spans(), [1..7]);
///
/// let lexer = || logos::Lexer::new("go ? go");
/// let error = G::parser().parse_lexer(lexer()).unwrap_err();
/// assert_eq!((error.span(), error.lexer_error()), (Some(3..4), Some(&())));
/// assert_eq!(G::parser().recover_lexer(lexer()).unwrap().errors(), [error]);
/// ```
#[derive(Clone, Debug)]
pub struct Lexed<'s, T> {
    tokens: Vec<T>,
    spans: Vec<Range<usize>>,
    text: Option<&'s str>,
    end: usize,
}

/// What a lexer reads: `str` or `[u8]`.
pub trait Bytes {
    fn bytes(&self) -> &[u8];
}

impl Bytes for str {
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl Bytes for [u8] {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl<'s, T: Logos<'s, Source: Bytes, Error: Send + Sync + 'static>> Lexed<'s, T> {
    /// Runs the lexer to its end.
    ///
    /// # Errors
    /// The lexer's first error, with its span.
    pub fn new(lexer: Lexer<'s, T>) -> Result<Self, Error> {
        let (lexed, mut errors) = Self::lex(lexer, 0);
        errors.pop().map_or(Ok(lexed), Err)
    }

    /// Skips at most `max_errors` errors, and stops at the next. Returns all that it has met.
    fn lex(mut lexer: Lexer<'s, T>, max_errors: usize) -> (Self, Vec<Error>) {
        let bytes = lexer.source().bytes();
        let (text, mut lines) = (core::str::from_utf8(bytes).ok(), Lines::default());
        let mut lexed = Self { tokens: Vec::new(), spans: Vec::new(), text, end: bytes.len() };
        let (mut pending, mut errors) = (None, Vec::new());
        while let Some(token) = pending.take().or_else(|| lexer.next()) {
            let (cause, mut span) = match token {
                Ok(token) => {
                    lexed.tokens.push(token);
                    lexed.spans.push(lexer.span());
                    continue;
                }
                Err(cause) => (cause, lexer.span()),
            };
            // A run of characters that are wrong in the same way is one error.
            if max_errors > 0 {
                pending = lexer.next();
                while matches!(&pending, Some(Err(next)) if *next == cause)
                    && lexer.span().start == span.end
                {
                    span.end = lexer.span().end;
                    pending = lexer.next();
                }
            }
            let found = text.and_then(|text| text.get(span.clone()));
            let shown = found.map_or("this".into(), |found| format!("{:?}", abridged(found, 40)));
            let mut message = format!("{shown} is not a token");
            if cause != T::Error::default() {
                message = format!("{message}: {cause:?}");
            }
            let error = Error::new(ErrorKind::Lexer, message).spanning_in(span, text, &mut lines);
            errors.push(error.caused_by(cause, found));
            if errors.len() > max_errors {
                break;
            }
        }
        (lexed, errors)
    }
}

impl<T> Lexed<'_, T> {
    /// The tokens.
    pub fn tokens(&self) -> &[T] {
        &self.tokens
    }
}

impl<T> Input for Lexed<'_, T> {
    type Tokens = [T];

    fn source(&self) -> InputRef<'_, [T]> {
        let spans = LexerSpans { spans: &self.spans, text: self.text, end: self.end };
        InputRef { tokens: &self.tokens, lexed: Some(spans) }
    }
}

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// Lexes and parses. The value may borrow from the source, but not from the tokens; for
    /// that, and for the other calls, make a [`Lexed`].
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), or the lexer's error if no syntax error precedes it.
    pub fn parse_lexer<'s, T, V, S>(&mut self, lexer: Lexer<'s, T>) -> Result<V, Error>
    where
        T: Logos<'s, Source: Bytes, Error: Send + Sync + 'static>,
        G: for<'i> Actions<'i, [T], V, S, START>,
        S: Default,
    {
        let (lexed, mut errors) = Lexed::lex(lexer, 0);
        let Some(error) = errors.pop() else { return self.parse(&lexed) };
        self.call(&lexed, |call| {
            // A syntax error among the tokens before it comes first.
            let earlier = call
                .syntax_error_if_any()?
                .filter(|it| it.position().is_some_and(|at| at < lexed.end));
            Err(earlier.unwrap_or(error).into())
        })
    }

    /// Lexes and [recovers](Self::recover). What the lexer cannot read is reported and skipped.
    ///
    /// # Errors
    /// Only if a limit is hit, or the strategy is not `predictive`.
    pub fn recover_lexer<'s, T, V, S>(&mut self, lexer: Lexer<'s, T>) -> Result<Recovered<V>, Error>
    where
        T: Logos<'s, Source: Bytes, Error: Send + Sync + 'static>,
        G: for<'i> Actions<'i, [T], V, S, START>,
        S: Default,
    {
        const BYTES_PER_ERROR: usize = 512;
        let max_errors = (self.limits().memory / BYTES_PER_ERROR).max(1);
        let (lexed, mut errors) = Lexed::lex(lexer, max_errors);
        if errors.len() > max_errors {
            return Err(self.error(Stop::Memory.into()));
        }
        let mut recovered = self.recover(&lexed)?;
        errors.append(&mut recovered.errors);
        errors.sort_by_key(Error::position);
        Ok(Recovered { errors, ..recovered })
    }
}
