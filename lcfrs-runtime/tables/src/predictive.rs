//! The grammar as the predictive engine reads it: a program of small operations for each factor.
//!
//! `S(x 'b' y) <- A(x, y)` becomes `CALL A`, `SCAN 'b'`, `RESUME`, `FINISH`. Components are
//! ordered: every factor uses its children's components first to last.

use crate::storage::Table;

/// A set of lookahead classes.
pub type Mask = u128;

/// The class of the end of the input.
pub const AT_END: Mask = 1 << 127;

#[derive(Clone, Debug)]
pub struct Tables<I: Clone + 'static> {
    pub ops: Table<Op<I>>,
    pub symbols: Table<Symbol<I>>,
    /// The first operation of each factor, grouped by head.
    pub entries: Table<I>,
    pub starts: Table<I>,
    pub masks: Table<Mask>,
    /// Each terminal's lookahead class.
    pub classes: Table<u8>,
    /// Whether some terminals share a class, so that a mask alone does not prove a match.
    pub shared_classes: bool,

    /// An encoded [`Rest`] for each operation.
    pub rests: Table<u32>,

    /// Errors list neither these operations nor anything that they call as expected. Sorted.
    pub quiet: Table<I>,
}

#[derive(Clone, Copy, Debug)]
pub struct Op<I> {
    pub kind: u8,
    /// Which child [`CALL`] and [`RESUME`] work on.
    pub child: u8,
    /// Whether the child ends the factor, and may in turn end with the factor's head.
    pub right_recursive: bool,
    /// The terminal, the symbol called, the factor finished, or another argument that `kind`
    /// defines.
    pub arg: I,
    /// The index in [`Tables::masks`] of the classes with which the factor can go on from here.
    pub look: I,
    /// The [name](crate::Names) of the terminal or the symbol.
    pub name: I,
}

/// Describes the remainder of a factor, from one of its operations to its end.
#[derive(Clone, Copy)]
pub struct Rest {
    /// The fewest tokens over all components, not counting copies and children that have begun.
    pub tokens: u32,
    /// For each child, whether it has begun and is not complete.
    pub is_open: [bool; 2],
    /// Whether the operation scans a token of a literal other than its first.
    pub continues: bool,
}

impl Rest {
    /// The number at which `tokens` saturates.
    pub const MAX: u32 = u32::MAX >> 3;

    #[inline]
    pub fn encode(self) -> u32 {
        self.tokens.min(Self::MAX) << 3
            | u32::from(self.continues) << 2
            | u32::from(self.is_open[1]) << 1
            | u32::from(self.is_open[0])
    }

    #[inline(always)]
    pub fn decode(code: u32) -> Self {
        Self {
            tokens: code >> 3,
            is_open: [code & 1 != 0, code & 2 != 0],
            continues: code & 4 != 0,
        }
    }
}

/// Match a terminal.
pub const SCAN: u8 = 0;
/// Parse the first component of a child.
pub const CALL: u8 = 1;
/// Parse the next component of a child.
pub const RESUME: u8 = 2;
/// End a component that is not the last.
pub const SUSPEND: u8 = 3;
/// End the last component.
pub const FINISH: u8 = 4;
/// Go on if the predicate `arg` holds.
pub const CHECK: u8 = 5;
/// Record the position. A factor that copies keeps a list of such marks as its second child.
pub const MARK: u8 = 6;
/// Begin a copy of the input that follows the mark `arg` places down the list.
pub const BEGIN_COPY: u8 = 7;
/// Match the next token of that copy, unless it is complete.
pub const COPY: u8 = 8;
/// Drop the marks.
pub const UNMARK: u8 = 9;
/// Call a child whose predicates quote what lies between the two marks.
pub const CALL_QUOTING: u8 = 10;
/// Call a child whose predicates quote the same input as those of the head.
pub const CALL_INHERITING: u8 = 11;

/// A nonterminal's range of [`Tables::entries`]. The factors from `sorted` on begin with a
/// terminal and are sorted by it.
#[derive(Clone, Copy, Debug)]
pub struct Symbol<I> {
    pub from: I,
    pub sorted: I,
    pub to: I,
}
