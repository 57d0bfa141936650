//! What went wrong, and where.

use std::fmt;

/// A fault in a file. It displays as `file:line: sentence N: cause`, as far as those are known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn at(file: &str, line: usize, sentence: usize, cause: impl fmt::Display) -> Self {
        Self(format!("{file}:{line}: sentence {sentence}: {cause}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// At most so many characters of a text, for a message.
#[doc(hidden)]
pub fn abridged(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// A word or a label, for a message.
#[doc(hidden)]
pub fn quoted(text: &str) -> String {
    format!("{:?}", abridged(text, 40))
}
