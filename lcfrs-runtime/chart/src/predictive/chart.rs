//! A chart that works left to right and top-down, after Angelov (2009).
//!
//! A *call* parses one component of a symbol from one position, for all items that wait on it.
//! Where a component other than the last ends, the factors that got that far form a fresh
//! category, a *partial*, and the next component is parsed from those factors alone.
//!
//! Take `S(x y) <- V(x, y); V("wake", "up"); V("let", "in");`. After `wake`, the call of V ends in
//! a partial that holds only V's first rule. S resumes that partial, so only `up` may follow.
//!
//! An item that waits on a call meets each result of that call exactly once, so no item is made
//! twice and nothing needs to be hashed. Calls and results are numbered in order of creation.
//! Whether one exists at the current position is therefore a comparison of its number with the
//! first number given out at this position.

use alloc::vec::Vec;

use lcfrs_tables::predictive::{
    AT_END, CALL, CALL_INHERITING, CALL_QUOTING, CHECK, FINISH, Mask, Op, RESUME, SCAN, SUSPEND,
    Tables,
};
use lcfrs_tables::{FactorId, NONE, Narrow, TerminalId};

use super::column::{Code, Column, class_mask};
use super::copies::{Copies, Cursor, Transition};
use super::failed::FailedPredicates;
use super::items::{Call, CallId, Context, Item, Listed, Partial, PartialId};
use super::leo::{self, Chains};
use crate::base::limits::{Stop, footprint};
use crate::forest::{Best, Edge, NodeId, Packed};
use crate::job::{Goal, Job, Outcome};

/// The engine's reusable memory.
#[derive(Default)]
pub struct Chart {
    /// Whether a column for any token tries just one of the words that a nonterminal has as rules.
    pub(super) samples_words: bool,
    pub(super) calls: Vec<Call>,
    pub(super) waiters: Vec<Listed>,
    pub(super) partials: Vec<Partial>,
    pub(super) suspended: Vec<Listed>,
    /// For each symbol, the number of its latest call plus one.
    pub(super) latest: Vec<u32>,
    pub(super) agenda: Vec<Item>,
    /// The front of the agenda when that is used as a queue, with the oldest item last.
    older: Vec<Item>,
    /// The items that have scanned this column's token.
    pub(super) next: Vec<Item>,
    /// How many nodes the forest has. Without a forest, all results of a column count as one, as
    /// there may be more of them than 32 bits can count.
    pub(super) nodes: u32,
    best: Best,
    chains: Chains,
    pub(super) copies: Copies,
    /// Each call's context, and the fewest tokens that each partial needs. Filled only on demand.
    pub(super) contexts: Vec<Context>,
    pub(super) needs: Vec<u32>,
    pub(super) failed: FailedPredicates,
}

impl AsMut<Self> for Chart {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// For [`Goal::Best`], the forest is pruned whenever it has more than this many alternative edges.
const SURPLUS: usize = 1 << 12;

impl Chart {
    /// Parses the job's input. `GAPS` may be false if every nonterminal has one component and
    /// there are no predicates, and `SHARED` may be false if no terminals share a class.
    #[inline]
    pub fn run<I: Narrow, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Outcome, Stop> {
        let grammar = (Code::new(tables, SHARED), &*tables.classes, tables.starts[job.start].get());
        self.columns::<I, GAPS, SHARED>(grammar, job, None).map(|(outcome, _)| outcome)
    }

