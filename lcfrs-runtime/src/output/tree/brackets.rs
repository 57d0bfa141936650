//! Builds a tree without gaps from its phrases in postorder, in linear time and with no sorting.
//!
//! The phrases are a queue of [brackets](BRACKET): each has the number of those before its first
//! descendant, its start and its end. Read backwards, a parent comes before its children, and the
//! nodes of one level come from right to left. So each node can be stored in its final place.

use alloc::{borrow::ToOwned, vec, vec::Vec};

use lcfrs_chart::forest::Queue;
use lcfrs_tables::{NONE, Plan, RuleId, Strings};

use super::changes::{Change, apply};
use super::flatten::Leaves;
use super::nodes::{ERROR, MISSING, NodeData, Slot, TokenData, Tree, part};
use crate::engines::automaton::BRACKET;

/// A node whose children are being read.
struct Open {
    node: usize,
    /// The number of its first descendant's bracket.
    first: u32,
    start: u32,
    /// Where its children begin in [`Builder::pending`].
    slots: usize,
    is_leaf: bool,
}

struct Builder<'a> {
    characters: Option<&'a str>,
    nodes: Vec<NodeData>,
    children: Vec<Slot>,
    /// The children of all open nodes, from right to left. Tokens are numbered from the right too.
    pending: Vec<Slot>,
    /// Where each token ends, from right to left.
    ends: Vec<u32>,
    /// The input from here on is in the tree.
    position: u32,
}

impl Builder<'_> {
    /// Gives the innermost open node the tokens back to a position.
    #[inline(always)]
    fn add_tokens(&mut self, start: u32, is_leaf: bool) {
        while self.position > start {
            self.pending.push(Slot::token(self.ends.len()));
            self.ends.push(self.position);
            self.position = if is_leaf { start } else { self.position - 1 };
            while self.characters.is_some_and(|text| !text.is_char_boundary(self.position as usize))
            {
                self.position -= 1;
            }
        }
    }

    #[inline(always)]
    fn close(&mut self, open: &Open) {
        self.add_tokens(open.start, open.is_leaf);
        let first = self.children.len() as u32;
        self.children.extend(self.pending.drain(open.slots..).rev());
        self.nodes[open.node].children = [first, self.children.len() as u32];
    }
}

/// For each level of the tree, the number of nodes on it and above it.
#[inline]
fn level_ends(brackets: &[[u32; 3]]) -> Vec<u32> {
    let (mut counts, mut open) = (Vec::new(), Vec::new());
    for (number, &[first, ..]) in brackets.iter().enumerate().rev() {
        while open.pop_if(|first| *first > number as u32).is_some() {}
        match counts.get_mut(open.len()) {
            Some(count) => *count += 1,
            None => counts.push(1),
        }
        open.push(first);
    }
    for level in 1..counts.len() {
        counts[level] += counts[level - 1];
    }
    counts
}

impl Tree {
    /// Estimates the memory of a tree with its brackets, given their number and the input's size.
    #[inline]
    pub(crate) fn bytes_for(brackets: usize, size: usize) -> u64 {
        56 * brackets as u64 + 9 * size as u64
    }

    /// The tree of an input of this size for which no repair was found: one error below the root.
    #[inline]
    pub(crate) fn of_error(plan: &Plan, size: usize, leaves: Leaves<'_>) -> Self {
        let queue = Queue {
            rules: vec![RuleId(ERROR), RuleId(NONE)],
            marks: [0, 0, size as u32].repeat(2),
        };
        Self::of_labels(plan, &queue, |_| false, leaves)
    }

    /// The tree of the brackets that the automaton has queued, on an input with these changes.
    #[inline]
    pub(crate) fn of_brackets(
        plan: &Plan,
        mut queue: Queue,
        changes: &[Change],
        leaves: Leaves<'_>,
    ) -> Self {
        for entry in &mut queue.rules {
            *entry = RuleId(plan.rules[(entry.0 & !BRACKET) as usize].label);
        }
        apply(changes, &mut queue);
        Self::of_labels(plan, &queue, |label| plan.is_leaf(label), leaves)
    }

    /// The tree of brackets that have labels in place of rules. Their marks index the input.
    #[inline]
    pub(super) fn of_labels(
        plan: &Plan,
        queue: &Queue,
        is_leaf: impl Fn(u32) -> bool,
        leaves: Leaves<'_>,
    ) -> Self {
        let ((brackets, _), characters) = (queue.marks.as_chunks(), leaves.characters);
        let (mut level_ends, mut spans) = (level_ends(brackets), vec![0..0; brackets.len()]);
        let position = brackets.last().map_or(0, |&[.., end]| end);
        let (nodes, children) =
            (vec![NodeData::default(); brackets.len()], Vec::with_capacity(2 * brackets.len()));
        let mut builder = Builder {
            characters,
            nodes,
            children,
            pending: Vec::new(),
            ends: Vec::new(),
            position,
        };
        let mut open = Vec::<Open>::new();
        for (number, (&[first, start, end], &RuleId(label))) in
            brackets.iter().zip(&queue.rules).enumerate().rev()
        {
            while let Some(complete) = open.pop_if(|parent| parent.first > number as u32) {
                builder.close(&complete);
            }
            builder.add_tokens(end, open.last().is_some_and(|parent| parent.is_leaf));
            level_ends[open.len()] -= 1;
            let (node, indices) = (level_ends[open.len()] as usize, start as usize..end as usize);
            spans[node] = if characters.is_some() { indices } else { (leaves.span)(indices) };
            builder.nodes[node].label = label;
            builder.pending.push(Slot::node(node));
            let is_leaf = !matches!(label, ERROR | MISSING | NONE) && is_leaf(label);
            open.push(Open { node, first, start, slots: builder.pending.len(), is_leaf });
        }
        while let Some(complete) = open.pop() {
            builder.close(&complete);
        }
        let Builder { nodes, mut children, mut ends, .. } = builder;
        ends.reverse();
        for slot in &mut children {
            *slot =
                if slot.is_token() { Slot::token(ends.len() - 1 - slot.number()) } else { *slot };
        }
        let tokens = match characters {
            Some(text) => TokenData {
                texts: Strings { text: text.to_owned().into(), ends: ends.into() },
                ..TokenData::default()
            },
            None => TokenData::new(0, (0..ends.len()).map(|token| part(&ends, token)), leaves),
        };
        let (labels, sites) = (plan.labels.clone(), Strings::default());
        Self { nodes, children, spans, span_ends: Vec::new(), labels, sites, tokens }
    }
}
