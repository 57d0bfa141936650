//! The type `Tree`, and the views of its nodes and tokens.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use lcfrs_tables::{NONE, Strings};

/// A tree of nonterminals over tokens. It displays as discbracket: `(S (A 0=a 2=c) 1=b)`.
///
/// Nodes are stored flat, so a tree of any depth prints, clones, compares and drops without
/// recursion.
///
/// ```
/// lcfrs::grammar! { grammar G for char { start S; S(x 'é' y) <- A(x, y); A('a', 'c'); } }
/// let tree = G::best("aéc").unwrap().tree();
/// assert_eq!((tree.nodes().len(), tree.gap_degree(), tree.is_well_nested()), (2, 1, true));
///
/// let mut children = tree.root().children();
/// let node = children.next().unwrap().node().unwrap();
/// assert_eq!((node.label(), node.index(), node.spans()), ("A", 1, &[0..1, 3..4][..]));
/// let token = children.next().unwrap().token().unwrap();
/// assert_eq!((token.text(), token.index(), token.span()), ("é", 1, 1..3));
///
/// assert!(tree.svg().to_string().starts_with("<svg") && tree.svg().size() > (0, 0));
/// println!("{}", tree.text());
/// ```
#[derive(Clone)]
pub struct Tree {
    /// In breadth-first order from the root.
    pub(super) nodes: Vec<NodeData>,
    pub(super) children: Vec<Slot>,
    pub(super) spans: Vec<Range<usize>>,
    /// Where each node's spans end. Empty if each has one.
    pub(super) span_ends: Vec<u32>,
    pub(super) labels: Strings,
    /// The site of each node. Empty if none has one.
    pub(super) sites: Strings,
    pub(super) tokens: TokenData,
}

#[derive(Clone, Copy, Default)]
pub(super) struct NodeData {
    /// An index into the labels, or [`ERROR`] or [`MISSING`].
    pub(super) label: u32,
    /// Its range of the children.
    pub(super) children: [u32; 2],
}

/// The labels of the nodes that a repair adds.
pub(super) const ERROR: u32 = u32::MAX - 1;
pub(super) const MISSING: u32 = u32::MAX - 2;
const ERROR_LABEL: &str = "<error>";
const MISSING_LABEL: &str = "<missing>";

/// The tokens, by their indices.
#[derive(Clone, Default)]
pub(super) struct TokenData {
    /// The index of the first one, which is not 0 only in the tree of a part of the input.
    pub(super) first: usize,
    pub(super) texts: Strings,
    /// Empty if each token's span is its range of the texts.
    pub(super) spans: Vec<Range<usize>>,
}

/// A child, by its number among the nodes or the tokens. Nodes sort first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot(u32);

impl Slot {
    const TOKEN: u32 = 1 << 31;

    #[inline(always)]
    pub(super) fn node(number: usize) -> Self {
        Self(number as u32)
    }

    #[inline(always)]
    pub(super) fn token(index: usize) -> Self {
        Self(index as u32 | Self::TOKEN)
    }

    #[inline(always)]
    pub(super) fn is_token(self) -> bool {
        self.0 >= Self::TOKEN
    }

    #[inline(always)]
    pub(super) fn number(self) -> usize {
        (self.0 & !Self::TOKEN) as usize
    }
}

impl PartialEq for Tree {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let is_same_child = |pair| match pair {
            (Child::Node(a), Child::Node(b)) => a.index == b.index,
            (Child::Token(a), Child::Token(b)) => {
                (a.index, a.span(), a.text()) == (b.index, b.span(), b.text())
            }
            _ => false,
        };
        let is_same = |(a, b): (Node<'_>, Node<'_>)| {
            (a.label(), a.site(), a.spans(), a.children().len())
                == (b.label(), b.site(), b.spans(), b.children().len())
        };
        self.nodes.len() == other.nodes.len()
            && self
                .nodes()
                .zip(other.nodes())
                .all(|(a, b)| is_same((a, b)) && a.children().zip(b.children()).all(is_same_child))
    }
}

impl Eq for Tree {}

impl Tree {
    /// The node at the top.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// Every node, level by level from the root.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }

    /// The nodes that cover a position, from the root down. The last is the innermost.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; leaf Word; S(Word ' ' Word); Word(['a'..='z']+); } }
    /// let tree = G::best("to be").unwrap().tree();
    /// assert_eq!(tree.nodes_at(4).map(|node| node.label()).collect::<Vec<_>>(), ["S", "Word"]);
    /// assert_eq!(tree.node_at(4).unwrap().spans()[0], 3..5);
    /// assert_eq!(tree.token_at(4).unwrap().text(), "be");
    /// assert!(tree.node_at(5).is_none());
    /// ```
    pub fn nodes_at(&self, position: usize) -> impl Iterator<Item = Node<'_>> {
        let root = Some(self.root()).filter(|&root| Child::Node(root).covers(position));
        core::iter::successors(root, move |node| node.child_at(position)?.node())
    }

    /// The innermost node that covers a position. [`nodes_at`](Self::nodes_at) has an example.
    #[inline]
    pub fn node_at(&self, position: usize) -> Option<Node<'_>> {
        self.nodes_at(position).last()
    }

    /// The token that covers a position. [`nodes_at`](Self::nodes_at) has an example.
    #[inline]
    pub fn token_at(&self, position: usize) -> Option<Token<'_>> {
        self.node_at(position)?.child_at(position)?.token()
    }

    #[inline]
    fn child(&self, slot: Slot) -> Child<'_> {
        let (tree, index) = (self, slot.number());
        if slot.is_token() {
            Child::Token(Token { tree, index })
        } else {
            Child::Node(Node { tree, index })
        }
    }
}

