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
    pub symbols: u32,
    pub unit: u32,
    /// The cost of the dearest rule that is not lexical.
    pub dearest: u32,
    /// Ends with one more, to close the last range.
    pub pairs: Table<Pair>,
    pub heads: Table<Priced>,
    /// Children before heads, as far as cycles allow. Includes binary rules with an empty child.
    pub unary: Table<Unary>,
    /// The symbols that derive the empty string. They do so for free, whatever the rounding.
    pub empty: Table<u32>,
}

/// The binary rules that share both children.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub left: u32,
    pub right: u32,
    pub heads: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Priced {
    pub symbol: u32,
    pub cost: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Unary {
    pub head: u32,
    pub child: u32,
    pub cost: u32,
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
