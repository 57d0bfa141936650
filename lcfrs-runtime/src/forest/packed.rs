//! The one kind of forest that every engine yields: a hypergraph of compiled rules.

use alloc::vec::Vec;

use crate::limits::footprint;
use crate::plan::{Cost, NONE, Plan};

/// One way to derive a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) step: u32,
    /// [`NONE`] where the step has no child.
    pub(crate) children: [u32; 2],
}

impl Edge {
    #[inline]
    pub(crate) fn children(self) -> impl DoubleEndedIterator<Item = u32> {
        self.children.into_iter().filter(|&child| child != NONE)
    }

    #[inline]
    pub(crate) fn cost(self, plan: &Plan, costs: &[Cost]) -> Cost {
        let own = plan.steps[self.step as usize].cost;
        self.children().fold(own, |sum, child| sum.saturating_add(costs[child as usize]))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) edge: Edge,
    pub(super) next: u32,
}

/// Nodes with their edges.
#[derive(Default)]
pub(crate) struct Packed {
    /// Each node's first edge.
    pub(super) nodes: Vec<Link>,
    /// The other edges, in linked lists.
    pub(super) others: Vec<Link>,
}

impl Packed {
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.others.clear();
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// How many edges are not their node's first.
    #[inline]
    pub(crate) fn surplus(&self) -> usize {
        self.others.len()
    }

    #[inline]
    pub(crate) fn add_node(&mut self, edge: Edge) {
        self.nodes.push(Link { edge, next: NONE });
    }

    #[inline]
    pub(crate) fn add_edge(&mut self, node: u32, edge: Edge) {
        let next =
            core::mem::replace(&mut self.nodes[node as usize].next, self.others.len() as u32);
        self.others.push(Link { edge, next });
    }

    #[inline]
    pub(crate) fn first(&self, node: u32) -> Edge {
        self.nodes[node as usize].edge
    }

    #[inline]
    pub(crate) fn set_first(&mut self, node: u32, edge: Edge) {
        self.nodes[node as usize].edge = edge;
    }

    #[inline]
    pub(crate) fn edges(&self, node: u32) -> impl Iterator<Item = Edge> {
        let first = &self.nodes[node as usize];
        core::iter::successors(Some(first), |link| self.others.get(link.next as usize))
            .map(|link| link.edge)
    }

    pub(crate) fn bytes(&self) -> u64 {
        footprint(&self.nodes) + footprint(&self.others)
    }
}