    /// Runs all columns, and also returns the first call of the last one. With `open_at`, the last
    /// column is at that position and matches every terminal.
    pub(super) fn columns<I: Narrow, const GAPS: bool, const SHARED: bool>(
        &mut self,
        (code, classes, start): (Code<'_, I>, &[u8], usize),
        job: &mut Job<'_>,
        open_at: Option<usize>,
    ) -> Result<(Outcome, u32), Stop> {
        let code = Code { shared_classes: SHARED && code.shared_classes, ..code };
        let (scanned, open_end) = (job.scanned, open_at.is_some());
        let len = open_at.unwrap_or(scanned.len());
        // A copy may hold a token that matches no terminal, so then each token has some class.
        let any_class = Mask::from(GAPS && job.grammar.plan.copies);
        let earliest_end = if let Goal::Prefix(least) = job.goal { least } else { len };
        let look = |position: usize| match position {
            _ if position < len => {
                let terminals = scanned.at(position);
                let may_end = if position >= earliest_end { AT_END } else { 0 };
                (may_end | any_class | class_mask(classes, terminals), Some(terminals))
            }
            _ if open_end => (Mask::MAX, None),
            _ => (AT_END, Some(&[][..])),
        };
        let keeps = job.goal.needs_forest();
        self.reset(code.symbols.len(), job);

        let mut outcome = Outcome::default();
        let mut upcoming = look(0);
        let mut position = 0;
        loop {
            let (token, terminals) = core::mem::replace(&mut upcoming, look(position + 1));
            let (ahead, _) = upcoming;
            let mut column = self.new_column(token, ahead, terminals);
            if position == 0 {
                self.predict(code, &column, start, Item::ROOT);
            }
            let is_open = terminals.is_none();
            self.failed.begin(GAPS && is_open);
            while let Some(item) =
                if open_end { self.oldest(code, &column) } else { self.agenda.pop() }
            {
                let work = if GAPS && code.ops[item.op].kind > FINISH {
                    let (mark, same) = (position, job.same);
                    let predicates = &job.grammar.plan.predicates.all;
                    let cursor = Cursor { mark, position, is_open, scanned, same, predicates };
                    self.step_predicate_or_copy(code, &mut column, item, &cursor)
                } else {
                    self.step::<I, GAPS>(code, &mut column, item, keeps.then_some(&mut *job.forest))
                };
                job.meter.spend(work, || self.bytes() + job.forest.bytes())?;
            }
            let accepted = self.calls[0].result > column.nodes;
            if accepted {
                outcome.longest = Some(position);
            }
            if position == len || !column.scanned {
                let is_sentence = accepted && position == len;
                outcome.root = is_sentence.then(|| NodeId(self.calls[0].result - 1));
                outcome.reached = Some(position);
                if keeps && is_sentence {
                    self.complete(code.ops, job, outcome.root)?;
                }
                job.meter.check(self.bytes() + job.forest.bytes())?;
                return Ok((outcome, column.calls));
            }
            if job.goal == Goal::Best && job.forest.extra_edges() > SURPLUS {
                self.complete(code.ops, job, None)?;
            }
            core::mem::swap(&mut self.agenda, &mut self.next);
            position += 1;
        }
    }

    #[inline(always)]
    pub(super) fn new_column<'a>(
        &self,
        token: Mask,
        ahead: Mask,
        terminals: Option<&'a [TerminalId]>,
    ) -> Column<'a> {
        let (calls, partials) = (self.calls.len() as u32, self.partials.len() as u32);
        Column { token, ahead, terminals, calls, partials, nodes: self.nodes, scanned: false }
    }

    /// Pops the agenda's oldest item. Symbols are numbered breadth first, so in this order a column
    /// reads the tables from front to back. An open end reads those of a whole lexicon, and would
    /// otherwise spend most of its time on cache misses.
    #[inline]
    fn oldest<I: Narrow>(&mut self, code: Code<'_, I>, column: &Column<'_>) -> Option<Item> {
        if self.older.is_empty() {
            self.release_failed(code, column);
            core::mem::swap(&mut self.older, &mut self.agenda);
            self.older.reverse();
        }
        self.older.pop()
    }

    /// Expands the lazy edges below `root`, or else all of them, and prunes for [`Goal::Best`].
    fn complete<I: Narrow>(
        &mut self,
        ops: &[Op<I>],
        job: &mut Job<'_>,
        root: Option<NodeId>,
    ) -> Result<(), Stop> {
        job.meter.holding(self.bytes() - self.best.bytes(), |meter| {
            self.chains.expand(ops, &self.calls, job.forest, root, meter)?;
            if job.goal == Goal::Best && job.forest.extra_edges() > 0 {
                self.best.prune(job.grammar, job.forest, root, job.ties, meter)?;
            }
            self.nodes = job.forest.len() as u32;
            Ok(())
        })
    }

    pub(super) fn reset(&mut self, symbols: usize, job: &mut Job<'_>) {
        self.calls.clear();
        self.waiters.clear();
        self.partials.clear();
        self.suspended.clear();
        self.latest.clear();
        self.latest.resize(symbols, 0);
        self.agenda.clear();
        self.older.clear();
        self.next.clear();
        self.nodes = 0;
        self.best.clear();
        self.chains.clear();
        self.copies.truncate(0, CallId(0));
        self.contexts.clear();
        self.needs.clear();
        job.forest.clear();
        job.ties.reset();
    }

