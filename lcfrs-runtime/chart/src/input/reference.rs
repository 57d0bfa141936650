//! The types of input, and how token numbers become the positions that users see.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use super::offsets::Offsets;

/// Anything that a `Parser` reads: text, or a slice, array or vector of tokens.
pub trait Input {
    /// `str`, or a slice of tokens.
    type Tokens: ?Sized + Tokens;

    /// Whether the input has scores. It is a constant, so that only a program with scored input
    /// links the code for scores.
    #[doc(hidden)]
    const IS_SCORED: bool = false;

    #[doc(hidden)]
    fn source(&self) -> InputRef<'_, Self::Tokens>;

    #[doc(hidden)]
    fn scores(&self) -> Option<&Scores> {
        None
    }
}

/// Scores as a caller has given them, unchecked.
#[derive(Clone, Debug, Default)]
pub struct Scores {
    /// For each token, the names and scores of its candidate terminals.
    pub candidates: Option<Vec<Vec<(String, f64)>>>,
    pub phrases: Vec<PhraseScore>,
}

/// A label, spans, and a score unless the phrase is forbidden.
type PhraseScore = (String, Vec<Range<usize>>, Option<f64>);

/// `str` or a slice.
pub trait Tokens {
    /// The length in the units that index it: bytes of text, or items of a slice.
    fn size(&self) -> usize;
    /// The number of tokens, which in text are characters.
    fn count(&self) -> usize {
        self.text().map_or(self.size(), |text| text.chars().count())
    }
    /// The input as a string, unless it is a slice.
    fn text(&self) -> Option<&str>;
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

            fn source(&self) -> InputRef<'_, $tokens> {
                InputRef { tokens: self, lexed: None }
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

            const IS_SCORED: bool = I::IS_SCORED;

            fn source(&self) -> InputRef<'_, I::Tokens> {
                I::source(self)
            }

            fn scores(&self) -> Option<&Scores> {
                I::scores(self)
            }
        }
    )*};
}
pointers!(&I, Box<I>);

/// Tokens, and where a lexer found them.
pub struct InputRef<'i, I: ?Sized> {
    pub tokens: &'i I,
    pub lexed: Option<LexerSpans<'i>>,
}

#[derive(Clone, Copy)]
pub struct LexerSpans<'i> {
    pub spans: &'i [Range<usize>],
    pub text: Option<&'i str>,
    pub end: usize,
}

impl<I: ?Sized> Clone for InputRef<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for InputRef<'_, I> {}

impl<'i, I: ?Sized + Tokens> InputRef<'i, I> {
    /// The text that positions refer to, if there is any.
    pub fn text(self) -> Option<&'i str> {
        self.lexed.map_or(self.tokens.text(), |lexed| lexed.text)
    }

    /// The positions that users see for a range of the text or slice.
    pub fn span(self, indices: Range<usize>) -> Range<usize> {
        let Some(lexed) = self.lexed else { return indices };
        let start = lexed.spans.get(indices.start).map_or(lexed.end, |span| span.start);
        start..lexed.spans[indices].last().map_or(start, |span| span.end)
    }

    /// The index after `count` tokens from an index, or else the end.
    pub fn after(self, index: usize, count: usize) -> usize {
        let Some(text) = self.tokens.text() else { return self.tokens.size().min(index + count) };
        text[index..].char_indices().nth(count).map_or(text.len(), |(at, _)| index + at)
    }

    /// The text of the tokens at these indices, if the input is or came from text.
    pub fn text_of(self, indices: Range<usize>) -> Option<&'i str> {
        self.text()?.get(self.span(indices))
    }

    pub fn locator(self) -> Locator<'i, I> {
        Locator { source: self, offsets: Offsets::new(self.tokens.text()) }
    }
}

/// Turns ranges of token numbers into slices and spans.
pub struct Locator<'i, I: ?Sized> {
    pub source: InputRef<'i, I>,
    pub offsets: Offsets<'i>,
}

impl<'i, I: ?Sized + Tokens> Locator<'i, I> {
    /// Where a token begins in the text or slice.
    #[inline]
    pub fn index(&self, token: usize) -> usize {
        self.offsets.index(token)
    }

    #[inline]
    pub fn indices(&self, tokens: Range<usize>) -> Range<usize> {
        self.index(tokens.start)..self.index(tokens.end)
    }

    #[inline]
    pub fn slice(&self, tokens: Range<usize>) -> &'i I {
        self.source.tokens.part(self.indices(tokens))
    }

    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        self.source.span(self.indices(tokens))
    }

    pub fn bytes(&self) -> u64 {
        self.offsets.bytes()
    }
}

#[test]
fn tokens_of_text_are_characters_and_positions_bytes() {
    let locator = "aé€b".source().locator();
    assert_eq!((locator.span(1..3), locator.slice(2..4)), (1..6, "€b"));
}
