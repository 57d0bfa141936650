//! Builds the tree of a derivation that has `leaf` phrases or a repaired input.
//!
//! The components of all phrases nest without gaps. So they first become a tree of brackets, with
//! its leaves and its changes, and then the nodes that belong to one phrase are merged.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use lcfrs_chart::forest::{Placed, Queue};
use lcfrs_tables::{END, NONE, RuleId, TOKEN};

use super::analysis::derived_brackets;
use super::changes::{Change, apply};
use super::flatten::{Flatten, Leaves, SortKey, sort_key};
use super::nodes::{ERROR, MISSING, Node, Slot, Tree};

/// A component of a node of the derivation.
#[derive(Clone, Copy)]
struct Part {
    node: usize,
    component: usize,
}

impl Tree {
    /// The tree that users see of a derivation, on an input with these changes. They count tokens.
    #[inline]
    pub(crate) fn of_derivation(
        placed: &Placed<'_>,
        changes: &[Change],
        leaves: Leaves<'_>,
    ) -> Self {
        let plan = placed.plan;
        let build = |mut queue: Queue, is_leaf: &dyn Fn(u32) -> bool| {
            apply(changes, &mut queue);
            for [_, start, end] in queue.marks.as_chunks_mut().0 {
                [*start, *end] =
                    [*start, *end].map(|token| leaves.offsets.index(token as usize) as u32);
            }
            Self::of_labels(plan, &queue, is_leaf, leaves)
        };
        if !plan.templates.is_empty() {
            return build(derived_brackets(placed), &|_| false);
        } else if changes.is_empty() && plan.leaves.is_empty() {
            return Self::of_rules(placed, placed.root(), leaves);
        }
        let (queue, parts) = component_brackets(placed);
        let tree = build(queue, &|part| plan.is_leaf(placed.label(parts[part as usize].node)));
        let merged =
            Self::without_tokens(&Merged::new(placed, &tree, &parts), placed.root(), &|span| span);
        Self { tokens: tree.tokens, ..merged }
    }
}

/// A bracket for each component of each labelled node. Its label is an index into the parts.
#[inline]
fn component_brackets(placed: &Placed<'_>) -> (Queue, Vec<Part>) {
    let (mut queue, mut parts) = (Queue::default(), Vec::new());
    // The components that are being read, each with its next symbol, its first bracket and its
    // start.
    let mut reading = vec![(Part { node: placed.root(), component: 0 }, 0, 0, 0)];
    while let Some(&mut (part, ref mut next, first, start)) = reading.last_mut() {
        let (at, label) = (core::mem::replace(next, *next + 1), placed.label(part.node));
        match placed.spelling(part.node)[at] {
            END => {
                reading.pop();
                if label != NONE || reading.is_empty() {
                    queue.rules.push(RuleId::new(parts.len()));
                    queue.marks.extend([first, start, placed.marks(part.node)[at]]);
                    parts.push(part);
                }
            }
            TOKEN => {}
            _ if placed.plan.is_leaf(label) || placed.is_copy(part.node, at) => {}
            variable => {
                let (node, component) = placed.variable(part.node, variable);
                let earlier =
                    placed.spelling(node).split_inclusive(|&symbol| symbol == END).take(component);
                let next = earlier.map(<[_]>::len).sum();
                reading.push((
                    Part { node, component },
                    next,
                    parts.len() as u32,
                    placed.marks(node)[next],
                ));
            }
        }
    }
    (queue, parts)
}

/// A tree of components, seen as one of phrases. A phrase has the number of its derivation's node.
/// Error and missing nodes come after those.
struct Merged<'a> {
    placed: &'a Placed<'a>,
    nodes: Vec<Node<'a>>,
    /// What each of the tree's nodes is a component of.
    owners: Vec<Part>,
    /// The tree's nodes, sorted by phrase and then by component, and where each phrase's begin.
    components: Vec<usize>,
    firsts: Vec<usize>,
}

impl<'a> Merged<'a> {
    #[inline]
    fn new(placed: &'a Placed<'a>, tree: &'a Tree, parts: &[Part]) -> Self {
        let (mut owners, mut counts) = (Vec::new(), vec![0; placed.rules.len()]);
        for node in &tree.nodes {
            let owner = match node.label {
                ERROR | MISSING => Part { node: counts.len(), component: 0 },
                part => parts[part as usize],
            };
            counts.resize(counts.len().max(owner.node + 1), 0);
            counts[owner.node] += 1;
            owners.push(owner);
        }
        let (firsts, mut components) =
            (lcfrs_tables::offsets(counts.into_iter()), vec![0; owners.len()]);
        for (node, owner) in owners.iter().enumerate() {
            components[firsts[owner.node] + owner.component] = node;
        }
        Self { placed, nodes: tree.nodes().collect(), owners, components, firsts }
    }

    #[inline]
    fn components(&self, phrase: usize) -> impl Iterator<Item = Node<'a>> {
        self.components[self.firsts[phrase]..self.firsts[phrase + 1]]
            .iter()
            .map(|&node| self.nodes[node])
    }
}

impl Flatten for Merged<'_> {
    #[inline]
    fn label_and_site(&self, phrase: usize) -> (&str, &str) {
        if phrase < self.placed.rules.len() {
            return self.placed.label_and_site(phrase);
        }
        (self.nodes[self.components[self.firsts[phrase]]].label(), "")
    }

    #[inline]
    fn token_ranges(&self, phrase: usize) -> impl Iterator<Item = Range<usize>> {
        self.components(phrase).map(|node| node.spans()[0].clone())
    }

    #[inline]
    fn list_children(&self, phrase: usize, children: &mut Vec<(SortKey, Slot)>) {
        for node in self.components(phrase) {
            for (child, &slot) in node.children().zip(node.slots()) {
                if let Some(token) = child.token() {
                    children.push(((token.span().start, true), slot));
                } else if let Part { node: owner, component: 0 } = self.owners[slot.number()] {
                    children.push((sort_key(self.token_ranges(owner)), Slot::node(owner)));
                }
            }
        }
    }
}
