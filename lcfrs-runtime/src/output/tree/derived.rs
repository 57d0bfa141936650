//! Builds the tree of a derivation, with a node for each rule that has a label.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use lcfrs_chart::forest::Placed;
use lcfrs_tables::NONE;

use super::flatten::{Flatten, Leaves, SortKey, sort_key};
use super::nodes::{Slot, Tree};

impl Tree {
    /// The tree below node `root`. The children of a node without a label stand in its place.
    #[inline]
    pub(crate) fn of_rules(placed: &Placed<'_>, root: usize, leaves: Leaves<'_>) -> Self {
        Self::flatten(placed, root, leaves)
    }
}

impl Flatten for Placed<'_> {
    #[inline]
    fn label_and_site(&self, node: usize) -> (&str, &str) {
        match self.label(node) {
            NONE => ("_", ""),
            label => (self.plan.labels.get(label as usize), ""),
        }
    }

    #[inline]
    fn token_ranges(&self, node: usize) -> impl Iterator<Item = Range<usize>> {
        self.components(node)
    }

    #[inline]
    fn list_children(&self, node: usize, children: &mut Vec<(SortKey, Slot)>) {
        let mut spliced = vec![node];
        while let Some(parent) = spliced.pop() {
            children.extend(self.tokens(parent).map(|token| ((token, true), Slot::token(token))));
            for child in self.children(parent) {
                if self.label(child) == NONE {
                    spliced.push(child);
                } else {
                    children.push((sort_key(self.components(child)), Slot::node(child)));
                }
            }
        }
    }
}
