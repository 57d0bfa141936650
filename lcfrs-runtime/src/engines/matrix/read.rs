//! Reads derivations back from the finished matrices, from the root down.

use alloc::vec::Vec;

use lcfrs_tables::matrix::{Reading, Tables, UNBOUNDED};
use lcfrs_tables::shape::{GAP, LEFT, RIGHT};
use lcfrs_tables::{FactorId, NONE, Narrow, TerminalId};

use super::space::Space;
use crate::base::limits::{Stop, footprint};
use crate::engines::job::{Goal, Job};
use crate::engines::phrases::Phrases;
use crate::engines::shape::{Fixed, Interpreted, Shape};
use crate::forest::{Best, Edge, NodeId, Total, trim};

/// Scratch space. Phrase `k` is node `k` of the forest.
#[derive(Default)]
pub(super) struct Memory {
    phrases: Phrases,
    /// The cost of each node that has its best edge.
    costs: Vec<Option<Total>>,
    edges: Vec<Edge>,
    frames: Vec<Frame>,
    best: Best,
    /// The boundaries between a factor's symbols, and the endpoints of its children.
    cuts: Vec<u32>,
    children: [Vec<u32>; 2],
}

/// A node whose best edge is among `edges[from..]`.
struct Frame {
    node: NodeId,
    from: usize,
    /// The first edge whose children may still be unsettled.
    next: usize,
    /// Whether the left children alone are to narrow the choice first.
    by_left: bool,
}

/// Chooses the code for a shape. Generated code has an instance for each shape of its grammar.
pub trait Shapes {
    /// Appends the edges of a node by one factor.
    fn splits<I: Narrow>(
        node: NodeId,
        reading: &Reading<I>,
        reader: &mut Reader<'_, '_, I>,
    ) -> Result<(), Stop>;
}

impl Shapes for Interpreted {
    fn splits<I: Narrow>(
        node: NodeId,
        reading: &Reading<I>,
        reader: &mut Reader<'_, '_, I>,
    ) -> Result<(), Stop> {
        reader.interpreted(node, reading)
    }
}

/// Reads one input's derivations.
pub struct Reader<'a, 'job, I: Narrow> {
    pub(super) tables: &'a Tables<I>,
    pub(super) space: &'a Space,
    pub(super) memory: &'a mut Memory,
    pub(super) job: &'a mut Job<'job>,
}

impl<I: Narrow> Reader<'_, '_, I> {
    /// Fills the job's forest for the first `len` tokens, and tells whether the root, node 0, has a
    /// derivation.
    pub(super) fn run<S: Shapes>(&mut self, start: usize, len: usize) -> Result<bool, Stop> {
        let Memory { phrases, costs, edges, frames, best, .. } = self.memory;
        phrases.clear();
        costs.clear();
        edges.clear();
        frames.clear();
        best.clear();
        self.job.forest.clear();
        self.job.ties.reset();
        self.job.meter.held += self.space.bytes;
        node(phrases, self.job, start, &[0, len as u32]);
        let is_exact = self.job.grammar.plan.predicates.is_empty();
        if self.job.goal == Goal::Best && !self.tables.cyclic && is_exact {
            return self.best::<S>().map(|()| true);
        }
        let mut next = NodeId(0);
        while next.index() < self.job.forest.len() {
            self.edges::<S>(next, false)?;
            self.memory
                .edges
                .drain(..)
                .for_each(|edge| self.job.forest.add_or_set_edge(next, edge));
            next.0 += 1;
        }
        let Job { grammar, goal, forest, ties, meter, .. } = self.job;
        let derives = is_exact || trim(forest, NodeId(0), meter)?;
        if derives && *goal == Goal::Best {
            self.memory.best.prune(*grammar, forest, Some(NodeId(0)), ties, meter)?;
        }
        Ok(derives)
    }

