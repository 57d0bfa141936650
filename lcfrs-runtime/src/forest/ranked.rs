//! Enumerates derivations lazily, best first (Jiménez and Marzal's recursive enumeration, on an
//! explicit stack).
//!
//! A node's next derivation is sought only for the sake of one that holds its last derivation
//! as a proper part. So the search never waits on itself, even in a cyclic forest.

use alloc::{vec, vec::Vec};

use super::best::Best;
use super::packed::{Edge, Packed};
use super::ranking::Ranking;
use crate::limits::{Meter, Stop, footprint};
use crate::plan::{Cost, NONE, Plan};

/// Derivations are handles into `best`: a node's number is the handle of its best derivation,
/// and the other derivations are appended.
pub(crate) struct Ranked<'f> {
    forest: &'f Packed,
    root: u32,
    /// The handle last returned.
    last: Option<u32>,
    best: Best,
    ranking: Ranking,
    /// For each handle: its node, and the handle that ranks next there.
    chain: Vec<(u32, Next)>,
    /// For each node, where `heaps` has its candidates.
    places: Vec<u32>,
    heaps: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Next {
    Unknown,
    None,
    Handle(u32),
}

impl Packed {
    /// The written rules of the `k` best derivations.
    pub(crate) fn top(
        &self,
        plan: &Plan,
        root: u32,
        k: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<u32>>, Stop> {
        let (mut ranked, mut found) = (Ranked::new(self, root), Vec::new());
        while found.len() < k {
            let Some(rules) = ranked.next_rules(plan, meter)? else { break };
            meter.held += footprint(&rules) + 128;
            found.push(rules);
        }
        Ok(found)
    }
}

impl<'f> Ranked<'f> {
    pub(crate) fn new(forest: &'f Packed, root: u32) -> Self {
        Self {
            forest,
            root,
            last: None,
            best: Best::default(),
            ranking: Ranking::default(),
            chain: Vec::new(),
            places: Vec::new(),
            heaps: Vec::new(),
        }
    }

    /// The written rules of the next derivation, in postorder.
    pub(super) fn next_rules(
        &mut self,
        plan: &Plan,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let Some((handle, _)) = self.next(plan, meter)? else {
            return Ok(None);
        };
        let mut rules = Vec::new();
        self.ranking.unfold(
            plan,
            &|handle| self.best.edges[handle as usize],
            handle,
            &mut rules,
            meter,
        )?;
        Ok(Some(rules))
    }

    /// The handle and cost of the next derivation.
    pub(crate) fn next(
        &mut self,
        plan: &Plan,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(u32, Cost)>, Stop> {
        let handle = match self.last {
            None => {
                self.best.settle(plan, self.forest, self.root, &mut self.ranking, meter)?;
                self.root
            }
            Some(_) if self.forest.surplus() == 0 => return Ok(None),
            Some(last) => match self.successor(plan, last, meter)? {
                Next::Handle(handle) => handle,
                _ => return Ok(None),
            },
        };
        self.last = Some(handle);
        Ok(Some((handle, self.best.costs[handle as usize])))
    }

    fn successor(&mut self, plan: &Plan, handle: u32, meter: &mut Meter<'_>) -> Result<Next, Stop> {
        if self.chain.is_empty() {
            self.chain.extend((0..self.forest.len() as u32).map(|node| (node, Next::Unknown)));
            self.places.resize(self.forest.len(), NONE);
        }
        let mut waiting = vec![handle];
        while let Some(&current) = waiting.last() {
            let edge = self.best.edges[current as usize];
            // Each pair of children is reached once: the first advances only beside the
            // second's best derivation.
            let second_is_best =
                edge.children[1] == NONE || (edge.children[1] as usize) < self.forest.len();
            let sides = [second_is_best.then_some(0), Some(1)];
            let sides = sides.into_iter().flatten().filter(|&side| edge.children[side] != NONE);
            let after = |child: u32| self.chain[child as usize].1;
            if after(current) != Next::Unknown {
                waiting.pop();
            } else if let Some(side) =
                sides.clone().find(|&side| after(edge.children[side]) == Next::Unknown)
            {
                waiting.push(edge.children[side]);
            } else {
                let node = self.chain[current as usize].0;
                let mut heap = self.take_heap(plan, node);
                for side in sides {
                    if let Next::Handle(child) = self.chain[edge.children[side] as usize].1 {
                        let mut children = edge.children;
                        children[side] = child;
                        self.push(plan, &mut heap, node, Edge { children, ..edge });
                    }
                }
                self.chain[current as usize].1 =
                    self.pop(plan, &mut heap).map_or(Next::None, Next::Handle);
                self.heaps[self.places[node as usize] as usize] = heap;
                meter.spend(8 + core::mem::take(&mut self.ranking.work), || self.bytes())?;
            }
        }
        Ok(self.chain[handle as usize].1)
    }

    /// At first, a node's candidates are the best derivations along its other edges.
    fn take_heap(&mut self, plan: &Plan, node: u32) -> Vec<u32> {
        if let Some(heap) = self.heaps.get_mut(self.places[node as usize] as usize) {
            return core::mem::take(heap);
        }
        self.places[node as usize] = self.heaps.len() as u32;
        self.heaps.push(Vec::new());
        let (mut heap, taken) = (Vec::new(), self.best.edges[node as usize]);
        for edge in self.forest.edges(node).filter(|&edge| edge != taken) {
            self.push(plan, &mut heap, node, edge);
        }
        heap
    }

    fn before(&mut self, plan: &Plan, a: u32, b: u32) -> bool {
        let Best { edges, costs, .. } = &self.best;
        let edge = |handle: u32| edges[handle as usize];
        let by_cost = costs[a as usize].cmp(&costs[b as usize]);
        by_cost
            .then_with(|| self.ranking.compare(plan, &edge, edges.len(), [edge(a), edge(b)]))
            .is_lt()
    }

    // `BinaryHeap` cannot be used: the order needs the plan and the other derivations.
    fn push(&mut self, plan: &Plan, heap: &mut Vec<u32>, node: u32, edge: Edge) {
        let mut at = heap.len();
        heap.push(self.chain.len() as u32);
        self.chain.push((node, Next::Unknown));
        self.best.costs.push(edge.cost(plan, &self.best.costs));
        self.best.edges.push(edge);
        self.ranking.work += 1;
        while at > 0 && self.before(plan, heap[at], heap[(at - 1) / 2]) {
            heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    fn pop(&mut self, plan: &Plan, heap: &mut Vec<u32>) -> Option<u32> {
        let first = (!heap.is_empty()).then(|| heap.swap_remove(0))?;
        let mut at = 0;
        while 2 * at + 1 < heap.len() {
            let mut child = 2 * at + 1;
            child += usize::from(
                child + 1 < heap.len() && self.before(plan, heap[child + 1], heap[child]),
            );
            if !self.before(plan, heap[child], heap[at]) {
                break;
            }
            heap.swap(at, child);
            at = child;
        }
        Some(first)
    }

    fn bytes(&self) -> u64 {
        let own = 2 * footprint(&self.chain) + footprint(&self.places) + footprint(&self.heaps);
        own + self.forest.bytes() + self.best.bytes() + self.ranking.bytes()
    }
}
