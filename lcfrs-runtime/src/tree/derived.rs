//! Builds the tree of a derivation.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use super::{Inner, Leaf, Slot, Tree};
use crate::layout::Placed;
use crate::plan::NONE;

impl Tree {
    /// The tree below node `root`. The children of a node without a label stand in its place.
    pub(crate) fn derived(
        placed: &Placed<'_>,
        root: usize,
        span: &dyn Fn(Range<usize>) -> Range<usize>,
        text: &dyn Fn(usize) -> String,
    ) -> Self {
        let mut tree = Self {
            nodes: Vec::new(),
            leaves: Vec::new(),
            children: Vec::new(),
            spans: Vec::new(),
            text: String::new(),
        };
        let mut shown = vec![root];
        let (mut spliced, mut below) = (Vec::new(), Vec::new());
        while let Some(&node) = shown.get(tree.nodes.len()) {
            spliced.push(node);
            while let Some(holder) = spliced.pop() {
                below
                    .extend(placed.tokens(holder).map(|token| ((token, true), Slot::Token(token))));
                for child in placed.children(holder) {
                    if placed.label(child) == NONE {
                        spliced.push(child);
                    } else {
                        // An empty phrase comes before the token that starts at the same place.
                        let first = placed
                            .components(child)
                            .map(|part| (part.is_empty(), part.start))
                            .min();
                        let (empty, start) = first.unwrap_or_default();
                        below.push(((start, !empty), Slot::Node(child)));
                    }
                }
            }
            below.sort_unstable();

            let label = match placed.label(node) {
                NONE => "_",
                label => placed.plan.labels.get(label as usize),
            };
            let label = tree.store(label);
            let (spans, children) = (tree.spans.len(), tree.children.len());
            tree.spans.extend(placed.components(node).map(span));
            for (_, slot) in below.drain(..) {
                let slot = match slot {
                    Slot::Node(child) => {
                        shown.push(child);
                        Slot::Node(shown.len() - 1)
                    }
                    Slot::Token(index) => {
                        let text = tree.store(&text(index));
                        tree.leaves.push(Leaf { index, span: span(index..index + 1), text });
                        Slot::Token(tree.leaves.len() - 1)
                    }
                };
                tree.children.push(slot);
            }
            tree.nodes.push(Inner {
                label,
                spans: spans..tree.spans.len(),
                children: children..tree.children.len(),
            });
        }
        tree
    }
}
