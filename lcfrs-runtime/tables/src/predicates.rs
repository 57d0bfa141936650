//! The predicates `!X` and `&X`, as the charts evaluate them.
//!
//! A predicate is an empty rule that applies only at some positions. Its X is a *regex*: a part of
//! one nondeterministic automaton, whose arcs may in turn ask about earlier regexes.

use alloc::vec;

use crate::ids::{NONE, RuleId, TerminalId};
use crate::lexicon::Lists;
use crate::storage::{Strings, Table};

#[derive(Clone, Debug, Default)]
pub struct Predicates {
    /// The predicates, sorted by rule.
    pub all: Table<Predicate>,
    /// The first and the last node of each regex.
    pub regexes: Table<[u32; 2]>,
    /// For each node, where the arcs into it begin; and then the number of all arcs.
    pub nodes: Table<u32>,
    pub arcs: Table<Arc>,
    /// Whether any predicate may look past the next token.
    pub look_far: bool,
    /// For each predicate `&X`, what a message calls X, if it has a plain name.
    pub names: Strings,
    pub inventions: Inventions,
}

/// An *invention* is a token that a repair may insert for a terminal. They are listed only for
/// terminals whose tokens a predicate may examine.
#[derive(Clone, Debug, Default)]
pub struct Inventions {
    /// For each terminal, the numbers of its inventions. Empty if no terminal has any.
    pub of_terminal: Lists,
    /// For each invention, the terminals that it matches.
    pub matches: Lists,
    /// For each invention, its text if the terminal alone does not say which token is meant.
    pub texts: Strings,
}

impl Inventions {
    /// The inventions for a terminal. [`NONE`] stands for a token that matches nothing else.
    #[inline]
    pub fn of(&self, terminal: TerminalId) -> &[u32] {
        let is_listed = terminal.index() + 1 < self.of_terminal.firsts.len();
        match is_listed.then(|| self.of_terminal.get(terminal.index())) {
            None | Some([]) => &[NONE],
            Some(inventions) => inventions,
        }
    }
}

/// A test of whether the input at some position begins with `regex`. If it *quotes* a variable, as
/// `!('"' x '.')` does, `skip` tokens that match `before` and a copy of the variable come first.
#[derive(Clone, Copy, Debug)]
pub struct Predicate {
    pub rule: u32,
    pub negated: bool,
    pub regex: u32,
    /// [`NONE`] if it quotes nothing.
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
    /// `If(wanted, regex)` reads nothing, and passes if `wanted` is whether `regex` matches here.
    If(bool, u32),
}

impl Predicates {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// How many tokens decide the predicate of this number: the length of its regex's shortest
    /// match, or else the number up to and including the first token that fits no match.
    /// `passes(label, count)` says whether an arc can be taken after `count` tokens.
    #[inline]
    pub fn extent(&self, number: usize, passes: &dyn Fn(Label, usize) -> bool) -> usize {
        const MAX_EXTENT: usize = 40;
        let Predicate { regex, before: NONE, .. } = self.all[number] else { return 1 };
        let ([first, last], nodes) = (self.regexes[regex as usize], self.nodes.len() - 1);
        let mut live = vec![false; nodes];
        live[first as usize] = true;
        for count in 0..MAX_EXTENT {
            let is_entered = |node, live: &[bool], by_token| {
                let is_taken = |arc: &Arc| {
                    live[arc.from as usize]
                        && matches!(arc.label, Label::Token(_)) == by_token
                        && passes(arc.label, count)
                };
                self.arcs_into(node).iter().any(is_taken)
            };
            let mut has_grown = true;
            while core::mem::take(&mut has_grown) {
                for node in 0..nodes {
                    if !live[node] && is_entered(node, &live, false) {
                        (live[node], has_grown) = (true, true);
                    }
                }
            }
            if live[last as usize] || !live.contains(&true) {
                return count;
            }
            live = (0..nodes).map(|node| is_entered(node, &live, true)).collect();
        }
        MAX_EXTENT
    }

    /// The number of the predicate that a rule stands for.
    #[inline]
    pub fn of_rule(&self, rule: RuleId) -> Option<usize> {
        self.all.binary_search_by_key(&rule.0, |predicate| predicate.rule).ok()
    }

    #[inline]
    pub fn arcs_into(&self, node: usize) -> &[Arc] {
        &self.arcs[self.nodes[node] as usize..self.nodes[node + 1] as usize]
    }
}