    /// Depth first, keeping one edge for each node. Where only rule order counts, a right child
    /// is not looked into unless its left sibling is the best one.
    fn best<S: Shapes>(&mut self) -> Result<(), Stop> {
        self.enter::<S>(NodeId(0))?;
        loop {
            let Memory { costs, edges, frames, .. } = &mut *self.memory;
            let Some(frame) = frames.last_mut() else { return Ok(()) };
            costs.resize(self.job.forest.len(), None);
            if let Some(edge) = edges.get(frame.next) {
                match edge
                    .children()
                    .take(if frame.by_left { 1 } else { 2 })
                    .find(|&child| costs[child].is_none())
                {
                    Some(child) => self.enter::<S>(child)?,
                    None => frame.next += 1,
                }
                continue;
            }
            let Job { grammar, forest, ties, .. } = self.job;
            let cost = |edge| grammar.cost(edge, |child| costs[child].unwrap_or(0));
            let mut order = |a: Edge, b: Edge| {
                let tops = if frame.by_left {
                    [a, b].map(|edge| forest.first(edge.children[0]))
                } else {
                    [a, b]
                };
                cost(a).cmp(&cost(b)).then_with(|| {
                    ties.compare(grammar.plan, &|node| forest.first(node), forest.len(), tops)
                })
            };
            let mut kept = frame.from + 1;
            for at in frame.from + 1..edges.len() {
                let order = order(edges[at], edges[frame.from]);
                if order.is_le() {
                    kept = if order.is_lt() { frame.from } else { kept };
                    edges.swap(kept, at);
                    kept += 1;
                }
            }
            edges.truncate(kept);
            if core::mem::take(&mut frame.by_left) {
                frame.next = frame.from;
            } else {
                let (node, edge) = (frame.node, edges[frame.from]);
                costs[node] = Some(cost(edge));
                forest.set_first(node, edge);
                edges.truncate(frame.from);
                frames.pop();
            }
        }
    }

    fn enter<S: Shapes>(&mut self, node: NodeId) -> Result<(), Stop> {
        let (from, in_order) = (
            self.memory.edges.len(),
            self.tables.symbols[self.memory.phrases.symbol(node) as usize].in_order
                && self.job.grammar.weights.is_uniform(),
        );
        self.edges::<S>(node, in_order)?;
        let first = self.memory.edges[from];
        let by_left = in_order
            && first.children[1] != NodeId::NONE
            && self.job.grammar.plan.factors[first.factor].order == NONE;
        self.memory.frames.push(Frame { node, from, next: from, by_left });
        Ok(())
    }

    /// Appends a node's edges; with `first_only`, those of the first factor that has any.
    fn edges<S: Shapes>(&mut self, node: NodeId, first_only: bool) -> Result<(), Stop> {
        let (tables, before) = (self.tables, self.memory.edges.len());
        let symbol = self.memory.phrases.symbol(node) as usize;
        for reading in &tables.readings
            [tables.symbols[symbol].readings.get()..tables.symbols[symbol + 1].readings.get()]
        {
            if reading.rank > 0 {
                S::splits(node, reading, self)?;
            } else if let [from, to] = *self.memory.phrases.endpoints(node, 2) {
                let matches = match reading.children[0].get().checked_sub(1) {
                    Some(terminal) => {
                        to == from + 1
                            && self
                                .job
                                .scanned
                                .at(from as usize)
                                .contains(&TerminalId::new(terminal))
                    }
                    None => {
                        to == from
                            && self.job.admits(FactorId::new(reading.factor.get()), from as usize)
                    }
                };
                self.memory.edges.extend(matches.then_some(Edge {
                    factor: FactorId::new(reading.factor.get()),
                    children: [NodeId::NONE; 2],
                }));
            }
            if first_only && self.memory.edges.len() > before {
                break;
            }
        }
        Ok(())
    }

    /// For a shape known at compile time.
    #[inline(never)]
    pub fn fixed<const LEN: usize, const CODE: u64>(
        &mut self,
        node: NodeId,
        reading: &Reading<I>,
    ) -> Result<(), Stop> {
        self.splits(node, reading, Fixed::<LEN, CODE>)
    }

