//! The grammar as the bottom-up engine reads it.
//!
//! Rules hold only variables: terminals and empty components are children of their own.
//! Components are ordered, so an item's spans run left to right. A symbol's number is that of
//! its first component in the context-free [`Relaxation`].
#![allow(missing_docs)]

use crate::plan::{Cost, Table};

#[derive(Clone, Debug)]
pub struct Tables<I: Clone + 'static> {
    /// One more than there are symbols: each range ends where the next begins.
    pub symbols: Table<Symbol<I>>,
    pub filings: Table<Filing<I>>,
    /// Ends with one more, to close the last range. So do `partners` and `seeds`.
    pub joins: Table<Join<I>>,
    pub partners: Table<Partner<I>>,
    pub productions: Table<Production<I>>,
    /// For each terminal, where its productions begin. The empty string's come last.
    pub seeds: Table<I>,
    pub starts: Table<I>,
    /// Where each shape begins in `spellings`, and where the last one ends.
    pub shapes: Table<u32>,
    pub spellings: Table<u8>,
    /// 1 if no derivation leaves a gap between two components empty, else 0.
    pub least_gap: u32,
    /// Whether no cost is negative, so that a best-first search may stop early.
    pub monotone: bool,
    pub relaxation: Relaxation,
}

/// In a shape's spelling, the next component of the first child.
pub const LEFT: u8 = 0;
/// The next component of the second child.
pub const RIGHT: u8 = 1;
/// The end of one of the head's components, other than the last.
pub const GAP: u8 = 2;

#[derive(Clone, Copy, Debug)]
pub struct Symbol<I> {
    pub fan_out: I,
    pub filings: I,
    pub joins: I,
}

/// An index in which a symbol's items are filed, by the endpoints where a sibling touches them.
#[derive(Clone, Copy, Debug)]
pub struct Filing<I> {
    pub index: I,
    /// Bit 2k is the start of component k, and bit 2k + 1 its end.
    pub endpoints: u64,
}

/// All rules of one shape in which a symbol is the child `side`.
#[derive(Clone, Copy, Debug)]
pub struct Join<I> {
    pub shape: I,
    pub side: u8,
    pub partners: I,
}

/// The rules of a [`Join`] that have one sibling. A unary rule's `index` is unused.
#[derive(Clone, Copy, Debug)]
pub struct Partner<I> {
    pub index: I,
    pub productions: I,
}

#[derive(Clone, Copy, Debug)]
pub struct Production<I> {
    pub head: I,
    pub step: I,
    pub cost: Cost,
}

/// A context-free grammar with a symbol for each component. No derivation costs less than its
/// image here. Costs count units of 2^`unit` [`Cost`]s, rounded down.
#[derive(Clone, Debug)]
pub struct Relaxation {
    pub unit: u32,
    /// The cost of the dearest rule that is not lexical.
    pub dearest: u32,
    /// A *clause* is one component of a rule. This is what each costs at first; share 0 is free.
    pub shares: Table<u32>,
    /// The rules of several clauses, and one more to close the last range.
    pub splits: Table<Split>,
    pub members: Table<u32>,
    /// For each symbol, where its clauses begin; and one more.
    pub symbols: Table<Clauses>,
    pub binary: Table<Clause>,
    /// Includes the binary clauses with a child that may be empty.
    pub unary: Table<Clause>,
    /// The symbols with unary clauses: children before heads, as far as cycles allow.
    pub unary_heads: Table<u32>,
    /// The unary clauses whose child comes later in that order: each one's head and number.
    pub loops: Table<[u32; 2]>,
    pub pairs: Table<Pair>,
    /// Where the pairs begin whose left child is never wider than one token, and then those
    /// whose right child is not. The pairs before them are sorted by their right child.
    pub narrow: [u32; 2],
    /// The symbols that derive the empty string. They do so for free, whatever the rounding.
    pub empty: Table<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Clauses {
    pub binary: u32,
    pub unary: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clause {
    /// A pair, or the child of a unary clause.
    pub body: u32,
    pub share: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub left: u32,
    pub right: u32,
}

/// A rule's cost, and where [`Relaxation::members`] lists its clauses.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub cost: u32,
    pub members: u32,
}

/// The places where two children touch, left to right, as an endpoint of each child.
#[inline(always)]
pub fn contacts(len: usize, at: impl Fn(usize) -> u8, mut each: impl FnMut([usize; 2])) {
    let (mut left, mut right, mut before) = (0, 0, GAP);
    for index in 0..len {
        let symbol = at(index);
        match (before, symbol) {
            (LEFT, RIGHT) => each([left - 1, right]),
            (RIGHT, LEFT) => each([left, right - 1]),
            _ => {}
        }
        left += 2 * usize::from(symbol == LEFT);
        right += 2 * usize::from(symbol == RIGHT);
        before = symbol;
    }
}