    /// Carries out an item's operation, which the lookahead allows, and returns the work done.
    #[inline(always)]
    pub(super) fn step<I: Narrow, const GAPS: bool>(
        &mut self,
        code: Code<'_, I>,
        column: &mut Column<'_>,
        item: Item,
        mut forest: Option<&mut Packed>,
    ) -> u64 {
        let op = code.ops[item.op];
        match op.kind {
            SCAN => {
                let terminal = TerminalId::new(op.arg.get());
                let matches = |terminals: &[TerminalId]| terminals.contains(&terminal);
                if !code.shared_classes || column.terminals.is_none_or(matches) {
                    column.scanned = true;
                    if code.allows(item.advanced().op, column.ahead) {
                        self.next.push(item.advanced());
                    }
                }
                1
            }
            CALL => match self.latest[op.arg.get()] {
                latest if latest > column.calls => {
                    self.wait(code, column, CallId(latest - 1), item)
                }
                _ => self.predict(code, column, op.arg.get(), item),
            },
            FINISH => {
                let factor = FactorId::new(op.arg.get());
                let edge = Edge { factor, children: item.children.map(NodeId) };
                let (node, is_new) = self.finish(column, item.call, edge, forest.as_deref_mut());
                if !is_new {
                    return 1;
                }
                // A call of this column may still gain waiters, so it is no tail call yet.
                let mut top = item.call;
                if top.0 < column.calls {
                    top = leo::top(code.ops, &mut self.calls, top);
                }
                if top == item.call {
                    return self.notify(code, column, top, node.0);
                }
                let keeps = forest.is_some();
                let lazy = Chains::edge(node, item.call);
                let (node, is_new) = self.finish(column, top, lazy, forest);
                if keeps {
                    self.chains.defer(node);
                }
                if is_new { self.notify(code, column, top, node.0) } else { 1 }
            }
            RESUME if GAPS => {
                self.resume(code, column, PartialId(item.children[usize::from(op.child & 1)]), item)
            }
            SUSPEND if GAPS => self.suspend(code, column, item),
            _ => 1,
        }
    }