    /// For any shape.
    #[inline(never)]
    pub fn interpreted(&mut self, node: NodeId, reading: &Reading<I>) -> Result<(), Stop> {
        let tables = self.tables;
        self.splits(
            node,
            reading,
            &tables.spellings[reading.spelling[0].get()..reading.spelling[1].get()],
        )
    }

    /// Tries every way to cut a node's components among the symbols of a factor, like an odometer.
    #[inline(always)]
    fn splits(
        &mut self,
        head: NodeId,
        reading: &Reading<I>,
        shape: impl Shape,
    ) -> Result<(), Stop> {
        let Self {
            tables,
            space,
            memory: Memory { phrases, edges, cuts, children, costs, .. },
            job,
        } = self;
        let (endpoints, sizes) =
            (2 + 2 * shape.count(GAP), [LEFT, RIGHT].map(|it| 2 * shape.count(it)));
        let symbols = reading.children.map(Narrow::get);
        let widest = |at: usize| match tables.symbols[symbols[usize::from(shape.at(at))]].widest {
            UNBOUNDED => u32::MAX,
            widest => widest.into(),
        };
        let is_last = |at: usize| at + 1 >= shape.len() || shape.at(at + 1) == GAP;
        let mut own = [0; 128];
        own[..endpoints].copy_from_slice(phrases.endpoints(head, endpoints));
        // `cuts[at + 1]` is where symbol `at` ends.
        let mut component = 0;
        cuts.clear();
        cuts.resize(shape.len() + 1, own[0]);
        children.iter_mut().zip(sizes).for_each(|(child, size)| child.resize(size, 0));
        let ([left, right], cuts) = (children, &mut cuts[..=shape.len()]);
        let children = [&mut left[..sizes[0]], &mut right[..sizes[1]]];
        let (mut at, mut advancing) = (0usize, true);
        loop {
            if !advancing {
                let Some(back) = at.checked_sub(1) else { return Ok(()) };
                at = back;
                if shape.at(at) == GAP {
                    component -= 1;
                } else if cuts[at + 1]
                    < own[2 * component + 1].min(cuts[at].saturating_add(widest(at)))
                {
                    cuts[at + 1] += 1;
                    (at, advancing) = (at + 1, true);
                }
            } else if at < shape.len() {
                component += usize::from(shape.at(at) == GAP);
                let end = own[2 * component + 1];
                cuts[at + 1] = match shape.at(at) {
                    GAP => own[2 * component],
                    _ if is_last(at) => end,
                    _ if is_last(at + 1) => cuts[at].max(end.saturating_sub(widest(at + 1))),
                    _ => cuts[at],
                };
                at += 1;
            } else {
                let mut filled = [0; 2];
                for at in (0..shape.len()).filter(|&at| shape.at(at) != GAP) {
                    let child = usize::from(shape.at(at));
                    children[child][filled[child]..][..2].copy_from_slice(&cuts[at..at + 2]);
                    filled[child] += 2;
                }
                let is_unary = sizes[1] == 0;
                if space.holds(tables, symbols[0], children[0])
                    && (is_unary || space.holds(tables, symbols[1], children[1]))
                {
                    let left = node(phrases, job, symbols[0], children[0]);
                    let children = [
                        left,
                        if is_unary {
                            NodeId::NONE
                        } else {
                            node(phrases, job, symbols[1], children[1])
                        },
                    ];
                    edges.push(Edge { factor: FactorId::new(reading.factor.get()), children });
                }
                let work = 4 + core::mem::take(&mut job.ties.work);
                job.meter.spend(work, || {
                    phrases.bytes()
                        + footprint(edges)
                        + footprint(costs)
                        + job.forest.bytes()
                        + job.ties.bytes()
                })?;
                advancing = false;
            }
        }
    }
}

#[inline(always)]
fn node(phrases: &mut Phrases, job: &mut Job<'_>, symbol: usize, endpoints: &[u32]) -> NodeId {
    let (node, new) = phrases.number(symbol as u32, endpoints);
    if new {
        job.forest.add_node(Edge::UNSET);
    }
    node
}
