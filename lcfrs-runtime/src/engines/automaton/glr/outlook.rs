//! Finds what may come next on a graph of stacks, and how far each choice is from a sentence.
//!
//! A *goal* is a symbol that may be pushed on a node, known by the state that it leads to. The
//! first goals are the terminals that the last column can shift. Each item of a goal's state
//! belongs to a phrase that began some links below, and that phrase is a goal in turn. In `(1+`, a
//! digit leads to a number, that to the sum, and that to the group, whose item still needs a `)`.
//!
//! The walk down ends at the root, or where all ways lead through one goal: what lies below that
//! adds the same to every distance. So it takes no longer on a deep stack.

use alloc::{collections::BinaryHeap, vec::Vec};

use lcfrs_tables::NONE;
use lcfrs_tables::automaton::items::{Item, QUIET, ROOT};
use lcfrs_tables::automaton::{Action, NEAR_QUIET, Operand};

use super::super::index::{Index, pair};
use super::graph::{Glr, Halt, PARTIAL_HEADER};
use super::link::LinkId;
use super::paths::Paths;

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) node: LinkId,
    pub(crate) state: u16,
    pub(crate) kind: Kind,
    /// The fewest tokens that must follow the symbol.
    pub(crate) distance: u32,
    /// Whether some way to the root passes nothing quiet.
    is_reported: bool,
    /// Whether some such way also passes no named phrase that begins in the last column.
    is_listed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Terminal,
    /// A phrase, or a copy.
    Other,
}

/// An item of a goal's state, with one path down to where its phrase began.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub(crate) from: u32,
    /// The goal of the item's phrase, or `NONE` at the root.
    pub(crate) to: u32,
    /// The fewest tokens that the phrase still needs.
    tokens: u32,
    pub(crate) item: Item,
}

#[derive(Default)]
pub(crate) struct Outlook {
    pub(crate) goals: Vec<Goal>,
    pub(crate) ways: Vec<Way>,
    /// The node at which the walk has ended. Distances count from there.
    pub(crate) floor: u32,
    numbers: Index,
    /// The goals whose ways are still to be listed, each after its node in the upper half.
    pending: BinaryHeap<u64>,
    paths: Paths,
    /// At the index of each partial, the fewest tokens that its later components need.
    needs: Vec<u32>,
}

impl Outlook {
    /// Must be called when the partials from this index on are dropped.
    #[inline]
    pub(crate) fn forget_partials(&mut self, first: usize) {
        self.needs.truncate(first);
    }

    /// Finds the goals and their ways, after a column for [any token](super::Mode::AnyToken).
    /// Unless `walks`, it finds only the first goals, as if each lay at the root.
    pub(crate) fn survey(&mut self, glr: &mut Glr<'_, '_>, walks: bool) -> Result<(), Halt> {
        self.goals.clear();
        self.ways.clear();
        self.numbers.clear();
        self.pending.clear();
        self.goals.reserve(32);
        self.ways.reserve(32);
        self.pending.reserve(32);
        self.add_first_goals(glr);
        let mut previous = LinkId::NONE;
        self.floor = 0;
        while let Some(key) = self.pending.pop() {
            let goal = &mut self.goals[key as u32 as usize];
            let is_alone = self.pending.is_empty()
                && goal.node < previous
                && goal.node.index() < glr.base.len();
            if is_alone && !glr.automaton.has_flag(goal.state, NEAR_QUIET) {
                (goal.distance, goal.is_reported, self.floor) = (0, true, goal.node.0);
                break;
            }
            previous = goal.node;
            self.add_ways(glr, key as u32, walks)?;
        }
        while self.sweep(glr.first()) {
            glr.spend(self.ways.len() as u64 / 4)?;
        }
        Ok(())
    }

    fn add_first_goals(&mut self, glr: &Glr<'_, '_>) {
        let automaton = glr.automaton;
        for id in (glr.first().0..glr.end().0).map(LinkId) {
            let (link, mut latest) = (glr.get(id), Action::Reject.encode());
            let row = if link.is_node { automaton.row(link.entry.state) } else { &[] };
            for (letter, &cell) in row.iter().enumerate() {
                if core::mem::replace(&mut latest, cell) != cell
                    && Action::may_shift(cell)
                    && let Some(state) = automaton.shift(link.entry.state, letter)
                {
                    self.add_goal(id, state, Kind::Terminal);
                }
            }
            // An empty phrase has begun here too, and may have a name.
            if matches!(link.action, Action::Reduce(_)) && link.below >= glr.first() {
                self.add_goal(link.below, link.entry.state, Kind::Other);
            }
        }
        for copy in &glr.graph.next {
            self.add_goal(copy.below, copy.entry.state, Kind::Other);
        }
    }

    #[inline]
    pub(crate) fn goal(&self, node: LinkId, state: u16) -> Option<u32> {
        self.numbers.get(pair(state, node.0))
    }

