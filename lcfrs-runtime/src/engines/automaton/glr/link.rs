//! The entries of a graph of stacks. `graph.rs` explains links, nodes, twins and readings.

use lcfrs_tables::NONE;
use lcfrs_tables::automaton::Action;

use super::super::step::Entry;

lcfrs_tables::ids! {
    /// The entries of the base keep their places, and links are numbered after them.
    pub(crate) struct LinkId;
}

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) entry: Entry,
    /// The node below.
    pub(crate) below: LinkId,
    /// The next link of its node. After the first link, they go from the newest to the oldest.
    pub(crate) twin: LinkId,
    /// What has made it. An entry of the single stack has [`Action::Reject`].
    pub(super) action: Action,
    /// The offset of its reading, and of another one if it has several.
    pub(super) reading: u32,
    pub(super) rival: u32,
    /// Whether it is the first link of its node.
    pub(crate) is_node: bool,
    /// Whether it or a partial inside it has several alternatives. Set when the column is complete.
    pub(super) is_undecided: bool,
    /// Whether there are several ways down from this node. Set when the column is complete.
    pub(super) is_shared: bool,
}

impl Link {
    #[inline(always)]
    pub(super) fn new(entry: Entry, below: LinkId, action: Action) -> Self {
        let (twin, reading, rival) = (LinkId::NONE, NONE, NONE);
        let (is_node, is_undecided, is_shared) = (true, false, false);
        Self { entry, below, twin, action, reading, rival, is_node, is_undecided, is_shared }
    }
}

/// A stack between two columns: the link that a shift or a copy is about to add.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub(crate) entry: Entry,
    pub(crate) below: LinkId,
    pub(crate) action: Action,
    /// For a copy, the range of the original that has yet to be matched.
    pub(crate) source: [u32; 2],
}

impl Head {
    /// The entry at a place of the single stack. The base must end just below it.
    pub(crate) fn of_stack(stack: &[Entry], place: usize) -> Self {
        let below = LinkId((place as u32).wrapping_sub(1));
        Self { entry: stack[place], below, action: Action::Reject, source: [0; 2] }
    }

    #[inline]
    pub(crate) fn is_copying(&self) -> bool {
        self.source[0] < self.source[1]
    }
}
