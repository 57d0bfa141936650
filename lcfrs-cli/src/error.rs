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
