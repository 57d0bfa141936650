//! Builds a tree from parent pointers.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use lcfrs_chart::input::Offsets;
use lcfrs_tables::fuse;

use super::flatten::{Flatten, Leaves, SortKey};
use super::nodes::{Slot, Tree};

/// Makes a [`Tree`] of nodes and tokens with their parents. The first node, number 0, is the root.
///
/// ```
/// let mut builder = lcfrs::TreeBuilder::default();
/// let root = builder.node("S", "", 0, 0);
/// let verb = builder.node("V", "", root, 0);
/// for (index, parent) in [(0, verb), (1, root), (2, verb)] {
///     builder.token(index, parent);
/// }
/// assert_eq!(builder.over(&["wake", "him", "up"]).to_string(), "(S (V 0=wake 2=up) 1=him)");
/// ```
#[derive(Default)]
pub struct TreeBuilder<'a> {
    nodes: Vec<PendingNode<'a>>,
    /// Each token's parent.
    tokens: Vec<usize>,
}

struct PendingNode<'a> {
    label: &'a str,
    site: &'a str,
    parent: usize,
    /// Where it stands if it has no tokens.
    at: usize,
    runs: Vec<Range<usize>>,
    children: Vec<(SortKey, Slot)>,
}

impl<'a> TreeBuilder<'a> {
    /// Adds a node below an earlier one, and returns its number. The [site](crate::Node::site) may
    /// be empty. If the node gets no tokens, it stands before token `at`.
    #[inline]
    pub fn node(&mut self, label: &'a str, site: &'a str, parent: usize, at: usize) -> usize {
        let (runs, children) = (Vec::new(), Vec::new());
        self.nodes.push(PendingNode { label, site, parent, at, runs, children });
        self.nodes.len() - 1
    }

    /// Puts the token of this number below a node. A token that is skipped goes below the root.
    #[inline]
    pub fn token(&mut self, index: usize, parent: usize) {
        self.tokens.resize(self.tokens.len().max(index + 1), 0);
        self.tokens[index] = parent;
    }

    /// The tree over these words.
    ///
    /// # Panics
    /// If there is no node, or a token has no word or no parent.
    #[inline]
    pub fn over(self, words: &[impl AsRef<str>]) -> Tree {
        let write = &|tokens: Range<usize>, out: &mut String| *out += words[tokens.start].as_ref();
        self.finish(Leaves {
            span: &|tokens| tokens,
            write,
            characters: None,
            offsets: &Offsets::new(None),
        })
    }

    #[inline]
    pub(crate) fn finish(mut self, leaves: Leaves<'_>) -> Tree {
        for (index, &parent) in self.tokens.iter().enumerate() {
            self.nodes[parent].runs.push(index..index + 1);
            self.nodes[parent].children.push(((index, true), Slot::token(index)));
        }
        // A node comes after its parent, so going backwards completes the children first.
        for node in (0..self.nodes.len()).rev() {
            let (above, [child, ..]) = self.nodes.split_at_mut(node) else { continue };
            fuse(&mut child.runs);
            if let Some(parent) = above.get_mut(child.parent) {
                parent.runs.extend_from_slice(&child.runs);
                let key = child.runs.first().map_or((child.at, false), |run| (run.start, true));
                parent.children.push((key, Slot::node(node)));
            }
            if child.runs.is_empty() {
                child.runs.push(child.at..child.at);
            }
        }
        Tree::flatten(&self, 0, leaves)
    }
}

impl Flatten for TreeBuilder<'_> {
    #[inline]
    fn label_and_site(&self, node: usize) -> (&str, &str) {
        (self.nodes[node].label, self.nodes[node].site)
    }

    #[inline]
    fn token_ranges(&self, node: usize) -> impl Iterator<Item = Range<usize>> {
        self.nodes[node].runs.iter().cloned()
    }

    #[inline]
    fn list_children(&self, node: usize, children: &mut Vec<(SortKey, Slot)>) {
        children.extend(&self.nodes[node].children);
    }
}
