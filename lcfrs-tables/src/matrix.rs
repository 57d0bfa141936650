//! The grammar as the matrix engine reads it.
//!
//! Recognition uses rules without empty components: a symbol has a *variant* for each set of its
//! components that may be the ones that are not empty. A variant has a bit matrix for each of its
//! *configurations*, which say which endpoints number the rows. The others number the columns.
//! Derivations are read back with the rules as they were.

use crate::ids::Narrow;
use crate::storage::Table;

#[derive(Clone, Debug)]
pub struct Tables<I: Clone + 'static> {
    /// Ends with one more, to close the last ranges. So do `moves`, `seeds` and `symbols`.
    pub matrices: Table<Matrix<I>>,
    pub products: Table<Product<I>>,
    pub moves: Table<Move<I>>,
    pub targets: Table<u8>,
    pub checks: Table<Check>,
    /// For each terminal, where `seeded` lists the matrices that it is an item of.
    pub seeds: Table<I>,
    pub seeded: Table<I>,
    pub symbols: Table<Symbol<I>>,
    pub variants: Table<Variant<I>>,
    pub readings: Table<Reading<I>>,
    /// Shapes as in the bottom-up engine, one after the other.
    pub spellings: Table<u8>,
    pub starts: Table<I>,
    /// Whether some cycle consumes nothing.
    pub cyclic: bool,
}

impl<I: Narrow> Tables<I> {
    /// How many sums a move needs: the target's address, and one for each check.
    #[inline(always)]
    pub fn width(&self, number: usize) -> usize {
        1 + self.moves[number + 1].checks.get() - self.moves[number].checks.get()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Matrix<I> {
    pub endpoints: u8,
    /// The endpoints that number its rows, as bits.
    pub rows: u128,
    /// The products whose left operand it is, and the moves out of it.
    pub products: I,
    pub moves: I,
}

/// The left operand's columns and the right operand's rows are the endpoints where they touch.
#[derive(Clone, Copy, Debug)]
pub struct Product<I> {
    pub right: I,
    pub head: I,
}

/// Copies items to another configuration, or applies a unary rule.
#[derive(Clone, Copy, Debug)]
pub struct Move<I> {
    pub to: I,
    /// For each endpoint, which of the target's it becomes, or [`DROPPED`].
    pub targets: I,
    pub checks: I,
    /// Whether it has no checks, and all that the target does with new bits is to copy them back.
    pub one_way: bool,
}

pub const DROPPED: u8 = u8::MAX;

/// An item moves only if its endpoint `earlier` is at or before `later`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    pub earlier: u8,
    pub later: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol<I> {
    pub fan_out: u8,
    /// The most tokens that it covers, or [`UNBOUNDED`].
    pub widest: u8,
    /// Whether its best derivation is by its first rule that applies, where nothing has a cost.
    pub in_order: bool,
    pub variants: I,
    pub readings: I,
}

pub const UNBOUNDED: u8 = u8::MAX;

/// Sorted by `filled` within a symbol. One with nothing filled has no matrix.
#[derive(Clone, Copy, Debug)]
pub struct Variant<I> {
    /// The components that are not empty, as bits.
    pub filled: u64,
    pub matrix: I,
}

/// A factor of a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Reading<I> {
    pub factor: I,
    pub rank: u8,
    /// The children. Without any, the first is the terminal plus one, or 0 for the empty string.
    pub children: [I; 2],
    /// Its range of [`Tables::spellings`].
    pub spelling: [I; 2],
}
