//! What the cells of the automaton's tables hold, each coded in 16 bits.

/// A 16-bit number, low byte first. Tables of these are printed as byte strings, which rustc reads
/// many times faster than lists of numbers.
pub type Pair = [u8; 2];

/// Stands for a missing state, column or row of lookahead.
pub const NOTHING: u16 = u16::MAX;

/// A cell of the action table. Each number is a state, or an index into the table of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Reject,
    Shift(u16),
    Reduce(u16),
    Resume(u16),
    Conflict(u16),
    Accept,
    /// A reduction, if its predicate holds.
    Check(u16),
    /// A shift of several tokens, if they are a copy of earlier ones.
    Repeat(u16),
}

impl Action {
    /// The greatest number that an action can hold.
    pub const MAX: usize = (1 << 13) - 1;

    pub fn encode(self) -> Pair {
        let (kind, number) = match self {
            Self::Reject => (0, 0),
            Self::Shift(state) => (1, state),
            Self::Reduce(production) => (2, production),
            Self::Resume(resume) => (3, resume),
            Self::Conflict(conflict) => (4, conflict),
            Self::Accept => (5, 0),
            Self::Check(check) => (6, check),
            Self::Repeat(repeat) => (7, repeat),
        };
        debug_assert!(usize::from(number) <= Self::MAX);
        (number << 3 | kind).to_le_bytes()
    }

    /// Whether a cell is a shift or a conflict.
    #[inline(always)]
    pub fn may_shift([low, _]: Pair) -> bool {
        matches!(low & 7, 1 | 4)
    }

    #[inline(always)]
    pub fn decode(pair: Pair) -> Self {
        let code = u16::from_le_bytes(pair);
        match code & 7 {
            1 => Self::Shift(code >> 3),
            2 => Self::Reduce(code >> 3),
            3 => Self::Resume(code >> 3),
            4 => Self::Conflict(code >> 3),
            5 => Self::Accept,
            6 => Self::Check(code >> 3),
            7 => Self::Repeat(code >> 3),
            _ => Self::Reject,
        }
    }
}

/// A state of the finite automaton that tests whether the input begins with a regex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Match {
    Known(bool),
    /// Read the next token, and look it up in this row of [`matches`](super::Automaton::matches).
    Read(u16),
    /// Apply this entry of [`match_tests`](super::Automaton::match_tests) to the token that was
    /// just read.
    Test(u16),
}

impl Match {
    pub fn encode(self) -> u16 {
        match self {
            Self::Known(answer) => answer.into(),
            Self::Read(row) => 2 * row + 2,
            Self::Test(test) => 2 * test + 3,
        }
    }

    #[inline(always)]
    pub fn decode(code: u16) -> Self {
        match code {
            0 | 1 => Self::Known(code == 1),
            _ if code & 1 == 0 => Self::Read(code / 2 - 1),
            _ => Self::Test(code / 2 - 1),
        }
    }
}

/// A state of a lookahead automaton, which reads past a conflict to rule out all actions but one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookahead {
    /// Only the alternative of this number can succeed.
    Choose(u16),
    /// Read the next token, and look it up in this row of
    /// [`lookahead`](super::Automaton::lookahead).
    Read(u16),
    Undecided,
}

impl Lookahead {
    pub fn encode(self) -> u16 {
        match self {
            Self::Choose(alternative) => alternative << 1,
            Self::Read(row) => row << 1 | 1,
            Self::Undecided => NOTHING,
        }
    }

    #[inline(always)]
    pub fn decode(code: u16) -> Self {
        match code {
            _ if code & 1 == 0 => Self::Choose(code >> 1),
            NOTHING => Self::Undecided,
            _ => Self::Read(code >> 1),
        }
    }
}

#[test]
fn codes_are_undone() {
    let most = Action::MAX as u16;
    for action in [
        Action::Reject,
        Action::Shift(0),
        Action::Reduce(most),
        Action::Accept,
        Action::Repeat(most),
    ] {
        assert_eq!(Action::decode(action.encode()), action);
    }
    for state in [Match::Known(true), Match::Read(0), Match::Test(0), Match::Test(7)] {
        assert_eq!(Match::decode(state.encode()), state);
    }
    for lookahead in [Lookahead::Choose(3), Lookahead::Read(0), Lookahead::Undecided] {
        assert_eq!(Lookahead::decode(lookahead.encode()), lookahead);
    }
}
