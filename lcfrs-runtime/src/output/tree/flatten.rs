//! Stores a tree in the flat, breadth-first form of `Tree`, given a description of each node.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use lcfrs_chart::input::Offsets;
use lcfrs_tables::Strings;

use super::nodes::{NodeData, Slot, TokenData, Tree};

/// Where a child stands: its first token, and whether it has any. An empty phrase comes before
/// the token that starts at the same place.
pub(super) type SortKey = (usize, bool);

/// The key of a phrase with these components.
#[inline]
pub(super) fn sort_key(components: impl Iterator<Item = Range<usize>>) -> SortKey {
    let (is_empty, start) =
        components.map(|part| (part.is_empty(), part.start)).min().unwrap_or_default();
    (start, !is_empty)
}

/// What trees need of the input.
#[derive(Clone, Copy)]
pub(crate) struct Leaves<'a> {
    /// Maps token numbers to the positions that users see.
    pub(crate) span: &'a dyn Fn(Range<usize>) -> Range<usize>,
    /// Appends the text of some tokens.
    pub(crate) write: &'a dyn Fn(Range<usize>, &mut String),
    /// The input, if its tokens are characters.
    pub(crate) characters: Option<&'a str>,
    pub(crate) offsets: &'a Offsets<'a>,
}

impl TokenData {
    /// Stores tokens, each of which is a range of the input's tokens.
    #[inline]
    pub(super) fn new(
        first: usize,
        tokens: impl ExactSizeIterator<Item = Range<usize>>,
        leaves: Leaves<'_>,
    ) -> Self {
        let (mut text, mut ends, mut spans) =
            (String::new(), Vec::with_capacity(tokens.len()), Vec::with_capacity(tokens.len()));
        for token in tokens {
            (leaves.write)(token.clone(), &mut text);
            ends.push(text.len() as u32);
            spans.push((leaves.span)(token));
        }
        Self { first, texts: Strings { text: text.into(), ends: ends.into() }, spans }
    }
}

/// A tree in some other form, whose nodes have numbers.
pub(super) trait Flatten {
    fn label_and_site(&self, node: usize) -> (&str, &str);

    /// The tokens of each of the node's components.
    fn token_ranges(&self, node: usize) -> impl Iterator<Item = Range<usize>>;

    /// Appends the children in any order. Nodes with equal keys are sorted by their numbers.
    fn list_children(&self, node: usize, children: &mut Vec<(SortKey, Slot)>);
}

impl Tree {
    pub(super) fn flatten(nested: &impl Flatten, root: usize, leaves: Leaves<'_>) -> Self {
        let mut tree = Self::without_tokens(nested, root, leaves.span);
        let tokens = tree.children.iter().filter(|slot| slot.is_token()).map(|slot| slot.number());
        let (first, end) =
            (tokens.clone().min().unwrap_or(0), tokens.max().map_or(0, |last| last + 1));
        tree.tokens = TokenData::new(first, (first..end).map(|token| token..token + 1), leaves);
        tree
    }

    /// `span` maps the ranges of `nested` to the positions that users see.
    pub(super) fn without_tokens(
        nested: &impl Flatten,
        root: usize,
        span: &dyn Fn(Range<usize>) -> Range<usize>,
    ) -> Self {
        let (nodes, children, spans, span_ends, labels, sites, tokens) = Default::default();
        let mut tree = Self { nodes, children, spans, span_ends, labels, sites, tokens };
        let (mut queue, mut below) = (vec![root], Vec::new());
        while let Some(&node) = queue.get(tree.nodes.len()) {
            let (label, site) = nested.label_and_site(node);
            tree.labels.push(label);
            tree.sites.push(site);
            tree.spans.extend(nested.token_ranges(node).map(span));
            tree.span_ends.push(tree.spans.len() as u32);
            nested.list_children(node, &mut below);
            below.sort_unstable();
            let first_child = tree.children.len() as u32;
            for (_, mut slot) in below.drain(..) {
                if !slot.is_token() {
                    queue.push(slot.number());
                    slot = Slot::node(queue.len() - 1);
                }
                tree.children.push(slot);
            }
            let (label, children) =
                (tree.nodes.len() as u32, [first_child, tree.children.len() as u32]);
            tree.nodes.push(NodeData { label, children });
        }
        tree
    }
}
