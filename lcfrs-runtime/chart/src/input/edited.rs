//! The tokens of an input after a repair.

use core::ops::Range;

use lcfrs_tables::TerminalId;

/// Where a token of a repaired input comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EditedToken {
    /// The original token at this position.
    Real(u32),
    /// Inserted as a copy of the original token at this position.
    Copy(u32),
    /// Inserted for a terminal.
    Invented(Invented),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Invented {
    pub terminal: TerminalId,
    /// The index of the terminal's display name in the rule that expects it.
    pub name: u32,
    /// Which of the [`Inventions`](lcfrs_tables::predicates::Inventions) it is, if any.
    pub invention: u32,
}

impl EditedToken {
    /// The original tokens at these positions.
    #[inline]
    pub fn real(positions: Range<usize>) -> impl Iterator<Item = Self> {
        positions.map(|at| Self::Real(at as u32))
    }

    #[inline]
    pub fn is_real(self) -> bool {
        matches!(self, Self::Real(_))
    }

    /// The token that is inserted to copy this one.
    #[inline]
    pub fn inserted(self) -> Self {
        if let Self::Real(at) = self { Self::Copy(at) } else { self }
    }

    /// The position of the original token that this one is or copies.
    #[inline]
    pub fn token(self) -> Option<usize> {
        match self {
            Self::Real(token) | Self::Copy(token) => Some(token as usize),
            Self::Invented(..) => None,
        }
    }
}