    /// Like [`step`](Self::step), for the rare operations. Out of line to keep the main loop small.
    #[inline(never)]
    pub(super) fn step_predicate_or_copy<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        column: &mut Column<'_>,
        item: Item,
        cursor: &Cursor<'_>,
    ) -> u64 {
        let (op, mut work) = (code.ops[item.op], 1);
        if let CALL_QUOTING | CALL_INHERITING = op.kind {
            let inherits = op.kind == CALL_INHERITING;
            let quote = if inherits { self.copies.quote(item.call) } else { item.children[1] };
            let calls = [CallId(column.calls), CallId::new(self.calls.len())];
            return match self.copies.call(op.arg.get(), quote, calls, &mut work) {
                Some(call) => work + self.wait(code, column, call, item),
                None => work + self.predict(code, column, op.arg.get(), item),
            };
        }
        if op.kind == CHECK
            && self.failed.are_held_back
            && !self.copies.holds(cursor.predicates[op.arg.get()], item, cursor, &mut work)
        {
            self.failed.items.push(item);
            return work;
        }
        match self.copies.step(op, item, cursor, &mut work) {
            Transition::Fails => {}
            Transition::Advances(item) => self.offer(code, column, item),
            Transition::Scans(item) => {
                column.scanned = true;
                self.next.push(item);
            }
        }
        work
    }

    /// Gives the call's phrase in this column an edge. Returns its node, and whether that is new.
    #[inline(always)]
    fn finish(
        &mut self,
        column: &Column<'_>,
        call: CallId,
        edge: Edge,
        forest: Option<&mut Packed>,
    ) -> (NodeId, bool) {
        let result = &mut self.calls[call].result;
        let is_new = *result <= column.nodes;
        if is_new {
            self.nodes = forest.map_or(column.nodes, |forest| forest.add_node(edge).0) + 1;
            *result = self.nodes;
        } else if let Some(forest) = forest {
            forest.add_edge(NodeId(*result - 1), edge);
        }
        (NodeId(*result - 1), is_new)
    }

    #[inline(always)]
    pub(super) fn open(&mut self, waiter: Item) -> CallId {
        let waiter = Listed { item: waiter, next: NONE };
        self.calls.push(Call { waiter, result: 0, top: CallId::NONE });
        CallId::new(self.calls.len() - 1)
    }

    /// Puts an item on the agenda, if its lookahead allows this column's token.
    #[inline(always)]
    pub(super) fn offer<I: Narrow>(&mut self, code: Code<'_, I>, column: &Column<'_>, item: Item) {
        if code.allows(item.op, column.token) {
            self.agenda.push(item);
        }
    }

    #[inline(always)]
    fn predict<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        symbol: usize,
        waiter: Item,
    ) -> u64 {
        let call = self.open(waiter);
        self.latest[symbol] = call.0 + 1;
        let rules = code.symbols[symbol];
        let begin = |&entry: &I| Item::new(entry, call);
        let is_open = column.terminals.is_none();
        let tried =
            if is_open && !self.samples_words { rules.to.get() } else { rules.sorted.get() };
        for entry in &code.entries[rules.from.get()..tried] {
            self.offer(code, column, begin(entry));
        }
        if tried < rules.to.get() {
            let sorted = &code.entries[tried..rules.to.get()];
            if is_open {
                return self.predict_one_word(code, sorted, call);
            }
            let first = |entry: &I| TerminalId::new(code.ops[entry.get()].arg.get());
            for &terminal in column.terminals.unwrap_or_default() {
                let rest = &sorted[sorted.partition_point(|entry| first(entry) < terminal)..];
                let matching = rest.iter().take_while(|entry| first(entry) == terminal);
                self.agenda.extend(matching.map(begin));
            }
        }
        1 + (tried - rules.from.get()) as u64 / 4
    }

    /// Begins these factors, but only the first of those that are a single terminal.
    #[inline(never)]
    fn predict_one_word<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        entries: &[I],
        call: CallId,
    ) -> u64 {
        let mut has_word = false;
        for &entry in entries {
            if code.ops[entry.get() + 1].kind != FINISH || !core::mem::replace(&mut has_word, true)
            {
                self.agenda.push(Item::new(entry, call));
            }
        }
        1 + entries.len() as u64 / 32
    }

    /// Joins a call of this column, which may already have found an empty component.
    #[inline(always)]
    fn wait<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        call: CallId,
        item: Item,
    ) -> u64 {
        let call = &mut self.calls[call];
        let next = core::mem::replace(&mut call.waiter.next, self.waiters.len() as u32);
        self.waiters.push(Listed { item, next });
        if let Some(result) = call.result.checked_sub(1) {
            self.advance(code, column, item, result);
        }
        1
    }

    #[inline(always)]
    fn advance<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        waiter: Item,
        result: u32,
    ) {
        if let Some(op) = code.ops.get(waiter.op.index()) {
            let [first, second] = waiter.children;
            let children = if op.child == 0 { [result, second] } else { [first, result] };
            self.offer(code, column, Item { children, ..waiter.advanced() });
        }
    }

    /// Advances every waiter of a call over its result, which is a node or a partial.
    #[inline(always)]
    fn notify<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        call: CallId,
        result: u32,
    ) -> u64 {
        let (mut waiter, mut work) = (self.calls[call].waiter, 1);
        loop {
            self.advance(code, column, waiter.item, result);
            let Some(&next) = self.waiters.get(waiter.next as usize) else { return work };
            waiter = next;
            work += 1;
        }
    }

    /// Calls the next component of a partial.
    fn resume<I: Narrow>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        partial: PartialId,
        waiter: Item,
    ) -> u64 {
        let Partial { mut factor, latest } = self.partials[partial];
        if latest > column.calls {
            return self.wait(code, column, CallId(latest - 1), waiter);
        }
        let (call, mut work) = (self.open(waiter), 1);
        self.partials[partial].latest = call.0 + 1;
        loop {
            self.offer(code, column, Item { call, ..factor.item });
            let Some(&next) = self.suspended.get(factor.next as usize) else { return work };
            factor = next;
            work += 1;
        }
    }

    /// Ends a component other than the last, by adding the item to its call's partial here.
    fn suspend<I: Narrow>(&mut self, code: Code<'_, I>, column: &Column<'_>, item: Item) -> u64 {
        let rest = item.advanced();
        let call = &mut self.calls[item.call];
        if call.result <= column.partials {
            self.partials.push(Partial { factor: Listed { item: rest, next: NONE }, latest: 0 });
            call.result = self.partials.len() as u32;
            return self.notify(code, column, item.call, self.partials.len() as u32 - 1);
        }
        let partial = &mut self.partials[call.result as usize - 1];
        let next = core::mem::replace(&mut partial.factor.next, self.suspended.len() as u32);
        self.suspended.push(Listed { item: rest, next });
        // Across an empty gap, the partial may have been resumed before this factor joined it.
        if let Some(call) = partial.latest.checked_sub(1).map(CallId) {
            self.offer(code, column, Item { call, ..rest });
        }
        1
    }

    pub(super) fn bytes(&self) -> u64 {
        let lists = footprint(&self.waiters) + footprint(&self.suspended);
        let agendas = footprint(&self.agenda) + footprint(&self.older) + footprint(&self.next);
        let distances = footprint(&self.contexts) + footprint(&self.needs);
        let helpers = self.best.bytes() + self.chains.bytes() + self.copies.bytes();
        footprint(&self.calls) + footprint(&self.partials) + lists + agendas + distances + helpers
    }

    /// Once the agenda is empty, advances the items that were held back at a failed predicate.
    #[inline]
    pub(super) fn release_failed<I: Narrow>(&mut self, code: Code<'_, I>, column: &Column<'_>) {
        if !self.agenda.is_empty() || !core::mem::take(&mut self.failed.are_held_back) {
            return;
        }
        self.failed.names_before.clear();
        if self.failed.items.is_empty() {
            return;
        }
        for call in &self.calls[column.calls as usize..] {
            let waiters = call.waiter.items(&self.waiters);
            let names = waiters.filter_map(|item| Some(code.ops.get(item.op.index())?.name.get()));
            self.failed.names_before.extend(names);
        }
        for at in 0..self.failed.items.len() {
            self.offer(code, column, self.failed.items[at].advanced());
        }
    }
}
