//! The graph-structured stack, which grows on top of the single LR stack, its *base*.
//!
//! A *link* is a stack entry that points to the one below. The links that end at one position are a
//! *column*. Links of a column that have the same state are *twins*: they form one *node*, on which
//! the parse goes on once for all of them. A node is known by its first link.
//!
//! A link that a reduction has made keeps its *reading*: the production, and the links that were
//! popped. So the links are a parse forest too. If another reduction gives the same link, the two
//! readings are a tie. That can be broken at once for a complete phrase. For an earlier component
//! it depends on the later ones, so the link's partial keeps an *alternative* for each reading.

use alloc::vec::Vec;

use lcfrs_chart::base::limits::{Meter, Stop, footprint};
use lcfrs_tables::NONE;
use lcfrs_tables::automaton::{
    Action, Automaton, NOTHING, ONLY_REDUCES, Operand, PINNED, Production,
};

use super::super::index::{Index, pair};
use super::super::step::{Entry, Progress};
use super::link::{Head, Link, LinkId};
use super::paths::Paths;

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) links: Vec<Link>,
    /// The new partials. Each has its next alternative and its reading, and then its fields.
    pub(crate) partials: Vec<u32>,
    /// Readings. Each is a production and then its links, the last one first.
    pub(super) readings: Vec<u32>,
    /// The readings that tie with the first one of a link of this column, each after the offset of
    /// the next. Their offsets have the bit [`TIED`].
    pub(super) tied: Vec<u32>,
    /// The links that have such readings.
    pub(super) contested: Vec<LinkId>,
    /// The index of this column's first link in `links`, and of its first field in `partials`.
    pub(super) first_link: usize,
    pub(super) first_partial: usize,
    /// This column's nodes by their states, and its reduced links by their states and what is
    /// below.
    pub(super) index: Index,
    /// This column's links that are empty.
    pub(super) empty: Vec<LinkId>,
    /// The partials of this column that it has resumed: each with the node and the number.
    pub(super) resumed: Vec<(u32, LinkId, u16)>,
    /// The nodes at which a check has failed, with its number.
    pub(crate) failed: Vec<(LinkId, u16)>,
    /// The first link that lies beyond those checks.
    pub(crate) first_released: u32,
    /// The stacks that have taken this column's token, and the node that has accepted.
    pub(crate) next: Vec<Head>,
    pub(crate) accepted: Option<LinkId>,
    /// The lowest node that a reduction has uncovered.
    pub(super) lowest: usize,
    pub(super) actions: Vec<Action>,
    pub(super) paths: Paths,
    /// For each block of the base, where [`Glr::unwind`] has entered it, and where that has ended.
    shortcuts: Vec<[(LinkId, u16); 2]>,
}

/// The number of entries in a block of the base.
const BLOCK: usize = 32;

pub(super) const TIED: u32 = 1 << 31;
/// How many numbers stand before the fields of a new partial.
pub(crate) const PARTIAL_HEADER: usize = 2;

impl Graph {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.links.clear();
        self.partials.clear();
        self.readings.clear();
        self.links.reserve(32);
        self.lowest = usize::MAX;
    }

    /// Must be called before a graph without readings is built on a base that is known to be the
    /// same as the last such one only below this place.
    #[inline]
    pub(crate) fn forget_base(&mut self, place: usize) {
        self.shortcuts.truncate(place / BLOCK);
    }

    /// Removes the latest column.
    #[inline]
    pub(crate) fn remove_column(&mut self) {
        self.truncate([self.first_link, self.first_partial]);
    }

    /// The lengths of the links and the partials, to which the graph can be cut back.
    #[inline]
    pub(crate) fn lens(&self) -> [usize; 2] {
        [self.links.len(), self.partials.len()]
    }

    #[inline]
    pub(crate) fn truncate(&mut self, [links, partials]: [usize; 2]) {
        self.links.truncate(links);
        self.partials.truncate(partials);
    }

    pub(crate) fn bytes(&self) -> u64 {
        let numbers = footprint(&self.partials) + footprint(&self.readings) + footprint(&self.tied);
        // Breaking ties takes up to 16 more bytes for each link.
        footprint(&self.links)
            + 16 * self.links.len() as u64
            + numbers
            + footprint(&self.next)
            + self.index.bytes()
    }
}

