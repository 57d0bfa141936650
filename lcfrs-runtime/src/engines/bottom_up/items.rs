//! The items found so far, and the agenda of those still to be expanded.
//!
//! An item that improves after it was expanded is expanded again. So the agenda's order affects
//! only the speed, never the answer.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use lcfrs_chart::base::limits::footprint;
use lcfrs_chart::forest::{Edge, NodeId};
use lcfrs_chart::job::{Goal, Job};
use lcfrs_tables::Cost;

use crate::engines::phrases::Phrases;

/// Item `k` is node `k` of the forest.
#[derive(Default)]
pub(super) struct Items {
    all: Vec<Item>,
    pub(super) phrases: Phrases,
    /// Each entry is an estimate, then the item's width and number in the halves of one word.
    agenda: BinaryHeap<Reverse<(Cost, u64)>>,
    /// Whether the agenda is ordered by estimate and then width, or by width alone.
    by_cost: bool,
    /// Whether some cost was so large that a sum may have saturated.
    pub(super) out_of_range: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) cost: Cost,
    pub(super) symbol: u32,
    queued: bool,
    expanded: bool,
    /// Whether the item has been filed in the indexes at its current cost.
    pub(super) filed: bool,
}

/// A way to derive an item.
pub(super) struct Offer<'a> {
    pub(super) symbol: u32,
    pub(super) endpoints: &'a [u32],
    pub(super) edge: Edge,
    pub(super) cost: Cost,
    /// No derivation of the whole input that uses this offer costs less.
    pub(super) estimate: Cost,
}

impl Items {
    pub(super) fn clear(&mut self, by_cost: bool) {
        self.all.clear();
        self.phrases.clear();
        self.agenda.clear();
        self.by_cost = by_cost;
    }

    #[inline]
    pub(super) fn get(&self, item: NodeId) -> &Item {
        &self.all[item]
    }

    /// Takes the next item unless its estimate exceeds `limit`. Returns its state before the call.
    pub(super) fn pop(&mut self, limit: Cost) -> Option<(NodeId, Item)> {
        loop {
            let Reverse((estimate, width_and_number)) = self.agenda.pop()?;
            if self.by_cost && estimate > limit {
                return None;
            }
            let item = &mut self.all[width_and_number as u32 as usize];
            if item.queued {
                let before = *item;
                (item.queued, item.expanded, item.filed) = (false, true, true);
                return Some((NodeId(width_and_number as u32), before));
            }
        }
    }

    /// Adds a new item, or a new edge to a known one, and queues the item if it has improved.
    #[inline(never)]
    pub(super) fn offer(&mut self, job: &mut Job<'_>, offer: &Offer<'_>) {
        let Offer { symbol, endpoints, edge, cost, .. } = *offer;
        self.out_of_range |= cost.unsigned_abs() >= 1 << 61;
        let (number, is_new) = self.phrases.number(symbol, endpoints);
        if is_new {
            self.all.push(Item { cost, symbol, queued: true, expanded: false, filed: false });
            job.forest.add_node(edge);
            return self.enqueue(number, offer);
        }
        let item = &mut self.all[number];
        let cheaper = cost < item.cost;
        let improves = match job.goal {
            Goal::Best => {
                let Job { grammar, forest, ties, .. } = job;
                let (held, first) = (forest.first(number), |node| forest.first(node));
                let mut order = || ties.compare(grammar.plan, &first, forest.len(), [edge, held]);
                let is_tie = cost == item.cost && cost != Cost::MAX;
                // The item's current best edge is offered again only when one of its children has
                // improved.
                let wins = cheaper || (is_tie && (edge == held || order().is_lt()));
                if wins {
                    job.forest.set_first(number, edge);
                }
                if wins && item.expanded {
                    job.ties.forget();
                }
                wins
            }
            Goal::Top(_) | Goal::Within(_) | Goal::Forest => {
                job.forest.add_edge(number, edge);
                cheaper && !item.expanded
            }
            Goal::Recognize | Goal::Prefix(_) => cheaper && !item.expanded,
        };
        if improves && (cheaper || !item.queued) {
            item.filed &= !cheaper;
            (item.cost, item.queued) = (cost, true);
            self.enqueue(number, offer);
        }
    }

    #[inline]
    fn enqueue(&mut self, item: NodeId, offer: &Offer<'_>) {
        let width: u32 = offer.endpoints.chunks_exact(2).map(|span| span[1] - span[0]).sum();
        let estimate = if self.by_cost { offer.estimate } else { 0 };
        self.agenda.push(Reverse((estimate, u64::from(width) << 32 | u64::from(item.0))));
    }

    pub(super) fn bytes(&self) -> u64 {
        footprint(&self.all) + footprint(self.agenda.as_slice()) + self.phrases.bytes()
    }
}
