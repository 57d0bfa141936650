//! The predicates `!X` and `&X`, as the charts evaluate them.
//!
//! A predicate is an empty rule that applies only at some positions. Its X is a *regex*: a part of
//! one nondeterministic automaton, whose arcs may in turn ask about earlier regexes.

use crate::ids::RuleId;
use crate::storage::Table;

#[derive(Clone, Debug, Default)]
pub struct Predicates {
    /// In the order of their rules.
    pub all: Table<Predicate>,
    /// The first and the last node of each regex.
    pub regexes: Table<[u32; 2]>,
    /// For each node, where the arcs into it begin; and then the number of all arcs.
    pub nodes: Table<u32>,
    pub arcs: Table<Arc>,
    /// Whether any may look past the next token.
    pub reach_far: bool,
    /// Pairs of terminals, in order: a token that is invented for the first also matches the second.
    pub companions: Table<[u32; 2]>,
}

/// It asks whether the input begins with `regex`. If it *quotes* a variable, as `!('"' x '.')` does,
/// then `skip` tokens that match `before` and a copy of the variable come first.
#[derive(Clone, Copy, Debug)]
pub struct Predicate {
    pub rule: u32,
    pub negated: bool,
    pub regex: u32,
    /// [`NONE`](crate::NONE) if it quotes nothing.
    pub before: u32,
    pub skip: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub from: u32,
    pub label: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Empty,
    /// A token of this terminal.
    Token(u32),
    /// Nothing, where it is true or else false that the input begins with this regex.
    If(bool, u32),
}

impl Predicates {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The number of the predicate that a rule stands for.
    #[inline]
    pub fn of_rule(&self, rule: RuleId) -> Option<usize> {
        self.all.binary_search_by_key(&rule.0, |it| it.rule).ok()
    }

    #[inline]
    pub fn arcs_into(&self, node: usize) -> &[Arc] {
        &self.arcs[self.nodes[node] as usize..self.nodes[node + 1] as usize]
    }
}
