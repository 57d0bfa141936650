//! The grammar as the predictive engine reads it: a program of small operations per rule.
//!
//! Components are ordered: every rule uses its children's components first to last.
#![allow(missing_docs)]

use crate::plan::{Strings, Table};

/// A set of lookahead classes.
pub type Mask = u128;

/// The class of the end of the input.
pub const AT_END: Mask = 1 << 127;

#[derive(Clone, Debug)]
pub struct Tables<I: Clone + 'static> {
    pub ops: Table<Op<I>>,
    pub symbols: Table<Symbol<I>>,
    /// The first operation of each rule, grouped by head.
    pub entries: Table<I>,
    pub starts: Table<I>,
    pub masks: Table<Mask>,
    /// Each terminal's lookahead class.
    pub classes: Table<u8>,
    /// Whether some terminals share a class, so that a mask alone does not prove a match.
    pub shared_classes: bool,
    /// Display names. The first is empty and means that there is none.
    pub names: Strings,
    pub direct: Direct<I>,
}

/// The same rules, for running without a chart. Empty unless the grammar is context-free.
#[derive(Clone, Debug, Default)]
pub struct Direct<I: Clone + 'static> {
    /// One for each operation.
    pub moves: Table<Move<I>>,
    /// Rows with a column for each terminal, and a last one for the end of the input. A cell is
    /// [`NO_WAY`], [`MANY_WAYS`], or [`WAYS`] plus the first move of a rule. Row `s` has the rules
    /// that begin symbol `s`; later rows have the left-recursive rules that extend a symbol.
    pub table: Table<I>,
    pub width: u32,
}

pub const NO_WAY: usize = 0;
pub const MANY_WAYS: usize = 1;
pub const WAYS: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Move<I> {
    pub kind: u8,
    /// Whether to note the position. For [`FINISH`], whether the rule's action needs its marks.
    pub marks: bool,
    /// The terminal, or the symbol called. For [`FINISH`], the row that extends the head, or 0.
    pub arg: I,
    /// For [`FINISH`]: the written rule plus one, or 0; and how many positions it has noted.
    pub rule: I,
    pub count: I,
}

#[derive(Clone, Copy, Debug)]
pub struct Op<I> {
    pub kind: u8,
    /// Which child [`CALL`] and [`RESUME`] work on.
    pub child: u8,
    /// The terminal, the symbol called, or the step finished.
    pub arg: I,
    /// The mask of the tokens with which the rule can go on from here.
    pub look: I,
    pub name: I,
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

/// A nonterminal's range of [`Tables::entries`]. The rules from `sorted` on begin with a
/// terminal and are sorted by it.
#[derive(Clone, Copy, Debug)]
pub struct Symbol<I> {
    pub from: I,
    pub sorted: I,
    pub to: I,
}