/// Why GLR parsing stops early.
pub(crate) enum Halt {
    Stopped(Stop),
    /// The chart would do better.
    OverBudget,
    /// A tie depends on the tree of the single stack's entry at this place, which was not kept.
    NeedsTree(usize),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// The graph with its base, and what limits the work on it.
pub(crate) struct Glr<'a, 'm> {
    pub(crate) automaton: &'a Automaton,
    pub(crate) base: &'a [Entry],
    pub(crate) base_partials: &'a [u32],
    pub(crate) graph: &'a mut Graph,
    pub(crate) meter: &'a mut Meter<'m>,
    /// The work on the meter at which to give up.
    pub(crate) deadline: u64,
    /// Whether links keep their readings, and whether they also keep those that tie.
    pub(crate) keeps_readings: bool,
    pub(crate) keeps_ties: bool,
    /// Before this position, no reduction may pop an entry of the single stack.
    pub(crate) protected_until: u32,
}

impl<'a, 'm> Glr<'a, 'm> {
    /// A graph without readings, whose base is the entries below the top of the single stack.
    #[inline]
    pub(crate) fn new(
        automaton: &'a Automaton,
        progress: &'a Progress,
        graph: &'a mut Graph,
        meter: &'a mut Meter<'m>,
    ) -> Self {
        Self {
            automaton,
            base: &progress.stack[..progress.top],
            base_partials: &progress.partials,
            graph,
            meter,
            deadline: u64::MAX,
            keeps_readings: false,
            keeps_ties: false,
            protected_until: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.meter.spend(work, || self.graph.bytes())?;
        if self.meter.work > self.deadline { Err(Halt::OverBudget) } else { Ok(()) }
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: LinkId) -> Link {
        match self.base.get(id.index()) {
            Some(&entry) => Link::new(entry, LinkId(id.0.wrapping_sub(1)), Action::Reject),
            None => self.graph.links[id.index() - self.base.len()],
        }
    }

    #[inline(always)]
    pub(super) fn link_mut(&mut self, id: LinkId) -> &mut Link {
        &mut self.graph.links[id.index() - self.base.len()]
    }

    /// The id of this column's first link.
    #[inline(always)]
    pub(crate) fn first(&self) -> LinkId {
        LinkId::new(self.base.len() + self.graph.first_link)
    }

    /// The id that the next link will get.
    #[inline(always)]
    pub(crate) fn end(&self) -> LinkId {
        LinkId::new(self.base.len() + self.graph.links.len())
    }

    /// Adds a link to this column, as a twin if the column has a node with the same future.
    #[inline(always)]
    pub(super) fn add(&mut self, mut link: Link) {
        let (id, Entry { state, partial, .. }) = (self.end(), link.entry);
        // A marker's future depends on its partial, but on nothing below it.
        let key = match link.action {
            Action::Resume(_) => Some(partial),
            Action::Reject => None,
            _ => (!self.automaton.has_flag(state, PINNED)).then_some(NONE),
        };
        if let Some(key) = key {
            let node = self.graph.index.get_or_insert(1 << 48 | pair(state, key), id.0);
            if node != id.0 {
                link.twin = core::mem::replace(&mut self.link_mut(LinkId(node)).twin, id);
                link.is_node = false;
            }
        }
        if link.below >= self.first() && link.action != Action::Reject {
            self.graph.empty.push(id);
        }
        self.graph.links.push(link);
    }

    #[inline(always)]
    pub(crate) fn field(&self, partial: u32, field: usize) -> u32 {
        let at = partial as usize + field;
        self.base_partials
            .get(at)
            .copied()
            .unwrap_or_else(|| self.graph.partials[at - self.base_partials.len()])
    }

    /// The next alternative of a partial and its reading, unless it is from the single stack.
    #[inline(always)]
    pub(crate) fn header(&self, partial: u32) -> Option<[u32; PARTIAL_HEADER]> {
        let at = (partial as usize).checked_sub(self.base_partials.len())?;
        self.graph.partials[..at].last_chunk().copied()
    }

    #[inline]
    pub(crate) fn next_alternative(&self, partial: u32) -> Option<u32> {
        self.header(partial).map(|[next, _]| next).filter(|&next| next != NONE)
    }

    /// Reads an operand, given the link at each depth.
    #[inline(always)]
    pub(crate) fn read(
        &self,
        operand: Operand,
        here: u32,
        link_at: impl Fn(usize) -> LinkId,
    ) -> u32 {
        let entry = |depth: u16| self.get(link_at(depth.into())).entry;
        match operand {
            Operand::Here => here,
            Operand::Start(depth) => entry(depth).start,
            Operand::Partial(depth) => entry(depth).partial,
            Operand::Field(depth, field) => self.field(entry(depth).partial, field.into()),
        }
    }

    /// Reads an operand below a node. The states that it passes are pinned, so there is one path.
    pub(super) fn read_below(&self, operand: Operand, node: LinkId, here: u32) -> u32 {
        self.read(operand, here, |depth| (0..depth).fold(node, |link, _| self.get(link).below))
    }

    /// The production and the links of the reading at this offset.
    #[inline]
    pub(super) fn reading(&self, offset: u32) -> (u16, &'a Production, &[u32]) {
        let all = if offset & TIED == 0 { &self.graph.readings } else { &self.graph.tied };
        let at = (offset & !TIED) as usize;
        let production = &self.automaton.productions[all[at] as usize];
        (all[at] as u16, production, &all[at + 1..][..production.len.into()])
    }

    /// The state after a production, given its column, its first link and the node below that.
    #[inline(always)]
    pub(crate) fn goto(&self, column: u16, first: LinkId, below: LinkId) -> u16 {
        match column {
            NOTHING => self.get(first).entry.back,
            _ => self.automaton.goto(self.get(below).entry.state, column),
        }
    }

    /// Skips the reductions that a state on a node of the base has no choice but to take. After a
    /// right-recursive list there is one for each item. As in Leo (1991), the end of a long chain
    /// is remembered.
    pub(crate) fn unwind(&mut self, mut below: LinkId, mut state: u16) -> (LinkId, u16) {
        let mut entered = 0..0;
        while below.index() < self.base.len() && self.automaton.has_flag(state, ONLY_REDUCES) {
            let Some(item) = self.automaton.items.kernel(state).next() else { break };
            let lower = LinkId(below.0 + 1 - u32::from(item.dot));
            let (block, is_new) =
                (lower.index() / BLOCK, lower.index() / BLOCK != below.index() / BLOCK);
            (below, state) = (lower, self.goto(item.column, LinkId(lower.0 + 1), lower));
            if is_new {
                self.meter.work += 8;
                let shortcuts = &mut self.graph.shortcuts;
                shortcuts.resize(shortcuts.len().max(block + 1), [(LinkId::NONE, 0); 2]);
                let [entry, end] = shortcuts[block];
                if entry == (below, state) {
                    (below, state) = end;
                    break;
                }
                // A long production may pass over blocks, whose shortcuts must not get this end.
                shortcuts[block..entered.start.max(block + 1)].fill([(below, state); 2]);
                entered = block..entered.end.max(block + 1);
            }
        }
        for [_, end] in &mut self.graph.shortcuts[entered] {
            *end = (below, state);
        }
        (below, state)
    }
}