/// A nonterminal in a [`Tree`]. It displays as discbracket.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    pub(super) index: usize,
}

impl<'t> Node<'t> {
    /// The nonterminal's name.
    pub fn label(self) -> &'t str {
        match self.tree.nodes[self.index].label {
            ERROR => ERROR_LABEL,
            MISSING => MISSING_LABEL,
            NONE => "_",
            label => self.tree.labels.get(label as usize),
        }
    }

    /// Whether it holds tokens that [`recover_tree`](crate::Parser::recover_tree) has deleted. Its
    /// label is then `<error>`.
    #[inline]
    pub fn is_error(self) -> bool {
        self.label() == ERROR_LABEL
    }

    /// Whether it stands for what [`recover_tree`](crate::Parser::recover_tree) has inserted. It is
    /// then empty, and its label is `<missing>`.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.label() == MISSING_LABEL
    }

    /// In a derivation tree, the link at which it is attached, or else the node's Gorn address:
    /// `0` for the root, `2.1` for the first child of its second child.
    pub fn site(self) -> Option<&'t str> {
        let sites = &self.tree.sites;
        (!sites.ends.is_empty()).then(|| sites.get(self.index)).filter(|site| !site.is_empty())
    }

    /// Its place in [`Tree::nodes`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The input that each component covers, in the order of the rule's head. Positions are
    /// those of [`Error`](crate::Error).
    pub fn spans(self) -> &'t [Range<usize>] {
        let Tree { spans, span_ends, .. } = self.tree;
        if span_ends.is_empty() {
            &spans[self.index..=self.index]
        } else {
            &spans[part(span_ends, self.index)]
        }
    }

    /// The nodes and tokens directly below, by their first token.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Child<'t>> + ExactSizeIterator {
        self.slots().iter().map(move |&slot| self.tree.child(slot))
    }

    #[inline]
    pub(super) fn slots(self) -> &'t [Slot] {
        let [from, to] = self.tree.nodes[self.index].children;
        &self.tree.children[from as usize..to as usize]
    }

    #[inline]
    fn child_at(self, position: usize) -> Option<Child<'t>> {
        let (tree, slots) = (self.tree, self.slots());
        if !tree.span_ends.is_empty() {
            return self.children().find(|child| child.covers(position));
        }
        let after = slots.partition_point(|&slot| match tree.child(slot) {
            Child::Node(node) => node.spans()[0].start <= position,
            Child::Token(token) => token.span().start <= position,
        });
        slots[..after].last().map(|&slot| tree.child(slot)).filter(|child| child.covers(position))
    }
}

/// The range with this number, given where each one ends.
#[inline]
pub(super) fn part(ends: &[u32], number: usize) -> Range<usize> {
    number.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[number] as usize
}

/// What lies directly below a [`Node`].
#[derive(Clone, Copy, Debug)]
pub enum Child<'t> {
    /// A nonterminal.
    Node(Node<'t>),
    /// A token.
    Token(Token<'t>),
}

impl<'t> Child<'t> {
    /// The node, if it is one.
    pub fn node(self) -> Option<Node<'t>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    pub fn token(self) -> Option<Token<'t>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    #[inline]
    fn covers(self, position: usize) -> bool {
        match self {
            Self::Node(node) => node.spans().iter().any(|span| span.contains(&position)),
            Self::Token(token) => token.span().contains(&position),
        }
    }
}

/// A leaf of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Token<'t> {
    tree: &'t Tree,
    pub(super) index: usize,
}

impl<'t> Token<'t> {
    /// How many tokens stand before it. What a `leaf` statement makes one token counts as one.
    pub fn index(self) -> usize {
        self.index
    }

    /// The input that it covers.
    pub fn span(self) -> Range<usize> {
        let TokenData { first, texts, spans } = &self.tree.tokens;
        spans
            .get(self.index - first)
            .cloned()
            .unwrap_or_else(|| part(&texts.ends, self.index - first))
    }

    /// Its text, or else what it prints with `Display` or `Debug`, or else `_`.
    pub fn text(self) -> &'t str {
        self.tree.tokens.texts.get(self.index - self.tree.tokens.first)
    }
}

macro_rules! debug_as_display {
    ($($ty:ty),*) => {$(
        impl fmt::Debug for $ty {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}
debug_as_display!(Tree, Node<'_>, Token<'_>);