    /// Returns the number of a goal, which is added if it is new.
    fn add_goal(&mut self, node: LinkId, state: u16, kind: Kind) -> u32 {
        let number = self.numbers.get_or_insert(pair(state, node.0), self.goals.len() as u32);
        if number as usize == self.goals.len() {
            self.goals.push(Goal {
                node,
                state,
                kind,
                distance: u32::MAX,
                is_reported: false,
                is_listed: false,
            });
            self.pending.push(u64::from(node.0) << 32 | u64::from(number));
        }
        number
    }

    fn add_ways(&mut self, glr: &mut Glr<'_, '_>, from: u32, walks: bool) -> Result<(), Halt> {
        let (Goal { node, state, .. }, automaton) = (self.goals[from as usize], glr.automaton);
        for item in automaton.items.kernel(state) {
            if item.flags & ROOT != 0 || !walks {
                self.ways.push(Way { from, to: NONE, tokens: 0, item });
                continue;
            }
            self.paths.begin(node);
            while let Some(below) =
                self.paths.next(|id| glr.get(id), usize::from(item.dot) - 1, (0, LinkId::NONE))
            {
                let mut tokens = u32::from(item.rest);
                // If the goal's symbol is itself unfinished, the items below it count what it
                // needs.
                for &operand in
                    automaton.unfinished(&item).iter().filter(|it| **it != Operand::Partial(0))
                {
                    self.update_needs(glr);
                    let partial = glr.read(operand, 0, |depth| self.paths.links[depth - 1]);
                    tokens = tokens.saturating_add(self.needs[partial as usize]);
                }
                let first = self.paths.links.last().copied().unwrap_or(below);
                let (below, state) = glr.unwind(below, glr.goto(item.column, first, below));
                let to = self.add_goal(below, state, Kind::Other);
                self.ways.push(Way { from, to, tokens, item });
                glr.meter.spend(1, || 64 * self.ways.len() as u64 + glr.graph.bytes())?;
            }
            glr.spend(0)?;
        }
        Ok(())
    }

    /// Extends `needs` to all partials. A partial holds only earlier ones, but in the graph those
    /// may have later alternatives.
    fn update_needs(&mut self, glr: &Glr<'_, '_>) {
        let (first, end) = (self.needs.len(), glr.base_partials.len() + glr.graph.partials.len());
        self.needs.resize(end, u32::MAX);
        let mut has_changed = first < end;
        while core::mem::take(&mut has_changed) {
            let mut partial = first;
            while partial < end {
                partial += if partial < glr.base_partials.len() { 0 } else { PARTIAL_HEADER };
                let (mut least, mut len) = (u32::MAX, 1);
                for item in glr.automaton.items.kernel(glr.field(partial as u32, 0) as u16) {
                    let mut tokens = u32::from(item.rest);
                    for &operand in glr.automaton.unfinished(&item) {
                        let Operand::Field(_, field) = operand else { continue };
                        tokens = tokens.saturating_add(
                            self.needs[glr.field(partial as u32, field.into()) as usize],
                        );
                    }
                    (least, len) = (least.min(tokens), item.least.into());
                }
                if let Some(alternative) = glr.next_alternative(partial as u32) {
                    least = least.min(self.needs[alternative as usize]);
                }
                has_changed |= least < self.needs[partial] && partial > glr.base_partials.len();
                self.needs[partial] = least;
                partial += len;
            }
        }
    }

    /// Updates each goal from the goals below it. Returns whether any has changed. The nodes of the
    /// last column begin at `first`.
    fn sweep(&mut self, first: LinkId) -> bool {
        let mut has_changed = false;
        for at in (0..self.ways.len()).rev() {
            let way = self.ways[at];
            let (distance, is_reported) = (self.distance(&way), self.is_reported(&way));
            let is_listed = self.is_listed(&way, first) && way.item.name == 0;
            let goal = &mut self.goals[way.from as usize];
            has_changed |= distance < goal.distance
                || is_reported & !goal.is_reported
                || is_listed & !goal.is_listed;
            goal.distance = goal.distance.min(distance);
            goal.is_reported |= is_reported;
            goal.is_listed |= is_listed;
        }
        has_changed
    }

    /// The fewest tokens that must follow the symbol of a way's goal.
    #[inline]
    pub(crate) fn distance(&self, way: &Way) -> u32 {
        self.goals.get(way.to as usize).map_or(0, |below| below.distance).saturating_add(way.tokens)
    }

    /// Whether a way lies outside all that is quiet.
    #[inline]
    pub(super) fn is_reported(&self, way: &Way) -> bool {
        way.item.flags & QUIET == 0
            && self.goals.get(way.to as usize).is_none_or(|below| below.is_reported)
    }

    /// Whether it also lies outside all named phrases that begin in the last column.
    #[inline]
    pub(super) fn is_listed(&self, way: &Way, first: LinkId) -> bool {
        self.is_reported(way)
            && self
                .goals
                .get(way.to as usize)
                .is_none_or(|below| below.node < first || below.is_listed)
    }
}
