//! Input after a repair.

use lcfrs_tables::TerminalId;

/// Where a token of a repaired input comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// The token of this number.
    Real(u32),
    /// Inserted as a copy of that token.
    Copy(u32),
    /// Inserted for a terminal, which has this name there.
    Invented(TerminalId, u32),
}

impl Source {
    /// The token that it is or equals.
    #[inline]
    pub fn token(self) -> Option<usize> {
        match self {
            Self::Real(token) | Self::Copy(token) => Some(token as usize),
            Self::Invented(..) => None,
        }
    }
}
