//! What can be parsed, and how token numbers become the positions that users see.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

/// Anything that a [`Parser`](crate::Parser) reads: text, or a slice, array or vector of tokens.
pub trait Input {
    /// `str`, or a slice of tokens.
    type Tokens: ?Sized + Tokens;

    #[doc(hidden)]
    fn source(&self) -> Source<'_, Self::Tokens>;
}

/// `str` or a slice.
pub trait Tokens {
    /// The length in the units that index it.
    fn size(&self) -> usize;
    /// Itself, if it is text.
    fn text(&self) -> Option<&str>;
    /// A part of it.
    fn part(&self, range: Range<usize>) -> &Self;
}

impl Tokens for str {
    fn size(&self) -> usize {
        self.len()
    }

    fn text(&self) -> Option<&str> {
        Some(self)
    }

    #[inline]
    fn part(&self, range: Range<usize>) -> &Self {
        &self[range]
    }
}

impl<T> Tokens for [T] {
    fn size(&self) -> usize {
        self.len()
    }

    fn text(&self) -> Option<&str> {
        None
    }

    #[inline]
    fn part(&self, range: Range<usize>) -> &Self {
        &self[range]
    }
}

macro_rules! inputs {
    ($([$($generics:tt)*] $ty:ty => $tokens:ty;)*) => {$(
        impl<$($generics)*> Input for $ty {
            type Tokens = $tokens;

            fn source(&self) -> Source<'_, $tokens> {
                Source { tokens: self, lexed: None }
            }
        }
    )*};
}

inputs! {
    [] str => str;
    [] String => str;
    [T] [T] => [T];
    [T] Vec<T> => [T];
    [T, const N: usize] [T; N] => [T];
}

macro_rules! pointers {
    ($($ty:ty),*) => {$(
        impl<I: ?Sized + Input> Input for $ty {
            type Tokens = I::Tokens;

            fn source(&self) -> Source<'_, I::Tokens> {
                I::source(self)
            }
        }
    )*};
}
pointers!(&I, Box<I>);

/// Tokens, and where a lexer found them.
pub struct Source<'i, I: ?Sized> {
    pub(crate) tokens: &'i I,
    pub(crate) lexed: Option<Origin<'i>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Origin<'i> {
    pub(crate) spans: &'i [Range<usize>],
    pub(crate) text: Option<&'i str>,
    pub(crate) end: usize,
}

impl<I: ?Sized> Clone for Source<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Source<'_, I> {}

impl<'i, I: ?Sized + Tokens> Source<'i, I> {
    /// The text that positions refer to, if there is any.
    pub(crate) fn text(self) -> Option<&'i str> {
        self.lexed.map_or(self.tokens.text(), |origin| origin.text)
    }

    pub(crate) fn locator(self) -> Locator<'i, I> {
        let offsets = match self.tokens.text() {
            Some(text) if !text.is_ascii() => {
                text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect()
            }
            _ => Vec::new(),
        };
        Locator { source: self, offsets }
    }
}

/// Turns ranges of token numbers into slices and spans.
pub(crate) struct Locator<'i, I: ?Sized> {
    pub(crate) source: Source<'i, I>,
    /// Where each character starts; empty if token numbers index the input as they are.
    offsets: Vec<usize>,
}

impl<'i, I: ?Sized + Tokens> Locator<'i, I> {
    #[inline]
    fn indices(&self, tokens: Range<usize>) -> Range<usize> {
        if self.offsets.is_empty() {
            tokens
        } else {
            self.offsets[tokens.start]..self.offsets[tokens.end]
        }
    }

    #[inline]
    pub(crate) fn slice(&self, tokens: Range<usize>) -> &'i I {
        self.source.tokens.part(self.indices(tokens))
    }

    pub(crate) fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let Some(origin) = self.source.lexed else {
            return self.indices(tokens);
        };
        let start = origin.spans.get(tokens.start).map_or(origin.end, |span| span.start);
        start..origin.spans[tokens].last().map_or(start, |span| span.end)
    }

    /// The text of a token, if the input is or came from text.
    pub(crate) fn text(&self, token: usize) -> Option<&'i str> {
        self.source.text()?.get(self.span(token..token + 1))
    }
}
