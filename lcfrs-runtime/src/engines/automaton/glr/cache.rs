//! Remembers the actions that splits have led to.
//!
//! In a program the same few words lead to the same choices again and again: `return (`, `else {`,
//! `(char*)`. Without tests, gaps and copies, a split depends only on the atoms that it reads and
//! on the states that it uncovers. So those atoms are stored in a trie, whose nodes list the
//! *outcomes* for each stack. A split that is found there costs about as much as a parse without a
//! conflict.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_chart::base::limits::footprint;
use lcfrs_tables::NONE;
use lcfrs_tables::automaton::Action;

use super::super::index::Index;
use super::super::step::Entry;
use super::super::tape::Tape;

/// A split is not stored if it reads more bytes or uncovers more entries than this.
const MAX_LEN: usize = 96;
/// At most this many outcomes are tried for the same atoms.
const MAX_TRIED: usize = 8;
/// The first splits of a parse are not stored, since that would not pay on a short input.
const FIRST_STORED: usize = 128;

struct Outcome {
    /// The next outcome of its node.
    next: u32,
    /// Its ranges of the states and of the actions.
    states: Range<u32>,
    actions: Range<u32>,
}

#[derive(Default)]
pub(super) struct Cache {
    /// The node for a first state, and for a node and an atom.
    edges: Index,
    /// The newest outcome of each node.
    nodes: Vec<u32>,
    outcomes: Vec<Outcome>,
    states: Vec<u16>,
    actions: Vec<Action>,
    misses: usize,
}

fn root(stack: &[Entry]) -> u64 {
    1 << 48 | stack.last().map_or(0, |top| u64::from(top.state))
}

fn edge(node: u32, atom: u8) -> u64 {
    u64::from(node) << 8 | u64::from(atom)
}

fn part<T>(all: &[T], range: Range<u32>) -> &[T] {
    &all[range.start as usize..range.end as usize]
}

impl Cache {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.edges.clear();
        self.nodes.clear();
        self.outcomes.clear();
        self.states.clear();
        self.actions.clear();
        self.misses = 0;
    }

    pub(super) fn bytes(&self) -> u64 {
        self.edges.bytes()
            + footprint(&self.nodes)
            + footprint(&self.outcomes)
            + footprint(&self.actions)
    }

    /// The actions of a split from this stack and position, in reverse order, and the last position
    /// that they depend on.
    #[inline]
    pub(super) fn find(
        &self,
        stack: &[Entry],
        tape: &Tape<'_>,
        mut position: usize,
    ) -> Option<(&[Action], usize)> {
        let mut node = self.edges.get(root(stack))?;
        loop {
            node = self.edges.get(edge(node, tape.atom(position)))?;
            let outcome = |number: u32| self.outcomes.get(number as usize);
            let outcomes = core::iter::successors(outcome(self.nodes[node as usize]), |last| {
                outcome(last.next)
            });
            for Outcome { states, actions, .. } in outcomes.take(MAX_TRIED) {
                let states = part(&self.states, states.clone());
                if states.len() <= stack.len()
                    && states
                        .iter()
                        .rev()
                        .zip(stack.iter().rev())
                        .all(|(&state, entry)| state == entry.state)
                {
                    return Some((part(&self.actions, actions.clone()), position));
                }
            }
            position = tape.after(position);
        }
    }

    /// Stores a split that has uncovered these entries, and read from the position `first` to
    /// `last`. The cache starts afresh once it has more than `max_bytes`.
    pub(super) fn add(
        &mut self,
        entries: &[Entry],
        tape: &Tape<'_>,
        [first, last]: [usize; 2],
        actions: &[Action],
        max_bytes: u64,
    ) {
        self.misses += 1;
        if self.misses < FIRST_STORED || entries.len().max(last - first) > MAX_LEN {
            return;
        } else if self.bytes() > max_bytes {
            self.clear();
        }
        let mut follow = |key| {
            let node = self.edges.get_or_insert(key, self.nodes.len() as u32);
            self.nodes.resize(self.nodes.len().max(node as usize + 1), NONE);
            node
        };
        let (mut node, mut position) = (follow(root(entries)), first);
        while position <= last {
            (node, position) = (follow(edge(node, tape.atom(position))), tape.after(position));
        }
        let (first_state, first_action) = (self.states.len() as u32, self.actions.len() as u32);
        self.states.extend(entries.iter().map(|entry| entry.state));
        self.actions.extend_from_slice(actions);
        let next = core::mem::replace(&mut self.nodes[node as usize], self.outcomes.len() as u32);
        self.outcomes.push(Outcome {
            next,
            states: first_state..self.states.len() as u32,
            actions: first_action..self.actions.len() as u32,
        });
    }
}
