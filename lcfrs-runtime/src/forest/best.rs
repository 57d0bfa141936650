//! Finds the best derivation of each node.

use alloc::vec::Vec;

use super::packed::{Edge, Link, Packed};
use super::ranking::Ranking;
use super::walk::Walk;
use crate::limits::{Meter, Stop, footprint};
use crate::plan::{Cost, NONE, Plan};

/// Each settled node's best edge and its cost.
#[derive(Default)]
pub(crate) struct Best {
    pub(super) edges: Vec<Edge>,
    pub(super) costs: Vec<Cost>,
    walk: Walk,
}

const UNSET: Edge = Edge { step: NONE, children: [NONE; 2] };

impl Best {
    pub(crate) fn clear(&mut self) {
        self.edges.clear();
        self.costs.clear();
        self.walk.clear();
    }

    pub(crate) fn bytes(&self) -> u64 {
        footprint(&self.edges) + footprint(&self.costs) + self.walk.bytes()
    }

    /// Drops all but the best edge of every node. No node may gain an edge afterwards.
    pub(crate) fn prune(
        &mut self,
        plan: &Plan,
        forest: &mut Packed,
        ranking: &mut Ranking,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let fresh = self.edges.len()..forest.len();
        for node in fresh.clone() {
            self.settle(plan, forest, node as u32, ranking, meter)?;
        }
        for node in fresh {
            forest.nodes[node] = Link { edge: self.edges[node], next: NONE };
        }
        forest.others.clear();
        Ok(())
    }

    /// Settles `root` and every node below it.
    pub(super) fn settle(
        &mut self,
        plan: &Plan,
        forest: &Packed,
        root: u32,
        ranking: &mut Ranking,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.edges.resize(forest.len(), UNSET);
        self.costs.resize(forest.len(), 0);
        let bytes = forest.bytes() + self.bytes();
        let Self { edges, costs, walk } = self;
        walk.visit(forest, root, |nodes, cyclic| {
            // Every cycle has a positive cost, so improvements come to an end.
            loop {
                let mut changed = false;
                for &node in nodes.iter().rev() {
                    for edge in forest.edges(node) {
                        meter.spend(1 + core::mem::take(&mut ranking.work), || {
                            bytes + ranking.bytes()
                        })?;
                        if cyclic && edge.children().any(|child| edges[child as usize] == UNSET) {
                            continue;
                        }
                        let (cost, held) = (edge.cost(plan, costs), edges[node as usize]);
                        let mut ranks_first = || {
                            let chosen = |node: u32| edges[node as usize];
                            edge != held
                                && ranking.compare(plan, &chosen, edges.len(), [edge, held]).is_lt()
                        };
                        let least = costs[node as usize];
                        if held == UNSET
                            || cost < least
                            || (cost == least && cost != Cost::MAX && ranks_first())
                        {
                            (edges[node as usize], costs[node as usize]) = (edge, cost);
                            changed = cyclic;
                            if cyclic {
                                ranking.forget();
                            }
                        }
                    }
                }
                if !changed {
                    return Ok(());
                }
            }
        })
    }
}
