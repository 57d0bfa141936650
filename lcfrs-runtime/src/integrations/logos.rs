//! Feature `logos`: parsing straight from a lexer.

use alloc::{format, sync::Arc, vec::Vec};
use core::ops::Range;

use logos::{Lexer, Logos};

use crate::api::actions::Actions;
use crate::api::cause::Cause;
use crate::api::error::{Error, ErrorKind, Lines, abridged};
use crate::api::grammar::Grammar;
use crate::api::parser::Parser;
use crate::api::recover::Recovered;
use crate::base::limits::Stop;
use crate::engines::job::Goal;
use crate::input::{Input, InputRef, LexerSpans};

/// A lexer's tokens with their byte spans. As the input of a [`Parser`], it gives errors, trees
/// and actions positions in the lexer's source.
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
        let (lexed, error) = Self::until_error(lexer);
        error.map_or(Ok(lexed), Err)
    }

    fn until_error(lexer: Lexer<'s, T>) -> (Self, Option<Error>) {
        let (lexed, mut errors) = Self::lex(lexer, 0);
        (lexed, errors.pop())
    }

    /// Skips at most so many errors, and stops at the next.
    fn lex(mut lexer: Lexer<'s, T>, most: usize) -> (Self, Vec<Error>) {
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
            if most > 0 {
                pending = lexer.next();
                while matches!(&pending, Some(Err(own)) if *own == cause)
                    && lexer.span().start == span.end
                {
                    span.end = lexer.span().end;
                    pending = lexer.next();
                }
            }
            let found = text.and_then(|text| text.get(span.clone()));
            let mut message = found.map_or("this is not a token".into(), |it| {
                format!("{:?} is not a token", abridged(it, 40))
            });
            if cause != T::Error::default() {
                message = format!("{message}: {cause:?}");
            }
            let error = Error::new(ErrorKind::Lexer, message).spanning_in(span, text, &mut lines);
            errors.push(error.caused_by(Cause(Some(Arc::new(cause))), found));
            if errors.len() > most {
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
        InputRef {
            tokens: &self.tokens,
            lexed: Some(LexerSpans { spans: &self.spans, text: self.text, end: self.end }),
        }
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
        let (lexed, error) = Lexed::until_error(lexer);
        let Some(error) = error else { return self.parse(&lexed) };
        self.work = 0;
        self.scan(lexed.tokens())?;
        let outcome = self.run(
            lexed.source(),
            if self.grammar.strategy() == lcfrs_tables::Strategy::Predictive {
                Goal::Locate
            } else {
                Goal::Recognize
            },
        )?;
        let earlier = outcome.reached.is_some_and(|reached| reached < lexed.tokens.len());
        Err(if earlier { self.rejection(lexed.source(), outcome) } else { error })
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
        let most = (self.budget.limits.memory / BYTES_PER_ERROR).max(1);
        let (lexed, mut errors) = Lexed::lex(lexer, most);
        if errors.len() > most {
            return Err(Error::stopped(Stop::Memory, self.budget.limits));
        }
        let mut recovered = self.recover(&lexed)?;
        errors.append(&mut recovered.errors);
        errors.sort_by_key(Error::position);
        Ok(Recovered { errors, ..recovered })
    }
}
